"""A case at many points of its site at once, and the surface that its loads make there."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Array
from .case import Case
from .geometry.strata import THINNEST
from .loads.applied import AppliedLoad
from .model.borehole import Section
from .parameters import paths
from .vertical import Vertical, vertical_of


class Body(NamedTuple):
    """What one load adds above some points, as levels in m. `top` is below `base` where it takes away."""

    load: AppliedLoad
    base: Array
    top: Array


def position_values(x: Array, y: Array) -> dict[paths.Steps, Array]:
    """The values that make each point one run of an ensemble, for a case that is at the first of them."""
    return {("section", "at"): x, **({("section", "y"): y} if np.ptp(y) else {})}


def at_point(case: Case, x: float, y: float) -> Case:
    """As `Case.at`, but unchecked, so that a vertical that breaks a rule can fail alone."""
    return case.model_copy(update={"section": Section.model_construct(at=float(x), y=float(y))})


def _verticals(case: Case, x: Array, y: Array) -> Vertical:
    return vertical_of(paths.with_arrays(at_point(case, x[0], y[0]), position_values(x, y)))


def edges(case: Case, axis: str = "x") -> Array:
    """Each x, or each y, at which a load starts, ends or changes its slope."""
    by_load = (load.edges() if axis == "x" else load.edges_along() for load in vertical_of(case).loads)
    return np.unique(np.array([place for places in by_load for place in places], float))


def _fill_height(verticals: Vertical, x: Array, y: Array, day: float) -> Array:
    lifts = (change.sign * change.done(day) * thickness for _, change, thickness in verticals.lifts(x, y))
    height = sum(lifts, np.zeros_like(x))
    return np.where(abs(height) > THINNEST, height, 0.0)


def fill_height(case: Case, x: Array, y: Array, day: float) -> Array:
    """The thickness of the fill in place on a day."""
    return _fill_height(_verticals(case, x, y), x, y, day)


def built_level(case: Case, x: Array, y: Array, day: float) -> Array:
    """The level that the surface would have on a day, if nothing settled."""
    verticals = _verticals(case, x, y)
    return verticals.level - verticals.surface_depth(day) + _fill_height(verticals, x, y, day)


def bodies(case: Case, x: Array, y: Array) -> Iterator[Body]:
    """What each load adds or takes along a section, in the order of building."""
    verticals, zeros = _verticals(case, x, y), np.zeros_like(x)
    for load in sorted(verticals.loads, key=lambda load: float(load.start)):
        if levels := load.body(verticals, x, y):
            yield Body(load, levels[0] + zeros, levels[1] + zeros)
