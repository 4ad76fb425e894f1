"""The kinds of column in a field record, by their headings."""

from dataclasses import replace

from ..languages.vocabulary import terms
from ..tables.headings import without_symbols
from ..tables.table import Column, Role

_DERIVED = terms("rate", "increment", "computed")

SETTLEMENT = Role(
    "settlement",
    terms("settlement"),
    unit="m",
    default="metres",
    option="--settlement-unit",
    unless=(*_DERIVED, *terms("horizontal", "label")),
)
LEVEL = replace(SETTLEMENT, names=terms("level"), unless=(*SETTLEMENT.unless, *terms("fill", "water", "ground")))
FILL = Role(
    "fill",
    terms("fill"),
    unit="m",
    default="metres",
    unless=(*_DERIVED, *terms("level", "load"), *without_symbols(terms("settlement"))),
)
FILL_LEVEL = replace(FILL, unless=tuple(name for name in FILL.unless if name not in LEVEL.names))
THICKNESS = replace(FILL, names=terms("thickness"), unless=(*FILL.unless, *terms("water", "lift")))
HEIGHT = replace(THICKNESS, names=terms("height"), unless=(*THICKNESS.unless, *terms("plate", "ground")))
GROUND_LEVEL = replace(FILL, names=LEVEL.names, unless=(*_DERIVED, *terms("original", "water", "load")))
PORE_PRESSURE = Role(
    "pore_pressure",
    terms("pore_pressure"),
    unit="kPa",
    default="kPa",
    unless=(*_DERIVED, *terms("ratio", "hydrostatic")),
)
HEAD = replace(PORE_PRESSURE, unit="m")
VACUUM = Role(
    "vacuum", terms("vacuum"), unit="kPa", default="kPa", option="--load-unit", unless=(*_DERIVED, *terms("pore"))
)
LOAD = replace(
    VACUUM,
    key="load",
    names=terms("applied_load"),
    unless=(*VACUUM.unless, *terms("vacuum", "water", "number"), *without_symbols(terms("settlement"))),
)
PLATE = Role("plate", terms("plate"))
_ROW_NUMBER = Role("row_number", terms("row_number"))
_POSITION = Role("position", tuple(name for name in terms("position") if name != "y"))  # y may be a plot's axis
_DEPTH = Role("depth", (*terms("depth"), "head"))
_OTHER_THINGS = terms("fill", "water", "ground", "original", "weather", "horizontal", "load", "vacuum")


def is_something_else(column: Column) -> bool:
    """Whether the heading shows that a column is not the plate's, so that it is never taken for want of another."""
    counts_rows = column.heading == "#" or column.rank(_ROW_NUMBER) == 0
    is_named = 0 in (column.rank(_POSITION), column.rank(_DEPTH)) or column.rank(THICKNESS) is not None
    return counts_rows or is_named or column.mentions(*_DERIVED, *_OTHER_THINGS)
