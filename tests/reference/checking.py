"""What the checks of the solver share: their register, their measure of error, and short ways to write a case."""

from functools import cache

import numpy as np

import softground as sg
from reference import closed_forms as exact

SEALED = {"drainage": {"bottom": "sealed"}}
LOAD = [{"pressure": "100 kPa"}]
TIMES = np.array([1, 10, 30, 100, 300, 1000, 3000, 10000])
WATER = 9.81  # kN/m³
DRAINS = {
    "pattern": "square",
    "spacing": "1.5 m",
    "width": "100 mm",
    "thickness": "4 mm",
    "smear_ratio": 3,
    "kh_over_ks": 2.5,
}
RADIAL_ONLY = {"cv": 2e-10, "kh_over_kv": 1e8}


def register():
    """An empty table of checks by name, and the decorator that adds to it."""
    checks = {}

    def check(name):
        return lambda function: checks.setdefault(name, function)

    return checks, check


def error(function):
    got, expected = map(np.asarray, function())
    return np.abs(got - expected).max() / np.abs(expected).max()


def together(pairs):
    """Several results as one check, each over its own largest expected value, so that none hides another."""
    scaled = [np.array([np.ravel(got), np.ravel(expected)]) / np.abs(expected).max() for got, expected in pairs]
    return np.concatenate(scaled, axis=1)


def days(times):
    return [f"{float(time)!r} day" for time in times]


def clay(thickness=10, mv=1e-3, cv=0.02, **more):
    laws = {"compression": sg.Linear(mv=f"{mv} 1/kPa"), "flow": sg.ConstantCv(cv=f"{cv} m2/day")}
    return sg.Layer(**{"name": "clay", "thickness": f"{thickness} m", **laws, **more})


def sand(thickness, **more):
    return sg.Layer(**{"name": "sand", "thickness": f"{thickness} m", "free_draining": True, **more})


def solve(times, layers, loads, strain="small", submergence=True, **more):
    analysis = {"times": days(times), "strain": strain, "submergence": submergence}
    return sg.run(sg.Case(analysis=analysis, layers=layers, loads=loads, **more))


def radial_rate(depth=0, reach=0, capacity=1):
    """Per day, for `DRAINS` in clay with ch = 0.02 m²/day; by default with no well resistance."""
    radius = 1.5 / np.sqrt(np.pi)
    n, kh = radius / (0.104 / np.pi), 0.02 * 1e-3 * WATER
    mu = _mu(n) + np.pi * depth * (reach - depth) * kh / capacity * (1 - 1 / n**2)
    return 2 * 0.02 / (radius**2 * mu)


@cache
def _mu(n):
    return exact.hansbo_mu(n, 3, 2.5)
