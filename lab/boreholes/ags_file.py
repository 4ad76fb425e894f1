"""The rows of an AGS3 or AGS4 file, under AGS4's names, with numbers in the standard's units."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ...inputs import limits
from ...inputs.errors import InputError, located, suggestion
from ...inputs.files import PathLike, read_bytes
from ...inputs.notices import Notice
from ...inputs.plain_strings import PlainAttributes, keeping_notices, returns_plain_strings
from ...inputs.units import tidy
from .dictionary import AGS3_GROUPS, DEPTHS, NUMBERS, OF_SAMPLES, REQUIRED, unit_factor
from .groups import Group, read_groups

SpecimenKey = tuple[object, ...]

_NO_VALUE = re.compile(r"|-+|n\W*[apd]\W*|non\W*plastic|none|null|dry", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"-?\d+,\d+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_REACH_THOUSANDS = ("kPa", "%", "m2/yr")
_SAME_SAMPLE = 0.5  # m, about a sampling tube's length
_MOST_LINES = 5  # named in one warning


class _Fault(NamedTuple):
    """The group, borehole or heading is empty where it is not known."""

    group: str
    borehole: str
    heading: str
    problem: Notice


@dataclass(frozen=True)
class Row:
    """One row of data, with the `cells` that are not blank."""

    group: str
    line: int
    cells: Mapping[str, str]
    written: Mapping[str, str]
    """Each heading as the file has it."""
    faults: defaultdict[_Fault, set[int]] = field(repr=False)
    """The lines of each fault in the whole file."""
    numbers: dict[str, float] = field(default_factory=dict)
    """The usable ones, in the standard's units."""
    steps: dict[str, float] = field(default_factory=dict)
    """For each number, the step of its last digit."""

    @property
    def borehole(self) -> str:
        return self.text("LOCA_ID").upper()

    @property
    def depth(self) -> float:
        """Of the specimen, or else of its sample's top, in m."""
        top, depth = self.numbers.get("SAMP_TOP"), self.numbers.get("SPEC_DPTH")
        if top is not None and depth is not None and depth < top - _SAME_SAMPLE:
            self.warn("specimen_above_sample", "lies well above its sample, so the sample's top is taken", "SPEC_DPTH")
            return top
        return self.numbers["SAMP_TOP"] if depth is None else depth

    @property
    def sample(self) -> tuple[object, ...]:
        """The key of its sample."""
        names = (self.text(heading).upper() for heading in ("SAMP_REF", "SAMP_TYPE", "SAMP_ID"))
        return (self.borehole, self.numbers.get("SAMP_TOP"), *names)

    def text(self, heading: str) -> str:
        return self.cells.get(heading, "")

    def warn(self, code: str, template: str, heading: str = "", **quantities: object) -> None:
        """Record a fault in this row, or in its cell under `heading`."""
        problem = Notice(code, template, subject="", option="", **quantities)
        self.faults[_Fault(self.group, self.borehole, self.written.get(heading, heading), problem)].add(self.line)


class AgsFile(PlainAttributes):
    """The rows of the groups that softground uses. A faulty row or cell is left out, with a warning."""

    @keeping_notices()
    def __init__(self, path: PathLike, encoding: str | None = None) -> None:
        self.path = path
        self.notes: list[Notice] = []
        self._rows: dict[tuple[str, str | None], list[Row]] = {}
        self._faults: defaultdict[_Fault, set[int]] = defaultdict(set)
        with located(path):
            groups = read_groups(read_bytes(path, limits.TABLE_BYTES), encoding, {*NUMBERS, *AGS3_GROUPS, "DICT"})
        for group in groups:
            for name, (line, problem) in product(AGS3_GROUPS.get(group.name, [group.name]), group.faults):
                self._faults[_Fault(name, "", "", problem)].add(line)
        declared = _declared_units(groups)
        for group in groups:
            for name, renamed in AGS3_GROUPS.get(group.name, {group.name: {}}).items():
                if name in NUMBERS:
                    self._add(group, name, {"HOLE_ID": "LOCA_ID", **renamed}, declared)

    def __repr__(self) -> str:
        return f"<AgsFile: {Path(self.path).name}>"

    def rows(self, group: str, borehole: str | None = None) -> list[Row]:
        return self._rows.get((group, borehole), [])

    @returns_plain_strings
    def warnings(self, groups: Collection[str], borehole: str | None = None) -> list[Notice]:
        """What was left out of these groups, or read in another way than written, with the lines."""
        found: dict[tuple[str, Notice], set[int]] = {}
        for fault, lines in self._faults.items():
            if fault.group in ("", *groups) and (not borehole or fault.borehole in ("", borehole)):
                found.setdefault((fault.heading, fault.problem), set()).update(lines)
        return [problem.about(_place(lines, heading)) for (heading, problem), lines in found.items()]

    def find_borehole(self, name: str, *groups: str) -> str:
        """The borehole that `name` spells, among those with rows in any of `groups`."""
        known = sorted({row.borehole for group in groups for row in self.rows(group)})
        if (wanted := tidy(name).upper()) not in known:
            fix = suggestion(wanted, known) if known else "export the file with them"
            raise InputError(f"has no {' or '.join(groups)} rows for the borehole {name!r}; {fix}", file=self.path)
        return wanted

    def beside(self, row: Row, group: str) -> Row | None:
        """The row of `group` that is nearest to this specimen, among the samples that start at the same depth."""
        tested = [other for other in self.rows(group, row.borehole) if other.numbers.keys() & NUMBERS[group]]
        same = [other for other in tested if other.numbers.get("SAMP_TOP") == row.numbers.get("SAMP_TOP")]
        near = [other for other in same if abs(other.depth - row.depth) <= _SAME_SAMPLE]
        return min(near, key=lambda other: abs(other.depth - row.depth), default=None)

    def _add(self, group: Group, name: str, renamed: Mapping[str, str], declared: Mapping[str, str]) -> None:
        """Keep the usable rows of `group` as rows of the AGS4 group `name`."""
        headings = [renamed.get(heading, heading) for heading in group.headings]
        written = dict(zip(headings, group.headings, strict=True))
        units = dict(zip(group.headings, group.units, strict=False))
        stated = {heading: units.get(own) or declared.get(own, "") for heading, own in written.items()}
        repeated = {heading for heading in written if headings.count(heading) > 1}
        for line, cells in group.rows.items():
            pairs = list(zip(headings, map(tidy, cells), strict=True))
            values = {heading: cell for heading, cell in pairs if cell}
            unclear = {heading for heading, cell in pairs if heading in repeated and cell and cell != values[heading]}
            row = Row(name, line, {key: values[key] for key in values.keys() - unclear}, written, self._faults)
            for heading in sorted(unclear):
                text = "is given twice with different values, and is left out; keep one column"
                row.warn("repeated_heading", text, heading)
            for heading, unit in (NUMBERS[name] | DEPTHS if name in OF_SAMPLES else NUMBERS[name]).items():
                if (number := _number(row, heading, unit)) is None:
                    continue
                if (factor := self._factor(row, heading, stated.get(heading, ""), unit)) is not None:
                    row.numbers[heading] = float(number) * factor
                    row.steps[heading] = 10.0 ** min(int(number.as_tuple().exponent), 12) * factor
            if _is_usable(row):
                for borehole in (None, row.borehole):
                    self._rows.setdefault((name, borehole), []).append(row)

    def _factor(self, row: Row, heading: str, stated: str, unit: str) -> float | None:
        """From the `stated` unit to the standard's."""
        if not stated.strip("-") or stated.upper() == "UNITLESS":
            name = row.written[heading]
            text = "{column} has no unit and is read in {unit}, the standard's"
            if unit and (note := Notice("standard_unit_assumed", text, column=name, unit=unit)) not in self.notes:
                self.notes.append(note)
            return 1.0
        try:
            return unit_factor(stated, unit)
        except InputError as error:
            row.warn("unknown_unit", "is left out, since in the row of units {problem}", heading, problem=error.problem)
            return None


def _number(row: Row, heading: str, unit: str) -> Decimal | None:
    """As it is written. None for a blank or `NP`, and with a warning for other text."""
    cell = row.text(heading).lstrip("# ")  # The standard marks an assumed value with #.
    if _NO_VALUE.fullmatch(cell):
        return None
    if _DECIMAL_COMMA.fullmatch(cell) and not (unit in _REACH_THOUSANDS and _THOUSANDS.fullmatch(cell)):
        row.warn("decimal_comma", "has a comma, which is read as a decimal point", heading)
        cell = cell.replace(",", ".")
    with suppress(ArithmeticError):
        if abs(number := Decimal(cell)) < 10**12:
            return number
    text = "{cell!r} is not a usable number, and is left out; write one like 1.25"
    row.warn("not_a_number", text, heading, cell=cell[:40])
    return None


def by_specimen(rows: Iterable[Row]) -> dict[SpecimenKey, list[Row]]:
    """Rows by the key that ties a child group, such as CONS, to its parent."""
    found: dict[SpecimenKey, list[Row]] = {}
    for row in rows:
        found.setdefault((*row.sample, row.text("SPEC_REF").upper(), row.numbers.get("SPEC_DPTH")), []).append(row)
    return found


def _is_usable(row: Row) -> bool:
    missing = [heading for heading in REQUIRED.get(row.group, ()) if heading not in row.numbers]
    if not row.borehole:
        missing.append("LOCA_ID")
    if row.group in OF_SAMPLES and not row.numbers.keys() & DEPTHS:
        missing.append("SAMP_TOP")
    if missing:
        lack = "has no value" if missing[0] in row.written else "is not among the headings of {group}"
        row.warn("missing_value", lack + ", so the row is left out", missing[0], group=row.group)
        return False
    if row.group in OF_SAMPLES and row.depth < 0:
        row.warn("negative_depth", "has a depth above the ground, so the row is left out")
        return False
    return True


def _declared_units(groups: list[Group]) -> dict[str, str]:
    """The units that the DICT group gives to a file's own headings."""
    entries = (
        dict(zip(group.headings, map(tidy, cells), strict=True))
        for group in groups
        if group.name == "DICT"
        for cells in group.rows.values()
    )
    return {entry.get("DICT_HDNG", "").lstrip("*?").upper(): entry.get("DICT_UNIT", "") for entry in entries}


def _place(lines: Collection[int], heading: str) -> str:
    place = ("lines " if len(lines) > 1 else "line ") + ", ".join(map(str, sorted(lines)[:_MOST_LINES]))
    if len(lines) > _MOST_LINES:
        place += f" and {len(lines) - _MOST_LINES} more"
    return f"{place}, {heading}" if heading else place
