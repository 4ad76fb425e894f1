"""The solver against independent answers."""

from pathlib import Path

import closed_forms
import lines
import numpy as np
import pytest
import verify
from verify import LOAD, TIMES, clay, solve

import softground as sg

ACCEPTANCE = Path(__file__).parent / "acceptance"


@pytest.mark.parametrize("name", verify.CHECKS)
def test_check(name):
    assert verify.error(verify.CHECKS[name]) <= 1e-3


@pytest.mark.parametrize("path", sorted(ACCEPTANCE.glob("*.toml")), ids=lambda path: path.stem)
def test_water_balance_closes_and_the_estimate_is_honest(path):
    history = sg.run(sg.load_case(path))
    assert history.water_balance < 1e-8
    assert verify.error(lambda: verify.acceptance(path)) <= history.error_estimate <= 1e-3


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
