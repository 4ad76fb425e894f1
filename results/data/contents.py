"""What every result says beside its arrays."""

import tomllib
from collections.abc import Sequence
from datetime import date

from ...cases.case import Case
from ...inputs.measures import as_date


def heading(case: Case | str, warnings: Sequence[str]) -> tuple[dict[str, str], date | None]:
    """The attributes and the start date. A stored case is only read as TOML, so that its laws are not needed."""
    written = tomllib.loads(case) if isinstance(case, str) else vars(case)
    return {"title": written.get("title", ""), "warnings": "\n".join(warnings)}, as_date(written.get("start_date"))
