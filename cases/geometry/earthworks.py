"""What outlines add to a cross-section and take from it.

The section is cut into strips, across each of which every level is straight. An array here is [strip, end, run].
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

import numpy as np

from ...inputs.arrays import Array, Condition, PerRun, by_run, per_run
from .footprints import Points, coordinates
from .strata import THINNEST, Strata

_Kind = Literal["fill", "removal", "trim", "cut"]
_GroundAt = Callable[[Array], Strata]
_Bends = Callable[[PerRun, PerRun], Sequence[PerRun]]
"""The values of x, between these two, at which the ground changes its slope."""
_Weights = Sequence[tuple[PerRun, PerRun]]
"""Each layer's effective unit weights, above the water and below it."""


class Stage(NamedTuple):
    """A load that shapes the surface: an outline, or else a long fill whose `points` give its thickness."""

    load: int
    points: Points
    is_outline: bool
    start: PerRun
    until: PerRun | None


class Earthwork(NamedTuple):
    """A body that is placed or taken away, between the levels `base` and `top`. Arrays are [run, strip, end].

    A `fill` is placed by its load, and its `removal` is at that load's `until`. A `trim` is fill, and a `cut` is
    ground, that a lower outline takes. Fill is given in two bodies, below the water and above it.
    """

    load: int
    kind: _Kind
    x: Array
    base: Array
    top: Array
    source: int
    """The load that placed the fill."""
    footing: Array
    """The level on which that lift stands; a cut's bottom."""
    dug: Array
    """How far the ground had then been dug."""
    water: Array
    """Its level."""
    weight: Array
    """kPa, effective, of a cut. NaN where a layer in it has no unit weight."""

    @property
    def thickness(self) -> Array:
        return self.top - self.base

    def over(self, x: PerRun, values: Array) -> PerRun:
        """The value at `x`. At an upright side it is the smaller one."""
        x, left, right = np.reshape(x, (-1, 1)), self.x[..., 0], self.x[..., 1]
        there = values[..., 0] + np.diff(values)[..., 0] * (x - left) / np.maximum(right - left, 1e-300)
        sides = (left < x) & (x <= right), (left <= x) & (x < right)
        return per_run(np.minimum(*(np.where(side, there, 0.0).sum(axis=1) for side in sides)))


class _Strips(dict[str | tuple[str, int], Array]):
    """Levels and thicknesses by name, on strips that are split wherever something would bend."""

    def split(self, where: Array) -> None:
        """At the zeros of `where`."""
        left, right = where[:, 0], where[:, 1]
        crosses = (left * right < 0) & (np.minimum(abs(left), abs(right)) > THINNEST / 10)
        if not len(strips := np.flatnonzero(crosses.any(axis=1))):
            return
        share = np.divide(left, left - right, out=np.ones_like(left), where=crosses)[strips]
        for name, values in self.items():
            middle = values[strips, 0] + share * (values[strips, 1] - values[strips, 0])
            first = np.stack(np.broadcast_arrays(values[strips, 0], middle), axis=1)
            values = np.array(np.broadcast_to(values, (len(values), *first.shape[1:])))
            values[strips, 0] = middle
            self[name] = np.insert(values, strips, first, axis=0)

    def along(self, points: Points) -> tuple[Array, Array]:
        """A line through these points, and whether it covers each strip."""
        x, (corners, levels) = self["x"], coordinates(points)
        middle, line = x.mean(axis=1, keepdims=True), np.zeros(np.broadcast_shapes(x.shape, corners.shape[1:]))
        for (x0, x1), (level0, level1) in zip(pairwise(corners), pairwise(levels), strict=True):
            straight = level0 + (level1 - level0) * (x - x0) / np.maximum(x1 - x0, 1e-30)
            line = np.where((x0 <= middle) & (middle < x1), straight, line)
        return line, (corners[0] <= middle) & (middle < corners[-1])

    def body(self, load: int, kind: _Kind, source: int, *arrays: PerRun) -> Iterator[Earthwork]:
        """From its base, top, footing, depth dug and weight; nothing if it has no thickness anywhere."""
        x, water, base, top, footing, dug, weight = np.broadcast_arrays(self["x"], self["water"], *arrays)
        there = ((top - base > THINNEST).any(axis=1) & (x[:, 1] > x[:, 0])).any(axis=1)
        if there.any():
            kept = [np.moveaxis(each[there], 2, 0) for each in (x, base, top, footing, dug, water, weight)]
            yield Earthwork(load, kind, kept[0], kept[1], kept[2], source, *kept[3:])


def earthworks(stages: Sequence[Stage], ground_at: _GroundAt, bends: _Bends, weights: _Weights) -> list[Earthwork]:
    """The outlines are in order of time."""
    if not (drawn := [stage for stage in stages if stage.is_outline]):
        return []
    reach = by_run([x for stage in drawn for x, _ in stage.points])
    left, right = reach.min(axis=0), reach.max(axis=0)
    edges = by_run([*bends(per_run(left), per_run(right)), *(x for stage in stages for x, _ in stage.points)])
    edges = np.sort(np.clip(edges, left, right), axis=0)
    x = np.stack([edges[:-1], edges[1:]], axis=1)[(edges[1:] > edges[:-1]).any(axis=1)]
    level, water_depth, _ = ground_at(x)
    strips = _Strips(x=x, level=level + 0 * x, water=level - water_depth + 0 * x, dug=0 * x)
    works: list[Earthwork] = []
    for count, stage in enumerate(drawn):
        plain = sum((strips.along(each.points)[0] * _is_on(each, stage) for each in stages if not each.is_outline), 0.0)
        lifts = sum((strips["fill", each.load] * _is_on(each, stage) for each in drawn[:count]), 0.0)
        strips["surface"] = strips["level"] - strips["dug"] + plain + lifts
        line, covers = strips.along(stage.points)
        strips["rise"] = np.where(covers, line - strips["surface"], 0.0)
        strips.split(strips["rise"])
        strips["fall"] = np.maximum(-strips["rise"], 0.0)
        for earlier in reversed(drawn[:count]):
            works += _trim(strips, stage, earlier)
        works += _cut(strips, stage, ground_at, weights)
        strips["fill", stage.load] = np.maximum(strips["rise"], 0.0)
        strips["footing", stage.load], strips["dug", stage.load] = strips["surface"], strips["dug"]
        strips["low"], strips["high"] = 0 * strips["x"], strips["fill", stage.load]
        works += _part_of_lift(strips, stage.load, "fill", stage.load)
    for stage in drawn:
        if stage.until is not None:
            strips["low"], strips["high"] = 0 * strips["x"], strips["fill", stage.load]
            works += _part_of_lift(strips, stage.load, "removal", stage.load)
    return works


def _is_on(earlier: Stage, stage: Stage) -> Condition:
    """Whether one load is in place when another starts."""
    begun = earlier.start <= stage.start if earlier.load < stage.load else earlier.start < stage.start
    return begun & (earlier.until is None or earlier.until > stage.start)


def _trim(strips: _Strips, stage: Stage, earlier: Stage) -> list[Earthwork]:
    """Take what is left of the `fall` from an earlier lift."""
    if not (strips["fall"] > THINNEST).any():
        return []
    lift, is_on = ("fill", earlier.load), _is_on(earlier, stage)
    strips.split(strips["fall"] - strips[lift] * is_on)
    taken = np.minimum(strips["fall"], strips[lift] * is_on)
    strips["high"], strips["fall"] = strips[lift], strips["fall"] - taken
    strips["low"] = strips[lift] = strips[lift] - taken
    return _part_of_lift(strips, stage.load, "trim", earlier.load)[::-1]


def _part_of_lift(strips: _Strips, load: int, kind: _Kind, source: int) -> list[Earthwork]:
    """The fill between the heights `low` and `high`: what is below the water, and then what is above it."""
    for height in ("low", "high"):
        strips.split(strips["footing", source] + strips[height] - strips["water"])
    footing, dug = strips["footing", source], strips["dug", source]
    base, top = footing + strips["low"], footing + strips["high"]
    water = np.clip(strips["water"], base, top)
    parts = (base, water), (water, top)
    return [work for part in parts for work in strips.body(load, kind, source, *part, footing, dug, 0.0)]


def _cut(strips: _Strips, stage: Stage, ground_at: _GroundAt, weights: _Weights) -> list[Earthwork]:
    """Take the rest of the `fall` from the ground, and weigh it."""
    if not (strips["fall"] > THINNEST).any():
        return []
    strips["high"] = strips["level"] - strips["dug"]
    strips["low"], strips["dug"] = strips["high"] - strips["fall"], strips["dug"] + strips["fall"]
    for index, depth in enumerate([0.0, *accumulate(ground_at(strips["x"]).thicknesses)]):
        strips["face", index] = strips["level"] - depth
    faces = [("face", index) for index in range(len(weights) + 1)]
    levels: list[str | tuple[str, int]] = ["water", *faces]
    for face in levels:
        for other in ("low", "high", "water"):
            strips.split(strips[face] - strips[other])
    low, high, weight = strips["low"], strips["high"], np.zeros(1)
    for (upper, lower), (dry, wet) in zip(pairwise(faces), weights, strict=True):
        top, base = np.clip(strips[upper], low, high), np.clip(strips[lower], low, high)
        water = np.clip(strips["water"], base, top)
        weight = weight + np.where(top - base > THINNEST, dry * (top - water) + wet * (water - base), 0.0)
    return list(strips.body(stage.load, "cut", stage.load, low, high, low, strips["dug"], weight))
