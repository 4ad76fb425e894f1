"""One part of a report. A result adds itself to a report by making one."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Rows = Sequence[Sequence[str]]


class Chapter(NamedTuple):
    """Its parts are printed in this order. All text is plain, and all but notes and warnings is in display units."""

    title: str
    """Without one, it goes on from the chapter before."""
    rows: Rows = ()
    """Pairs of a label and a value. A label that starts with a space is indented."""
    warnings: Sequence[str] = ()
    figure: "Figure | None" = None
    table: Rows = ()
    """The first row is the headings, which are repeated on each page. A row of one cell heads those below it."""
    notes: Sequence[str] = ()
    caption: str = ""
    """A heading within the chapter, printed first."""
    is_worded: bool = False
    """Whether the table's cells are phrases, which may wrap, and not figures."""


class HasChapters(Protocol):
    """A result that a report can include."""

    def _chapters(self) -> list[Chapter]: ...
