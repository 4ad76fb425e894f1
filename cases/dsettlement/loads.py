"""A project's loads on the surface: its non-uniform loads, as outlines."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...inputs.arrays import Array
from ..loads.fill import HEAVIEST_FILL
from .blocks import Block, Line
from .draft import Draft, Table, timing, written
from .geometry import CLOSE, Body, Polyline

_SAMPLES = 2000  # across an outline
_DRAWING_ERROR = 0.01  # of an outline's area: so much on the wrong side of the surface is an error in drawing it
_SAME_WEIGHT = 0.01  # of the weight of a cut
_WEIGHTLESS = 1e-6  # kN/m³


class _Drawn(NamedTuple):
    name: str
    line: Line
    time: float
    dry: float
    wet: float
    until: float | None
    outline: Polyline


def drawn_loads(draft: Draft) -> list[_Drawn]:
    block = draft.project.block("NON-UNIFORM LOADS")
    return [_read_outline(block) for _ in block.entries()]


def outlines(draft: Draft) -> list[Table]:
    drawn = drawn_loads(draft)
    if drawn and draft.options.is_on("Stress distribution loads"):
        draft.warn(
            "spreading_inside_fill",
            "the project's option to simulate the spreading of stress inside the fill is left out; that changes little "
            "under a fill that is wide for its height, but under a narrow one the crest settles too much here, and the "
            "toe too little",
        )
    for earlier, later in pairwise(drawn):
        if later.time < earlier.time:
            raise later.line.refusal("a load that is listed after a later one", "put the loads in order of time")
    _check_against_ground(draft, drawn)
    return [_outline(draft, load) for load in drawn]


def _read_outline(block: Block) -> _Drawn:
    name, line = block.take_name().text, block.take()
    time, dry, wet, is_temporary, end = line.numbers(5)
    points = [(x, level) for x, level in block.counted_rows(2)]
    if len(points) < 2 or any(right[0] < left[0] for left, right in pairwise(points)):
        raise line.refusal(f"the load '{name}', whose points do not run from left to right,", "draw it again")
    return _Drawn(name, line, time, dry, wet, end if is_temporary else None, Polyline(points))


def _outline(draft: Draft, load: _Drawn) -> Table:
    table: Table = {"name": draft.name("load", load.name), **timing(load.time)}
    if load.until is not None:
        table["until"] = written(load.until, "day")
    if load.dry >= 0:
        if load.dry > load.wet:
            _check_lighter_when_wet(draft, load)
        table["unit_weight"] = written(max(load.dry, _WEIGHTLESS), "kN/m3")
        if load.wet > load.dry or load.dry > HEAVIEST_FILL:
            table["saturated_unit_weight"] = written(load.wet, "kN/m3")
    return table | {"outline": [[written(x), written(level)] for x, level in load.outline.points]}


def _check_lighter_when_wet(draft: Draft, load: _Drawn) -> None:
    """A case allows it only of a stand-in for a pressure. Other fill must stay out of the water."""
    geometry = draft.geometry
    x = np.clip(draft.stations, load.outline.x[0], load.outline.x[-1])
    lowest = np.minimum(geometry.faces(x)[0], min(at for each in drawn_loads(draft) for _, at in each.outline.points))
    is_in_water = (geometry.water_table(x) > lowest + CLOSE).any()
    if load.dry <= HEAVIEST_FILL and (is_in_water or draft.has_water_loads or draft.options.is_on("Submerging")):
        raise load.line.refusal("fill that is heavier dry than wet", "are the two weights swapped?")
    template = "the load '{load}' is heavier dry than wet, and is taken so; are the two weights swapped?"
    draft.warn("fill_heavier_dry", template, load=load.name)


def _check_against_ground(draft: Draft, drawn: list[_Drawn]) -> None:
    """A project gives a cut its own negative weights, but a case takes off what is there. The two must agree."""
    if not drawn:
        return
    edges = np.unique([np.linspace(each.outline.x[0], each.outline.x[-1], _SAMPLES) for each in drawn])
    x, widths, geometry = (edges[1:] + edges[:-1]) / 2, np.diff(edges), draft.geometry
    faces, water = geometry.faces(x), geometry.water_table(x)
    bodies = draft.layers(x)

    def weight(body: Body, low: Array, high: Array) -> float:
        between = body._replace(base=np.clip(body.base, low, high), top=np.clip(body.top, low, high))
        return float(between.weight(water) @ widths)

    for load in drawn:
        gone = [each.until is not None and each.until <= load.time for each in bodies]
        bodies = [each for each, is_gone in zip(bodies, gone, strict=True) if not is_gone]
        surface = np.max([faces[-1], *(np.where(b.top > b.base, b.top, -np.inf) for b in bodies)], axis=0)
        new = np.where((load.outline.x[0] < x) & (x < load.outline.x[-1]), load.outline.at(x), surface)
        low = np.minimum(new, surface)
        added, dug, what = (new - low) @ widths, (surface - low) @ widths, f"the load '{load.name}'"
        if load.dry >= 0 and dug > _DRAWING_ERROR * added + CLOSE:
            fix = "draw the fill above the surface, and any cut as a load of its own with negative weights"
            raise load.line.refusal(f"{what}, which has positive weights but dips below the surface,", fix)
        if load.dry < 0:
            if added > CLOSE or load.until is not None:
                fix = "draw it as a lasting cut, wholly below the surface"
                raise load.line.refusal(f"{what}, which has negative weights but is no plain cut,", fix)
            asked = weight(Body(low, surface, -load.dry, -load.wet), low, surface)
            there = sum(weight(body, low, surface) for body in bodies)
            if abs(asked - there) > _SAME_WEIGHT * there + CLOSE:
                what = f"{what}, which takes off {asked:.4g} kN/m where {there:.4g} kN/m lies,"
                raise load.line.refusal(what, "give it the weights of what it digs out")
        bodies = [each._replace(base=np.minimum(each.base, new), top=np.minimum(each.top, new)) for each in bodies]
        bodies.append(Body(low, new, load.dry, load.wet, load.until))
        if any(gone):
            template = "the load '{load}' is taken to lie on the surface that is left once temporary loads are gone"
            draft.warn("after_temporary_load", template, load=load.name)
