"""Files that releases wrote still open, whole. Those that end in -1 are from 0.1.0. None is ever made again."""

import numpy as np
import pytest
from conftest import ROOT

import softground as sg

STORED = ROOT / "tests" / "stored"


def acceptance_curve(name):
    return np.loadtxt(ROOT / "tests" / "acceptance" / f"{name}.csv", delimiter=",", skiprows=1)


def test_a_format_1_history_opens_whole():
    """Estate B with a Japanese title, at its acceptance times."""
    history = sg.load_history(STORED / "history-1.h5")
    expected = acceptance_curve("estate-b")
    assert np.column_stack([history.time, history.settlement]) == pytest.approx(expected, abs=1e-3)
    assert (history.case.title, history.layer_names) == ("B団地", ("peat", "silt"))
    assert history.strain @ history.cell_thickness == pytest.approx(history.settlement, abs=2e-3)
    assert history.summary()["primary_m"] == pytest.approx(1.04 * (3.8 * 0.254 * 0.52 + 1.2 * 0.134 * 2 / 3), rel=1e-3)
    assert sg.run(history.case).settlement == pytest.approx(history.settlement, abs=2e-3)


def test_a_format_1_sweep_opens_whole():
    """Terzaghi's acceptance case, with one invalid member and one that fails."""
    runs = sg.load_sweep(STORED / "sweep-1.h5")
    assert runs.parameters["layer.clay.compression.mv"].tolist() == [1e-3, 2e-3, -1e-3, 2e-2]
    assert runs.settlement[:2, -1] == pytest.approx([0.999506, 1.999012], rel=1e-3)
    assert [runs.reason(2)[-21:], runs.summary()["failed"]] == ["must be above 0 1/kPa", 2]
    assert "layer 'clay': the strain reaches 100 %" in runs.reason(3)


def test_a_history_of_0_2_0_opens_whole():
    """The acceptance case two-cv, with a strength ratio of 0.25 and a residual period."""
    history, expected = sg.load_history(STORED / "history-0.2.0.h5"), acceptance_curve("two-cv")
    assert np.column_stack([history.time, history.settlement]) == pytest.approx(expected, abs=2e-4)
    assert history.degree == pytest.approx(expected[:, 1] / expected[-1, 1], abs=1e-3)
    assert history.effective_stress[-1] == pytest.approx(150, abs=0.01)
    summary = history.summary()
    assert summary["residual_m"] == pytest.approx(expected[5, 1] - expected[3, 1], abs=2e-4)
    assert summary["strength"][-1]["layers"][0]["mean_kpa"] == pytest.approx(0.25 * 150, rel=1e-3)
    assert "weightless" in history.warnings[0]


def test_a_sweep_of_0_2_0_opens_whole():
    runs = sg.load_sweep(STORED / "sweep-0.2.0.h5")
    assert runs.settlement[:2] == pytest.approx(np.outer([1, 2], acceptance_curve("terzaghi")[:, 1]), abs=2e-3)
    assert runs.reason(2).endswith("must be above 0 1/kPa")


def test_a_section_of_0_2_0_opens_whole():
    section, expected = sg.load_section(STORED / "section-0.2.0.h5"), acceptance_curve("trough")
    assert np.column_stack([section.x, section.settlement_at()]) == pytest.approx(expected, abs=1e-3)
    assert section.period == (365.25, 36525)
    assert section.settled_level[3] == pytest.approx(4 - expected[3, 1], abs=1e-3)
    assert len(section.trough) == len(section.trough_x) > len(section.x)
    assert sg.section(section.case).settlement_at() == pytest.approx(expected[:, 1], abs=1e-3)


def test_a_plan_of_0_2_0_opens_whole():
    """100 kPa on a circle of radius 10 m, over 10 m of clay with mv = 0.001/kPa: Boussinesq's stress, integrated."""
    plan = sg.load_plan(STORED / "plan-0.2.0.h5")
    assert (plan.x.tolist(), plan.y.tolist(), plan.period) == ([-15, 0, 15], [0, 15], (100, 1000))
    assert plan.settlement_at()[0, 1] == pytest.approx(3 - 1.5 * np.sqrt(2), rel=1e-3)
    assert plan.settlement[0, 0] == pytest.approx(plan.settlement[1, 1], abs=1e-6)
    assert plan.case.loads[0].footprint.diameter == 20


def test_a_case_file_of_0_2_0_opens_whole():
    case = sg.load_case(STORED / "road-section-0.2.0.toml")
    assert case.boreholes and any(load.outline for load in case.loads)
    assert not sg.section(case, x=[0]).failed.any()


@pytest.mark.parametrize("path", sorted(STORED.glob("*.h5")), ids=lambda path: path.stem)
def test_every_released_file_is_shown_and_drawn(path, cli, tmp_path):
    assert cli("show", path, "--plot", "a.png").code == 0
    assert (tmp_path / "a.png").stat().st_size > 10_000
