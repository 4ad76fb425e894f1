"""The formatting of an xlsx workbook."""

from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from .archives import attributes, elements
from .formatting import Formatting, Place, check_size, may_add_unit

_BUILT_IN = {"9": "0%", "10": "0.00%"}
_TRUE = ("1", "true")


def read_xlsx(archive: ZipFile) -> dict[str, Formatting]:
    styles, book = _styles(archive), fromstring(archive.read("xl/workbook.xml"))
    links = {link.get("Id"): link.get("Target", "") for link in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    computes_on_opening = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
    by_sheet, cells = {}, 0
    for sheet in map(attributes, book.iterfind(".//{*}sheet")):
        formatting = by_sheet[sheet["name"]] = Formatting()
        if not (target := links.get(sheet.get("id"))):
            continue
        row, height, width, formulas = -1, 0, 0, dict[Place, str | None]()
        part = target[1:] if target[0] == "/" else f"xl/{target}"
        for tag, element in elements(archive, part, "row", "col", "mergeCell"):
            if tag == "mergeCell":
                corners = element.attrib["ref"].split(":")
                formatting.merges.append((_place(corners[0]), _place(corners[-1])))
            elif tag == "col":
                if element.get("hidden") in _TRUE:
                    formatting.hide_columns(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
            else:
                row = int(element.get("r", row + 2)) - 1
                if reach := _read_row(element, row, styles, formatting, formulas):
                    height, width = max(height, row + 1), max(width, reach)
                check_size(cells + height * width, width)
        # Some libraries store 0 for every formula, and leave it to the spreadsheet to compute them.
        all_zero = computes_on_opening and set(formulas.values()) == {"0"}
        formatting.uncomputed = [place for place, value in formulas.items() if value is None or all_zero]
        cells += height * width
    return by_sheet


def _read_row(
    element: Element, row: int, styles: dict[str, str], formatting: Formatting, formulas: dict[Place, str | None]
) -> int:
    """Add the row's formats, and the stored value of each of its formulas. Returns how many columns it reaches."""
    if element.get("hidden") in _TRUE:
        formatting.hidden_rows.add(row)
    column, reach = -1, 0
    for cell in element:
        column = _column(cell.attrib["r"]) if "r" in cell.attrib else column + 1
        if not len(cell):
            continue
        reach = max(reach, column + 1)
        if code := styles.get(cell.get("s", "0")):
            formatting.formats[row, column] = code
        if cell[0].tag.endswith("}f"):
            formulas[row, column] = cell.findtext("{*}v") or ("" if cell.get("t") == "str" else None)
    return reach


def _styles(archive: ZipFile) -> dict[str, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = fromstring(archive.read("xl/styles.xml"))
    codes = _BUILT_IN | {each.get("numFmtId", ""): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")}
    used = [codes.get(style.get("numFmtId", ""), "") for style in root.iterfind("{*}cellXfs/*")]
    return {str(number): code for number, code in enumerate(used) if may_add_unit(code)}


def _column(reference: str) -> int:
    letters = reference.rstrip("0123456789").upper()
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _place(reference: str) -> Place:
    return int("".join(filter(str.isdigit, reference))) - 1, _column(reference)
