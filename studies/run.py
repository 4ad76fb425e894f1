"""Running a case."""

import numpy as np

from ..cases.case import Case
from ..cases.packing.columns import probes
from ..cases.problem import problem_of, users_laws
from ..cases.vertical import vertical_of
from ..inputs import limits
from ..inputs.arrays import Array
from ..inputs.errors import InputError, expect
from ..inputs.measures import Interval
from ..results.history import History, Run
from ..solver.records import Detail, Reading


def run(case: Case, *, residual: Interval | None = None, depths: object = None) -> History:
    """Solve a case to its tolerance. Raises `SolveError`, with the time and the layer, if it cannot be solved.

    `residual` is the period for the residual settlement, which the summary, the stored file and the report then keep.
    They also give the settlement at any `depths`, as for downdrag on piles: a list, or text such as `"2,5,10 m"`.
    """
    expect(case, Case, "case", "load_case")
    if not (vertical := vertical_of(case)).base:
        raise InputError(f"every layer is absent at x = {vertical.x:g} m; choose another vertical", "section")
    listed = np.empty(0) if depths is None else _read_depths(case, depths)
    time, problem = case.output_times, problem_of(case)
    tops = [(Reading.LAYER_TOP, index, 0.0) for index in range(1, len(case.layers))]
    solution = problem.solve(time, probes(*tops), Detail.EXTREMES)
    readings, outcome = solution.readings[0], solution.outcomes[0]
    by_layer = readings.copy()
    by_layer[:, :-1] -= readings[:, 1:]
    history = History(
        time=time,
        settlement=readings[:, 0].copy(),
        layer_names=tuple(layer.name for layer in case.layers),
        layer_settlement=by_layer,
        listed_depths=listed,
        error_estimate=float(outcome["error"]),
        water_balance=float(outcome["water_balance"]),
        _case=case,
        _run=Run(problem, solution, residual and (case.day(residual[0]), case.day(residual[1]))),
    )
    if users_laws(case.layers):
        _ = history.warnings  # now, since such a law's cautions may read globals
    return history


def _read_depths(case: Case, given: object) -> Array:
    from .site.verticals import positions

    depths, base = np.unique(positions(case, given, "depth")), case.depths[-1]
    if len(depths) > limits.LAYERS:
        raise InputError(f"there are {len(depths)}, and the limit is {limits.LAYERS}; list fewer", "depth")
    if depths[0] < 0 or depths[-1] > base * (1 + 1e-9):
        raise InputError(f"must be from 0 to the ground's base at {base:g} m; give depths, not levels", "depth")
    return depths
