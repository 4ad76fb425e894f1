"""The time of yield within a step, in soil whose permeability jumps there.

A jump inside a step would make the error fall only with the step's length. So each cell is given its mean permeability
over the step, from the time at which it is predicted to yield. fronts.py does the same between two nodes.
"""

from ...compiling.fastmath import TINY
from ...compiling.kernels import compiled, inlined, summing
from . import Model
from .fronts import two_cv_cells

# A front that the drains drive feeds itself, so a small lag in it grows. These weigh the water at stake in a step.
MISSED_WEIGHT, FRONT_WEIGHT = 10.0, 200.0


@inlined
def _share_past(past: float, change: float) -> float:
    """Of a step in which the strain starts so far past yield, and changes steadily."""
    return min(max((past + max(change, 0.0)) / (abs(change) + TINY), 0.0), 1.0)


@inlined
def _own_outflow(model: Model, i: int, per_day: float) -> float:
    """In m/day: the part of a cell's flow to its drain that can come from its own compression, in a step of 1/per_day.

    That is no more than would take its pore pressure to the drain's. The rest only passes through the cell, as it does
    for ever between a drain and an aquifer that differ in head.
    """
    soil = model.soil
    most = model.grid.thickness[i] * soil.yield_mv[i] * soil.virgin_resistance[i] * per_day
    return min(soil.sink[i], most) * (model.state.pressure[i] - model.loads.outlet[i])


@compiled
def predict_yield(model: Model, days: float) -> None:
    """Before a step: the share of it that each cell will spend past yield, at its present rate of strain."""
    state = model.state
    if model.problem.two_cv:
        for i in range(model.grid.first, model.grid.last):
            share = _share_past(state.strain[i] - model.soil.yield_strain[i], state.strain_rate[i] * days)
            state.yielded[i] = share + (1.0 - share) * state.stood[i]


@summing
def yield_error(model: Model, days: float) -> float:
    """After a step is tried: the water that each cell's drain would have taken, had the time of yield been known.

    Sets `missed`. Returns the step's error in metres: from that, and from the distance that fronts have run.
    """
    soil, state, newton, per_day, total = model.soil, model.state, model.newton, 1.0 / days, 0.0
    for index in range(model.grid.top_layer, model.problem.layer_count):
        first, last = two_cv_cells(model, index)
        for i in range(first, last):
            virgin, elastic = soil.virgin_resistance[i], soil.elastic_resistance[i]
            jump = days * _own_outflow(model, i, per_day) * (elastic - virgin) / (virgin * elastic)
            share = _share_past(state.old_strain[i] - soil.yield_strain[i], state.strain[i] - state.old_strain[i])
            unforeseen = share + (1.0 - share) * 0.5 * (state.stood[i] + newton.standing[i]) - state.yielded[i]
            newton.missed[i] = jump * unforeseen
            total += abs(jump) * (MISSED_WEIGHT * abs(unforeseen) + FRONT_WEIGHT * share * (1.0 - share))
    return total


@summing
def correct_for_yield(model: Model, days: float) -> None:
    """After a step is accepted: take that water, and put the present permeability in place of the mean in the rates."""
    yield_error(model, days)
    soil, state, newton, per_day = model.soil, model.state, model.newton, 1.0 / days
    taken = faster = 0.0
    for index in range(model.grid.top_layer, model.problem.layer_count):
        first, last = two_cv_cells(model, index)
        for i in range(first, last):
            virgin, elastic = soil.virgin_resistance[i], soil.elastic_resistance[i]
            per_thickness = 1.0 / model.grid.thickness[i]
            state.strain[i] += newton.missed[i] * per_thickness
            share = 1.0 if state.strain[i] >= soil.yield_strain[i] else newton.standing[i]
            over_mean = (elastic * share + virgin * (1.0 - share)) / (virgin * elastic)
            more = _own_outflow(model, i, per_day) * (over_mean - 1.0)
            state.stood[i] = newton.standing[i]
            state.strain_rate[i] += more * per_thickness
            taken += newton.missed[i]
            faster += more
    state.settlement, state.outflow, state.rate = state.settlement + taken, state.outflow + taken, state.rate + faster
