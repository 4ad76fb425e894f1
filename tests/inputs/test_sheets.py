"""A sheet is read as its user sees it, and every row that is not used is counted. All tables are synthetic."""

import re
import zipfile
from datetime import date, timedelta

import openpyxl
import pytest
from books import Formula, Percent, WithUnit, write_book
from numpy.testing import assert_allclose

from softground.inputs.errors import InputError
from softground.inputs.records.reader import read_record
from softground.inputs.tables.table import Role, read_table, read_tables

ROWS = [["Day", "Settlement (mm)"], [0, 0], [10, 125], [30, 250]]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (path := tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return path

    return save


def sheet_of(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book, book.active


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_percentages_clocks_and_hidden_rows(tmp_path, suffix):
    hours = [0, 8, 9, 24, 49.5]
    rows = [["Time", "Strain (%)"], *([timedelta(hours=each), Percent(each / 8)] for each in hours)]
    table = read_table(write_book(tmp_path / f"book.{suffix}", {"a": rows}, hidden_rows=[3]))
    time, strain = table.columns
    assert_allclose(table.numbers(time, Role("time", (), "h")), [0, 8, 24, 49.5])
    assert_allclose(table.plain(strain), [0, 1, 3, 6.1875])
    assert "hidden rows: row 4" in table.notes[0]


@pytest.mark.parametrize(("code", "shown"), [("0%", 25), ('0.00"%"', 0.25), (r"0.00\%", 0.25), ("0.00_%", 0.25)])
def test_only_a_bare_percent_sign_multiplies(tmp_path, code, shown):
    book, sheet = sheet_of([["Stress", "Strain"], [1, 0.25], [2, 0.25]])
    sheet["B2"].number_format = sheet["B3"].number_format = code
    book.save(path := tmp_path / "book.xlsx")
    table = read_table(path)
    assert table.plain(table.columns[1]).tolist() == [shown, shown]


def test_hidden_sheets_and_columns_are_left_out(tmp_path):
    book, sheet = sheet_of([["Day", "Settlement (mm)", "Settlement (mm)"], [0, 0, 0], [10, 9, 125]])
    book.copy_worksheet(sheet).sheet_state = "hidden"
    sheet.column_dimensions["B"].hidden = True
    book.save(path := tmp_path / "book.xlsx")
    record = read_record(path)
    assert record.settlement[-1] == 0.125
    assert "hidden columns: 2" in record.notes[0]
    assert "'Sheet Copy' is hidden" in record.notes[1]
    assert len(read_tables(path)) == 1


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_merged_headings(tmp_path, suffix):
    rows = [["Day", "Settlement (cm)", "", "Fill (m)"], ["", "P1", "P2", ""], [0, 0, 0, 2], [9, 5, 7, 3]]
    path = write_book(tmp_path / f"book{suffix}", {"Plates": rows}, merges=[(0, 1, 0, 0), (0, 0, 1, 2), (0, 1, 3, 3)])
    record = read_record(path, plate="P2")
    assert_allclose([record.settlement, record.fill], [[0, 0.07], [2, 3]])


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_merged_value_stands_in_every_row_that_it_spans(tmp_path, suffix):
    rows = [["Day", "Settlement (mm)", "Fill (m)"], [0, 0, 1], [10, 50, ""], [20, 80, ""], [30, 150, 4]]
    path = write_book(tmp_path / f"book{suffix}", {"Plate": rows}, merges=[(1, 3, 2, 2)])
    assert_allclose(read_record(path).fill, [1, 1, 1, 4])


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_the_unit_in_a_number_format(tmp_path, suffix):
    rows = [["Day", "Settlement"], *([day, WithUnit(day / 8, "cm")] for day in (0, 10, 20))]
    assert_allclose(read_record(write_book(tmp_path / f"book{suffix}", {"Plate": rows})).settlement, [0, 0.0125, 0.025])


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
@pytest.mark.parametrize("column", [0, 1, 2])
def test_formulas_with_no_stored_values_are_refused(tmp_path, suffix, column):
    rows = [["Day", "Settlement (mm)", "Fill (m)", "Check"], *([day, 2 * day, 1, Formula("1")] for day in range(5))]
    assert read_record(write_book(tmp_path / f"book{suffix}", {"Plate": rows})).settlement[-1] == 0.008
    for row in rows[1:]:
        row[column] = Formula("1+1")
    with pytest.raises(InputError, match=rf"row 2, column {column + 1} .*formula with no stored value"):
        read_record(write_book(tmp_path / f"book{suffix}", {"Plate": rows}))


def test_formulas_that_are_all_stored_as_zero_are_refused(tmp_path):
    rows = [["Day", "Settlement (mm)", "Fill (m)"], *([day, 2 * day, Formula("1+1")] for day in range(5))]
    with (
        zipfile.ZipFile(write_book(tmp_path / "book.xlsx", {"Plate": rows})) as old,
        zipfile.ZipFile(tmp_path / "zeros.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)))
    with pytest.raises(InputError, match="formula with no stored value"):
        read_record(tmp_path / "zeros.xlsx")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Day,Settlement (mm)\n0,0\n10,125\n#20,900\n30,250\n", "comments: row 4"),
        ("Easting,Northing\n500100,700200\nDay,Settlement (mm)\n0,0\n10,125\n30,250\n", "titles: row 1"),
        ("Job,Sheet\n12,3\n\nDay,Settlement (mm)\n0,0\n10,125\n30,250\n", "titles: row 1"),
        ("Day,Settlement (mm)\nEasting,500100\nNorthing,700200\n0,0\n10,125\n30,250\n", "details: row 2"),
        ("Day,Settlement (mm)\n,500100\n0,0\n10,125\n30,250\n", "details: row 2"),
        ("Day,Settlement (mm)\n0,0\n10,125\n30,250\nTotal,375\n", "totals or means: row 5"),
        ("Site A\nDay,0,10,30\nSettlement (mm),0,125,250\n", "along rows"),
        ("Time,days,0,10,30\nSettlement,mm,0,125,250\n", "along rows"),
        ("No,Day,P1 (mm)\n1,0,0\n2,10,125\n3,30,250\n", "only numbers the rows"),
        ("Day,Settlement (mm)\n0,0\n10,125\n30,0.25 m\n", "unit of their own"),
        ("Day;Settlement\n0;0\n10;12,5cm\n30;250 mm\n", ""),
        ("Day,Settlement,Unit\n0,0,mm\n10,125,mm\n30,25,cm\n", ""),
        ("Day  Settlement\n0  0 mm\n10  125 mm\n30  250 mm\n", ""),
    ],
)
def test_one_record_and_what_is_said_of_it(saved, text, note):
    record = read_record(saved(text))
    assert_allclose([record.time, record.settlement], [[0, 10, 30], [0, 0.125, 0.25]])
    assert note in " ".join(record.notes)


@pytest.mark.parametrize("names", [("1in", "#4", "#10"), ("#4", "#10", "#40"), ("3", "# 4", "#8"), ("2", "#4", "#8")])
def test_a_sieve_is_no_comment(saved, names):
    table = read_table(saved("Sieve,Size,Passing\n{},9,100\n{},5,60\n{},2,30\n".format(*names)))
    assert table.plain(table.columns[2]).tolist() == [100, 60, 30]


def test_a_row_of_percentages_is_no_comment(saved):
    table = read_table(saved("Size (mm),2,0.425,0.075\n% passing,100,60,30\n"))
    assert table.plain(table.columns[1]).tolist() == [100, 60, 30]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Day,Settlement\n0,0\n10,125 mm\n30,250\n", "row 4.*no unit"),
        ("Day,Settlement\n0,0 mm\n10,125 mm\n30,250 kPa\n", "row 4.*'kPa'"),
        ("Day,Settlement\n,3\n10,5\n30,6\n", "row 2.*no time"),
        ("Day,0,10,20,30\nSettlement (mm),0,1,lost,3\n", "the file's column 4.*'lost'"),
    ],
)
def test_ambiguous_cells_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_record(saved(text))


def test_a_sheet_of_something_else_is_named_and_left(tmp_path):
    sheets = {"Costs": [["Item", "Price"], [11, 20], [12, 31]], "Cover": [["Issued", date(2024, 1, 5)]], "Plate": ROWS}
    record = read_record(write_book(tmp_path / "book.xlsx", sheets))
    assert record.settlement[-1] == 0.25
    assert all(name in " ".join(record.notes) for name in sheets)
