"""Janbu's and the Swedish constants, by least squares on the strain of first loading.

Each law is fitted with a preconsolidation stress of its own, since the constructions on log σ′ put that too high
where the modulus is constant after yield. For given stresses and exponents the strain is linear in the compliances, so
only those are searched for.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import boxcox

from ...constitutive.compression.janbu import REFERENCE_STRESS
from ...inputs.arrays import Array

_WORTH_A_CONSTANT = 1.3  # times smaller that the misfit must be, for each further constant
_LEAST_MISFIT = 3e-4  # of the range of strain: a smaller one is the rounding of the void ratios
_POLISHED = 8  # values of each
_YIELDS = 24  # preconsolidation stresses that are tried

_Terms = Callable[[Array, Array], list[Array]]
"""From the stresses and the searched values, to the strain for a unit of each compliance; the virgin one is first."""


class Moduli(NamedTuple):
    """A law that has been fitted. Stresses and moduli are in kPa."""

    constants: dict[str, float]
    """By the law's keys."""
    preconsolidation: float | None
    """None if all the points are on the virgin curve."""
    misfit: float
    """The root mean square, over the range of strain."""
    strain: Callable[[Array], Array]


class _Fit(NamedTuple):
    searched: Array
    moduli: Array
    """The inverses of the compliances."""
    misfit: float
    strain: Callable[[Array], Array]

    @property
    def score(self) -> float:
        return max(self.misfit, _LEAST_MISFIT) * _WORTH_A_CONSTANT ** (len(self.searched) + len(self.moduli))


def _fit(stress: Array, strain: Array, terms: _Terms, grids: Sequence[Array]) -> _Fit | None:
    """`grids` has the values that are tried first, and their ends are the bounds. None if the points are too few."""

    def matrix(at: Array, searched: Array) -> Array:
        return np.column_stack([np.ones_like(at), *terms(at, searched)])

    def linear(searched: Array) -> Array:
        return np.asarray(np.linalg.lstsq(matrix(stress, searched), strain, rcond=None)[0], float)

    def misses(searched: Array) -> Array:
        return np.asarray((matrix(stress, searched) @ linear(searched) - strain) / np.ptp(strain))

    def misfit(searched: Array) -> float:
        return float(np.sqrt(np.mean(misses(searched) ** 2)))

    trials = [np.array(trial) for trial in product(*grids)]
    if len(stress) <= len(grids) + matrix(stress, trials[0]).shape[1]:
        return None
    bounds = [grid[0] for grid in grids], [grid[-1] for grid in grids]
    # The misfit has a hollow between each two readings, so the search starts from several values of the first two.
    trials.sort(key=misfit)
    starts = trials[:1]
    for axis in range(min(len(grids), 2)):
        best_of_each = np.sort(np.unique([trial[axis] for trial in trials], return_index=True)[1])
        starts += [trials[index] for index in best_of_each[1:_POLISHED]]
    best = min((least_squares(misses, start, bounds=bounds).x if grids else start for start in starts), key=misfit)
    found = linear(best)
    if not (found[1:] > 0).all():
        return None
    return _Fit(best, 1 / found[1:], misfit(best), lambda at: np.asarray(matrix(at, best) @ found))


def _log_yields(stress: Array) -> Array:
    """The preconsolidation stress leaves two points on each side of it."""
    return np.linspace(np.log(stress[1]), np.log(stress[-2]), _YIELDS)


def fit_janbu(stress: Array, strain: Array) -> Moduli | None:
    """`j` is 0, and there is no recompression part, unless that fits clearly worse. None if nothing fits."""
    found = list(_janbu_fits(stress, strain)) if len(stress) > 2 else []
    return min(found, key=lambda each: each[0])[1] if found else None


def _janbu_fits(stress: Array, strain: Array) -> Iterator[tuple[float, Moduli]]:
    keys = [None, "modulus_recompression", "m_recompression"] if len(stress) > 3 else [None]
    for key, has_j in product(keys, (False, True)):

        def terms(at: Array, searched: Array, key: str | None = key, has_j: bool = has_j) -> list[Array]:
            j = searched[-1] if has_j else 0.0
            if key is None:
                return [boxcox(at / REFERENCE_STRESS, j)]
            below, above = (limit(at, np.exp(searched[0])) for limit in (np.minimum, np.maximum))
            recompression = boxcox(below / REFERENCE_STRESS, j) if key == "m_recompression" else below
            return [boxcox(above / REFERENCE_STRESS, j), recompression]

        grids = ([_log_yields(stress)] if key else []) + ([np.linspace(0, 1, 6)] if has_j else [])
        if (fit := _fit(stress, strain, terms, grids)) is None:
            continue
        constants = {"m": float(fit.moduli[0]), "j": round(float(fit.searched[-1]), 4) if has_j else 0.0}
        yielding = float(np.exp(fit.searched[0])) if key else None
        if key and yielding:
            constants[key] = float(fit.moduli[1])
            per_number = REFERENCE_STRESS * (yielding / REFERENCE_STRESS) ** (1 - constants["j"])
            if constants[key] <= constants["m"] * (1.0 if key == "m_recompression" else per_number):
                continue  # it would stiffen at yield
        yield fit.score, Moduli(constants, yielding, fit.misfit, fit.strain)


def fit_swedish(stress: Array, strain: Array) -> Moduli | None:
    """None unless there are seven points, and the soil is stiffer below some stress than just above it."""

    def limits(searched: Array) -> tuple[float, float, float]:
        """σp, σL, which lies a share of the way from there to the last stress but one, and M′/ML."""
        log_yield, share, log_growth = searched
        return np.exp(log_yield), np.exp(log_yield + share * (np.log(stress[-2]) - log_yield)), np.exp(log_growth)

    def terms(at: Array, searched: Array) -> list[Array]:
        yielding, limit, growth = limits(searched)
        virgin = np.clip(at, yielding, limit) + np.log1p(growth * np.maximum(at - limit, 0)) / growth
        return [virgin, np.minimum(at, yielding)]

    if len(stress) < 4:
        return None
    growths = np.linspace(np.log(0.01 / stress[-1]), np.log(100 / stress[1]), 12)
    fit = _fit(stress, strain, terms, [_log_yields(stress), np.linspace(0, 1, 8) ** 2, growths])
    if fit is None or fit.moduli[1] <= _WORTH_A_CONSTANT * fit.moduli[0]:
        return None
    (ml, m0), (yielding, limit, growth) = fit.moduli.tolist(), map(float, limits(fit.searched))
    return Moduli({"m0": m0, "ml": ml, "m_prime": growth * ml, "limit_stress": limit}, yielding, fit.misfit, fit.strain)
