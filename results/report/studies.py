"""The chapters of results other than a history."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...inputs.presentation.rows.comparison import UNITS, comparison_rows, has_many
from ...inputs.presentation.rows.design import design_rows, design_table
from ...inputs.presentation.rows.forecast import forecast_rows
from ..plots.design import draw_design
from .chapter import Chapter

if TYPE_CHECKING:
    from ..comparison import Comparison
    from ..design import Design
    from ..forecast import Forecast

_MOST_LISTED = 150  # readings of one instrument: about three pages


def comparison_chapters(comparison: "Comparison") -> list[Chapter]:
    title, summary = f"Field record: {Path(comparison.record_name).name}", comparison.summary()
    notes, warnings = summary["notes"], summary["warnings"]
    chapters = [Chapter(title, comparison_rows(comparison), warnings, comparison.plot(), notes=notes)]
    for name, series in comparison.instruments.items():
        kind, count = UNITS[series.kind], len(series.time)
        listed = np.linspace(0, count - 1, min(count, _MOST_LISTED)).round().astype(int)
        readings = np.transpose([series.time, series.measured, series.computed, series.error])[listed]
        cells = [[f"{day:g}", *(kind.number(value, "z.3f") for value in rest)] for day, *rest in readings]
        some = [f"{len(listed)} of the {count} readings are listed"] if len(listed) < count else []
        table = [["Day", *map(kind.heading, ("Measured", "Computed", "Error"))], *cells]
        chapters.append(Chapter("", table=table, notes=some, caption=name if has_many(comparison) else ""))
    return chapters


def design_chapters(design: "Design") -> list[Chapter]:
    rows, table = design_rows(design), design_table(design)
    notes = ["The other chapters are about the case as it was given."] if design.value is None else []
    return [Chapter("Design", rows, design.warnings, draw_design(design), table, notes)]


def forecast_chapters(forecast: "Forecast") -> list[Chapter]:
    summary = forecast.summary()
    notes, warnings = summary["notes"], summary["warnings"]
    return [Chapter("Forecast", forecast_rows(forecast, summary), warnings, forecast.plot(), notes=notes)]
