"""How a workbook shows its cells: their number formats, and what is hidden. calamine gives only the values."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, fromstring, iterparse

from .. import limits
from ..errors import InputError

_BUILT_IN = {"9": "0%", "10": "0.00%"}


@dataclass
class Formatting:
    """One sheet's formatting. Rows and columns count from 0."""

    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    """Excel's format codes by row and column, where they may add a unit to the number."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def hide_columns(self, start: int, stop: int) -> None:
        self.hidden_columns.update(range(start, min(stop, limits.TABLE_COLUMNS)))


def check_size(cells: int, columns: int = 0) -> None:
    if cells > limits.TABLE_CELLS or columns > limits.TABLE_COLUMNS:
        most = f"{limits.TABLE_CELLS:,} cells or {limits.TABLE_COLUMNS:,} columns"
        raise InputError(f"spans more than {most}; keep only the readings")


def read_formatting(data: bytes) -> dict[str, Formatting]:
    """The formatting of each sheet, by its name.

    This also refuses a workbook too large to load: a sheet is loaded as one dense block, so its farthest cell sets
    the memory, however small the file is.
    """
    if not data.startswith(b"PK"):
        return _xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > 2 * limits.TABLE_BYTES:
            raise InputError(f"unpacks to more than {2 * limits.TABLE_BYTES / 1e6:g} MB; keep only the readings")
        return _ods(archive) if "content.xml" in archive.namelist() else _xlsx(archive)


def _may_add_unit(code: str) -> bool:
    return bool(re.search(r'[%"\\]', code))


def _plain(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_plain(name): value for name, value in element.attrib.items()}


def _elements(archive: zipfile.ZipFile, part: str, *tags: str) -> Iterator[tuple[str, Element]]:
    """The elements with these tags, each as it ends. They are emptied afterwards, to spare memory."""
    with archive.open(part) as stream:
        for _, element in iterparse(stream):
            if (tag := _plain(element.tag)) in tags:
                yield tag, element
                element.clear()


def _xlsx(archive: zipfile.ZipFile) -> dict[str, Formatting]:
    styles = _xlsx_styles(archive)
    links = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    by_sheet, cells = {}, 0
    for sheet in map(_attributes, fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")):
        formatting = by_sheet[sheet["name"]] = Formatting()
        if not (target := links.get(sheet.get("id"))):
            continue
        row, height, width = -1, 0, 0
        for tag, element in _elements(archive, target[1:] if target[0] == "/" else f"xl/{target}", "row", "col"):
            hidden = element.get("hidden") in ("1", "true")
            if tag == "col":
                if hidden:
                    formatting.hide_columns(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            if hidden:
                formatting.hidden_rows.add(row)
            for cell in element:
                column = _column(cell.attrib["r"]) if "r" in cell.attrib else column + 1
                if len(cell):
                    height, width = max(height, row + 1), max(width, column + 1)
                    if code := styles.get(cell.get("s", "0")):
                        formatting.formats[row, column] = code
            check_size(cells + height * width, width)
        cells += height * width
    return by_sheet


def _xlsx_styles(archive: zipfile.ZipFile) -> dict[str, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = fromstring(archive.read("xl/styles.xml"))
    codes = _BUILT_IN | {each.get("numFmtId", ""): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")}
    used = [codes.get(style.get("numFmtId", ""), "") for style in root.iterfind("{*}cellXfs/*")]
    return {str(number): code for number, code in enumerate(used) if _may_add_unit(code)}


def _column(reference: str) -> int:
    letters = reference.rstrip("0123456789").upper()
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _ods(archive: zipfile.ZipFile) -> dict[str, Formatting]:
    by_sheet, formatting = {}, Formatting()
    row = columns = height = width = cells = 0
    for tag, element in _elements(archive, "content.xml", "table", "table-row", "table-column"):
        given = _attributes(element)
        hidden = given.get("visibility", "visible") != "visible"
        if tag == "table":
            by_sheet[given.get("name", "")], formatting = formatting, Formatting()
            cells += height * width
            row = columns = height = width = 0
        elif tag == "table-column":
            first, columns = columns, columns + int(given.get("number-columns-repeated", 1))
            if hidden:
                formatting.hide_columns(first, columns)
        else:
            rows, column = range(row, row + int(given.get("number-rows-repeated", 1))), 0
            for cell in map(_attributes, element):
                span = range(column, column + int(cell.get("number-columns-repeated", 1)))
                if "value-type" in cell:
                    height, width = rows.stop, max(width, span.stop)
                    check_size(cells + height * width, width)
                    if hidden:
                        formatting.hidden_rows.update(rows)
                if cell.get("value-type") == "percentage":
                    formatting.formats.update({(down, across): "0%" for down in rows for across in span})
                column = span.stop
            row = rows.stop
    return by_sheet


def _xls(data: bytes) -> dict[str, Formatting]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = [getattr(book.format_map.get(style.format_key), "format_str", "") or "" for style in book.xf_list]
    check_size(sum(sheet.nrows * sheet.ncols for sheet in book.sheets()))
    return {
        sheet.name: Formatting(
            {
                (row, column): code
                for row in range(sheet.nrows)
                for column in range(sheet.row_len(row))
                if _may_add_unit(code := codes[sheet.cell_xf_index(row, column)])
            },
            {row for row, info in sheet.rowinfo_map.items() if info.hidden},
            {column for column, info in sheet.colinfo_map.items() if info.hidden},
        )
        for sheet in book.sheets()
    }
