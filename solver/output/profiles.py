"""The profiles, at depths that depend neither on the output times nor on the pass, and each cell's extremes.

`profiles` is [`Profile`, time, depth], flattened; or empty, where none are wanted.
"""

import math

from ...compiling.fastmath import choose
from ...compiling.kernels import compiled
from ...compiling.records import Row
from ...inputs.arrays import Array
from ..consolidation import Model, State
from ..grid import Grid
from ..records import Profile
from ..soil import Soil
from . import Output


@compiled
def keep_depths(output: Output, grid: Grid) -> None:
    """The profiles are to be given at the nodes of this grid."""
    output.depth_count = grid.last - 1
    for i in range(1, grid.last):
        output.profile_depth[i - 1] = grid.depth[i]


@compiled
def start_profiles(output: Output, grid: Grid, may_be_last: bool) -> None:
    """Before a pass: find the two nodes of its grid, in one segment, between which each depth is interpolated."""
    j, i, output.keeps_all = 0, 1, may_be_last
    for k in range(output.depth_count):
        depth = output.profile_depth[k]
        while j + 1 < grid.segment_count and grid.segments[j + 1].top <= depth:
            j += 1
        i = max(i, grid.segments[j].first)
        while i + 2 < grid.segments[j].last and grid.depth[i + 1] <= depth:
            i += 1
        output.node_above[k], output.way_down[k] = i, (depth - grid.depth[i]) / (grid.depth[i + 1] - grid.depth[i])


@compiled
def record_profiles(output: Output, model: Model, profiles: Array, time_count: int) -> None:
    """At the next output time, which is now. Notes how far the pore pressure is from the last pass's.

    Soil that is not yet placed shows its starting state, and soil that is dug out has no strain and no stress.
    """
    grid, state, displacement = model.grid, model.state, 0.0
    row, per_profile = output.next_output * output.depth_count, time_count * output.depth_count
    for i in range(1, grid.last):
        output.shown_pressure[i] = choose(i >= grid.first, state.pressure[i], 0.0)
    change = _write(profiles, row + Profile.EXCESS_PORE_PRESSURE.value * per_profile, output, output.shown_pressure)
    output.pressure_change = max(output.pressure_change, change)
    if not output.keeps_all:
        return
    for i in range(grid.last - 1, 0, -1):
        strain, volume = state.strain[i] + state.secondary[i], model.soil.initial_volume[i]
        output.shown_strain[i], output.shown_displacement[i] = strain, displacement + strain * grid.below[i]
        output.shown_void_ratio[i] = volume * (1.0 - strain) - 1.0 if volume != 1.0 else math.nan
        displacement += strain * grid.thickness[i]
    _write(profiles, row + Profile.STRAIN.value * per_profile, output, output.shown_strain)
    _write(profiles, row + Profile.EFFECTIVE_STRESS.value * per_profile, output, state.stress)
    _write(profiles, row + Profile.DISPLACEMENT.value * per_profile, output, output.shown_displacement)
    _write(profiles, row + Profile.VOID_RATIO.value * per_profile, output, output.shown_void_ratio)


@compiled
def _write(profiles: Array, at: int, output: Output, values: Row[float]) -> float:
    """Returns the largest change from what was there."""
    change = 0.0
    for k in range(output.depth_count):
        above = values[output.node_above[k]]
        value = above + output.way_down[k] * (values[output.node_above[k] + 1] - above)
        change = max(change, abs(value - profiles[at + k]))
        profiles[at + k] = value
    return change


@compiled
def note_extremes(output: Output, grid: Grid, soil: Soil, state: State) -> None:
    """After a step: the most and the least that each cell has had, which is all that the warnings need."""
    for i in range(grid.first, grid.last):
        stress = state.stress[i]
        output.most_strain[i] = max(output.most_strain[i], state.strain[i] + state.secondary[i])
        output.most_stress[i] = max(output.most_stress[i], stress)
        output.lowest_stress[i] = min(output.lowest_stress[i], stress)
        output.deepest_fall[i] = max(output.deepest_fall[i], output.most_stress[i] - stress)
        load = max(abs(state.pressure[i]), abs(stress + state.pressure[i] - soil.initial_stress[i]))
        output.last_stress[i], output.most_load[i] = stress, max(output.most_load[i], load)


@compiled
def clear_extremes(output: Output, grid: Grid, soil: Soil) -> None:
    for i in range(1, grid.last):
        output.most_stress[i] = output.lowest_stress[i] = output.last_stress[i] = soil.initial_stress[i]
        output.most_strain[i] = output.deepest_fall[i] = output.most_load[i] = 0.0
