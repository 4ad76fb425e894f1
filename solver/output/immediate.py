"""Immediate settlement: the distortion at constant volume of soil that has an undrained modulus.

It follows the load at once, drives out no water and changes no stress that the consolidation depends on. So it is
worked out by itself, once the passes have ended, and added to their displacements.
"""

import math

from ...compiling.kernels import compiled, inlined
from ...inputs.arrays import Array
from ..consolidation import Model
from ..grid import Grid
from ..loads import applied
from ..loads.series import share_at
from ..problem import Problem, acts_through_water
from ..problem.aquifers import moves_table
from ..problem.elastic import GAUSS_POINT
from ..problem.footprints import distortion
from ..records import Footprint, Load, LoadKind, Profile, Reading
from . import Output

PANEL_GROWTH = 2.0  # the depth below the load at a panel's base, over that at its top, in Gauss's rule
FIRST_PANEL, NARROW_PANEL = 0.01, 0.1  # the panel just under a load: of the depth of them all, and of the load's width
MOMENT_BEFORE = 1e-8  # of the time: the rate is that just before it


@compiled
def add_immediate(output: Output, model: Model, times: Array, readings: Array, profiles: Array) -> float:
    """To the readings, and to any profiles of displacement. Returns the surface's rate at the last time."""
    problem, grid, shape, last_rate = model.problem, model.grid, -1, 0.0
    for k in range(problem.probe_count):
        for row in range(len(times) if problem.probes[k].reading == Reading.IMMEDIATE else 0):
            readings[row, k] = 0.0
    for j in range(problem.load_count):
        load = problem.loads[j]
        if acts_through_water(load) or load.footprint == Footprint.WIDE:
            continue
        if model.loads.shape_of[j] != shape:
            shape = model.loads.shape_of[j]
            _sum_distortion(output, problem, grid, load, profiles.size > 0)
        for row in range(len(times)):
            time, moment = times[row], MOMENT_BEFORE * (times[row] + 1.0)
            pressure, surface = _pressure(model, j, time), _surface_segment(problem, grid, time)
            rate = (_pressure(model, j, time - moment) - _pressure(model, j, time - 2.0 * moment)) / moment
            rate = rate if time - 2.0 * moment >= load.start else 0.0
            _add_readings(output, problem, readings[row], pressure, rate, surface)
            if profiles.size:
                at = (Profile.DISPLACEMENT.value * len(times) + row) * output.depth_count
                _add_profile(output, profiles, at, pressure, grid.segments[surface].top, surface)
            last_rate += rate * output.distortion_below[surface] if row == len(times) - 1 else 0.0
    return last_rate


@compiled
def _add_readings(output: Output, problem: Problem, readings: Array, pressure: float, rate: float, top: int) -> None:
    """`top` is the highest segment that has not been dug out."""
    for k in range(problem.probe_count):
        reading, per_kpa = problem.probes[k].reading, output.distortion_below[max(output.probe_segment[k], top)]
        if reading == Reading.RATE:
            readings[k] += rate * per_kpa
        elif reading != Reading.PORE_PRESSURE and reading != Reading.ULTIMATE:
            readings[k] += pressure * per_kpa


@compiled
def _add_profile(output: Output, profiles: Array, at: int, pressure: float, surface: float, top: int) -> None:
    for k in range(output.depth_count):
        is_dug = output.profile_depth[k] < surface
        profiles[at + k] += pressure * (output.distortion_below[top] if is_dug else output.profile_distortion[k])


@compiled
def _surface_segment(problem: Problem, grid: Grid, time: float) -> int:
    dug, top = 0.0, 0
    for j in range(problem.load_count):
        load = problem.loads[j]
        dug = max(dug, load.depth) if load.digs and load.start <= time else dug
    while top + 1 < grid.segment_count and grid.segments[top].top + 0.5 * grid.segments[top].thickness < dug:
        top += 1
    return top


@inlined
def _share(problem: Problem, load: Load, time: float) -> float:
    if time < load.start:
        return 0.0
    return share_at(problem, load, time) if load.point_count else applied(load, time)


@compiled
def _pressure(model: Model, j: int, time: float) -> float:
    """In kPa. Fill is buoyant where it is placed under water, but not for sinking afterwards."""
    problem, loads, load = model.problem, model.loads, model.problem.loads[j]
    share = _share(problem, load, time)
    pressure = loads.amount[j] * share - (load.resting if time >= load.start else 0.0)
    if load.kind == LoadKind.EXCAVATION and load.footprint != Footprint.OUTLINE:
        return pressure - share * _pumped_out(problem, load, time)
    if load.kind != LoadKind.FILL:
        return pressure
    base, water = 0.0, load.depth - problem.site.water_depth
    if load.footprint == Footprint.OUTLINE:
        base, water = load.freeboard - min(load.height, 0.0), 0.0
    elif water > 0.0:
        for k in range(j):
            lower = problem.loads[k]
            is_beneath = lower.footprint == Footprint.WIDE or loads.pile_of[k] == loads.pile_of[j]
            base += lower.height * _share(problem, lower, time) if lower.kind == LoadKind.FILL and is_beneath else 0.0
    else:
        return pressure
    return pressure - load.relief * (min(base + load.height * share, water) - min(base, water))


@compiled
def _pumped_out(problem: Problem, pit: Load, time: float) -> float:
    """In kPa: the water that has left the part of a pit that this load digs. Its amount is only the buoyant weight."""
    site, fall = problem.site, 0.0
    for j in range(problem.load_count):
        load = problem.loads[j]
        if load.kind == LoadKind.DRAWDOWN and moves_table(problem, load.layer):
            fall += load.amount * _share(problem, load, time) / site.water_weight
    top = pit.depth - pit.height
    before, now = min(max(site.water_depth, top), pit.depth), min(max(site.water_depth + fall, top), pit.depth)
    return site.water_weight * (now - before)


@compiled
def _sum_distortion(output: Output, problem: Problem, grid: Grid, load: Load, with_profile: bool) -> None:
    """Under a unit load: the displacement of the top of each segment, and of each depth of the profiles."""
    total = output.distortion_below[grid.segment_count] = 0.0
    k = output.depth_count - 1 if with_profile else -1
    for j in range(grid.segment_count - 1, -1, -1):
        segment = grid.segments[j]
        base = segment.top + segment.thickness
        depth, below_node = base, total
        while k >= 0 and output.profile_depth[k] > segment.top:
            below_node += _shortening(problem, load, segment.layer, output.profile_depth[k], depth)
            output.profile_distortion[k], depth = below_node, output.profile_depth[k]
            k -= 1
        total += _shortening(problem, load, segment.layer, segment.top, base)
        output.distortion_below[j] = total


@compiled
def _shortening(problem: Problem, load: Load, index: int, top: float, base: float) -> float:
    """Of a layer between two depths, under a unit load. The panels are shorter toward the load."""
    layer, start, end, total = problem.layers[index], max(top - load.depth, 0.0), base - load.depth, 0.0
    if not layer.undrained_modulus_top:
        return 0.0
    gradient = (layer.undrained_modulus_base - layer.undrained_modulus_top) / layer.thickness
    shortest = min(FIRST_PANEL * end, NARROW_PANEL * load.width if load.width else math.inf)
    while start < end:
        stop = min(max(PANEL_GROWTH * start, shortest), end)
        if gradient:  # nor may the modulus much more than double in one
            modulus = layer.undrained_modulus_top + gradient * (load.depth + start - problem.top[index])
            stop = min(stop, start + 0.5 * modulus / abs(gradient))
        middle, half = 0.5 * (start + stop), 0.5 * (stop - start)
        for side in range(-1, 2):
            below = middle + side * GAUSS_POINT * half
            modulus = layer.undrained_modulus_top + gradient * (load.depth + below - problem.top[index])
            total += (5 if side else 8) / 9 * half * distortion(problem, load, below) / modulus
        start = stop
    return total
