"""The profiles, on a grid of their own that depends neither on the output times nor on the pass that finds them.

`profiles` is [`Profile`, time, depth], flattened; or empty, where none are wanted.
"""

import math

from ..compiling.fastmath import choose
from ..compiling.kernels import compiled
from ..compiling.records import Row
from ..inputs.arrays import Array
from .grid import lay_cells, share_cells
from .ground import seat_ground
from .records import LoadKind, Profile, Status
from .work import MAX_CELLS, Work

REFINEMENT = 6  # of the profiles' grid, where that fits
MAX_VALUES = 20_000_000  # in each profile: 800 MB for all five

WAITS = 30.0  # cells are crowded for so many times the shortest wait from a change of load to an output time
USUAL_WAIT = 1e-5  # of the run: the wait that the profiles' own grid is crowded for
RAMP_WAIT = 0.05  # of a ramp: before that, too little of its load is on to matter


@compiled
def days_to_resolve(work: Work, times: Array) -> float:
    """Cells should resolve what spreads from a face in so many days. With no `times`, it is for the usual wait."""
    output, usual = 0, USUAL_WAIT * work.end
    wait = usual if work.shortfall else work.end
    for j in range(work.load_count):
        load = work.loads[j]
        while output < len(times) and times[output] <= load.start:
            output += 1
        if load.start < work.end:
            ramp = 0.0 if load.kind == LoadKind.EXCAVATION else RAMP_WAIT * load.duration
            wait = min(wait, max(times[output] - load.start if len(times) else usual, ramp))
    return min(WAITS * wait, work.end)


@compiled
def choose_depths(work: Work, times: Array) -> int:
    """Returns their number. If even those of the coarsest grid would not fit, the outcome says so."""
    work.profile_days = days_to_resolve(work, times[:0])
    cells = share_cells(work, work.fineness, work.profile_days)
    refinement = min(REFINEMENT, MAX_CELLS // cells, MAX_VALUES // (cells * len(times)))
    if not refinement:
        work.outcome.status = Status.TOO_MANY_VALUES.value
        return 0
    work.profile_fineness, work.profile_refinement = work.fineness, refinement
    lay_cells(work, refinement)
    for i in range(1, work.last):
        work.profile_depth[i - 1] = work.depth[i]
    return work.last - 1


@compiled
def seat_at_depths(work: Work) -> None:
    """Leave the initial state at the profiles' depths in the cells, for the caller to read."""
    share_cells(work, work.profile_fineness, work.profile_days)
    lay_cells(work, work.profile_refinement)
    seat_ground(work)


@compiled
def locate_depths(work: Work) -> None:
    """Find the two nodes of the present grid, in one segment, between which each depth is interpolated."""
    j, i = 0, 1
    for k in range(work.outcome.depths):
        depth = work.profile_depth[k]
        while j + 1 < work.segment_count and work.segments[j + 1].top <= depth:
            j += 1
        i = max(i, work.segments[j].first)
        while i + 2 < work.segments[j].last and work.depth[i + 1] <= depth:
            i += 1
        work.node_above[k], work.way_down[k] = i, (depth - work.depth[i]) / (work.depth[i + 1] - work.depth[i])


@compiled
def record_profiles(work: Work, profiles: Array, outputs: int) -> None:
    """At the next output time, which is now. Notes how far the pore pressure is from the last pass's.

    Soil that is not yet placed shows its starting state, and soil that is dug out has no strain and no stress.
    """
    depths, displacement = work.outcome.depths, 0.0
    row, per_profile = work.output * depths, outputs * depths
    for i in range(1, work.last):
        work.shown_pressure[i] = choose(i >= work.first, work.pressure[i], 0.0)
    change = _write(work, work.shown_pressure, profiles, row + Profile.EXCESS_PORE_PRESSURE.value * per_profile)
    work.pressure_change = max(work.pressure_change, change)
    if not work.may_be_last:
        return
    for i in range(work.last - 1, 0, -1):
        strain, volume = work.strain[i] + work.secondary[i], work.initial_volume[i]
        work.shown_strain[i], work.shown_displacement[i] = strain, displacement + strain * work.below[i]
        work.shown_void_ratio[i] = volume * (1.0 - strain) - 1.0 if volume != 1.0 else math.nan
        displacement += strain * work.thickness[i]
    _write(work, work.shown_strain, profiles, row + Profile.STRAIN.value * per_profile)
    _write(work, work.stress, profiles, row + Profile.EFFECTIVE_STRESS.value * per_profile)
    _write(work, work.shown_displacement, profiles, row + Profile.DISPLACEMENT.value * per_profile)
    _write(work, work.shown_void_ratio, profiles, row + Profile.VOID_RATIO.value * per_profile)


@compiled
def _write(work: Work, values: Row[float], profiles: Array, at: int) -> float:
    """Returns the largest change from what was there."""
    change = 0.0
    for k in range(work.outcome.depths):
        above = values[work.node_above[k]]
        value = above + work.way_down[k] * (values[work.node_above[k] + 1] - above)
        change = max(change, abs(value - profiles[at + k]))
        profiles[at + k] = value
    return change


@compiled
def note_extremes(work: Work) -> None:
    """After a step: the most and the least that each cell has had, which is all that the warnings need."""
    for i in range(work.first, work.last):
        stress = work.stress[i]
        work.most_strain[i] = max(work.most_strain[i], work.strain[i] + work.secondary[i])
        work.most_stress[i], work.lowest_stress[i] = (
            max(work.most_stress[i], stress),
            min(work.lowest_stress[i], stress),
        )
        work.deepest_fall[i] = max(work.deepest_fall[i], work.most_stress[i] - stress)
        load = max(abs(work.pressure[i]), abs(stress + work.pressure[i] - work.initial_stress[i]))
        work.last_stress[i], work.most_load[i] = stress, max(work.most_load[i], load)


@compiled
def clear_extremes(work: Work) -> None:
    for i in range(1, work.last):
        work.most_stress[i] = work.lowest_stress[i] = work.last_stress[i] = work.initial_stress[i]
        work.most_strain[i] = work.deepest_fall[i] = work.most_load[i] = 0.0
