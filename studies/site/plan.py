"""Settlement over a grid on the site."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from ...cases import layout
from ...cases.case import Case
from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.errors import InputError, expect, located
from ...inputs.measures import Given, Interval, When
from ...results.plan import Plan
from ..distributions import number
from ..ensemble import Progress
from .grids import multiples, round_step, span
from .verticals import Verticals, check_size, depth_of_ground, positions

_DEFAULT_POINTS = 2500  # at most, about
_STRIPS = 200  # each way, for the volume, whose edges are the fill's and not the grid's
_POINTS_AT_ONCE = 400  # an outline is cut into pieces for each


def plan(
    case: Case,
    x: object = None,
    y: object = None,
    *,
    spacing: Given | None = None,
    residual: Interval | None = None,
    times: Iterable[When] | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Solve a vertical at every pair of `x` and `y`. A vertical that fails is recorded, not raised, unless all do.

    An axis that is not given spans the loads and the boreholes, in steps of `spacing`. The rest is as in `section`.
    """
    expect(case, Case, "case", "load_case")
    verticals = Verticals(case, times, residual)
    east, north = _grid(case, x, y, spacing, verticals.time)
    points = [np.ravel(each) for each in np.meshgrid(east, north)]
    verticals.add(points[0], points[1], progress)
    shape = len(north), len(east)
    return Plan(
        x=east,
        y=north,
        settlement=verticals.settlement.reshape(*shape, -1),
        immediate=verticals.immediate.reshape(shape),
        built_level=_in_parts(layout.built_level, case, east, north, verticals.end),
        fill_lost=_fill_lost(case, east, north, verticals.on(verticals.end).reshape(shape), verticals.end),
        **verticals.common_fields(),
    )


def _grid(case: Case, x: object, y: object, spacing: Given | None, time: Array) -> tuple[Array, Array]:
    line = float(vertical_of(case).y)
    reach = depth_of_ground(case, line)
    spans = (
        span(layout.edges(case), np.array([hole.x for hole in case.boreholes], float), reach),
        span(layout.edges(case, "y"), np.array([hole.y for hole in case.boreholes], float), reach),
    )
    sizes = [high - low for low, high in spans]
    with located(place="spacing"):
        step = round_step(math.sqrt(math.prod(sizes) / _DEFAULT_POINTS)) if spacing is None else number(spacing, "m")
        if not 0 < step < math.inf:
            raise InputError("must be a length above 0")
        if spacing is not None and x is not None and y is not None:
            raise InputError("does nothing when both x and y are given; remove it")
    axes = []
    for name, given, (low, high) in zip("xy", (x, y), spans, strict=True):
        if given is None:
            check_size((high - low) / step, time)
        axes.append(multiples(low, high, step) if given is None else np.unique(positions(case, given, name)))
        if len(axes[-1]) < 2:
            raise InputError("a plan needs two values or more each way; for one line, use section", name)
    check_size(len(axes[0]) * len(axes[1]), time)
    return axes[0], axes[1]


def _in_parts(
    function: Callable[[Case, Array, Array, float], Array], case: Case, x: Array, y: Array, day: float
) -> Array:
    """A function of the layout over a grid, as [y, x]."""
    points = np.reshape(np.meshgrid(x, y), (2, -1))
    parts = np.array_split(points, math.ceil(points.shape[1] / _POINTS_AT_ONCE), axis=1)
    return np.concatenate([function(case, part[0], part[1], day) for part in parts]).reshape(len(y), len(x))


def _fill_lost(case: Case, x: Array, y: Array, settlement: Array, day: float) -> float:
    if not any(load.places_fill for load in vertical_of(case).loads):
        return 0.0
    ends = [np.union1d(np.linspace(axis[0], axis[-1], _STRIPS + 1), axis) for axis in (x, y)]
    east, north = ((each[1:] + each[:-1]) / 2 for each in ends)
    rows = np.array([np.interp(east, x, row) for row in settlement])
    fine = np.array([np.interp(north, y, column) for column in rows.T]).T
    filled = _in_parts(layout.fill_height, case, east, north, day) > 0
    return float((fine * np.outer(np.diff(ends[1]), np.diff(ends[0])))[filled].sum())
