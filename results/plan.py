"""The result of a plan."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..inputs.arrays import Array
from ..inputs.files import PathLike
from ..inputs.measures import Given, Interval, When
from ..inputs.notices import Notice, remarks
from ..inputs.presentation.rows.site import plan_rows
from .exporting import number
from .report.chapter import Chapter
from .site import GAUGE, LEAST_SLOPE, SiteResult, SiteSummary, Slope, index_of, steepest, tilt_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Grid = list[list[float | None]]


class PlanSummary(SiteSummary):
    """The grids are [y][x], and have None for a vertical that failed."""

    y_m: list[float]
    settlement_m: _Grid
    residual_m: _Grid
    built_level_m: _Grid
    settled_level_m: _Grid
    largest_settlement_y_m: float
    steepest_slope_y_m: float | None
    fill_lost_m3: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Plan(SiteResult):
    """Settlement over a grid, in m and day. A vertical that failed has NaN, and a warning.

    `x` and `y` ascend, and `settlement` is [y, x, time].
    """

    _kind = "plan"

    y: Array
    fill_lost: float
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

    def summary(self, residual: Interval | None = None) -> PlanSummary:
        """As `softground plan --json` prints it."""
        settlement, warnings = self.settlement_at(), list(self.warnings)
        first, last = self._indices(residual)
        slope, later = self._slope(settlement), self.settlement[..., last] - self.settlement[..., first]
        row, column = np.unravel_index(np.nanargmax(settlement), settlement.shape)
        if (step := max(np.diff(self.x).max(), np.diff(self.y).max())) > GAUGE * 1.001 and slope.value > LEAST_SLOPE:
            text = (
                "the grid's points are up to {step:.3g m} apart, so the ground may be steeper between them, most of "
                "all at a load's edge; a section there gives the slope over {length:.3g m}"
            )
            warnings.append(Notice("grid_may_miss_slope", text, step=step, length=GAUGE))
        return {
            "x_m": self.x.tolist(),
            "y_m": self.y.tolist(),
            "title": self.title,
            "end_day": self.end,
            "settlement_m": _listed(settlement),
            "residual_m": _listed(later),
            "built_level_m": _listed(self.built_level),
            "settled_level_m": _listed(self.settled_level),
            "residual_from_day": float(self.time[first]),
            "residual_to_day": float(self.time[last]),
            "failed": int(self.failed.sum()),
            "error_estimate": self.error_estimate,
            "largest_settlement_m": float(settlement[row, column]),
            "largest_settlement_x_m": float(self.x[column]),
            "largest_settlement_y_m": float(self.y[row]),
            "largest_heave_m": max(0.0, -float(np.nanmin(settlement))),
            "steepest_slope": number(slope.value),
            "steepest_slope_x_m": number(slope.x),
            "steepest_slope_y_m": number(slope.y),
            "largest_residual_m": float(np.nanmax(later)),
            "steepest_residual_slope": number(self._slope(later).value),
            "fill_lost_m3": number(self.fill_lost),
            **remarks(warnings=warnings),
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


def _listed(values: Array) -> _Grid:
    grid: _Grid = np.where(np.isfinite(values), values, np.array(None)).tolist()
    return grid


def load_plan(path: PathLike) -> Plan:
    """Read a plan. This runs no code and needs none of its case's laws."""
    from .stored.site import read_site

    return Plan(**read_site(path, "plan"))
