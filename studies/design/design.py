"""Finding the value of a parameter that just meets a target."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import numpy as np

from ...cases.case import Case
from ...cases.parameters.links import Link, are_distinct, link, unlinked_values
from ...inputs.arrays import Array
from ...inputs.errors import InputError, expect
from ...inputs.measures import Given, Interval, When
from ...inputs.notices import Notice
from ...inputs.plain_strings import keeping_notices
from ...inputs.records.record import Record
from ...results.design import Design, Question
from ..ensemble import Progress, reasons
from ..field.observations import Instruments
from ..field.unknowns import Vary
from ..sweep.sampling import Sampling
from ..sweep.values import far_from_case, read_values
from .calibrated import Plate
from .remarks import curve_warnings, design_warnings, no_crossing, several_crossings
from .search import Candidates, Crossing, fill_in_probabilities, search
from .targets import read_target
from .uncertainty import Realisations, Soils, from_distributions

_MOST_DESIGNS = 1000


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
    record: Record | None = None,
    instruments: Instruments | None = None,
    progress: Progress | None = None,
) -> Design:
    """The value, within `find = {path: (low, high)}`, that just meets a target. Plain numbers are in m, day and kPa.

    The target is a `residual` period and its `limit`; or a `degree` of consolidation, or a `level` of the surface, `at`
    a time. `for_each = {path: values}` repeats it over a second path. With distributions in `vary`, the target is met
    with that `probability`. A path may be linked, as in `sweep`. A time may be a path, like `load.surcharge.until`.

    With a plate's `record`, and perhaps its `instruments`, the case is first calibrated as `forecast` does. The
    `probability` is then from the calibration's uncertainty, and `vary` names what is calibrated, with its priors.
    `progress` gets the candidates that have been solved, and their total, which grows as the search goes on.
    """
    expect(case, Case, "case", "load_case")
    found, ends = _read_range(case, find)
    given, for_values = _read_list(case, for_each) if for_each else (None, np.empty(0))
    links = [found, *([given] if given else [])]
    designed = {each.steps for one in links for each in one.targets.values()}
    target = read_target(case, residual, limit, degree, level, at, probability, designed)
    warnings = [*far_from_case(case, found, ends), *(far_from_case(case, given, for_values) if given else [])]
    soil, plate = Realisations([Soils(case, {})]), None
    if record is not None:
        plate = Plate(case, record, instruments, cast(Vary | None, vary), links, float(ends[1]))
        count = samples.samples if isinstance(samples, Sampling) else samples
        case, soil = plate.case, plate.realisations(target.probability, count, seed)
        found, given = link(case, found.name), given and link(case, given.name)
        warnings += plate.warnings()
    elif instruments:
        raise InputError("--depth and the like say where a plate was; add its --record")
    elif bool(vary) != (probability is not None):
        raise InputError("distributions (--vary) and a --probability go together; give both or neither, or a --record")
    elif vary and target.probability:
        soil, varied, own_warnings = from_distributions(case, vary, target.probability, samples, seed)
        links, warnings = links + varied, warnings + own_warnings
    if not are_distinct(links):
        raise InputError("a path is named twice among --find, --for and --vary; name each once")
    reasons(case, [steps for each in links for steps in each.by_steps(1.0)])  # raises if no value could be valid

    question = Question(case, target, found, given, plate.summary() if plate else None)
    candidates = Candidates(question, for_values, soil, progress)
    earliest = _earliest(question, ends)
    crossings = search(candidates, earliest or ends[0], ends[1])
    if target.probability and not given:
        fill_in_probabilities(candidates)
    designs = [_conclude(candidates, curve, crossings, earliest) for curve in range(candidates.curves)]
    warnings += [
        *unlinked_values(case, links),
        *soil.warnings(),
        *design_warnings(question, designs),
    ]
    result = Design(question, np.empty(0), np.empty(0), designs=tuple(designs)) if given else designs[0]
    return replace(result, warnings=tuple(dict.fromkeys(warnings)))


def _earliest(question: Question, ends: Array) -> float | None:
    """The day of the last reading, if a time is sought and its range starts by then."""
    if not (question.calibrated and question.found.measure.dates) or ends[0] > (now := question.calibrated.day):
        return None
    if ends[1] <= now:
        problem = f"the range ends before the last reading, on day {now:g}; extend it, or hide later readings (--until)"
        raise InputError(problem, question.found.name)
    return now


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


def _conclude(candidates: Candidates, curve: int, all_crossings: list[Crossing], earliest: float | None) -> Design:
    """One curve's answer. If a time passes from the `earliest` that it can be, then that is the answer."""
    crossings = [each for each in all_crossings if each.curve == curve]
    question, (values, margins) = candidates.question, candidates.curve(curve)
    for_value = float(candidates.for_values[curve]) if question.given else None
    chances = sorted((value, each) for (own, value), each in candidates.probabilities.items() if own == curve)
    result = Design(
        question, values, question.target.outcome_of(margins), for_value=for_value, probabilities=tuple(chances)
    )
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
    elif not crossings and values[0] == earliest and margins[0] >= 0:
        result = replace(result, value=earliest, achieved=question.target.outcome_of(float(margins[0])))
    elif crossings:
        result = replace(result, reason=several_crossings(question.found, passing))
    else:
        result = replace(result, reason=no_crossing(question, values, margins))
    return replace(result, passing=passing, warnings=tuple(curve_warnings(candidates, curve, result.value)))
