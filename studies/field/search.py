"""The search for the best values of a fit's unknowns."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ...cases.case import Case
from ...cases.parameters import paths
from ...inputs.arrays import Array
from ..ensemble import solve_on_all_cores
from .unknowns import Unknown

STEP = 0.01
"""For differences, in the search's coordinates. It is large so that the solver's own error does not matter."""


def solve_trials(case: Case, values: Mapping[str, Array], times: Array, probes: NDArray[np.void]) -> Array:
    """[trial, time, probe], from each path's value in each trial."""
    by_steps = {paths.resolve(case, path).steps: each for path, each in values.items()}
    return solve_on_all_cores(case, by_steps, times, probes)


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
