"""Settlement along a line across the site."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...cases import layout
from ...cases.case import Case
from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.errors import InputError, expect
from ...inputs.measures import Interval, When
from ...results.section import Section
from ...results.site import GAUGE
from ..ensemble import Progress
from .grids import round_steps, span
from .verticals import Verticals, check_size, depth_of_ground, positions

_DEFAULT_STEPS = 40
_SEEDS = 24  # intervals over the loads, from which the trough is refined
_BEND = 0.005  # of the largest settlement: how far a vertical may lie off the chord between its neighbours
_MOST_HALVINGS = 12
_STRIPS = 4000  # for the volume, whose edges are the fill's and not the verticals'


class _Line(NamedTuple):
    """It runs along `axis`, where the other coordinate is `at`."""

    axis: str
    at: float

    def points(self, places: Array) -> tuple[Array, Array]:
        """The x and the y of some places along it."""
        other = np.full(len(places), self.at)
        return (places, other) if self.axis == "x" else (other, places)


def section(
    case: Case,
    x: object = None,
    y: object = None,
    *,
    residual: Interval | None = None,
    times: Iterable[When] | None = None,
    progress: Progress | None = None,
) -> Section:
    """Solve the verticals at `x` along the line `y`. A vertical that fails is recorded, not raised, unless all do.

    Both are by default those of the case's `[section]`; without one, the verticals span the loads and the boreholes.
    Where `y` is a list, the section runs along y instead, at the one `x`, as for the profile along a road.
    More are solved, between and beyond them, for the shape of the trough. `residual` is the period for the residual
    settlement; by default from the last change of load to the end. `times` replace the case's own. `progress` is
    called with the verticals done and their total.
    """
    expect(case, Case, "case", "load_case")
    line, given = _read_line(case, x, y)
    edges, reach = layout.edges(case, line.axis), depth_of_ground(case, float(line.points(np.zeros(1))[1][0]))
    holes = np.array([getattr(hole, line.axis) for hole in case.boreholes], float)
    listed = round_steps(*span(edges, holes, reach), _DEFAULT_STEPS) if given is None else given

    verticals = Verticals(case, times, residual)
    check_size(len(listed), verticals.time)
    more = _seeds(np.unique(listed), edges, holes, reach)
    for _ in range(_MOST_HALVINGS):
        verticals.add(*line.points(more), progress)
        if not len(more := _midpoints_of_bends(verticals, getattr(verticals, line.axis))):
            break
    order = np.argsort(getattr(verticals, line.axis))
    places, (east, north) = getattr(verticals, line.axis)[order], line.points(listed)
    chosen = order[np.searchsorted(places, listed)]
    return Section(
        x=east,
        y=line.at if line.axis == "x" else north,
        settlement=verticals.settlement[chosen],
        immediate=verticals.immediate[chosen],
        built_level=layout.built_level(case, east, north, verticals.end),
        trough_x=verticals.x[order],
        trough_y=verticals.y[order],
        trough=verticals.settlement[order],
        fill_lost=_fill_lost(case, line, places, verticals.on(verticals.end)[order], verticals.end),
        **verticals.common_fields(),
    )


def _read_line(case: Case, x: object, y: object) -> tuple[_Line, Array | None]:
    """With the places of the verticals along it, if they are given."""
    vertical = vertical_of(case)
    along = np.array([float(vertical.y)]) if y is None else positions(case, y, "y")
    if len(along) == 1:
        x = case.section.x if x is None and case.section is not None else x
        return _Line("x", float(along[0])), None if x is None else positions(case, x, "x")
    across = np.array([float(vertical.x)]) if x is None else positions(case, x, "x")
    if len(across) > 1:
        raise InputError("x and y are both lists; give one value for either, or use plan for a grid", "y")
    return _Line("y", float(across[0])), along


def _seeds(listed: Array, edges: Array, holes: Array, reach: float) -> Array:
    """The listed verticals, with others wherever they leave a load's edge, a borehole or a long stretch unseen."""
    low, high = span(edges, holes[:0] if len(edges) else holes, reach)
    inside = holes[(holes > min(low, listed[0])) & (holes < max(high, listed[-1]))]
    seeds = listed
    for wanted, gap in ((np.append(edges, inside), GAUGE / 2), (np.linspace(low, high, _SEEDS + 1), None)):
        for place in wanted:
            if abs(seeds - place).min() > (gap or (high - low) / _SEEDS / 2):
                seeds = np.append(seeds, place)
    return seeds


def _midpoints_of_bends(verticals: Verticals, places: Array) -> Array:
    """Where straight lines between the verticals do not yet follow the settlement, or the residual settlement."""
    order = np.argsort(places)
    x, (first, last) = places[order], verticals.period
    gaps, split = np.diff(x), np.zeros(len(x) - 1, bool)
    final = verticals.on(verticals.end)[order]
    for values in (final, (verticals.on(last) - verticals.on(first))[order]):
        chord = (values[:-2] * gaps[1:] + values[2:] * gaps[:-1]) / (gaps[1:] + gaps[:-1])
        bent = abs(values[1:-1] - chord) > _BEND * np.nanmax(abs(final))
        split[1:] |= bent
        split[:-1] |= bent
    return np.asarray((x[:-1] + gaps / 2)[split & (gaps > GAUGE / 2)])


def _fill_lost(case: Case, line: _Line, places: Array, settlement: Array, day: float) -> float:
    ends = np.union1d(np.linspace(places[0], places[-1], _STRIPS + 1), places)
    if len(ends) < 2:
        return np.nan
    middles = (ends[1:] + ends[:-1]) / 2
    filled = layout.fill_height(case, *line.points(middles), day) > 0
    return float((np.interp(middles, places, settlement) * np.diff(ends))[filled].sum())
