"""Making ready for one pass through the run, on one grid."""

from ..compiling.kernels import compiled
from .grid import lay_cells
from .ground import seat_ground
from .loading import spread_loads
from .recompression import find_yield_strains, largest_jump
from .recording import fail
from .records import Status
from .work import MAX_CELLS, MAX_SHAPE_VALUES, Work

USUAL_TOLERANCE = 1e-3  # the coarsest grid and its steps are sized for this one
FAILURES_BELIEVED = 3  # a coarse grid can overshoot, so a failure is believed only when finer ones repeat it


@compiled
def fits(work: Work, cells: int) -> bool:
    return cells <= MAX_CELLS and (cells + 2) * work.shape_count <= MAX_SHAPE_VALUES


@compiled
def prepare(work: Work, refinement: int, step_error: float, newton_error: float) -> bool:
    """Lay the cells, give them their initial state and set the tolerances. False if the water lifts the ground.

    `step_error` is a share of the expected movement, and `newton_error` of the tolerance on it.
    """
    lay_cells(work, refinement)
    lifted = seat_ground(work)
    if lifted:
        work.time = 0.0
        return fail(work, Status.NO_STRESS.value, lifted)
    spread_loads(work)
    find_yield_strains(work)
    work.refinement, work.outcome.cells = refinement, work.last - 1
    work.step_tolerance = step_error * work.movement / work.fineness**2
    work.newton_tolerance = newton_error * work.site.tolerance * work.movement / largest_jump(work)
    return True
