"""Synthetic ground on which two coarse grids can agree and both be wrong. Each is set beside a far finer solution."""

import numpy as np
import pytest
from random_ground import random_case, tightened
from realistic_jobs import job

import softground as sg
from softground.cases.case_file import parse_case


def realistic(seed, **forced):
    return parse_case(job(seed, **forced)[0])


HARD = {
    "a front that a surcharge leaves in the crust": lambda: realistic(13673),
    "a crust that stands at yield, with drains": lambda: realistic(7873),
    "a crust that stands at yield, and creeps": lambda: realistic(1, flow="equal_cv"),
    "secondary compression that starts on a ramp": lambda: realistic(7219),
    "layers whose errors cancel": lambda: random_case(8793),
    "a pit in clay that is still consolidating, and creeps": lambda: random_case(10212),
}


@pytest.mark.parametrize("name", HARD)
def test_the_tolerance_is_met(name):
    case = HARD[name]()
    finer = sg.run(tightened(case, 5)).settlement
    assert sg.run(case).settlement == pytest.approx(finer, abs=1e-3 * np.abs(finer).max())


def test_the_days_on_which_a_surcharge_comes_off_are_within_the_tolerance():
    """The crust leaves its virgin curve at once, and the curve between the steps must not overshoot."""
    case = realistic(389, creep="none")
    surcharge = next(load for load in case.loads if load.name == "surcharge")
    days = case.day(surcharge.until) + np.linspace(0, surcharge.removal_duration, 57)
    history, finer = sg.run(case), sg.run(tightened(case, 30))
    assert history.settlement_at(days) == pytest.approx(finer.settlement_at(days), abs=1e-3 * finer.settlement.max())
