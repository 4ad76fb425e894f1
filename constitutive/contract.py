"""The contract between the laws and the solver: one record of cell arrays, and the loops that run a kernel over it.

Every loop has the one C signature `(cells, first, last, constants)`. The solver calls it by address, so it is compiled
once for all laws. The arrays lie at fixed offsets, which tells the compiler that they never overlap.
"""

from collections.abc import Callable
from typing import Annotated, Any

from ..compiling.records import Record, Row

CAPACITY = 65_536 + 24  # the odd size keeps the arrays from sharing cache sets

PerCell = Annotated[Row[float], CAPACITY]
Constants = Row[float]

_NUDGE = 1e-7  # of strain, for the slope of permeability
_LEAST_VOID_RATIO = 1e-3  # an iterate may stray below zero
_INSTANT_RAMP = 1e-7  # of a load's age: the mean over a shorter ramp would be lost in rounding


class Ages(Record):
    """What an ageing law reads and writes, for each load."""

    age: PerCell
    """Days since it began."""
    duration: PerCell
    """Days: its ramp."""
    share: PerCell
    """From the law: the equivalent load over the whole load."""


class Cells(Ages):
    """What the other laws read and write. Stresses are effective, and strain is nominal and positive in compression."""

    curve_stress: PerCell
    """kPa. Where the compression law is asked for its curve."""
    initial_stress: PerCell
    """kPa."""
    curve: PerCell
    """From the compression law: the virgin curve, as a strain or a void ratio."""
    curve_slope: PerCell
    """From the compression law: 1/kPa."""

    strain: PerCell
    slope: PerCell
    """dε/dσ′, 1/kPa."""
    initial_volume: PerCell
    """1 + e0; just 1 in a layer that has no void ratio."""
    storage: PerCell
    """γw mv, 1/m."""
    storage_slope: PerCell
    """Of the storage against stress, 1/(m kPa)."""
    flow_stress: PerCell
    """kPa: where a law that gives cv is asked for it."""
    flow_stress_slope: PerCell
    """Against the stress."""
    permeability: PerCell
    """From the flow law: m/day."""
    permeability_slope: PerCell
    """From the flow law: dk/dσ′, m/(day kPa)."""

    elapsed: float
    """Days: the length of the stage."""
    excess: PerCell
    """How far the strain falls short of the virgin line, at the end of the stage and without new creep."""
    excess_before: PerCell
    """The same at the start of the stage."""
    creep: PerCell
    """From the viscous law: the stage's creep strain."""
    creep_slope: PerCell
    """From the viscous law: d creep / d excess."""

    lateness: float
    """The time since loading began, over that at which primary consolidation ended."""
    secondary: PerCell
    """From the secondary law: its strain."""
    secondary_slope: PerCell
    """From the secondary law: against the lateness."""


Loop = Callable[[Cells, int, int, Constants], None]

kernel: Any = None  # stands for a law's kernel: each compiled copy of a loop gets its own


def compression_loop(cells: Cells, first: int, last: int, c: Constants) -> None:
    for i in range(first, last):
        cells.curve[i], cells.curve_slope[i] = kernel(cells.curve_stress[i], cells.initial_stress[i], c)


def flow_loop(cells: Cells, first: int, last: int, c: Constants) -> None:
    """Only Newton's method uses the slope, so a difference is good enough, and a law need not give it."""
    for i in range(first, last):
        strain, volume, storage = cells.strain[i], cells.initial_volume[i], cells.storage[i]
        void_ratio = volume * (1.0 - strain) - 1.0
        void_ratio = _LEAST_VOID_RATIO if void_ratio < _LEAST_VOID_RATIO else void_ratio
        k = kernel(void_ratio, strain, storage, c)
        nudged_storage = storage + cells.storage_slope[i] * (_NUDGE / cells.slope[i])
        nearby = kernel(void_ratio - _NUDGE * volume, strain + _NUDGE, nudged_storage, c)
        cells.permeability[i] = k
        cells.permeability_slope[i] = (nearby - k) * cells.slope[i] * (1.0 / _NUDGE)


def cv_loop(cells: Cells, first: int, last: int, c: Constants) -> None:
    """In place of `flow_loop`, for a law that gives cv and its slope against the stress."""
    for i in range(first, last):
        cv, slope = kernel(cells.flow_stress[i], c)
        storage = cells.storage[i]
        cells.permeability[i] = cv * storage
        cells.permeability_slope[i] = cv * cells.storage_slope[i] + slope * cells.flow_stress_slope[i] * storage


def viscous_loop(cells: Cells, first: int, last: int, c: Constants) -> None:
    elapsed = cells.elapsed
    for i in range(first, last):
        before, volume = cells.excess_before[i], cells.initial_volume[i]
        cells.creep[i], cells.creep_slope[i] = kernel(cells.excess[i], before, elapsed, volume, c)


def secondary_loop(cells: Cells, first: int, last: int, c: Constants) -> None:
    for i in range(first, last):
        cells.secondary[i], cells.secondary_slope[i] = kernel(cells.lateness, cells.initial_volume[i], c)


def ageing_loop(cells: Ages, first: int, last: int, c: Constants) -> None:
    """A ramp's share is the mean of the factor over the ages of its parts."""
    for i in range(first, last):
        age, duration = cells.age[i], cells.duration[i]
        factor, oldest = kernel(age, c)
        _, youngest = kernel(max(age - duration, 0.0), c)
        cells.share[i] = (oldest - youngest) / duration if duration > _INSTANT_RAMP * age else factor
