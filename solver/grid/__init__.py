"""The cells, which are fixed to the soil, and which of them are in place.

Cell 0 and the cell after the last are ghost cells, which hold the boundary pressures.
"""

from typing import Annotated

from ...compiling.records import Record, Row
from ...constitutive.contract import PerCell
from ..capacities import MAX_LAYERS, MAX_SEGMENTS, PerLoad


class Span(Record):
    """A layer's cells."""

    first: int
    """Its top cell."""
    last: int
    """The cell after its bottom one."""
    present: int
    """Its top cell that is in place."""


class Segment(Record):
    """A layer, or its part between cuts."""

    layer: int
    top: float
    """m."""
    thickness: float
    """m."""
    first: int
    """Its top cell."""
    last: int
    """The cell after its bottom one."""
    upper_cells: int
    """Crowded toward its top, on the coarsest grid."""
    lower_cells: int
    """Crowded toward its base: as many, or none."""
    crowding: float
    """A cell's distance from the nearer face goes as this power of its number: a multiple of a half."""
    stretch: float
    """How much further they are crowded, for a short run."""


class Grid(Record):
    felt_from: PerLoad
    """m: the depth at which the load's stress may jump."""
    segments: Annotated[Row[Segment], MAX_SEGMENTS]
    segment_count: int
    spans: Annotated[Row[Span], MAX_LAYERS]
    first: int
    """The top cell that is in place."""
    last: int
    """The ghost cell after the bottom one."""
    top_layer: int
    """The highest that is in place."""
    surface: float
    """m: the initial depth of the top of cell `first`."""
    depth: PerCell
    """m, initial, of the node."""
    thickness: PerCell
    """m, initial."""
    above: PerCell
    """m, from the node to its upper face."""
    below: PerCell
    """m, from the node to its lower face."""
    open: PerCell
    """1 where water crosses the face, else 0."""

    draining: bool
    """Whether the drains work."""
    drain: PerCell
    """m²/kN. A cell's intake is `drain · J k/(μ + well · k)` for each kPa between it and the drain."""
    well: PerCell
    """day/m."""
    below_columns: int
    """The top cell that is under the tips of any columns; `first` if there are none."""

    growing: int
    """The load that is a layer being placed at a steady rate; −1 if there is none."""
    cell_begun: float
    """The day on which the top cell began to grow."""
    cell_full: float
    """The day on which it will be full; infinite if it is not growing."""
    full_above: float
    """m: its `above` when it is full."""
    full_below: float
    """m."""
