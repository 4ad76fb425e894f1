"""Okumura's theory against his printed figures and his closed forms, which are in tf and m."""

import math

import numpy as np
import pytest
from pytest import approx

from reference.papers import OKUMURA, TF, okumura
from softground.inputs.errors import InputError
from softground.lab import SampledClay, perfect_sample

U0, AIRLESS, MS, UD, P0, PORES = 20.0, 6.6, 0.01, -9.75, 10.0, 2 / 3
SITE = ("lab", "sample", "--void-ratio", 2, "--ms", "0.01 m2/tf")
STRESSES = ("--effective-stress", "12 tf/m2", "--pore-pressure", "20 tf/m2")


def volumes(saturation):
    """Water, bubbles and dissolved air."""
    return PORES * saturation, PORES * (1 - saturation), 0.02 * PORES * saturation


@pytest.mark.parametrize(("changes", "stress", "saturation"), OKUMURA.values(), ids=OKUMURA)
def test_the_papers_rows_to_their_last_digit(changes, stress, saturation):
    found = okumura(**changes).fresh
    assert round(found.effective_stress / TF, len(str(stress)) - 2) == stress
    assert round(found.saturation, len(str(saturation)) - 3) == saturation


@pytest.mark.parametrize("saturation", [1.0, 0.99, 0.95])
def test_without_surface_tension_it_is_equations_7_6_and_8_18(saturation):
    _, bubbles, dissolved = volumes(saturation)
    air, pressure = (bubbles + dissolved) / MS, U0 - UD if bubbles else U0 + P0
    expected = (air + AIRLESS - UD - math.sqrt((air + AIRLESS + UD) ** 2 + 4 * pressure * air)) / 2
    found = okumura(saturation=f"{100 * saturation} %").without_surface_tension
    assert found.effective_stress / TF == approx(expected, rel=1e-10)


def test_a_rigid_skeleton_keeps_the_grounds_pore_pressure():
    sample = okumura(saturation="99 %", ms="1e-9 1/kPa")
    assert sample.fresh.pore_pressure / TF == approx(U0, rel=1e-3)  # (7.9)
    assert "seep" in sample.warnings[0]


def test_storage_meets_equations_9_7_and_9_8():
    water, bubbles, _ = volumes(0.99)
    stored = okumura(saturation="99 %").stored
    volume = water * (100 / stored.saturation - 1)
    assert stored.effective_stress / TF == approx(2 * (bubbles / volume) ** (1 / 3))
    assert stored.effective_stress / TF == approx(AIRLESS - (volume - bubbles) / MS)
    assert volume > bubbles
    assert okumura(surface_tension="0 N/m").stored.effective_stress == approx(0, abs=1e-9)


def test_storage_gives_no_number_where_the_bubbles_would_close():
    sample = okumura(2.0, saturation="99 %")
    assert sample.stored is None
    assert sample.summary()["stored_residual_kpa"] is None
    assert any("no stored state" in warning for warning in sample.warnings)
    with pytest.raises(InputError, match="no stored state"):
        sample.uu(10, stored=True)


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize("saturation", [1.0, 0.99])
def test_a_uu_test_ends_at_equation_10_14(saturation, stored):
    sample = okumura(saturation=f"{100 * saturation} %")
    path = sample.uu_path(stored=stored, steps=50)
    assert path[0] == (sample.stored if stored else sample.fresh)
    assert np.all(np.diff([state.effective_stress for state in path]) > 0)
    just_before = sample.uu(path[-1].cell_pressure - 1e-7, stored=stored)
    assert just_before.effective_stress / TF == approx(AIRLESS + volumes(saturation)[1] / MS)
    assert path[-1][1:] == approx((just_before.effective_stress, 100, 1))


def test_the_grounds_pore_pressure_restores_the_airless_stress():
    state = okumura(saturation="99 %").uu(f"{U0 + AIRLESS} tf/m2")
    assert (state.effective_stress / TF, state.saturation) == approx((AIRLESS, 99))
    assert okumura().uu_path()[-1].cell_pressure / TF == approx(U0 + AIRLESS)  # (10.18)


def test_the_pressure_to_saturate_is_equation_10_29():
    water, _, dissolved = volumes(0.99)
    sample = okumura(saturation="99 %", surface_tension="0 N/m")
    volume = water * (100 / sample.fresh.saturation - 1)
    expected = volume / dissolved * (sample.fresh.pore_pressure / TF - UD) + volume / MS
    assert sample.uu_path()[-1].cell_pressure / TF == approx(expected)


@pytest.mark.parametrize("saturation", ["100 %", "99 %"])
def test_b_is_the_slope_of_pore_pressure_against_cell_pressure(saturation):
    sample = okumura(saturation=saturation)
    assert sample.uu(50).b == approx((sample.uu(50.01).pore_pressure - sample.uu(49.99).pore_pressure) / 0.02)


@pytest.mark.parametrize(
    ("table", "stress", "water"), [("0 m", 61.9, 98.1), ("2 m", 81.52, 78.48), ("-5 m", 61.9, 147.15)]
)
def test_stresses_from_depth(table, stress, water):
    site = SampledClay(void_ratio=2, ms="1 m2/MN", depth="10 m", unit_weight="16 kN/m3", water_depth=table)
    assert site.stresses == approx((stress, water))
    depth, deepest = perfect_sample(site).by_depth().popitem()
    assert (depth, deepest.fresh) == (10, perfect_sample(site).fresh)


def test_any_clay_is_solved_or_refused():
    random, solved = np.random.default_rng(0), 0
    for _ in range(500):
        depth, ms, gas, radius = 10 ** random.uniform([-1, -6, -4, -7], [3, -0.1, 1.5, -3])
        bubbles = {"saturation": f"{100 - gas} %", "bubble_radius": f"{radius} m"} if random.random() < 0.7 else {}
        try:
            sample = okumura(depth, ms=f"{ms} m2/tf", **bubbles)
        except InputError as error:
            assert error.place == "bubble_radius"
            continue
        solved += 1
        assert all(0 <= state.b <= 1 for state in sample.uu_path(steps=3) + sample.uu_path(stored=True, steps=3))
        assert sample.warnings or sample.fresh.effective_stress < sample.sampling.airless_stress
        assert sample.stored is None or sample.stored.effective_stress > 0
    assert solved > 400


def test_the_command_gives_the_disturbance_ratio(cli):
    found = cli(*SITE, *STRESSES, "--measured", "1.23 tf/m2", "--json").json
    assert found["disturbance_ratio"] == approx(2.46 / 1.23, abs=0.005)
    assert found["airless_disturbance_ratio"] == approx(6.6 / 1.23)
    assert "dried" in cli(*SITE, *STRESSES, "--measured", "5 tf/m2").err


def test_the_command_prints_and_draws_by_depth(cli, tmp_path):
    done = cli(*SITE, "--depth", "2 m", "--unit-weight", "1.6 tf/m3", "--saturation", "99 %", "--plot", "s.png")
    assert "Depth, m" in done.out
    assert (tmp_path / "s.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ((), "give depth and unit_weight"),
        ((*STRESSES, "--depth", "5 m"), "give depth and unit_weight"),
        (("--depth", "5 m", "--unit-weight", "6 kN/m3"), "--unit-weight: must be above water's"),
        ((*STRESSES, "--measured", "12"), "--measured: 12 has no unit"),
        ((*STRESSES, "--measured", "-12 kPa"), "--measured: must be above 0"),
        ((*STRESSES, "--saturation", "0.99 %"), "--saturation: must be at least 50"),
        ((*STRESSES, "--vapour-pressure", "2.3 kPa"), "--vapour-pressure: must be below 0"),
    ],
)
def test_bad_input_is_refused(cli, options, said):
    done = cli(*SITE, *options)
    assert done.code == 2
    assert said in done.err
