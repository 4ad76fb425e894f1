"""Writing synthetic workbooks in each format that is read."""

from dataclasses import dataclass
from datetime import date, timedelta

import openpyxl
import xlwt
from odf import number, opendocument, style, table, text


@dataclass(frozen=True)
class Percent:
    """A cell that shows `shown` %, and so holds a hundredth of it."""

    shown: float


@dataclass(frozen=True)
class WithUnit:
    """A number whose format writes a unit after it."""

    value: float
    unit: str


@dataclass(frozen=True)
class Formula:
    """One with no stored value, as a script writes it."""

    text: str


def write_book(path, sheets, hidden_rows=(), merges=()):
    """`sheets` maps names to rows. `hidden_rows` and `merges` (top, bottom, left, right) count from 0, on each."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, hidden_rows, merges)
    return path


def _stored(cell):
    if isinstance(cell, WithUnit):
        return cell.value, f'0.0" {cell.unit}"'
    if isinstance(cell, Formula):
        return f"={cell.text}", "General"
    if isinstance(cell, Percent):
        return cell.shown / 100, "0.0%"
    if isinstance(cell, timedelta):
        return cell / timedelta(days=1), "h:mm:ss"
    return cell, "yyyy-mm-dd" if isinstance(cell, date) else "General"


def _filled(rows):
    return [(r, c, *_stored(cell)) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != ""]


def _xlsx(path, sheets, hidden_rows, merges):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, column, value, code in _filled(rows):
            sheet.cell(row + 1, column + 1, value).number_format = code
        for row in hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
        for top, bottom, left, right in merges:
            sheet.merge_cells(start_row=top + 1, end_row=bottom + 1, start_column=left + 1, end_column=right + 1)
    book.save(path)


def _xls(path, sheets, hidden_rows, merges):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value, code in _filled(rows):
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
        for row in hidden_rows:
            sheet.row(row).hidden = True
        for merge in merges:
            sheet.merge(*merge)
    book.save(str(path))


def _ods(path, sheets, hidden_rows, merges):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for index, cells in enumerate(rows):
            row = table.TableRow(visibility="collapse" if index in hidden_rows else "visible")
            for column, cell in enumerate(cells or [""]):
                element = _ods_with_unit(book, cell) if isinstance(cell, WithUnit) else _ods_cell(cell)
                for top, bottom, left, right in merges:
                    if (top, left) == (index, column):
                        element.setAttribute("numberrowsspanned", bottom - top + 1)
                        element.setAttribute("numbercolumnsspanned", right - left + 1)
                    elif top <= index <= bottom and left <= column <= right:
                        element = table.CoveredTableCell()
                row.addElement(element)
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def _ods_with_unit(book, cell):
    name = f"style{len(book.automaticstyles.childNodes)}"
    digits = number.NumberStyle(name=f"N{name}")
    digits.addElement(number.Number(decimalplaces=1, minintegerdigits=1))
    digits.addElement(number.Text(text=f" {cell.unit}"))
    book.automaticstyles.addElement(digits)
    book.automaticstyles.addElement(style.Style(name=name, family="table-cell", datastylename=f"N{name}"))
    return table.TableCell(valuetype="float", value=cell.value, stylename=name)


def _ods_cell(cell):
    if isinstance(cell, Formula):
        return table.TableCell(formula=f"of:={cell.text}")
    if isinstance(cell, Percent):
        return table.TableCell(valuetype="percentage", value=cell.shown / 100)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return table.TableCell(valuetype="time", timevalue=f"PT{minutes // 60:02}H{minutes % 60:02}M{seconds:02}S")
    if isinstance(cell, date):
        return table.TableCell(valuetype="date", datevalue=cell.isoformat())
    if not isinstance(cell, str):
        return table.TableCell(valuetype="float", value=cell)
    if not cell:
        return table.TableCell()
    element = table.TableCell(valuetype="string")
    element.addElement(text.P(text=cell))
    return element
