"""Janbu's and the Swedish constants, from synthetic curves that were made with known ones."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

import softground as sg

CRS, DOUBLING = np.arange(2.0, 600, 2), 10 * 2.0 ** np.arange(8)


def swedish(stress):
    beyond = np.log1p(12 * np.maximum(stress - 100, 0) / 400) / 12
    return np.minimum(stress, 70) / 4000 + (np.clip(stress, 70, 100) - 70) / 400 + beyond


def janbu(stress):
    return np.minimum(stress, 60) / 6000 + ((np.maximum(stress, 60) / 100) ** 0.3 - 0.6**0.3) / (20 * 0.3)


def two_lines(stress):
    return np.log(np.minimum(stress, 60)) / 150 + np.log(np.maximum(stress, 60)) / 15


def curve(stress, strain, noise=0.0):
    strains = strain(stress) + noise * np.random.default_rng(0).normal(size=len(stress))
    return sg.lab.analyse_curve(stress, 2.5 - 3.5 * (strains - strains[0]))


@pytest.mark.parametrize(("stress", "noise", "within"), [(CRS, 0, 1e-3), (CRS, 3e-4, 0.03), (DOUBLING, 0, 1e-3)])
@pytest.mark.parametrize(
    ("strain", "law", "expected"),
    [
        (swedish, "swedish", {"m0_kpa": 4000, "ml_kpa": 400, "m_prime": 12, "limit_stress_kpa": 100}),
        (swedish, "swedish", {"preconsolidation_kpa": 70}),
        (janbu, "janbu", {"m": 20, "j": 0.3, "modulus_recompression_kpa": 6000, "preconsolidation_kpa": 60}),
        (two_lines, "janbu", {"m": 15, "j": 0, "m_recompression": 150, "preconsolidation_kpa": 60}),
    ],
)
def test_the_constants_come_back(strain, law, expected, stress, noise, within):
    found = curve(stress, strain, noise).summary()[law]
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=within)


@pytest.mark.parametrize(("strain", "law"), [(swedish, "swedish"), (janbu, "janbu")])
def test_the_layer_settles_as_the_specimen_did(strain, law):
    layer = tomllib.loads(curve(CRS, strain).layer(law))["layer"][0] | {"thickness": "1 m", "unit_weight": "9.81 kN/m3"}
    case = sg.Case(
        analysis={"end": "1e6 day"}, ground={"preload": "40 kPa"}, layers=[layer], loads=[{"pressure": "160 kPa"}]
    )
    assert sg.run(case).settlement[-1] == pytest.approx(strain(200.0) - strain(40.0), rel=2e-3)


def test_few_readings_give_the_best_fit_and_say_that_it_is_uncertain():
    sparse = curve(np.array([10, 20, 40, 60, 80, 120, 160, 320, 640.0]), swedish)
    found = sparse.summary()["swedish"]
    assert (found["ml_kpa"], found["points_on_ml"]) == pytest.approx((400, 1), rel=1e-3)
    assert "ml is uncertain" in sparse.layer("swedish")
    assert "uncertain" not in curve(CRS, swedish).layer("swedish")


def test_a_sand_has_no_yield_and_so_no_swedish_moduli():
    sand = curve(DOUBLING, lambda stress: (stress / 100) ** 0.5 / 100)
    found = sand.summary()
    assert [found["janbu"][key] for key in ("m", "j")] == pytest.approx([200, 0.5])
    assert found["janbu"]["preconsolidation_kpa"] is found["swedish"] is None
    assert "has no preconsolidation stress" in sand.layer("janbu")
    with pytest.raises(sg.InputError, match="seven rising loads"):
        sand.layer("swedish")


def test_the_command(cli):
    with Path("crs.csv").open("w") as table:
        table.write("stress (kPa),void ratio\n")
        table.writelines(f"{stress},{2.5 - 3.5 * (swedish(stress) - swedish(2.0)):.5f}\n" for stress in CRS)
    assert "Swedish M0 (kPa)" in cli("lab", "curve", "crs.csv", "--plot", "crs.png").out
    assert 'law = "swedish"' in cli("lab", "curve", "crs.csv", "--law", "Swedish").out
    assert "fits poorly" in cli("lab", "curve", "crs.csv", "--layer", "--law", "janbu").out
    assert "janbu" in cli("lab", "curve", "crs.csv", "--law", "jambu").err
