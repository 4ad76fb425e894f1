"""Many plates, loads in kPa, several instruments and loggers. All readings are synthetic, from closed forms."""

import csv
import json

import numpy as np
import openpyxl
import pytest
from synthetic_plates import CASE, DAYS, terzaghi

import softground as sg
from reference import closed_forms
from softground.cli.main import main
from softground.inputs.plain_strings import keeping_notices
from softground.inputs.records.loading import FILL_WEIGHT, as_fill
from softground.inputs.records.thinning import thinned

WEEKS = np.arange(0, 211, 7)
FINALS = {"P1": 0.5, "P2": 1.0, "P10": 1.5}


def decay(days, final=1.0):
    return final * (1 - np.exp(-np.asarray(days) / 60))


def succeeds(words):
    with pytest.raises(SystemExit) as stop:
        main(words)
    assert not stop.value.code


def written(path, rows):
    path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    return str(path)


def side_by_side(path):
    rows = [[day, 3, *(f"{1000 * decay(day, final):.1f}" for final in FINALS.values()), 5, ""] for day in WEEKS]
    rows[9][5] = "lost"
    names = [f"Settlement {name} (mm)" for name in (*FINALS, "P4", "P5")]
    return written(path / "wide.csv", [["Day", "Fill (m)", *names], *rows])


def long_table(path):
    rows = [[name, day, f"{decay(day, final):.4f}"] for day in WEEKS for name, final in FINALS.items()]
    return written(path / "long.csv", [["Plate", "Day", "Settlement (m)"], *rows, ["P4", 0, 0], ["P4", 7, "lost"]])


def sheet_each(path):
    book = openpyxl.Workbook()
    tables = {name: [[int(day), decay(day, final)] for day in WEEKS] for name, final in FINALS.items()}
    for name, rows in {**tables, "P4": [[0, 0], [7, "lost"], [14, 0.2], [21, 0.3]]}.items():
        sheet = book.create_sheet(name)
        for row in [["Day", "Settlement (m)"], *rows]:
            sheet.append(row)
    book.save(path / "site.xlsx")
    return str(path / "site.xlsx")


@pytest.mark.parametrize("layout", [side_by_side, long_table, sheet_each])
def test_every_layout_gives_each_plate_and_the_reason_of_a_bad_one(tmp_path, layout):
    records = sg.read_records(path := layout(tmp_path))
    assert list(records)[:4] == [*FINALS, "P4"]
    for name, final in FINALS.items():
        assert records[name].settlement == pytest.approx(decay(WEEKS, final), abs=1e-4)
    assert "'lost'" in str(records["P4"])
    assert list(sg.read_records(path, ["p10", "P1"])) == ["P10", "P1"]
    assert sg.read_record(path, plate="P2").settlement[-1] == pytest.approx(decay(210), abs=1e-4)
    with pytest.raises(sg.InputError, match="no one plate 'Q'"):
        sg.read_records(path, ["P1", "Q"])


def test_the_command_gives_every_plate_and_day(tmp_path, capsys):
    table, report = tmp_path / "out.csv", tmp_path / "out.html"
    asked = ["--at=300", "--at=400", "--plate=P1", "--plate=P4", "--plate=P5"]
    succeeds(["forecast", side_by_side(tmp_path), *asked, "--json", f"--csv={table}", f"--report={report}"])
    plates = json.loads(capsys.readouterr().out)["plates"]
    assert [each["plate"] for each in plates] == ["P1", "P1", "P4", "P4", "P5", "P5"]
    assert [each["at_day"] for each in plates[:2]] == [300, 400]
    assert [each["settlement_m"] for each in plates[:2]] == pytest.approx(decay([300, 400], 0.5), rel=0.05)
    assert all(each.keys() == plates[0].keys() for each in plates)
    assert "row 11" in plates[2]["reason"]
    assert "no readings" in plates[4]["reason"]
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    assert float(rows[1]["settlement_m"]) == pytest.approx(plates[1]["settlement_m"])
    assert "Plate P4" in report.read_text()


def test_a_report_leaves_out_the_options_of_the_command_line(tmp_path):
    site = sg.forecast_site({"A": sg.Record(WEEKS[:4], decay(WEEKS[:4]))}, 400)
    assert "--hold-from" in site.summary()["warnings"][0]
    site.report(tmp_path / "a.html")
    text = (tmp_path / "a.html").read_text("utf-8")
    assert "the record has no fill column" in text
    assert "--hold-from" not in text


@keeping_notices()
def test_a_site_in_python_keeps_going_past_a_short_record():
    site = sg.forecast_site({"A": sg.Record(WEEKS, decay(WEEKS)), "B": sg.Record([0, 7], [0, 0.1])}, 400)
    assert site.plate("A").settlement == pytest.approx(decay(400), rel=0.05)
    assert "readings" in site.to_dataframe().loc[("B", "400"), "reason"]
    assert site.summary()["plates"][1]["reason"].code == "few_readings"
    assert [each.subject for each in site.summary()["warnings"] if each.code == "no_forecast"] == ["B"]
    assert "without a forecast=1" in repr(site)
    assert "<table" in site._repr_html_()


@pytest.mark.parametrize(
    "words",
    ["run terzaghi --units si --units us", "lab curve a.csv --sheet a --sheet=b", "report a.h5 -o a --output b"],
)
def test_no_command_drops_a_repeated_option(words, capsys):
    with pytest.raises(SystemExit):
        main(words.split())
    assert "given 2 times" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("heading", "cell", "key"),
    [("Load (kPa)", 57, "load"), ("Surcharge (psf)", 1190.5, "load"), ("Vacuum pressure (kPa)", -57, "vacuum")],
)
def test_a_pressure_is_read_in_kpa_and_counts_as_fill(tmp_path, heading, cell, key):
    rows = [["Day", "Settlement (m)", heading], *([day, decay(day), cell * (day > 0)] for day in WEEKS)]
    record = sg.read_record(written(tmp_path / "a.csv", rows))
    assert getattr(record, key)[-1] == pytest.approx(57, rel=1e-3)
    assert as_fill(record, 210).fill[-1] == pytest.approx(3, rel=1e-3)


def test_a_load_that_is_the_fills_weight_counts_once_and_a_vacuum_adds():
    fill = np.minimum(WEEKS / 10, 3)
    record = sg.Record(WEEKS, decay(WEEKS), fill, load=18 * fill, vacuum=-38.0 * (WEEKS > 50))
    assert as_fill(record, 210).fill[-1] == pytest.approx(5)


@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_vacuum_with_pump_failures_is_one_ramp_and_one_hold(seed):
    days = np.arange(300.0)
    vacuum = np.minimum(8 * days, 80) + np.random.default_rng(seed).normal(0, 4, 300)
    vacuum[[100, 101, 200, 299]] = 0
    used = FILL_WEIGHT * as_fill(sg.Record(days, decay(days), vacuum=-vacuum), 299).fill
    assert np.ptp(used[30:]) == 0
    assert used[-1] == pytest.approx(80, abs=2)


def test_gauges_in_another_file_are_lined_up_by_date(tmp_path):
    plate = written(tmp_path / "a.csv", [["Date", "S (mm)"], ["2024-01-03", 0], ["2024-01-05", 9]])
    gauges = [["Date", "G1", "G2", "G3"], *([f"2024-01-0{day}", -10 * day, -10 * day, 0] for day in range(1, 7))]
    record = sg.read_record(plate, vacuum=written(tmp_path / "b.csv", gauges))
    assert record.vacuum[np.isfinite(record.settlement)] == pytest.approx([30, 50])


def excess(depth):
    return np.array([100 * closed_forms.terzaghi_pressure(depth / 5, 0.02 * day / 25) for day in DAYS])


def test_one_fit_over_plates_and_piezometers_in_two_files(tmp_path, capsys):
    late = (terzaghi(DAYS) - terzaghi(10.0)) / 2
    plates = [["Day", "Top (m)", "Deep (m)"], *zip(DAYS, terzaghi(DAYS), late, strict=True)]
    water = [["Day", "PZ1 (kPa)", "PZ2 (m)"], *zip(DAYS, excess(2), excess(4) / 9.81 + 4, strict=True)]
    other = written(tmp_path / "water.csv", water)
    sg.save_case(CASE.with_values({f"layer.{CASE.layers[0].name}.flow.cv": "0.05 m2/day"}), tmp_path / "case.toml")
    listed = [
        "Top=0",
        "Deep=5,installed=10",
        f"PZ1=2,pressure=excess,file={other}",
        f"PZ2=4,pressure=total,file={other}",
    ]
    arguments = [str(tmp_path / "case.toml"), written(tmp_path / "plates.csv", plates), "--json"]
    succeeds(["fit", *arguments, "--vary=layer.*.flow.cv", *(f"--instrument={text}" for text in listed)])
    found = json.loads(capsys.readouterr().out)
    assert found["parameters"]["layer.*.flow.cv"] == pytest.approx(1 / 2.5, rel=0.01)
    assert [each["kind"] for each in found["instruments"]] == ["plate", "plate", "piezometer", "piezometer"]
    assert "misfit" not in found["warning_codes"]
    assert any("PZ2" in note and "own sinking" in note for note in found["notes"])


@keeping_notices()
def test_a_misfit_in_any_instrument_warns_by_name():
    records = {
        "top": sg.Record(DAYS, terzaghi(DAYS)),
        "good": sg.Record(DAYS, pore_pressure=excess(2)),
        "clogged": sg.Record(DAYS, pore_pressure=excess(4) / 2),
    }
    where = {"good": sg.Instruments(piezometer_depth="2 m"), "clogged": sg.Instruments(piezometer_depth="4 m")}
    found = sg.fit(CASE, records, ["layer.*.flow.cv"], where)
    assert found.parameters["layer.*.flow.cv"] == pytest.approx(1, rel=0.01)
    misfits = [warning for warning in found.summary()["warnings"] if warning.code == "misfit"]
    assert [warning.quantities["instrument"] for warning in misfits] == ["clogged"]
    assert "pore_pressure_clogged" in found.to_xarray()
    assert found.plot().axes


def test_thinning_drops_spikes_and_keeps_a_step_and_the_last_readings():
    days = np.arange(100_000) / 288
    exact, fill = decay(days) + 0.2 * (days > 100.3), 2.0 + (days > 100.3)
    read = exact + np.random.default_rng(0).normal(0, 1e-3, len(days))
    read[50::97] = 9
    thin = thinned(sg.Record(days, read, fill))
    known = np.isfinite(thin.settlement)
    assert len(thin.time) < 400
    assert thin.settlement[known] == pytest.approx(np.interp(thin.time[known], days, exact), abs=4e-3)
    assert np.array_equal(thin.settlement[-3:], read[-3:])
    assert np.array_equal(thin.fill, 2.0 + (thin.time > 100.3))
    assert "thinned" in thin.notes[0]
    early, cut = thinned(sg.Record(days, read, fill), until=200).until(200), sg.Record(days, read, fill).until(200)
    assert np.array_equal(early.settlement, thinned(cut).settlement, equal_nan=True)


def test_compare_and_forecast_take_a_logger():
    days = np.linspace(5, 500, 30_000)
    record = sg.Record(days, np.interp(days, coarse := np.geomspace(5, 500, 300), terzaghi(coarse)))
    assert sg.compare(CASE, record).settlement.rmse < 5e-4
    assert sg.forecast(record, 800, case=CASE).settlement == pytest.approx(terzaghi(800.0), rel=0.03)


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M+09:00", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p"])
def test_a_long_table_is_read_as_a_short_one_is(tmp_path, form):
    moments = (np.datetime64("2024-01-01T00:00") + 95 * np.arange(600)).tolist()
    rows = ["Date;Settlement (mm)", *(f"{moment:{form}};{index},125" for index, moment in enumerate(moments))]
    rows[300] = rows[300].split(";")[0] + ";NaN"
    (path := tmp_path / "a.csv").write_text("\n".join(rows))
    record, kept = sg.read_record(path), np.delete(np.arange(600), 299)
    assert record.time == pytest.approx(kept * 95 / 1440)
    assert record.settlement == pytest.approx((kept + 0.125) / 1000)
    for fault in ("-9999", "1,2,3x"):
        path.write_text("\n".join(rows).replace("NaN", fault))
        with pytest.raises(sg.InputError, match="row 301"):
            sg.read_record(path)
