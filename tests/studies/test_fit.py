"""Fitting a case to a record. Records made here are synthetic, from closed forms."""

import numpy as np
import pytest
from synthetic_plates import CASE, DAYS, terzaghi

import softground as sg
from reference.hindcasts import FOUR_FACTORS
from reference.verify import clay


def test_fit_finds_the_constants_and_its_intervals_contain_them():
    truth = {"layer.clay.compression.mv": 1.7e-3, "layer.clay.flow.cv": 0.008}
    clean, inside = terzaghi(DAYS, *truth.values()), []
    for seed in range(20):
        found = sg.fit(CASE, sg.Record(DAYS, clean + np.random.default_rng(seed).normal(0, 0.005, 34)), list(truth))
        assert found.parameters == pytest.approx(truth, rel=0.06)
        inside += [low <= truth[name] <= high for name, (low, high) in found.intervals.items()]
    assert np.mean(inside) >= 0.8
    assert found.correlation[0, 1] < -0.9


def test_factors_bounds_priors_and_what_cannot_be_determined():
    case = CASE.with_values({"layer": [clay(4), clay(6, name="lower")]})
    record = sg.Record(DAYS, terzaghi(DAYS, mv=2e-3))
    assert sg.fit(case, record, ["layer.*.compression.mv"]).case.layers[1].compression.mv == pytest.approx(
        2e-3, rel=1e-3
    )
    bounded = sg.fit(case, record, {"layer.*.compression.mv": (0.5, 1.5)})
    assert bounded.parameters["layer.*.compression.mv"] == pytest.approx(1.5, rel=1e-3)
    assert "on_bound" in bounded.summary()["warning_codes"]
    tangled = sg.fit(CASE, record, ["layer.clay.compression.mv", "load.0.pressure"])
    assert "correlated" in tangled.summary()["warning_codes"]
    settled = sg.fit(CASE, record, ["layer.clay.compression.mv", "load.0.pressure=normal(80 kPa, 1 kPa)"])
    assert list(settled.parameters.values()) == pytest.approx([2.5e-3, 80], rel=0.01)


def test_the_peat_embankment(real_file):
    record = sg.read_record(real_file("field/peat-embankment-plate.txt"))
    fitted = sg.fit(sg.load_case("peat-embankment"), record, [*FOUR_FACTORS, "layer.*.creep.creep_ratio"])
    assert fitted.before.settlement.rmse <= 0.40
    assert fitted.after.settlement.rmse <= 0.05


def test_without_parameters_it_fits_a_factor_on_each_kind_of_constant():
    mv, cv = CASE.layers[0].compression.mv, CASE.layers[0].flow.cv
    found = sg.fit(CASE, sg.Record(DAYS, terzaghi(DAYS, 1.4 * mv, 0.7 * cv)))
    assert found.parameters == pytest.approx({"compressibility": 1.4, "permeability": 0.7}, rel=0.01)
