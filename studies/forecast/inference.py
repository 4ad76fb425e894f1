"""From a model and a plate's readings to a forecast with a prediction interval.

A reading is the model, plus a datum, plus a drift, plus survey error. The drift is a random walk that advances as the
ground settles: it stands for the model being wrong, and it ties the forecast to the latest readings. Survey error is
partly independent and partly autocorrelated. The sizes of these are those that make the readings likeliest. The
posterior is then taken as Gaussian about its mode.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular
from scipy.optimize import minimize

from ...inputs.arrays import Array
from ..field.unknowns import linearise, prior_scores, search
from .checks import UnsupportedError
from .holds import MOST_READINGS, Hold, averaged
from .mixture import SIDES, Z90, ModelForecast
from .models import GroundModel

# Standard deviations for the error of the model, which the readings cannot show. They were set on synthetic sites.
_MODEL_ERROR = 0.1  # of the settlement to come
_TREND_ERROR = 0.2  # of what the late readings, carried on against log time, would add to the forecast


@dataclass(frozen=True)
class Inferred(ModelForecast):
    """For its hindcasts, the model is linearised about its best fit."""

    past: Array
    """On the days before the last reading; NaN before the first that was fitted."""
    unchanged: Array | None
    """The model's curve from the last reading on, if a planned change of load were not made."""


def infer(
    model: GroundModel, readings: tuple[Array, Array], hold: Hold, days: Array, began: float, trend: float
) -> Inferred:
    """`days` include the last reading's. `began` is the day on which loading began, and `trend` is the late
    settlement for each tenfold of time since.
    """
    now = int(np.searchsorted(days, readings[0][-1]))
    time, settlement = averaged(*readings, MOST_READINGS)
    count, size = len(time), float(np.abs(settlement).max())
    progress = np.maximum.accumulate(np.abs(settlement - settlement[0])) / size
    usual = np.log([0.003 * size, 0.004 * size, 4 * np.median(np.diff(time)), 0.02 * size])

    def error_covariance(sizes: Array) -> Array:
        independent, correlated, duration, drift = np.exp(sizes)
        survey = independent**2 * np.eye(count) + correlated**2 * np.exp(-np.abs(time[:, None] - time) / duration)
        return np.asarray(survey + drift**2 * np.minimum.outer(progress, progress) + (0.3 * size) ** 2)

    def residuals(points: Array) -> Array:
        errors = solve_triangular(root, (model.settlement(points, time) - settlement).T, lower=True, check_finite=False)
        return np.hstack([errors.T, prior_scores(model.unknowns, points)])

    sizes, root = usual, np.linalg.cholesky(error_covariance(usual))
    point = np.array([each.coordinate(each.start) for each in model.unknowns])
    starts = point + _prior_spread(model, point) * np.random.default_rng(0).normal(size=(48, len(point))) * 0.7
    starts[0] = point
    costs = (residuals(starts) ** 2).sum(axis=1)
    if np.isnan(costs).all():
        raise UnsupportedError("unsolved", "the model cannot be solved under this loading")
    point = starts[np.nanargmin(costs)]
    for _ in range(2):
        point = search(residuals, model.unknowns, point, 1e-3)[0]
        fitted, jacobian = linearise(lambda points: model.settlement(points, time), point)
        spread = _prior_spread(model, point)
        scaled, scores = jacobian * spread, prior_scores(model.unknowns, point[None])[0]

        def cost(sizes: Array, gap: Array = settlement - fitted + scaled @ scores, scaled: Array = scaled) -> float:
            """The negative logarithm of the posterior of the errors' sizes."""
            factor = cho_factor(error_covariance(sizes) + scaled @ scaled.T, check_finite=False)
            likelihood = gap @ cho_solve(factor, gap, check_finite=False) / 2 + np.log(np.diag(factor[0])).sum()
            return float(likelihood + ((sizes - usual) ** 2).sum() / 2)

        sizes = minimize(cost, sizes, method="L-BFGS-B", bounds=np.transpose([usual - 3, usual + 4]), tol=1e-4).x
        root = np.linalg.cholesky(error_covariance(sizes))
    point = search(residuals, model.unknowns, point, 1e-3)[0]

    curve, jacobian = linearise(lambda points: model.settlement(points, np.concatenate([time, days])), point)
    if not np.isfinite(curve).all():
        raise UnsupportedError("unsolved_ahead", "the fitted model cannot be solved that far ahead")
    fitted, ahead = np.split(curve, [count])
    past, future = np.split(jacobian * _prior_spread(model, point), [count])
    moved = np.where(days >= days[now], np.abs(ahead - ahead[now]), 0)
    reached = np.interp(days, time, progress) + np.maximum.accumulate(moved) / size
    drift, datum = np.exp(2 * sizes[3]), (0.3 * size) ** 2
    shared = drift * np.minimum.outer(reached, progress) + datum
    mean = ahead + shared @ cho_solve((root, True), settlement - fitted)
    shared += future @ past.T
    joint = root @ root.T + past @ past.T
    covariance = future @ future.T + drift * np.minimum.outer(reached, reached) + datum
    covariance -= shared @ np.linalg.solve(joint, shared.T)
    decades = np.log10(np.maximum((days - began) / (days[now] - began), 1))
    error = (_MODEL_ERROR * moved) ** 2 + (model.creep_error * size * decades) ** 2
    of_model = np.array([error, 0 * error, error + (_TREND_ERROR * np.maximum(trend * decades - moved, 0)) ** 2])
    variance = np.diag(covariance) + covariance[now, now] - 2 * covariance[now] + of_model
    gained = mean[now:] - mean[now] + SIDES * Z90 * np.sqrt(np.maximum(variance[:, now:], 0))
    # While the ground goes on settling, not even the low curve comes back up.
    rebound = np.maximum.accumulate(gained[1]) - gained[1]
    gained[0] = np.maximum.accumulate(gained[0] + rebound) - rebound

    expected, hindcasts = fitted - past @ prior_scores(model.unknowns, point[None])[0], []
    for cut in hold.cuts:
        known = slice(max(int(np.searchsorted(time, hold.time[cut - 1], "right")), 1))
        weights = np.linalg.solve(joint[known, known], (settlement - expected)[known])
        hindcasts.append(np.interp(hold.time, time, expected + joint[:, known] @ weights))
    so_far = np.where(days >= time[0], mean, np.nan)[:now]
    unchanged = model.unchanged(point[None], days[now:])[0] if model.unchanged else None
    return Inferred(float(mean[now]), gained, hindcasts, float(np.std(fitted - settlement)), so_far, unchanged)


def _prior_spread(model: GroundModel, point: Array) -> Array:
    """Each prior's standard deviation in the search's coordinates; 3 where there is none."""
    slope = np.diag(linearise(lambda points: prior_scores(model.unknowns, points), point)[1])
    return np.asarray(1 / np.maximum(slope, 1 / 3))
