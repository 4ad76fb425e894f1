"""The solver against independent answers."""

import numpy as np
import pytest
from conftest import ROOT
from scipy.integrate import cumulative_trapezoid

import softground as sg
from reference import closed_forms, lines, verify
from reference.checking import error
from reference.verify import LOAD, TIMES, clay, solve

ACCEPTANCE = ROOT / "tests" / "acceptance"


@pytest.mark.parametrize("name", verify.CHECKS)
def test_check(name):
    assert error(verify.CHECKS[name]) <= 1e-3


@pytest.mark.parametrize("path", sorted(ACCEPTANCE.glob("*.toml")), ids=lambda path: path.stem)
def test_water_balance_closes_and_the_estimate_is_honest(path):
    history = sg.run(sg.load_case(path))
    assert history.water_balance < 1e-8
    estimate = (sg.section(history.case) if history.case.section else history).error_estimate
    assert error(lambda: verify.acceptance(path)) <= estimate <= 1e-3


@pytest.mark.parametrize(
    ("stage", "measured"), [("a1", 0.55), ("a2", 0.55), ("a3", 0.58), ("b1", 2.10), ("b2", 2.30), ("b3", 2.30)]
)
def test_oedometer_stages_give_the_measured_secondary_rate(stage, measured):
    history = sg.run(sg.load_case(f"oedometer-{stage}"))
    assert 100 * history.residual_settlement(1, 7) / 0.02 / np.log10(7) == pytest.approx(measured, rel=0.02)


def test_error_falls_with_the_tolerance():
    case = sg.load_case(ACCEPTANCE / "terzaghi.toml")
    expected = closed_forms.terzaghi(0.025 * case.output_times / 25)
    tolerances = [1e-2, 1e-3, 1e-4, 1e-5]
    errors = [
        np.abs(sg.run(case.with_values({"analysis.tolerance": t})).settlement - expected).max() for t in tolerances
    ]
    assert errors == sorted(errors, reverse=True)
    assert np.all(np.less(errors, tolerances))


@pytest.mark.parametrize("time_factor", [1e-9, 1e-6, 1e-3])
def test_a_run_that_ends_early_is_as_exact(time_factor):
    history = solve([time_factor * 25 / 0.02], [clay()], LOAD)
    assert history.settlement[0] == pytest.approx(2 * np.sqrt(time_factor / np.pi), rel=1e-3)


def test_profiles_and_rate_follow_terzaghi():
    history = solve(TIMES, [clay()], LOAD)
    for row, tv in enumerate(0.02 * TIMES / 25):
        pressure = 100 * closed_forms.terzaghi_pressure(history.depth / 5, tv)
        assert history.excess_pore_pressure[row] == pytest.approx(pressure, abs=2.0)
        slope = (closed_forms.terzaghi(1.001 * tv) - closed_forms.terzaghi(0.999 * tv)) / (0.002 * TIMES[row])
        assert history.rate[row] == pytest.approx(slope, rel=0.02, abs=1e-8)
    assert history.effective_stress + history.excess_pore_pressure == pytest.approx(100)
    assert history.strain @ history.cell_thickness == pytest.approx(history.settlement, abs=1e-3)
    assert history.displacement[:, 0] == pytest.approx(history.settlement, abs=2e-3)


def test_tight_seam_inside_peat():
    creep = sg.Dilatancy(a=0.15, k0=0.3)
    layers = [
        clay(2, 2e-3, 0.05, name="upper", creep=creep),
        clay(0.05, 2e-4, 2e-4),
        clay(3, 2e-3, 0.05, name="lower", creep=creep),
    ]
    history = solve(TIMES, layers, [{"pressure": "50 kPa"}], **verify.SEALED)
    expected = lines.settlement(history.case, 600, 1e-7)
    assert history.settlement == pytest.approx(expected, abs=1e-3 * expected.max())


def test_dilatancy_starts_the_pore_pressure_at_the_mean_stress():
    history = solve([0, 1], [clay(creep=sg.Dilatancy(a=0.1, k0=0.4))], LOAD)
    assert history.excess_pore_pressure[0] == pytest.approx(100 * (1 + 2 * 0.4) / 3)
    assert history.settlement[0] == pytest.approx(0, abs=1e-12)


def test_a_late_lift_does_not_feel_the_load_that_it_buries():
    lift = clay(2, name="lift", placed="10 day", unit_weight="14.81 kN/m3")
    history = solve([1e6], [lift, clay()], LOAD)
    assert history.layer_settlement[0] == pytest.approx([1e-3 * 5 * 2**2 / 2, 1e-2 * (100 + 5 * 2)], rel=1e-3)


def test_vacuum_passes_through_a_sand_blanket_and_drawdown_acts_where_it_is_told():
    def sand(name):
        return sg.Layer(name=name, thickness="1 m", free_draining=True)

    layers = [sand("blanket"), clay(4), sand("aquifer"), clay(6, name="lower")]
    ends = [
        solve([1e6], layers, [load]).layer_settlement[0, [1, 3]]
        for load in (
            {"vacuum": "50 kPa"},
            {"drawdown": "1 m"},
            {"drawdown": "1 m", "at": "base"},
            {"drawdown": "1 m", "at": "Aquifer"},
        )
    ]
    head = 9.81e-3
    assert np.array(ends) == pytest.approx(
        np.array([[0.1, 0], [2 * head, 6 * head], [0, 3 * head], [2 * head, 3 * head]]), abs=2e-5
    )


def fill(thickness, **footprint):
    return {"fill": f"{thickness} m", "unit_weight": "19 kN/m3", **({"footprint": footprint} if footprint else {})}


@pytest.mark.parametrize("order", [1, -1])
def test_a_fill_elsewhere_does_not_lift_this_one_out_of_the_water(order):
    loads = [fill(3, shape="strip", width="10 m", offset="900 m"), fill(3)][::order]
    assert solve([1e6], [clay()], loads).settlement[0] == pytest.approx(0.01 * 57 / (1 + 0.01 * 9.81), rel=1e-3)


def test_under_a_gentle_slope_fill_sinks_by_its_own_thickness():
    slope = fill(4, shape="embankment", width="8000 m", crest_width="0 m", offset="3000 m")  # 1 m thick here
    assert solve([1e6], [clay(mv=4e-3)], [slope]).settlement[0] == pytest.approx(0.04 * 19 / 1.3924, rel=1e-3)


def test_beyond_the_toe_a_later_lift_lies_on_the_earlier_one():
    lifts = [fill(2, shape="strip", width=f"{width} m", offset="12 m") for width in (20, 19.9999)]
    depth = np.linspace(1e-6, 10, 2001)
    share = (np.arctan(22 / depth) + 22 * depth / (22**2 + depth**2)) / np.pi
    share -= (np.arctan(2 / depth) + 2 * depth / (2**2 + depth**2)) / np.pi
    reach = 1e-3 * np.trapezoid(share, depth)
    history = solve([1e6], [clay()], lifts, ground={"water_depth": "-3 m"})
    assert history.settlement[0] == pytest.approx(reach * (76 - 3 * 9.81) / (1 + reach * 9.81), rel=1e-3)


def test_a_lift_still_to_come_changes_nothing_before_it():
    drains = {"pattern": "square", "spacing": "1.5 m", "diameter": "60 mm", "discharge_capacity": "0.002 m3/day"}
    lift = clay(4, name="lift", placed="1000 day", unit_weight="14 kN/m3")
    alone, early = (solve([10, 100], layers, LOAD, drains=drains) for layers in ([clay()], [lift, clay()]))
    assert early.settlement == pytest.approx(alone.settlement, abs=1e-3)


def test_the_greatest_primary_settlement_may_come_while_load_is_being_removed():
    days = np.arange(0.0, 1011)
    degree = closed_forms.terzaghi(0.02 * np.maximum(days, 1e-9) / 25)
    course = degree - np.interp(days - 10, days, cumulative_trapezoid(degree, days, initial=0)) / 1000
    removal = {"start": "10 day", "duration": "1000 day", "pressure": "-100 kPa"}
    summary = solve([1500], [clay()], [*LOAD, removal]).summary()
    rising = slice(course.argmax())
    assert summary["final_primary_m"] == pytest.approx(course.max(), rel=2e-3)
    assert [summary["t50_day"], summary["t90_day"]] == pytest.approx(
        np.interp(np.array([0.5, 0.9]) * course.max(), course[rising], days[rising]), rel=0.01
    )


@pytest.mark.parametrize("time_factor", [0.5, 2, 3])
def test_the_summarys_rate_follows_a_dying_exponential(time_factor):
    rate = solve([time_factor * 1250], [clay()], LOAD).summary()["rate_m_per_year"]
    assert rate == pytest.approx(365.25 * 2 / 1250 * np.exp(-(np.pi**2) / 4 * time_factor), rel=0.01)
