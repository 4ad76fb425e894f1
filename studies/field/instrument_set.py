"""The readings of one or many records, as one list that one solve answers."""

from collections.abc import Mapping

import numpy as np

from ...cases.case import Case
from ...cases.problem import distinct_days
from ...inputs.arrays import Array
from ...inputs.errors import InputError, located, suggestion
from ...inputs.measures import When
from ...inputs.records.record import Record
from ...results.plates import merged
from .observations import Gauge, Instruments, Observations

Records = Record | Mapping[str, Record | InputError]
Positions = Instruments | Mapping[str, Instruments | None] | None
"""Where and when the records were taken: the same for all, or by each record's name."""


def records_until(records: Records, moment: When) -> Records:
    if isinstance(records, Record):
        return records.until(moment)
    return {name: each if isinstance(each, InputError) else each.until(moment) for name, each in records.items()}


class InstrumentSet:
    """Each record has its own depths, datum and day 0."""

    def __init__(self, case: Case, records: Records, instruments: Positions = None) -> None:
        named = dict(records) if isinstance(records, Mapping) else {"": records}
        if not named:
            raise InputError("give at least one record", "record")
        if isinstance(instruments, Mapping) and (unknown := [name for name in instruments if name not in named]):
            fix = suggestion(unknown[0], named) if "" not in named else "give the records by name too"
            raise InputError(f"{unknown[0]!r} names no record; {fix}", "instruments")
        observed: dict[str, Observations] = {}
        self.gauges: list[Gauge] = []
        for index, (name, record) in enumerate(named.items()):
            if isinstance(record, InputError):
                raise record
            where = instruments.get(name) if isinstance(instruments, Mapping) else instruments
            with located(name):
                observed[name] = own = Observations(case, record, where)
            for gauge in own.gauges:
                label = name if name and len(own.gauges) == 1 else f"{name} {gauge.kind}".strip()
                self.gauges.append(gauge._replace(name=label, probe=index * len(own.probes) + gauge.probe))
        every = list(observed.values())
        self.name = every[0].record.name if len(every) == 1 else ", ".join(named)
        self.last_day = max(float(each.record.time[-1]) for each in every)
        self.probes = np.concatenate([each.probes for each in every])
        self.measured = np.concatenate([each.measured for each in every])
        self.notes = merged((name, each.notes) for name, each in observed.items())
        self.warnings = merged((name, each.warnings) for name, each in observed.items())
        self._installed = [each.installed or 0.0 for each in every]

    def times(self, days: Array | None = None) -> Array:
        """The times to solve at, for the readings, or else for every instrument on these days."""
        wanted = [gauge.time for gauge in self.gauges] if days is None else [days]
        with located(self.name):
            return distinct_days(np.concatenate([*wanted, self._installed]))[0]
