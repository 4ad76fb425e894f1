"""The time steps of a pass.

The coarsest pass chooses its steps from an error estimate and records them. A finer pass splits those same steps, so
that passes differ in space and time by one ratio. Passes for the pore pressures choose their own. Steps land on every
event.
"""

from typing import Annotated

from ...compiling.records import Record, Row
from ..capacities import MAX_STEPS
from ..consolidation import Model
from ..output import Output
from ..secondary import Secondary


class Steps(Record):
    next_size: float
    """Days: the next to try."""
    ends: Annotated[Row[float], MAX_STEPS]
    """The days that the coarsest pass chose."""
    ends_reached: int
    parts_done: int
    """Of the step that a finer pass is splitting."""
    taken: int
    """In this pass."""


class Work(Model):
    """All the records."""

    secondary: Secondary
    output: Output
    steps: Steps
