"""Fitting a case to a record by least squares."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np

from ...cases.case import Case
from ...cases.parameters import paths
from ...cases.parameters.links import as_written, unlinked_ch
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.notices import Notice
from ...results.fit import Fit
from .compare import compare_with
from .factors import case_unknowns
from .observations import InstrumentSet, Positions, Records
from .unknowns import (
    STEP,
    Unknown,
    Vary,
    linearise,
    path_values,
    prior_scores,
    read_unknowns,
    search,
    solve_trials,
    why_unsolved,
)

_LEAST_ROUNDS, _MOST_ROUNDS = 3, 12  # of reweighting: an instrument that disagrees loses its weight only by degrees


def fit(case: Case, record: Records, vary: Vary | None = None, instruments: Positions = None) -> Fit:
    """Find the values that bring the case nearest to the record.

    `vary` lists paths, or maps each to None, `(low, high)`, a `Normal` or `LogNormal` prior, or bounds and a prior.
    `layer.*.flow.cv`, or paths joined by commas, is one factor on them all. Several instruments are given as to
    `compare`, and each is weighted by its own scatter. Without `vary` it fits what a forecast does: a factor on each
    kind of constant, such as compressibility, with a prior about the case's own values.
    """
    from scipy.stats import t as student

    observed = InstrumentSet(case, record, instruments)
    unknowns = case_unknowns(case, None) if vary is None else read_unknowns(case, vary)
    measured, free = observed.measured, sum(each.prior is None for each in unknowns)
    if len(measured) < free + 2:
        raise InputError(f"has {len(measured)} readings, too few for {free} unknowns; vary fewer", file=observed.name)
    before, times = compare_with(case, observed), observed.times()
    tight = case.with_values({"analysis.tolerance": min(case.analysis.tolerance, 3e-4)})

    def errors(points: Array) -> Array:
        readings = solve_trials(tight, path_values(unknowns, points), times, observed.probes)
        return np.hstack([gauge.computed(readings, times) for gauge in observed.gauges]) - measured

    def residuals(points: Array) -> Array:
        return np.hstack([errors(points) / scatter, prior_scores(unknowns, points)])

    point = np.array([each.coordinate(each.start) for each in unknowns])
    if not np.isfinite(errors(point[None])).all():
        why = why_unsolved(tight, unknowns, times)
        raise InputError(
            f"the case cannot be solved at the start of the bounds; move them nearer its own values ({why})"
        )
    # The readings' weight against the priors, and each instrument's against the other, is known only once fitted.
    scatter = _scatter(0.01 * measured, observed, 0)
    for rounds in range(1, _MOST_ROUNDS + 1):
        best, converged = search(residuals, unknowns, point, 1e-5)
        point, moved = best, np.abs(best - point).max()
        scatter = _scatter(errors(point[None])[0], observed, free)
        if rounds >= _LEAST_ROUNDS and (len(observed.gauges) == 1 or moved < STEP / 10):
            break
    jacobian = linearise(residuals, point)[1]
    covariance = np.linalg.inv(jacobian.T @ jacobian + 1e-6 * np.eye(len(point)))
    spread = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(spread, spread)
    half = student.ppf(0.95, len(measured) - free) * spread
    parameters, intervals = {}, {}
    for each, x, width in zip(unknowns, point, half, strict=True):
        low, value, high = each.value(np.clip([x - width, x, x + width], *each.span)).tolist()
        parameters[each.name], intervals[each.name] = value, (low, high)
    values = {path: as_written(case, path, value[0], 6) for path, value in path_values(unknowns, point[None]).items()}
    fitted = case.with_values(values)
    name = Path(observed.name).name or "a record"
    summary = f"Fitted to {name} up to day {observed.last_day:g}: {', '.join(values)}."
    fitted = fitted.with_values({"notes": f"{case.notes.rstrip()}\n{summary}\n".lstrip()})
    warnings = list(_warnings(unknowns, point, half, correlation, jacobian[: len(measured)]))
    warnings += unlinked_ch(case, {paths.resolve(case, path).steps for path in values})
    if not converged:
        warnings.append(Notice("not_converged", "the search stopped before it converged; vary fewer"))
    units, after = {each.name: each.unit for each in unknowns}, compare_with(fitted, observed)
    return Fit(fitted, parameters, intervals, units, correlation, before, after, tuple(warnings))


def _scatter(errors: Array, observed: InstrumentSet, free: int) -> Array:
    """Each reading's standard error, inflated where one error follows the last, since such readings count for less."""
    scatters, ends = [], np.cumsum([len(gauge.time) for gauge in observed.gauges])
    for gauge, error in zip(observed.gauges, np.split(errors, ends[:-1]), strict=True):
        count, floor = len(error), 1e-4 * np.abs(gauge.measured).max() + 1e-12
        variance = (error @ error) / count * len(errors) / (len(errors) - free) + floor**2
        # Fitting takes some of the autocorrelation out of the errors, the more so the fewer they are.
        autocorrelation = (error[1:] @ error[:-1]) / (count * variance)
        autocorrelation = np.clip(autocorrelation + (free + 1) * (1 + autocorrelation) / count, 0, 0.95)
        scatters.append(np.full(count, np.sqrt(variance * (1 + autocorrelation) / (1 - autocorrelation))))
    return np.concatenate(scatters)


def _warnings(
    unknowns: Sequence[Unknown], point: Array, half: Array, correlation: Array, data: Array
) -> Iterator[Notice]:
    """`half` is half of each interval, and `data` is the Jacobian of the readings without the priors."""
    from_data = 1.645 * np.sqrt(np.diag(np.linalg.inv(data.T @ data + 1e-6 * np.eye(len(point)))))
    for each, x, width, without_prior in zip(unknowns, point, half, from_data, strict=True):
        if without_prior > np.log(2) and (each.prior or width > np.log(2)):
            advice = "its value rests on its prior" if each.prior else "fix it, or give it a prior"
            template = "the record does not determine {name} within a factor of 2; {advice}"
            yield Notice("undetermined", template, name=each.name, advice=advice)
        if min(x - each.span[0], each.span[1] - x) < STEP / 5:
            yield Notice("on_bound", "{name} ended on a bound, so its interval means little", name=each.name)
    for (i, one), (j, other) in combinations(enumerate(unknowns), 2):
        if abs(correlation[i, j]) > 0.95:
            template = "the record cannot tell {one} from {other} (correlation {correlation:+.2f})"
            yield Notice("correlated", template, one=one.name, other=other.name, correlation=correlation[i, j])
