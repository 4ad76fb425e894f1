"""The result of a section."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..inputs.arrays import Array
from ..inputs.files import PathLike
from ..inputs.measures import Given, Interval, When
from ..inputs.presentation.rows.site import section_rows, vertical_rows
from .exporting import number, numbers
from .held import Held
from .report.chapter import Chapter
from .site import (
    GAUGE,
    Shape,
    SiteResult,
    SiteSummary,
    Slope,
    index_of,
    length_of_slope,
    shortened_slope,
    steepest,
    tilt_of,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class SectionSummary(SiteSummary):
    """The lists go by vertical, and have None for one that failed."""

    along: str
    y_m: float | list[float]
    settlement_m: list[float | None]
    immediate_m: list[float | None]
    residual_m: list[float | None]
    built_level_m: list[float | None]
    settled_level_m: list[float | None]
    trough_slope: float | None
    trough_slope_x_m: float | None
    trough_slope_y_m: float | None
    trough_x_m: list[float]
    trough_y_m: list[float]
    fill_lost_m3_per_m: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Section(SiteResult):
    """Settlement along a line, in m and day. A vertical that failed has NaN, and a warning.

    `settlement` is [vertical, time], in the order in which the verticals were given. `x` has a value for each.
    `y` is one number, unless the section runs along y.
    """

    _kind = "section"

    y: Held[Any] = Held()
    trough_x: Held[Array] = Held()
    """In order along the line: the verticals, and as many more as it takes to follow the whole trough."""
    trough: Held[Array] = Held()
    """The settlement there, as [trough_x, time]."""
    fill_lost: Held[float] = Held()
    """m³ for each m of length: the settlement at the end, summed under the fill. NaN if a vertical there failed."""
    trough_y: Held[Array] = Held(lambda section: np.full(len(section.trough_x), section.y))

    @property
    def along(self) -> str:
        """The axis that it runs along: `x` or `y`."""
        return "y" if np.ndim(self.y) else "x"

    @property
    def _places(self) -> Array:
        """Of the verticals, along that axis."""
        return self.x if self.along == "x" else np.asarray(self.y)

    @property
    def _trough_places(self) -> Array:
        return self.trough_x if self.along == "x" else self.trough_y

    def _points(self) -> dict[str, Array]:
        return {f"{self.along}_m": self._places}

    def tilt(self, first: Given, second: Given, when: When | None = None) -> float:
        """In m/m between two of the verticals, by their places along it. Positive if the second settles more."""
        a, b = (index_of(self._places, place, self.along) for place in (first, second))
        settlement = self.settlement_at(when)
        return tilt_of(settlement[b] - settlement[a], abs(self._places[b] - self._places[a]))

    def _between_verticals(self, values: Array) -> Slope:
        """Over 1 m at least, since a step between two close verticals could give any slope at all."""
        x, order = np.unique(self._places, return_index=True)
        return self._over(np.minimum(np.maximum(np.diff(x), GAUGE), np.ptp(x)), x[:-1], x, values[order])

    def _along_trough(self, values: Array, length: float) -> Slope:
        places = self._trough_places
        return self._over(length, np.union1d(places, places - length), places, values)

    def _over(self, lengths: Array | float, starts: Array, x: Array, values: Array) -> Slope:
        """The steepest of these stretches of a line through the `values`. One that passes an end is moved in."""
        if len(x) < 2:
            return Slope(np.nan, np.nan, np.nan)
        starts = np.clip(starts, x[0], x[-1] - lengths)
        rise = np.interp(starts + lengths, x, values) - np.interp(starts, x, values)
        middles = starts + lengths / 2
        return steepest(abs(rise) / lengths, *((middles, self.y) if self.along == "x" else (self.x[0], middles)))

    def _all_solved(self) -> Array:
        return np.vstack([super()._all_solved(), self.trough])

    def summary(self, residual: Interval | None = None, *, slope_length: Given | None = None) -> SectionSummary:
        """As `softground section --json` prints it. Slopes are over the `slope_length`, which is 5 m by default."""
        trough, span = self.trough[:, self._index()], float(np.ptp(self._trough_places))
        length, gauge = length_of_slope(slope_length, span), length_of_slope(GAUGE, span)
        deepest = np.nanargmax(np.append(self.settlement_at(), trough))  # a listed vertical, where several tie
        place = np.append(self.x, self.trough_x)[deepest], np.append(self.y + 0 * self.x, self.trough_y)[deepest]
        first, last = self._indices(residual)
        later, whole = self.trough[:, last] - self.trough[:, first], self._along_trough(trough, gauge)
        shapes = (
            Shape(trough, self._between_verticals(self.settlement_at()), self._along_trough(trough, length)),
            Shape(later, self._along_trough(later, gauge), self._along_trough(later, length)),
        )
        return {
            **self._site_summary(residual, *shapes, length, place, shortened_slope(slope_length, length)),
            "along": self.along,
            "y_m": np.asarray(self.y).tolist(),
            "settlement_m": numbers(self.settlement_at()),
            "immediate_m": numbers(self.immediate),
            "residual_m": numbers(self.residual_settlement(*residual or self.period)),
            "built_level_m": numbers(self.built_level),
            "settled_level_m": numbers(self.settled_level),
            "trough_slope": number(whole.value),
            "trough_slope_x_m": number(whole.x),
            "trough_slope_y_m": number(whole.y),
            "trough_x_m": self.trough_x[[0, -1]].tolist(),
            "trough_y_m": self.trough_y[[0, -1]].tolist(),
            "fill_lost_m3_per_m": number(self.fill_lost),
        }

    def plot(
        self, path: PathLike | None = None, residual: Interval | None = None, *, slope_length: Given | None = None
    ) -> "Figure":
        """Draw the ground and its loads, with the troughs beneath, and save them if a path is given."""
        from .plots.figures import finish
        from .plots.section import draw_section

        return finish(draw_section(self, self.summary(residual, slope_length=slope_length)), path)

    def _chapters(self) -> list[Chapter]:
        summary = self.summary()
        rows, table = section_rows(summary), vertical_rows(summary)
        return [Chapter("Section", rows, summary["warnings"], self.plot(), table, self._origin())]

    def _headline(self) -> str:
        return f"{len(self.x)} verticals, up to {np.nanmax(self.settlement_at()):.4g} m at day {self.end:g}"

    def _figures(self) -> dict[str, object]:
        """The summary, with its lists by position as one table."""
        columns = self._points() | self._columns(None)
        rows = [dict(zip(columns, numbers(row), strict=True)) for row in np.transpose([*columns.values()])]
        return {name: value for name, value in self.summary().items() if name not in columns} | {"verticals": rows}


def load_section(path: PathLike) -> Section:
    """Read a section. This runs no code and needs none of its case's laws."""
    from .stored.site import read_site

    return Section(**read_site(path, "section"))
