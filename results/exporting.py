"""A result's values as programs get them: in a summary, in CSV, and beside its arrays."""

import csv
import io
import math
import tomllib
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, SupportsFloat

import numpy as np

from ..cases.case import Case
from ..inputs.arrays import Array
from ..inputs.measures import as_date


def number(value: SupportsFloat | None) -> float | None:
    """For JSON, which has no NaN."""
    return float(value) if value is not None and math.isfinite(value) else None


def numbers(values: Array) -> list[Any]:
    """The same for an array, as nested lists."""
    listed: list[Any] = np.where(np.isfinite(values), values, np.array(None)).tolist()
    return listed


def iso_date(case: Case, day: float) -> str | None:
    moment = case.date_of(day) if math.isfinite(day) else None
    return moment.date().isoformat() if moment else None


def csv_text(columns: Mapping[str, object], missing: str = "") -> str:
    """Columns of numbers or of text. `missing` stands for NaN."""

    def cells(column: object) -> list[str]:
        if (values := np.asarray(column)).dtype.kind not in "fiu":
            return ["" if value is None else str(value) for value in values]
        return [f"{value:z.10g}" if value == value else missing for value in np.round(values, 18).tolist()]

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*map(cells, columns.values()), strict=True))
    return text.getvalue()


def heading(case: Case | str, warnings: Sequence[str]) -> tuple[dict[str, str], date | None]:
    """The attributes and the start date. A stored case is only read as TOML, so that its laws are not needed."""
    written = tomllib.loads(case) if isinstance(case, str) else vars(case)
    return {"title": written.get("title", ""), "warnings": "\n".join(warnings)}, as_date(written.get("start_date"))
