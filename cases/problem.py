"""One case, packed once for the solver, and the questions that a result asks of it afterwards."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..compiling.digest import digest_of
from ..constitutive import loops
from ..constitutive.law import Law, ViscousLaw
from ..inputs import limits
from ..inputs.arrays import Array, Indices, Mask
from ..inputs.errors import InputError, SolveError
from ..solver.column import PROBLEMS, Packed, Solution, profiles_fit, solve
from ..solver.records import Detail, Reading, Status
from .checks.run_warnings import missed_tolerance
from .model.layer import Layer, is_underconsolidated
from .model.load import Load
from .packing.columns import pack, pack_layers, pack_loads, primary_only, probes, with_addresses
from .vertical import Vertical, kept_with_case, vertical_of

if TYPE_CHECKING:
    from .case import Case

USABLE_ERROR = 0.02  # of the settlement: a solve that misses its tolerance by less is given, with a warning
ULTIMATE, IMMEDIATE = (Reading.ULTIMATE, 0, 0.0), (Reading.IMMEDIATE, 0, 0.0)


def is_usable(outcomes: NDArray[np.void]) -> Mask:
    nearly = (outcomes["status"] == Status.INACCURATE) & (outcomes["error"] <= USABLE_ERROR)
    return np.asarray((outcomes["status"] == Status.SOLVED) | nearly)


def users_laws(layers: Iterable[Layer]) -> list[Law]:
    """Those that are not the package's own. They may read globals, which may change."""
    return [law for layer in layers for law in layer.laws if not loops.is_own(law)]


def problem_of(case: "Case") -> "Problem":
    """The case as its laws are now. So one with a user's law is packed afresh each time."""
    return _new_problem(case) if users_laws(case.layers) else _kept_problem(case)


def _new_problem(case: "Case") -> "Problem":
    return Problem(vertical_of(case), pack(case))


_kept_problem = kept_with_case(_new_problem)


class Problem:
    """It holds the laws' constants and compiled kernels as they were when it was packed, and never asks for them again.

    So all that it gives belongs to one and the same run. A failure is a `SolveError` with the time and the layer.
    """

    def __init__(self, vertical: Vertical, columns: Packed, primary: Packed | None = None) -> None:
        """`primary` has the layers without creep or immediate settlement, if those have been packed already."""
        self.vertical, self._packed, self._primary, self._is_linked = vertical, columns, primary, True
        self._kernels = [digest_of(law.kernel) for law in users_laws(vertical.layers)]
        self._last_unloaded_creep = np.empty(0), np.empty(0)
        if self._kernels:
            self._primary_only()  # now, since a user's law may change before it is wanted

    def __deepcopy__(self, memo: object) -> "Problem":
        return self

    def __getstate__(self) -> dict[str, object]:
        """The kernels' addresses mean nothing in another process, so they are found again before it next solves."""
        return vars(self) | {"_is_linked": False}

    @property
    def _columns(self) -> Packed:
        if not self._is_linked:
            for law, digest in zip(users_laws(self.vertical.layers), self._kernels, strict=True):
                if digest_of(law.kernel) != digest:
                    fix = "set its globals as they were, or save() the result where it is run"
                    raise InputError(f"the law '{law.name}' is not the one that this result was run with; {fix}")
            self._primary = self._primary and with_addresses(self._primary, primary_only(self.vertical))
            self._packed, self._is_linked = with_addresses(self._packed, self.vertical), True
        return self._packed

    def _primary_only(self) -> Packed:
        columns = self._columns
        if not (self.has_creep or self.vertical.has_immediate):
            return columns
        if self._primary is None:
            layers, constants = pack_layers(primary_only(self.vertical))
            self._primary = columns._replace(layers=layers, constants=constants)
        return columns._replace(layers=self._primary.layers, constants=self._primary.constants)

    @cached_property
    def has_creep(self) -> bool:
        return any(layer.creep and layer.creep.without_creep() is not layer.creep for layer in self.vertical.layers)

    def with_loads(self, loads: Sequence[Load]) -> "Problem":
        """The same ground under other loads."""
        vertical = replace(self.vertical, given_loads=loads)
        rows, pieces, points = pack_loads(vertical)
        return Problem(vertical, self._columns._replace(loads=rows, pieces=pieces, points=points), self._primary)

    def without_submergence(self) -> "Problem":
        sites = self._columns.sites.copy()
        sites["submergence"] = False
        return Problem(self.vertical, self._columns._replace(sites=sites), self._primary)

    def solve(self, times: Array, where: NDArray[np.void] | None = None, detail: Detail = Detail.NONE) -> Solution:
        """At ascending times, with the probes `where`; by default the settlement's alone."""
        return self._solve(self._columns, times, probes() if where is None else where, detail)

    def settlement_at_depths(self, days: ArrayLike, depths: Iterable[float]) -> Array:
        """[day, depth]: how far the soil that starts at each depth has sunk, on days in any order."""
        times, back = distinct_days(days)
        return self.solve(times, probes(*((Reading.DISPLACEMENT, 0, depth) for depth in depths))).readings[0, back, 1:]

    def immediate_below(self, times: Array) -> Array:
        """[time, layer]: the immediate settlement of the top of each layer, at ascending times."""
        count = len(self.vertical.layers)
        if not self.vertical.has_immediate:
            return np.zeros((len(times), count))
        tops = ((Reading.IMMEDIATE, index, 0.0) for index in range(count))
        return self.solve(times, probes(*tops)).readings[0, :, 1:]

    def immediate(self, times: Array) -> Array:
        """That of the surface."""
        return self.immediate_below(times)[:, 0].copy()

    def settlement_at(self, days: ArrayLike) -> Array:
        """The surface's settlement on days in any order."""
        times, back = distinct_days(days)
        return np.take(self.solve(times).readings[0, :, 0], back)

    def primary_settlement(self, times: Array) -> Array:
        """That of the case without creep or immediate settlement, at ascending times; NaN if it cannot be solved."""
        return self._solve_primary(times, probes())[:, 0]

    def primary_and_ultimate(self, times: Array) -> tuple[Array, Array]:
        """The primary settlement, and that which the loads in place at each time would give if they stayed.

        They come from one solve, so that their errors mostly cancel in their ratio.
        """
        primary, ultimate = self._solve_primary(times, probes(ULTIMATE)).T
        return primary, ultimate

    def creep_without_load(self, times: Array) -> Array | None:
        """What viscous ground would creep with no load on it, at ascending times; None for other ground.

        The summary and a warning both need it, so the last answer is kept.
        """
        vertical = self.vertical
        if vertical.layers[0].is_placed or not any(isinstance(layer.creep, ViscousLaw) for layer in vertical.layers):
            return None
        last_times, creep = self._last_unloaded_creep
        if not np.array_equal(times, last_times):
            resting = [load.model_copy(update={"until": None}) for load in vertical.given_loads if load.at_rest]
            unloaded = self.with_loads(resting)
            creep = unloaded.solve(times).readings[0, :, 0]
            has_other_heads = vertical.has_heads or vertical.drains_water_depth is not None
            if has_other_heads or any(map(is_underconsolidated, vertical.layers)):  # it consolidates even so
                creep = creep - unloaded.primary_settlement(times)
            self._last_unloaded_creep = times.copy(), creep
        return creep.copy()

    def virgin_curve(self, layer: int, stress: Array, initial_stress: Array) -> list[Array]:
        """The value and the slope of a layer's compression law."""
        packed, constants = self._columns.layers[0, layer], self._columns.constants[0]
        first = packed["compression_at"]
        own = constants[first : first + int(constants[first - 1])].tolist()
        given = {"curve_stress": stress, "initial_stress": initial_stress}
        return loops.evaluate(int(packed["compression"]), own, given, ["curve", "curve_slope"])

    def is_natural(self, layer: int) -> bool:
        """Whether a layer's laws are in natural strain."""
        return bool(self._columns.layers[0, layer]["natural"])

    def check_profiles_fit(self, times: Array) -> None:
        """Refuse a run whose profiles could not be held, before it starts."""
        if not profiles_fit(self._columns, times):
            raise self._too_many_values(times)

    def _solve_primary(self, times: Array, where: NDArray[np.void]) -> Array:
        """[time, probe]."""
        try:
            readings: Array = self._solve(self._primary_only(), times, where, Detail.NONE).readings[0]
        except SolveError:
            return np.full((len(times), len(where)), np.nan)
        return readings

    def _solve(self, columns: Packed, times: Array, where: NDArray[np.void], detail: Detail) -> Solution:
        """A run has its own warnings, among them that it missed the tolerance. Any other solve logs that."""
        solution = solve(columns, times, where, detail)
        outcome = solution.outcomes[0]
        if not outcome["status"]:
            return solution
        if outcome["status"] == Status.TOO_MANY_VALUES:
            raise self._too_many_values(times)
        if not is_usable(solution.outcomes)[0]:
            raise self._failure(outcome)
        if detail != Detail.EXTREMES:
            missed = missed_tolerance(self.vertical, outcome["error"])
            logging.getLogger("softground").warning("In a further solve, %s.", missed)
        return solution

    def _too_many_values(self, times: Array) -> InputError:
        problem = f"the profiles of {len(self.vertical.layers)} layers at {len(times):,} times would not fit in memory"
        return InputError(f"{problem}; list fewer times or merge some layers, or write only the CSV", "analysis.times")

    def _failure(self, outcome: np.void) -> SolveError:
        status, time, layers = Status(outcome["status"]), float(outcome["time"]), self.vertical.layers
        if status in (Status.BAD_LAW, Status.STALLED):
            for layer in (layers[outcome["layer"]], *layers):
                for law in layer.laws:
                    if raised := law.with_specific_gravity(layer.solids)._raised():
                        return SolveError(raised, time, layer.name)
        size = f" (the error is about {outcome['error']:.1g})" if status == Status.INACCURATE else ""
        return SolveError(PROBLEMS[status] + size, time, layers[outcome["layer"]].name)


def distinct_days(days: ArrayLike) -> tuple[Array, Indices]:
    """The days as the solver takes them, and where each of the given ones is among those."""
    times, back = np.unique(np.asarray(days, float), return_inverse=True)
    if not 0 < len(times) <= limits.OUTPUT_TIMES:
        raise InputError(f"{len(times)} times are asked for; give 1 to {limits.OUTPUT_TIMES}")
    if not (times[0] >= 0 and times[-1] <= limits.LATEST_DAY):
        raise InputError(f"a time is before the case starts, or past {limits.LATEST_DAY:g} days; check it")
    return times, back
