"""The fastest peer on PyPI, `ipyconsol` in ucla-geotech-tools 2.0.1, set up for two of the acceptance cases."""

import numpy as np
from scipy.interpolate import PchipInterpolator
from ucla_geotech_tools import ipyconsol

DAY = 86400.0

# Its linear limit: no self-weight, Ck = Cc so that cv is constant, and a load of 1 %.
_MV = 0.5 / (np.log(10) * 100 * 2.0)
TERZAGHI = {"Cc": 0.5, "Cr": 0.05, "esigvref": 1.0, "Gs": 1.0, "ekref": 1.0, "Ck": 0.5, "Ca": 0.0, "qo": 100.0}
TERZAGHI |= {"kref": 0.025 / DAY * _MV * 9.81, "dsigv": 1.0, "ocrvoidratio": 1.0}
ISOTACHE = {"Cc": 0.8, "Cr": 0.08, "esigvref": 1.8, "Gs": 2.7, "ekref": 1.8, "Ck": 0.9, "Ca": 0.03, "qo": 50.0}
ISOTACHE |= {"kref": 1e-9, "dsigv": 100.0, "ocrvoidratio": 1.5}


def solve(soil, end, elements, steps):
    common = {"H": 10.0, "sigvref": 100.0, "tref": DAY, "ocrvoidratiotype": 0, "drainagetype": 0}
    return ipyconsol.compute(N=elements, Ntime=steps, tmax=float(end * DAY), **soil, **common)


def curve(soil, days, elements, steps):
    """The settlement on these days. Its steps are spread over five decades of time."""
    depths = np.asarray(solve(soil, days[-1], elements, steps)["z"])
    settlement = 10.0 - (depths[-1] - depths[0])
    return PchipInterpolator(np.linspace(-5, 0, steps), settlement[-steps:])(np.log10(days / days[-1]))


def cheapest_grid(soil, days):
    """The fewest elements × steps that come within 1e-3 of its own converged curve."""
    converged = curve(soil, days, 2400, 1200)
    grids = [
        (n, m)
        for n in (50, 75, 100, 125, 150, 200, 250, 300, 400, 500, 600)
        for m in (35, 50, 70, 100, 140, 200, 280, 400)
    ]
    for grid in sorted(grids, key=np.prod):
        if np.abs(curve(soil, days, *grid) - converged).max() <= 1e-3 * converged.max():
            return grid
    raise RuntimeError("the peer did not converge on any grid that was tried")
