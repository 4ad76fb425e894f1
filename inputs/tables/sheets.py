"""The cells of a text file or a workbook, before anything is known of their meaning."""

import csv
import re
from collections import Counter

from .. import limits
from ..errors import InputError, located
from ..files import PathLike, decode, read_bytes
from ..notices import Notice
from .cells import Row, Sheet, cleaned, is_text, is_value
from .comments import uncommented
from .formats.formatting import check_size
from .workbooks import SIGNATURES, read_workbook

_Line = tuple[str, bool]
"""A line's text, and whether it is a comment."""

_WORD = re.compile(
    r"-?\d[\d.,]* (?:[cm]?m|ft|[kM]Pa|kN/m2|s|min|h|days?|%)(?!\S)|"
    r'"[^"]*"|\d\d? [A-Za-z]{3,9} \d{4}|\S+[-/.]\S+ \d\d?:\d\d\S*(?: [AP]M)?|\S+(?: ?[(\[][^)\]]*[)\]])?'
)
_SPACES = " "
_DIGIT = re.compile(r"\d")


def read_sheets(path: PathLike, encoding: str | None = None) -> list[Sheet]:
    """Every sheet of a file. Its content, not its name, tells a workbook from text."""
    data = read_bytes(path, limits.TABLE_BYTES)
    with located(path):
        return read_workbook(data) if data.startswith(SIGNATURES) else [_text(data, encoding)]


def _text(data: bytes, encoding: str | None) -> Sheet:
    try:
        text, used = decode(data, encoding)
    except InputError as error:
        raise InputError(f"{error.problem}, or name its encoding with --encoding") from None
    check_size(sum(map(text.count, "\n\t;|,")) + text.count(" ") // 8)
    lines = uncommented(text.split("\n"))
    delimiter = _delimiter(lines)
    rows = _aligned(lines) if delimiter == _SPACES else _delimited(lines, delimiter)
    note = Notice(used.code, "the text is read as {encoding}", encoding=used, option="--encoding changes that")
    notes = () if encoding or used.code == "unicode" else (note,)
    return Sheet([row for row in rows if not row.is_blank], "", delimiter, notes)


def _delimiter(lines: list[_Line]) -> str:
    """Of the delimiters that give many rows of numbers, the one that leaves the fewest numbers in pieces."""
    with_digits = [line[:2000] for line, comment in lines if not comment and _DIGIT.search(line)]
    sample = with_digits[:: len(with_digits) // 100 + 1]
    full, broken = Counter[str](), Counter[str]()
    for delimiter in ("\t", ";", "|", ",", _SPACES):
        for line in sample:
            parts = _WORD.findall(line) if delimiter == _SPACES else next(csv.reader([line], delimiter=delimiter))
            cells = [cleaned(part) for part in parts]
            values = sum(map(is_value, cells))
            full[delimiter] += values > 1
            if cells and re.search(r"\d[,; ]+-?\d", line.replace("\t", " ")):
                broken[delimiter] += sum(is_text(cell) and bool(_DIGIT.search(cell)) for cell in cells)
    if not any(full.values()):  # no row has two plain numbers, so go by the marks alone
        return next((mark for mark in "\t;|," if all(mark in line for line in sample)), ",")
    likely = [delimiter for delimiter, count in full.items() if count >= max(full.values()) / 2]
    return min(likely, key=lambda delimiter: broken[delimiter])


def _delimited(lines: list[_Line], delimiter: str) -> list[Row]:
    reader = csv.reader((line + "\n" for line, _ in lines), delimiter=delimiter, skipinitialspace=True)
    rows, number = [], 1
    try:
        for cells in reader:
            check_size(0, len(cells))
            for swallowed, _ in lines[number : reader.line_num]:
                if sum(is_value(cleaned(part)) for part in swallowed.split(delimiter)[:2]) > 1:
                    raise csv.Error
            rows.append(Row(number, list(map(cleaned, cells)), lines[number - 1][1]))
            number = reader.line_num + 1
    except csv.Error:
        problem = "a quotation mark is not closed, or a cell is far too long; correct it"
        raise InputError(problem, f"row {number}") from None
    return _with_spaced_headings(rows, lines) if delimiter == "\t" else rows


def _with_spaced_headings(rows: list[Row], lines: list[_Line]) -> list[Row]:
    """A header typed with runs of spaces, over readings that are separated by tabs, gets a cell for each column."""
    first = next((i for i, row in enumerate(rows) if len(row.cells) > 1), 0)
    if not rows or any(map(is_text, rows[first].cells)):
        return rows
    for i, row in enumerate(rows[:first]):
        cells = re.split(r" {2,}", lines[row.number - 1][0].strip())
        if len(cells) == len(rows[first].cells):
            rows[i] = row._replace(cells=[cleaned(cell) for cell in cells])
    return rows


def _aligned(lines: list[_Line]) -> list[Row]:
    """Columns separated by spaces. A row with a gap is placed by the positions of a full row."""
    filled = {number: line for number, line in enumerate(lines, 1) if line[0].strip()}
    check_size(sum(len(line.split(maxsplit=limits.TABLE_COLUMNS)) for line, _ in filled.values()))
    words = {number: list(_WORD.finditer(line)) for number, (line, _) in filled.items()}
    values = {number: [is_value(cleaned(word[0])) for word in found] for number, found in words.items()}
    data = {number for number, kinds in values.items() if 2 * sum(kinds) >= len(kinds) > 0 and not filled[number][1]}
    reach = {number: max(i for i, value in enumerate(values[number], 1) if value) for number in sorted(data)}
    width = max((size for size, count in Counter(reach.values()).items() if count > 1 or len(data) < 4), default=0)
    full_row = next((words[number] for number, size in reach.items() if size == width), [])
    rows = []
    for number, (line, comment) in filled.items():
        cells = [word[0] for word in words[number]]
        if number in data and 1 < len(cells) < width:
            with located(place=f"row {number}"):
                cells = _placed(words[number], full_row)
        elif number not in data and len(cells) != width and not any(values[number][:1]):
            cells = _phrases(line.strip(), width)
        check_size(0, len(cells))
        rows.append(Row(number, [cleaned(cell) for cell in cells], comment))
    return rows


def _phrases(line: str, width: int) -> list[str]:
    """A line of words as one heading for each column, or else whole, as a title."""
    joined = re.sub(r"(?i)\bdate\s+time\b", "date_time", line)  # a date and its hour are one cell
    splits = [_WORD.findall(joined), re.split(r"\s{2,}|\t", line), re.split(r"\s{2,}|\t", joined)]
    if exact := [cells for cells in splits if len(cells) == width]:
        return exact[0]
    return splits[2] if len(splits[2]) > width else [line]


def _placed(words: list[re.Match[str]], full_row: list[re.Match[str]]) -> list[str]:
    cells = [""] * len(full_row)
    for word in words:
        under = [i for i, other in enumerate(full_row) if word.start() < other.end() and other.start() < word.end()]
        if len(under) != 1 or cells[under[0]] or "  " not in full_row[0].string:
            if not is_value(cleaned(words[0][0])):
                return [word.string]
            raise InputError("has fewer cells than the other rows; write - for the missing reading")
        cells[under[0]] = word[0]
    return cells
