"""Classical solutions, written without softground. Units are m, day and kPa."""

import numpy as np
from scipy.integrate import dblquad, quad
from scipy.optimize import brentq
from scipy.special import erf, erfcx

_M = np.pi * (np.arange(4000) + 0.5)


def terzaghi(tv):
    """The average degree of consolidation."""
    return 1 - (2 / _M**2 * np.exp(-np.multiply.outer(tv, _M**2))).sum(axis=-1)


def terzaghi_pressure(position, tv):
    """u over the load, at a fraction of the drainage path from the drained face."""
    return (2 / _M * np.sin(np.multiply.outer(position, _M)) * np.exp(-tv * _M**2)).sum(axis=-1)


def olson(tv, ramp):
    """Olson (1977): the degree of consolidation under a load that rises until the time factor `ramp`."""

    def integral(t):
        t = np.maximum(t, 0)
        return t - (2 / _M**4 * -np.expm1(-np.multiply.outer(t, _M**2))).sum(axis=-1)

    return (integral(tv) - integral(tv - ramp)) / ramp


def hansbo_mu(n, s, kappa):
    """By integrating the pressure across the unit cell, and not from the closed form that softground uses."""

    def pressure(r):
        return quad(lambda x: (kappa if x < s else 1) * (n * n / x - x), 1, r, points=[min(s, r)])[0]

    return quad(lambda r: 2 * r * pressure(r), 1, n, points=[s])[0] / (n * n * (n * n - 1))


def gibson(time, rate, cv):
    """Gibson (1958): the degree of consolidation of a layer growing at a steady rate on a sealed base."""

    def pressure(x):  # over the buoyant unit weight; x is the height above the base
        def kernel(y):
            images = np.exp(-((x - y) ** 2) / (4 * cv * time)) + np.exp(-((x + y) ** 2) / (4 * cv * time))
            return y * np.tanh(rate * y / (2 * cv)) * images / 2

        return rate * time - quad(kernel, 0, x + 14 * np.sqrt(cv * time), points=[x])[0] / np.sqrt(np.pi * cv * time)

    return 1 - quad(pressure, 0, rate * time)[0] / ((rate * time) ** 2 / 2)


def line_loads(pressure, reach, offset, depth):
    """The vertical stress under a long load of any cross-section, as a sum of Flamant's line loads."""
    return quad(
        lambda x: pressure(x) * 2 * depth**3 / (np.pi * ((x - offset) ** 2 + depth**2) ** 2), -reach, reach, limit=200
    )[0]


def point_loads(half_length, reach, x0, y0, depth):
    """The vertical stress under a unit load on `|y| < half_length(x)`, as a sum of Boussinesq's point loads."""

    def stress(y, x):
        return 1.5 * depth**3 / (np.pi * ((x - x0) ** 2 + (y - y0) ** 2 + depth**2) ** 2.5)

    return dblquad(stress, -reach, reach, lambda x: -half_length(x), half_length, epsabs=1e-6)[0]


def log_strain(start, end, yield_stress=0, virgin=0.2, recompression=0.02):
    """The strain on two straight lines against log stress, for a stress that goes one way from `start` to `end`."""
    yield_stress = np.maximum(yield_stress, start)
    past_yield = np.log10(np.maximum(end / yield_stress, 1))
    return recompression * np.log10(end / start) + (virgin - recompression) * past_yield


def neumann(time, cv, cv_recompression, yield_strain, face_strain):
    """Neumann's moving front: the settlement of deep uniform clay whose cv changes at `yield_strain`."""
    ratio, virgin_strain = np.sqrt(cv / cv_recompression), face_strain - yield_strain

    def flow_mismatch(front):  # the front is at depth 2 · front · √(cv t)
        return ratio * virgin_strain * np.exp(-(front**2)) / erf(front) - yield_strain / erfcx(front * ratio)

    return 2 * virgin_strain / erf(brentq(flow_mismatch, 1e-9, 10)) * np.sqrt(cv * time / np.pi)


def slice_degree(top, bottom, tv):
    """The degree of consolidation between two fractions of the drainage path, counted from the drained face."""
    shares = 2 / _M**2 * (np.cos(_M * top) - np.cos(_M * bottom)) / (bottom - top)
    return 1 - (shares * np.exp(-np.multiply.outer(tv, _M**2))).sum(axis=-1)
