"""The result of a plan."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..inputs.arrays import Array
from ..inputs.files import PathLike
from ..inputs.measures import Given, Interval, When
from ..inputs.notices import Notice
from ..inputs.presentation.rows.site import plan_rows
from .exporting import number, numbers
from .held import Held
from .report.chapter import Chapter
from .site import (
    LEAST_SLOPE,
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

_Grid = list[list[float | None]]
_DIRECTIONS = 48  # A slope between two of them is understated by 0.2 % at most.


class PlanSummary(SiteSummary):
    """The grids are [y][x], and have None for a vertical that failed."""

    y_m: list[float]
    settlement_m: _Grid
    residual_m: _Grid
    built_level_m: _Grid
    settled_level_m: _Grid
    immediate_m: _Grid
    fill_lost_m3: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Plan(SiteResult):
    """Settlement over a grid, in m and day. A vertical that failed has NaN, and a warning.

    `x` and `y` ascend, and `settlement` is [y, x, time].
    """

    _kind = "plan"

    y: Held[Array] = Held()
    fill_lost: Held[float] = Held()
    """m³: the settlement at the end, summed under the fill within the grid. NaN if a vertical there failed."""

    def _points(self) -> dict[str, Array]:
        return dict(zip(("x_m", "y_m"), np.meshgrid(self.x, self.y), strict=True))

    def tilt(self, first: tuple[Given, Given], second: tuple[Given, Given], when: When | None = None) -> float:
        """In m/m between two points of the grid, each given as (x, y). It is positive if the second settles more."""
        a, b = ((index_of(self.y, y, "y"), index_of(self.x, x, "x")) for x, y in (first, second))
        settlement = self.settlement_at(when)
        return tilt_of(
            settlement[b] - settlement[a], np.hypot(self.x[b[1]] - self.x[a[1]], self.y[b[0]] - self.y[a[0]])
        )

    def _slope(self, values: Array) -> Slope:
        """The steepest of the grid's cells, each from its four corners."""
        east, north = np.diff(values, axis=1) / np.diff(self.x), np.diff(values, axis=0) / np.diff(self.y)[:, None]
        slopes = np.hypot(east[1:] + east[:-1], north[:, 1:] + north[:, :-1]) / 2
        return steepest(slopes, *np.meshgrid(self.x[1:] / 2 + self.x[:-1] / 2, self.y[1:] / 2 + self.y[:-1] / 2))

    def _slope_over(self, values: Array, length: float) -> Slope:
        """The steepest between two points `length` apart, in any direction, with the grid's cells as bilinear."""
        from scipy.interpolate import RegularGridInterpolator

        surface = RegularGridInterpolator((self.y, self.x), values, bounds_error=False)
        (east, north), found = np.meshgrid(self.x, self.y), []
        for angle in np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False):
            across, along = (length * round(float(each(angle)), 12) for each in (np.cos, np.sin))
            slopes = abs(surface((north + along, east + across)) - values) / length
            found.append(steepest(slopes, east + across / 2, north + along / 2))
        return max(found, key=lambda slope: np.nan_to_num(slope.value, nan=-1))

    def summary(self, residual: Interval | None = None, *, slope_length: Given | None = None) -> PlanSummary:
        """As `softground plan --json` prints it. Slopes are over the `slope_length`, which is 5 m by default."""
        length = length_of_slope(slope_length, float(max(np.ptp(self.x), np.ptp(self.y))))
        settlement, later = self.settlement_at(), self.residual_settlement(*residual or self.period)
        slope, warnings = self._slope(settlement), shortened_slope(slope_length, length)
        row, column = np.unravel_index(np.nanargmax(settlement), settlement.shape)
        if (step := max(np.diff(self.x).max(), np.diff(self.y).max())) > length * 1.001 and slope.value > LEAST_SLOPE:
            text = (
                "the grid's points are up to {step:.3g m} apart, so the ground may be steeper between them, most of "
                "all at a load's edge; a section there gives the slope over {length:.3g m}"
            )
            warnings.append(Notice("grid_may_miss_slope", text, step=step, length=length))
        shapes = [Shape(each, self._slope(each), self._slope_over(each, length)) for each in (settlement, later)]
        return {
            **self._site_summary(residual, shapes[0], shapes[1], length, (self.x[column], self.y[row]), warnings),
            "y_m": self.y.tolist(),
            "settlement_m": numbers(settlement),
            "residual_m": numbers(later),
            "built_level_m": numbers(self.built_level),
            "settled_level_m": numbers(self.settled_level),
            "immediate_m": numbers(self.immediate),
            "fill_lost_m3": number(self.fill_lost),
        }

    def plot(self, path: PathLike | None = None, residual: Interval | None = None) -> "Figure":
        """Draw contours over the loads and the boreholes, and save them if a path is given."""
        from .plots.figures import finish
        from .plots.plan import draw_plan

        return finish(draw_plan(self, self.summary(residual)), path)

    def _chapters(self) -> list[Chapter]:
        summary = self.summary()
        return [Chapter("Plan", plan_rows(summary), summary["warnings"], self.plot(), notes=self._origin())]

    def _headline(self) -> str:
        largest = np.nanmax(self.settlement_at())
        return f"{len(self.x)} by {len(self.y)} verticals, up to {largest:.4g} m at day {self.end:g}"


def load_plan(path: PathLike) -> Plan:
    """Read a plan. This runs no code and needs none of its case's laws."""
    from .stored.site import read_site

    return Plan(**read_site(path, "plan"))
