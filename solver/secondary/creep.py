"""Following each layer's age, and the creep that it gives."""

import math

from ...compiling.fastmath import TINY, hermite_cubic
from ...compiling.kernels import compiled, inlined, summing
from ..consolidation import Model, State
from ..consolidation.runge_kutta import add_secondary
from ..consolidation.ultimate import FOREVER, find_ultimate, would_float
from ..grid import Grid
from ..loads import shape_start
from ..loads.series import point_before
from ..problem import Problem, acts_through_water
from ..soil import Soil
from ..soil.columns import creep_restraint
from . import Clock, Secondary
from .strata import find_likeness, share_with_like_layers

FULL_CREEP_LOAD = 0.1  # of the initial effective stress: a load from which `w` is 1
LEAST_INITIAL_STRESS = 1.0  # kPa, that is counted there
LEAST_AGE = 1e-6  # days: the logarithm of the age needs a start
NEAR_THE_END = 0.03  # of the degree of consolidation: under steady loads, the ultimate state drifts by less
LARGEST_SECANT = 2.0  # of the virgin slope: a larger rise in the ultimate strain is such drift, and not a load's
CROSSING_BISECTIONS = 24  # of a step, to find when in it the degree is reached
ROUNDING = 1e-12  # of `w` or of the time: a smaller difference is none


@compiled
def start_clocks(secondary: Secondary, problem: Problem, grid: Grid, soil: Soil) -> None:
    """Before any load."""
    find_likeness(secondary, problem)
    secondary.updated, secondary.counted = 0.0, 0
    for j in range(problem.load_count):
        secondary.counted_share[j] = 0.0
    for i in range(1, grid.last):
        secondary.load_ratio[i] = secondary.loaded_strain[i] = 0.0
        secondary.loaded_stress[i] = soil.initial_stress[i]
    for index in range(problem.layer_count):
        clock = secondary.clocks[index]
        clock.primary_age = clock.secondary_age = clock.begun = clock.share = clock.gained = 0.0
        clock.compression = clock.rate = clock.ultimate = clock.creeps_from = clock.creeps_until = 0.0
    for j in range(grid.segment_count):
        secondary.crept[j] = secondary.creep_per_log[j] = 0.0


@compiled
def follow_secondary(secondary: Secondary, model: Model, after_jump: bool) -> bool:
    """After a step or an event: bring the creep up to now. False if the ultimate state cannot be solved.

    Where these loads would float the soil, the last state before that stands for the end.
    """
    problem, grid, loads, state = model.problem, model.grid, model.loads, model.state
    _sum_progress(secondary, problem, grid, state)
    is_event = state.time == secondary.updated
    may_change = loads.varying or is_event or (not problem.linear and _nears_the_end(secondary, problem, grid))
    if may_change and grid.first < grid.last and not (find_ultimate(model, FOREVER) or would_float(grid, loads)):
        return False
    for i in range(grid.first, grid.below_columns if may_change else 0):
        secondary.restraint[i] = creep_restraint(model.soil, problem.site, i)
    if may_change or secondary.loading_changed:
        secondary.loading_changed = may_change
        _sum_loading(secondary, model)
    if is_event or loads.series_count:
        _sum_begun(secondary, model)
    for index in range(grid.top_layer, problem.layer_count):
        if problem.layers[index].secondary:
            _advance_clock(secondary, model, index, after_jump)
    for j in range(grid.segment_count):
        if problem.layers[grid.segments[j].layer].secondary:
            _creep(secondary, model, j, is_event)
    secondary.updated = state.time
    return True


@summing
def _sum_progress(secondary: Secondary, problem: Problem, grid: Grid, state: State) -> None:
    """Each layer's compression and its rate. Soil that has swelled is left out."""
    for index in range(problem.layer_count):
        compression = rate = 0.0
        for i in range(max(grid.spans[index].first, grid.first), grid.spans[index].last):
            thickness = grid.thickness[i] if state.strain[i] > 0.0 else 0.0
            compression += thickness * state.strain[i]
            rate += thickness * state.strain_rate[i]
        secondary.layer_compression[index], secondary.layer_rate[index] = compression, rate
    share_with_like_layers(secondary, problem, secondary.layer_compression)
    share_with_like_layers(secondary, problem, secondary.layer_rate)


@compiled
def _nears_the_end(secondary: Secondary, problem: Problem, grid: Grid) -> bool:
    """Whether any layer may end its primary consolidation in the step just taken."""
    for index in range(grid.top_layer, problem.layer_count):
        layer, clock = problem.layers[index], secondary.clocks[index]
        is_near = secondary.layer_compression[index] > (layer.primary_degree - NEAR_THE_END) * clock.ultimate
        was_short = clock.compression < layer.primary_degree * clock.ultimate
        if layer.secondary and not layer.primary_time and was_short and is_near:
            return True
    return False


@compiled
def _sum_loading(secondary: Secondary, model: Model) -> None:
    """Over the step: each layer's mean `w`, and by how many e-folds new load has taken back its age."""
    loads, scatter = model.loads, 0.0
    for k in range(loads.series_count):
        scatter += model.problem.loads[loads.series[k]].scatter * abs(loads.amount[loads.series[k]])
    for index in range(model.problem.layer_count):
        _sum_layer_loading(secondary, model, index, scatter)
    share_with_like_layers(secondary, model.problem, secondary.layer_thickness)
    share_with_like_layers(secondary, model.problem, secondary.layer_ultimate)
    share_with_like_layers(secondary, model.problem, secondary.layer_share)
    share_with_like_layers(secondary, model.problem, secondary.layer_rise)
    share_with_like_layers(secondary, model.problem, secondary.layer_slope)


@summing
def _sum_layer_loading(secondary: Secondary, model: Model, index: int, scatter: float) -> None:
    """Load that comes back after a fall of up to `scatter` kPa is not new load."""
    grid, soil, state, span = model.grid, model.soil, model.state, model.grid.spans[index]
    total = ultimate = share = rise = slope = 0.0
    last = span.last if model.problem.layers[index].secondary else span.first  # any other layer's sums are 0
    for i in range(max(span.first, grid.first), last):
        thickness, strain, stress = grid.thickness[i], state.ultimate_strain[i], state.ultimate_stress[i]
        ratio = load_ratio(soil, i, stress)
        secondary.creep_share[i], secondary.load_ratio[i] = _mean_share(secondary.load_ratio[i], ratio), ratio
        by_load = LARGEST_SECANT * soil.virgin_slope[i] * (stress - secondary.loaded_stress[i])
        rise += thickness * max(min(strain - secondary.loaded_strain[i], by_load), 0.0)
        fall = secondary.loaded_stress[i] - stress
        ignored = min(scatter / fall, 1.0) if fall > 0.0 else 0.0
        secondary.loaded_strain[i] = strain + ignored * (secondary.loaded_strain[i] - strain)
        secondary.loaded_stress[i] = stress + ignored * fall
        total += thickness
        ultimate += thickness * max(strain, 0.0)
        share += thickness * secondary.creep_share[i]
        slope += thickness * _creep_slope(secondary, model, i)
    secondary.layer_thickness[index], secondary.layer_ultimate[index] = total, ultimate
    secondary.layer_share[index], secondary.layer_rise[index], secondary.layer_slope[index] = share, rise, slope


@inlined
def _creep_slope(secondary: Secondary, model: Model, i: int) -> float:
    """The strain for each e-fold of age, where `w` is 1."""
    return model.soil.secondary_slope[i] * (secondary.restraint[i] if i < model.grid.below_columns else 1.0)


@compiled
def _sum_begun(secondary: Secondary, model: Model) -> None:
    """For a `start`, which counts from when a load begins, and not from when it has grown large enough.

    A series has begun as far as its next point.
    """
    problem, grid, soil, loads = model.problem, model.grid, model.soil, model.loads
    for index in range(problem.layer_count):
        span, clock, begun, full_load = grid.spans[index], secondary.clocks[index], 0.0, 0.0
        last = span.last if problem.layers[index].primary_time else span.first  # any other layer's sums are 0
        for i in range(span.first, last):
            stress = 0.0 if model.state.time else soil.rest_stress[i] - soil.initial_stress[i]
            for j in range(secondary.counted, loads.started):
                stress += 0.0 if problem.loads[j].point_count else _added_stress(model, j, i)
            for k in range(loads.series_count):
                j = loads.series[k]
                stress += _added_stress(model, j, i) * (_share_begun(model, j) - secondary.counted_share[j])
            begun += grid.thickness[i] * stress
            full_load += grid.thickness[i] * _full_load(soil, i)
        clock.begun += begun
        secondary.layer_begun[index], secondary.layer_full_load[index] = clock.begun, full_load
    share_with_like_layers(secondary, problem, secondary.layer_begun)
    share_with_like_layers(secondary, problem, secondary.layer_full_load)
    secondary.counted = loads.started
    for k in range(loads.series_count):
        secondary.counted_share[loads.series[k]] = _share_begun(model, loads.series[k])


@inlined
def _added_stress(model: Model, j: int, i: int) -> float:
    """By the whole of load `j` in a cell, if it adds any."""
    loads, load = model.loads, model.problem.loads[j]
    share = 1.0 if acts_through_water(load) else loads.shapes[shape_start(model.grid, loads.shape_of[j]) + i]
    return max(share * (loads.amount[j] - load.resting), 0.0)


@inlined
def _share_begun(model: Model, j: int) -> float:
    after = point_before(model.loads, model.problem, j, model.state.time) + 1
    return model.problem.points[after].largest_share


@inlined
def _full_load(soil: Soil, i: int) -> float:
    """The load from which a cell's `w` is 1."""
    return FULL_CREEP_LOAD * max(soil.initial_stress[i], LEAST_INITIAL_STRESS)


@inlined
def load_ratio(soil: Soil, i: int, stress: float) -> float:
    """A cell's `w` under this stress, before it is held between 0 and 1."""
    return (stress - soil.initial_stress[i]) / _full_load(soil, i)


@inlined
def _mean_share(before: float, after: float) -> float:
    """The mean of a number that is held between 0 and 1, as it goes steadily from `before` to `after`."""
    low, high = min(before, after) - ROUNDING, max(before, after) + ROUNDING
    start, end = min(max(low, 0.0), 1.0), min(max(high, 0.0), 1.0)
    area = 0.5 * (start + end) * (end - start) + (max(high, 1.0) - max(low, 1.0))
    return area / (high - low + TINY)


@compiled
def _advance_clock(secondary: Secondary, model: Model, index: int, after_jump: bool) -> None:
    """Find the part of the step in which the layer creeps, and its ages when that begins and when the step ends."""
    clock, start, end = secondary.clocks[index], secondary.updated, model.state.time
    if model.problem.layers[index].primary_time:
        clock.share, taken_back = min(secondary.layer_begun[index] / secondary.layer_full_load[index], 1.0), 0.0
    else:
        clock.share = secondary.layer_share[index] / (secondary.layer_thickness[index] + TINY)
        taken_back = secondary.layer_rise[index] / (secondary.layer_slope[index] + TINY)
    if end == start:
        clock.secondary_age *= math.exp(-taken_back)
    else:
        clock.decay = taken_back / (end - start)
        begins, ends = _creeping_part(secondary, model, index, after_jump)
        clock.creeps_from, clock.creeps_until = start + begins * (end - start), start + ends * (end - start)
        clock.first_primary_age = clock.primary_age + clock.share * (clock.creeps_from - start)
        clock.first_secondary_age = clock.secondary_age * (math.exp(-begins * taken_back) if taken_back else 1.0)
        clock.gained, clock.secondary_age = _creep_until(clock, end)
        clock.primary_age = clock.first_primary_age + clock.share * (end - clock.creeps_until)
        clock.secondary_age *= math.exp((ends - 1.0) * taken_back) if taken_back else 1.0
    clock.compression, clock.rate = secondary.layer_compression[index], secondary.layer_rate[index]
    clock.ultimate = secondary.layer_ultimate[index]


@compiled
def _creeping_part(secondary: Secondary, model: Model, index: int, after_jump: bool) -> tuple[float, float]:
    """As shares of the step. The compression is a cubic in time, and the ultimate one a straight line."""
    layer, clock, days = model.problem.layers[index], secondary.clocks[index], model.state.time - secondary.updated
    if layer.primary_time:
        age_to_go = layer.primary_time * clock.share - clock.primary_age - clock.secondary_age
        return min(max(age_to_go / (clock.share * days + TINY), 0.0), 1.0), 1.0
    compression, goal = secondary.layer_compression[index], layer.primary_degree * secondary.layer_ultimate[index]
    first_goal = layer.primary_degree * clock.ultimate if model.loads.varying else goal
    creeps_at_first, creeps_at_last = clock.compression > first_goal, compression > goal
    if creeps_at_first == creeps_at_last:
        return 0.0 if creeps_at_last else 1.0, 1.0
    change = compression - clock.compression
    first_slope, last_slope = change if after_jump else clock.rate * days, secondary.layer_rate[index] * days
    low, high = 0.0, 1.0
    for _ in range(CROSSING_BISECTIONS):
        share = 0.5 * (low + high)
        reached = hermite_cubic(clock.compression, change, first_slope, last_slope, share)
        creeps = reached > first_goal + share * (goal - first_goal)
        low, high = (share, high) if creeps == creeps_at_first else (low, share)
    return (high, 1.0) if creeps_at_last else (0.0, high)


@compiled
def _creep_until(clock: Clock, time: float) -> tuple[float, float]:
    """The e-folds of age spent creeping from the start of the last step to a time in it, and the secondary age then.

    That age grows at `share` and decays at `decay`, so both have closed forms.
    """
    days = min(time, clock.creeps_until) - clock.creeps_from
    if days <= 0.0:
        return 0.0, clock.first_secondary_age
    primary, secondary = max(clock.first_primary_age, LEAST_AGE * clock.share), clock.first_secondary_age
    decayed = clock.decay * days
    lost = -math.expm1(-decayed) if decayed else 0.0
    gain = clock.share * days * (lost / decayed if decayed else 1.0) - secondary * lost
    folds = decayed + math.log(max(1.0 + gain / (primary + secondary + TINY), TINY))
    return folds * clock.share / (clock.decay * primary + clock.share + TINY), secondary + gain


@summing
def _creep(secondary: Secondary, model: Model, j: int, is_event: bool) -> None:
    """Add the step's creep to a segment's cells. At an event there is none, but soil may have been dug out."""
    grid, state, segment = model.grid, model.state, model.grid.segments[j]
    gained, crept, per_log = 0.0 if is_event else secondary.clocks[segment.layer].gained, 0.0, 0.0
    for i in range(max(segment.first, grid.first), segment.last):
        slope = secondary.creep_share[i] * _creep_slope(secondary, model, i)
        add_secondary(state, i, slope * gained)
        crept += grid.thickness[i] * state.secondary[i]
        per_log += grid.thickness[i] * slope
    secondary.crept[j], secondary.creep_per_log[j] = crept, secondary.creep_per_log[j] if is_event else per_log


@compiled
def sum_secondary(secondary: Secondary, grid: Grid, time: float) -> None:
    """Set `crept_below`, at a time in the last step."""
    total = secondary.crept_below[grid.segment_count] = 0.0
    for j in range(grid.segment_count - 1, -1, -1):
        clock = secondary.clocks[grid.segments[j].layer]
        total += secondary.crept[j]
        if clock.gained and time < clock.creeps_until:
            total -= secondary.creep_per_log[j] * (clock.gained - _creep_until(clock, time)[0])
        secondary.crept_below[j] = total


@compiled
def secondary_rate(secondary: Secondary, grid: Grid) -> float:
    """What the creep adds to the rate of settlement, at the end of the last step."""
    rate = 0.0
    for j in range(grid.segment_count):
        clock = secondary.clocks[grid.segments[j].layer]
        if clock.gained and clock.creeps_until >= secondary.updated * (1.0 - ROUNDING):
            rate += secondary.creep_per_log[j] * clock.share / (clock.primary_age + clock.secondary_age)
    return rate
