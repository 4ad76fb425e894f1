"""Values as a summary holds them."""

import math
from typing import SupportsFloat

from ...cases.case import Case


def number(value: SupportsFloat | None) -> float | None:
    """For JSON, which has no NaN."""
    return float(value) if value is not None and math.isfinite(value) else None


def iso_date(case: Case, day: float) -> str | None:
    moment = case.date_of(day) if math.isfinite(day) else None
    return moment.date().isoformat() if moment else None
