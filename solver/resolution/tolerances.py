"""The errors that are allowed in a step and in Newton's method."""

from ...compiling.fastmath import exp
from ...compiling.kernels import compiled, inlined
from ..problem import Problem
from . import Resolution

USUAL_TOLERANCE = 1e-3  # the coarsest grid and its steps are sized for this one
FINENESS_EXPONENT = 0.25  # of another tolerance's ratio to it: an extrapolated error goes as the cell's fourth power
FINENESS_RANGE = (0.7, 4.0)  # within which that may scale the coarsest grid and its steps
FINER_AFTER_FAILURE = 1.5  # a coarse grid may overshoot, where a finer one does not

STEP_ERROR = 0.004  # of the expected movement, in the coarsest pass at the usual tolerance
LINEAR_STEP_ERROR, TWO_CV_STEP_ERROR = 0.016, 0.0028  # the same in linear ground, and where the permeability jumps
NEWTON_ERROR = 2.0  # the last correction, over the tolerance; what is left after it is of its square
TWO_CV_NEWTON_ERROR = 1.0  # where it moves a front, what is left is of its own size, and must fall as the error does
PRESSURES_STEP_ERROR, PRESSURES_NEWTON_ERROR = 0.04, 0.3  # in a pass for the pore pressures, at a refinement of 1
LARGEST_CONTRAST = 2.0  # e-folds of permeability: a larger jump at yield counts as this


@compiled
def choose_fineness(resolution: Resolution, tolerance: float, failed_passes: int) -> None:
    fineness = (USUAL_TOLERANCE / tolerance) ** FINENESS_EXPONENT
    resolution.fineness = min(max(fineness, FINENESS_RANGE[0]), FINENESS_RANGE[1]) * FINER_AFTER_FAILURE**failed_passes


@inlined
def expect_movement(resolution: Resolution, movement: float) -> None:
    """What a pass has found takes the place of the initial estimate."""
    resolution.movement = movement


@compiled
def set_tolerances(resolution: Resolution, problem: Problem, refinement: int, for_pressures: bool) -> None:
    """For one pass."""
    jump = _largest_jump(resolution, problem)
    if for_pressures:
        step_error, newton_error = PRESSURES_STEP_ERROR / (jump * refinement**2), PRESSURES_NEWTON_ERROR / refinement
    elif problem.two_cv:
        # With drains, the steps already follow the time of yield, so the jump there need not shorten them.
        step_error = TWO_CV_STEP_ERROR / (1.0 if problem.radial_depth else jump)
        newton_error = TWO_CV_NEWTON_ERROR / refinement**2
    else:
        step_error, newton_error = LINEAR_STEP_ERROR if problem.linear else STEP_ERROR, NEWTON_ERROR / refinement
    resolution.refinement, resolution.for_pressures = refinement, for_pressures
    resolution.step_tolerance = step_error * resolution.movement / resolution.fineness**2
    resolution.newton_tolerance = newton_error * problem.site.tolerance * resolution.movement / jump


@compiled
def _largest_jump(resolution: Resolution, problem: Problem) -> float:
    """The ratio by which any permeability jumps at yield, up or down. It divides the errors that are allowed.

    A layer opens or shuts to flow as its last part yields, and the strain of that part hardly shows when.
    """
    contrast = 0.0
    for index in range(problem.layer_count):
        contrast = max(contrast, resolution.estimates[index].contrast)
    return exp(min(contrast, LARGEST_CONTRAST))
