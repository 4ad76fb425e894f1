"""The chapter of a design."""

from typing import TYPE_CHECKING

from ...inputs.presentation.rows.design import design_rows, design_table
from ..plots.design import draw_design
from .chapter import Chapter

if TYPE_CHECKING:
    from ..design import Design


def design_chapters(design: "Design") -> list[Chapter]:
    rows, table = design_rows(design), design_table(design)
    notes = ["The other chapters are about the case as it was given."] if design.value is None else []
    return [Chapter("Design", rows, design.warnings, draw_design(design), table, notes)]
