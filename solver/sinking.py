"""The weight that fill and soil lose below the water table, and its slope against the settlement.

A fill's `cover` is its thickness over the column as a share of its full thickness: less than 1 under a slope, and 0
beyond the toe. That much of its stress comes from fill like that over the column, which lies on whatever else is there.
The rest comes from afar, where it has its full thickness and lies on its own pile, or an outline on its base.
"""

from ..compiling.kernels import compiled, inlined
from .loading import applied, shape_start
from .records import Footprint
from .water import cell_at, wetted_down_to
from .work import Work


@compiled
def submerge(work: Work, time: float, settlement: float) -> None:
    first = work.first
    _sink_soil(work, settlement)
    _sum_fills(work, time, settlement)
    for number in range(work.shape_count):
        near, near_slope, cover = work.near_relief[number], work.near_slope[number], work.shape_cover[number]
        afar, afar_slope, shape = work.afar_relief[number], work.afar_slope[number], shape_start(work, number)
        if near or near_slope or afar or afar_slope:
            per_cover = 1.0 / max(cover, 1e-12)
            for i in range(first, work.last):
                share = work.shapes[shape + i]
                from_near, from_afar = min(share * per_cover, 1.0), max(share - cover, 0.0)
                work.relief[i] += near * from_near + afar * from_afar
                work.relief_slope[i] += near_slope * from_near + afar_slope * from_afar
    for i in range(first, work.last if work.ageing else 0):
        work.relief[i] *= work.load_factor[i]
        work.relief_slope[i] *= work.load_factor[i]


@compiled
def _sink_soil(work: Work, settlement: float) -> None:
    """The soil above the water table sinks with the surface. What goes under gains its wetting, and is buoyed."""
    water, table, top = work.site.water_weight, work.table, work.surface
    if table <= 0.0 or not work.sinking:
        for i in range(work.first, work.last):
            work.relief[i] = work.relief_slope[i] = 0.0
        return
    was, now = max(table, top), max(table - settlement, top)  # the initial depths of the soil at the water table
    lost_was = water * (was - top) - work.wetted_to_table
    lost_now = water * (now - top) - wetted_down_to(work, now)
    slope = water - work.wetting[cell_at(work, now)] if now > top else 0.0
    for i in range(work.first, work.last):
        depth = work.depth[i]
        lost = water * (depth - top) - work.wetted[i]
        work.relief[i] = (lost_was if was < depth else lost) - (lost_now if now < depth else lost)
        work.relief_slope[i] = slope if now < depth else 0.0


@compiled
def _sum_fills(work: Work, time: float, settlement: float) -> None:
    """The weight lost, by shape. `water` and the heights are from the base of the fill."""
    for number in range(work.shape_count):
        work.near_relief[number] = work.near_slope[number] = work.afar_relief[number] = work.afar_slope[number] = 0.0
    for k in range(work.lift_count):
        work.pile_height[work.pile_of[work.lifts[k].load]] = 0.0
    height, wide, water = 0.0, 0.0, max(work.surface + settlement - work.table, 0.0)
    for k in range(work.lift_count):
        j = work.lifts[k].load
        load, number, pile = work.loads[j], work.shape_of[j], work.pile_of[j]
        thickness = work.lifts[k].height * applied(load, time)
        over_column = thickness * work.shape_cover[number]
        near_base, afar_base, level = height, wide + work.pile_height[pile], water
        height += over_column
        if load.footprint == Footprint.OUTLINE:  # what comes off is taken from its top
            level = settlement + work.site.water_depth - work.table
            near_base = load.freeboard_here - min(load.height, 0.0) * work.shape_cover[number]
            afar_base = load.freeboard - min(load.height, 0.0)
        elif load.footprint == Footprint.WIDE:
            wide += thickness
        else:
            work.pile_height[pile] += thickness
        rises = load.footprint == Footprint.OUTLINE or water > 0.0
        wet, slope = _under_water(near_base, over_column, level)
        work.near_relief[number] += load.relief * wet
        work.near_slope[number] += load.relief * slope * rises
        if load.footprint != Footprint.WIDE:
            wet, slope = _under_water(afar_base, thickness, level)
            work.afar_relief[number] += load.relief * wet
            work.afar_slope[number] += load.relief * slope * rises


@inlined
def _under_water(base: float, thickness: float, water: float) -> tuple[float, float]:
    """How much of a lift is under water, and the slope of that against the water's height."""
    top = base + thickness
    return min(top, water) - min(base, water), float(int(water < top) - int(water < base))
