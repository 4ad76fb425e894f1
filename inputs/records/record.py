"""A field record: one instrument's readings against time."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError
from ..measures import When, as_date, days_between
from ..notices import Notice
from ..plain_strings import keeping_notices
from ..presentation.labelled import Contents, Labelled, Variable
from ..units import magnitude

PressureKind = Literal["excess", "total"]
READINGS, LOADS = ("settlement", "pore_pressure"), ("fill", "load", "vacuum")


@dataclass(frozen=True, eq=False)
class Record(Labelled):
    """Readings at strictly rising times. A series is None if the record lacks it, and NaN where it has a gap."""

    time: Array
    """Days; since `start_date` if there is one."""
    settlement: Array | None = None
    """m, positive downward."""
    fill: Array | None = None
    """The total thickness of fill placed, in m."""
    pore_pressure: Array | None = None
    """kPa; see `pore_pressure_kind`."""
    start_date: date | None = None
    name: str = ""
    notes: tuple[str, ...] = ()
    """What was assumed in reading it."""
    pore_pressure_kind: PressureKind | None = "excess"
    """`total` if the pore pressures hold the hydrostatic part, and None if the file does not say."""
    load: Array | None = None
    """The pressure on the ground in kPa, beside any fill."""
    vacuum: Array | None = None
    """The suction in kPa. One that is given as negative is made positive."""
    _implausible: Notice | None = field(default=None, repr=False)
    """Why the settlement cannot be used as it was read. The times and the fill still can."""
    columns: Mapping[str, int] = field(default_factory=dict, repr=False)
    """The file's column, counted from 1, that `time` and each series were read from."""

    if TYPE_CHECKING:  # a series is held as an array, but may be given as a list

        def __init__(
            self,
            time: ArrayLike,
            settlement: ArrayLike | None = None,
            fill: ArrayLike | None = None,
            pore_pressure: ArrayLike | None = None,
            start_date: date | None = None,
            name: str = "",
            notes: tuple[str, ...] = (),
            pore_pressure_kind: PressureKind | None = "excess",
            load: ArrayLike | None = None,
            vacuum: ArrayLike | None = None,
            _implausible: Notice | None = None,
            columns: Mapping[str, int] = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        for key in ("time", *READINGS, *LOADS):
            if (values := getattr(self, key)) is not None:
                object.__setattr__(self, key, values := np.asarray(values, float))
                if values.ndim != 1 or values.shape != self.time.shape or np.isinf(values).any():
                    raise InputError("must be a list of finite numbers, one for each time", key, self.name)
        if not (len(self.time) and np.isfinite(self.time).all() and (np.diff(self.time) > 0).all()):
            raise InputError("must rise strictly; sort the readings, and merge repeated ones", "time", self.name)
        if self.vacuum is not None and np.nansum(self.vacuum) < 0:
            object.__setattr__(self, "vacuum", 0.0 - self.vacuum)

    def _contents(self) -> Contents:
        described = {
            "time": ("day", "time in the record"),
            "settlement": ("m", "settlement, positive downward"),
            "fill": ("m", "total thickness of fill placed"),
            "pore_pressure": ("kPa", f"{self.pore_pressure_kind or 'excess or total'} pore pressure"),
            "load": ("kPa", "pressure on the ground"),
            "vacuum": ("kPa", "suction"),
        }
        variables = {
            key: Variable(
                ("time",), *words, values, self._implausible if self._implausible and key == "settlement" else ""
            )
            for key, words in described.items()
            if (values := getattr(self, key)) is not None
        }
        return Contents(variables, ("time",), {"title": self.name, "notes": "\n".join(self.notes)}, self.start_date)

    def _figures(self) -> dict[str, object]:
        return {
            "name": self.name,
            "readings": len(self.time),
            "first_day": self.time[0],
            "last_day": self.time[-1],
            "start_date": self.start_date,
            "series": list(self._contents().variables)[1:],
            "notes": self.notes,
            "warnings": [self._implausible] if self._implausible else [],
        }

    def day(self, moment: When) -> float:
        """The record's day for a number of days, a time such as `"2 year"`, or a date."""
        if not (day := as_date(moment)):
            return magnitude(moment, "day")
        if self.start_date is None:
            raise InputError(f"{day} is a date, but the record has none; give a number of days", file=self.name)
        return days_between(self.start_date, day)

    def until(self, moment: When) -> "Record":
        """The record as it stood on a day or date."""
        kept = self.time <= self.day(moment)
        if not kept.any():
            raise InputError(f"has no reading by day {self.day(moment):g}; give a later day", file=self.name)
        return with_series(self, self.time[kept], {key: values[kept] for key, values in series_of(self).items()})


def check_plausible(record: Record) -> None:
    """Refuse a record whose settlement has no unit and cannot be in metres."""
    if record._implausible:
        raise InputError(record._implausible, file=record.name)


def series_of(record: Record) -> dict[str, Array]:
    """The readings and the loads that a record has, by their fields' names."""
    return {key: values for key in (*READINGS, *LOADS) if (values := getattr(record, key)) is not None}


@keeping_notices()
def with_series(record: Record, time: Array, series: Mapping[str, Array], *notes: Notice) -> Record:
    """The record with these times and series in place of its own, and with more notes."""
    return replace(
        record,
        time=time,
        settlement=series.get("settlement"),
        pore_pressure=series.get("pore_pressure"),
        fill=series.get("fill"),
        load=series.get("load"),
        vacuum=series.get("vacuum"),
        notes=(*record.notes, *notes),
    )
