"""What a user should be told about a valid case before it runs."""

import math
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import dropwhile

from ...constitutive.law import AgeingLaw, SecondaryLaw, cautions_of, starts_where_its_curve_does
from ...inputs.arrays import or_else
from ...inputs.errors import InputError
from ...inputs.notices import Notice
from ..geometry.strata import THINNEST
from ..model.layer import Layer, has_weight, is_underconsolidated
from ..vertical import Vertical
from .column_warnings import column_warnings
from .immediate_warnings import immediate_warnings
from .run_warnings import REAL_SHARE

_THIN = 0.2  # m; a specimen's own weight does not matter
_THIN_SEAM = 0.01  # of the clay on both sides: sand that is thinner may not carry its water away
_MOST_NAMED = 5  # loads or boreholes that a warning lists
_FAR = 500.0  # m from the boreholes
_WIDEST_DRAINS = 50.0  # m: a wider spacing is likely in cm or mm
_LOOSER = 1.1  # times a slurry's void ratio, to show how much that matters


def case_warnings(vertical: Vertical) -> Iterator[Notice]:
    yield from (Notice.of(text, "written_in_case") for text in vertical.warnings)
    yield from _site_warnings(vertical)
    yield from _position_warnings(vertical)
    yield from _layer_warnings(vertical)
    yield from _load_warnings(vertical)
    yield from _head_warnings(vertical)
    yield from _drainage_warnings(vertical)
    yield from _tip_warnings(vertical)
    yield from column_warnings(vertical)
    yield from immediate_warnings(vertical)
    yield from _seam_warnings(vertical)
    yield from _slurry_water_warnings(vertical)


def pore_pressure_note(vertical: Vertical) -> str:
    """To be said wherever pore pressure or effective stress is shown; empty if they are the usual ones."""
    if not any(isinstance(layer.creep, AgeingLaw) for layer in vertical.layers):
        return ""
    return "With dilatancy, stresses are equivalent ones: excess pore pressure starts at Δσm, not at the load Δp."


def _site_warnings(vertical: Vertical) -> Iterator[Notice]:
    section, boreholes = vertical.section, vertical.boreholes
    zones = [each for each in (vertical.drains, vertical.columns) if each]
    listed = (section and section.x) or ()
    is_chosen = section is not None and (section.at is not None or len(listed) == 1)
    varies = len(boreholes) > 1 or any(zone.given("from_x", "to_x") for zone in zones)
    has_line = section is not None and "y" in section.model_fields_set
    if not has_line and any(zone.given("from_y", "to_y") for zone in zones):
        text = "this is the site at y = 0 m, and its drains or columns end along y; choose another place with --y"
        yield Notice("one_line_of_site", text)
    if not is_chosen and (listed or varies or any(load.has_position for load in vertical.loads)):
        text = "this is the site's vertical at x = {x:g m}; choose another with --x, or see them all with `section`"
        yield Notice("one_vertical_of_site", text, x=vertical.x)
    lacking = [hole.name or str(index) for index, hole in enumerate(boreholes) if hole.water_depth is None]
    if 0 < len(lacking) < len(boreholes) and "water_depth" not in vertical.ground.model_fields_set:
        text = "no water_depth is given for borehole {boreholes}, so the water is at the surface there"
        yield Notice("borehole_lacks_water_depth", text, boreholes=lacking[:_MOST_NAMED])


def _position_warnings(vertical: Vertical) -> Iterator[Notice]:
    """A coordinate that is left out is 0, which on a map grid is far from the site."""
    if len(holes := vertical.boreholes) < 2:
        return
    offsets, extent = [], 0.0
    for axis in ("x", "y"):
        given = [getattr(hole, axis) for hole in holes if axis in hole.model_fields_set]
        lacking = [hole.name or str(index) for index, hole in enumerate(holes) if axis not in hole.model_fields_set]
        if given and lacking and min(map(abs, given)) > _FAR:
            text = (
                "borehole {boreholes} has no {axis}, so it stands at {axis} = 0, far from the others; give its {axis}"
            )
            yield Notice("borehole_lacks_position", text, boreholes=lacking[:_MOST_NAMED], axis=axis)
        if given:
            offsets.append([getattr(hole, axis) - getattr(vertical, axis) for hole in holes])
            extent = max(extent, max(given) - min(given))
    if (distance := min(map(math.hypot, *offsets))) > max(_FAR, extent):
        yield Notice(
            "far_from_boreholes",
            "the vertical at x = {x:.10g m}, y = {y:.10g m} is {distance:.0f m} from the nearest borehole, so its "
            "ground is a guess; give its x and y on the boreholes' own grid",
            x=vertical.x,
            y=vertical.y,
            distance=distance,
        )


def _layer_warnings(vertical: Vertical) -> Iterator[Notice]:
    needs_weight = False
    for layer, thickness in zip(vertical.layers[::-1], vertical.thicknesses[::-1], strict=True):
        own = [caution for law in layer.laws for caution in cautions_of(law)]
        if layer.creep and layer.compression:
            own += layer.creep._cautions_on(layer.compression)
        yield from (warning.about(f"layer '{layer.name}'") for warning in [*own, *_slurry_warnings(vertical, layer)])
        needs_weight |= layer.compression is not None and layer.compression.remembers
        needs_weight |= bool(
            layer.compression and layer.compression._has_history and layer.given("ocr", "preconsolidation")
        )
        if needs_weight and not has_weight(layer) and thickness > _THIN:
            yield Notice(
                "weightless_layer",
                "layer '{layer}' is taken as weightless, though the result depends on the initial stress; give it a "
                "unit_weight or a specific_gravity",
                layer=layer.name,
            )


def _slurry_warnings(vertical: Vertical, layer: Layer) -> Iterator[Notice]:
    """A slurry's solids, and so its final thickness, go as 1/(1 + e) at the start."""
    law = layer.compression
    if not (law and layer.is_placed and layer.placed_void_ratio is None and law._fixes_void_ratio and law.remembers):
        return
    if starts_where_its_curve_does(law):
        return
    stress = max(law.floor, vertical.ground.preload) if vertical.layers[-1].is_placed else law.floor
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        start = float(law.with_specific_gravity(layer.solids).void_ratio(stress))
        yield Notice(
            "slurry_void_ratio_assumed",
            "no initial void ratio is given, so it starts at a void ratio of {void_ratio:.3g}, which its curve gives "
            "at {stress:g kPa}; at {looser:.3g} it would end about {percent:.0f} % thinner, so give its "
            "placed_void_ratio",
            void_ratio=start,
            stress=stress,
            looser=_LOOSER * start,
            percent=100 * (1 - (1 + start) / (1 + _LOOSER * start)),
        )


def _load_warnings(vertical: Vertical) -> Iterator[Notice]:
    layers, loads, end = vertical.layers, vertical.loads, vertical.last_day
    if any(layer.creep for layer in layers):
        yield from _creep_warnings(vertical)
    for load in loads:
        yield from load.series_warnings()
    for kind, of_kind in vertical.loads_by_kind().items():
        yield from dict.fromkeys(kind.warnings(of_kind, vertical))
    settles_anyway = layers[0].is_placed or any(map(is_underconsolidated, layers))
    if not (loads or settles_anyway or vertical.drains_water_depth is not None):
        yield Notice("no_load", "the case has no [[load]]")
    if late := [load.path for load in loads if load.start > end]:
        yield Notice("load_after_end", "the run ends before {loads} would start", loads=late[:_MOST_NAMED])


def _creep_warnings(vertical: Vertical) -> Iterator[Notice]:
    """Of loads that a creep law does not follow."""
    layers, loads, end = vertical.layers, vertical.loads, vertical.last_day
    removed = [load for load in loads if (day := load.unloading_day(vertical)) is not None and day < end]
    if removed and any(isinstance(layer.creep, SecondaryLaw) for layer in layers):
        yield Notice(
            "secondary_creep_after_unloading",
            "'secondary' creep takes no account of unloading, and goes on at its full rate after load is removed; use "
            "the creep law 'isotache' to see what a surcharge saves",
        )
    if any(isinstance(layer.creep, AgeingLaw) and layer.creep.onset for layer in layers):
        if any(not load.acts_through_water for load in removed):
            text = "dilatancy was published for loading only, and here load is removed; use the creep law 'isotache'"
            yield Notice("dilatancy_after_unloading", text)
        if any(load.acts_through_water and load.amount for load in loads):
            text = "under dilatancy, vacuum and drawdown cause no creep; use the creep law 'isotache'"
            yield Notice("dilatancy_ignores_water_loads", text)


def _head_warnings(vertical: Vertical) -> Iterator[Notice]:
    if not vertical.has_heads:
        return
    layers, heads = vertical.layers, vertical.heads
    buried = dropwhile(lambda each: each[0].free_draining or each[0].is_placed, zip(layers, heads, strict=True))
    unset = [f"in '{layer.name}' (head)" for layer, head in buried if layer.free_draining and head is None]
    is_set = vertical.ground.base_head is not None or layers[-1].free_draining or heads[-1] is not None
    if vertical.drainage.bottom == "drained" and not is_set:
        unset.append("at the base (base_head)")
    if unset:
        text = "the level of the water {places} is not given, and is taken as the water table's"
        yield Notice("head_assumed", text, places=" and ".join(unset))
    if (vertical.drains_depth or (vertical.columns_drain and vertical.columns_depth)) and (
        vertical.drains_water_depth is None
    ):
        text = "the {drains} hold the level of the water table, so any other head around them is relieved, and settles"
        yield Notice("drains_relieve_head", text, drains="drains" if vertical.drains_depth else "columns")


def _seam_warnings(vertical: Vertical) -> Iterator[Notice]:
    """A free-draining layer drains fully however thin it is, which matters where it lies between others."""
    layers = vertical.layers
    for index, (layer, thickness) in enumerate(zip(layers, vertical.thicknesses, strict=True)):
        above = [vertical.thicknesses[i] for i in range(index) if not layers[i].free_draining]
        below = [vertical.thicknesses[i] for i in range(index + 1, len(layers)) if not layers[i].free_draining]
        if not (layer.free_draining and above and (below or vertical.drainage.bottom == "sealed")):
            continue
        found = {hole.name or f"x = {hole.x:g} m": hole.thickness.of(layer.name) for hole in vertical.boreholes}
        absent = [name for name, own in found.items() if own is not None and own <= THINNEST]
        fix = "if it is a lens with no outlet, give it a compression law and a flow law in place of free_draining"
        if 0 < len(absent) < len(found):
            text = (
                "the layer '{layer}' thins out to nothing at {boreholes}, but drains fully wherever it is present, so "
                "the settlement steps where it ends; " + fix
            )
            yield Notice("seam_thins_out", text, layer=layer.name, boreholes=absent[:_MOST_NAMED])
        elif 0 < thickness < min(_THIN_SEAM * sum(above + below), _THIN / 2):
            text = "the layer '{layer}' is only {thickness:.2g mm} thick, but is taken to drain fully; " + fix
            yield Notice("thin_seam", text, layer=layer.name, thickness=1000 * thickness)


def _slurry_water_warnings(vertical: Vertical) -> Iterator[Notice]:
    if vertical.water_depth < vertical.outside_water_depth:
        yield Notice(
            "slurry_keeps_its_water",
            "the slurry lies on a sealed floor and keeps its own water, so the water table at {depth:g m} is not used; "
            "for a pond with an underdrain, drain the bottom",
            depth=vertical.outside_water_depth,
        )
    for layer, top, thickness in zip(vertical.layers, vertical.depths, vertical.thicknesses, strict=False):
        if layer.is_placed and not layer.free_draining and vertical.water_depth - top > REAL_SHARE * thickness > 0:
            yield Notice(
                "slurry_above_water_table",
                "the layer '{layer}' is placed above the water table, and is taken to drain down to it and bear its "
                "full weight; a liner or clay under it would hold its water up, so that it settled less: for that, "
                'give water_depth = "0 m"',
                layer=layer.name,
            )
            return


def _tip_warnings(vertical: Vertical) -> Iterator[Notice]:
    for name, given in (("drains", vertical.drains), ("columns", vertical.columns)):
        if given and or_else(given.tip_level, -math.inf) >= vertical.level and given._covers(vertical.x, vertical.y):
            text = "the tip_level of the {name} is above the ground at {level:g m}, so there are none; check its sign"
            yield Notice("tips_above_ground", text, name=name, level=vertical.level)


def _drainage_warnings(vertical: Vertical) -> Iterator[Notice]:
    if (drains := vertical.drains) is None:
        if vertical.drainage.top == "sealed" and not (vertical.aquifers or vertical.columns_drain):
            text = "both faces are sealed and nothing else drains, so no water can leave and the ground cannot settle"
            yield Notice("no_drainage", text)
        return
    if vertical.drains_depth > vertical.base * (1 + 1e-9) and not vertical.boreholes:
        text = "the drains are longer than the ground is deep, and are cut at {depth:g m}"
        yield Notice("drains_below_base", text, depth=vertical.base)
    if drains.spacing > _WIDEST_DRAINS and drains.pattern != "wall":
        text = "the drains are {spacing:g m} apart, so they do next to nothing; check the unit of their spacing"
        yield Notice("implausible_spacing", text, spacing=drains.spacing)
    if (drains.smear_ratio > 1) != (drains.kh_over_ks > 1):
        text = "smear has no effect unless the drains' smear_ratio and kh_over_ks are both above 1"
        yield Notice("smear_has_no_effect", text)
    if vertical.day(drains.start) >= vertical.last_day:
        yield Notice("drains_after_end", "the drains start after the run ends, so they do nothing")
