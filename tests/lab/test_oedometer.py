"""Oedometer stages and compression curves, against the solver, Terzaghi's series and curves of known slopes."""

import math
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT

from softground.cases.case_file import load_case, parse_case
from softground.cases.problem import problem_of
from softground.inputs.errors import InputError
from softground.inputs.plain_strings import keeping_notices
from softground.lab import Specimen, analyse_curve, analyse_stage, read_curve, read_stages

EXAMPLES = ROOT / "examples"
STAGE, CURVE = EXAMPLES / "synthetic-stage.csv", EXAMPLES / "synthetic-curve.csv"
SCHEDULES = {  # minutes
    "doubling": [0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440],
    "japanese": [0, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 40, 60, 90, 120,
                 180, 360, 720, 1440],
    "squares": [0, 0.25, 1, 2.25, 4, 6.25, 9, 12.25, 16, 25, 36, 49, 64, 81, 100, 121, 240, 1440],
}  # fmt: skip
MINUTES = np.array(SCHEDULES["japanese"])
SPECIMEN = Specimen(height="20 mm")
CV_KEYS = ["cv_m2_per_year", "cv_root_time_m2_per_year", "cv_log_time_m2_per_year", "cv_curve_fit_m2_per_year"]
CREEP_KEYS = ["alpha", "c_alpha", "a", "mv_star_per_kpa", "a_secondary_line", "mv_star_secondary_line_per_kpa"]


def terzaghi(minutes, cv, path=0.01):
    roots = ((np.arange(2000) + 0.5) * np.pi) ** 2
    factor = cv * np.asarray(minutes) / (1440 * 365.25) / path**2
    return np.where(factor > 0, 1 - np.exp(-np.outer(factor, roots)) @ (2 / roots), 0)


def save(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path


def run_layer(block):
    return problem_of(parse_case(f'[analysis]\nend = "1 day"\n[[load]]\npressure = "50 kPa"\n{block}')).settlement_at(
        [1e6]
    )[0]


@pytest.mark.parametrize("days", [1, 7])
@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("name", ["a1", "a2", "a3", "b1", "b2", "b3"])
def test_simulated_readings_give_back_the_constants(name, schedule, days):
    case = load_case(f"oedometer-{name}")
    layer = case.layers[0]
    minutes = np.array([*SCHEDULES[schedule], *(1440 * np.arange(2, days + 1))])
    exact = problem_of(case).settlement_at(minutes / 1440)
    specimen = Specimen(height="20 mm", load=case.loads[0].pressure, k0=layer.creep.k0)
    for seed in range(5):
        stage = analyse_stage(minutes, exact + np.random.default_rng(seed).normal(0, 1e-6, len(exact)), specimen)
        wanted = [layer.creep.a, layer.compression.mv, layer.flow.cv * 365.25]
        assert [stage.a, stage.mv_star, stage.cv] == pytest.approx(wanted, rel=0.05)


@pytest.mark.parametrize("cv", [0.5, 2, 10])
@pytest.mark.parametrize(
    ("minutes", "seating", "division"),
    [
        (MINUTES, 0, 1e-9),
        (MINUTES, 3e-4, 1e-6),
        (MINUTES, 0, 1e-5),
        (np.array(SCHEDULES["doubling"]), 1e-4, 2e-6),
        (np.concatenate([np.arange(0, 60, 1 / 30), np.arange(60, 1441)]), 5e-5, 2e-6),
    ],
    ids=["exact", "seating jump", "coarse dial", "few readings", "logger"],
)
def test_every_method_finds_terzaghis_cv(cv, minutes, seating, division):
    dial = np.round((1e-3 * terzaghi(minutes, cv) + seating * (minutes > 0)) / division) * division
    found = analyse_stage(minutes, dial, SPECIMEN).summary()
    assert [found[key] for key in CV_KEYS] == pytest.approx([cv] * 4, rel=0.1)
    assert found["immediate_m"] == pytest.approx(seating, abs=2e-5)
    assert abs(found["alpha"]) < 5e-4


def test_a_falling_dial_and_one_drained_face():
    dial = 8e-3 - 1e-3 * terzaghi(MINUTES, 3, path=0.02)
    stage = analyse_stage(MINUTES, dial, Specimen(height="20 mm", drained_faces=1))
    assert stage.cv == pytest.approx(3, rel=0.001)
    assert problem_of(stage.case()).settlement_at(MINUTES / 1440) == pytest.approx(8e-3 - dial, abs=2e-6)


@pytest.mark.parametrize(
    ("minutes", "dial", "message"),
    [
        (MINUTES[:5], 1e-3 * terzaghi(MINUTES[:5], 2), "too few"),
        (MINUTES, 1e-3 * terzaghi(MINUTES, 0.005), "end of primary"),
        (MINUTES, 1e-3 * terzaghi(MINUTES, 0.02), "end of primary"),
        (MINUTES, 1e-4 * np.log10(1 + 1e3 * MINUTES), "never flatten|sooner"),
        (MINUTES, 1e-3 * terzaghi(MINUTES, 300), "sooner"),
        (MINUTES, 0 * MINUTES, "does not move"),
        (MINUTES, np.random.default_rng(0).normal(0, 1e-6, len(MINUTES)), "does not move"),
        (MINUTES, np.round(5 * terzaghi(MINUTES, 2)) * 1e-5, "too coarse"),
        (MINUTES, terzaghi(MINUTES, 2), "--settlement-unit"),
    ],
)
def test_readings_that_hold_no_constant_are_refused(minutes, dial, message):
    with pytest.raises(InputError, match=message):
        analyse_stage(minutes, dial, SPECIMEN)


def test_a_stage_stopped_just_after_primary_gives_only_the_root_time_cv():
    minutes = MINUTES[MINUTES <= 60]
    found = analyse_stage(
        minutes, 1e-3 * terzaghi(minutes, 2), Specimen(height="20 mm", load="1 kPa", k0=0.5)
    ).summary()
    assert found["cv_root_time_m2_per_year"] == pytest.approx(2, rel=0.05)
    assert [found[key] for key in ("alpha", "a", "mv_star_per_kpa", "cv_log_time_m2_per_year")] == [None] * 4
    assert "hold the load" in found["reasons"]["a"]
    assert found["warning_codes"] == ["stage_too_short"]
    assert found["reasons"].keys() == {key for key in (*CV_KEYS, *CREEP_KEYS) if found[key] is None}


def test_the_table_names_the_option_that_would_give_a_value(cli, tmp_path):
    assert "needs --load and --k0" in cli("lab", "stage", STAGE, "--height", "20 mm").out
    minutes = MINUTES[MINUTES <= 60]
    short = save(tmp_path / "s.csv", "Time (min),Dial (mm)", zip(minutes, terzaghi(minutes, 2), strict=True))
    done = cli("lab", "stage", short, "--height", "20 mm")
    assert "hold the load" in done.err and "hold the load" not in done.out and "needs" not in done.out


def test_a_t90_in_the_overnight_gap_is_flagged():
    minutes = np.array(SCHEDULES["squares"])
    stage = analyse_stage(minutes, 1e-3 * terzaghi(minutes, 0.08), SPECIMEN)
    assert any("between the readings at 240 and 1440 min" in warning for warning in stage.warnings)


def test_the_logged_stage_agrees_with_picked_points(cli, real_file):
    found = cli("lab", "stage", real_file("lab/logged-stage.csv"), "--height", "18 mm", "--json").json
    assert found["cv_root_time_m2_per_year"] == pytest.approx(6.30, rel=0.10)
    assert found["cv_log_time_m2_per_year"] == pytest.approx(4.76, rel=0.25)
    assert found["a"] is None
    assert found["reasons"]["mv_star_per_kpa"] == "needs --load and --k0"


def test_the_stage_command_with_its_windows_plot_and_layer(cli):
    command = ["lab", "stage", STAGE, "--height", "20 mm", "--load", "1.2 kgf/cm2", "--k0", 0.42]
    windows = ["--root-window", "0.5:5", "--secondary-window", "6 h:24 h"]
    found = cli(*command, *windows, "--void-ratio", 1.5, "--plot", "stage.png", "--json").json
    assert found["root_window_min"] + found["secondary_window_min"] == pytest.approx([0.5, 5, 360, 1440])
    dial = dict(np.loadtxt(STAGE, delimiter=",", skiprows=2))
    chord = (dial[1440] - dial[360]) / 20 / math.log10(4)  # the least-squares slope of three evenly spaced points
    assert [found["alpha"], found["c_alpha"]] == pytest.approx([chord, 2.5 * chord])
    assert found["a_secondary_line"] == pytest.approx(0.091, rel=0.1)
    assert Path("stage.png").stat().st_size > 10_000
    load = 50 * ((1 + 2 * 0.42) / 3 + 0.091 * math.log10(1440e6) * 0.58)
    assert run_layer(cli(*command, "--layer").out) == pytest.approx(5 * 0.087 / 98.0665 * load, rel=0.03)
    assert "--load" in cli(*command[:5], "--layer").err
    assert "--root-window" in cli(*command, "--root-window", "0.11:0.12").err


def whole_test():
    """Stage, total stress, minutes and mm: cv of 4 and 1 m²/year on the height left, then an unloading."""
    dial = 0.0
    for number, (stress, cv, move) in enumerate([(50, 4, 1.0), (150, 1, 2.0), (50, 5, -0.2)], 1):
        readings = dial + move * terzaghi(MINUTES, cv, path=(20 - dial) / 2000)
        yield from ((number, stress, time, value) for time, value in zip(MINUTES, readings, strict=True))
        dial = readings[-1]


@pytest.mark.parametrize("layout", ["stage and stress", "stress", "clock restarts", "clock runs on", "sheets"])
def test_a_whole_test(layout, tmp_path):
    rows, header, path = list(whole_test()), ["Stage", "Stress (kPa)", "Time (min)", "Dial (mm)"], tmp_path / "test.csv"
    if layout == "sheets":
        book = pytest.importorskip("openpyxl").Workbook()
        for number, stress in {row[0]: row[1] for row in rows}.items():
            sheet = book.create_sheet(f"Stage {number}, {stress} kPa")
            for row in [header, *(row for row in rows if row[0] == number)]:
                sheet.append(row[2:])
        book.save(path := path.with_suffix(".xlsx"))
    else:
        rows = [(n, p, t + 1440 * (n - 1) * (layout == "clock runs on"), d) for n, p, t, d in rows]
        first = {"stress": 1, "clock restarts": 2}.get(layout, 0)
        save(path, ",".join(header[first:]), [row[first:] for row in rows])
    test = read_stages(path, Specimen(height="20 mm", k0=0.5))
    first, second = test.stages.values()
    assert [first.cv, second.cv] == pytest.approx([4, 1], rel=0.001)
    assert second.mv_star == (None if layout == "clock restarts" else pytest.approx(2 / 19 / (100 * 2 / 3), rel=0.001))
    assert ["unloads" in reason for reason in test.skipped.values()] == [True]
    assert test.summary()["warning_codes"] == ["unloading"]


def test_the_command_takes_a_whole_test_or_one_of_its_stages(cli, tmp_path):
    command = ["lab", "stage", save(tmp_path / "t.csv", "Stage,Load (kPa),t (min),Dial (mm)", whole_test())]
    command += ["--height", "20 mm"]
    assert [each["load_kpa"] for each in cli(*command, "--json", "--plot", "t.png").json["stages"]] == [50, 100]
    assert cli(*command, "--stage", 2, "--json").json["cv_m2_per_year"] == pytest.approx(1, rel=0.001)
    assert "--stage" in cli(*command, "--layer").err


def test_a_time_without_a_unit_is_not_guessed(cli, tmp_path):
    rows = zip(1000 * terzaghi(MINUTES, 2), MINUTES, 60 * MINUTES, strict=True)
    command = ["lab", "stage", save(tmp_path / "bare.csv", "", rows), "--height", "20 mm"]
    command += ["--columns", "time=3,settlement=1", "--settlement-unit", "um"]
    assert "--time-unit" in cli(*command).err
    assert cli(*command, "--time-unit", "s", "--json").json["cv_m2_per_year"] == pytest.approx(2, rel=0.001)


def two_lines(stress, yields=100.0):
    """cc 0.6 and cr 0.06, with the memory of the largest stress."""
    stress = np.asarray(stress, float)
    largest = np.maximum.accumulate(np.maximum(stress, yields))
    return stress, 1.8 - 0.6 * np.log10(largest / yields) + 0.06 * np.log10(largest / stress)


@pytest.mark.parametrize("yields", [50, 70, 100, 140])
@pytest.mark.parametrize(
    "stress", [12.5 * 2.0 ** np.arange(8), [20, 40, 80, 160, 320], np.geomspace(5, 1500, 400)], ids=len
)
def test_a_curve_of_two_lines_without_unloading(stress, yields):
    curve = analyse_curve(*two_lines(stress, yields))
    assert curve.cc == pytest.approx(0.6, rel=0.03)
    assert curve.preconsolidation == pytest.approx(yields, rel=0.15)
    assert curve.cr is None
    assert any("no cr" in warning for warning in curve.warnings)


@keeping_notices()
def test_a_yield_within_a_wide_step_is_flagged():
    curve = analyse_curve(*two_lines([20, 40, 160, 320, 640]))
    assert 40 < curve.preconsolidation < 160
    assert any("one wide step, from 40 to 160 kPa" in warning for warning in curve.warnings)
    assert {each.code: each.quantities for each in curve.warnings}["yield_in_wide_step"] == {"low": 40, "high": 160}


def test_several_loops():
    curve = analyse_curve(*two_lines([25, 50, 100, 200, 50, 25, 200, 400, 400, 100, 400, 800, 1600, 400, 25]))
    assert [curve.cc, *curve.swelling] == pytest.approx([0.6, 0.06, 0.06, 0.06])


def test_a_straight_curve_has_tsuchidas_constants_and_no_preconsolidation():
    stress = 10 * 2.0 ** np.arange(8)
    curve = analyse_curve(stress, 3.9 * np.exp(-0.3 * np.log10(stress / 10)) - 1)
    assert curve.tail == pytest.approx((0.3, 3.9))
    assert curve.preconsolidation is None


@pytest.mark.parametrize(
    ("stress", "void_ratio"),
    [([10, 20], [2, 1]), ([10, 20, 40], [1, 1.1, 1.2]), ([10, 20, 40], [1, 0.5, -1]), ([40, 20, 10], [1, 1.1, 1.2])],
)
def test_a_curve_that_holds_nothing_is_refused(stress, void_ratio):
    with pytest.raises(InputError):
        analyse_curve(stress, void_ratio)


def test_the_curve_command_with_its_ranges_plot_and_layer(cli):
    result = cli("lab", "curve", CURVE, "--liquid-limit", "170 %", "--in-situ", "45 kPa", "--plot", "c.png", "--json")
    assert [result.json["cc"], result.json["cr"]] == pytest.approx([0.8, 0.08], rel=0.02)
    assert [result.json["preconsolidation_kpa"], result.json["ocr"]] == pytest.approx([90, 2], rel=0.1)
    assert all(limits in result.err for limits in ("40 to 120 %", "25 to 160 %", "1000 kPa"))
    assert Path("c.png").stat().st_size > 10_000
    depth = np.linspace(0.0005, 4.9995, 5000)  # the layer stays below its preconsolidation stress
    at_rest = np.maximum((16 - 9.81) * depth, 0.1)
    wanted = 5 * np.mean(0.08 / 3.11 * np.log10(1 + 50 / at_rest))
    assert run_layer(cli("lab", "curve", CURVE, "--layer").out) == pytest.approx(wanted, rel=0.03)


def test_a_curve_of_strains_needs_the_initial_void_ratio(tmp_path):
    stress, void_ratio = two_lines([25, 50, 100, 200, 400, 800])
    path = save(tmp_path / "c.csv", "p (MPa),Strain (%)", zip(stress / 1e3, (2 - void_ratio) / 0.03, strict=True))
    assert read_curve(path, void_ratio=2).cc == pytest.approx(0.6)
    with pytest.raises(InputError, match="--void-ratio"):
        read_curve(path)


def test_the_real_curve_reads_the_same_from_csv_and_xlsx(real_file):
    text, book = (read_curve(real_file(f"lab/compression-curve.{kind}"), in_situ_stress=75) for kind in ("csv", "xlsx"))
    assert [book.cc, book.cr, book.preconsolidation] == pytest.approx([text.cc, text.cr, text.preconsolidation])
    assert [text.cc, text.cr] == pytest.approx([0.238, 0.0487], rel=0.1)  # from pysigmap


@pytest.mark.parametrize(
    ("header", "written"),
    [
        ("Time", lambda minutes: f"{60 * minutes:g} s" if minutes < 1 else f"{minutes:g} min"),
        ("Date time", lambda minutes: f"{datetime(2024, 5, 13, 9) + timedelta(minutes=minutes)}"),
        ("Date,Time", lambda minutes: f"{datetime(2024, 5, 13, 9) + timedelta(minutes=minutes):%Y-%m-%d,%H:%M:%S}"),
        ("Time", lambda minutes: f"{datetime(2024, 5, 13, 9) + timedelta(minutes=minutes):%H:%M:%S}"),
    ],
)
def test_times_with_their_own_units_or_from_a_loggers_clock(tmp_path, header, written):
    minutes = MINUTES[:-1].tolist()
    rows = zip(map(written, minutes), terzaghi(minutes, 3).round(5), strict=True)
    stage = read_stages(save(tmp_path / "s.csv", f"{header},Dial (mm)", rows), SPECIMEN).stage()
    assert stage.cv == pytest.approx(3, rel=0.01)


POINTS = [(10, 1.976), (20, 1.952), (40, 1.928), (80, 1.904), (160, 1.663), (320, 1.422), (640, 1.181)]  # cc = 0.8


@pytest.mark.parametrize(
    ("header", "size", "shift"),
    [("p,e\nMPa,-", 1000, 0), ("p,e\nkgf/cm2,", 98.0665, 0), ("p (t/m2),e", 9.80665, 0), ("p (kPa),体積比 f", 1, 1)],
)
def test_a_curve_in_other_units(tmp_path, header, size, shift):
    path = tmp_path / "c.csv"
    path.write_text(header + "".join(f"\n{p / size},{e + shift}" for p, e in POINTS), encoding="utf-8")
    curve = read_curve(path)
    assert np.c_[curve.stress, curve.void_ratio] == pytest.approx(np.array(POINTS))


@pytest.mark.parametrize(
    ("header", "rows", "said"),
    [
        ("p,e", [*POINTS[:4], (160, 1.363), *POINTS[5:]], "rises from 1.363 at 160 kPa"),
        ("p,e", sorted([*POINTS, (40.1, 1.278)]), "rises from 1.278"),
        ("Sample,p,e", [(name, *point) for name in "AB" for point in POINTS], "several specimens"),
    ],
)
def test_an_impossible_curve_is_refused(tmp_path, header, rows, said):
    with pytest.raises(InputError, match=said):
        read_curve(save(tmp_path / "c.csv", header, rows))


def test_a_test_on_the_virgin_line_gives_a_layer_on_that_line():
    block = analyse_curve(*zip(*POINTS[3:], strict=True)).layer()
    case = parse_case(f'[analysis]\nend = "1 year"\n{block}')
    assert case.layers[0].compression.void_ratio([8, 640]) == pytest.approx([2.704, 1.181], abs=2e-3)


def test_swelling_counts_as_swelling_where_the_dial_is_set_to_zero_for_each_stage(tmp_path):
    stages = (100, 2.0, 0.01), (25, 0.5, 0.009), (200, 1.0, 0.00925)  # load, movement in mm, and drainage path
    rows = [
        (load, t, s)
        for load, moved, path in stages
        for t, s in zip(MINUTES, moved * terzaghi(MINUTES, 3, path), strict=True)
    ]
    test = read_stages(save(tmp_path / "s.csv", "Load (kPa),Time (min),Dial (mm)", rows), SPECIMEN)
    assert test.stage("3").cv == pytest.approx(3, rel=0.01)
