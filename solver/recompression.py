"""Soil with a cv of its own until it first yields, so that its permeability jumps at one fixed strain.

A jump inside a step would make the error fall only with the step's length. So each cell is given its mean permeability
over the step, from the time at which it is expected to yield. fronts.py does the same between two nodes.
"""

from ..compiling.fastmath import exp
from ..compiling.kernels import compiled, inlined, summing
from .records import Layer
from .work import Work

YIELD_MARGIN = 0.02  # of the loads, times the tolerance: soil so little below its yield stress counts as yielded
LARGEST_MARGIN = 0.01  # of the yield stress, where that is next to nothing
LEAST_SHARE = 0.005  # of σp. Below it k grows no more, where mv would grow without bound
LARGEST_CONTRAST = 2.0  # e-folds of permeability: a larger jump at yield counts as this

# A front that the drains drive feeds itself, so a small lag in it grows. These weigh the water at stake in a step.
MISSED_WEIGHT, FRONT_WEIGHT = 10.0, 200.0


@inlined
def has_two_cv(layer: Layer) -> bool:
    return layer.recompression_pace > 0.0 and not layer.free


@compiled
def largest_jump(work: Work) -> float:
    """The ratio by which any permeability jumps at yield, up or down. It divides the errors that are allowed.

    A layer opens or shuts to flow as its last part yields, and the strain of that part hardly shows when.
    """
    contrast = 0.0
    for index in range(work.layer_count):
        contrast = max(contrast, work.spans[index].contrast)
    return exp(min(contrast, LARGEST_CONTRAST))


@compiled
def find_yield_strains(work: Work) -> None:
    """In the ground at rest. Normally consolidated soil stands at its own, so a margin keeps rounding from deciding."""
    stress_margin = YIELD_MARGIN * work.site.tolerance * work.load_scale
    for index in range(work.layer_count):
        layer, span = work.layers[index], work.spans[index]
        natural = layer.natural
        for i in range(span.first, span.last if has_two_cv(layer) else 0):
            margin = min(stress_margin / work.preconsolidation[i], LARGEST_MARGIN) + 1e-12
            strain = work.peak_strain[i] - margin * work.initial_swelling[i]
            work.yield_strain[i] = 1.0 - exp(-strain) if natural else strain
            work.yield_stress[i] = work.preconsolidation[i] * exp(-margin)
            work.elastic_stiffness[i] = 1.0 / work.initial_swelling[i]
            work.furthest_share[i] = work.front_share[i] = work.stood[i] = 0.0


@inlined
def _share_past(past: float, change: float) -> float:
    """Of a step in which the strain starts so far past yield, and changes steadily."""
    return min(max((past + max(change, 0.0)) / (abs(change) + 1e-300), 0.0), 1.0)


@compiled
def foresee_yield(work: Work, days: float) -> None:
    """Before a step: the share of it that each cell will spend past yield, at its present rate of strain."""
    for i in range(work.first, work.last):
        share = _share_past(work.strain[i] - work.yield_strain[i], work.strain_rate[i] * days)
        work.yielded[i] = share + (1.0 - share) * work.stood[i]


@compiled
def mix_permeabilities(work: Work, layer: Layer, first: int, last: int) -> None:
    """The flow law has given the permeability after yield. Put the mean over the step in its place."""
    pace, natural, viscous = layer.recompression_pace, 1.0 if layer.natural else 0.0, layer.viscous != 0
    for i in range(first, last):
        strain, mv, yielded = work.strain[i], work.yield_mv[i], work.yielded[i]
        least = LEAST_SHARE * work.initial_virgin[i]
        is_held = work.trial_stress[i] * mv < least
        virgin, elastic = max(work.trial_stress[i] * mv, least), pace * work.swelling[i] * (1.0 - natural * strain)
        per_both = 1.0 / (virgin * elastic)
        slowed, k = (1.0 - yielded) * elastic * elastic * per_both, work.permeability[i]
        slowing_slope = work.peak_slope[i] - mv * elastic * per_both
        mean, mean_slope = yielded + slowed, 0.0 if is_held else slowed * slowing_slope
        work.permeability[i], work.permeability_slope[i] = k * mean, work.permeability_slope[i] * mean + k * mean_slope
        work.virgin_resistance[i], work.elastic_resistance[i] = mean, mean * virgin * virgin * per_both
    for i in range(first, last):
        stiffness = work.elastic_stiffness[i] * max(work.trial_stress[i], 0.5 * work.preconsolidation[i])
        stiffness = 1.0 / work.slope[i] if viscous else stiffness
        past, slope = (work.strain[i] - work.yield_strain[i]) * stiffness, work.slope[i] * stiffness
        work.past_yield[i], work.past_slope[i], work.standing[i] = past, slope, 0.0
        work.over_yield[i] = past if viscous else work.trial_stress[i] - work.yield_stress[i]


@summing
def check_forecast(work: Work, days: float) -> float:
    """After a step is tried: the water that each cell's drain would have taken, had the time of yield been known.

    Sets `missed`. Returns the step's error in metres: from that, and from the distance that fronts have run.
    """
    total = 0.0
    for index in range(work.top_layer, work.layer_count):
        span = work.spans[index]
        for i in range(span.present, span.last if has_two_cv(work.layers[index]) else 0):
            virgin, elastic = work.virgin_resistance[i], work.elastic_resistance[i]
            jump = days * work.sink[i] * (work.pressure[i] - work.outlet[i]) * (elastic - virgin) / (virgin * elastic)
            share = _share_past(work.old_strain[i] - work.yield_strain[i], work.strain[i] - work.old_strain[i])
            unforeseen = share + (1.0 - share) * 0.5 * (work.stood[i] + work.standing[i]) - work.yielded[i]
            work.missed[i] = jump * unforeseen
            total += abs(jump) * (MISSED_WEIGHT * abs(unforeseen) + FRONT_WEIGHT * share * (1.0 - share))
    return total


@summing
def make_up_for_forecast(work: Work, days: float) -> None:
    """After a step is accepted: take that water, and put the present permeability in place of the mean in the rates."""
    check_forecast(work, days)
    taken = faster = 0.0
    for index in range(work.top_layer, work.layer_count):
        span = work.spans[index]
        for i in range(span.present, span.last if has_two_cv(work.layers[index]) else 0):
            virgin, elastic, per_thickness = (
                work.virgin_resistance[i],
                work.elastic_resistance[i],
                1.0 / work.thickness[i],
            )
            work.strain[i] += work.missed[i] * per_thickness
            share = 1.0 if work.strain[i] >= work.yield_strain[i] else work.standing[i]
            over_mean = (elastic * share + virgin * (1.0 - share)) / (virgin * elastic)
            more = work.sink[i] * (work.pressure[i] - work.outlet[i]) * (over_mean - 1.0)
            work.stood[i] = work.standing[i]
            work.strain_rate[i] += more * per_thickness
            taken += work.missed[i]
            faster += more
    work.settlement, work.outflow, work.rate = work.settlement + taken, work.outflow + taken, work.rate + faster
