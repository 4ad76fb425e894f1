"""The chapters of a site's forecasts."""

from typing import TYPE_CHECKING

from ...inputs.notices import Notice
from ...inputs.presentation.rows.forecast import forecast_rows, plate_table
from .chapter import Chapter

if TYPE_CHECKING:
    from ..plates import Plates, SiteForecast, SiteForecastSummary


def plate_chapters(site: "SiteForecast", plates: "Plates", summary: "SiteForecastSummary") -> list[Chapter]:
    """The site, and then each plate. A plate is drawn once, for the last day asked for."""
    chapters = [
        Chapter("All plates", table=plate_table(summary)),
        Chapter("", (), summary["warnings"], site.plot(), notes=summary["notes"]),
    ]
    entries = (entry for forecasts in plates.values() for entry in enumerate(forecasts))
    for (index, forecast), own in zip(entries, summary["plates"], strict=True):
        title, warnings = f"Plate {own['plate']}" if index == 0 else "", own["warnings"]
        if not isinstance(forecast, Notice):
            figure = forecast.plot() if index == len(site.at) - 1 else None
            chapters.append(Chapter(title, forecast_rows(forecast, own), warnings, figure))
        elif title:
            chapters.append(Chapter(title, warnings=warnings))
    return chapters
