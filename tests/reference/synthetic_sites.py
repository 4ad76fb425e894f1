"""Synthetic settlement plates, for testing the forecast. None of this is a measurement, and none uses the solver.

Each layer follows Terzaghi's series, times Hansbo's exponential where it has drains, summed over small steps of load.
"""

from typing import NamedTuple

import numpy as np

import softground as sg

TUNING = ("no creep", "creep", "slow layer", "wrong fill", "changing rate", "no drains", "peat", "rough survey")
HELD_OUT = ("seasons", "topped up")
"""These were written before the method was last tuned, and were scored only after."""

TWENTY_YEARS = 7305.0
_MODES = np.pi * (np.arange(30) + 0.5)


class Site(NamedTuple):
    record: sg.Record
    hold_from: float
    truth: float
    """The settlement at twenty years."""


def _degree(age, vertical, radial):
    left = np.exp(-np.multiply.outer(age / vertical, _MODES**2)) @ (1 / _MODES**2) / (1 / _MODES**2).sum()
    return 1 - left * np.exp(-age / radial)


def site(family, seed):
    """One to four lifts on one to three layers, read with autocorrelated noise to the end of the last hold."""
    rng = np.random.default_rng([seed, (TUNING + HELD_OUT).index(family)])

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    corners, fill = [0.0], [0.0]
    for _ in range(rng.integers(2 if family in ("wrong fill", "changing rate") else 1, 5)):
        corners += [corners[-1] + between(10, 60)]
        corners += [corners[-1] + between(20, 110)]
        fill += [fill[-1] + between(0.8, 2.5)] * 2
    hold_from = corners[-2]
    days = np.arange(
        0, hold_from + between(180, 700), rng.choice([3, 7, 10, 14] if family == "rough survey" else [4, 7])
    )
    edges = np.concatenate([np.linspace(corners[i], corners[i + 1], 7) for i in range(0, len(corners) - 1, 2)])
    placed, thickness = (edges[1:] + edges[:-1]) / 2, np.interp(edges, corners, fill)
    age = np.maximum(np.append(days, TWENTY_YEARS)[:, None] - placed, 0)

    stage = np.searchsorted(corners[::2], placed) - 1
    speed = np.ones(len(placed))
    if family == "changing rate":
        speed = np.array([between(0.4, 2.5) for _ in corners])[stage]
    if family == "peat":  # it drains more slowly as it is compressed
        speed = 1 / (1 + between(1, 4) * thickness[1:] / fill[-1])
    creeps = family in ("creep", "peat") or (family != "no creep" and rng.random() < 0.6)
    radial = np.inf if family == "no drains" else between(15, 60) if family == "peat" else between(35, 220)
    layers = [
        (
            between(2, 6),
            between(200, 4000) if family == "no drains" else between(1500, 20000),
            radial * between(0.6, 1.6),
        )
        for _ in range(rng.integers(1, 4))
    ]
    if family == "slow layer":
        layers.append((between(0.2, 0.9) * sum(layer[0] for layer in layers), between(2000, 20000), np.inf))
    settlement, above = np.zeros(len(age)), 0.0
    for depth, vertical, radial in layers:
        stress, above = 15 + 5 * (above + depth / 2), above + depth
        ratio = between(0.3, 0.45) if family == "peat" else between(0.12, 0.3)
        strain = ratio * np.diff(np.log10(stress + 18 * thickness))
        immediate = between(0.02, 0.12)
        settlement += (
            depth * (immediate * (age > 0) + (1 - immediate) * _degree(age * speed, vertical, radial)) @ strain
        )
        if creeps:
            creep = ratio * (between(0.05, 0.08) if family == "peat" else between(0.02, 0.05))
            primary = between(0.5, 2) / (1 / radial + 2.5 / vertical)
            settlement += depth * creep * np.log10(1 + age * speed / primary) @ (strain / strain.sum())

    if family == "topped up":  # part of what sinks in the hold is made good, month by month, and is not booked
        when, months = np.append(days, TWENTY_YEARS), np.arange(hold_from, days[-1], 30)
        added = between(0.3, 1) * np.diff(np.interp(months, when, settlement)) * settlement[len(days) - 1] / fill[-1]
        settlement += 0.5 * _degree(np.maximum(when[:, None] - months[1:], 0), *layers[0][1:]) @ added

    noise, correlation = rng.normal(size=len(days)), rng.uniform(0, 0.8)
    for i in range(1, len(days)):
        noise[i] = correlation * noise[i - 1] + np.sqrt(1 - correlation**2) * noise[i]
    readings, shown = settlement[:-1] + between(0.002, 0.01) * noise, np.interp(days, corners, fill)
    if family == "wrong fill":  # the early lifts are missing, or are booked late, or the last is not booked
        shown = [
            np.maximum(shown, fill[-3]),
            np.interp(days, [corners[-3] - 15, hold_from], [0.3 * fill[1], fill[-1]]),
            np.minimum(shown, fill[-3]),
        ][rng.integers(3)]
    if family == "seasons":  # the water table moves the plate through the year, and half have no fill column
        readings = readings + between(0.002, 0.01) * readings * np.sin(2 * np.pi * (days / 365 + rng.random()))
        shown = shown if seed % 2 else None
    if family == "rough survey":  # to the centimetre, with gaps, and half of them with no fill column
        readings = np.round(readings + 0.005 * rng.normal(size=len(days)), 2)
        readings[1:-1][rng.random(len(days) - 2) < 0.2] = np.nan
        shown = shown if seed % 2 else None
    return Site(sg.Record(days, readings, shown, name="synthetic"), hold_from, float(settlement[-1]))


def twenty_years(family, seeds):
    """For each site: the error, whether the interval contains the truth, and its width. Both sizes are over the truth.

    The readings stop a third, two thirds or all of the way through the hold. No number is a full miss.
    """
    scores = []
    for seed in seeds:
        record, hold_from, truth = site(family, seed)
        until = hold_from + (seed % 3 + 1) / 3 * (record.time[-1] - hold_from)
        found = sg.forecast(record, TWENTY_YEARS, until=until)
        if found.settlement is None:
            scores.append((-1, False, 1))
        else:
            width = (found.high - found.low) / truth
            scores.append((found.settlement / truth - 1, found.low <= truth <= found.high, width))
    return np.array(scores, float)
