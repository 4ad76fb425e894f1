"""The formatting of an ods workbook."""

from collections.abc import Mapping
from itertools import dropwhile, product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from ... import limits
from .archives import attributes, elements, plain_name
from .formatting import Formatting, check_size


def read_ods(archive: ZipFile) -> dict[str, Formatting]:
    codes, by_sheet, cells = _codes(archive), {}, 0
    sheet = _Sheet(codes, cells)
    for tag, element in elements(archive, "content.xml", "table", "table-row", "table-column"):
        if tag == "table-column":
            sheet.add_columns(attributes(element))
        elif tag == "table-row":
            sheet.add_rows(element)
        else:
            by_sheet[attributes(element).get("name", "")] = sheet.formatting
            cells += sheet.height * sheet.width
            sheet = _Sheet(codes, cells)
    return by_sheet


class _Sheet:
    """Gathers one sheet's formatting. An element of the file may stand for many like rows, columns or cells."""

    def __init__(self, codes: Mapping[str, str], cells_before: int) -> None:
        self.codes, self.cells_before = codes, cells_before
        self.formatting = Formatting()
        self.column_styles: list[str] = []
        self.row = self.height = self.width = 0

    def add_columns(self, given: Mapping[str, str]) -> None:
        first = len(self.column_styles)
        count = min(int(given.get("number-columns-repeated", 1)), limits.TABLE_COLUMNS - first)
        self.column_styles += [given.get("default-cell-style-name", "")] * count
        if given.get("visibility", "visible") != "visible":
            self.formatting.hide_columns(first, first + count)

    def add_rows(self, element: Element) -> None:
        given, column = attributes(element), 0
        rows = range(self.row, self.row + int(given.get("number-rows-repeated", 1)))
        for cell in element:
            own = attributes(cell)
            columns = range(column, column + int(own.get("number-columns-repeated", 1)))
            if "value-type" in own or "formula" in own:
                self.height, self.width = rows.stop, max(self.width, columns.stop)
                check_size(self.cells_before + self.height * self.width, self.width)
                if given.get("visibility", "visible") != "visible":
                    self.formatting.hidden_rows.update(rows)
                for row, across in product(rows, columns):
                    self._add_cell(row, across, own, shows_text=len(cell) > 0)
            column = columns.stop
        self.row = rows.stop

    def _add_cell(self, row: int, column: int, given: Mapping[str, str], shows_text: bool) -> None:
        style = given.get("style-name") or "".join(self.column_styles[column : column + 1])
        if code := "0%" if given.get("value-type") == "percentage" else self.codes.get(style):
            self.formatting.formats[row, column] = code
        down, across = (int(given.get(f"number-{each}-spanned", 1)) - 1 for each in ("rows", "columns"))
        if down or across:
            self.formatting.merges.append(((row, column), (row + down, column + across)))
        if "formula" in given and not shows_text and not any(key.endswith("value") for key in given):
            self.formatting.uncomputed.append((row, column))


def _codes(archive: ZipFile) -> dict[str, str]:
    """For each style of cell that writes text after its number, the same format in Excel's code."""
    suffixes, styles = {}, {}
    for part in filter(archive.namelist().__contains__, ("styles.xml", "content.xml")):
        for tag, element in elements(archive, part, "number-style", "style", "table-row"):
            given = attributes(element)
            if tag == "style":
                styles[given.get("name", "")] = given
            elif tag == "number-style":
                after = dropwhile(lambda each: plain_name(each.tag) != "number", element)
                suffixes[given["name"]] = "".join(each.text or "" for each in after if plain_name(each.tag) == "text")
            else:  # The styles come before the rows.
                break
    codes = {}
    for name, style in styles.items():
        own = style if "data-style-name" in style else styles.get(style.get("parent-style-name", ""), style)
        if suffix := suffixes.get(own.get("data-style-name", "")):
            codes[name] = f'0"{suffix}"'
    return codes
