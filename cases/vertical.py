"""A case resolved at the vertical that is solved. The rest of the code reads this, and not the case's keys."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import date
from functools import cached_property, partial, wraps
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ..inputs.arrays import Array, Condition, PerRun, only_where, or_else
from ..inputs.errors import InputError
from ..inputs.measures import When, day_of
from ..inputs.model import keyword
from ..inputs.notices import Notice
from .geometry.earthworks import Earthwork, earthworks
from .geometry.kriging import bends, interpolated
from .geometry.strata import THINNEST, Graded, Strata, strata_at
from .loads.applied import AppliedLoad, Lift
from .loads.change import Change
from .loads.kinds import KINDS
from .loads.series import timed_series
from .model.borehole import Borehole, Section
from .model.columns import Columns
from .model.drains import Drains
from .model.layer import Layer
from .model.load import Load
from .model.settings import Analysis, Drainage, Ground

if TYPE_CHECKING:
    from .case import Case

_Value = TypeVar("_Value")
_Kind = TypeVar("_Kind", bound=AppliedLoad)
_SHARES_OF_A_RUN = np.append(np.linspace(0, 1, 51), np.geomspace(1e-5, 1, 61))


def kept_with_case(function: Callable[["Case"], _Value]) -> Callable[["Case"], _Value]:
    """Call it once for each case. Unlike a `cached_property`, the value does not pass to a changed copy."""

    @wraps(function)
    def kept(case: "Case") -> _Value:
        if not hasattr(case, "_derived"):
            object.__setattr__(case, "_derived", {})
        derived: dict[object, _Value] = case._derived  # type: ignore[attr-defined]
        if function not in derived:
            derived[function] = function(case)
        return derived[function]

    return kept


@kept_with_case
def vertical_of(case: "Case") -> "Vertical":
    tables = {field.name: vars(case)[field.name] for field in fields(Vertical) if field.name != "given_loads"}
    return Vertical(**tables, given_loads=case.loads)


@dataclass(eq=False)
class Vertical:
    """The ground and the loads at one point of the site, in m, day and kPa. It is not changed once it is made.

    Any number may be an array, with one value for each run of an ensemble. Depths are initial ones, from the original
    surface.
    """

    start_date: date | None
    analysis: Analysis
    drainage: Drainage
    ground: Ground
    layers: Sequence[Layer]
    given_loads: Sequence[Load]
    drains: Drains | None
    columns: Columns | None
    boreholes: Sequence[Borehole]
    section: Section | None
    warnings: Sequence[str]
    """Those that are written in the case."""

    def __post_init__(self) -> None:
        self.x, self.y = self._position()
        self.level, self.water_depth, self.thicknesses = self.strata_at(self.x, self.y)
        self.depths: list[PerRun] = [0.0, *accumulate(self.thicknesses)]
        """Of the top of each layer, and of the base."""
        self.base = self.depths[-1]
        self.outside_water_depth = self.water_depth
        """As it is given. It is not the column's own where slurry keeps its water."""
        if (slurry := self._sealed_slurry()) is not None:
            self.water_depth = self._held_water_depth(slurry)
        self.loads = [self._applied(load, index) for index, load in enumerate(self.given_loads)]
        self._digging = [load for load in self.loads if load.may_dig]

    # The ground.

    def _position(self) -> tuple[PerRun, PerRun]:
        """The section's `at`, or else the middle one of the verticals that it lists."""
        if self.section is None:
            return 0.0, 0.0
        listed = self.section.x or (0.0,)
        return or_else(self.section.at, listed[(len(listed) - 1) // 2]), self.section.y

    def strata_at(self, x: PerRun, y: PerRun) -> Strata:
        return strata_at(self.layers, self.ground.water_depth, self.boreholes, x, y)

    def surface_depth(self, day: PerRun) -> PerRun:
        """The depth of the top of the soil that is in place on a day."""
        depth: PerRun = 0.0
        for layer, thickness in zip(self.layers, self.thicknesses, strict=True):
            if layer.is_placed:
                depth = depth + thickness * (1 - self.arrival(layer).done(day))
        for load in self._digging:
            depth = np.maximum(depth, load.dug_depth(self, day))
        return depth

    @cached_property
    def columns_depth(self) -> PerRun:
        """Of any columns, as `drains_depth`. The line where their zone meets the drains' has none."""
        if (columns := self.columns) is None:
            return 0.0
        depth = columns._depth_at(self.x, self.y, self.level, self.base)
        return only_where(np.logical_not(columns._meets(self.drains, self.x, self.y)), depth) if self.drains else depth

    @cached_property
    def has_immediate(self) -> bool:
        """Whether any layer has an undrained modulus."""
        return any(layer.undrained_modulus is not None for layer in self.layers)

    @property
    def settles_at_once(self) -> bool:
        """Whether the settlement jumps when a load changes suddenly."""
        return self.has_immediate or any(layer.free_draining and layer.compression for layer in self.layers)

    # The water.

    def _sealed_slurry(self) -> int | None:
        """The index of the uppermost placed layer, if nothing under it lets its water down to the water table."""
        first = next((i for i, layer in enumerate(self.layers) if layer.is_placed and not layer.free_draining), None)
        has_outlet = self.drainage.bottom == "drained" or any(layer.free_draining for layer in self.layers[first:])
        return None if has_outlet else first

    def _held_water_depth(self, slurry: int) -> PerRun:
        """At the slurry's top, unless that would also flood dry ground under it."""
        ground = next((i for i, layer in enumerate(self.layers) if not layer.is_placed), None)
        is_wet = ground is None or self.water_depth <= self.depths[ground] + THINNEST
        return np.where(is_wet, np.minimum(self.water_depth, self.depths[slurry]), self.water_depth)[()]

    @cached_property
    def heads(self) -> list[Graded | None]:
        """Each layer's level of water above the water table, where the layer or the boreholes give one."""
        heads: list[Graded | None] = [layer.head for layer in self.layers]
        for index, layer in enumerate(self.layers):
            if self.boreholes and self.boreholes[0].top_head.of(layer.name) is not None:
                tops = [or_else(hole.top_head.of(layer.name)) for hole in self.boreholes]
                bases = [or_else(hole.bottom_head.of(layer.name)) for hole in self.boreholes]
                top, base = interpolated(self.boreholes, [tops, bases], self.x, self.y)
                heads[index] = top, base
        return heads

    @property
    def has_heads(self) -> bool:
        """Whether the pore pressure at rest may be other than hydrostatic."""
        return self.ground.base_head is not None or any(head is not None for head in self.heads)

    @property
    def aquifers(self) -> dict[str, int]:
        free = {keyword(layer.name): index for index, layer in enumerate(self.layers) if layer.free_draining}
        return {"base": -1, **free} if self.drainage.bottom == "drained" else free

    @property
    def in_zone_of_drains(self) -> Condition:
        """False only where there are drains, and they stop short of this vertical."""
        return self.drains is None or self.drains._covers(self.x, self.y)

    @cached_property
    def drains_depth(self) -> PerRun:
        """As it is asked for, which may be below the base; 0 where there are no drains."""
        return self.drains._depth_at(self.x, self.y, self.level, self.base) if self.drains else 0.0

    @property
    def columns_drain(self) -> bool:
        return self.columns is not None and self.columns.draining

    @property
    def drains_radially(self) -> bool:
        """Whether the case has drains or draining columns, at this vertical or at another."""
        return self.drains is not None or self.columns_drain

    @property
    def drains_water_depth(self) -> PerRun | None:
        """None where the drains hold no level of their own."""
        if (drains := self.drains) is None:
            return None
        return drains.water_depth if drains.water_level is None else self.level - drains.water_level

    # The loads.

    def loads_of(self, kind: type[_Kind]) -> list[_Kind]:
        return [load for load in self.loads if isinstance(load, kind)]

    def loads_by_kind(self) -> dict[type[AppliedLoad], list[AppliedLoad]]:
        return {kind: self.loads_of(kind) for kind in dict.fromkeys(map(type, self.loads))}

    def total_load(self, loads: Iterable[AppliedLoad], days: Array) -> Array:
        """The sum in kPa of some of its loads, as they are applied."""
        return np.zeros(len(days)) + sum(load.applied(self, days) for load in loads)

    @property
    def surface_loads(self) -> list[AppliedLoad]:
        return [load for load in self.loads if load.bears_on_ground]

    def lifts(self, x: PerRun, y: PerRun) -> Iterator[Lift]:
        """Each placing or removal of fill, with its thickness above some points."""
        return (lift for load in self.loads for lift in load.lifts(self, x, y))

    @cached_property
    def earthworks(self) -> list[Earthwork]:
        """What the outlines add and take, along the section."""
        effective_weights = []
        for layer in self.layers:
            saturated = or_else(layer.unit_weight, np.nan)
            effective_weights.append(
                (or_else(layer.moist_unit_weight, saturated), saturated - self.ground.water_unit_weight)
            )
        stages = [stage for load in self.loads if (stage := load.stage())]
        kinks = partial(bends, self.boreholes, self.y)
        return earthworks(stages, lambda x: self.strata_at(x, self.y), kinks, effective_weights)

    # The days.

    def day(self, moment: When) -> float:
        return day_of(moment, self.start_date)

    def _applied(self, load: Load, index: int) -> AppliedLoad:
        try:
            series = timed_series(load.series, self.start_date) if load.series else None
        except InputError as error:
            raise InputError(error.problem, f"load.{load.name or index}.{error.place}") from None
        changes = [*series.changes] if series else [Change(self.day(load.start), load.duration, 1.0)]
        if load.until is not None:
            removed = series.last_share if series else 1.0
            changes.append(Change(self.day(load.until), or_else(load.removal_duration), -removed))
        return KINDS[load.kind](load, index, changes, series)

    def arrival(self, layer: Layer) -> Change:
        """The placing of a placed layer."""
        return Change(0.0 if layer.placed is True else self.day(layer.placed), or_else(layer.placing), 1.0)

    @property
    def stages(self) -> list[Change]:
        """Every placing and removal of load, placed layers among them."""
        arrivals = [self.arrival(layer) for layer in self.layers if layer.is_placed]
        return arrivals + [stage for load in self.loads for stage in load.stages]

    @cached_property
    def stage_days(self) -> list[float]:
        """The days on which a stage starts or stops, or the drains start, ascending. They are for one run only."""
        days = {0.0, self.day(self.drains.start)} if self.drains else {0.0}
        for stage in self.stages:
            days |= {float(stage.start), float(stage.start + stage.duration)}
        return sorted(days)

    @cached_property
    def events(self) -> list[float]:
        """Those days, and the ends and the corners of each series."""
        return sorted({*self.stage_days, *(float(day) for load in self.loads if load.series for day in load.events)})

    def notes(self) -> list[Notice]:
        notes = [note for load in self.loads for note in load.notes()]
        if assumed := [layer.name for layer in self.layers if _lacks_recompression(layer)]:
            text = "no recompression slope is given for {layers}, so it is taken as a tenth of the virgin slope"
            notes.append(Notice("recompression_assumed", text, layers=assumed))
        return [*notes, self.columns._note()] if self.columns and self.columns_depth else notes

    def last_change(self, end: float) -> float:
        """The last event up to the day `end`. By default the residual settlement counts from it."""
        return max(day for day in self.events if day <= end)

    @property
    def last_day(self) -> float:
        moments = (*(self.analysis.times or ()), self.analysis.end)
        return float(max(self.day(moment) for moment in moments if moment is not None))

    def output_times(self) -> Array:
        times = [self.day(time) for time in self.analysis.times or ()]
        if self.analysis.end is not None:
            times += [self.day(self.analysis.end)] if times else self.spread_times(self.day(self.analysis.end)).tolist()
        return np.array(sorted(set(times)), float)

    def spread_times(self, end: float) -> Array:
        """Times up to `end` that draw a smooth curve on linear and logarithmic axes, and show each event."""
        events = [day for day in self.events if day < end]
        count = max(2, 12 - len(events) // 4)
        after, parts = 0.01 ** (1 - np.arange(count) / count), [_SHARES_OF_A_RUN * end]
        parts += [start + after * (stop - start) for start, stop in pairwise([*events, end]) if start]
        rounded = np.array([f"{time:.4g}" for time in np.concatenate(parts).tolist()], float)
        return np.unique(np.append(rounded[rounded < end], [*events, end]))


def _lacks_recompression(layer: Layer) -> bool:
    """Whether it has a stress history, and so starts on a slope that its law does not give."""
    law, has_history = layer.compression, bool(layer.given("ocr", "pop", "preconsolidation"))
    return has_history and law is not None and law.remembers and law.recompression is None
