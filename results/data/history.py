"""The numbers of a run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ...cases.case import Case
from ...cases.case_file import parse_case
from ...cases.solving import settlement_at
from ...inputs.arrays import Array
from ...inputs.errors import InputError
from ...solver.column import Solution
from .breakdown import Breakdown, break_down, degree_of_consolidation, placed_thickness, share_of_final
from .deferred import DEFERRED, find_warnings, solve_inside
from .strength import Strength, strength_of
from .stresses import Stresses, follow_stresses


@dataclass(frozen=True, eq=False, repr=False)
class HistoryData:
    """The numbers of a `History`, in m, day and kPa and positive downward. The profiles are [time, depth]."""

    time: Array
    settlement: Array
    rate: Array
    """m/day; on the day of an instant load, the rate just before it."""
    layer_names: tuple[str, ...]
    layer_settlement: Array
    """[time, layer]: each layer's compression."""
    depth: Array
    """The initial depth of each cell's node."""
    cell_thickness: Array
    initial_effective_stress: Array
    strain: Array
    excess_pore_pressure: Array
    effective_stress: Array
    displacement: Array
    void_ratio: Array | None
    """None if no layer has one; NaN in the layers that do not."""
    error_estimate: float
    """Of the settlement, over the largest settlement."""
    water_balance: float
    """The largest gap between the water that left and the volume lost, over the larger of them."""
    warnings: tuple[str, ...]
    _case: Case | str
    _stored: dict[str, Any] = field(default_factory=dict)
    _period: tuple[float, float] | None = None
    """The days of the residual settlement, if the run was given them."""
    _solution: Solution | None = None
    """With the extremes of each cell, which are enough for the warnings."""
    _last_rate: float | None = None
    """m/day, if the run found it, so that a summary needs no profiles."""

    def __post_init__(self) -> None:
        for name in DEFERRED:
            if vars(self)[name] is ...:
                del vars(self)[name]

    if not TYPE_CHECKING:  # or any misspelt name would pass

        def __getattr__(self, name):
            if name not in DEFERRED:
                return object.__getattribute__(self, name)
            if name == "warnings":
                vars(self)[name] = find_warnings(self.case, self.time, self._solution)
            else:
                found, warnings = solve_inside(self.case, self.time, name)
                vars(self).update(found)
                self._add_warnings(warnings)
            return vars(self)[name]

    def _add_warnings(self, warnings: Sequence[str]) -> None:
        """About what is solved for only when it is first wanted."""
        if warnings:
            vars(self)["warnings"] = tuple(dict.fromkeys([*self.warnings, *warnings]))

    @cached_property
    def case(self) -> Case:
        """The case that was run. In a loaded history, this needs any laws of the user's own to be defined."""
        return parse_case(self._case) if isinstance(self._case, str) else self._case

    @cached_property
    def _breakdown(self) -> Breakdown:
        return self._stored.get("breakdown") or break_down(self.case, self.time, self.settlement)

    @property
    def primary(self) -> Array:
        """The settlement of the same case without creep. It is solved for when it is first wanted."""
        return self._breakdown.primary

    @property
    def creep(self) -> Array:
        """The settlement less the primary part."""
        return self.settlement - self.primary

    @cached_property
    def degree(self) -> Array:
        """The primary settlement so far, over what the loads then in place would give in the end.

        It is above 1 while ground swells after a surcharge, and NaN where those loads would give nothing, or would
        float the soil.
        """
        stored: Array | None = self._stored.get("degree")
        return degree_of_consolidation(self.case, self.time) if stored is None else stored

    @cached_property
    def thickness(self) -> Array:
        """Of all the soil that is in place."""
        stored: Array | None = self._stored.get("thickness")
        return self.case.depths[-1] - self.case._surface(self.time) - self.settlement if stored is None else stored

    @cached_property
    def _placed_thickness(self) -> Array | None:
        """Of the placed layers alone; None if there are none."""
        if "placed_thickness" in self._stored:
            stored: Array | None = self._stored["placed_thickness"]
            return stored
        return placed_thickness(self.case, self.time, self.layer_settlement)

    @cached_property
    def _last_degree(self) -> float:
        if np.isfinite(ultimate := self._breakdown.ultimate) and self.time[-1] >= self.case.events[-1]:
            return float(share_of_final(self.case, self.primary[-1:], np.array([ultimate]))[0])
        return float(degree_of_consolidation(self.case, self.time[-1:])[0])

    @cached_property
    def _stresses(self) -> Stresses:
        stresses = follow_stresses(self.case, float(self.time[-1]))
        self._add_warnings(stresses.warnings)
        return stresses

    @cached_property
    def strength(self) -> Strength | None:
        """The undrained strength with depth, just before each stage and at the end. It is no stability check.

        It is solved for when it is first wanted, and is None if no layer has a `strength_ratio`.
        """
        if all(layer.strength_ratio is None for layer in self.case.layers):
            return None
        return strength_of(self.case, self._stresses)

    def settlement_at(self, when: Any) -> Any:
        """The settlement on a day, a date or a time such as `"20 year"`; an array for a list of them.

        It is solved for, to the tolerance.
        """
        return self._settlements(list(when)) if np.ndim(when) else float(self._settlements([when])[0])

    def residual_settlement(self, start: Any, end: Any = None) -> float:
        """The settlement between two days or dates; by default until the end of the run."""
        first, last = self.case.day(start), self.time[-1] if end is None else self.case.day(end)
        if last < first:
            raise InputError(f"the period ends on day {last:g}, before it starts; give a later end", "residual")
        before, after = self._settlements([first, last])
        return float(after - before)

    def _settlements(self, moments: list[Any]) -> Array:
        days = [self.case.day(moment) for moment in moments]
        rows = np.minimum(np.searchsorted(self.time, days), len(self.time) - 1)
        return self.settlement[rows] if np.array_equal(self.time[rows], days) else settlement_at(self.case, days)
