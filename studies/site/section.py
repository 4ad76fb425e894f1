"""Settlement along a line across the site."""

from collections.abc import Iterable

import numpy as np

from ...cases import layout
from ...cases.case import Case
from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.errors import expect, located
from ...inputs.measures import Given, Interval, When
from ...results.section import Section
from ...results.site import GAUGE
from ..distributions import number
from ..ensemble import Progress
from .grids import round_steps, span
from .verticals import Verticals, check_size, depth_of_ground, positions

_DEFAULT_STEPS = 40
_SEEDS = 24  # intervals over the loads, from which the trough is refined
_BEND = 0.005  # of the largest settlement: how far a vertical may lie off the chord between its neighbours
_MOST_HALVINGS = 12
_STRIPS = 4000  # for the volume, whose edges are the fill's and not the verticals'


def section(
    case: Case,
    x: object = None,
    y: Given | None = None,
    *,
    residual: Interval | None = None,
    times: Iterable[When] | None = None,
    progress: Progress | None = None,
) -> Section:
    """Solve the verticals at `x` along the line `y`. A vertical that fails is recorded, not raised, unless all do.

    Both are by default those of the case's `[section]`; without one, the verticals span the loads and the boreholes.
    More are solved, between and beyond them, for the shape of the trough. `residual` is the period for the residual
    settlement; by default from the last change of load to the end. `times` replace the case's own. `progress` is
    called with the verticals done and their total.
    """
    expect(case, Case, "case", "load_case")
    with located(place="y"):
        line = float(vertical_of(case).y) if y is None else number(y, "m")
    edges, reach = layout.edges(case), depth_of_ground(case, line)
    holes = np.array([hole.x for hole in case.boreholes], float)
    if x is None and case.section is not None:
        x = case.section.x
    listed = round_steps(*span(edges, holes, reach), _DEFAULT_STEPS) if x is None else positions(case, x, "x")

    verticals = Verticals(case, times, residual)
    check_size(len(listed), verticals.time)
    more = _seeds(np.unique(listed), edges, holes, reach)
    for _ in range(_MOST_HALVINGS):
        verticals.add(more, np.full(len(more), line), progress)
        if not len(more := _midpoints_of_bends(verticals)):
            break
    order = np.argsort(verticals.x)
    trough_x, trough = verticals.x[order], verticals.settlement[order]
    return Section(
        x=listed,
        y=line,
        settlement=trough[np.searchsorted(trough_x, listed)],
        built_level=layout.built_level(case, listed, np.full(len(listed), line), verticals.end),
        trough_x=trough_x,
        trough=trough,
        fill_lost=_fill_lost(case, trough_x, line, verticals.on(verticals.end)[order], verticals.end),
        **verticals.common_fields(),
    )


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


def _midpoints_of_bends(verticals: Verticals) -> Array:
    """Where straight lines between the verticals do not yet follow the settlement, or the residual settlement."""
    order = np.argsort(verticals.x)
    x, (first, last) = verticals.x[order], verticals.period
    gaps, split = np.diff(x), np.zeros(len(x) - 1, bool)
    final = verticals.on(verticals.end)[order]
    for values in (final, (verticals.on(last) - verticals.on(first))[order]):
        chord = (values[:-2] * gaps[1:] + values[2:] * gaps[:-1]) / (gaps[1:] + gaps[:-1])
        bent = abs(values[1:-1] - chord) > _BEND * np.nanmax(abs(final))
        split[1:] |= bent
        split[:-1] |= bent
    return np.asarray((x[:-1] + gaps / 2)[split & (gaps > GAUGE / 2)])


def _fill_lost(case: Case, x: Array, y: float, settlement: Array, day: float) -> float:
    ends = np.union1d(np.linspace(x[0], x[-1], _STRIPS + 1), x)
    if len(ends) < 2:
        return np.nan
    middles = (ends[1:] + ends[:-1]) / 2
    filled = layout.fill_height(case, middles, np.full(len(middles), y), day) > 0
    return float((np.interp(middles, x, settlement) * np.diff(ends))[filled].sum())
