"""Solve many synthetic cases, and count those that fail or that miss the tolerance against a far tighter run.

Usage: python benchmarks/robustness.py [CASES] [FIRST_SEED] [--only settlement|solved]
Half are random ground and half realistic jobs. The profiles take most of the time, and `--only settlement` leaves them
out. `solved` makes no tighter run, and is quicker still.
"""

import argparse
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
from scipy.interpolate import PchipInterpolator

import softground as sg
from reference.random_ground import case_of, tightened
from softground.solver.interrupts import Stop
from softground.studies.ensemble import cores

NOTHING = 1e-6  # m: less settlement is measured against this
LEAST_LOAD = 1.0  # kPa: for a case whose loads are all off again at its output times
AWAY = 0.02  # of the time since the start: so long after a change of load, the rate is held to 1 %
SLOW = 2e-3  # of the settlement over the time since that change: a slower rate is measured against this
TIGHTER, LESS_TIGHT = 10, 3  # times: the second is for a case that the first cannot solve quickly
QUICK, LONGEST = 1.5, 20.0  # seconds that each is given for the settlement, and twice that for the profiles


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


def tighter_run(case):
    with suppress(InterruptedError, sg.SolveError):
        return within(QUICK, sg.run, tightened(case, TIGHTER))
    return within(LONGEST, sg.run, tightened(case, LESS_TIGHT))


def with_profiles(history):
    history.strain  # noqa: B018
    return history


def is_less_tight(history, tight):
    return history.case.analysis.tolerance < 0.99 * TIGHTER * tight.case.analysis.tolerance


def settlement(history, tight=None):
    tight = tight or tighter_run(history.case)
    error = np.abs(history.settlement - tight.settlement).max() / max(np.abs(tight.settlement).max(), NOTHING)
    over = error / history.case.analysis.tolerance
    is_warned = history.error_estimate > history.case.analysis.tolerance
    return {
        "settlement's error over the tolerance": over,
        "settlement's error, where no warning says so": 0 if is_warned else over,
        "warned of the settlement": is_warned,
        "settlements beside a less tight run": is_less_tight(history, tight),
    }


def everything(history):
    began = time.thread_time()
    try:
        with_profiles(history)
    except sg.SolveError as error:
        return f"the profiles failed: {error.problem.split(';')[0]}"
    is_quick = time.thread_time() - began < QUICK / 3
    tight = tighter_run(history.case)
    found = settlement(history, tight)
    with suppress(InterruptedError, sg.SolveError):
        if is_quick:
            return found | profiles(history, within(2 * QUICK, with_profiles, tight))
    with suppress(InterruptedError, sg.SolveError):
        tight = within(2 * LONGEST, lambda: with_profiles(sg.run(tightened(history.case, LESS_TIGHT))))
        return found | profiles(history, tight)
    return found


def profiles(history, tight):
    """The worst at any output time, other than at the instant of a change."""
    pressure = history.excess_pore_pressure
    days, events = history.time, np.array(history.case.events)
    since = days - events[np.searchsorted(events, days, "right") - 1]
    carried = tight.effective_stress + tight.excess_pore_pressure - tight.initial_effective_stress
    load = max(np.abs(tight.excess_pore_pressure).max(), carried[tight.effective_stress > 0].max(), LEAST_LOAD)
    with np.errstate(over="ignore"):  # where the pressure is level
        finer = PchipInterpolator(tight.depth, tight.excess_pore_pressure, axis=1)(history.depth)
    away = since > AWAY * days
    rate = np.maximum(np.abs(tight.rate[away]), SLOW * np.abs(tight.settlement).max() / since[away])
    error = np.abs(pressure - finer)[since > 0].max() / load / 0.005
    is_warned = any("profiles are less accurate" in each for each in history.warnings)
    return {
        "pore pressure's error over 0.5 % of the load": error,
        "pore pressure's error, where no warning says so": 0 if is_warned else error,
        "warned of the profiles": is_warned,
        "rate's error over 1 %": (np.abs(history.rate - tight.rate)[away] / rate).max(initial=0) / 0.01,
        "profiles beside a less tight run": is_less_tight(history, tight),
    }


def trial(seed, measure):
    """The measure's figures; or else why there are none."""
    step = "failed"
    try:
        history = sg.run(case_of(seed))
        step = "the tighter run failed"
        return measure(history)
    except sg.SolveError as error:
        return f"{step}: {error.problem.split(';')[0]}"
    except InterruptedError:
        return "the tighter run took too long"


def report(results):
    """`results` has each seed's `trial`."""
    found = {seed: result for seed, result in results.items() if not isinstance(result, str)}
    print(f"{len(found)} of {len(results)} cases")
    for reason, count in Counter(result for result in results.values() if isinstance(result, str)).most_common():
        print(f"  {count} {reason} (seeds {[seed for seed in results if results[seed] == reason][:8]})")
    for name, sample in max(found.values(), key=len).items():
        values = {seed: float(result[name]) for seed, result in found.items() if name in result}
        if isinstance(sample, bool):
            print(f"  {name}: {sum(values.values()):.0f}")
            continue
        over = np.array(list(values.values()))
        worst = ", ".join(f"{values[seed]:.3g} (seed {seed})" for seed in sorted(values, key=values.get)[:-9:-1])
        counts = f"over 1: {(over > 1).sum()}; over 2: {(over > 2).sum()}"
        print(f"  {name}, in {len(over)} cases: median {np.median(over):.2g}; {counts}\n    worst: {worst}", flush=True)


if __name__ == "__main__":
    measures = {"solved": solved, "settlement": settlement}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=int, nargs="?", default=20_000)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--only", choices=measures)
    options = parser.parse_args()
    seeds, measure = (
        range(options.first_seed, options.first_seed + options.cases),
        measures.get(options.only, everything),
    )
    with ThreadPoolExecutor(cores()) as pool:
        report(dict(zip(seeds, pool.map(lambda seed: trial(seed, measure), seeds), strict=True)))
