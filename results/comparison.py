"""A case beside a field record."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..inputs.files import PathLike
from ..inputs.presentation.labelled import Contents, Labelled
from .data.comparison import ComparisonData
from .data.contents import comparison_contents

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .report.chapter import Chapter


@dataclass(frozen=True, eq=False)
class Comparison(ComparisonData, Labelled):
    """`settlement` is in m and `pore_pressure` in kPa; either is None if the record lacks it."""

    _leading = ("readings", "rmse_m", "bias_m", "pore_pressure_rmse_kpa")

    def _chapters(self) -> "list[Chapter]":
        from .report.studies import comparison_chapters

        return comparison_chapters(self)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the readings over the case's curves, and save them if a path is given."""
        from .plots.comparison import draw_comparison
        from .plots.figures import finish

        return finish(draw_comparison(self), path)

    def _contents(self) -> Contents:
        return comparison_contents(self)
