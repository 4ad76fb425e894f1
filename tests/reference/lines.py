"""A plain method-of-lines solver on scipy's `solve_ivp`, for layered linear soil under one instant load.

It shares no code with softground. It is the baseline for speed on layered ground, and an independent answer for tests.
"""

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp


def settlement(case, cells, rtol):
    """With `cells` equal cells in each layer."""

    def each(value):
        return np.repeat([value(layer) for layer in case.layers], cells)

    size, mv = each(lambda layer: layer.thickness / cells), each(lambda layer: layer.compression.mv)
    half = size / (2 * mv * each(lambda layer: layer.flow.cv))
    ends = [0.0 if face == "drained" else np.inf for face in (case.drainage.top, case.drainage.bottom)]
    conductance = 1 / (np.r_[ends[0], half] + np.r_[half, ends[1]])
    inner = conductance[1:-1]
    outflow = sparse.diags(1 / size) @ sparse.diags([-inner, conductance[:-1] + conductance[1:], -inner], [-1, 0, 1])
    instant = each(lambda layer: (1 + 2 * layer.creep.k0) / 3 if layer.creep else 1.0)
    growth = each(lambda layer: layer.creep.a * (1 - layer.creep.k0) if layer.creep else 0.0)

    def rate(time, strain):
        load = case.loads[0].pressure * (instant + growth * np.log10(max(time * 1440, 1)))
        return outflow @ (load - strain / mv)

    times, jacobian = case.output_times, (-outflow @ sparse.diags(1 / mv)).tocsc()
    options = {"method": "BDF", "jac": jacobian, "rtol": rtol, "atol": rtol * 1e-2, "t_eval": times}
    return size @ solve_ivp(rate, (0, times[-1]), np.zeros(len(size)), **options).y
