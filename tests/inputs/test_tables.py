"""Tables as people save them: each is read right, or refused with the place and how to fix it."""

from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from softground.inputs.errors import InputError
from softground.inputs.plain_strings import keeping_notices
from softground.inputs.records.reader import read_record
from softground.inputs.tables.table import Role, read_table, read_tables


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "plate.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "0\t0\n10\t0.125\n30\t0.25\n",
        "  0  0.000\n 10  0.125\n 30  0.250\n",
        "0 0\n10 0,125\n30 0,25\n",
        "# time settlement_mm\n0 0\n10 125\n30 250\n",
        "Elapsed time (h)   Settlement (mm)\n0   0\n240   125\n720   250\n",
        "\ufeffDAY , SETTLEMENT [MM] \r\n0,0\r\n10,125\r\n30,250\r\n",
        "settlement_cm,time_day\n0,0\n12.5,10\n25,30\n",
        "sep=;\nDay;Settlement (cm)\n0;0\n10;12,5\n30;25\n",
        'Day,Settlement (cm)\n0,0\n10,"12,5"\n30,25\n',
        "Time,Settlement\nhours,mm\n0,0\n240,125\n720,250\n",
        "plate,day,s (mm)\nP1,0,0\nP1,10,125\nP1,30,250\nTotal,40,375\n",
        "Day,Settlement TP1 (mm)\n0,0\n10,125\n30,250\n",
        "Settlement record (mm)\nday,P1\n0,0\n10,125\n30,250\n",
        "Date  Time  Settlement (mm)\n2024-01-01 06:00  0\n2024-01-11 06:00  125\n2024-01-31 06:00  250\n",
        "day,mm\n0,0\n10,125\n30,250\n",
        "Day,Settlement (1/100 mm)\n0,0\n10,12500\n30,25000\n",
        "Site A\nUnit: mm\n\nDay,Settlement\n0,0\n# rain\n\n10,125\n20,-\n30,250\nMax,250\nChecked by AB\n",
        "Installed,2024-01-05\nNo.,Day,Settlement (mm),Remark\n1,0,0,\n2,10,125,lift 2\n3,30,250,\n",
        "経過日数,沈下量（ｃｍ）\n０,０\n１０,▲１２．５\n３０,▲２５\n",
        "Day,Settlement (mm)\n0,0\n10,-125\n30,-250\n",
        "Day,Plate level (m NAP)\n0,1.5\n10,1.375\n30,1.25\n",
        "Day,Settlement (mm)\n30,250\n10,124\n10,126\n0,0\n",
        "Day,Settlement rate (mm/day),Settlement (mm)\n0,0,0\n10,12.5,125\n30,6.25,250\n",
        "time_day,settlement_m,primary_m,creep_m,rate_m_per_day,layer_peat_m\n"
        "0,0,0,0,nan,0\n10,0.125,0.1,0.025,1e-2,0.1\n30,0.25,0.2,0.05,1e-3,0.2\n",
    ],
)
def test_one_record_in_many_forms(saved, text):
    record = read_record(saved(text))
    assert_allclose(record.time, [0, 10, 30])
    assert_allclose(record.settlement, [0, 0.125, 0.25])
    assert record.fill is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932"])
def test_japanese_record(saved, encoding):
    record = read_record(saved("日付,盛土高(m),沈下量(mm)\n2014年10月30日,0,0\n2014年11月9日,1.5,20\n", encoding))
    assert record.start_date == date(2014, 10, 30)
    assert_allclose([record.time, record.settlement, record.fill], [[0, 10], [0, 0.02], [0, 1.5]])


@pytest.mark.parametrize(
    "days",
    [
        ("2014-10-30", "2014-11-09"),
        ("2014/10/30", "2014/11/9"),
        ("30.10.2014", "09.11.2014"),
        ("10/30/2014", "11/9/2014"),
        ("30-Oct-14", "9-Nov-14"),
        ("October 30, 2014", "Nov 9, 2014"),
        ("H26.10.30", "平成26年11月9日"),
        ("2014-10-30T00:00:00+02:00", "2014-11-08T23:00:00+01:00"),
        ("2014-10-30T00:00+09:00", "2014-11-09 00:00"),
        ("2014-10-30T00:00+09:00", "2014-11-08T15:00Z"),
        ("41942", "41952"),
        ("20141030", "20141109"),
    ],
)
def test_dates(saved, days):
    record = read_record(saved("Date;Settlement (m)\n{};0\n{};0.5\n".format(*days)))
    assert (record.start_date, list(record.time)) == (date(2014, 10, 30), [0, 10])


@pytest.mark.parametrize("month", ["Sep", "Sept", "September"])
def test_the_s_of_september_is_not_the_showa_era(saved, month):
    record = read_record(saved(f"Date;Settlement (m)\n{month} 25, 2024;0\nOctober 5, 2024;0.5\n"))
    assert (record.start_date, list(record.time)) == (date(2024, 9, 25), [0, 10])


@pytest.mark.parametrize(("order", "start"), [(None, date(2005, 1, 24)), ("ymd", date(2024, 1, 5))])
def test_a_year_may_stand_before_the_name_of_a_month(saved, order, start):
    record = read_record(saved("Date,Settlement (m)\n24-Jan-05,0\n24-Jan-15,0.5\n"), date_order=order)
    assert record.start_date == start


def test_a_clock_may_run_into_the_next_morning_but_elapsed_hours_are_not_added_to_a_date(saved):
    text = "Date,Time,Settlement (m)\n2024-01-05,13:00,0\n{},0.5\n"
    assert list(read_record(saved(text.format("2024-01-05,25:00"))).time) == [0, 0.5]
    with pytest.raises(InputError, match=r"row 3.*not a time of day"):
        read_record(saved(text.format("2024-01-10,133:00")))


def test_a_long_log_keeps_its_times(saved):
    moments = [datetime(2024, 1, 5) + timedelta(hours=6 * row) for row in range(300)]
    for form in ("%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S+09:00", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p"):
        rows = [f"{moment:{form}},{row}" for row, moment in enumerate(moments)]
        record = read_record(saved("\n".join(["Date,Settlement (mm)", *rows])))
        assert (record.start_date, list(record.time)) == (date(2024, 1, 5), [row / 4 for row in range(300)])


def test_dates_with_clock_times_or_elapsed_days(saved):
    record = read_record(saved("Date,Time,Settlement\n2024-01-05,06:00,0\n2024-01-05,6:00 PM,0.1\n"))
    assert (record.start_date, list(record.time)) == (datetime(2024, 1, 5, 6), [0, 0.5])
    record = read_record(saved("Date,Days,Settlement\n2024-01-05,4,0\n2024-01-15,14,0.1\n"))
    assert (record.start_date, list(record.time)) == (date(2024, 1, 1), [4, 14])


@pytest.mark.parametrize(
    ("text", "message", "options", "time", "settlement"),
    [
        ("date,s\n01/02/2024,0\n01/03/2024,1\n", "row 2.*--date-order", {"date_order": "dmy"}, 29, 1),
        ("date,s\n01/02/2024,0\n01/03/2024,1\n", "row 2.*--date-order", {"date_order": "mdy"}, 1, 1),
        ('day,s (mm)\n0,0\n5,"1,234"\n', "row 3.*--decimal", {"decimal": "."}, 5, 1.234),
        ("day;s (m)\n0;0\n5;1,234\n", "row 3.*--decimal", {"decimal": ","}, 5, 1.234),
        ("day;s (mm)\n0;987\n5;1.234\n", "row 3.*--decimal", {"decimal": ","}, 5, 1.234),
        ("0,10.5\n5,10.25\n", "--direction", {"direction": "level"}, 5, 0.25),
        ("0,-2.25\n5,-3\n", "--direction", {"direction": "level"}, 5, 0.75),
        ("day,s (mmm)\n0,0\n5,7\n", "--settlement-unit", {"settlement_unit": "mm"}, 5, 0.007),
        ("date,s\n0,0\n48,1\n", "row 2.*--time-unit", {"time_unit": "h"}, 2, 1),
        ("day,P1 (mm),P2 (mm)\n0,0,0\n5,7,9\n", "--plate", {"plate": "p2"}, 5, 0.009),
        ("day,Settlement (mm),\n,P1,P2\n0,0,0\n5,7,9\n", "--plate", {"plate": "P2"}, 5, 0.009),
        ("plate,day,s\nA,0,0\nB,0,0\nA,5,1\nB,6,2\n", "A, B with --plate", {"plate": "B"}, 6, 2),
        ("plate,day,s\n1,0,0\n1,5,1\n2,1,0\n2,6,2\n", "1, 2 with --plate", {"plate": "1"}, 5, 1),
        ("A,0,0\nA,5,1\nB,1,0\nB,6,2\n", "A, B with --plate", {"plate": "A"}, 5, 1),
        ("day,101,102\n0,0,0\n5,1,2\n", "--plate", {"plate": "102"}, 5, 2),
        ("0.1,0\n0.5,3\n0.4,5\n", "--columns", {"columns": "time=2"}, 5, 0.4),
        ("0,1,0\n5,2,3\n", "--columns.*3: 0", {"columns": {"time": 1, "settlement": 3}}, 5, 3),
        ("day,s,fill level\n0,0,4\n5,1,6\n", "level.*fill=none", {"columns": "fill=none"}, 5, 1),
        ("day,s,fill\n0,0,-2\n5,1,1\n", "row 2.*level", {"columns": "fill=none"}, 5, 1),
        ("date,day,s\n2024-01-01,0,0\n2024-01-09,5,1\n", "row 3.*--columns", {"columns": "time=Date"}, 8, 1),
    ],
)
def test_ambiguity_is_refused_and_an_option_settles_it(saved, text, message, options, time, settlement):
    path = saved(text)
    with pytest.raises(InputError, match=f"plate.csv.*{message}"):
        read_record(path)
    record = read_record(path, **options)
    assert (record.time[-1], record.settlement[-1]) == pytest.approx((time, settlement))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no readings"),
        ("day,s\n", "no readings"),
        ("day,s\n0,O.1\n5,1\n9,2\n", "row 2.*'O.1'"),
        ("0,O.1\n5,1\n9,2\n", "row 1.*'O.1'"),
        ("day,s\n0,0\n5,1\n9,broken\n", "row 4.*'broken'"),
        ("day,s\n0,0\n5,--1\n9,2\n", "row 3.*'--1'"),
        ("Year,s\n2020,0\n2021,1\n", "calendar years"),
        ("Time (yr),s\n2020,0\n2021,1\n", "calendar years"),
        ("Zeit (Jahre),s\n2020,0\n2021,1\n", "calendar years"),
        ("day,s (Fr)\n0,0\n5,1\n", "'Fr' is not a unit of settlement"),
        ("day,s (dB/m)\n0,0\n5,1\n", "'dB/m' is not a unit of settlement"),
        ("day,s\n0,0\n5,inf\n9,2\n", "row 3.*finite"),
        ("day,s\n0,0\n5,1e999\n9,2\n", "row 3.*finite"),
        ("day,s\n0,0\n5,-9999\n9,2\n", "row 3.*logger"),
        ("day,s\n0,0\n,1\n9,2\n", "row 3.*no time"),
        ("day,s\n0,0\n5,1,234\n9,2\n", "row 3.*3 cells"),
        ('day,s,remark\n0,0,\n5,1,"rain\n9,2,\n', "row 3.*quotation"),
        ("day s fill\n0 0 1\n5 2\n9 1 2\n", "row 3.*fewer cells"),
        ("date,s\n2024-02-28,0\n2024-02-30,1\n", "row 3.*calendar"),
        ("date,s\n13/01/2024,0\n01/14/2024,1\n", "row 3.*day first"),
        ("day,s\n0,0\n5,1\n0,0\n5,3\n", "row 3.*comes again"),
        ("day,s\n0,0\n5,1\nPlate 2\n1,0\n6,3\n", "row 5.*starts again"),
        ("day,s (kPa)\n0,0\n5,1\n", "not a unit of settlement"),
    ],
)
def test_faults_are_refused_with_their_place(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_record(saved(text))


def test_assumptions_are_noted(saved):
    path = saved("0,0\n5,-1\n")
    record = read_record(path)
    assert record.name == str(path)
    for word in ("no header", "days", "metres", "positive downward"):
        assert any(word in note for note in record.notes)
    assert read_record(saved("time_day,settlement_m\n0,0\n5,1\n")).notes == ()


@pytest.mark.parametrize(
    "text",
    ["day,s,fill\n0,0.0,1.0\n5,,2.0\n9,0.5,2.0\n", "day  s    fill\n0    0.0  1.0\n5         2.0\n9    0.5  2.0\n"],
)
def test_fill_without_settlement_is_kept(saved, text):
    record = read_record(saved(text))
    assert_allclose([record.settlement, record.fill], [[0, np.nan, 0.5], [1, 2, 2]])


@pytest.mark.parametrize(("heading", "expected"), [("Excess pore pressure (kPa)", 2), ("過剰間隙水圧(m)", 19.62)])
def test_pore_pressure_alone(saved, heading, expected):
    record = read_record(saved(f"day,{heading}\n0,0\n5,2\n"))
    assert record.settlement is None
    assert_allclose(record.pore_pressure, [0, expected])


def test_workbook(workbook):
    rows = [["Plate 1"], [], [None, "Date", "Settlement (mm)"], [None, date(2024, 1, 5), 0]]
    path = workbook(a=[*rows, [None, datetime(2024, 1, 6, 12), 1.234]], b=[*rows, [None, date(2024, 1, 9), "lost"]])
    record = read_record(path, sheet="A")
    assert_allclose([record.time, record.settlement], [[0, 1.5], [0, 0.001234]])
    assert [table.sheet for table in read_tables(path)] == ["a", "b"]
    with pytest.raises(InputError, match="'a', 'b'; choose one with --sheet"):
        read_record(path)
    with pytest.raises(InputError, match=r"sheet 'b', row 5, column 3 .*'lost'"):
        read_record(path, sheet="b")


def test_size_and_damage_are_refused(tmp_path, saved):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["Z1000000"] = 1
    book.save(path := tmp_path / "sparse.xlsx")
    with pytest.raises(InputError, match="spans more than"):
        read_table(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        read_table(path)
    with pytest.raises(InputError, match="spans more than"):
        read_table(saved("," * 6_000_000))


def test_a_reader_supplies_its_own_roles(saved):
    time, stress = Role("time", ("time",), "min"), Role("stress", ("stress", "p"), "kPa")
    strain, dial = Role("strain", ("strain",), "%", default="%"), Role("dial", ("dial",), "mm")
    table = read_table(saved("Time,p (kgf/cm²),Axial_Strain,Dial\n0:00:15,1,0.5,3\n1:30:00,2,1.5,4\n"))
    assert_allclose(table.numbers(table.require(time), time), [0.25, 90])
    assert_allclose(table.numbers(table.require(stress), stress), [98.0665, 196.133])
    assert_allclose(table.numbers(table.require(strain), strain), [0.5, 1.5])
    assert_allclose(table.numbers(table.require(dial), dial, "cm"), [30, 40])
    with pytest.raises(InputError, match="dial has no unit"):
        table.numbers(table.require(dial), dial)


def test_real_field_records(real_file):
    peat = read_record(real_file("field/peat-embankment-plate.txt"))
    assert (len(peat.time), peat.time[0], peat.settlement[-1]) == (43, 24, 3.413)
    with pytest.raises(InputError, match="--columns time=2,settlement="):
        read_record(real_file("field/E790M.csv"))
    rod = read_record(real_file("field/E790M.csv"), columns="time=2,settlement=7,fill=8")
    assert (len(rod.time), rod.start_date, rod.time[-1]) == (47, date(2014, 10, 30), 391)


@pytest.mark.parametrize("name", ["compression-curve.csv", "compression-curve.xlsx"])
def test_real_compression_curve(real_file, name):
    table, stress = read_table(real_file(f"lab/{name}")), Role("stress", ("stress",), "kPa", default="kPa")
    assert_allclose(table.numbers(table.require(stress), stress)[:2], [0, 6.18])


@pytest.mark.parametrize("header", ["Day,Settlement (mm),Total (mm)", "経過日数,沈下量(mm),累計(mm)"])
def test_a_running_total_is_preferred_to_its_steps(saved, header):
    record = read_record(saved(f"{header}\n0,0,0\n10,50,50\n20,30,80\n30,21,100\n40,10,110\n"))
    assert_allclose(record.settlement, [0, 0.05, 0.08, 0.1, 0.11])


def test_a_calculated_column_is_not_the_record_and_unused_ones_are_named(saved):
    record = read_record(saved("経過日数,計算沈下量(cm),実測値(cm)\n0,0,0\n15,33,22\n30,59,39\n"))
    assert_allclose(record.settlement, [0, 0.22, 0.39])
    assert "Rain" in read_record(saved("Week,Settlement (m),Rain (mm)\n0,0,0\n1,0.2,60\n")).notes[-1]


def test_each_lifts_own_thickness_is_refused(saved):
    with pytest.raises(InputError, match=r"row 3.*total thickness"):
        read_record(saved("day,settlement,fill\n1,0,1\n9,0.1,0\n20,0.2,1.5\n30,0.3,0\n"))


def test_a_plate_takes_its_own_fill(saved):
    text = "day,A fill (m),A settlement (m),B fill (m),B settlement (m)\n0,1,0,2,0\n9,1.5,0.1,3,0.2\n"
    record = read_record(saved(text), plate="B")
    assert (record.fill.tolist(), record.settlement.tolist()) == ([2, 3], [0, 0.2])


def test_a_short_year_first_weeks_and_units_in_the_cells(saved):
    record = read_record(saved("日付,沈下量(mm)\n23/01/10,0\n23/01/25,221\n"), date_order="ymd")
    assert (record.start_date, record.time[1]) == (date(2023, 1, 10), 15)
    assert read_record(saved("Week,s (m)\n0,0\n2,0.1\n")).time[1] == 14
    assert_allclose(read_record(saved("Time,s (m)\n0,0\n6 h,0.1\n2 days,0.2\n")).time, [0, 0.25, 2])


@keeping_notices()
def test_each_note_has_a_code_and_keeps_its_option_apart(saved):
    notes = read_record(saved("Site A\nday,Settlement,Rain\n5,-0.1,3\n0,0,1\n9,-0.2,7\n")).notes
    found = {note.code: note for note in notes}
    assert list(found) == ["skipped_rows", "unused_columns", "unit_assumed", "rows_sorted", "negative_settlement"]
    assert found["unit_assumed"].quantities == {"role": "settlement", "unit": "metres"}
    assert found["unit_assumed"].option == "for another, pass --settlement-unit"
    assert not any("--" in note.without_option() for note in notes)
