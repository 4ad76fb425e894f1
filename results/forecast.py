"""The result of a forecast."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..inputs.files import PathLike
from ..inputs.presentation.labelled import Contents, Labelled
from .data.contents import forecast_contents
from .data.forecast import ForecastData

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .report.chapter import Chapter


@dataclass(frozen=True, eq=False)
class Forecast(ForecastData, Labelled):
    """Settlements are in m, on the plate's own datum; times are the record's days. Bands are 90 %."""

    def _chapters(self) -> "list[Chapter]":
        from .report.studies import forecast_chapters

        return forecast_chapters(self)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the forecast with its band, how it moved as readings came in, and the classical constructions."""
        from .plots.figures import finish
        from .plots.forecast import draw_forecast

        return finish(draw_forecast(self), path)

    def _contents(self) -> Contents:
        return forecast_contents(self)

    def _headline(self) -> str:
        if self.settlement is None:
            return f"none for day {self.at:g}: {self._prediction}"
        return f"{self.settlement:.4g} m at day {self.at:g} (90 %: {self.low:.4g} to {self.high:.4g} m)"
