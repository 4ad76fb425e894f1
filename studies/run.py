"""Running a case."""

import math
from typing import Any

from ..cases.case import Case
from ..cases.packing import probes
from ..cases.solving import solve_case
from ..inputs.errors import InputError, expect
from ..results.data.deferred import DEFERRED
from ..results.history import History
from ..solver.records import Detail, Reading


def run(case: Case, *, residual: tuple[Any, Any] | None = None) -> History:
    """Solve a case to its tolerance. Raises `SolveError`, with the time and the layer, if it cannot be solved.

    `residual` is the period for the residual settlement, which the summary, the stored file and the report then keep.
    """
    expect(case, Case, "case", "load_case")
    if not case.depths[-1]:
        raise InputError(f"every layer is absent at x = {case._position[0]:g} m; choose another vertical", "section")
    time = case.output_times
    tops = [(Reading.LAYER_TOP, index, 0.0) for index in range(1, len(case.layers))]
    solution = solve_case(case, time, probes(*tops), Detail.EXTREMES)
    readings, outcome = solution.readings[0], solution.outcomes[0]
    by_layer = readings.copy()
    by_layer[:, :-1] -= readings[:, 1:]
    return History(
        time=time,
        settlement=readings[:, 0].copy(),
        layer_names=tuple(layer.name for layer in case.layers),
        layer_settlement=by_layer,
        **DEFERRED,
        error_estimate=float(outcome["error"]),
        water_balance=float(outcome["water_balance"]),
        _solution=solution,
        _case=case,
        _last_rate=None if math.isnan(outcome["rate"]) else float(outcome["rate"]),
        _period=residual and (case.day(residual[0]), case.day(residual[1])),
    )
