"""An AGS3 or AGS4 file, or a workbook made from one, as tables of cells. A damaged row is left out, and reported."""

import csv
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from ...inputs.errors import InputError
from ...inputs.files import decode
from ...inputs.notices import Notice
from ...inputs.tables.numerals import as_text
from ...inputs.tables.workbooks import SIGNATURES, read_workbook
from ...inputs.units import tidy

_AGS4_GROUP = re.compile(r'\W*GROUP[\s"]*[,;\t][\s"]*(\w+)', re.IGNORECASE)
_AGS3_GROUP = re.compile(r'[\s"]*\*\*\s*\??([A-Z]\w*)[\s",;]*$', re.IGNORECASE)
_AGS4_HEADINGS = re.compile(r'[\s"]*HEADING\b', re.IGNORECASE)
_STARTS_ROW = re.compile(r'\s*"[^",]')


@dataclass
class Group:
    """`rows` holds the cells of each row of data, by the line on which it starts."""

    name: str
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rows: dict[int, list[str]] = field(default_factory=dict)
    faults: list[tuple[int, Notice]] = field(default_factory=list)

    def warn(self, line: int, code: str, template: str, **quantities: object) -> None:
        """Record a fault in a line. The template may name the `{group}`."""
        self.faults.append((line, Notice(code, template, subject="", option="", group=self.name, **quantities)))


def read_groups(data: bytes, encoding: str | None, wanted: Container[str]) -> list[Group]:
    """The `wanted` groups, after a nameless one that holds the faults that belong to none."""
    lines = list(_workbook_lines(data) if data.startswith(SIGNATURES) else _whole_lines(decode(data, encoding)[0]))
    # The first group's row tells the edition, since AGS3's DICT has rows that look like AGS4.
    first = next((line for _, line in lines if _AGS3_GROUP.match(line) or _AGS4_GROUP.match(line)), None)
    if first is None:
        kinds = "an AGS4 or AGS3 file, or a workbook with a sheet for each group"
        raise InputError(f'has no row like "GROUP","CONG" or "**CONG"; is it {kinds}?')
    start, read = (_AGS3_GROUP, _ags3_group) if _AGS3_GROUP.match(first) else (_AGS4_GROUP, _ags4_group)
    nameless = Group("")
    blocks: list[tuple[str, list[tuple[int, str]]]] = [("", [])]
    for number, line in lines:
        if match := start.match(line):
            blocks.append((tidy(match[1]).upper(), []))
        elif start is _AGS4_GROUP and blocks[-1][1] and _AGS4_HEADINGS.match(line):
            problem = "has headings with no GROUP row just above, so their rows are left out; add it"
            nameless.warn(number, "missing_group_row", problem)
            blocks.append(("", []))
        else:
            blocks[-1][1].append((number, line))
    return [nameless, *(read(Group(name), block) for name, block in blocks if name in wanted and block)]


def _whole_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, with their numbers. A line break inside a quoted text becomes a space."""
    first, whole, is_open = 0, list[str](), False
    for number, line in enumerate(text.split("\n"), 1):
        if not line.replace('"', "").strip(" \t\r,;\x1a\u3000"):
            continue
        if not is_open or _STARTS_ROW.match(line):
            if whole:
                yield first, " ".join(whole)
            first, whole, is_open = number, [], False
        whole.append(line.strip())
        if whole[0].startswith('"') and line.count('"') % 2:
            is_open = not is_open
    if whole:
        yield first, " ".join(whole)


def _workbook_lines(data: bytes) -> Iterator[tuple[int, str]]:
    """The rows as the lines of a text file. A sheet that starts with its headings is named after its group."""
    for sheet in read_workbook(data):
        if sheet.rows and _AGS4_HEADINGS.match(sheet.rows[0].text):
            yield 0, f'"GROUP","{sheet.name}"'
        for row in sheet.rows:
            cells = (as_text(cell).replace('"', '""') for cell in row.cells)
            yield row.number, ",".join(f'"{cell}"' for cell in cells)


def _cells(line: str, separator: str) -> list[str]:
    """As written, since a space at a cell's end matters to `<CONT>`. Empty if the line is cut short."""
    packed = re.sub(rf'(?<=")\s*{separator}\s*(?=")', separator, line)
    try:
        return next(csv.reader([packed], delimiter=separator, strict=True))
    except csv.Error:  # Often an inch mark that was not doubled.
        return packed[1:-1].split(f'"{separator}"') if packed[0] == packed[-1] == '"' else []


def _separator(headings: str) -> str:
    """The standard's is the comma, but a spreadsheet may have saved the file."""
    return max(",;\t", key=headings.count)


def _names(cells: list[str]) -> list[str]:
    """Headings without AGS3's marks: `*` on each, and `?` on those that a user added."""
    names = [tidy(cell).lstrip("*? ").upper() for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names


def _checked(group: Group, cells: list[str], number: int) -> list[str]:
    """One cell for each heading. Otherwise none, since there is no telling which cells have slipped."""
    width = len(group.headings)
    if not cells:
        group.warn(number, "damaged_row", "has an unpaired quote or is cut short, and is left out; fix it")
    elif len(cells) < width or any(map(str.strip, cells[width:])):
        problem = "has {fields} fields, but {group} has {width} headings, and is left out; fix it"
        group.warn(number, "field_count", problem, fields=len(cells), width=width)
    else:
        return cells[:width]
    return []


def _set_units(group: Group, cells: list[str], number: int) -> None:
    units = [tidy(cell) for cell in cells[: len(group.headings)]]
    if group.units and units != group.units:
        group.warn(number, "repeated_units", "is a second, different row of units in {group}; the first is used")
    elif len(units) < len(group.headings):
        group.warn(number, "too_few_units", "has fewer units than {group} has headings; check that none has slipped")
    group.units = group.units or units


def _ags4_group(group: Group, lines: list[tuple[int, str]]) -> Group:
    (number, headings), *rest = lines
    if not _AGS4_HEADINGS.match(headings):
        group.warn(number, "missing_heading_row", 'should be the "HEADING" row, so {group} is left out; add it')
        return group
    separator = _separator(headings)
    group.headings = _names(_cells(headings, separator))
    for number, line in rest:
        cells = _cells(line, separator)
        kind = tidy(cells[0]).upper() if cells else "DATA"
        if kind == "UNIT":
            _set_units(group, cells, number)
        elif kind not in ("DATA", "TYPE"):
            problem = 'starts with {start!r}, and is left out; start a row of data with "DATA"'
            group.warn(number, "unknown_row", problem, start=kind[:20])
        elif kind == "DATA" and (cells := _checked(group, cells, number)):
            group.rows[number] = cells
    return group


def _ags3_group(group: Group, lines: list[tuple[int, str]]) -> Group:
    """A line holds 240 characters. Headings and units then run on after a comma, and data in a `<CONT>` row."""
    separator = _separator(lines[0][1])
    waiting = lines[::-1]
    while waiting and (not group.headings or waiting[-1][1].lstrip('" ').startswith("*")):
        group.headings += _names(_cells(waiting.pop()[1], separator))
    above: int | None = None
    while waiting:
        number, line = waiting.pop()
        cells = _cells(line, separator)
        while waiting and line.endswith('"' + separator) and len(cells) < len(group.headings):
            line += waiting.pop()[1]
            cells = _cells(line, separator)
        kind = tidy(cells[0]).upper() if cells else ""
        if kind == "<UNITS>":
            _set_units(group, cells, number)
        elif "<CONT>" not in line[:12].upper():
            above = None
            if cells := _checked(group, cells, number):
                group.rows[number], above = cells, number
        elif above is None:
            group.warn(number, "lone_continuation", "continues no row that was read, and is left out")
        elif cells := _checked(group, cells, number):
            # The break can fall inside a word or a number, so nothing is put between the parts.
            group.rows[above] = [old + new for old, new in zip(group.rows[above], ["", *cells[1:]], strict=True)]
        else:
            group.warn(above, "damaged_continuation", "is left out with its damaged <CONT> row")
            del group.rows[above]
            above = None
    return group
