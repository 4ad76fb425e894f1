"""Tables as CSV."""

import csv
import io
from collections.abc import Mapping

import numpy as np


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
