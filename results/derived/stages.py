"""The settlement at each step of the works, and at times that are close enough to draw."""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np

from ...cases.loads.applied import AppliedLoad
from ...cases.packing.columns import probes
from ...cases.problem import Problem
from ...cases.vertical import Vertical
from ...inputs.arrays import Array
from ...inputs.presentation.labelled import Along
from ...solver.records import Reading
from .breakdown import degree_of_consolidation, placed_thickness, primary_part
from .stresses import just_before

_MOST_DRAWN = 500  # of the output times, beside those that are spread for drawing


class Curves(NamedTuple):
    time: Annotated[Array, Along("time", "day", "time since the start")]
    settlement: Annotated[Array, Along("time", "m", "settlement of the surface")]
    primary: Annotated[Array, Along("time", "m", "settlement of the same case without creep")]
    placed_thickness: Annotated[Array, Along("time", "m", "thickness of the placed layers, or 0")]
    immediate: Annotated[Array, Along("time", "m", "immediate settlement")]


class Stages(NamedTuple):
    """A row for each start and end of a change, and last for the end of the run. What is not known is NaN."""

    instant: Annotated[Array, Along("instant", "day", "when it is read, which for a start is just before its day")]
    day: Annotated[Array, Along("instant", "day", "day of the stage")]
    name: Annotated[tuple[str, ...], Along("instant", "", "what happens")]
    load: Annotated[Array, Along("instant", "kPa", "load on the surface, as it is applied")]
    settlement: Annotated[Array, Along("instant", "m", "settlement of the surface")]
    primary: Annotated[Array, Along("instant", "m", "settlement of the same case without creep")]
    degree: Annotated[Array, Along("instant", "1", "degree of consolidation")]


def load_title(load: AppliedLoad) -> str:
    """Loads count from 0, as they do in paths and in warnings."""
    return f"Load '{load.given.name}'" if load.given.name else f"Load {load.index}"


def solve_curves(problem: Problem, output_times: Array) -> Curves:
    """They are smooth however few times were asked for, and upright at a jump."""
    vertical, end = problem.vertical, float(output_times[-1])
    time = np.union1d(vertical.spread_times(end), output_times[:: 1 + len(output_times) // _MOST_DRAWN])
    time = np.union1d(time, [just_before(day) for day in vertical.events if 0 < day <= end])
    lifts = sum(layer.is_placed for layer in vertical.layers)
    bed = [(Reading.LAYER_TOP, lifts, 0.0)] if 0 < lifts < len(vertical.layers) else []
    readings = problem.solve(time, probes(*bed)).readings[0]
    settlement = readings[:, 0].copy()
    placed = placed_thickness(vertical, time, settlement - readings[:, 1:].sum(axis=1))
    primary = primary_part(problem, time, settlement)
    return Curves(time, settlement, primary, 0 * time if placed is None else placed, problem.immediate(time))


def solve_stages(problem: Problem, end: float, last_settlement: float, last_primary: float) -> Stages:
    """The last row has the history's own figures, so that the two agree to the last digit."""
    stages = _list_stages(problem.vertical, end)
    has_begun, time = stages.instant >= 0, np.maximum(stages.instant, 0)
    settlement = problem.settlement_at(time)
    primary = primary_part(problem, time, settlement)
    return stages._replace(
        settlement=np.append(settlement[:-1], last_settlement) * has_begun,
        primary=np.append(primary[:-1], last_primary) * has_begun,
        degree=np.where(has_begun, degree_of_consolidation(problem, time), np.nan),
    )


def stages_at_output_times(vertical: Vertical, curves: Curves, degree: Array) -> Stages:
    """Without solving. A stage is known if its day is an output time, unless it is read before a sudden change."""
    time, settlement, primary, *_ = curves
    stages = _list_stages(vertical, float(time[-1]))
    rows = np.minimum(np.searchsorted(time, stages.day), len(time) - 1)
    sudden = [change.start for change in vertical.stages if not change.duration]
    is_known = (time[rows] == stages.day) & ((stages.instant == stages.day) | ~np.isin(stages.day, np.array(sudden)))
    before_all = np.where(stages.instant < 0, 0.0, np.nan)
    return stages._replace(
        settlement=np.where(is_known, settlement[rows], before_all),
        primary=np.where(is_known, primary[rows], before_all),
        degree=np.where(is_known & (stages.instant >= 0), degree[rows], np.nan),
    )


def _list_stages(vertical: Vertical, end: float) -> Stages:
    moments = sorted((each for each in _moments(vertical) if each[1] <= end), key=lambda each: each[0])
    instants, days, names = zip(*moments, (end, end, "End of the analysis"), strict=True)
    load = vertical.total_load(vertical.surface_loads, np.array(instants))
    unknown = np.full(len(names), np.nan)
    return Stages(np.array(instants), np.array(days), names, load, unknown, unknown, unknown)


def _moments(vertical: Vertical) -> Iterator[tuple[float, float, str]]:
    """The instant at which each step of the works is read, its day, and what happens."""
    changes = [
        (f"Layer {layer.name}", ("starts to be placed", "is placed"), vertical.arrival(layer))
        for layer in vertical.layers
        if layer.is_placed
    ]
    for load in vertical.loads:
        for change in load.stages[1:] if load.given.at_rest else load.stages:
            verbs = ("starts", "is complete") if change.sign > 0 else ("starts to come off", "is off")
            if load.series:
                verbs = ("starts to rise", "has risen") if change.sign >= 0 else ("starts to fall", "has fallen")
            changes.append((load_title(load), verbs, change))
    for name, (begins, ends), change in changes:
        first, last = float(change.start), float(change.start + change.duration)
        yield just_before(first), first, f"{name} {begins}"
        yield last, last, f"{name} {ends}"
    if vertical.drains and vertical.drains_depth:
        day = vertical.day(vertical.drains.start)
        yield just_before(day), day, "Drains are installed"
