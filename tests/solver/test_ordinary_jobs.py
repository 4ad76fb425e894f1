"""Ordinary embankments: no rule has a jump in it, and the jobs that once showed one have their right values."""

import numpy as np
import pytest
from conftest import ROOT
from scipy.integrate import quad

import softground as sg
from reference.closed_forms import neumann, terzaghi
from reference.physics import broken_rules, with_layer_split, with_pressure
from reference.random_practice import FIRST_SEED
from reference.realistic_jobs import job
from softground.cases.case_file import parse_case
from softground.cases.problem import problem_of


def fault(name):
    return sg.load_case(ROOT / "tests" / "faults" / "cases" / f"{name}.toml")


@pytest.mark.parametrize("seed", [*range(24), *range(FIRST_SEED, FIRST_SEED + 14)])
def test_a_realistic_job_breaks_no_rule(seed):
    assert broken_rules(seed) == {}


@pytest.mark.parametrize("seed", range(100, 106))
def test_nor_does_one_with_equal_cv_and_secondary_compression(seed):
    assert broken_rules(seed, flow="equal_cv", creep="secondary", surcharge=True) == {}


def test_a_late_overlay_keeps_the_creep_before_it():
    """The drains end primary consolidation within a year, so the creep is 0.12 m for each tenfold of time."""
    case = fault("late-overlay")
    alone = sg.run(case.with_values({"load": case.loads[:1]})).residual_settlement("1 year", "20 year")
    overlay = quad(lambda depth: 0.25 * np.log10(1 + 1 / (80 + 6 * depth)), 0, 10)[0]
    assert alone == pytest.approx(0.12 * np.log10(20), abs=0.004)
    assert sg.run(case).residual_settlement("1 year", "20 year") == pytest.approx(alone + overlay, abs=0.003)


def test_ground_far_from_an_embankment_hardly_creeps():
    section = sg.section(fault("far-field-creep"))
    far = section.settlement_at()[section.x >= 30]
    assert far.max() < 0.003
    assert np.all(np.diff(far) < 0)


@pytest.mark.parametrize("creep", [{"creep_ratio": 0.012}, {"creep_ratio": 0.012, "start": "200 day"}])
def test_a_tiny_load_long_before_does_not_start_the_clock(creep):
    case = fault("late-overlay").with_values({"layer.clay.creep": {"law": "secondary", **creep}})
    case = case.with_values({"load": [{"start": "5 year", "pressure": "60 kPa"}]})
    days = [2000, 2500, 7000]
    early = sg.run(with_pressure(case, 0.001, 0)).settlement_at(days)
    assert early == pytest.approx(sg.run(case).settlement_at(days), rel=2e-3)


def test_two_parts_of_a_layer_part_company_without_a_jump():
    """The drains serve only the upper part, so on its own it would end its primary consolidation far sooner."""
    whole = fault("late-overlay").with_values({"drains.depth": "5 m"})
    parts = with_layer_split(whole, 0, 0.5)
    factors = np.array([1, 1.001, 1.099, 1.12, 1.121])
    creep = [
        sg.run(parts.with_values({"layer.1.creep.creep_ratio": 0.012 * factor})).summary()["creep_m"]
        for factor in factors
    ]
    assert creep[0] == pytest.approx(sg.run(whole).summary()["creep_m"], abs=1e-3)
    assert creep[1] == pytest.approx(creep[0], abs=1e-3)
    assert creep[4] == pytest.approx(creep[3], abs=1e-3)
    assert creep[3] > creep[0] + 0.02


def test_layers_are_two_soils_if_only_one_gives_a_constant():
    class Graded(sg.FlowLaw):
        name, uses = "graded_in_ordinary_jobs", "strain"
        grade: float | None = None

        @staticmethod
        def kernel(void_ratio, strain, storage, c):
            return 1e-4

    parts = with_layer_split(fault("late-overlay").with_values({"drains.depth": "5 m"}), 0, 0.5)

    def settlement(upper, lower):
        laws = {"layer.0.flow": Graded(grade=upper), "layer.1.flow": Graded(grade=lower)}
        return sg.run(parts.with_values(laws)).settlement[-1]

    assert settlement(None, None) == settlement(1.0, 1.0)
    assert settlement(None, 1.0) == settlement(2.0, 1.0) > settlement(1.0, 1.0) + 0.005


def test_a_slight_unloading_does_not_seal_clay_that_is_consolidating():
    case = fault("slow-surcharge").with_values({"load.surcharge.until": None})
    days = [200, 1000, 10_000]
    eased = sg.run(with_pressure(case, -0.01, 100)).settlement_at(days)
    assert eased == pytest.approx(sg.run(case).settlement_at(days), rel=3e-3)


@pytest.mark.parametrize(
    ("case", "tolerance"),
    [
        (fault("slow-surcharge"), 1e-4),
        (fault("tight-tolerance"), 3.3e-5),
        (sg.load_case(ROOT / "examples" / "road.toml"), 1e-5),
    ],
    ids=["slow-surcharge", "tight-tolerance", "road"],
)
def test_equal_cv_meets_a_tight_tolerance(case, tolerance):
    tight, usual = (sg.run(case.with_values({"analysis.tolerance": each})) for each in (tolerance, 1e-3))
    assert tight.error_estimate <= tolerance
    assert usual.settlement == pytest.approx(tight.settlement, abs=1e-3 * tight.settlement.max())


@pytest.mark.parametrize("seed", [133, 144])
def test_a_crust_that_stands_at_yield_meets_the_tolerance(seed):
    """Its margin to yield falls with depth, and the water of all the clay below leaves through it."""
    case = parse_case(job(seed, flow="equal_cv")[0])
    usual, tight = sg.run(case), sg.run(case.with_values({"analysis.tolerance": 2e-4}))
    assert usual.error_estimate <= 1e-3
    assert usual.settlement == pytest.approx(tight.settlement, abs=1e-3 * tight.settlement.max())


def warnings_with(case, word):
    return [warning for warning in sg.run(case).warnings if word in warning]


@pytest.mark.parametrize(
    "compression",
    [
        {"law": "sce0", "liquid_limit": "90 %", "water_ratio": 1.5},
        {"law": "usc", "liquid_limit": "90 %"},
        {"law": "icl", "liquid_limit": "90 %"},
        {"law": "e_log_p", "cc": 0.7, "e0": 2.2},
        {"law": "natural_strain", "a": 0.01, "b": 0.1},
        {"law": "table", "stress": ["5 kPa", "500 kPa"], "void_ratio": [3.0, 1.4]},
    ],
    ids=lambda law: law["law"],
)
def test_dilatancy_on_a_24_hour_curve_asks_for_its_reference(compression):
    """(1 + 2 × 0.5)/3 + 0.03 × 0.5 × log 1440 is 71 %."""
    case = fault("creep-lowers").with_values({"layer.clay.compression": compression})
    (warning,) = warnings_with(case, "reference")
    assert "71 %" in warning
    assert not warnings_with(case.with_values({"layer.clay.creep.reference": "1 day"}), "reference")


def test_dilatancy_on_the_papers_own_mv_needs_no_reference():
    assert not warnings_with(sg.load_case("estate-b"), "reference")


def test_what_underconsolidated_clay_has_yet_to_carry_creeps_as_a_load_from_time_zero():
    """Weightless clay at 0.3 of a preload of 100 kPa is the same as that clay at 30 kPa, with 70 kPa put on it."""
    case = fault("creep-lowers").with_values({"layer.clay.unit_weight": None, "layer.clay.creep.reference": "1 day"})
    case = case.with_values({"layer.clay.compression": {"law": "e_log_p", "compression_ratio": 0.2}})
    short = sg.run(case.with_values({"layer.clay.ocr": 0.3, "ground.preload": 100, "load": []}))
    loaded = sg.run(case.with_values({"ground.preload": 30, "load.0.pressure": 70}))
    factor = (2 / 3 + 0.015 * np.log10(1440 * short.time[-1])) / (2 / 3 + 0.015 * np.log10(1440))
    assert short.settlement == pytest.approx(loaded.settlement, abs=1e-3)
    assert short.settlement[-1] == pytest.approx(2 * np.log10(1 + 70 / 30 * factor), rel=2e-3)
    assert short.creep[-1] > 0.04


@pytest.mark.parametrize(
    ("changes", "is_warned"),
    [
        ({}, False),
        ({"layer.clay.unit_weight": 18}, True),
        ({"layer.clay.unit_weight": 12.5}, True),
        ({"layer.clay.unit_weight": 18, "layer.clay.compression": {"law": "e_log_p", "cc": 0.9, "e0": 3}}, True),
        ({"layer.clay.unit_weight": 10.5, "layer.clay.compression": {"law": "e_log_p", "cc": 3, "e0": 8}}, False),
    ],
)
def test_a_unit_weight_that_contradicts_the_void_ratio_is_warned_of(changes, is_warned):
    assert bool(warnings_with(fault("creep-lowers").with_values(changes), "unit_weight")) == is_warned


def measured_curve(**values):
    """The clay starts at 40 kPa throughout, where its void ratio is 1.92, and yields at 80 kPa, where it is 1.81."""
    weightless = {"layer.clay.unit_weight": 9.81, "layer.clay.compression.first_loading": True}
    return fault("measured-curve").with_values(weightless | values)


def test_points_below_the_preconsolidation_stress_are_followed_or_said_to_be_left_out():
    assert "first_loading" in sg.run(fault("measured-curve")).warnings[-1]
    for load, void_ratio in ((40, 1.81), (120, 1.55)):
        history = sg.run(measured_curve(**{"load.0.pressure": load}))
        assert history.settlement[-1] == pytest.approx(5 * (1.92 - void_ratio) / 2.92, rel=1e-3)
        assert not any("first_loading" in warning for warning in history.warnings)


@pytest.mark.parametrize("creep", [None, {"law": "isotache", "c_alpha": 1e-5}])
@pytest.mark.parametrize("preconsolidation", [40, 40.04, 80])
def test_a_measured_curve_swells_on_cr_whatever_its_preconsolidation_stress(preconsolidation, creep):
    values = {"layer.clay.preconsolidation": preconsolidation, "layer.clay.compression.cr": 0.05}
    values |= {"layer.clay.creep": creep} if creep else {}
    history = sg.run(measured_curve(**values, **{"load.0.pressure": -20}))
    assert history.settlement[-1] == pytest.approx(-5 * 0.05 * np.log10(2) / 2.92, rel=5e-3)


@pytest.mark.parametrize("creep", [None, {"law": "isotache", "c_alpha": 1e-5}])
@pytest.mark.parametrize(("load", "void_ratio"), [(40, 1.81), (120, 1.55)])
def test_a_measured_curve_keeps_its_compression_when_the_load_comes_off(load, void_ratio, creep):
    values = {"load.0.pressure": load, "load.0.until": "50 year", "layer.clay.compression.cr": 0.05}
    values |= {"layer.clay.creep": creep} if creep else {}
    kept = 1.92 - void_ratio - 0.05 * np.log10(1 + load / 40)
    assert sg.run(measured_curve(**values)).settlement[-1] == pytest.approx(5 * kept / 2.92, rel=2e-3)


@pytest.mark.parametrize("added", [0, 0.001])
def test_ground_that_only_swells_takes_no_more_steps_than_ground_that_settles(added):
    def solved(*pressures):
        case = measured_curve(load=[{"pressure": f"{each} kPa"} for each in pressures if each])
        case = case.with_values({"layer.clay.compression": {"law": "e_log_p", "cc": 0.8, "cr": 0.05, "e0": 1.92}})
        return problem_of(case).solve(case.output_times), case.output_times

    (swelling, days), (settling, _) = solved(-20, added), solved(20)
    assert swelling.outcomes["steps"][0] < 5 * settling.outcomes["steps"][0]
    whole = -5 * 0.05 * np.log10(2) / 2.92
    degree = terzaghi(3 * days / 365.25 / 2.5**2)
    assert swelling.readings[0, :, 0] == pytest.approx(whole * degree, abs=2e-3 * abs(whole))


def test_a_straight_table_is_not_taken_for_a_measured_curve():
    virgin = {"layer.clay.compression.void_ratio": [2.6 - 0.25 * step for step in range(7)]}
    assert (
        "measured_points_discarded"
        not in sg.run(fault("measured-curve").with_values(virgin)).summary()["warning_codes"]
    )


@pytest.mark.parametrize(("load", "faster"), [(120, None), (120, 1), (30, 4)])
def test_a_measured_curve_consolidates_at_its_cv(load, faster):
    """With one cv the strain follows Terzaghi's series, whatever the curve."""
    flow = {"law": "constant_cv", "cv": "0.01 m2/day"} | (
        {"cv_recompression": f"{faster / 100} m2/day"} if faster else {}
    )
    values = {"load.0.pressure": load, "layer.clay.flow": flow, "analysis.times": ["10 day", "40 day", "150 day"]}
    settlement = sg.run(measured_curve(**values)).settlement
    expected = terzaghi(np.array([10, 40, 150]) * 0.01 * (faster or 1) / 2.5**2)
    assert settlement[:3] / settlement[-1] == pytest.approx(expected, abs=2e-3)


def test_a_measured_curve_with_two_cv_follows_neumann():
    flow = {"law": "constant_cv", "cv": "0.01 m2/day", "cv_recompression": "0.05 m2/day"}
    case = measured_curve(**{"load.0.pressure": 120, "layer.clay.flow": flow, "analysis.times": ["4 day"]})
    assert sg.run(case).settlement[0] == pytest.approx(2 * neumann(4, 0.01, 0.05, 0.11 / 2.92, 0.37 / 2.92), abs=1e-3)


def test_a_measured_curve_creeps_only_once_it_nears_its_preconsolidation_stress():
    values = {"layer.clay.creep": {"law": "isotache", "creep_ratio": 0.004}, "layer.clay.flow.cv": 1e4}
    values["layer.clay.flow.cv_recompression"] = 1e4
    light, heavy = (sg.run(measured_curve(**values, **{"load.0.pressure": load})) for load in (5, 120))
    assert abs(light.creep[-1]) < 0.01 * light.settlement[-1]
    assert heavy.settlement[-1] == pytest.approx(5 * (0.37 / 2.92 + 0.004 * np.log10(36525)), rel=2e-3)


def test_slurry_in_a_lined_pond_keeps_its_own_water():
    case = fault("lined-pond")
    lined, flooded = sg.run(case), sg.run(case.with_values({"ground.water_depth": 0}))
    assert 6 - lined.settlement[-1] == pytest.approx(3.334, abs=0.005)
    assert lined.settlement == pytest.approx(flooded.settlement)
    assert (lined.summary()["warning_codes"], flooded.warnings) == (["slurry_keeps_its_water"], ())
    underdrained = sg.run(case.with_values({"drainage.bottom": "drained"}))
    assert "slurry_above_water_table" in underdrained.summary()["warning_codes"]
