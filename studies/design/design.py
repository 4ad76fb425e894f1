"""Finding the value of a parameter that just meets a target."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from ...cases.case import Case
from ...cases.parameters.links import Link, are_distinct, link, unlinked_removals
from ...inputs.arrays import Array
from ...inputs.errors import InputError, expect
from ...inputs.measures import Given, Interval, When
from ...inputs.notices import Notice
from ...inputs.plain_strings import keeping_notices
from ...results.design import Design, Question
from ..ensemble import reasons, warnings_of
from ..sweep.sampling import Sampling
from ..sweep.values import far_from_case, read_values
from .search import Candidates, Crossing, search, turning_point
from .targets import read_target
from .uncertainty import UncertainSoil

_MOST_DESIGNS = 1000
_LARGE_ERROR = 0.1  # of a limit: a solver's tolerance that allows more is warned of
_MANY_UNSOLVED = 1e-3  # probability of the runs that could not be solved, above which they are warned of


@keeping_notices()
def design(
    case: Case,
    find: Mapping[str, object],
    *,
    residual: Interval | None = None,
    limit: Given | None = None,
    degree: Given | None = None,
    level: Given | None = None,
    at: When | None = None,
    for_each: Mapping[str, object] | None = None,
    vary: Mapping[str, object] | None = None,
    probability: Given | None = None,
    samples: int | Sampling | None = None,
    seed: int = 0,
) -> Design:
    """The value, within `find = {path: (low, high)}`, that just meets a target. Plain numbers are in m, day and kPa.

    The target is a `residual` period and its `limit`; or a `degree` of consolidation, or a `level` of the surface, `at`
    a time. `for_each = {path: values}` repeats it over a second path. With distributions in `vary`, the target is met
    with that `probability`. A path may be linked, as in `sweep`.
    """
    expect(case, Case, "case", "load_case")
    target = read_target(case, residual, limit, degree, level, at, probability)
    if bool(vary) != (probability is not None):
        raise InputError("distributions (--vary) and a --probability go together; give both or neither")
    found, ends = _read_range(case, find)
    given, for_values = _read_list(case, for_each) if for_each else (None, np.empty(0))
    soil = UncertainSoil(case, vary, target.probability, samples, seed) if vary and target.probability else None
    links = [found, *([given] if given else []), *(soil.links if soil else [])]
    if not are_distinct(links):
        raise InputError("a path is named twice among --find, --for and --vary; name each once")
    reasons(case, [steps for each in links for steps in each.by_steps(1.0)])  # raises if no value could be valid

    question = Question(case, target, found, given)
    candidates = Candidates(question, for_values, soil)
    crossings = search(candidates, *ends)
    designs = [_conclude(candidates, curve, crossings) for curve in range(candidates.curves)]
    warnings = [
        *far_from_case(case, found, ends),
        *(far_from_case(case, given, for_values) if given else []),
        *unlinked_removals(case, links),
        *(soil.warnings if soil else []),
        *_design_warnings(question, designs),
    ]
    result = Design(question, np.empty(0), np.empty(0), designs=tuple(designs)) if given else designs[0]
    return replace(result, warnings=tuple(dict.fromkeys(warnings)))


def _one_path(case: Case, given: Mapping[str, object], name: str, form: str) -> tuple[Link, object]:
    if not isinstance(given, Mapping) or len(given) != 1:
        raise InputError(f"give one path, as {form}", name)
    ((path, spec),) = given.items()
    return link(case, path), spec


def _read_range(case: Case, find: Mapping[str, object]) -> tuple[Link, Array]:
    found, spec = _one_path(case, find, "find", "{PATH: (LOW, HIGH)}")
    ends = read_values(case, found, spec.split(":") if isinstance(spec, str) and spec.count(":") == 1 else spec)
    if not isinstance(ends, np.ndarray) or len(ends) != 2 or not -math.inf < ends[0] < ends[1] < math.inf:
        raise InputError("give the range to search as LOW:HIGH, with the lower end first", found.name)
    return found, ends


def _read_list(case: Case, for_each: Mapping[str, object]) -> tuple[Link, Array]:
    given, spec = _one_path(case, for_each, "for_each", "{PATH: VALUES}")
    values = read_values(case, given, spec)
    if not isinstance(values, np.ndarray) or len(values) > _MOST_DESIGNS or not np.isfinite(values).all():
        raise InputError(f"give up to {_MOST_DESIGNS} values, as A,B,C or START:STOP:COUNT", given.name)
    return given, values


def _conclude(candidates: Candidates, curve: int, all_crossings: list[Crossing]) -> Design:
    """One curve's answer."""
    crossings = [each for each in all_crossings if each.curve == curve]
    question, (values, margins) = candidates.question, candidates.curve(curve)
    for_value = float(candidates.for_values[curve]) if question.given else None
    result = Design(question, values, question.target.outcome_of(margins), for_value=for_value)
    values, margins = values[np.isfinite(margins)], margins[np.isfinite(margins)]
    if not len(values):
        template = "no value in the range can be solved: {why}"
        return replace(result, reason=Notice("none_solved", template, why=candidates.problem()))
    if any(math.isnan(each.value) for each in crossings):
        why = candidates.problem() if candidates.unsolved else "the outcome there is within the solver's tolerance"
        template = "the value at which the target is just met cannot be found: {why}"
        return replace(result, reason=Notice("crossing_not_found", template, why=why))

    edges = [each.value for each in crossings]
    if margins[0] >= 0:
        edges.insert(0, float(values[0]))
    if margins[-1] >= 0:
        edges.append(float(values[-1]))
    passing = tuple(zip(edges[::2], edges[1::2], strict=True))
    if len(crossings) == 1:
        result = replace(result, value=crossings[0].value, achieved=question.target.outcome_of(crossings[0].margin))
    elif crossings:
        result = replace(result, reason=_several_crossings(question.found, passing))
    else:
        result = replace(result, reason=_no_crossing(question, values, margins))
    return replace(result, passing=passing, warnings=tuple(_curve_warnings(candidates, curve, result.value)))


def _quantity(value: float, unit: str, form: str = ".4g") -> Notice:
    """A number for a notice whose template cannot know its unit."""
    return Notice("quantity", f"{{value:{form} {unit}}}", value=float(value))


def _span(found: Link, low: float, high: float) -> Notice:
    unit = found.measure.unit
    return Notice("span", "from {low} to {high}", low=_quantity(low, unit), high=_quantity(high, unit))


def _several_crossings(found: Link, passing: tuple[tuple[float, float], ...]) -> Notice:
    spans = (_span(found, *part) for part in passing)
    parts = reduce(lambda first, second: Notice("spans", "{first} and {second}", first=first, second=second), spans)
    template = "the trend turns, and the values {parts} pass; narrow the range to one of those ends"
    return Notice("several_crossings", template, parts=parts)


def _no_crossing(question: Question, values: Array, margins: Array) -> Notice:
    target, nearest = question.target, int(abs(margins).argmin())
    code, which = ("all_pass", "every") if margins[0] >= 0 else ("none_pass", "no")
    return Notice(
        code,
        which + " value in the range passes; the nearest is {value}, which gives {outcome}",
        value=_quantity(values[nearest], question.found.measure.unit),
        outcome=_quantity(target.outcome_of(margins[nearest]), "" if target.kind == "degree" else "m", ".3g"),
    )


def _curve_warnings(candidates: Candidates, curve: int, value: float | None) -> Iterator[Notice]:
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


def _design_warnings(question: Question, designs: list[Design]) -> Iterator[Notice]:
    """Each curve's own warnings, and those of a run of the first and the last design."""
    case, target, _, given = question
    for warning in dict.fromkeys(Notice.of(warning) for each in designs for warning in each.warnings):
        if given:
            values = ", ".join(f"{each.for_value:.4g}" for each in designs if warning in each.warnings)
            warning = warning.about(f"with {given.name} = {values}")
        yield warning
    answers = [each for each in designs if each.value is not None]
    ends = list(dict.fromkeys([*answers[:1], *answers[-1:]]))
    if target.kind == "residual":
        first, last = target.days
        if inside := [day for each in ends for day in each.case.events if first < day < last]:
            template = "the load changes on day {day:g}, within the residual period; is that meant?"
            yield Notice("load_changes_in_period", template, day=inside[0])
    if target.kind == "level" and not case.boreholes and case.layers[0].is_placed:
        yield Notice("level_of_placed_soil", "the level is counted from the top of the placed soil as it arrives")
    days = np.union1d(target.days, [float(case.output_times[-1])])
    yield from warnings_of(case, [question.by_path(each.value, each.for_value) for each in ends] or [{}], days)
