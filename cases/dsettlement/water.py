"""A project's drains and water loads."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ...inputs.arrays import Array
from .blocks import Block, Line
from .draft import Draft, Table, is_level, timing, written
from .geometry import CLOSE, WaterLines
from .ground import tapered
from .heads_in_clay import equivalent_pressures

_STRIP, _COLUMN, _WALL = range(3)
_NOTICED = 0.01  # m of head
_Step = tuple[float, float, float]  # from this day: the suction, and the level of the water in the drains


class _InClayError(Exception):
    """A water load changes the head somewhere that no drawdown can."""


def has_sand_walls(draft: Draft) -> bool:
    return draft.model.is_on("Vertical drains") and _kind_of_drain(draft) == _WALL


def _kind_of_drain(draft: Draft) -> int:
    return draft.project.block("VERTICAL DRAIN").labelled("Flow type").choice(3)


def drain_tables(draft: Draft) -> tuple[Table, list[Table]]:
    """The drains, and the loads that dewater them."""
    if not draft.model.is_on("Vertical drains"):
        return {}, []
    block = draft.project.block("VERTICAL DRAIN")
    kind, spacing = _kind_of_drain(draft), block.labelled("Center to center").value
    if kind == _WALL:
        pattern, labels = "wall", {"width": "Diameter"}
    else:
        grid = block.labelled("Grid").choice(3)
        spacing *= math.sqrt(math.pi) / 2 if grid == 2 else 1  # with no grid, the spacing is the cell's diameter
        pattern = "square" if grid else "triangular"
        labels = {"width": "width", "thickness": "thickness"} if kind == _STRIP else {"diameter": "diameter"}
    labels["tip_level"] = "Bottom"
    if draft.model.is_on("Dimension"):
        labels |= {"from_x": "Position of the left", "to_x": "Position of the right"}
    drains: Table = {"pattern": pattern, "spacing": written(spacing)}
    drains |= {key: written(block.labelled(label).value) for key, label in labels.items()}
    steps = _schedule(draft, block, kind == _WALL)
    start, _, first_level = steps[0]
    drains |= {"water_level": written(first_level)} | timing(max(start, 0))
    loads: list[Table] = []
    for (time, suction, level), (end, _, _) in zip(steps, [*steps[1:], (math.inf, 0, 0)], strict=True):
        span = timing(max(time, 0)) | ({"until": written(end, "day")} if end < math.inf else {})
        for key, amount, unit in (("vacuum", suction, "kPa"), ("drawdown", first_level - level, "m")):
            if amount and end > max(time, 0):
                loads.append({"name": draft.name("load", key), **span, key: written(amount, unit), "at": "drains"})
    return drains, loads


def _schedule(draft: Draft, block: Block, is_wall: bool) -> list[_Step]:
    def level(given: float, in_tube: float) -> float:
        """A wall is pumped through a pipe, and its water stands as high as the pressure there lifts it."""
        return block.labelled("Position of the drain pipe").value + in_tube / draft.water_weight if is_wall else given

    block.taken = block.lines.index(block.labelled("Tube pressure")) + 1
    choice = block.take()
    if choice.choice(3) == 2:
        steps = [(time, suction, level(given, in_tube)) for time, suction, given, in_tube in block.counted_rows(4)]
    else:
        steps = [(block.labelled("Start of drainage").value, 0.0, block.labelled("Phreatic level in drain").value)]
    if choice.integer == 1:
        suction = block.labelled(f"Under pressure for {'sand wall' if is_wall else 'strips'}").value
        pumped = level(block.labelled("Water head").value, block.labelled("Tube pressure").value)
        steps += [
            (block.labelled("Begin time").value, suction, pumped),
            (block.labelled("End time").value, *steps[0][1:]),
        ]
    if not steps or (np.diff([time for time, _, _ in steps]) < 0).any():
        raise choice.refusal("a dewatering schedule that is empty or out of order", "check its times")
    return steps


def water_loads(draft: Draft, names: list[str]) -> list[Table]:
    """As drawdowns if they all can be, and otherwise as pressures."""
    stages, warnings = list(_stages(draft, len(names))), list(draft.warnings)
    try:
        parts = [list(_changes(draft, names, before, after, name)) for name, _, before, after in stages]
        draft.has_drawdowns = bool(stages)
    except _InClayError:
        draft.warnings = warnings
        parts = [list(equivalent_pressures(draft, before, after, name)) for name, _, before, after in stages]
    return [
        {"name": draft.name("load", name.text), **timing(time), **load}
        for (name, time, _, _), loads in zip(stages, parts, strict=True)
        for load in loads
    ]


def _stages(draft: Draft, layers: int) -> Iterator[tuple[Line, float, WaterLines, WaterLines]]:
    """Each water load's name and time, and the lines before and after it."""
    block, before, last = draft.project.block("WATER LOADS"), draft.geometry.waters, 0.0
    for _ in block.entries():
        name, time, phreatic, count = block.take_name().text, block.take(), block.take(), block.take()
        if count.integer != layers:
            raise count.damaged(f"the ground has {layers} layers")
        if time.value < last:
            raise time.refusal("a water load before day 0, or out of order,", "put its levels in the geometry")
        after = WaterLines(phreatic, phreatic.integer, [block.take().integers(2) for _ in range(layers)][::-1])
        yield Line(time.number, name), time.value, before, after
        before, last = after, time.value


def _changes(draft: Draft, names: list[str], before: WaterLines, after: WaterLines, name: Line) -> Iterator[Table]:
    """A case moves the water only where the ground drains, and the clay between follows in its own time."""
    geometry, x = draft.geometry, draft.stations
    falls = geometry.heads(before, x) - geometry.heads(after, x)
    free = [bool(soil.keyed("SoilDrained").choice()) for soil in draft.soils]
    ends, levels = falls.reshape(-1, len(x)), np.repeat(geometry.faces(x), 2, axis=0)[1:-1]
    held = [end for end in range(len(ends)) if free[end // 2] or end in (0, len(ends) - 1)]
    for at in np.searchsorted(x, draft.verticals):
        if abs(np.interp(-levels[:, at], -levels[held, at], ends[held, at]) - ends[:, at]).max() > _NOTICED:
            raise _InClayError
    for is_free, group in groupby(range(len(free)), free.__getitem__):
        first, last = (layers := list(group))[0], layers[-1]
        if is_free and np.ptp(ends[2 * first : 2 * last + 2], axis=0).max() > _NOTICED:
            raise _InClayError
        if is_free:
            yield from _drawdown(x, falls[first, 0], names[first])
        elif len(layers) > 1 and abs(falls[first, 0] - falls[last, 1]).max() > _NOTICED:
            draft.warn(
                "head_not_straight",
                "under '{load}', the head in the clay follows its layers' permeabilities; D-Settlement takes it as "
                "straight, so the final settlement may differ",
                load=name.text,
            )
    if not free[-1]:
        yield from _drawdown(x, falls[-1, 1], "base")
    sand = free.index(False) if False in free else len(free)
    tables = geometry.water_table(x, before), geometry.water_table(x, after)
    yield from _at_top(draft, name, tables, falls[0, 0], sand)


def _at_top(draft: Draft, name: Line, tables: tuple[Array, Array], fall: Array, sand: int) -> Iterator[Table]:
    """`tables` are before and after, `fall` is that of the head at the surface, and `sand` counts the layers of it."""
    table_fall = tables[0] - tables[1]
    if max(abs(fall).max(), abs(table_fall).max()) < CLOSE:
        return
    is_above_clay = (np.minimum(*tables) > draft.geometry.faces(draft.stations)[sand] - CLOSE).all()
    if is_above_clay and abs(fall - table_fall).max() < CLOSE:
        if not sand:
            yield from _drawdown(draft.stations, fall, "top")
        return
    if sand or not is_level(fall) or abs(table_fall).max() > CLOSE or draft.model.is_on("Vertical drains"):
        raise _InClayError
    draft.warn(
        "water_load_as_suction",
        "the water load '{load}' changes the head at the top of the clay but not the water table, and is taken as a "
        "suction on the surface; D-Settlement allows none, so the top of the clay settles more here",
        load=name.text,
    )
    yield {"vacuum": written(fall[0] * draft.water_weight, "kPa")}


def _drawdown(x: Array, fall: Array, where: str) -> Iterator[Table]:
    if abs(fall).max() > CLOSE:
        yield tapered(x, fall, "drawdown", "m") | {"at": where}
