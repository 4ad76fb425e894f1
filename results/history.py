"""The result of a run."""

import copy
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import __version__
from ..cases.case import Case
from ..cases.case_file import parse_case
from ..cases.checks.case_warnings import case_warnings, pore_pressure_note
from ..cases.checks.run_warnings import run_warnings
from ..cases.problem import Problem, problem_of
from ..cases.vertical import vertical_of
from ..inputs.arrays import Array
from ..inputs.errors import InputError, SolveError
from ..inputs.files import PathLike
from ..inputs.measures import Interval, When
from ..inputs.notices import Notice, remarks
from ..inputs.plain_strings import keeping_notices
from ..inputs.presentation.labelled import Contents, Labelled
from ..solver.column import Solution
from ..solver.records import Initial
from .derived import breakdown
from .derived.details import Details, read_details, solve_details
from .derived.profiles import Profiles, solve_profiles, solve_rate
from .derived.residual import days_at_jumps, largest_heave, largest_settlement, may_heave, turning_days
from .derived.stages import Curves
from .derived.strength import Strength, strength_of
from .derived.stresses import InitialState, Stresses, follow_stresses, preconsolidation_of
from .derived.summary import AtEnd, DepthSettlement, HistorySummary, Residual, summarise
from .exporting import csv_text, heading
from .held import Held, original

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .comparison import Comparison
    from .report.chapter import HasChapters
    from .stored.history import Stored

_NO_TURN = 1e-4  # of the largest settlement: a smaller movement the other way is the solver's own error


class Run(NamedTuple):
    """What a history keeps of the solve that made it."""

    problem: Problem
    solution: Solution
    """With the extremes of each cell, which are enough for the warnings."""
    residual: tuple[float, float] | None
    """The days of the residual settlement, if the run was given them."""


class _Warnings(Held[tuple[str, ...]]):
    """The run's own warnings, and then those of what has been solved for since."""

    def original(self, result: Any) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*super().original(result), *result._later_warnings]))


@dataclass(frozen=True, eq=False, repr=False)
class History(Labelled):
    """What happened to the ground, in m, day and kPa. Settlement, strain and displacement are positive downward.

    The profiles are [time, depth]. They and the rate are solved for on finer grids when one is first read, from the
    case and its laws as they were when it was run. Changing an array that you have read changes nothing that it
    later computes, draws or saves.
    """

    time: Held[Array] = Held()
    settlement: Held[Array] = Held()
    rate: Held[Array] = Held(lambda history: history._solve_rate())
    """m/day; on the day of an instant load, the rate just before it."""
    layer_names: Held[tuple[str, ...]] = Held()
    layer_settlement: Held[Array] = Held()
    """[time, layer]: each layer's compression, with its immediate settlement."""
    depth: Held[Array] = Held(lambda history: history._profiles.depth)
    """The initial depth of each cell's node."""
    cell_thickness: Held[Array] = Held(lambda history: history._profiles.cell_thickness)
    initial_effective_stress: Held[Array] = Held(lambda history: history._profiles.initial_effective_stress)
    strain: Held[Array] = Held(lambda history: history._profiles.strain, large=True)
    excess_pore_pressure: Held[Array] = Held(lambda history: history._profiles.excess_pore_pressure, large=True)
    effective_stress: Held[Array] = Held(lambda history: history._profiles.effective_stress, large=True)
    displacement: Held[Array] = Held(lambda history: history._profiles.displacement, large=True)
    void_ratio: Held[Array | None] = Held(lambda history: history._profiles.void_ratio, large=True)
    """None if no layer has one; NaN in the layers that do not."""
    error_estimate: Held[float] = Held()
    """Of the settlement, over the largest settlement."""
    water_balance: Held[float] = Held()
    """The largest gap between the water that left and the volume lost, over the larger of them."""
    warnings: Held[tuple[str, ...]] = _Warnings(lambda history: history._find_warnings())
    _: KW_ONLY
    listed_depths: Held[Array] = Held(lambda history: np.empty(0))
    """The initial depths whose settlement was asked for."""
    depth_settlement: Held[Array] = Held(lambda history: history._solve_depths(history.time))
    """[time, listed depth]."""
    _case: Case | str = ""
    """A loaded history has the text."""
    _run: Run | None = None
    _stored: "Stored | None" = None
    _later_warnings: list[Notice] = field(default_factory=list)

    def __post_init__(self) -> None:
        vars(self).update(self._stored or {})  # so what a file holds is never solved for

    @Held
    def case(self) -> Case:
        """The case that was run. In a loaded history, this needs any laws of the user's own to be defined."""
        return parse_case(self._case) if isinstance(self._case, str) else self._case

    @property
    def primary(self) -> Array:
        """The settlement of the same case without creep or immediate settlement, solved for when first wanted."""
        return self._breakdown.primary.copy()

    @Held
    def immediate(self) -> Array:
        """The part that comes at once, at constant volume, in layers that have an `undrained_modulus`."""
        return self._problem.immediate(self.time)

    @property
    def creep(self) -> Array:
        """The settlement less the immediate and the primary parts."""
        return self.settlement - self.immediate - self.primary

    @Held
    def degree(self) -> Array:
        """The primary settlement so far, over what the loads then in place would give in the end.

        It is above 1 while ground swells after a surcharge, and NaN where those loads would give nothing, or would
        float the soil.
        """
        return breakdown.degree_of_consolidation(self._problem, self.time)

    @Held
    def thickness(self) -> Array:
        """Of all the soil that is in place."""
        vertical = vertical_of(self.case)
        return vertical.base - vertical.surface_depth(self.time) - self.settlement

    @property
    def strength(self) -> Strength | None:
        """The undrained strength with depth, just before each stage and at the end. It is no stability check.

        It is solved for when it is first wanted, and is None if no layer has a `strength_ratio`.
        """
        return copy.deepcopy(self._strength)

    @property
    def initial_state(self) -> InitialState:
        """The initial effective and preconsolidation stresses. Unlike the profiles, they take no further solve."""
        if self._run is None:
            stored = self._details.depth_curves
            return InitialState(stored.depth.copy(), stored.initial_stress.copy(), stored.preconsolidation.copy())
        cells = self._run.solution.cells.copy()
        yields = preconsolidation_of(self._problem.vertical, cells)
        return InitialState(cells[Initial.DEPTH], cells[Initial.INITIAL_STRESS], yields)

    def settlement_at(self, when: When | Sequence[When] | ArrayLike) -> Any:
        """The settlement on a day, a date or a time such as `"20 year"`; an array for a list of them.

        It is solved for, to the tolerance, unless those are among the history's times.
        """
        moments: Any = when
        return self._settlements(list(moments)) if np.ndim(moments) else float(self._settlements([moments])[0])

    def residual_settlement(self, start: When, end: When | None = None) -> float:
        """The net movement between two days or dates, by default until the end. `summary` has its heave apart."""
        first, last = self.case.day(start), self.time[-1] if end is None else self.case.day(end)
        if last < first:
            raise InputError(f"the period ends on day {last:g}, before it starts; give a later end", "residual")
        before, after = self._settlements([first, last])
        return float(after - before)

    def summary(self, residual: Interval | None = None, *, strength: bool = True) -> HistorySummary:
        """The headline figures, as `softground run --json` prints them.

        `residual` is the period for the residual settlement; by default the run's, or else from the last change of
        load to the end. The `strength` takes many times as long as the rest, and is an empty list if it is not wanted.
        """
        if self._stored is None:
            end = float(self.time[-1])
            period = residual or (self._run and self._run.residual) or (self._problem.vertical.last_change(end), end)
            between = self._residual(period)
            return summarise(self, self._breakdown, self._at_end, between, self.strength if strength else None)
        summary = copy.deepcopy(self._stored["_summary"])
        if not strength:
            summary["strength"] = []
        if residual:
            summary = {**summary, **self._residual(residual)}
            if not np.isin([summary["residual_from_day"], summary["residual_to_day"]], self.time).all():
                text = "the file lacks the days of this period, so the residual is solved again by softground {version}"
                note = Notice("residual_solved_again", text, version=__version__)
                summary = {**summary, **remarks([*summary["notes"], note], summary["warnings"])}
        return summary

    @keeping_notices()
    def save(self, path: PathLike) -> None:
        """Write an HDF5 file that is also netCDF-4. An existing file is replaced only by a complete one."""
        from .stored.history import save_history

        variables = self._contents().variables
        save_history(path, self._case, variables, self.summary(), self._complete_details, self._version)

    def to_csv(self) -> str:
        """The settlement against time."""
        layers = zip(self.layer_names, self.layer_settlement.T, strict=True)
        at_depths = zip(self.listed_depths, self.depth_settlement.T, strict=True)
        columns = {
            "time_day": self.time,
            "settlement_m": self.settlement,
            "primary_m": self.primary,
            "creep_m": self.creep,
            "rate_m_per_day": self.rate,
            # The name follows a fixed word, so no cell can begin a spreadsheet's formula.
            **{f"layer_{name}_m".replace(";", "_").replace(",", "_"): values for name, values in layers},
            **{name if name == "degree" else f"{name}_m": values for name, values in self._derived().items()},
            "immediate_m": self.immediate,
            **{f"at_depth_{depth:g}_m": values for depth, values in at_depths},
        }
        return csv_text(columns, "nan")

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the load, the settlement and the isochrones, and save them if a path is given."""
        from .plots.figures import finish
        from .plots.history import draw_history

        return finish(draw_history(self, self._details), path)

    @keeping_notices()
    def report(
        self,
        path: PathLike,
        comparison: "Comparison | None" = None,
        *,
        residual: Interval | None = None,
        include: Iterable["HasChapters"] = (),
    ) -> None:
        """Write one self-contained HTML file from which the sums can be checked.

        A `comparison` with a record is a chapter of it, and so is each result in `include`, such as a section, a plan,
        a design or a forecast. `residual` is as for `summary`.
        """
        from .report.page import write_report

        shown, others = self._details, [*filter(None, [comparison]), *include]
        write_report(path, self, self.summary(residual), shown, self._version, others)

    # Each of these is computed when it is first read, unless the history's file has given it.

    @Held
    def _problem(self) -> Problem:
        """A loaded history packs its case only for a question that its file cannot answer."""
        return self._run.problem if self._run else problem_of(self.case)

    def _find_warnings(self) -> tuple[Notice, ...]:
        found = run_warnings(self._problem, self.time, self._run.solution) if self._run else ()
        return (*case_warnings(self._problem.vertical), *found)

    @Held
    def _profiles(self) -> Profiles:
        profiles, warnings = solve_profiles(self._problem, self.time)
        self._later_warnings.extend(warnings)
        return profiles

    def _solve_rate(self) -> Array:
        try:
            return self._profiles.rate
        except InputError:  # the profiles do not fit in memory
            return solve_rate(self._problem, self.time)

    @Held
    def _breakdown(self) -> breakdown.Breakdown:
        return breakdown.break_down(self._problem, self.time, self.settlement)

    @Held
    def _stresses(self) -> Stresses:
        followed, warnings = follow_stresses(self._problem, float(self.time[-1]))
        self._later_warnings.extend(warnings)
        return followed

    @Held
    def _strength(self) -> Strength | None:
        if all(layer.strength_ratio is None for layer in self.case.layers):
            return None
        return strength_of(vertical_of(self.case), self._stresses)

    @Held
    def _complete_details(self) -> Details | None:
        """None if they cannot be solved for, do not fit in memory, or are not in the history's file."""
        with suppress(SolveError, InputError):
            own = self.time, self.settlement, self.primary, self._layer_consolidation
            return solve_details(self._problem, self._stresses, *own)
        return None

    def _settlements(self, moments: Iterable[When]) -> Array:
        time, days = self.time, [self.case.day(moment) for moment in moments]
        rows = np.minimum(np.searchsorted(time, days), len(time) - 1)
        return self.settlement[rows] if np.array_equal(time[rows], days) else self._problem.settlement_at(days)

    def _solve_depths(self, days: Array) -> Array:
        if not len(depths := self.listed_depths):
            return np.empty((len(days), 0))
        return self._problem.settlement_at_depths(days, depths.tolist())

    def _at_depths(self, start: float, stop: float) -> list[DepthSettlement]:
        """At the end, and between two days."""
        time, known, days = self.time, self.depth_settlement, np.array([start, stop])
        before, after = known[np.searchsorted(time, days)] if np.isin(days, time).all() else self._solve_depths(days)
        rows = np.transpose([self.listed_depths, known[-1], after - before]).tolist()
        return [{"depth_m": depth, "settlement_m": last, "residual_m": residual} for depth, last, residual in rows]

    @Held
    def _layer_immediate(self) -> Array:
        """At the end."""
        below = self._problem.immediate_below(self.time[-1:])[0]
        return np.asarray(below - np.append(below[1:], 0.0))

    @property
    def _layer_consolidation(self) -> Array:
        """Each layer's settlement at the end, less the immediate part."""
        return np.asarray(self.layer_settlement[-1] - self._layer_immediate)

    def _residual(self, period: Interval) -> Residual:
        start, stop = (float(self.case.day(moment)) for moment in period)
        net = self.residual_settlement(start, stop)
        curve = self._curve_between(start, stop)
        settlement, heave = float(largest_settlement(curve)), float(largest_heave(curve))
        if min(settlement, heave) <= _NO_TURN * np.abs(self.settlement).max():
            settlement, heave = max(net, 0.0), max(-net, 0.0)
        return {
            "residual_from_day": start,
            "residual_to_day": stop,
            "residual_m": net,
            "residual_settlement_m": settlement,
            "residual_heave_m": heave,
            "depths": self._at_depths(start, stop) if len(self.listed_depths) else [],
        }

    def _curve_between(self, start: float, stop: float) -> Array:
        """Closely enough to show where it turns. It is solved for only if the history's own times will not do."""
        time, vertical = self.time, vertical_of(self.case)
        are_close = vertical.analysis.times is None or self._stored is not None
        jumps = days_at_jumps(vertical, start, stop)
        if may_heave(vertical) and not (are_close and np.isin([start, stop, *jumps], time).all()):
            return self._problem.settlement_at(turning_days(vertical, start, stop))
        own = self.settlement[(time >= start) & (time <= stop)]
        return own if len(own) else np.zeros(1)

    @Held
    def _at_end(self) -> AtEnd:
        """The rate and the degree are solved for only if the run and its breakdown have not found them."""
        problem, end, parts = self._problem, self.time[-1:], self._breakdown
        rate = self._run.solution.outcomes["rate"][0] if self._run else math.nan
        if np.isfinite(parts.ultimate) and end[0] >= problem.vertical.events[-1]:
            degree = breakdown.share_of_final(problem.vertical, parts.primary[-1:], np.array([parts.ultimate]))
        else:
            degree = breakdown.degree_of_consolidation(problem, end)
        rate, placed = solve_rate(problem, end)[0] if math.isnan(rate) else rate, self._placed_thickness
        return AtEnd(
            float(rate), float(degree[0]), None if placed is None else float(placed[-1]), self._layer_immediate
        )

    @Held
    def _placed_thickness(self) -> Array | None:
        """Of the placed layers alone; None if there are none."""
        compression = self.layer_settlement[:, [layer.is_placed for layer in self.case.layers]].sum(axis=1)
        return breakdown.placed_thickness(vertical_of(self.case), self.time, compression)

    @Held
    def _pore_pressure_note(self) -> str:
        return pore_pressure_note(vertical_of(self.case))

    @Held
    def _version(self) -> str:
        """Of the softground that solved it."""
        return __version__

    @Held
    def _reported_degree(self) -> Array:
        return self.degree

    @Held
    def _details(self) -> Details:
        """The complete ones; failing those, what can be read off its own arrays."""
        if self._complete_details:
            return self._complete_details
        placed = self._placed_thickness
        thickness = 0 * self.time if placed is None else placed
        curves = Curves(self.time, self.settlement, self.primary, thickness, self.immediate)
        profiles = Profiles(*(original(self, name) for name in Profiles._fields))
        return read_details(vertical_of(self.case), curves, profiles, self._reported_degree, self._layer_consolidation)

    def _derived(self) -> dict[str, Array]:
        with suppress(InputError):  # a file from 0.1.0 lacks these, and needs its case's laws for them
            found = {"degree": self.degree, "thickness": self.thickness, "placed_thickness": self._placed_thickness}
            return {name: values for name, values in found.items() if values is not None}
        return {}

    def _contents(self) -> Contents:
        from .stored.history import history_variables

        arrays = {name: original(self, name) for name in ("time", "settlement", "layer_settlement", *Profiles._fields)}
        arrays |= {"layer": self.layer_names, "primary": self.primary, "immediate": self.immediate, **self._derived()}
        if len(self.listed_depths):
            arrays |= {"listed_depth": self.listed_depths, "depth_settlement": self.depth_settlement}
        arrays["creep_without_load"] = self._breakdown.creep_without_load
        variables = history_variables(arrays, self._pore_pressure_note)
        return Contents(variables, ("time",), *heading(self._case, self.warnings))

    def _headline(self) -> str:
        return f"{self.settlement[-1]:.4g} m at day {self.time[-1]:g}, {len(self.time)} times"

    def _figures(self) -> dict[str, object]:
        """Not the summary, which takes further solves."""
        layers = zip(self.layer_names, self.layer_settlement[-1], strict=True)
        return {
            "title": heading(self._case, ())[0]["title"],
            "end_day": self.time[-1],
            "settlement_m": self.settlement[-1],
            "error_estimate": self.error_estimate,
            "layers": [{"layer": name, "settlement_m": settlement} for name, settlement in layers],
        }


def load_history(path: PathLike) -> History:
    """Read a history. This runs no code and needs none of its case's laws."""
    from .stored.history import read_history

    return History(**read_history(path))
