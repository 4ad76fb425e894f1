"""Meeting the tolerance: solve again with cells and steps halved, extrapolate, and stop when passes agree."""

import math

import numpy as np

from ..constitutive.compiling import allocating, compiled
from .grid import cut_segments, lay_cells, share_cells
from .ground import seat_ground
from .layout import MAX_CELLS, MAX_SHAPE_VALUES, PROFILES, Array, LoadKind, Status, Work
from .loading import plan_loads, spread_loads
from .recording import fail
from .soil import respond
from .stepping import march

MAX_PROFILE_VALUES = 30_000_000
MAX_CELL_STEPS = 200_000_000  # in one pass: some ten seconds
STEP_ERROR = 0.008  # of the expected movement, in a step of the coarsest pass at the default tolerance
NEWTON_ERROR = 0.5  # the last correction, over the tolerance; what is left after it is of its square
_FIELDS = len(PROFILES)


@allocating
def solve_member(work: Work, times: Array, best: Array, passes: Array, keep_profiles: bool) -> Array:
    """Fill `best[time, probe]` and `work.outcome`; probe 0 is the settlement. Returns the finest pass's profiles."""
    tolerance, outcome = work.site.tolerance, work.outcome
    fineness = min(max((1e-3 / tolerance) ** 0.25, 0.7), 4.0)
    outcome.status, outcome.error, work.time = Status.SOLVED.value, math.inf, 0.0
    profiles = np.empty((_FIELDS, 0, 0))
    plan_loads(work)
    cut_segments(work)
    if not _survey(work, times[len(times) - 1]):
        return profiles
    cells = share_cells(work, fineness, times[len(times) - 1])
    refinement, solved, failed = 1, 0, 0
    while True:
        count = cells * refinement
        too_large = count > MAX_CELLS or (count + 2) * work.shape_count > MAX_SHAPE_VALUES
        too_large |= keep_profiles and count * len(times) > MAX_PROFILE_VALUES
        # Give up as soon as the tolerance is out of reach even at third order: eight times less for four times the work.
        work_needed = count * outcome.steps * 2.0 * max(outcome.error / tolerance / 8.0, 1.0) ** (2 / 3)
        if too_large or (solved > 3 and work_needed > MAX_CELL_STEPS):
            if not failed:
                outcome.status = Status.INACCURATE.value if solved > 1 else Status.TOO_LARGE.value
            return profiles
        lay_cells(work, refinement)
        seat_ground(work)
        spread_loads(work)
        if keep_profiles and refinement > 1:
            profiles = np.empty((_FIELDS, len(times), count))
        work.step_tolerance = STEP_ERROR * work.movement / fineness**2
        work.newton_tolerance = NEWTON_ERROR * tolerance * work.movement / refinement
        readings, coarser = passes[solved % 2], passes[1 - solved % 2]
        if not march(work, times, refinement, readings, profiles):
            # A coarse grid can overshoot, so a failure is believed only when finer ones repeat it.
            failed += 1
            if failed == 3:
                return profiles
            fineness *= 1.5
            cells, refinement, solved = share_cells(work, fineness, times[len(times) - 1]), 1, 0
            profiles = np.empty((_FIELDS, 0, 0))
            continue
        outcome.status, outcome.cells = Status.SOLVED.value, count
        scale = _scale(work, readings)
        if refinement == 1 and work.movement > 3.0 * scale:
            work.movement = scale
            continue
        solved += 1
        outcome.error = _extrapolate(work, readings, coarser, best, solved) / scale
        outcome.water_balance /= max(work.peak_movement, work.throughflow, scale)
        if outcome.error <= tolerance:
            return profiles
        refinement *= 2


@compiled
def _survey(work: Work, end: float) -> bool:
    """Load two cells a layer, drained, to learn each layer's compression and pace. False if a law misbehaves."""
    lay_cells(work, 1)
    seat_ground(work)
    spread_loads(work)
    load, work.draining, work.elapsed = 0.0, False, end + 1e-30
    for j in range(work.load_count):
        if work.loads[j].start <= end and (work.loads[j].amount > 0.0 or work.loads[j].kind == LoadKind.DRAWDOWN):
            load += abs(work.loads[j].amount)
    work.movement = _least_movement(work)
    for index in range(work.layer_count):
        layer, span = work.layers[index], work.spans[index]
        respond(work, index)
        span.diffusivity = math.inf
        for i in range(span.first, span.last):
            if (layer.on_void_ratio or layer.void_ratio) and work.initial_volume[i] <= 1.0:
                return fail(work, Status.NO_VOIDS.value, i)
            if not (0.0 < work.slope[i] < math.inf and 0.0 <= work.resistivity[i] < math.inf):
                return fail(work, Status.BAD_LAW.value, i)
            work.stress[i] += load
        respond(work, index)
        span.compression = span.resistance = 0.0
        for i in range(span.first, span.last):
            strain = abs(work.strain[i]) if abs(work.strain[i]) < 0.5 else 0.5
            span.compression += work.thickness[i] * strain
            if 0.0 < work.resistivity[i] * work.slope[i] < math.inf:
                span.resistance += work.thickness[i] * work.resistivity[i]
                span.diffusivity = min(span.diffusivity, 1.0 / (work.resistivity[i] * work.slope[i]))
        reached = 2.0 * math.sqrt(span.diffusivity * end) / layer.thickness if end else 1.0
        work.movement += span.compression * (1.0 if work.site.drain_depth else min(reached, 1.0))
    return True


@compiled
def _least_movement(work: Work) -> float:
    """Less than this is rounding."""
    last = work.layer_count - 1
    return float(1e-9 * (work.spans[last].top + work.layers[last].thickness))


@compiled
def _scale(work: Work, readings: Array) -> float:
    """The largest settlement at an output time, unless the ground moved far more than that and came back."""
    scale = max(0.01 * work.peak_movement, _least_movement(work))
    for output in range(len(readings)):
        scale = max(scale, abs(readings[output, 0]))
    return float(scale)


@compiled
def _extrapolate(work: Work, readings: Array, coarser: Array, best: Array, solved: int) -> float:
    """Richardson's extrapolation into `best`. Returns the estimated error of its settlement, in metres."""
    largest = 0.0
    for output in range(len(best)):
        before = best[output, 0]
        for j in range(work.probe_count):
            value = readings[output, j]
            best[output, j] = value + (value - coarser[output, j]) / 3.0 if solved > 1 else value
        largest = max(largest, abs(best[output, 0] - before))
    return math.inf if solved == 1 else largest * (0.375 if solved == 2 else 1.0)
