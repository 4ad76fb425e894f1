"""The state that the ground would reach in the end, if the loads stayed as they are now."""

from ..compiling.kernels import compiled
from .interrupts import heed_interrupts
from .loading import apply_loads
from .newton import solve_stage
from .recompression import foresee_yield
from .saving import restore, save
from .work import Work

FOREVER = 1e12  # days: a stage so long that all the excess pore pressure goes
CREEP_TIME = 1.0  # days of viscous creep that a stage is given, however long it is
STAGE_MOVEMENT = 0.15  # of the compression under all the loads, in each stage on the way there, on the coarsest grid
STAGE_GROWTH, AFTER_FAILURE = 5.0, 0.03  # of a stage's length
LEAST_GUESS = 0.5  # of the present stress
CLOSER = 0.1  # Newton's tolerance: a thin layer's own degree of consolidation is wanted
MOST_FAILURES = 30


@compiled
def find_ultimate(work: Work, first_stage: float) -> bool:
    """Set the `ultimate_` fields, and leave the state as it was. False if it cannot be solved to the end.

    The loads are held through stages of backward Euler, the first of so many days, until one lasts for ever. Soil may
    pass its final stress on the way, and remember that. A first stage of `FOREVER` leaves this small part out.
    """
    throughflow, tolerance, first, last = work.throughflow, work.newton_tolerance, work.first, work.last
    work.newton_tolerance *= CLOSER
    save(work)
    apply_loads(work, work.time)
    if first_stage == FOREVER and not work.linear:
        work.settlement = work.ultimate_settlement
        for i in range(first, last):
            work.stress[i] = max(work.total[i] - work.uncarried[i], LEAST_GUESS * work.stress[i])
    work.loaded = not work.buoyant  # what is under water has yet to be taken off
    solved = _hold_loads(work, first_stage)
    work.ultimate_settlement = work.settlement
    for i in range(first, last):
        work.ultimate_strain[i], work.ultimate_stress[i] = work.strain[i], work.stress[i]
        work.uncarried[i] = work.total[i] - work.stress[i]
    restore(work)
    work.throughflow, work.newton_tolerance = throughflow, tolerance
    return solved


@compiled
def _hold_loads(work: Work, days: float) -> bool:
    failures, allowed = 0, work.rounding
    for index in range(work.layer_count):
        allowed += STAGE_MOVEMENT * work.spans[index].compression / (work.refinement * work.fineness) ** 2
    while failures < MOST_FAILURES:
        heed_interrupts(work)
        before, work.rate = work.settlement, 0.0
        for i in range(work.first, work.last):
            work.trend[i] = 0.0
        if work.two_cv:
            foresee_yield(work, 0.0)
        if not solve_stage(work, work.time, days, CREEP_TIME):
            failures, days = failures + 1, AFTER_FAILURE * days
            for i in range(work.first, work.last):
                work.stress[i], work.strain[i] = work.stress_before[i], work.target[i]
            continue
        if days == FOREVER:
            return True
        if would_float(work) and _has_film(work):  # the film would grow for millions of stages
            return False
        days = min(days * min(allowed / (abs(work.settlement - before) + 1e-300), STAGE_GROWTH), FOREVER)
        for i in range(work.first, work.last):
            work.target[i] = work.strain[i]
    return False


@compiled
def would_float(work: Work) -> bool:
    """Whether the water would lift some soil, if these loads stayed."""
    floats = False
    for i in range(work.first, work.last):
        floats |= work.total[i] <= work.relief[i]
    return floats


@compiled
def _has_film(work: Work) -> bool:
    has_film = False
    for i in range(work.first, work.last):
        has_film |= work.stress[i] < work.least_stress[i]
    return has_film
