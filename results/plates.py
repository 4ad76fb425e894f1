"""The forecasts of a site's plates."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..inputs.errors import InputError, suggestion
from ..inputs.files import PathLike
from ..inputs.presentation.labelled import Labelled
from .data.plates import SiteForecastData
from .forecast import Forecast

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .report.chapter import Chapter

_IN_NOTEBOOK = ("plate", "at_day", "at_date", "settlement_m", "low_m", "high_m", "residual_m", "reason")


@dataclass(frozen=True, eq=False)
class SiteForecast(SiteForecastData, Labelled):
    """Settlements are in m, each on its plate's own datum. Bands are 90 %."""

    def plate(self, name: str, at: Any = None) -> Forecast:
        """One plate's forecast for one of the days asked for, by default the first. If it has none, this says why."""
        own = [forecast for plate, forecast in self._entries if plate == name]
        if not own:
            raise InputError(f"there is no plate {name!r}; {suggestion(name, dict(self._entries))}")
        if at is not None and at not in self.at:
            raise InputError(f"{at!r} was not asked for; {suggestion(at, map(str, self.at))}", "at")
        found = own[0 if at is None else self.at.index(at)]
        if not isinstance(found, Forecast):
            raise InputError(str(found), f"plate {name}")
        return found

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw what each plate has still to settle, and each one's readings and forecast."""
        from .plots.figures import finish
        from .plots.plates import draw_plates

        return finish(draw_plates(self), path)

    def report(self, path: PathLike, rate: Any = None, residual: Any = None) -> None:
        """Write one HTML file: the table, the picture, and a chapter for each plate."""
        from .report.document import write_document
        from .report.plates import plate_chapters

        write_document(path, "Settlement forecasts", list(plate_chapters(self, rate, residual)))

    def _chapters(self) -> "list[Chapter]":
        from .report.plates import plate_chapters

        return list(plate_chapters(self))

    def _figures(self) -> dict[str, Any]:
        summary = self.summary()
        return summary | {"plates": [{key: each.get(key) for key in _IN_NOTEBOOK} for each in summary["plates"]]}

    def _headline(self) -> str:
        failed = {name for name, each in self._entries if isinstance(each, str) or each.settlement is None}
        return f"plates={len(dict(self._entries))}, without a forecast={len(failed)}"
