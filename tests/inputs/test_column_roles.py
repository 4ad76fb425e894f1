"""What may be taken as a settlement or a fill, and headers of many rows. The readings are synthetic."""

from datetime import date, timedelta

import pytest
from books import write_book

import softground as sg

DATES = [date(2024, 4, 1) + timedelta(10 * index) for index in range(8)]
FALLING = [4.2 - 0.1 * index for index in range(8)]
RISING = [0.5 * index for index in range(8)]


@pytest.fixture
def read(tmp_path):
    def read(header, *columns, **options):
        rows = [*header, *map(list, zip(DATES, *columns, strict=True))]
        return sg.read_record(write_book(tmp_path / "book.xlsx", {"Readings": rows}), **options)

    return read


@pytest.mark.parametrize(
    "heading",
    [
        *("Piezometric level (m)", "Water level (m)", "Phreatic elevation", "GWL (mOD)", "Standpipe SP1 (m)"),
        *("Head (m)", "Depth (m)", "Dip (m)", "Drawdown (m)", "Stijghoogte (m NAP)", "Niveau piézométrique (m)"),
        *("Cota piezométrica (m)", "地下水位 (m)", "Grundwasserspiegel (m)", "Clay thickness (m)"),
        *("Well level (m)", "Sea level (m)", "VWP1 elevation (m)", "Head elevation (m)"),
    ],
)
def test_other_things_are_no_settlement(read, heading):
    with pytest.raises(sg.InputError, match="--columns"):
        read([["Date", heading]], FALLING)


def test_a_bare_level_under_a_title_about_water(read):
    with pytest.raises(sg.InputError, match="--columns"):
        read([["Standpipe piezometer P3"], ["Date", "Level (m)"]], FALLING)
    for title in ("Plate P3, under water", "Site A"):
        assert read([[title], ["Date", "Level (m)"]], FALLING).settlement[-1] == pytest.approx(0.7)


@pytest.mark.parametrize(("heading", "cells"), [("Depth to water (m)", RISING), ("Instrument type", ["Standpipe"] * 8)])
def test_a_bare_level_beside_a_column_about_water(read, heading, cells):
    with pytest.raises(sg.InputError, match="--columns"):
        read([["Date", heading, "Reduced level (m)"]], cells, FALLING)


@pytest.mark.parametrize("cells", [[6, *[""] * 7], [6] * 8])
@pytest.mark.parametrize("heading", ["Tip", "Tip level (m)"])
def test_a_column_that_never_changes_is_no_settlement(read, cells, heading):
    with pytest.raises(sg.InputError, match="pore_pressure=NUMBER"):
        read([["Date", "Pressure (m)", heading]], FALLING, cells)


@pytest.mark.parametrize(
    "heading",
    [
        *("Thickness", "Sand thickness", "Height", "H", "厚さ", "層厚", "厚度", "두께", "Dikte", "Épaisseur", "Dicke"),
        *("Mächtigkeit", "Espesor", "Espessura", "Толщина", "Мощность", "Hauteur", "高さ"),
    ],
)
def test_fill_under_a_bare_heading(read, heading):
    record = read([["Date", "Settlement (cm)", f"{heading} (m)"]], RISING, RISING)
    assert (record.fill[-1], record.settlement[-1]) == pytest.approx((3.5, 0.035))
    assert any("is taken as the fill" in note for note in record.notes)


def test_a_thickness_is_not_taken_for_another_plate(read):
    assert read([["Date", "P1 (cm)", "Thickness (m)"]], RISING, RISING).fill[-1] == 3.5


def test_a_thickness_that_does_not_grow_is_left_with_the_option(read):
    record = read([["Date", "Settlement (cm)", "Thickness (m)"]], RISING, FALLING)
    assert record.fill is None and any("--columns fill=NUMBER" in note for note in record.notes)


@pytest.mark.parametrize("heading", ["Lift thickness (m)", "Rod height (m)"])
def test_the_thickness_or_height_of_something_else_is_no_fill(read, heading):
    assert read([["Date", "Settlement (cm)", heading]], RISING, RISING).fill is None


def test_fill_that_ends_at_zero_is_said_to_be_removed(read):
    record = read([["Date", "Settlement (cm)", "Fill (m)"]], RISING, [0, 1, 1, 1.5, 0, 0, 0, 0])
    assert any("all removed after row 5" in note for note in record.notes)


@pytest.mark.parametrize("heading", ["Plate RL (mOD)", "Plate El. (m)", "RL of plate (m)"])
def test_a_plates_level_under_its_symbol_gives_the_fill_beside_a_column_of_settlement(read, heading):
    top, sunk = [level + fill for level, fill in zip(FALLING, RISING, strict=True)], [-100 * at for at in range(8)]
    record = read([["Date", heading, "Fill level (mOD)", "Settlement (mm)"]], FALLING, top, sunk)
    assert (record.fill, record.settlement[-1]) == (pytest.approx(RISING), pytest.approx(0.7))
    assert record.columns == {"time": 1, "fill": 3, "settlement": 4}


def test_levels_in_different_units_are_compared_in_one(read):
    record = read(
        [["Date", "Plate level (mm)", "Ground level (m)"]], [1000 * z for z in FALLING], [4.2 + h for h in RISING]
    )
    assert record.fill[-1] == pytest.approx(4.2)


@pytest.mark.parametrize(
    "header",
    [
        [
            ["TOA5", "Site", "CR1000", 1234, "OS32", 45],
            ["TIMESTAMP", "SP1", "SP2"],
            ["TS", "mm", "cm"],
            ["", "Avg", "Avg"],
        ],
        [["Sensor", "SP1", "SP2"], ["Serial no", 104, 105], ["Type", "Settlement", "Settlement"], ["Unit", "mm", "cm"]],
        [["Sensor", "SP1", "SP2"], ["Gauge factor", 0.012, 0.013], ["Unit", "mm", "cm"], ["Date", "Value", "Value"]],
        [["Sensor", "SP1", "SP2"], ["Unit", "mm", "cm"], ["Date", "Ch1", "Ch2"]],
        [["Date", "SP1", "SP2"], ["", "mm", "cm"], ["Depth (m)", 3.5, 6], ["Gauge factor", 0.012, 0.013]],
        [
            ["Logger 7"],
            ["Channel", 1, 2],
            ["Name", "SP1", "SP2"],
            ["Quantity", *["Settlement"] * 2],
            ["Date", "mm", "cm"],
        ],
        [
            ["Date", "SP1 (mm)", "SP2 (cm)"],
            ["Max", 70, 140],
            ["Min", 0, 0],
            ["Alarm", 500, 500],
            ["Installed", *DATES[:2]],
        ],
        [["Date", "SP1 (mm)", "SP2 (cm)"], ["Initial", 0, 0]],
        [["Date", "SP1 (mm)", "SP2 (cm)"], ["Zero", 0, 0]],
        [
            ["Instrument", "SP1", "SP2"],
            *([f"Detail {name}", 3.2, 3.4] for name in "ABCDEFGHIJ"),
            ["Date/Time", "mm", "cm"],
        ],
        [["Serial", 123], [], ["Date", "SP1", "SP2"], ["", *["Settlement"] * 2], ["", "Avg", "Avg"], ["", "mm", "cm"]],
        [
            ["", *["Section A"] * 2],
            ["", "SP1", "SP2"],
            ["", *["Settlement"] * 2],
            ["", *["Corrected"] * 2],
            ["Date", "mm", "cm"],
        ],
    ],
)
@pytest.mark.parametrize("choice", [{"plate": "SP2"}, {"columns": "time=1,settlement=3"}])
def test_a_header_of_many_rows(read, header, choice):
    record = read(header, RISING, RISING, **choice)
    assert (len(record.time), record.time[-1], record.settlement[-1]) == pytest.approx((8, 70, 0.035))


def test_an_initial_level_with_no_date_is_not_dropped(read):
    with pytest.raises(sg.InputError, match="row 2"):
        read([["Date", "P1 level (m)", "P2 level (m)"], ["Initial", 4.3, 4.35]], FALLING, FALLING, plate="P1")


@pytest.mark.parametrize(
    ("heading", "form", "message"),
    [
        ("Year,Month,Day", "2024,4,{}", "a date in several columns"),
        ("Date", "0001-01-0{}T00:00+09:00", "row 2"),
    ],
)
def test_dates_that_cannot_be_read_are_refused(tmp_path, heading, form, message):
    rows = [f"{form.format(day)},{10 * day}" for day in range(1, 9)]
    (path := tmp_path / "plate.csv").write_text("\n".join([f"{heading},Settlement (mm)", *rows]))
    with pytest.raises(sg.InputError, match=message):
        sg.read_record(path)
