"""The thickness of fill in a field record: from its own column, or as the top's level less the plate's."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..notices import Notice
from ..tables.table import Column, Table
from .columns import FILL, LEVEL

_SCATTER = 0.1  # m; a survey may take a thin fill this far below zero
_FIX = "give the thickness of fill placed, or leave it out with --columns fill=none"


def read_fill(table: Table, column: Column, base: Column | None, base_unit: str | None) -> Array:
    """The total thickness in m. With a `base`, the column holds the level of the top, and `base` that of the plate."""
    if base is None:
        return _thickness(table, column)
    fill = table.numbers(column, FILL) - table.numbers(base, replace(LEVEL, option=""), base_unit)
    if (below := fill < -_SCATTER).any():
        raise table.error(f"is below {base}, so the two give no fill; {_FIX}", int(below.argmax()), column)
    template, option = "the fill is taken as {top} less {base}", "--columns fill=none leaves it out"
    table.note(Notice("fill_from_levels", template, top=column, base=base, option=option))
    return fill


def _thickness(table: Table, column: Column) -> Array:
    fill = table.numbers(column, FILL)
    if (below := fill < -_SCATTER).any():
        raise table.error(f"the fill is negative, so it looks like a level; {_FIX}", int(below.argmax()), column)
    placed = np.flatnonzero(fill > _SCATTER)
    if len(placed) and (none := fill[placed[0] : placed[-1]] == 0).any():
        fix = "give the total thickness so far in each row, or leave the cell empty"
        problem = "the fill drops to 0 and comes back, so it looks like each lift's own thickness"
        raise table.error(f"{problem}; {fix}", int(placed[0] + none.argmax()), column)
    if (least := np.nanmin(fill, initial=np.inf)) > 0 and np.isfinite(least):
        template = "the fill is never below {least:g m}; it is taken as a thickness, not a level"
        table.note(Notice("fill_as_thickness", template, least=float(least)))
    return fill
