"""The results of a section and of a plan."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..inputs.files import PathLike
from ..inputs.presentation.labelled import Contents, Labelled
from .data.site import PlanData, SectionData
from .data.sweep import Period

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .report.chapter import Chapter


@dataclass(frozen=True, eq=False, repr=False)
class Section(SectionData, Labelled):
    """Settlement along a line, as [vertical, time], in m and day. A vertical that failed has NaN, and a warning."""

    def save(self, path: PathLike) -> None:
        """Write an HDF5 file that is also netCDF-4. An existing file is replaced only by a complete one."""
        from .stored.site import save_site

        save_site(self, path)

    def plot(self, path: PathLike | None = None, residual: Period | None = None) -> "Figure":
        """Draw the ground and its loads, with the troughs beneath, and save them if a path is given."""
        from .plots.figures import finish
        from .plots.section import draw_section

        return finish(draw_section(self, residual), path)

    def _contents(self) -> Contents:
        from .stored.site import site_contents

        return site_contents(self)

    def _headline(self) -> str:
        return f"{len(self.x)} verticals, up to {np.nanmax(self.settlement_at()):.4g} m at day {self.end:g}"

    def _figures(self) -> dict[str, Any]:
        """The summary, with its lists by position as one table."""
        figures = self.summary()
        columns = {name: figures.pop(name) for name in self._points() | self._columns(None)}
        rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        return {**figures, "verticals": rows}

    def _chapters(self) -> "list[Chapter]":
        from .report.studies import section_chapters

        return section_chapters(self)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(PlanData, Labelled):
    """Settlement over a grid, as [y, x, time], in m and day. A vertical that failed has NaN, and a warning."""

    def save(self, path: PathLike) -> None:
        """Write an HDF5 file that is also netCDF-4. An existing file is replaced only by a complete one."""
        from .stored.site import save_site

        save_site(self, path)

    def plot(self, path: PathLike | None = None, residual: Period | None = None) -> "Figure":
        """Draw contours over the loads and the boreholes, and save them if a path is given."""
        from .plots.figures import finish
        from .plots.plan import draw_plan

        return finish(draw_plan(self, residual), path)

    def _contents(self) -> Contents:
        from .stored.site import site_contents

        return site_contents(self)

    def _headline(self) -> str:
        largest = np.nanmax(self.settlement_at())
        return f"{len(self.x)} by {len(self.y)} verticals, up to {largest:.4g} m at day {self.end:g}"

    def _chapters(self) -> "list[Chapter]":
        from .report.studies import plan_chapters

        return plan_chapters(self)


def load_section(path: PathLike) -> Section:
    """Read a section. This runs no code and needs none of its case's laws."""
    from .stored.site import read_site

    return read_site(path, Section)


def load_plan(path: PathLike) -> Plan:
    """Read a plan. This runs no code and needs none of its case's laws."""
    from .stored.site import read_site

    return read_site(path, Plan)
