"""The weight that fill and soil lose below the water table, and its slope against the settlement.

A fill's `cover` is its thickness over the column as a share of its full thickness: less than 1 under a slope, and 0
beyond the toe. That much of its stress comes from fill like that over the column, which lies on whatever else is there.
The rest comes from afar, where it has its full thickness and lies on its own pile, or an outline on its base.
"""

from ...compiling.kernels import compiled, inlined
from ..grid import Grid
from ..problem import Problem
from ..records import Footprint
from ..soil import Soil
from . import Loads, shape_start, share_in_place
from .water import cell_at, wetted_down_to

LEAST_COVER = 1e-12  # as a divisor, beyond the toe


@compiled
def submerge(loads: Loads, problem: Problem, grid: Grid, soil: Soil, time: float, settlement: float) -> None:
    _sink_soil(loads, problem, grid, soil, settlement)
    _sum_fills(loads, problem, grid.surface, time, settlement)
    for number in range(loads.shape_count):
        near, near_slope, cover = loads.near_relief[number], loads.near_slope[number], loads.shape_cover[number]
        afar, afar_slope, shape = loads.afar_relief[number], loads.afar_slope[number], shape_start(grid, number)
        if near or near_slope or afar or afar_slope:
            per_cover = 1.0 / max(cover, LEAST_COVER)
            for i in range(grid.first, grid.last):
                share = loads.shapes[shape + i]
                from_near, from_afar = min(share * per_cover, 1.0), max(share - cover, 0.0)
                loads.relief[i] += near * from_near + afar * from_afar
                loads.relief_slope[i] += near_slope * from_near + afar_slope * from_afar
    if problem.ageing:
        for i in range(grid.first, grid.last):
            loads.relief[i] *= loads.load_factor[i]
            loads.relief_slope[i] *= loads.load_factor[i]
    for i in range(grid.first, grid.below_columns):  # between columns, a change of load falls first on the pore water
        loads.relief_slope[i] /= 1.0 - problem.site.column_share


@compiled
def _sink_soil(loads: Loads, problem: Problem, grid: Grid, soil: Soil, settlement: float) -> None:
    """The soil above the water table sinks with the surface. What goes under gains its wetting, and is buoyed."""
    water, table, top = problem.site.water_weight, loads.table, grid.surface
    if table <= 0.0 or not problem.sinking:
        for i in range(grid.first, grid.last):
            loads.relief[i] = loads.relief_slope[i] = 0.0
        return
    was, now = max(table, top), max(table - settlement, top)  # the initial depths of the soil at the water table
    lost_was = water * (was - top) - loads.wetted_to_table
    lost_now = water * (now - top) - wetted_down_to(loads, problem.site, grid, soil, now)
    slope = water - soil.wetting[cell_at(loads, grid, now)] if now > top else 0.0
    for i in range(grid.first, grid.last):
        depth = grid.depth[i]
        lost = water * (depth - top) - loads.wetted[i]
        loads.relief[i] = (lost_was if was < depth else lost) - (lost_now if now < depth else lost)
        loads.relief_slope[i] = slope if now < depth else 0.0


@compiled
def _sum_fills(loads: Loads, problem: Problem, surface: float, time: float, settlement: float) -> None:
    """The weight lost, by shape. `water` and the heights are from the base of the fill."""
    for k in range(loads.shape_count):
        loads.near_relief[k] = loads.near_slope[k] = loads.afar_relief[k] = loads.afar_slope[k] = 0.0
    for k in range(loads.lift_count):
        loads.pile_height[loads.pile_of[loads.lifts[k].load]] = 0.0
    height, wide, water = 0.0, 0.0, max(surface + settlement - loads.table, 0.0)
    for k in range(loads.lift_count):
        j = loads.lifts[k].load
        load, number, pile = problem.loads[j], loads.shape_of[j], loads.pile_of[j]
        thickness = loads.lifts[k].height * share_in_place(loads, load, j, time)
        over_column = thickness * loads.shape_cover[number]
        near_base, afar_base, level = height, wide + loads.pile_height[pile], water
        height += over_column
        if load.footprint == Footprint.OUTLINE:  # what comes off is taken from its top
            level = settlement + problem.site.water_depth - loads.table
            near_base = load.freeboard_here - min(load.height, 0.0) * loads.shape_cover[number]
            afar_base = load.freeboard - min(load.height, 0.0)
        elif load.footprint == Footprint.WIDE:
            wide += thickness
        else:
            loads.pile_height[pile] += thickness
        per_sinking = load.relief if load.footprint == Footprint.OUTLINE or water > 0.0 else 0.0
        wet, slope = _under_water(near_base, over_column, level)
        loads.near_relief[number] += load.relief * wet
        loads.near_slope[number] += per_sinking * slope
        if load.footprint != Footprint.WIDE:
            wet, slope = _under_water(afar_base, thickness, level)
            loads.afar_relief[number] += load.relief * wet
            loads.afar_slope[number] += per_sinking * slope


@inlined
def _under_water(base: float, thickness: float, water: float) -> tuple[float, float]:
    """How much of a lift is under water, and the slope of that against the water's height."""
    top = base + thickness
    return min(top, water) - min(base, water), float(int(water < top) - int(water < base))
