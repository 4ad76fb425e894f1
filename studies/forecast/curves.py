"""Simple curves of settlement, fitted to the last hold alone by Bayes's rule.

A curve is a response to a step of load, summed over the load's history. Its shape is drawn many times from a prior.
For each draw the datum and the amplitude enter linearly, so the likelihood has a closed form. The earlier stages count
only through a wide prior on the amplitude: it should roughly account for what had settled when the hold began.
"""

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import log_ndtr, ndtri, ndtri_exp

from ...inputs.arrays import Array, Indices
from .fill_history import FillHistory
from .holds import Hold
from .mixture import ModelForecast, widened

Response = Callable[[Array, Array, Array], Array]
"""From a load's age over the time constant, and two standard normal scores, to its settlement."""

_DRAWS, _KEPT = 1024, 400  # from the prior, and from the posterior; more change a forecast by about 1 %
_STEPS = 16  # of load, that stand for its history
_TIME_CONSTANT = 0.65, 0.8  # the prior's median, over the mean age of the load, and its σ of ln
_YOUNGEST = 0.1  # the least that age is taken to be, over the time since loading began
_AMPLITUDE_SIGMA = 0.8  # σ of ln about what the earlier settlement implies; Student's t, as fill columns can be wrong
_FREEDOM = 4  # of that t
_PROPOSAL = 10.0  # amplitudes are first drawn under a normal prior this many times as wide as the one implied
_SURVEY_ERRORS = 0.7, 1.2, 2.0  # the survey errors tried, over the scatter of the readings
# The departures from a curve that are tried: a random walk, over the settlement in the hold; and a fluctuation of the
# rate, as a share of it.
_DEPARTURES = (0.005, 0.0), (0.01, 0.25), (0.04, 0.25)
_CORRELATION_TIME = 0.3  # of that fluctuation, over the length of the hold


def _decay(age: Array, first: Array, second: Array) -> Array:
    """Consolidation toward drains (Hansbo), or the late part of Terzaghi's. Asaoka's method assumes it."""
    return -np.expm1(-age)


def _creep(age: Array, first: Array, second: Array) -> Array:
    """The same, with a tenth as much creep for each tenfold of time: Cα/Cc of 0.04 when the stress is 2.5-fold."""
    return np.asarray(-np.expm1(-age) + 0.1 * np.exp(0.7 * first) * np.log10(1 + age * np.exp(0.7 * second)))


def _slow_layer(age: Array, first: Array, second: Array) -> Array:
    """The same, over a layer about a third as soft and ten times as slow, which starts as the root of time."""
    return np.asarray(-np.expm1(-age) + 0.35 * np.exp(first) * np.sqrt(-np.expm1(-age / (10 * np.exp(second)))))


def _power_law(age: Array, first: Array, second: Array) -> Array:
    """A rate that falls as a power of time, as under a spread of time constants. A power of 1 is the hyperbola."""
    power = 1.3 * np.exp(0.6 * first)
    return np.asarray(1 - (1 + age / power) ** -power)


RESPONSES: dict[str, Response] = {
    "decay": _decay,
    "decay_and_creep": _creep,
    "decay_and_slow_layer": _slow_layer,
    "power_law": _power_law,
}


@cache
def _fractions() -> Array:
    """[4, draw]: points that fill the unit cube evenly (Roberts's sequence), so that a forecast is repeatable."""
    steps = 1.1673039782614187 ** -np.arange(1.0, 5.0)  # the root of x⁵ = x + 1
    return np.asarray((0.5 + np.outer(steps, np.arange(1, _DRAWS + 1))) % 1)


def _load_steps(loading: FillHistory) -> tuple[Array, Array]:
    """The days and sizes of steps that add up to 1. Later fill counts for less, since the ground stiffens."""
    kept = np.maximum.accumulate(loading.thickness)
    effect = np.log1p(kept / kept[-1]) / np.log(2)
    edges = 1 - np.linspace(1, 0, _STEPS + 1) ** 1.5  # finer toward the hold
    return np.interp((edges[1:] + edges[:-1]) / 2, effect, loading.time), np.diff(edges)


def fit_curve(response: Response, hold: Hold, days: Array) -> ModelForecast:
    """The curve on `days`, from the last reading's on."""
    time, settlement = hold.time, hold.settlement
    placed, sizes = _load_steps(hold.loading)
    scores = ndtri(_fractions()[:3])
    mean_age = max(time[-1] - placed @ sizes, _YOUNGEST * (time[-1] - hold.loading.time[0]))
    constants = _TIME_CONSTANT[0] * mean_age * np.exp(_TIME_CONSTANT[1] * scores[0])

    def shapes(when: Array, draws: Indices | slice = slice(None)) -> Array:
        age = np.maximum(when[:, None] - placed, 0) / constants[draws, None, None]
        return np.asarray(response(age, scores[1, draws, None, None], scores[2, draws, None, None]) @ sizes)

    both = shapes(np.append(hold.first[0], time))
    shape = both[:, 1:]
    settled = max(settlement[-1] - hold.first[1], 3 * hold.scatter)
    implied = settled / np.maximum(shape[:, -1] - both[:, 0], 1e-4)

    hindcasts = []
    for count in hold.cuts:
        draws, amplitude, level = _posterior(shape[:, :count], hold, implied)
        gained = amplitude[:, None] * (shape[draws] - shape[draws, count - 1, None])
        hindcasts.append(np.median(level[:, None] + gained, axis=0))
    draws, amplitude, level = _posterior(shape, hold, implied)
    distinct, back = np.unique(draws, return_inverse=True)
    ahead = shapes(days, distinct)[back]
    gained = _smooth_band(amplitude[:, None] * (ahead - ahead[:, :1]))
    fitted = np.median(amplitude[:, None] * (shape[draws] - shape[draws, -1, None]), axis=0)
    return ModelForecast(float(level.mean()), widened(gained), hindcasts, float(np.std(fitted - settlement)))


def _smooth_band(curves: Array) -> Array:
    """The 5, 50 and 95 % points, each as a mean over neighbouring ranks, so that its slope is smooth too."""
    ranked = np.sort(curves, axis=0)
    parts = ((0.025, 0.08), (0.35, 0.65), (0.92, 0.975))
    return np.array([ranked[int(low * _KEPT) : int(high * _KEPT)].mean(axis=0) for low, high in parts])


def _rate_covariance(time: Array, settlement: Array) -> Array:
    """The covariance of the readings, if the rate fluctuates by its own size with an exponential autocorrelation."""
    if len(time) < 3:
        return np.zeros((len(time), len(time)))
    elapsed = (time - time[0]) / np.ptp(time)
    stretched = np.log1p(4 * elapsed)  # against this a hold is near enough a parabola, which smooths its steps
    smooth = np.polyval(np.polyfit(stretched, settlement, 2), stretched)
    steps = np.diff(smooth, prepend=smooth[0])
    of_steps = np.outer(steps, steps) * np.exp(-np.abs(elapsed[:, None] - elapsed) / _CORRELATION_TIME)
    return np.asarray(of_steps.cumsum(axis=0).cumsum(axis=1))


def _posterior(shape: Array, hold: Hold, implied: Array) -> tuple[Indices, Array, Array]:
    """Equally likely draws, given as many readings as `shape` has: the index, the amplitude and the last level."""
    count = shape.shape[1]
    time, settlement = hold.time[:count], hold.settlement[:count]
    moved = max(float(np.ptp(settlement)), hold.scatter)
    progress = np.sqrt((time - time[0]) / max(np.ptp(time), 1e-9))
    walk = np.minimum.outer(progress, progress) * moved**2
    shape, readings = shape - shape[:, :1], settlement - settlement[0]
    found = []
    of_rate = _rate_covariance(time, settlement)
    for factor, (drift, fluctuation) in product(_SURVEY_ERRORS, _DEPARTURES):
        variance = (factor * hold.scatter) ** 2
        departure = drift**2 * walk + fluctuation**2 * of_rate
        root = np.linalg.cholesky(variance * np.eye(count) + departure + (10 * moved) ** 2)  # the last: a datum
        inverse = solve_triangular(root, np.eye(count), lower=True, check_finite=False)
        x, y = inverse @ shape.T, inverse @ readings
        precision = (x**2).sum(axis=0) + (_PROPOSAL * implied) ** -2
        mean, spread = y @ x / precision, precision**-0.5
        positive = log_ndtr(mean / spread)
        amplitude = np.maximum(mean - spread * ndtri_exp(np.log(_fractions()[3]) + positive), 1e-9 * implied)
        evidence = (mean**2 * precision - y @ y) / 2 - np.log(np.diag(root)).sum() + np.log(spread) + positive
        score = np.log(amplitude / implied) / _AMPLITUDE_SIGMA
        prior = -(_FREEDOM + 1) / 2 * np.log1p(score**2 / _FREEDOM) - np.log(amplitude)
        weight = evidence + prior + (amplitude / (_PROPOSAL * implied)) ** 2 / 2
        last_error = variance * inverse[-1, -1] * (y[-1] - amplitude * x[-1])
        found.append((weight, amplitude, settlement[-1] - last_error))
    weight, amplitude, level = np.concatenate(found, axis=1)
    total = np.cumsum(np.exp(weight - weight.max()))
    kept = np.searchsorted(total, (np.arange(_KEPT) + 0.5) / _KEPT * total[-1])
    return kept % _DRAWS, amplitude[kept], level[kept]
