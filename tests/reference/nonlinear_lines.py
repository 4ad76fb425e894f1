"""Two small method-of-lines solvers for one layer, which share no code with softground. Units are m, day and kPa."""

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp, trapezoid

WATER = 9.81


class Column:
    """A layer with a drained top, in cells that are finest at its faces. `depth` holds their centres."""

    def __init__(self, thickness, cells=300):
        faces = thickness * (1 - np.cos(np.linspace(0, np.pi, cells + 1))) / 2
        self.size, self.depth = np.diff(faces), (faces[1:] + faces[:-1]) / 2

    def settlement(self, times, drained, stress, permeability, *, sealed=False, finite=False, creep=None, drains=0):
        """The settlement at `times`.

        `drained(time)` is the effective stress with no excess pore pressure, `stress(strain, crept)` the effective
        stress, `permeability(strain, stress)` is k, and `creep(stress, crept)` the rate of the creep strain `crept`.
        `drains` is `2 kh / (k re² μ)`, in 1/m².
        """
        cells = len(self.size)

        def rates(time, state):
            strain, crept = state[:cells], state[cells:]
            effective = stress(strain, crept)
            excess, conductivity = drained(time) - effective, permeability(strain, effective) / WATER
            height = self.size * (1 - strain if finite else 1)
            half = height / (2 * conductivity)
            resistance = np.r_[0, half] + np.r_[half, np.inf if sealed else 0]
            downward = -np.diff(np.r_[0, excess, 0]) / resistance
            outflow = np.diff(downward) + drains * conductivity * excess * height
            return np.r_[outflow / self.size, creep(effective, crept) if creep else -crept]

        neighbours = sparse.diags([1.0, 1.0, 1.0], [-1, 0, 1], shape=(cells, cells))
        options = {"method": "BDF", "rtol": 1e-6, "atol": 1e-9, "first_step": 1e-12, "t_eval": times}
        pattern = sparse.kron(np.ones((2, 2)), neighbours)
        solution = solve_ivp(rates, (0, times[-1]), np.zeros(2 * cells), jac_sparsity=pattern, **options)
        return self.size @ solution.y[:cells]


def growing_layer(times, bed, added, placing, cv, points=200):
    """The integral over depth of the effective stress gained, over the buoyant unit weight, in m².

    Linear soil `bed` thick, on a sealed base, grows by `added` of the same soil at a steady rate over `placing`.
    The grid stretches with the layer, from the base (0) to the surface (1).
    """
    place, step = np.linspace(0, 1, points + 1), 1 / points

    def height(time):
        return bed + added * np.minimum(time / placing, 1)

    def rates(time, excess):
        growth = added / placing if time < placing else 0
        below, above = np.r_[excess[1], excess[:-1]], np.r_[excess[1:], 0]
        diffusion = cv * (above - 2 * excess + below) / (step * height(time)) ** 2
        stretching = place[:-1] * growth / height(time) * (above - below) / (2 * step)
        return diffusion + stretching + growth

    options = {"method": "LSODA", "lband": 1, "uband": 1, "rtol": 1e-8, "atol": 1e-10, "t_eval": times}
    excess = solve_ivp(rates, (0, times[-1]), np.zeros(points), **options).y
    heights = height(np.asarray(times))
    return (heights**2 - bed**2) / 2 - heights * trapezoid(np.pad(excess, ((0, 1), (0, 0))), place, axis=0)
