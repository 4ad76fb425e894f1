"""Solving one case, with a failure turned into an error that names the time and the layer."""

import logging
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..constitutive.law import ViscousLaw
from ..constitutive.loops import is_own
from ..inputs import limits
from ..inputs.arrays import Array
from ..inputs.errors import InputError, SolveError
from ..solver.column import PROBLEMS, Columns, Solution, profiles_fit, solve
from ..solver.records import Detail, Reading, Status
from .case import Case
from .data import kept_for_case
from .heads import has_heads
from .packing import pack, pack_layers, pack_loads, probes

FOREVER = 1e9  # days
USABLE_ERROR = 0.02  # of the settlement: a single solve that misses its tolerance by less is given, with a warning
ULTIMATE = (Reading.ULTIMATE, 0, 0.0)


@kept_for_case
def _kept(case: Case) -> dict[str, Any] | None:
    """A history solves its case again for its profiles and for other times. A user's law may change in between."""
    return {} if all(is_own(law) for layer in case.layers for law in layer.laws) else None


def _memory(case: Case) -> dict[str, Any]:
    kept = _kept(case)
    return {} if kept is None else kept


def _packed(case: Case) -> Columns:
    memory = _memory(case)
    if "columns" not in memory:
        memory["columns"] = pack(case)
    columns: Columns = memory["columns"]
    return columns


def solve_case(
    case: Case, times: NDArray[np.float64], where: NDArray[np.void], detail: Detail = Detail.NONE
) -> Solution:
    return _solve(case, _packed(case), times, where, detail)


def _solve(case: Case, columns: Columns, times: Array, where: NDArray[np.void], detail: Detail) -> Solution:
    """A run has its own warnings, among them that it missed the tolerance. Any other solve logs that."""
    solution = solve(columns, times, where, detail)
    outcome = solution.outcomes[0]
    if not outcome["status"]:
        return solution
    if outcome["status"] == Status.TOO_MANY_VALUES:
        raise _too_many_values(case, times)
    if not (outcome["status"] == Status.INACCURATE and outcome["error"] <= USABLE_ERROR):
        raise failure(case, outcome)
    if detail != Detail.EXTREMES:
        logging.getLogger("softground").warning("In a further solve, %s.", missed_tolerance(case, outcome["error"]))
    return solution


def missed_tolerance(case: Case, error: float) -> str:
    return (
        f"the settlement is less accurate than the {100 * case.analysis.tolerance:.2g} % that was asked: on the finest "
        f"grid it may be off by {100 * error:.2g} % of its largest value"
    )


def check_profiles_fit(case: Case) -> None:
    """Refuse a run whose profiles could not be held, before it starts."""
    if not profiles_fit(_packed(case), case.output_times):
        raise _too_many_values(case, case.output_times)


def _too_many_values(case: Case, times: Array) -> InputError:
    problem = f"the profiles of {len(case.layers)} layers at {len(times):,} times would not fit in memory"
    return InputError(f"{problem}; list fewer times or merge some layers, or write only the CSV", "analysis.times")


def failure(case: Case, outcome: Any) -> SolveError:
    problem = PROBLEMS[Status(outcome["status"])]
    if outcome["status"] in (Status.BAD_LAW, Status.STALLED):
        for layer in (case.layers[outcome["layer"]], *case.layers):
            for law in layer.laws:
                if raised := law.with_specific_gravity(layer.solids)._raised():
                    return SolveError(raised, float(outcome["time"]), layer.name)
    if outcome["status"] == Status.INACCURATE:
        problem += f" (the error is about {outcome['error']:.1g})"
    return SolveError(problem, float(outcome["time"]), case.layers[outcome["layer"]].name)


def distinct_days(days: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
    """The days as the solver takes them, and where each of the given ones is among those."""
    times, back = np.unique(np.asarray(days, float), return_inverse=True)
    if not 0 < len(times) <= limits.OUTPUT_TIMES:
        raise InputError(f"{len(times)} times are asked for; give 1 to {limits.OUTPUT_TIMES}")
    if not (times[0] >= 0 and times[-1] <= limits.LATEST_DAY):
        raise InputError(f"a time is before the case starts, or past {limits.LATEST_DAY:g} days; check it")
    return times, back


def _without_creep_packed(case: Case) -> Columns:
    """The loads are the same, so they are not packed again."""
    if not has_creep(case):
        return _packed(case)
    layers, constants = pack_layers(without_creep(case))
    return _packed(case)._replace(layers=layers, constants=constants)


def _solve_without_creep(case: Case, times: Array, where: NDArray[np.void]) -> Array:
    """[time, probe]; NaN if that cannot be solved."""
    try:
        readings: Array = _solve(case, _without_creep_packed(case), times, where, Detail.NONE).readings[0]
    except SolveError:
        return np.full((len(times), len(where)), np.nan)
    return readings


def primary_settlement(case: Case, times: Array) -> Array:
    """That of the same case without creep, at ascending times."""
    return _solve_without_creep(case, times, probes())[:, 0]


def primary_and_ultimate(case: Case, times: Array) -> tuple[Array, Array]:
    """The primary settlement, and that which the loads in place at each time would give if they stayed.

    They come from one solve, so that their errors mostly cancel in their ratio.
    """
    primary, ultimate = _solve_without_creep(case, times, probes(ULTIMATE)).T
    return primary, ultimate


@kept_for_case
def has_creep(case: Case) -> bool:
    return any(layer.creep and layer.creep.without_creep() is not layer.creep for layer in case.layers)


def without_creep(case: Case) -> Case:
    layers = tuple(
        layer.model_copy(update={"creep": layer.creep.without_creep()}) if layer.creep else layer
        for layer in case.layers
    )
    return case.model_copy(update={"layers": layers})


def creep_without_load(case: Case, times: Array) -> Array | None:
    """What viscous ground would creep with no load on it, at ascending times; None for other ground.

    The summary and a warning both need it, so the last answer is kept.
    """
    if case.layers[0].is_placed or not any(isinstance(layer.creep, ViscousLaw) for layer in case.layers):
        return None
    memory = _memory(case)
    if not np.array_equal(times, memory.get("idle times", ())):
        memory["idle creep"], memory["idle times"] = _solve_idle(case, times), times.copy()
    creep: Array = memory["idle creep"].copy()
    return creep


def _solve_idle(case: Case, times: Array) -> Array:
    resting = tuple(each.model_copy(update={"until": None}) for each in case.loads if each.at_rest)
    idle = case.model_copy(update={"loads": resting})
    loads, pieces = pack_loads(idle)
    columns = _packed(case)._replace(loads=loads, pieces=pieces)
    creep = _solve(idle, columns, times, probes(), Detail.NONE).readings[0, :, 0]
    still_settles = has_heads(case) or any(layer._is_underconsolidated for layer in case.layers)
    return creep - primary_settlement(idle, times) if still_settles or case._drains_water_depth is not None else creep


def settlement_at(case: Case, days: ArrayLike) -> NDArray[np.float64]:
    """The surface's settlement on days in any order."""
    times, back = distinct_days(days)
    return np.take(solve_case(case, times, probes()).readings[0, :, 0], back)
