"""Why a design has no value, and what a user should be told of one that has."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ...cases.checks.immediate_warnings import sudden_settlement
from ...cases.parameters.links import Link
from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.notices import Notice
from ...results.design import Design, Question
from ..ensemble import warnings_of
from .search import Candidates, turning_point

_LARGE_ERROR = 0.1  # of a limit: a solver's tolerance that allows more is warned of
_MANY_UNSOLVED = 1e-3  # probability of the runs that could not be solved, above which they are warned of
_SAME_DAY = 1e-3  # days


def _quantity(value: float, unit: str, form: str = ".4g") -> Notice:
    """A number for a notice whose template cannot know its unit."""
    return Notice("quantity", f"{{value:{form} {unit}}}", value=float(value))


def _span(found: Link, low: float, high: float) -> Notice:
    unit = found.measure.unit
    return Notice("span", "from {low} to {high}", low=_quantity(low, unit), high=_quantity(high, unit))


def several_crossings(found: Link, passing: tuple[tuple[float, float], ...]) -> Notice:
    spans = (_span(found, *part) for part in passing)
    parts = reduce(lambda first, second: Notice("spans", "{first} and {second}", first=first, second=second), spans)
    template = "the trend turns, and the values {parts} pass; narrow the range to one of those ends"
    return Notice("several_crossings", template, parts=parts)


def no_crossing(question: Question, values: Array, margins: Array) -> Notice:
    target, nearest = question.target, int(abs(margins).argmin())
    code, which = ("all_pass", "every") if margins[0] >= 0 else ("none_pass", "no")
    return Notice(
        code,
        which + " value in the range passes; the nearest is {value}, which gives {outcome}",
        value=_quantity(values[nearest], question.found.measure.unit),
        outcome=_quantity(target.outcome_of(margins[nearest]), "" if target.kind == "degree" else "m", ".3g"),
    )


def curve_warnings(candidates: Candidates, curve: int, value: float | None) -> Iterator[Notice]:
    target, found, noise = candidates.question.target, candidates.question.found, candidates.noise[curve]
    values, margins = candidates.curve(curve)
    if (turn := turning_point(values, margins, noise)) is not None:
        template = "the trend turns near {path} = {value}, so it does not hold across the range; see the plot"
        yield Notice("trend_turns", template, path=found.name, value=_quantity(turn, found.measure.unit))
    if len(failed := values[np.isnan(margins)]):
        template, span = "{count} of the candidates ({span}) were left out: {why}", _span(found, failed[0], failed[-1])
        yield Notice("candidates_left_out", template, count=len(failed), span=span, why=candidates.problem())
    if value is None:
        return
    if (share := candidates.unsolved.get((curve, value), 0.0)) > _MANY_UNSOLVED:
        template = "{percent:.2g} % of the soils cannot be solved, and count as not passing: {why}"
        yield Notice("soils_unsolved", template, percent=100 * share, why=candidates.problem())
    if target.kind == "residual" and noise > _LARGE_ERROR * abs(target.required):
        template = "the solver's tolerance is {error:.2g m}, which is large for this limit; lower analysis.tolerance"
        yield Notice("tolerance_near_limit", template, error=noise)


def design_warnings(question: Question, designs: list[Design]) -> Iterator[Notice]:
    """Each curve's own warnings, and those of a run of the first and the last design."""
    case, target, given = question.case, question.target, question.given
    for warning in dict.fromkeys(Notice.of(warning) for each in designs for warning in each.warnings):
        if given:
            values = ", ".join(f"{each.for_value:.4g}" for each in designs if warning in each.warnings)
            warning = warning.about(f"with {given.name} = {values}")
        yield warning
    answers = [each for each in designs if each.value is not None]
    ends = list(dict.fromkeys([*answers[:1], *answers[-1:]]))
    if target.kind == "residual":
        yield from next(filter(None, ([*_changes_in_period(each)] for each in ends)), [])
        sudden = ([*sudden_settlement(vertical_of(each.case), each._days[0])] for each in ends)
        yield from next(filter(None, sudden), [])
    yield from _outside_zone(question)
    if question.found.measure.dates:
        yield from _whole_series(question)
        yield from next(filter(None, ([*_overtaken_loads(each)] for each in ends)), [])
    if target.kind == "level" and not case.boreholes and case.layers[0].is_placed:
        yield Notice("level_of_placed_soil", "the level is counted from the top of the placed soil as it arrives")
    days = np.union1d(
        [day for each in ends for day in each._days] or np.nan_to_num(target.days), [float(case.output_times[-1])]
    )
    yield from warnings_of(case, [question.by_path(each.value, each.for_value) for each in ends] or [{}], days)


def _outside_zone(question: Question) -> Iterator[Notice]:
    vertical = vertical_of(question.case)
    sought = {target.steps[0] for target in question.found.targets.values()}
    for name, given in (("drains", vertical.drains), ("columns", vertical.columns)):
        if given and name in sought and not given._covers(vertical.x, vertical.y):
            template = "this vertical is outside the zone of the {name}; choose one within it, with --x and --y"
            yield Notice("design_outside_zone", template, name=name)


def _changes_in_period(design: Design) -> Iterator[Notice]:
    """A change that begins with the period, such as the removal that is being timed, is meant."""
    first, last = design._days
    begun = [stage for stage in vertical_of(design.case).stages if abs(float(stage.start) - first) > _SAME_DAY]
    days = sorted(float(day) for stage in begun for day in (stage.start, stage.start + stage.duration))
    if design.case.drains:
        days = sorted([*days, design.case.day(design.case.drains.start)])
    if inside := [day for day in days if first < day < last]:
        template = "the load changes on day {day:g}, within the residual period; is that meant?"
        yield Notice("load_changes_in_period", template, day=inside[0])


def _whole_series(question: Question) -> Iterator[Notice]:
    """A survey has the surcharge and the permanent fill in one column."""
    sought = {target.steps for target in question.found.targets.values()}
    bearing = vertical_of(question.case).surface_loads
    if len(bearing) == 1 and bearing[0].series and ("loads", bearing[0].index, "until") in sought:
        template = (
            "{path} takes off the whole series; to take off only a surcharge, add a negative load and find its start"
        )
        yield Notice("whole_series_removed", template, path=question.found.name)


def _overtaken_loads(design: Design) -> Iterator[Notice]:
    """Loads that the case has after the time that is sought, and that the design leaves before it."""
    question, (target,) = design._question, design._question.found.targets.values()
    if target.value is None or design.value is None:
        return
    planned, vertical = question.case.day(target.value), vertical_of(question.case)
    if names := [load.path for load in vertical.loads if planned < float(load.start) < design.value]:
        template = "{loads} would now start before {path}, since other times do not move with it; move them in the case"
        yield Notice("loads_overtaken", template, loads=names, path=question.found.name)
