"""Meeting the tolerance: solving again with shorter cells and steps, until passes agree. This file makes one pass.

The folder has no record in the work space. It writes the caller's `Outcome`.
"""

from ...compiling.kernels import compiled
from ...inputs.arrays import Array
from ..capacities import MAX_CELLS, MAX_SHAPE_VALUES
from ..grid.cells import lay_cells
from ..loads import Loads
from ..loads.spreading import spread_loads
from ..records import Outcome, Status
from ..resolution.tolerances import set_tolerances
from ..soil.initial import initialise_soil
from ..steps import Work
from ..steps.marching import march

MOST_FAILED_PASSES = 3  # a coarse grid can overshoot, so a failure is reported only when finer ones repeat it


@compiled
def fits(loads: Loads, cells: int) -> bool:
    return cells <= MAX_CELLS and (cells + 2) * loads.shape_count <= MAX_SHAPE_VALUES


@compiled
def prepare_pass(outcome: Outcome, work: Work, refinement: int, for_pressures: bool) -> bool:
    """Lay the cells, give them their initial state and set the tolerances. False if the water lifts the ground."""
    lay_cells(work.grid, refinement)
    lifted = initialise_soil(work.soil, work.problem, work.grid)
    if lifted:
        return report_failure(outcome, work, Status.NO_STRESS.value, lifted, 0.0)
    spread_loads(work.loads, work.problem, work.grid, work.soil)
    set_tolerances(work.resolution, work.problem, refinement, for_pressures)
    outcome.cells = work.grid.last - 1
    return True


@compiled
def make_pass(outcome: Outcome, work: Work, times: Array, readings: Array, profiles: Array) -> bool:
    """See `march`."""
    is_solved, state = march(work, times, readings, profiles), work.state
    outcome.status, outcome.steps = Status.SOLVED.value, work.steps.taken
    return is_solved or report_failure(outcome, work, state.failure, state.failed_cell, state.time)


@compiled
def report_failure(outcome: Outcome, work: Work, status: int, cell: int, time: float) -> bool:
    """Say what went wrong, when and in which layer. Always False."""
    index = 0
    while index < work.problem.layer_count - 1 and work.grid.spans[index].last <= cell:
        index += 1
    outcome.status, outcome.time, outcome.layer = status, time, work.problem.given_index[index]
    return False
