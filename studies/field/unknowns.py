"""What a fit may change, with bounds and priors, and the search for its best values."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...cases.case import Case
from ...cases.packing.columns import probes
from ...cases.parameters import paths
from ...cases.parameters.links import FACTOR, link
from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.measures import Given
from ...inputs.notices import Notice
from ..distributions import Distribution, LogNormal, Normal, Uniform, parse_distribution
from ..ensemble import reasons, solve_all

Constraint = Distribution | str | Sequence["Given | Constraint"] | None
"""Nothing, bounds, a prior, or both."""
Vary = Mapping[str, Constraint] | Iterable[str]

_REACH = 1000.0  # how far an unbounded unknown may go, as a ratio
STEP = 0.01
"""For differences, in the search's coordinates. It is large so that the solver's own error does not matter."""


@dataclass(frozen=True)
class Unknown:
    """One value, or one factor on several. It is searched by its logarithm where it must be positive."""

    name: str
    unit: str
    weights: dict[str, float]
    """Each path is set to its weight times this unknown."""
    start: float
    low: float
    high: float
    prior: Normal | LogNormal | None = None
    offsets: Mapping[str, float] = field(default_factory=dict)
    """What is then added to some of them."""
    divided: frozenset[str] = frozenset()
    """The paths whose weights it divides instead, as a factor on compressibility does a modulus."""

    def coordinate(self, value: float) -> float:
        return float(np.log(value)) if self.low > 0 else value / self._size

    def value(self, coordinate: Array) -> Array:
        return np.exp(coordinate) if self.low > 0 else coordinate * self._size

    @property
    def span(self) -> tuple[float, float]:
        """The bounds, as coordinates."""
        return self.coordinate(self.low), self.coordinate(self.high)

    @property
    def _size(self) -> float:
        return min(abs(self.start) or 1.0, self.high - self.low)


def read_unknowns(case: Case, vary: Vary) -> list[Unknown]:
    """From paths, each with nothing, bounds, a prior or both. `layer.*.…` and `PATH,PATH` are factors."""
    if not isinstance(vary, Mapping):
        texts = [vary] if isinstance(vary, str) else vary
        vary = {name: "~".join(spec) for name, *spec in (re.split("[=~]", text) for text in texts)}
    unknowns = []
    for name, spec in vary.items():
        with located(place=name):
            unknowns.append(_unknown(case, name.strip(), spec))
    steps = [paths.resolve(case, path).steps for unknown in unknowns for path in unknown.weights]
    if not steps or len(set(steps)) < len(steps):
        raise InputError("name at least one parameter, and each only once (--vary PATH)")
    return unknowns


def _unknown(case: Case, name: str, spec: object) -> Unknown:
    linked, low, high, start = link(case, name), -np.inf, np.inf, 1.0
    is_factor, unit, weights = linked.is_factor, linked.unit, linked.weights
    for path, weight in weights.items():
        target, measure = paths.numeric(case, path)
        if target.value is None:
            raise InputError("has no value in the case to start from; give it one", path)
        if not is_factor:
            start = float(case.day(target.value) if measure.dates else target.value)
        least, most = sorted(bound / weight for bound in measure.bounds)
        low, high = max(low, least), min(high, most)
    positive = start > 0 and (low >= 0 or is_factor)
    usual = (start / _REACH, start * _REACH) if positive else np.array([-1, 1]) * _REACH * (abs(start) or 1)
    given = [each.in_unit("" if is_factor else unit) for each in _read_spec(spec)]
    bounds = next(((each.low, each.high) for each in given if isinstance(each, Uniform)), usual)
    low, high = max(low, float(bounds[0])), min(high, float(bounds[1]))
    if not low < high:
        raise InputError("the bounds leave no valid value; widen them")
    prior = next((each for each in given if not isinstance(each, Uniform)), None)
    return Unknown(name, unit, weights, min(max(start, low), high), low, high, prior)


def factor_on(case: Case, name: str, scaled: Sequence[str], prior: LogNormal, divided: frozenset[str]) -> Unknown:
    """One factor on the case's values at these paths, within the range that keeps each of them valid."""
    weights, low, high = {path: float(case.value(path)) for path in scaled}, 1 / _REACH, _REACH
    for path, weight in weights.items():
        least, most = sorted(bound / weight for bound in paths.numeric(case, path)[1].bounds)
        if path in divided:
            least, most = 1 / most, 1 / least if least else np.inf
        low, high = max(low, least), min(high, most)
    return Unknown(name, FACTOR, weights, 1.0, low, high, prior, divided=divided)


def _read_spec(spec: object) -> list[Distribution]:
    if isinstance(spec, Distribution):
        return [spec]
    if isinstance(spec, str) and spec:
        parts = [parse_distribution(part) for part in spec.split("~") if part.strip()]
        if None in parts:
            raise InputError(f"'{spec}' is neither bounds nor a prior; write LOW:HIGH, or LOW:HIGH~normal(MEAN,SD)")
        return [part for part in parts if part]
    if not isinstance(spec, Iterable | None):
        raise InputError(f"{spec!r} is neither bounds nor a prior; give (low, high), a Normal or a LogNormal")
    items = [] if spec is None else list(spec)
    if len(items) == 2 and not any(isinstance(item, tuple | Distribution) for item in items):
        return [Uniform(*items)]
    return [each for item in items for each in _read_spec(item)]


def path_values(unknowns: Sequence[Unknown], points: Array) -> dict[str, Array]:
    """Each path's value at each of `points[trial, unknown]`. Unknowns that share a path multiply."""
    values: dict[str, Array] = {}
    for unknown, column in zip(unknowns, points.T, strict=True):
        for path, weight in unknown.weights.items():
            factor = 1 / unknown.value(column) if path in unknown.divided else unknown.value(column)
            values[path] = values.get(path, 1.0) * weight * factor + unknown.offsets.get(path, 0.0)
    return values


def prior_scores(unknowns: Sequence[Unknown], points: Array) -> Array:
    """[trial, unknown]: how many standard deviations each is from its prior; 0 where it has none."""
    columns = zip(unknowns, points.T, strict=True)
    return np.transpose([each.prior.score(each.value(x)) if each.prior else 0 * x for each, x in columns])


def solve_trials(case: Case, values: Mapping[str, Array], times: Array, where: NDArray[np.void]) -> Array:
    """[trial, time, probe], from each path's value in each trial."""
    by_steps = {paths.resolve(case, path).steps: each for path, each in values.items()}
    return solve_all(case, by_steps, times, where).readings


def why_unsolved(case: Case, unknowns: Sequence[Unknown], times: Array) -> Notice:
    """The rule that the unknowns' starting values break, or the solver's reason."""
    start = np.array([[each.coordinate(each.start) for each in unknowns]])
    by_steps = {paths.resolve(case, path).steps: each for path, each in path_values(unknowns, start).items()}
    code = int(solve_all(case, by_steps, times, probes()).reason[0])
    return reasons(case, by_steps)[code] if code else Notice("unsolved", "an instrument's reading cannot be computed")


def linearise(function: Callable[[Array], Array], point: Array) -> tuple[Array, Array]:
    """A function of [trial, unknown] and its Jacobian at a point, from one ensemble. It may fail on one side."""
    steps = STEP * np.eye(len(point))
    values = function(np.vstack([point, point + steps, point - steps]))
    centre, (up, down) = values[0], np.split(values[1:], 2)
    sides = np.array([up - centre, centre - down])
    return centre, (np.nansum(sides, axis=0) / np.maximum(np.isfinite(sides).sum(axis=0), 1)).T / STEP


def search(
    residuals: Callable[[Array], Array], unknowns: Sequence[Unknown], start: Array, precision: float
) -> tuple[Array, bool]:
    """The best point, and whether the search converged. It steps back from a point whose residuals are NaN."""
    from scipy.optimize import least_squares

    low, high = np.transpose([each.span for each in unknowns])
    margin = np.minimum(STEP / 10, (high - low) / 10)
    # From the origin, the first trust region has radius 1 whatever the units are.
    origin = np.clip(start, low + margin, high - margin)
    result = least_squares(
        lambda x: residuals((origin + x)[None])[0],
        np.zeros(len(origin)),
        lambda x: linearise(residuals, origin + x)[1],
        (low - origin, high - origin),
        ftol=precision,
        xtol=1e-4,
        max_nfev=200,
    )
    return result.x + origin, result.success
