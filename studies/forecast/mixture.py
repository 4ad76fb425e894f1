"""Several models' forecasts as one: weights from their hindcasts, and an interval that covers their disagreement."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ...inputs.arrays import Array
from .holds import Hold

Z90 = 1.645
SIDES = np.array([[-1], [0], [1]])  # low, likeliest and high
_CURVE_SIGMA = 0.1  # σ of ln of what is to come, for a simple curve being the wrong one
# A weight falls as a power of the hindcasts' error. A hold gives few independent tests, so the power is low where every
# model misses, as when the rate fluctuates, and high where one of them is nearly exact.
_SHARPNESS = 1.0, 5.0
_NEAR_ENOUGH = 0.04  # of the settlement that is hindcast: errors below this tell the models apart no further


@dataclass(frozen=True)
class ModelForecast:
    """One model's forecast."""

    level: float
    """The settlement at the last reading, without its survey error."""
    gained: Array
    """[low, likeliest, high] from then on."""
    hindcasts: list[Array]
    """The hold's readings, as it predicts them from those before each cut."""
    rmse: float


def widened(band: Array, sigma: float = _CURVE_SIGMA) -> Array:
    """A band of positive values, with a further σ of ln."""
    band = np.maximum(band, 1e-12)
    reach = np.hypot(np.log(band / band[1]), Z90 * sigma)
    return np.asarray(band[1] * np.exp(reach * SIDES))


def weigh(models: dict[str, ModelForecast], priors: dict[str, float], hold: Hold, favoured: str) -> dict[str, float]:
    """Each model's prior weight, lessened by its errors in the hold's later readings. They add up to 1.

    The hindcasts of the `favoured` model have seen those readings, so they do not show how well any model can do.
    """
    settlement, loss = hold.settlement, {}
    for name, model in models.items():
        losses = []
        for count, predicted in zip(hold.cuts, model.hindcasts, strict=True):
            floor = np.hypot(_NEAR_ENOUGH * (settlement[-1] - settlement[count - 1]), hold.scatter)
            losses.append(np.log1p(np.mean((predicted - settlement)[count:] ** 2) / floor**2) / 2)
        loss[name] = float(np.mean(losses or [0]))
    best = min([each for name, each in loss.items() if name != favoured] or [0])
    sharpness = _SHARPNESS[0] + (_SHARPNESS[1] - _SHARPNESS[0]) * np.exp(-2 * best)
    weights = {name: priors[name] * float(np.exp(-sharpness * each)) for name, each in loss.items()}
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def mixed(bands: Array, weights: Array) -> Array:
    """The 5, 50 and 95 % points of a mixture. Each of `bands[model, 3, day]` is normal on each side of its middle."""
    low, middle, high = bands.transpose(1, 0, 2)[:, :, None]
    below, above = (np.maximum(side / Z90, 1e-12) for side in (middle - low, high - middle))
    shares = ndtr(SIDES * Z90)
    least, most = bands.min(axis=0), bands.max(axis=0)
    for _ in range(45):  # bisection, to where differences between days still give a rate
        trial = (least + most) / 2
        short = np.tensordot(weights, ndtr((trial - middle) / np.where(trial < middle, below, above)), 1) < shares
        least, most = np.where(short, trial, least), np.where(short, most, trial)
    return np.asarray((least + most) / 2)
