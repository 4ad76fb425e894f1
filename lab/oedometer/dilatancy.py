"""Inada's model of one stage in closed form, and two ways to fit it. Times are in minutes, lengths in m."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import expi

from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...inputs.notices import Notice
from .constructions import T90, Readings, RootTime, Secondary

T0 = 1.0  # min, when dilatancy begins
_ROOTS = ((2 * np.arange(200) + 1) * np.pi / 2) ** 2  # M² of Terzaghi's series


class StageCurve(NamedTuple):
    """Compression is `zero + primary · U(t)`, and `creep` for each decade after `T0`, delayed by drainage."""

    zero: float
    primary: float
    creep: float
    rate: float
    """cv over the square of the drainage path, per minute."""

    def at(self, time: Array) -> Array:
        return np.asarray(_shapes(time, self.rate) @ [self.zero, self.primary, self.creep], float)

    def a(self, k0: float) -> float:
        """Inada's equation 6."""
        return self.creep / self.primary * (1 + 2 * k0) / (3 * (1 - k0))

    def mv_star(self, k0: float, load: float, height: float) -> float:
        """Inada's equation 4, in 1/kPa."""
        return self.primary / height / (load * (1 + 2 * k0) / 3)


def fit_to_half(readings: Readings, root: RootTime, late: Secondary) -> StageCurve:
    """The paper's way: the constants from the secondary line, then cv from the readings up to 50 %."""
    creep = max(late.line.slope, 0.0)
    drained = float(late.line.at(np.log10(T0 if creep else late.window[1])))  # zero + primary
    early = readings.compression <= root.line.intercept + 0.5 * root.primary
    if early.sum() < 3:
        raise InputError(Notice("few_early_readings", "fewer than three readings fall before 50 % consolidation"))
    time, compression = readings.time[early], readings.compression[early]

    def best(rate: float) -> StageCurve:
        _, degree, delayed = _shapes(time, rate).T
        rest = compression - drained * degree - creep * delayed
        zero = float(rest @ (1 - degree) / np.sum((1 - degree) ** 2))
        return StageCurve(zero, drained - zero, creep, rate)

    return _search(best, Readings(time, compression), root)


def fit_whole(readings: Readings, root: RootTime) -> StageCurve:
    """All four constants by least squares on every reading. For a given rate, the other three are linear."""
    time, compression = readings

    def best(rate: float) -> StageCurve:
        shapes = _shapes(time, rate)
        zero, primary, creep = np.linalg.lstsq(shapes, compression)[0]
        if creep < 0:
            (zero, primary), creep = np.linalg.lstsq(shapes[:, :2], compression)[0], 0.0
        return StageCurve(float(zero), float(primary), float(creep), rate)

    return _search(best, readings, root)


def _search(curve_for: Callable[[float], StageCurve], readings: Readings, root: RootTime) -> StageCurve:
    """The curve of the rate that fits best, looked for around the root-time one."""

    def misfit(log_rate: float) -> float:
        return float(np.linalg.norm(curve_for(np.exp(log_rate)).at(readings.time) - readings.compression))

    trials = np.log(T90 / root.t90) + np.linspace(-2, 2, 17)
    best = int(np.argmin([misfit(trial) for trial in trials]))
    if best in (0, len(trials) - 1):
        raise InputError(Notice("no_cv_fits", "Inada's model does not fit with any cv near the root-time one"))
    found = curve_for(float(np.exp(minimize_scalar(misfit, bounds=trials[[best - 1, best + 1]], method="bounded").x)))
    if found.primary <= 0:
        raise InputError(Notice("no_primary", "Inada's model does not fit: it leaves no primary consolidation"))
    return found


def _shapes(time: Array, rate: float) -> Array:
    """Columns of 1, Terzaghi's U, and U convolved with `log(t/T0)` (Duhamel's integral)."""
    decay, weights = rate * _ROOTS, 2 / _ROOTS
    now = np.maximum(time, T0)[:, None]
    series = 1 - np.exp(-decay * time[:, None]) @ weights
    degree = np.where(rate * time < 0.01, np.sqrt(4 * rate * time / np.pi), series)
    lag = (_damped_ei(decay * now) - np.exp(-decay * (now - T0)) * _damped_ei(decay * T0)) @ weights
    return np.column_stack([np.ones_like(time), degree, (np.log(now[:, 0] / T0) - lag) / np.log(10)])


def _damped_ei(x: Array) -> Array:
    """`exp(−x) Ei(x)`, by its asymptotic series where the two factors would overflow."""
    result, small = (1 + (1 + (2 + 6 / x) / x) / x) / x, x < 50
    result[small] = np.exp(-x[small]) * expi(x[small])
    return result
