"""The shape of a footprint on the site."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...inputs.arrays import Array, Condition, Mask, PerRun, by_run, only_where, or_else, per_run
from .strata import THINNEST

if TYPE_CHECKING:
    from ..model.footprint import Footprint

Points = Iterable[tuple[PerRun, PerRun]]
_Complex = NDArray[np.complex128]
_CIRCLE_SIDES = 96  # in a drawing


def coordinates(points: Points) -> tuple[Array, Array]:
    """The first and the second numbers of some pairs, each as [point, run]."""
    table = by_run(number for point in points for number in point)
    return table[0::2], table[1::2]


def is_long(footprint: "Footprint") -> bool:
    """Whether it runs along y without end."""
    return footprint.shape in ("embankment", "strip") and footprint.length is None


def centre(footprint: "Footprint") -> tuple[PerRun, PerRun]:
    return footprint.x - footprint.offset, footprint.y - footprint.offset_along


def cross_section(footprint: "Footprint") -> list[tuple[PerRun, float]]:
    """Across a strip or an embankment: pairs of x from its centre, and the share of its height."""
    return _trapezium(or_else(footprint.width), footprint.crest_width, or_else(footprint.crest_offset))


def long_section(footprint: "Footprint") -> list[tuple[PerRun, float]]:
    """The same along an embankment that has ends, with y."""
    return _trapezium(or_else(footprint.length), footprint.crest_length, or_else(footprint.crest_offset_along))


def _trapezium(foot: PerRun, crest: PerRun | None, shift: PerRun) -> list[tuple[PerRun, float]]:
    top = or_else(crest, foot)
    return [(-foot / 2, 0.0), (shift - top / 2, 1.0), (shift + top / 2, 1.0), (foot / 2, 0.0)]


def anticlockwise(footprint: "Footprint") -> tuple[Array, Array]:
    """The corners of a rectangle or a polygon, from its `centre`, as [corner, run]."""
    if footprint.corners is None:
        width, length = or_else(footprint.width), or_else(footprint.length)
        return coordinates((i * width / 2, j * length / 2) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1)))
    x, y = coordinates(footprint.corners)
    return np.where(area(x, y) > 0, x, x[::-1]), np.where(area(x, y) > 0, y, y[::-1])


def boundary(footprint: "Footprint") -> Array:
    """[corner, (x, y)] on the site, for one run. The corners of a long load are at infinite y."""
    if footprint.corners is not None:
        shape = np.array(footprint.corners, float)
    elif footprint.diameter is not None:
        angle = np.linspace(0, 2 * np.pi, _CIRCLE_SIDES, endpoint=False)
        shape = footprint.diameter / 2 * np.column_stack([np.cos(angle), np.sin(angle)])
    else:
        sizes = np.array([footprint.width, footprint.length or np.inf], float)
        shape = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * sizes / 2
    return np.asarray(shape + centre(footprint))


def covers(footprint: "Footprint | None", x: PerRun, y: PerRun) -> Condition:
    """Whether a point of the site is under it. A load with no footprint covers every point."""
    if footprint is None:
        return True
    x, y = x - centre(footprint)[0], y - centre(footprint)[1]
    if footprint.diameter is not None:
        return np.hypot(x, y) < footprint.diameter / 2
    if footprint.width is not None:
        return (np.abs(x) < footprint.width / 2) & (np.abs(y) < or_else(footprint.length, np.inf) / 2)
    corner_x, corner_y = anticlockwise(footprint)
    corner = (corner_x - x) + 1j * (corner_y - y)
    turns = np.roll(corner, -1, axis=0) * corner.conj()
    on_a_side = ((turns.imag == 0) & (turns.real <= 0)).any(axis=0)
    return per_run((np.angle(turns).sum(axis=0) > np.pi) & ~on_a_side)


def share_at(footprint: "Footprint | None", x: PerRun, y: PerRun) -> PerRun:
    """The share of a load's full height that stands above a point of the site."""
    if footprint is None or footprint.crest_width is None:
        return only_where(covers(footprint, x, y), 1.0)
    share = _share_of_height(cross_section(footprint), x - centre(footprint)[0])
    if is_long(footprint):
        return share
    return np.minimum(share, _share_of_height(long_section(footprint), y - centre(footprint)[1]))


def _share_of_height(section: Points, place: PerRun) -> PerRun:
    left, first, last, right = (each for each, _ in section)
    rising = (place - left) / np.maximum(first - left, THINNEST)
    falling = (right - place) / np.maximum(right - last, THINNEST)
    return np.clip(np.minimum(rising, falling), 0, 1)


def area(x: Array, y: Array) -> Array:
    """Of a polygon, in each run. It is positive if the corners go anticlockwise."""
    x, y = x - x[0], y - y[0]
    return np.asarray((x * np.roll(y, -1, axis=0) - np.roll(x, -1, axis=0) * y).sum(axis=0) / 2)


def crosses_itself(x: Array, y: Array) -> Mask:
    start = x + 1j * y
    end = np.roll(start, -1, axis=0)
    crosses = np.zeros(x.shape[1], bool)
    for first, last in zip(start, end, strict=True):
        crosses |= (_separates(first, last, start, end) & _separates(start, end, first, last)).any(axis=0)
    return crosses


def _separates(first: _Complex, last: _Complex, one: _Complex, other: _Complex) -> Mask:
    """Whether `one` and `other` lie on opposite sides of the line from `first` to `last`."""
    turned = (last - first).conj()
    return ((one - first) * turned).imag * ((other - first) * turned).imag < -1e-9
