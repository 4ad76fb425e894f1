"""Putting the fill that a surveyor measured into a case, in place of the lifts that were planned."""

from typing import Any

import numpy as np

import softground as sg

from ...cases.case_file import parse_table
from .changes import EXAMPLES, add_row
from .document import with_rows, with_value
from .schema import child, row_name, rows_of

_KEPT = ("unit_weight", "saturated_unit_weight", "footprint")


def with_surveyed_fill(text: str, case: sg.Case, record: sg.Record) -> tuple[str, list[str]]:
    """The new text, and what was done. What starts after the last reading stays as it is planned."""
    assert record.fill is not None
    known, table = np.isfinite(record.fill), parse_table(text)
    series: dict[str, Any] = {"kind": "fill", "time": record.time[known].round(6).tolist(), "time_unit": "day"}
    series |= {"value": record.fill[known].round(6).tolist(), "unit": "m"}
    if case.start_date and record.start_date:
        series["start_date"] = record.start_date
    last = case.day(series.get("start_date", 0.0)) + series["time"][-1]
    fills = [row for row, load in enumerate(case.loads) if load.kind == "fill" and not load.at_rest]
    past = [row for row in fills if case.day(case.loads[row].start) <= last]
    like = rows_of(table, "load")[fills[0]] if fills else EXAMPLES["load"]
    kept = {key: child(like, key) for key in _KEPT if child(like, key)}
    names = {row: f"“{row_name(table, 'load', row)}”" for row in fills}
    remarks = ["The surveyed fill is now a load of the case."]
    if past:
        remarks.append(f"It replaces {', '.join(names[row] for row in past)}.")
    removals = [row for row in past if (until := case.loads[row].until) is not None and case.day(until) > last]
    for row in removals:
        text = _as_removal(text, row, rows_of(table, "load")[row])
        remarks.append(f"Only the removal of {names[row]} is kept.")
    text = with_rows(text, "load", [row for row in range(len(case.loads)) if row in removals or row not in past])
    source = f"those of {names[fills[0]]}" if fills else "assumed"
    remarks.append(f"Its unit weight and footprint are {source}, so check them.")
    return add_row(text, "load", 0, {"name": "surveyed fill", **kept, "series": series}), remarks


def _as_removal(text: str, row: int, load: Any) -> str:
    """The same load with only its coming off, as negative fill."""
    fill = str(child(load, "fill")).strip().removeprefix("+")
    values = {"start": child(load, "until"), "duration": child(load, "removal_duration"), "fill": f"-{fill}"}
    for key, value in {**values, "until": None, "removal_duration": None}.items():
        text = with_value(text, ("load", row, key), value)
    return text
