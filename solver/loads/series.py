"""Loads that are given at many points in time, and are straight between them.

The points are not events. Over one step, a series is taken as the straight line that has its mean over the step and its
value at the step's end. The mean is what slow ground responds to, and the last value what quick ground does. Between
two points that line is the series itself. steps/series.py says how many points a step may pass.
"""

from ...compiling.kernels import compiled, inlined
from ..problem import Problem
from ..records import Load
from . import Loads


@inlined
def last_point(load: Load) -> int:
    return load.first_point + load.point_count - 1


@inlined
def share_after(problem: Problem, k: int, time: float) -> float:
    """On the straight line from point `k` to the next."""
    before, after = problem.points[k], problem.points[k + 1]
    return before.share + (after.share - before.share) * (time - before.time) / (after.time - before.time)


@compiled
def share_at(problem: Problem, load: Load, time: float) -> float:
    """At any time from its start."""
    low, high = load.first_point, last_point(load)
    if time >= problem.points[high].time:
        return problem.points[high].share
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if problem.points[middle].time <= time else (low, middle)
    return share_after(problem, low, time)


@compiled
def begin_series(loads: Loads, load: Load, j: int) -> None:
    loads.point[j] = load.first_point
    loads.series[loads.series_count] = j
    loads.series_count += 1


@compiled
def end_series(loads: Loads, problem: Problem, now: float) -> None:
    """At an event: those that have reached their last point stay as they are."""
    count = 0
    for k in range(loads.series_count):
        j = loads.series[k]
        load = problem.loads[j]
        if now < load.start + load.duration:
            loads.series[count], count = j, count + 1
        else:
            loads.point[j] = last_point(load) - 1
            loads.line[j].at_event, loads.line[j].per_day = problem.points[last_point(load)].share, 0.0
    loads.series_count = count


@compiled
def point_before(loads: Loads, problem: Problem, j: int, now: float) -> int:
    """The one from which the series goes on at this time, which is no earlier than the start of the last step."""
    k, last = loads.point[j], last_point(problem.loads[j])
    while k + 1 < last and problem.points[k + 1].time <= now:
        k += 1
    return k


@compiled
def draw_line(loads: Loads, problem: Problem, j: int, now: float, end: float) -> float:
    """Set a series' line for the step from `now` to `end`. Returns its own share now, which the line may not have."""
    k = loads.point[j] = point_before(loads, problem, j, now)
    points, last, first_share = problem.points, last_point(problem.loads[j]), share_after(problem, k, now)
    slope = (points[k + 1].share - points[k].share) / (points[k + 1].time - points[k].time)
    time, share, area = now, first_share, 0.0
    while k + 1 < last and points[k + 1].time < end:
        k += 1
        area += 0.5 * (share + points[k].share) * (points[k].time - time)
        time, share = points[k].time, points[k].share
    last_share = share_after(problem, k, end)
    if time > now:
        area += 0.5 * (share + last_share) * (end - time)
        slope = 2.0 * (last_share - area / (end - now)) / (end - now)
    loads.line[j].at_event, loads.line[j].per_day = last_share - slope * (end - loads.event_time), slope
    return first_share
