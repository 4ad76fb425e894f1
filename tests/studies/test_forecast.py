"""Forecasts. Records made here are synthetic, from closed forms."""

import datetime
from dataclasses import replace

import numpy as np
import pytest
from synthetic_plates import CASE, DAYS, SAMPLE, terzaghi

import softground as sg
from reference import hindcasts, synthetic_sites
from softground.studies.field.factors import calibration_notes, case_unknowns
from softground.studies.field.unknowns import path_values


@pytest.mark.parametrize(
    ("method", "curve"),
    [
        ("asaoka", lambda t: 2 - 1.2 * np.exp(-t / 150)),
        ("hyperbolic", lambda t: 0.8 + t / (150 + 0.7 * t)),
        ("hoshino", lambda t: 0.8 + 1.3 * 0.08 * np.sqrt(t / (1 + 0.08**2 * t))),
        ("log_t", lambda t: 0.8 + 0.9 * np.log10(1 + t / 50)),
    ],
)
def test_each_classical_method_is_exact_on_its_own_curve(method, curve):
    days = np.arange(0, 251, 10.0)
    settlement = np.where(days < 50, 0.8 * (days / 50) ** 2, curve(np.maximum(days - 50, 0)))
    found = sg.forecast(sg.Record(days, settlement, np.minimum(days / 50, 1) * 3), 1050)
    assert found.hold_from == 50
    assert found.summary()["methods"][method]["settlement_m"] == pytest.approx(curve(1000), rel=1e-6)


def test_forecast_with_a_case_gives_the_residual_and_the_dates():
    record = sg.Record(DAYS, terzaghi(DAYS, 1.3e-3, 0.015), start_date=datetime.date(2020, 1, 1))
    summary = sg.forecast(record, 10_000, until=980, case=CASE).summary("20 mm/year", "5 cm")
    decay = np.pi**2 / 4 * 0.015 / 25  # of the one term of the series that is left
    assert summary["low_m"] < 1.3 < summary["high_m"]
    assert summary["residual_m"] == pytest.approx(1.3 - terzaghi(980.0, 1.3e-3, 0.015), rel=0.02)
    for key, amplitude in (("residual_reached", 1 / 0.05), ("rate_reached", decay * 365.25 / 0.02)):
        found = summary[key]
        assert found["day"] == pytest.approx(np.log(1.3 * 8 / np.pi**2 * amplitude) / decay, rel=0.02)
        assert found["earliest_day"] < found["day"] < (found["latest_day"] or np.inf)
        assert found["date"] == str(record.start_date + datetime.timedelta(int(found["day"])))


def a_b_c_layer(name, a, b):
    laws = {"compression": sg.NaturalStrain(a=a, b=b), "creep": sg.Isotache(c=b / 20)}
    return sg.Layer(name=name, thickness="4 m", flow=sg.ConstantCv(cv="0.02 m2/day"), ocr=1.5, **laws)


def ground(*layers):
    return sg.Case(analysis={"end": "10 day"}, ground={"preload": "30 kPa"}, layers=layers, loads=CASE.loads)


def scaled_values(case):
    """The paths that each factor of a forecast multiplies, with their values in the case."""
    return [unknown.weights for unknown in case_unknowns(case, None)]


def test_one_factor_scales_a_and_b_of_the_a_b_c_law_and_not_the_thickness():
    case = ground(a_b_c_layer("peat", 0.03, 0.2), a_b_c_layer("clay", 0.01, 0.1))
    compression, *others = scaled_values(case)
    assert compression == {
        "layer.peat.compression.a": 0.03,
        "layer.peat.compression.b": 0.2,
        "layer.clay.compression.a": 0.01,
        "layer.clay.compression.b": 0.1,
    }
    assert [{path.rpartition(".")[2] for path in factor} for factor in others] == [{"a"}, {"cv"}, {"c"}, {"ocr"}]
    unknowns = case_unknowns(case, None)
    assert [each.prior.sigma for each in unknowns] == [0.4, 0.5, 1.0, 0.5, 0.2]
    values = path_values(unknowns, np.log([[2, 1.5, 1, 1, 1]]))
    assert values["layer.peat.compression.a"] == pytest.approx(0.03 * 2 * 1.5)
    assert values["layer.peat.compression.b"] == pytest.approx(0.2 * 2)
    assert (
        sg.forecast(sg.Record(DAYS, terzaghi(DAYS)), 3000, case=case).summary()["models"]["fitted_case"]["weight"] > 0
    )


def test_the_thickness_is_scaled_where_only_recompression_has_a_constant():
    laws = {"compression": sg.ICL(liquid_limit="80 %", cr=0.05), "flow": sg.ConstantCv(cv="0.02 m2/day")}
    case = ground(sg.Layer(name="mud", thickness="2 m", **laws))
    assert scaled_values(case)[0] == {"layer.mud.thickness": 2}
    assert unscaled_layers(case) == {"thickness_calibrated": ["mud"]}


def unscaled_layers(case, vary=None):
    return {note.code: note.quantities["layers"] for note in calibration_notes(case, case_unknowns(case, vary), 10)}


def test_a_curve_that_is_left_as_it_is_is_named():
    flow = sg.ConstantCv(cv="0.02 m2/day")
    mud = sg.Layer(name="mud", thickness="2 m", compression=sg.ICL(liquid_limit="80 %", cr=0.05), flow=flow)
    sand = sg.Layer(name="sand", thickness="1 m", compression=sg.Linear(modulus="30 MPa"), flow=flow)
    assert unscaled_layers(ground(mud, sand)) == {"curve_not_calibrated": ["mud"]}
    assert unscaled_layers(ground(mud, sand), ["layer.mud.thickness"]) == unscaled_layers(ground(sand)) == {}


@pytest.mark.parametrize("slopes", [{"modulus": "1.6 MPa"}, {"modulus": "1.6 MPa", "mv_recompression": "0.1 m2/MN"}])
def test_a_forecast_is_the_same_from_a_modulus_as_from_its_mv(slopes):
    def forecast(law):
        case = CASE.with_values({"layer.0.compression": {"law": "linear", **law}})
        summary = sg.forecast(sg.Record(DAYS, terzaghi(DAYS)), 3000, case=case).summary()
        return [summary[key] for key in ("low_m", "settlement_m", "high_m")]

    by_mv = {"mv": "0.625 m2/MN", **({"modulus_recompression": "10 MPa"} if len(slopes) > 1 else {})}
    assert forecast(slopes) == pytest.approx(forecast(by_mv), rel=2e-3)


def test_a_power_law_beside_the_a_b_c_law_keeps_its_own_a_and_b():
    power = {"compression": {"law": "power", "a": 4.0, "b": -0.2}, "flow": sg.ConstantCv(cv="0.02 m2/day")}
    factors = scaled_values(ground(a_b_c_layer("peat", 0.03, 0.2), sg.Layer(name="mud", thickness="2 m", **power)))
    assert factors[0] == {"layer.peat.compression.a": 0.03, "layer.peat.compression.b": 0.2}
    assert [path for factor in factors for path in factor if ".mud." in path] == ["layer.mud.flow.cv"]


@pytest.mark.parametrize("settlement", [[0, 0.1, 0.2], 0.003 * np.random.default_rng(0).normal(size=20)])
def test_readings_that_support_nothing_get_no_number(settlement):
    record = sg.Record(10.0 * np.arange(len(settlement)), settlement, np.full(len(settlement), 2.0))
    summary = sg.forecast(record, 1000).summary()
    assert summary["settlement_m"] is summary["low_m"] is None
    assert summary["methods"]["generic_column"]["reason"]


def test_asaoka_ends_beyond_the_last_reading_when_creep_bends_its_line():
    days = np.arange(0, 401, 10.0)
    settlement = 1 - np.exp(-days / 15) + 0.1 * np.log10(1 + days / 20)
    methods = sg.forecast(sg.Record(days, settlement, np.full(len(days), 2.0)), 1000).summary()["methods"]
    assert settlement[-1] < methods["asaoka"]["settlement_m"] <= methods["asaoka"]["final_m"]


def test_hoshino_uses_the_rising_part_of_its_plot():
    days = np.arange(0, 401, 10.0)
    settlement = days / (100 + days)  # its plot is lowest at day 100
    slope, intercept = np.polyfit(days[10:], days[10:] / settlement[10:] ** 2, 1)
    methods = sg.forecast(sg.Record(days, settlement, np.full(len(days), 2.0)), 600).summary()["methods"]
    assert methods["hoshino"]["settlement_m"] == pytest.approx(np.sqrt(600 / (intercept + 600 * slope)), rel=0.005)


def test_a_steady_rate_has_no_final_settlement_and_a_planned_lift_counts():
    days = np.arange(0, 200, 10.0)
    methods = sg.forecast(sg.Record(days, 0.002 * days, np.full(20, 2.0)), 1000).summary()["methods"]
    assert [methods[name]["settlement_m"] for name in ("asaoka", "hyperbolic", "hoshino")] == [None] * 3
    record = sg.Record(DAYS, terzaghi(DAYS), np.where(DAYS < 1500, 5.0, 8.0))
    planned, held = sg.forecast(record, 5000, until=1400), sg.forecast(record.until(1400), 5000)
    assert planned.settlement > 1.1 * held.settlement
    stayed, unmarked = (each.summary()["methods"]["asaoka"] for each in (planned, held))
    assert stayed == unmarked | {"if_load_stayed": True}
    assert stayed["settlement_m"] < planned.settlement
    assert not unmarked["if_load_stayed"]


def test_later_readings_do_not_leak_into_a_forecast():
    record = sg.read_record(SAMPLE)
    spoiled = replace(record, settlement=np.where(record.time > 300, 9.0, record.settlement))
    assert sg.forecast(spoiled, 500, until=300).settlement == sg.forecast(record.until(300), 500).settlement


def test_twenty_years_ahead_on_synthetic_sites_made_without_the_solver():
    families = synthetic_sites.TUNING + synthetic_sites.HELD_OUT
    bias, coverage, width = np.vstack([synthetic_sites.twenty_years(each, range(500, 502)) for each in families]).mean(
        0
    )
    assert abs(bias) < 0.1
    assert coverage >= 0.8
    assert width < 0.7


def test_real_plates_against_what_was_still_to_come(real_file):
    plate = sg.read_record(real_file("field/E790M.csv"), columns="time=2,settlement=7,fill=8")
    error, coverage, _, asaoka, hyperbolic, *_ = np.abs(hindcasts.scores(plate, 205, (1 / 6, 1 / 3, 1 / 2))).mean(
        axis=0
    )
    assert error < min(asaoka, hyperbolic)
    assert coverage > 0.6


WEEKS = np.arange(0, 501, 7.0)
TWO_LIFTS = np.interp(WEEKS, [0, 28, 196, 224], [0, 2, 2, 4])


def lift(days, start):
    """1 m from a step of load, with a time constant of 100 days."""
    return -np.expm1(-np.maximum(days - start, 0) / 100)


def two_lifts(days):
    return lift(days, 14) + lift(days, 210)


@pytest.mark.parametrize(
    ("settlement", "fill"),
    [
        (two_lifts(WEEKS), TWO_LIFTS),
        (two_lifts(WEEKS), None),
        (two_lifts(WEEKS), np.minimum(TWO_LIFTS, 2)),
        (np.round(two_lifts(WEEKS), 2), TWO_LIFTS),
        (np.where(WEEKS < 190, 0, two_lifts(WEEKS)), np.maximum(TWO_LIFTS, 3.5)),
    ],
    ids=["plain", "no fill", "last lift not booked", "rounded", "early stages out of step"],
)
def test_a_sound_last_hold_gives_a_number(settlement, fill):
    found, truth = sg.forecast(sg.Record(WEEKS, settlement, fill), 600, until=350), two_lifts(600.0)
    assert found.low < truth < found.high
    assert abs(found.settlement - truth) < 0.3 * (truth - two_lifts(350.0))


def test_a_short_hold_and_a_plate_that_has_stopped_get_numbers():
    short = sg.forecast(sg.Record(WEEKS, two_lifts(WEEKS), TWO_LIFTS), 600, until=231)
    assert short.low < two_lifts(600.0) < short.high
    stopped = sg.forecast(sg.Record(WEEKS, np.round(lift(5 * WEEKS, 0), 2)), 2000)
    assert stopped.settlement == pytest.approx(1, abs=0.02)


def test_weights_follow_the_record_and_creep_and_reach_are_told():
    fill = np.full(len(WEEKS), 3.0)
    plain, creeping = (
        sg.forecast(sg.Record(WEEKS, lift(WEEKS, 0) + creep * np.log10(1 + WEEKS / 100), fill), 5467).summary()
        for creep in (0, 0.4)
    )
    assert plain["models"]["decay"]["weight"] > 2 * creeping["models"]["decay"]["weight"]
    assert sum(each["weight"] for each in plain["models"].values()) == pytest.approx(1)
    assert plain["assumed_creep_m"] < 0.05
    assert creeping["assumed_creep_m"] > creeping["residual_m"] / 2
    assert (plain["reach_days"], plain["reach_over_hold"]) == (4970, 10)


def test_a_rate_is_not_reached_by_rebounding():
    days = np.array([0.0, 10, 20, 30, 40, 50, 60])
    gained = np.tile(np.cumsum([0, 0.1, 0.1, -0.1, -0.1, -0.001, 0]), (3, 1))
    found = sg.forecast(sg.Record(WEEKS, two_lifts(WEEKS), TWO_LIFTS), 60)
    rebounding = found._workings.prediction._replace(days=days, now=0, settlement=gained, gained=gained)
    found = replace(found, now=0.0, _workings=found._workings._replace(prediction=rebounding))
    assert 35 < found.summary(rate=0.001)["rate_reached"]["day"] < 45


def earlier_forecasts(found):
    (panel,) = (axes for axes in found.plot().axes if "came in" in axes.get_title("left"))
    return panel.lines[0].get_data()


def test_the_plot_shows_the_forecasts_that_earlier_readings_gave_whatever_becomes_of_the_arrays():
    given = sg.Record(WEEKS.copy(), two_lifts(WEEKS), TWO_LIFTS.copy())
    found = sg.forecast(given, 600)
    for values in (given.time, given.settlement, given.fill):
        values *= 2
    assert np.array_equal(found.record.settlement, two_lifts(WEEKS))
    found.record.settlement[:] *= 1000
    days, values = earlier_forecasts(found)
    assert days[-1] == WEEKS[-1]
    assert values[1] == sg.forecast(sg.Record(WEEKS, two_lifts(WEEKS), TWO_LIFTS), 600, until=days[1]).settlement


def test_a_later_change_to_a_users_law_does_not_change_the_plot():
    settings = {"k": 2e-4}

    class Adjustable(sg.FlowLaw):
        uses = "nothing"
        name = "adjustable_in_forecast"

        def constants(self):
            return [settings["k"]]

        @staticmethod
        def kernel(void_ratio, strain, storage, c):
            return c[0]

    record, case = sg.Record(DAYS, terzaghi(DAYS)), CASE.with_values({"layer.clay.flow": Adjustable()})
    options = {"case": case, "vary": ["layer.clay.compression.mv"]}
    found = sg.forecast(record, 3000, **options)
    settings["k"] = 2e-6
    days, values = earlier_forecasts(found)
    settings["k"] = 2e-4
    assert values[1] == sg.forecast(record, 3000, until=days[1], **options).settlement


@pytest.mark.parametrize("until", [490, 750], ids=["planned", "just made"])
def test_the_interval_covers_a_small_unloading_that_the_plate_does_not_show(until):
    (load,) = CASE.loads
    off = {"start": "690 day", "pressure": f"{-0.15 * load.pressure} kPa"}
    case = sg.Case(analysis={"end": "10 day"}, layers=CASE.layers, loads=[load, off])
    found = sg.forecast(sg.Record(DAYS, terzaghi(DAYS)), 1500, until=until, case=case)
    assert found.low < terzaghi(1500.0) < found.high
    assert ("planned_removal" in found.summary()["note_codes"]) == (until < 690)
