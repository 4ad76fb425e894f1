"""Solve many synthetic cases, and count those that fail or that miss the tolerance against a far tighter run.

Usage: python benchmarks/robustness.py [CASES] [FIRST_SEED] [--only settlement|profiles|solved]
Half are random ground and half realistic jobs. `solved` makes no tighter run, and is far quicker.
"""

import argparse
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
from random_ground import random_case, tightened
from realistic_jobs import job

import softground as sg
from softground.cases.case_file import parse_case
from softground.solver.interrupts import Stop
from softground.studies.ensemble import cores

NOTHING = 1e-6  # m: less settlement is measured against this
AWAY = 0.02  # of the time since the start: so long after a change of load, the rate is held to 1 %
SLOW = 2e-3  # of the settlement over the time since that change: a slower rate is measured against this
TIGHTER = {10: 1.5, 3: 20.0}  # times, and the seconds after which the next is tried in its place


def case_of(seed):
    """Every fourth has the few output times of `random_case`, and the others the many that `end` alone gives."""
    if seed % 2:
        return parse_case(job(seed // 2)[0])
    case = random_case(seed // 2)
    return case if seed % 4 else case.with_values({"analysis.times": None, "analysis.end": case._last_day})


def within(seconds, function, *arguments):
    stop = Stop()
    timer = threading.Timer(seconds, stop.set)
    timer.start()
    try:
        return stop.run(function, *arguments)
    finally:
        timer.cancel()


def solved(history):
    return {"water balance": history.water_balance}


def tighter(case, read, patience=1):
    """A tighter run with the result that is to be `read` from it solved, and how many times tighter it is."""

    def run(times):
        history = sg.run(tightened(case, times))
        getattr(history, read)
        return history, times

    first, second = TIGHTER
    with suppress(InterruptedError, sg.SolveError):
        return within(patience * TIGHTER[first], run, first)
    return within(patience * TIGHTER[second], run, second)


def settlement(history):
    reference, times = tighter(history.case, "settlement")
    tight = reference.settlement
    error = np.abs(history.settlement - tight).max() / max(np.abs(tight).max(), NOTHING)
    over = error / history.case.analysis.tolerance
    is_warned = history.error_estimate > history.case.analysis.tolerance
    return {
        "error over tolerance": over,
        "the same, where no warning says so": 0 if is_warned else over,
        "warned": is_warned,
        "how much looser the tighter run had to be": max(TIGHTER) / times,
    }


def profiles(history):
    """The worst at any output time, other than at the instant of a change."""
    pressure = history.excess_pore_pressure
    tight, times = tighter(history.case, "excess_pore_pressure", patience=2)
    time, events = history.time, np.array(history.case.events)
    since = time - events[np.searchsorted(events, time, "right") - 1]
    carried = tight.effective_stress + tight.excess_pore_pressure - tight.initial_effective_stress
    load = max(np.abs(tight.excess_pore_pressure).max(), carried[tight.effective_stress > 0].max())
    finer = np.array([np.interp(history.depth, tight.depth, row) for row in tight.excess_pore_pressure])
    away = since > AWAY * time
    rate = np.maximum(np.abs(tight.rate[away]), SLOW * np.abs(tight.settlement).max() / since[away])
    error = np.abs(pressure - finer)[since > 0].max() / load / 0.005
    is_warned = any("less accurate" in each for each in history.warnings)
    return {
        "pore pressure's error over 0.5 % of the load": error,
        "the same, where no warning says so": 0 if is_warned else error,
        "warned": is_warned,
        "rate's error over 1 %": (np.abs(history.rate - tight.rate)[away] / rate).max(initial=0) / 0.01,
        "how much looser the tighter run had to be": max(TIGHTER) / times,
    }


def trial(seed, measure):
    """The measure's figures; or else why there are none."""
    step = "failed"
    try:
        history = sg.run(case_of(seed))
        if measure is profiles:
            step = "the profiles failed"
            history.strain  # noqa: B018
        step = "the tighter run failed"
        return measure(history)
    except sg.SolveError as error:
        return f"{step}: {error.problem.split(';')[0]}"
    except InterruptedError:
        return "the tighter run took too long"


def report(seeds, measure):
    with ThreadPoolExecutor(cores()) as pool:
        results = dict(zip(seeds, pool.map(lambda seed: trial(seed, measure), seeds), strict=True))
    found = {seed: result for seed, result in results.items() if not isinstance(result, str)}
    print(f"{measure.__name__}: {len(found)} of {len(seeds)} cases")
    for reason, count in Counter(result for result in results.values() if isinstance(result, str)).most_common():
        print(f"  {count} {reason} (seeds {[seed for seed in seeds if results[seed] == reason][:8]})")
    for name, sample in next(iter(found.values())).items():
        if isinstance(sample, bool):
            print(f"  {name}: {sum(result[name] for result in found.values())}")
            continue
        values = {seed: float(result[name]) for seed, result in found.items()}
        over = np.array(list(values.values()))
        worst = ", ".join(f"{values[seed]:.3g} (seed {seed})" for seed in sorted(values, key=values.get)[:-9:-1])
        print(f"  {name}: median {np.median(over):.2g}; over 1: {(over > 1).sum()}; over 2: {(over > 2).sum()}")
        print(f"    worst: {worst}", flush=True)


if __name__ == "__main__":
    measures = {each.__name__: each for each in (solved, settlement, profiles)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=int, nargs="?", default=20_000)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--only", choices=measures, default="settlement")
    options = parser.parse_args()
    report(range(options.first_seed, options.first_seed + options.cases), measures[options.only])
