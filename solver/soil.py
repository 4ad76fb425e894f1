"""What the soil does at a trial stress: its strain, and what it will remember.

Each part of the work is done for all the layers before the next part begins. A layer's loop is too short to keep the
processor busy, but those of different layers do not wait for each other.
"""

import math

from ..compiling.fastmath import choose, exp, log
from ..compiling.kernels import compiled, inlined, summing
from .records import Layer
from .work import Work, call_law

DEFAULT_SWELLING = 0.1  # of the virgin slope
FILM = 1000.0  # m of free water for each kPa below the least stress: so much that the stress stays near zero
LEAST_VOLUME = 1e-3  # of the initial one, for an iterate that strays

# How far a logarithmic curve's tangent is trusted in one iteration, as multiples of the stress.
TRUSTED_FALL, TRUSTED_RISE = 0.7, 8.0
TRUSTED_ELASTIC_RISE, TRUSTED_CREEPING_RISE = 1.3, 6.0  # the second is added as the stage's strain turns to creep
JUST_PAST = 1.0 + 1e-9  # so that the next iterate is on the virgin curve
REMEMBERED_RISE = 1.1  # of the last trial stress: the tangent there is good for no more

# Finding a creeping soil's preconsolidation stress. One round is exact on a straight virgin line.
PEAK_ROUNDS = 3
PEAK_ERROR = 0.1  # of that stress, times the tolerance
FLATTENED_PLASTIC_SLOPE, LEAST_PLASTIC_SLOPE = 0.5, 0.02  # of the virgin slope; see `_plastic_slope`
LARGEST_LOG_STEP = 8.0


@compiled
def ask_curve(work: Work, layer: Layer, first: int, last: int) -> None:
    """The virgin curve at `curve_stress`. In natural strain a void ratio is given as ln(1 + e)."""
    call_law(work, layer.compression, layer.compression_at, first, last)
    if layer.natural and layer.on_void_ratio:
        for i in range(first, last):
            volume = max(1.0 + work.curve[i], LEAST_VOLUME)
            work.curve[i], work.curve_slope[i] = log(volume), work.curve_slope[i] / volume


@inlined
def _is_straight(layer: Layer) -> bool:
    """Whether the virgin curve, as `ask_curve` gives it, is a straight line against ln σ′."""
    return layer.straight and not (layer.natural and layer.on_void_ratio)


@compiled
def join_alike(work: Work) -> None:
    """Set each layer's `alike_last`, so that touching layers which remember in the same way share their loops."""
    for index in range(work.layer_count - 1, -1, -1):
        layer, span, below = work.layers[index], work.spans[index], min(index + 1, work.layer_count - 1)
        other = work.layers[below]
        is_alike = (layer.viscous != 0) == (other.viscous != 0) and layer.remembers == other.remembers
        is_alike &= (layer.recompression == 0.0) == (other.recompression == 0.0)
        is_alike &= _is_straight(layer) == _is_straight(other)
        span.alike_last = work.spans[below].alike_last if is_alike and below > index else span.last


@inlined
def _leads(work: Work, index: int) -> bool:
    """Whether it is the top one of such layers."""
    return index == work.top_layer or work.spans[index - 1].alike_last != work.spans[index].alike_last


@compiled
def find_strains(work: Work) -> bool:
    """Each cell's strain at `work.stress`, with its slope. Returns whether any cell is below its least stress."""
    layers, below_least = range(work.top_layer, work.layer_count), False
    for i in range(work.first, work.last):
        work.trial_stress[i] = work.curve_stress[i] = max(work.stress[i], work.least_stress[i])
        below_least |= work.stress[i] < work.least_stress[i]
    for index in layers:
        ask_curve(work, work.layers[index], work.spans[index].present, work.spans[index].last)
    for index in layers:
        layer, span = work.layers[index], work.spans[index]
        if not _leads(work, index):
            continue
        if layer.viscous:
            _strain_before_creep(work, span.present, span.alike_last, _is_straight(layer))
        elif layer.remembers:
            _yield(work, span.present, span.alike_last, _is_straight(layer))
        else:
            _deform(work, span.present, span.alike_last)
    for index in layers:
        layer, span = work.layers[index], work.spans[index]
        if layer.viscous:
            call_law(work, layer.viscous, layer.creep_at, span.present, span.last)
    for index in layers:
        layer, span = work.layers[index], work.spans[index]
        if layer.viscous and _leads(work, index):
            _add_creep(work, span.present, span.alike_last)
        if layer.viscous and layer.needs_storage:
            _find_preconsolidation(work, layer, span.present, span.last)
        if layer.natural:
            _make_nominal(work, span.present, span.last)
    return below_least


@compiled
def add_films(work: Work) -> None:
    """Free water takes up volume in its cell, and does not change the soil's resistance to flow."""
    for i in range(work.first, work.last):
        least = work.least_stress[i]
        if work.stress[i] < least:
            work.slope[i] = FILM / work.thickness[i]
            work.strain[i] += work.slope[i] * (work.stress[i] - least)
            work.resistivity_slope[i] = work.sink_slope[i] = work.past_slope[i] = 0.0
            work.highest[i] = least * JUST_PAST


@compiled
def _deform(work: Work, first: int, last: int) -> None:
    """Up and down the one curve."""
    for i in range(first, last):
        work.strain[i] = (work.curve[i] - work.origin[i]) * work.scale[i]
        work.slope[i] = work.virgin_slope[i] = work.yield_mv[i] = work.curve_slope[i] * work.scale[i]
        work.lowest[i], work.highest[i], work.peak_slope[i] = -math.inf, math.inf, 0.0


@inlined
def _log_over_peak(work: Work, i: int, virgin_rise: float, is_straight: bool) -> float:
    """ln(σ′/peak). A straight virgin line gives it for less than a logarithm costs, from its rise in strain."""
    return virgin_rise / work.peak_virgin[i] if is_straight else log(work.trial_stress[i] / work.peak[i])


@compiled
def _yield(work: Work, first: int, last: int, is_straight: bool) -> None:
    """On the virgin curve beyond the largest past stress, and on the line of unloading below it."""
    for i in range(first, last):
        stress, peak, swelling = work.trial_stress[i], work.peak[i], work.swelling[i]
        per_both = 1.0 / (stress * peak)
        per_stress, per_peak, yields = peak * per_both, stress * per_both, stress >= peak
        virgin_strain = (work.curve[i] - work.origin[i]) * work.scale[i]
        virgin_slope, at_peak = work.curve_slope[i] * work.scale[i], work.peak_virgin[i] * per_peak
        log_ratio = _log_over_peak(work, i, virgin_strain - work.peak_strain[i], is_straight)
        elastic_strain = work.peak_strain[i] + swelling * log_ratio
        work.strain[i] = choose(yields, virgin_strain, elastic_strain)
        work.slope[i], work.virgin_slope[i] = choose(yields, virgin_slope, swelling * per_stress), virgin_slope
        work.yield_mv[i], work.peak_slope[i] = choose(yields, virgin_slope, at_peak), choose(yields, per_stress, 0.0)
        work.lowest[i], work.unloads_at[i] = work.stress[i] - TRUSTED_FALL * stress, choose(yields, peak, -math.inf)
        work.highest[i] = choose(yields, TRUSTED_RISE * stress, peak * JUST_PAST)


@compiled
def _strain_before_creep(work: Work, first: int, last: int, is_straight: bool) -> None:
    """On the line of unloading, where the last stage's creep has left it."""
    for i in range(first, last):
        stress, virgin_strain = work.trial_stress[i], (work.curve[i] - work.origin[i]) * work.scale[i]
        log_ratio = _log_over_peak(work, i, virgin_strain - work.first_yield_strain[i], is_straight)
        work.strain[i] = work.peak_strain[i] + work.swelling[i] * log_ratio
        work.slope[i], work.virgin_slope[i] = work.swelling[i] / stress, work.curve_slope[i] * work.scale[i]
        work.excess[i] = virgin_strain - work.strain[i]
        work.excess_slope[i] = work.virgin_slope[i] - work.slope[i]


@compiled
def _add_creep(work: Work, first: int, last: int) -> None:
    for i in range(first, last):
        stress = work.trial_stress[i]
        work.slope[i] += work.creep_slope[i] * work.excess_slope[i]
        work.strain[i] += work.creep[i]
        to_virgin_line = max(-work.excess[i], 0.0) / work.virgin_slope[i]
        work.lowest[i] = work.stress[i] - TRUSTED_FALL * stress
        work.highest[i] = stress * (TRUSTED_ELASTIC_RISE + TRUSTED_CREEPING_RISE * work.creep_slope[i]) + to_virgin_line


@compiled
def _make_nominal(work: Work, first: int, last: int) -> None:
    for i in range(first, last):
        volume = exp(-work.strain[i])
        work.peak_slope[i] += work.slope[i]
        work.strain[i], work.slope[i] = 1.0 - volume, work.slope[i] * volume
        work.yield_mv[i] *= volume


@summing
def _find_preconsolidation(work: Work, layer: Layer, first: int, last: int) -> None:
    """Ask the curve where the line of unloading meets it: Newton's method in ln σ′."""
    close_enough = PEAK_ERROR * work.site.tolerance
    for i in range(first, last):
        work.unloading[i] = work.strain[i]
    for attempt in range(PEAK_ROUNDS):
        is_far = not attempt
        for i in range(first, last):
            gap = work.unloading[i] - (work.curve[i] - work.origin[i]) * work.scale[i]
            work.yield_mv[i] = work.curve_slope[i] * work.scale[i]
            virgin = work.yield_mv[i] * work.curve_stress[i]
            plastic = _plastic_slope(work, i, virgin)
            per_plastic = 1.0 / plastic
            work.log_step[i] = min(max(gap * per_plastic, -LARGEST_LOG_STEP), LARGEST_LOG_STEP)
            work.unloading[i] += (virgin - plastic) * work.log_step[i]
            work.peak_slope[i] = work.creep_slope[i] * work.excess_slope[i] * per_plastic
            is_far |= abs(work.log_step[i]) > close_enough
        if not is_far:
            return
        _move_to_peak(work, first, last)
        if _is_straight(layer):
            return
        ask_curve(work, layer, first, last)


@inlined
def _plastic_slope(work: Work, i: int, virgin: float) -> float:
    """The virgin slope less that of unloading, each against ln σ′.

    A curve may flatten until the line of unloading never meets it. σp would then grow without bound, and soil with a
    constant cv would seal itself. So where the curve has flattened, the line is taken to flatten with it.
    """
    swelling = work.swelling[i]
    flattened = min(FLATTENED_PLASTIC_SLOPE * virgin, work.initial_virgin[i] - swelling)
    return max(virgin - swelling, flattened, LEAST_PLASTIC_SLOPE * virgin)


@compiled
def _move_to_peak(work: Work, first: int, last: int) -> None:
    for i in range(first, last):
        ratio = exp(work.log_step[i])
        work.curve_stress[i] *= ratio
        work.yield_mv[i] /= ratio


@compiled
def remember(work: Work) -> None:
    """Keep what the converged stage has done to the soil."""
    for index in range(work.top_layer, work.layer_count):
        if _leads(work, index):
            _remember_in(work, index)


@compiled
def _remember_in(work: Work, index: int) -> None:
    layer, span = work.layers[index], work.spans[index]
    if layer.viscous:
        for i in range(span.present, span.alike_last):
            trial = work.trial_stress[i]
            excess_change = work.excess_slope[i] * max(work.stress[i] - trial, -TRUSTED_FALL * trial)
            creep = max(work.creep[i] + work.creep_slope[i] * excess_change, 0.0)
            work.peak_strain[i] += creep
            work.excess_before[i] = work.excess[i] + excess_change - creep
    elif layer.remembers:
        by_default = layer.recompression == 0.0
        for i in range(span.present, span.alike_last):
            trial, peak, peak_strain = work.trial_stress[i], work.peak[i], work.peak_strain[i]
            stress, per_log = min(work.stress[i], REMEMBERED_RISE * trial), work.virgin_slope[i] * trial
            # Along the virgin curve from the last trial, with a rational form of the logarithm.
            beyond = per_log * 2.0 * (stress - trial) / (stress + trial)
            virgin_strain = (work.curve[i] - work.origin[i]) * work.scale[i] + beyond
            yields = min(stress, trial) > peak
            work.peak[i], work.peak_strain[i] = choose(yields, stress, peak), choose(yields, virgin_strain, peak_strain)
            work.peak_virgin[i] = choose(yields, per_log, work.peak_virgin[i])
            work.swelling[i] = choose(yields & by_default, DEFAULT_SWELLING * per_log, work.swelling[i])
