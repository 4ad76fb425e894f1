"""Uncertain soil: the realisations that stand for it, and the margin that holds with a given probability."""

import math
from collections.abc import Mapping

import numpy as np

from ...cases.case import Case
from ...inputs.arrays import Array, Mask
from ...inputs.errors import InputError
from ...inputs.notices import Notice
from ..sweep.sampling import Sampling, SweepDesign

_LEAST_SAMPLES, _MOST_SAMPLES = 256, 8192
_IN_THE_TAIL = 25  # samples, beyond the quantile that is asked for
_SCORES = np.linspace(-4.5, 4.5, 37)  # standard normal, at which a single parameter is solved
_BETWEEN_SCORES = 20_000


class UncertainSoil:
    """Several parameters are sampled, with the same samples for every candidate.

    A single one is solved at even steps of its normal score and interpolated between, which has no sampling error.
    """

    def __init__(
        self, case: Case, vary: Mapping[str, object], probability: float, samples: int | Sampling | None, seed: int
    ) -> None:
        tail = min(probability, 1 - probability)
        enough = min(max(2 ** math.ceil(math.log2(_IN_THE_TAIL / tail)), _LEAST_SAMPLES), _MOST_SAMPLES)
        sampling = samples if isinstance(samples, Sampling) else Sampling(enough if samples is None else samples, seed)
        design = SweepDesign(case, vary, sampling, paired=False)
        if design.axes or sampling.sensitivity:
            raise InputError("give only distributions, like lognormal(MEDIAN,SIGMA); a list goes with --for", "vary")
        self.links, self.probability, self._is_single = design.links, probability, len(design.links) == 1
        self.warnings = list(design.warnings())
        if self._is_single:
            table = design.distributions[design.paths[0]].from_score(_SCORES)[:, None]
        else:
            table = design.values(0, design.count)
            if design.count * tail < _IN_THE_TAIL:
                error = 100 * math.sqrt(probability * (1 - probability) / design.count)
                template = "with {samples} samples the probability may be off by {error:.2g} %"
                self.warnings.append(
                    Notice("few_samples", template, option="raise --samples", samples=design.count, error=error)
                )
        self.count = len(table)
        self.values = design.by_steps(table)

    def quantile(self, margins: Array) -> Array:
        """From [candidate, realisation], the margin that each candidate has at least, with the probability.

        A realisation with none counts as not passing. Where they are too many, the result is NaN.
        """
        if self._is_single:
            margins = np.array([_between_scores(row) for row in margins])
        with np.errstate(invalid="ignore"):
            found = np.quantile(np.nan_to_num(margins, nan=-np.inf), 1 - self.probability, axis=1, method="hazen")
        return np.where(np.abs(found) < 1e100, found, np.nan)

    def share(self, failed: Mask) -> float:
        """The probability of the realisations that are marked."""
        weights = np.exp(-(_SCORES**2) / 2) if self._is_single else None
        return float(np.average(failed, weights=weights))


def _between_scores(margins: Array) -> Array:
    """At equally likely scores; NaN next to a realisation that has none."""
    from scipy.interpolate import PchipInterpolator
    from scipy.special import ndtri

    scores, solved = ndtri((np.arange(_BETWEEN_SCORES) + 0.5) / _BETWEEN_SCORES), np.isfinite(margins)
    if solved.sum() < 2:
        return np.full(_BETWEEN_SCORES, np.nan)
    smooth = PchipInterpolator(_SCORES[solved], margins[solved])(scores)
    return np.where(np.interp(scores, _SCORES, solved) == 1, smooth, np.nan)
