"""A history's figures."""

import numpy as np
import pytest
from conftest import ROOT

import softground as sg
from reference import closed_forms

TESTS = ROOT / "tests"
TERZAGHI = TESTS / "acceptance" / "terzaghi.toml"


def test_summary_of_terzaghis_problem(cli):
    summary = cli("run", TERZAGHI, "--json", "--residual", "150", "1 year").json
    assert summary["t50_day"] == pytest.approx(196.73, rel=2e-3)
    assert summary["t90_day"] == pytest.approx(848.09, rel=2e-3)
    assert summary["creep_m"] == 0
    assert summary["residual_m"] == pytest.approx(
        np.diff(closed_forms.terzaghi(np.array([0.15, 0.36525])))[0], abs=5e-4
    )


def test_estate_a_splits_into_primary_and_creep(cli):
    summary = cli("run", "estate-a", "--json").json
    full = 5 * 0.824 * 0.458
    assert summary["primary_m"] == pytest.approx(full * (1 + 2 * 0.28) / 3, rel=1e-3)
    assert summary["primary_m"] + summary["creep_m"] == pytest.approx(summary["settlement_m"])
    assert summary["rate_m_per_year"] == pytest.approx(full * 0.39 * 0.72 / np.log(10) / 5000 * 365.25, rel=0.03)


def test_creep_with_no_load_is_reported_apart():
    layer = {"name": "soil", "thickness": "2 m", "free_draining": True, "creep": sg.Isotache(creep_ratio=0.01)}
    layers = [{**layer, "compression": sg.ELogP(compression_ratio=0.2)}]
    case = sg.Case(
        analysis={"end": "999 day"}, ground={"preload": "50 kPa"}, layers=layers, loads=[{"pressure": "9 kPa"}]
    )
    assert sg.run(case).summary()["creep_without_load_m"] == pytest.approx(2 * 0.01 * 3, rel=1e-3)


def test_times_of_any_kind_and_mistakes_in_python():
    history = sg.run(sg.load_case(TERZAGHI).with_values({"start_date": "2024-01-01"}))
    found = history.settlement_at([100, "200 day", np.datetime64("2024-01-31")])
    assert found == pytest.approx(closed_forms.terzaghi(np.array([0.1, 0.2, 0.03])), abs=1e-3)
    for call, said in (
        (lambda: history.residual_settlement("10 year", "1 year"), "before it starts"),
        (lambda: history.residual_settlement("500 year"), "before it starts"),
        (lambda: history.settlement_at(None), "not one number"),
        (lambda: sg.run("estate-b"), "load_case"),
        (lambda: sg.sweep("estate-b", {}), "load_case"),
        (lambda: sg.compare(history.case, "plate.csv"), "read_record"),
        (lambda: sg.forecast("plate.csv", 100), "read_record"),
    ):
        with pytest.raises(sg.InputError, match=said):
            call()


def test_the_initial_state_and_a_summary_without_the_strength_are_the_same_from_a_file(tmp_path):
    history = sg.run(sg.load_case("template").with_values({"layer.clay.strength_ratio": 0.25}))
    history.save(tmp_path / "a.h5")
    for each in (history, sg.load_history(tmp_path / "a.h5")):
        depth, stress, preconsolidation = each.initial_state
        assert stress == pytest.approx(16 * depth - 9.81 * (depth - 1).clip(0), abs=0.05)
        assert preconsolidation - stress == pytest.approx(20, abs=0.05)
        assert each.summary()["strength"]
        assert each.summary(strength=False) == {**each.summary(), "strength": []}
