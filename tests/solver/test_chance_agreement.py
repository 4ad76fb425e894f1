"""Synthetic ground on which two coarse grids can agree and both be wrong. Each is set beside a far finer solution."""

import numpy as np
import pytest

import softground as sg
from reference.random_ground import case_of, random_case, tightened
from reference.realistic_jobs import job
from softground.cases.case_file import parse_case


def realistic(seed, **forced):
    return parse_case(job(seed, **forced)[0])


def creeping_silt(mv, cv):
    return {
        "name": "silt",
        "thickness": "0.4 m",
        "compression": {"law": "linear", "mv": mv},
        "flow": {"law": "constant_cv", "cv": cv},
        "creep": {"law": "secondary", "creep_ratio": 0.002},
    }


HARD = {
    "a front that a surcharge leaves in the crust": lambda: realistic(13673),
    "a crust that stands at yield, with drains": lambda: realistic(7873),
    "a crust that stands at yield, and creeps": lambda: realistic(1, flow="equal_cv"),
    "a crust that stands at yield and creeps, with drains": lambda: realistic(23971),
    "a crust that unloading takes back to yield": lambda: realistic(17893),
    "secondary compression that starts on a ramp": lambda: realistic(7219),
    "slurry with a thin skin at its drained face": lambda: random_case(34835),
    "layers whose errors cancel": lambda: random_case(8793),
    "a pit in clay that is still consolidating, and creeps": lambda: random_case(10212),
    "a skin at the surface that is thinner than the top cell": lambda: random_case(21681),
    "such a skin, early in a long run": lambda: case_of(70652),
    "a crust that opens suddenly as its last part yields": lambda: realistic(67393),
    "a front whose error only halves with the cells": lambda: case_of(139828),
    "a thin layer that creeps as soon as a ramp makes up for a pit": lambda: case_of(403106),
    "such a layer, which creeps only until it yields": lambda: case_of(402550),
    "a zone at yield that gives way only on a fine grid": lambda: case_of(504653),
    "such a zone, with dilatancy": lambda: case_of(514914),
}


@pytest.mark.parametrize("name", HARD)
def test_the_tolerance_is_met(name):
    case = HARD[name]()
    finer = sg.run(tightened(case, 5)).settlement
    assert sg.run(case).settlement == pytest.approx(finer, abs=1e-3 * np.abs(finer).max())


def test_three_grids_that_agree_are_not_trusted_where_much_soil_stands_at_yield():
    """With drains and equal coefficients, finer grids go on moving this settlement by more than the tolerance."""
    assert any("less accurate than the 0.1 %" in warning for warning in sg.run(case_of(511329)).warnings)


@pytest.mark.parametrize("seed", [600439, 601523])
def test_a_little_soil_that_stands_at_yield_leaves_a_tight_tolerance_within_reach(seed):
    assert sg.run(tightened(case_of(seed), 10)).error_estimate <= 1e-4


def test_the_days_on_which_a_surcharge_comes_off_are_within_the_tolerance():
    """The crust leaves its virgin curve at once, and the curve between the steps must not overshoot."""
    case = realistic(389, creep="none")
    surcharge = next(load for load in case.loads if load.name == "surcharge")
    days = case.day(surcharge.until) + np.linspace(0, surcharge.removal_duration, 57)
    history, finer = sg.run(case), sg.run(tightened(case, 30))
    assert history.settlement_at(days) == pytest.approx(finer.settlement_at(days), abs=1e-3 * finer.settlement.max())


def test_secondary_compression_that_starts_long_before_the_first_output_time():
    """Each layer follows Terzaghi's series, and the silt reaches 95 % at a time factor of 1.129, in seven minutes."""
    sand = {"name": "sand", "thickness": "1 m", "free_draining": True}
    clay = {
        "name": "clay",
        "thickness": "10 m",
        "compression": {"law": "linear", "mv": "1e-3 1/kPa"},
        "flow": {"law": "constant_cv", "cv": "0.0005 m2/day"},
    }
    layers = [creeping_silt(mv="2e-5 1/kPa", cv="10 m2/day"), sand, clay]
    case = sg.Case(analysis={"times": ["2500 day"]}, layers=layers, loads=[{"pressure": "100 kPa"}])
    in_silt = 0.4 * (2e-3 + 0.002 * np.log10(2500 / (1.129 * 0.2**2 / 10)))
    in_clay = np.sqrt(4 * (0.0005 * 2500 / 5**2) / np.pi)
    assert sg.run(case).settlement[-1] == pytest.approx(in_silt + in_clay, rel=1e-3)


@pytest.mark.parametrize("relief", [7, 23, 40, 58])
def test_secondary_compression_that_starts_where_a_ramp_makes_up_for_an_unloading(relief):
    """The silt is stiff and quick, so it creeps from the day on which its net load passes zero.

    `w` grows to 1 in the next 25 days, and the age to 12.5 days, in which the integral of `w d(ln A)` is 2.
    """
    silt = creeping_silt(mv="1e-8 1/kPa", cv="100 m2/day")
    loads = [{"pressure": f"{-relief} kPa"}, {"pressure": "80 kPa", "duration": "200 day"}]
    case = sg.Case(analysis={"times": ["1000 day"]}, ground={"preload": "100 kPa"}, layers=[silt], loads=loads)
    age = 1000 - relief / 0.4 - 12.5
    creep = 0.4 * 0.002 * (2 + np.log(age / 12.5)) / np.log(10)
    assert sg.run(case).settlement[-1] == pytest.approx(creep + 0.4e-8 * (80 - relief), rel=1e-3)


def test_a_sudden_vacuum_on_the_floor_of_a_pit_is_solved_on_fine_grids_too():
    """The soil there has almost no stress, so Newton's method must not stop where its tangent no longer holds."""
    case = random_case(16274).with_values({"analysis.times": None, "analysis.end": "72.6 day"})
    usual, finer = sg.run(case), sg.run(tightened(case, 30))
    assert finer.settlement == pytest.approx(usual.settlement, abs=1e-3 * usual.settlement.max())
    assert usual.displacement[:, 0] == pytest.approx(usual.settlement, abs=5e-3 * usual.settlement.max())


def test_a_footing_that_takes_the_stress_above_it_to_zero_is_solved():
    """Newton's method has to settle many cells that go back and forth between no stress and a little."""
    assert sg.run(random_case(30217)).error_estimate <= 1e-3
