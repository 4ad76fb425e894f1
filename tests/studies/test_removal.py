"""Taking off a surcharge: its heave and settlement apart, and its day. The plates are synthetic, but for the peat's."""

import datetime
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from conftest import ROOT
from scipy.optimize import brentq

import softground as sg
from reference import every_study, hindcasts
from reference.random_ground import case_of
from reference.realistic_jobs import job
from softground.studies.field.calibration import Calibration
from softground.studies.field.factors import case_unknowns
from softground.studies.field.unknowns import Unknown

FAULTS = ROOT / "tests" / "faults" / "cases"
UNTIL, END = "load.surcharge.until", 8000.0
_MODES = np.pi * (np.arange(300) + 0.5)
CASE = sg.Case(
    start_date="2026-01-01",
    analysis={"end": f"{END} day"},
    layers=[
        {
            "name": "clay",
            "thickness": "10 m",
            "compression": {"law": "linear", "mv": "1e-3 1/kPa"},
            "flow": {"law": "constant_cv", "cv": "0.02 m2/day"},
        }
    ],
    loads=[{"pressure": "80 kPa"}, {"name": "surcharge", "pressure": "40 kPa", "until": "500 day"}],
)


def by_hand(days, until, mv=1e-3, cv=0.02):
    """Terzaghi's series, superposed."""

    def degree(ages):
        return (1 - np.exp(-np.outer(cv * np.maximum(ages, 0) / 25, _MODES**2)) @ (2 / _MODES**2)) * (ages > 0)

    days = np.atleast_1d(days).astype(float)
    return 10 * mv * (120 * degree(days) - 40 * degree(days - until))


def apart(until, **soil):
    """The settlement after the heave, and the heave."""
    curve = by_hand(until + np.append(0, np.geomspace(0.01, END - until, 600)), until, **soil)
    return curve[-1] - curve.min(), curve[0] - curve.min()


def day_for(limit, **soil):
    return brentq(lambda until: apart(until, **soil)[0] - limit, 100, 1500)


def plate(last, **soil):
    days = np.arange(0, last + 1, 7.0)
    noise = 0.002 * np.random.default_rng(1).normal(size=len(days)) * (days > 0)
    return sg.Record(days, by_hand(days, END, **soil) + noise, start_date=CASE.start_date, name="plate.csv")


@pytest.mark.parametrize("times", [None, ["500 day", "8000 day"]], ids=["spread times", "two times"])
def test_a_run_gives_the_heave_and_the_settlement_after_it(times):
    case = CASE if times is None else CASE.with_values({"analysis": {"times": times}})
    summary, (settlement, heave) = sg.run(case, residual=(UNTIL, END)).summary(), apart(500)
    assert heave > 0.02
    assert summary["residual_m"] == pytest.approx(settlement - heave, abs=1e-3)
    assert [summary["residual_settlement_m"], summary["residual_heave_m"]] == pytest.approx(
        [settlement, heave], abs=1e-3
    )


def test_a_section_gives_them_too():
    summary = sg.section(CASE, [0, 10]).summary()
    found = summary["largest_residual_settlement_m"], summary["largest_residual_heave_m"]
    assert found == pytest.approx(apart(500), abs=2e-3)


def test_a_sections_largest_settlement_in_a_period_may_lie_between_its_verticals():
    road, period = sg.load_case(ROOT / "examples" / "road.toml"), ("2028-01-01", "2048-01-01")
    summary = sg.section(road, [0, 30], residual=period).summary()
    under_the_slope = sg.run(road.at(16), residual=period).summary()["residual_settlement_m"]
    assert under_the_slope > 1.5 * max(summary["residual_m"])
    assert summary["largest_residual_settlement_m"] >= max(0.99 * under_the_slope, summary["largest_residual_m"])


def test_a_stored_sweep_keeps_its_period_and_limit_and_judges_the_settlement(cli):
    sg.save_case(CASE, "case.toml")
    settlement, heave = apart(500)
    limit = settlement / 2  # which the net movement would pass
    options = "--vary", "layer.clay.flow.cv=0.02,0.04", "--residual", UNTIL, END, "--limit", limit
    made = cli("sweep", "case.toml", "-o", "runs.h5", *options, "--csv", "made.csv", "--json").json
    assert cli("show", "runs.h5", "--csv", "shown.csv", "--json").json == made
    stored = sg.load_sweep("runs.h5")
    assert cli("show", "runs.h5", "--csv", "-").out == stored.to_csv()
    assert (stored.residual, stored.limit, made["probability"]) == ((500, END), limit, 0.5)
    assert stored.passes().tolist() == [False, True]
    assert np.transpose(stored.settlement_and_heave())[0] == pytest.approx([settlement, heave], abs=1e-3)
    assert stored.summary((0, END))["limit_m"] is None
    own = sg.sweep(CASE, {"layer.clay.flow.cv": [0.02, 0.04]}, residual=(500, END), limit=limit)
    assert own.to_csv() == stored.to_csv()
    with pytest.raises(sg.InputError, match="is varied, and all runs share their times"):
        sg.sweep(CASE, {UNTIL: [400, 500]}, residual=(UNTIL, END))


def test_a_sweep_of_cv_warns_of_a_ch_that_stays():
    case = sg.load_case(FAULTS / "forecast-with-ch.toml")
    alone, linked = (sg.sweep(case, {path: [1, 2]}) for path in ("layer.*.flow.cv", "layer.*.flow.cv,layer.*.flow.ch"))
    assert ["ch_not_linked" in each.summary()["warning_codes"] for each in (alone, linked)] == [True, False]


def test_the_day_is_found_with_a_period_that_starts_on_it(cli):
    sg.save_case(CASE, "case.toml")
    options = "--find", f"{UNTIL}=270:1500", "--residual", UNTIL, "2047-11-27", "--limit", "5 cm"
    found = cli("design", "case.toml", *options, "--report", "r.html", "--json").json
    assert found["value"] == pytest.approx(day_for(0.05), rel=0.005)
    assert found["target"]["days"] == [found["value"], END]
    assert found["date"] == str(CASE.start_date + datetime.timedelta(np.ceil(found["value"])))
    assert found["warnings"] == []


def test_a_record_calibrates_the_case_though_its_planned_day_has_passed():
    soil, question = {"mv": 1.3e-3, "cv": 0.015}, {"residual": (UNTIL, END), "limit": "5 cm"}
    record, true_day = plate(560, **soil), day_for(0.05, **soil)
    likeliest = sg.design(CASE, {UNTIL: (270, 1500)}, record=record, **question)
    assert likeliest.value == pytest.approx(true_day, rel=0.04)
    assert likeliest.case.value("layer.clay.compression.mv") == pytest.approx(1.3e-3, rel=0.04)
    safe = sg.design(CASE, {UNTIL: (270, 1500)}, record=record, probability=0.9, **question)
    assert true_day < safe.value < 1.4 * true_day
    days, chances = np.transpose(safe.probabilities)
    assert (days[0], np.interp(safe.value, days, chances)) == pytest.approx((560, 0.9), abs=0.01)
    assert np.interp(likeliest.value, days, chances) == pytest.approx(0.5, abs=0.12)
    low, high = safe.summary()["calibration"]["intervals"]["permeability"]
    assert low < 0.75 < high


def test_a_limit_that_is_met_already_gives_the_last_reading_and_a_level_starts_from_the_plate():
    found = sg.design(CASE, {UNTIL: (270, 1500)}, residual=(UNTIL, END), limit="1 m", record=plate(560))
    assert (found.value, found.date) == (560, "2027-07-15")
    assert "met_already" in found.summary()["note_codes"]
    with pytest.raises(sg.InputError, match="the range ends before the last reading"):
        sg.design(CASE, {UNTIL: (270, 400)}, residual=(UNTIL, END), limit="1 m", record=plate(560))
    level = sg.design(CASE, {"load.0.pressure": (10, 200)}, level="-1 m", at=END, record=plate(400, mv=1.25e-3))
    assert level.value == pytest.approx(80, rel=0.04)


def test_the_calibration_matches_the_closed_form_of_a_linear_model():
    days, prior = np.linspace(1, 100, 30), sg.Normal(1.0, 0.5)
    readings = 0.012 * days + 0.003 * np.random.default_rng(0).normal(size=30)
    unknown = Unknown("slope", "", {}, 1.0, -10.0, 10.0, prior)
    found = Calibration([unknown], lambda points, time: 0.01 * points * time, days, readings, has_datum=True)
    shape, errors = 0.01 * days, found.root @ found.root.T
    precision = shape @ np.linalg.solve(errors, shape) + 1 / 0.5**2
    mean = (shape @ np.linalg.solve(errors, readings) + 1 / 0.5**2) / precision
    drawn = found.realisations(np.array([[-1.0], [0.0], [2.0]]))[:, 0]
    assert drawn == pytest.approx(mean + np.array([-1, 0, 2]) / np.sqrt(precision), rel=1e-4)


def test_the_readings_choose_between_creep_laws():
    case = sg.load_case(ROOT / "examples" / "monitoring.toml").with_values({"load.removal.start": 2000})
    textbook = case.with_values({"layer.clay.creep": {"law": "secondary", "creep_ratio": 0.009}})
    days, chances = np.arange(0, 900, 14.0), []
    for truth in (case, textbook):
        record = sg.Record(days, sg.run(truth).settlement_at(days))
        options = {"residual": ("load.removal.start", END), "limit": "1 m", "probability": 0.5, "samples": 8}
        found = sg.design(case, {"load.removal.start": (900, 1500)}, record=record, **options)
        chances.append(found.summary()["calibration"]["creep_laws"]["secondary"])
    assert chances[0] < 0.1 < 0.5 < chances[1]


def test_a_forecast_through_a_removal_takes_isotache_creep_only_if_the_readings_show_it():
    isotache = sg.load_case(ROOT / "examples" / "monitoring.toml").with_values({"load.removal.start": 2000})
    textbook = isotache.with_values({"layer.clay.creep": {"law": "secondary", "creep_ratio": 0.009}})
    days = np.arange(0, 1900, 28.0)

    def forecast(truth, at=7000, **options):
        history = sg.run(truth)
        found = sg.forecast(sg.Record(days, history.settlement_at(days)), at, case=textbook, **options)
        return "creep_law_replaced" in found.summary()["warning_codes"], found.settlement - history.settlement_at(at)

    assert forecast(isotache) == (True, pytest.approx(0, abs=0.015))
    assert forecast(textbook) == (False, pytest.approx(0, abs=0.015))
    assert not forecast(isotache, at=1990)[0]
    assert not forecast(isotache, vary=["layer.clay.creep.creep_ratio"])[0]


def test_a_forecast_gives_a_period_with_its_interval_and_heave_apart():
    found = sg.forecast(plate(400), END, case=CASE, between=(500, END)).summary(residual="1 cm")
    period, (settlement, heave) = found["between"], apart(500)
    assert [period["settlement_m"], period["heave_m"]] == pytest.approx([settlement, heave], abs=0.01)
    assert period["low_m"] < settlement < period["high_m"]
    assert found["residual_reached"]["day"] > 1000
    past = sg.forecast(plate(400), END, case=CASE, between=(100, 450)).summary()["between"]
    assert past["settlement_m"] == pytest.approx(np.ptp(by_hand([100, 450], 500)), abs=0.005)
    with pytest.raises(sg.InputError, match="between: give two times"):
        sg.forecast(plate(400), END, between=(900, 500))


def test_a_residual_is_not_reached_while_the_plate_still_sinks(cli):
    files = FAULTS / "estate-surcharge.csv", "--case", FAULTS / "estate-surcharge.toml"
    found = cli("forecast", *files, "--until", 420, "--residual", "1 cm", "--between", 490, "2058-01-01", "--json").json
    assert (found["method"], found["settlement_m"]) == ("fitted case", pytest.approx(1.87, abs=0.02))
    assert [found["between"]["settlement_m"], found["between"]["heave_m"]] == pytest.approx([0.051, 0.039], abs=0.008)
    assert 550 < found["residual_reached"]["day"] < 600


def test_a_case_with_ch_is_fitted_as_one_with_a_ratio_and_one_that_is_left_out_is_not_named():
    case, record = sg.load_case(FAULTS / "forecast-with-ch.toml"), sg.read_record(FAULTS / "forecast-with-ch.csv")
    ratio = case.with_values({"layer.clay.flow": {"law": "constant_cv", "cv": "2 m2/yr"}, "layer.clay.kh_over_kv": 2})
    own, other = (sg.forecast(record, "30 year", case=each).settlement for each in (case, ratio))
    assert own == pytest.approx(other, rel=1e-3)
    assert own == pytest.approx(1.0, abs=0.03)
    with pytest.raises(sg.InputError, match="give it or the flow's ch, not both"):
        sg.forecast(record, "30 year", case=case, vary=["layer.clay.kh_over_kv"])
    found = sg.forecast(record, "30 year", case=case, vary={"layer.clay.compression.mv": (0.02, 0.03)}).summary()
    assert found["method"] == "curves of the last hold"
    assert "the strain reaches 100 %" in found["models"]["fitted_case"]["reason"]


@pytest.mark.parametrize("offset", [0.0, -0.1])
def test_a_plate_on_another_datum_is_still_forecast(offset):
    record = plate(450)
    late = replace(record, time=record.time[5:], settlement=record.settlement[5:] + offset)
    assert sg.forecast(late, END, case=CASE).settlement - offset == pytest.approx(0.8, abs=0.04)


def test_the_peat_embankment_is_forecast_better_with_its_case_than_without(real_file):
    peat, cuts = sg.read_record(real_file("field/peat-embankment-plate.txt")), hindcasts.CUTS[:5:2]
    with_case, without = (
        np.abs(hindcasts.scores(peat, 379, cuts, each)) for each in (sg.load_case("peat-embankment"), None)
    )
    assert with_case[:, 0].mean() < without[:, 0].mean()
    assert with_case[:, 1].all()
    assert with_case[:, -1].mean() < 1 / 3


def test_the_peat_embankment_is_forecast_as_well_from_a_case_with_secondary_creep(real_file):
    peat, case = sg.read_record(real_file("field/peat-embankment-plate.txt")), sg.load_case("peat-embankment")
    laws = {
        f"layer.{layer.name}.creep": {"law": "secondary", "creep_ratio": layer.creep.creep_ratio}
        for layer in case.layers
        if layer.creep
    }
    own, other = (sg.forecast(peat, 877, until=450, case=each) for each in (case, case.with_values(laws)))
    assert other.settlement == pytest.approx(own.settlement, abs=0.005)
    assert other.low < peat.settlement[-1] < other.high


@pytest.mark.parametrize("seed", range(4))
def test_a_generated_job_with_ch_works_in_every_study(seed):
    table = tomllib.loads(job(seed, drains=True, flow="one_cv")[0])
    for layer in (layer for layer in table["layer"] if "kh_over_kv" in layer):
        layer["flow"]["ch"] = f"{layer.pop('kh_over_kv') * float(layer['flow']['cv'].split()[0])} m2/yr"
    case, days = sg.Case(**table), np.arange(0, 300, 14.0)
    history, path = sg.run(case), "layer.*.compression.cc"
    record = sg.Record(days, history.settlement_at(days))
    assert sg.fit(case, record, [path]).parameters[path] == pytest.approx(1, abs=0.01)
    assert sg.forecast(record, 1000, case=case).settlement == pytest.approx(history.settlement_at(1000), rel=0.03)
    assert sg.sweep(case, {path: [1.0]}).settlement[0] == pytest.approx(history.settlement)
    found = sg.design(case, {path: (0.8, 1.3)}, residual=(0, 280), limit=history.settlement_at(280))
    assert found.value == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("seed", [0, 3, 175, 214, 398, 435, 2000001, 2000009, 2000010, 2000018])
def test_a_generated_case_that_runs_works_in_every_study(seed):
    assert every_study.faults(case_of(seed)) == {}


def test_heave_that_the_case_explains_is_not_taken_for_a_reset_plate():
    soil = {"cv": 2.0}
    case, days = CASE.with_values({"layer.clay.flow.cv": 2.0, UNTIL: 100}), np.arange(0, 200, 14.0)
    heaved = sg.Record(days, by_hand(days, 100, **soil))
    assert sg.forecast(heaved, 1000, case=case).settlement == pytest.approx(0.8, abs=0.01)
    assert "datum_shift" not in sg.compare(case, heaved).summary()["warning_codes"]
    held = case.with_values({UNTIL: 500})
    assert sg.forecast(heaved, 1000, case=held).settlement is None
    assert "datum_shift" in sg.compare(held, heaved).summary()["warning_codes"]


def test_an_extensometer_reads_the_compression_between_its_two_depths(cli, tmp_path):
    case = CASE.with_values({"layer.clay.flow.cv": 1000.0})
    sg.save_case(case, "case.toml")
    (tmp_path / "ex.csv").write_text("Day,EX1 settlement (m)\n100,0.48\n200,0.48\n600,0.32\n")
    for options in (["--depth", 2, "--base", 6], ["--instrument", "EX1=2,base=6"]):
        found = cli("compare", "case.toml", "ex.csv", *options, "--direction", "down", "--json").json
        assert found["rmse_m"] < 1e-4
        assert found["instruments"][0]["base_m"] == 6
    assert (
        "must be deeper" in cli("compare", "case.toml", "ex.csv", "--depth", 6, "--base", 2, "--direction", "down").err
    )


def surveyed(days, fill, *others):
    series = {"kind": "fill", "time": days, "value": fill, "unit": "m", "time_unit": "day"}
    loads = [{"name": "fill", "series": series, "unit_weight": "20 kN/m3"}, *others]
    return sg.Case(analysis={"end": f"{END} day", "submergence": False}, layers=CASE.layers, loads=loads)


def test_a_removal_that_the_survey_shows_already_or_that_has_no_footprint_is_warned_of():
    removal = {"name": "removal", "start": "600 day", "fill": "-2 m", "unit_weight": "20 kN/m3"}
    held, twice = (surveyed([0, 1, 200, 207], [0, 6, 6, last], removal) for last in (5.95, 4))
    narrow = held.with_values({"load.fill.footprint": {"shape": "strip", "width": "30 m"}})
    codes = [sg.run(case).summary()["warning_codes"] for case in (held, twice, narrow)]
    assert codes == [[], ["removed_twice"], ["removal_without_footprint"]]


def test_a_design_says_when_the_survey_is_old_or_runs_past_the_readings_or_all_comes_off():
    record = plate(280)
    record = replace(record, fill=np.where(record.time > 0, 6.0, 0.0), start_date=None)

    def said(case, until=280):
        find = {"load.fill.until": (400, 1500)}
        case = case.with_values({"load.fill.until": 500})
        summary = sg.design(case, find, degree=0.5, at=400, record=record.until(until)).summary()
        return {"other_fill", "series_as_plan", "whole_series_removed"} & {
            *summary["warning_codes"],
            *summary["note_codes"],
        }

    assert said(surveyed([0, 1, 280], [0, 6, 6])) == {"whole_series_removed"}
    assert "other_fill" in said(surveyed([0, 1, 200], [0, 5, 5]))
    assert "series_as_plan" in said(surveyed([0, 1, 200, 280], [0, 6, 6, 7]), until=150)


def test_a_forecast_with_no_case_follows_a_removal_once_the_plate_shows_it():
    soft = {"layer.clay.compression.mv_recompression": "1e-4 1/kPa", "layer.clay.flow.cv": 0.07}
    corners, fill = [0, 30, 350, 357], [0, 5, 5, 4]
    history, days = sg.run(surveyed(corners, fill).with_values(soft)), np.arange(0, 421, 7.0)
    readings = history.settlement_at(days) + 0.001 * np.random.default_rng(2).normal(size=len(days))
    record, rate = sg.Record(days, readings, fill=np.interp(days, corners, fill)), np.diff(readings[[45, 50]])[0] / 35
    early, later = (sg.forecast(record, 3650, until=day).summary() for day in (357, 420))
    assert ["removal_not_seen" in each["warning_codes"] for each in (early, later)] == [True, False]
    assert later["low_m"] - 0.005 < history.settlement_at(3650) < later["high_m"]
    assert later["rate_m_per_year"] < 0.25 * 365 * rate


def test_a_plate_far_from_its_case_is_warned_of_and_moves_a_factor_no_further_than_four_sigma():
    def design(mv):
        return sg.design(CASE, {UNTIL: (300, 1500)}, residual=(UNTIL, END), limit="5 cm", record=plate(280, mv=mv))

    codes = [design(mv).summary()["warning_codes"] for mv in (1.2e-3, 0.1e-3)]
    assert ["calibrated_far_from_case" in each for each in codes] == [False, True]
    compressibility = case_unknowns(CASE, None)[0]
    assert [compressibility.low, compressibility.high] == pytest.approx(np.exp([-4 * 0.4, 4 * 0.4]))
