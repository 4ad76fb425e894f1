"""A project's layers and piezometric lines, as levels along x."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ...inputs.arrays import Array
from .blocks import Block, Line

DRY, INTERPOLATED = 0, 99  # in place of a piezometric line's number
CLOSE = 1e-4  # m: a tenth of the file's last digit
_THIN = 0.05  # m: a head that changed over less would have no meaningful gradient
_Item = TypeVar("_Item")
Point = tuple[float, float]


class Polyline(NamedTuple):
    """From left to right, and level beyond its ends."""

    points: Sequence[Point]

    @property
    def x(self) -> list[float]:
        return [x for x, _ in self.points]

    def at(self, x: Array) -> Array:
        return np.interp(x, self.x, [level for _, level in self.points])


class Stratum(NamedTuple):
    soil: Line
    top: Polyline
    base: Polyline


class Body(NamedTuple):
    """Soil or fill between two levels, with its unit weights above and below the water table."""

    base: Array
    top: Array
    dry: float
    wet: float
    until: float | None = None

    def weight(self, water_table: Array) -> Array:
        """In kPa, at each x."""
        level = np.clip(water_table, self.base, self.top)
        return self.dry * (self.top - level) + self.wet * (level - self.base)


class WaterLines(NamedTuple):
    """The number of the phreatic line, and those of the lines at each layer's top and base, from the top down."""

    line: Line
    phreatic: int
    layers: list[list[int]]


@dataclass
class Geometry:
    """`strata` are from the top down. An array here is [..., x]."""

    strata: list[Stratum]
    piezometric: dict[int, Polyline]
    waters: WaterLines

    @property
    def bends(self) -> list[float]:
        lines = [*self.piezometric.values(), self.strata[-1].base, *(each.top for each in self.strata)]
        return sorted({x for line in lines for x in line.x})

    def faces(self, x: Array) -> Array:
        """The level of the top of each layer, and of the base."""
        return np.array([*(each.top.at(x) for each in self.strata), self.strata[-1].base.at(x)])

    def water_table(self, x: Array, waters: WaterLines | None = None) -> Array:
        """Its level at first, or under a water load."""
        waters = waters or self.waters
        return _numbered(self.piezometric, waters.phreatic, waters.line).at(x)

    def split_at_table(self, index: int, x: Array) -> None:
        """Make two layers of one, with the same heads."""
        (soil, top, base), (upper, lower) = self.strata[index], self.waters.layers[index]
        between = Polyline(list(zip(x, np.clip(self.water_table(x), base.at(x), top.at(x)), strict=True)))
        self.strata[index : index + 1] = [Stratum(soil, top, between), Stratum(soil, between, base)]
        self.waters.layers[index : index + 1] = [[upper, INTERPOLATED], [INTERPOLATED, lower]]

    def heads(self, waters: WaterLines, x: Array, from_table: bool = False) -> Array:
        """[layer, top or base, x]: the level to which the water would rise.

        With `from_table`, a head that runs down from the phreatic line starts at that line, and not above it.
        """
        table = self.water_table(x, waters)
        levels = np.repeat(self.faces(x), 2, axis=0)[1:-1]
        numbers = [number for pair in waters.layers for number in pair]
        known = {
            end: levels[end] if number == DRY else _numbered(self.piezometric, number, waters.line).at(x)
            for end, number in enumerate(numbers)
            if number != INTERPOLATED
        }
        known = dict(sorted(({0: table} | known).items()))
        heads = np.empty_like(levels)
        heads[max(known) :] = known[max(known)]
        for upper, lower in pairwise(known):
            is_crossed = from_table & (abs(known[upper] - table) < CLOSE) & (levels[lower] < table - _THIN)
            start = np.where(is_crossed, np.minimum(levels[upper], table), levels[upper])
            share = (start - levels[upper:lower]) / np.maximum(start - levels[lower], CLOSE)
            heads[upper:lower] = known[upper] + share * (known[lower] - known[upper])
        return heads.reshape(-1, 2, len(x))


def read_geometry(project: Block) -> Geometry:
    is_section = project.block("MODEL").is_on("Dimension")
    geometry = _section(project.block("GEOMETRY DATA")) if is_section else _column(project.block("GEOMETRY 1D DATA"))
    for stratum, thickness in zip(geometry.strata, -np.diff(geometry.faces(np.array(geometry.bends)).T).T, strict=True):
        if thickness.min() < -20 * CLOSE:
            raise stratum.soil.damaged("this layer's base is above its top")
    return geometry


def _numbered(items: Mapping[int, _Item], number: float, line: Line) -> _Item:
    if number not in items:
        raise line.damaged(f"refers to number {number:g}, which is not in the file")
    return items[int(number)]


def _column(block: Block) -> Geometry:
    count, table = block.take().integer, block.take()
    soils = [block.take() for _ in range(count)]
    block.take()
    faces = [Polyline([(0.0, block.take().value)]) for _ in range(len(soils) + 1)]
    if not soils:
        raise block.start.damaged("there is no layer")
    strata = [Stratum(soil, *pair) for soil, pair in zip(soils, pairwise(faces), strict=True)]
    return Geometry(strata, {1: Polyline([(0.0, table.value)])}, WaterLines(table, 1, [[1, 1]] * len(soils)))


def _section(data: Block) -> Geometry:
    curves = _curves(data.block("CURVES"), _points(data.block("POINTS")))
    boundaries, piezometric = (_lines(data.block(name), curves) for name in ("BOUNDARIES", "PIEZO LINES"))
    block, layers = data.block("LAYERS"), []
    for _ in block.entries():
        block.take()
        soil, *lines = (block.take() for _ in range(5))
        for line in lines[:2]:
            if line.integer not in (DRY, INTERPOLATED):
                _numbered(piezometric, line.integer, line)
        top, base = (_numbered(boundaries, line.integer, line) for line in lines[2:])
        layers.append((Stratum(soil, top, base), [line.integer for line in lines[:2]]))
    if not layers:
        raise block.start.damaged("there is no layer")
    strata, numbers = (list(each) for each in zip(*reversed(layers), strict=True))
    for upper, lower in pairwise(strata):
        if upper.base != lower.top:
            raise upper.soil.damaged("this layer does not lie on the one before it")
    phreatic = data.block("PHREATIC LINE").take()
    return Geometry(strata, piezometric, WaterLines(phreatic, phreatic.integer, numbers))


def _points(block: Block) -> dict[int, Point]:
    rows = [block.take().numbers(4) for _ in block.entries()]
    return {int(number): (x, level) for number, x, level, _ in rows}


def _curves(block: Block, points: dict[int, Point]) -> dict[int, list[Point]]:
    curves = {}
    for _ in block.entries():
        head = block.take()
        curves[head.integer] = [_numbered(points, number, head) for number in block.counted_list()]
    return curves


def _lines(block: Block, curves: dict[int, list[Point]]) -> dict[int, Polyline]:
    lines = {}
    for _ in block.entries():
        head, points = block.take(), list[Point]()
        for number in block.counted_list():
            curve = _numbered(curves, number, head)
            is_reversed = curve[-1] == points[-1] if points else curve[0][0] > curve[-1][0]
            points += curve[::-1] if is_reversed else curve
        if any(right[0] < left[0] for left, right in pairwise(points)):
            raise head.damaged("this line turns back on itself")
        lines[head.integer] = Polyline(_without_steps(points))
    return lines


def _without_steps(points: list[Point]) -> list[Point]:
    """An upright step is given a width of two millimetres, so that boreholes can stand on both sides of it."""
    kept = points[:1]
    for before, (x, level) in pairwise(points):
        if (x, level) != before:
            kept.append((round(max(x, kept[-1][0] + 20 * CLOSE), 6), level))
    return kept
