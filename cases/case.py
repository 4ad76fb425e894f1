"""A case: the ground, what is done to it, and what is asked."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime, timedelta
from itertools import accumulate, pairwise
from typing import Annotated, Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainValidator, field_validator

from ..inputs import limits
from ..inputs.errors import InputError, suggestion
from ..inputs.measures import as_date, days_between, midnight
from ..inputs.model import Model, Rule, keyword
from ..inputs.units import magnitude
from . import paths
from .parts import Analysis, Drainage, Drains, Ground, Layer, Load, Text


def _calendar_date(value: Any) -> date:
    if day := as_date(value):
        return day
    raise InputError(f"{str(value)[:40]!r} is not a date; write it like 2024-04-01")


class Case(Model):
    """Everything that a run needs. It is frozen; `with_values` makes a changed copy.

    Quantities are given with their units, and are held in m, day and kPa.
    """

    file_keys: ClassVar[Mapping[str, str]] = {"layers": "layer", "loads": "load"}

    title: Text = ""
    notes: Text = ""
    start_date: Annotated[date, PlainValidator(_calendar_date)] | None = None
    analysis: Analysis
    drainage: Drainage = Drainage.model_construct()
    ground: Ground = Ground.model_construct()
    layers: tuple[Layer, ...]
    loads: tuple[Load, ...] = ()
    drains: Drains | None = None

    @field_validator("layers", "loads", mode="before")
    @classmethod
    def _within_limit(cls, items: Any, info: Any) -> Any:
        limit = limits.LAYERS if info.field_name == "layers" else limits.LOADS
        if isinstance(items, list | tuple) and len(items) > limit:
            raise InputError(f"there are {len(items)}, and the limit is {limit}; merge some")
        return items

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        """A copy with new values at paths such as `layer.peat.creep.a`. Plain numbers are in m, day and kPa."""
        return paths.with_values(self, values)

    def value(self, path: str) -> Any:
        """The value at a path, in m, day and kPa."""
        return paths.resolve(self, path).value

    def day(self, moment: Any) -> Any:
        """Days from the start, of a date, a quantity such as `"2 year"`, or a number of days."""
        if isinstance(moment, float | np.ndarray):
            return moment
        if not (day := as_date(moment)):
            return magnitude(moment, "day")
        if self.start_date is None:
            raise InputError(f"{day} is a date, but the case has no start_date; add one, or give days")
        return days_between(self.start_date, day)

    def date_of(self, day: float) -> datetime | None:
        """The calendar date of a day, if the case has a `start_date` and the calendar reaches that far."""
        try:
            return midnight(self.start_date) + timedelta(days=day) if self.start_date else None
        except OverflowError:
            return None

    def placement(self, layer: Layer) -> Any:
        """The day on which a placed layer arrives."""
        return 0.0 if layer.placed is True else self.day(layer.placed)

    @property
    def depths(self) -> list[Any]:
        """The initial depth of the top of each layer, and of the base."""
        return [0.0, *accumulate(layer.thickness for layer in self.layers)]

    @property
    def events(self) -> list[float]:
        """The days on which something starts or stops."""
        days = {0.0, *(self.placement(layer) for layer in self.layers if layer.is_placed)}
        for load in self.loads:
            days |= {self.day(load.start), self.day(load.start) + load.duration}
        return sorted(days | ({self.day(self.drains.start)} if self.drains else set()))

    @property
    def output_times(self) -> NDArray[np.float64]:
        """In days, ascending."""
        times = [self.day(time) for time in self.analysis.times or ()]
        if self.analysis.end is not None:
            times += [self.day(self.analysis.end)] if times else self.spread_times(self.day(self.analysis.end)).tolist()
        return np.array(sorted(set(times)), float)

    @property
    def _last_day(self) -> float:
        """The last of `output_times`, without making them all."""
        moments = (*(self.analysis.times or ()), self.analysis.end)
        return float(max(self.day(moment) for moment in moments if moment is not None))

    def spread_times(self, end: float) -> NDArray[np.float64]:
        """Times up to `end` that draw a smooth curve on linear and logarithmic axes, and show each event."""
        events = [day for day in self.events if day < end]
        after = np.geomspace(1e-2, 1, max(2, 12 - len(events) // 4), endpoint=False)
        parts = [np.linspace(0, 1, 51) * end, np.geomspace(1e-5, 1, 61) * end]
        parts += [start + after * (stop - start) for start, stop in pairwise([*events, end]) if start]
        rounded = [float(f"{time:.4g}") for time in np.concatenate(parts)]
        return np.unique([*(time for time in rounded if time < end), *events, end])

    def rules(self) -> Iterator[Rule]:
        yield Rule(len(self.layers) > 0, "layer", "is missing; add a [[layer]]")
        yield from self._time_rules()
        yield from self._layer_rules()
        for index, load in enumerate(self.loads):
            yield from self._load_rules(f"load.{index}", load)
        yield from self._running_total_rules("fill", 0.0, np.inf, "removes more fill than has been placed")
        yield from self._running_total_rules(
            "vacuum", 0.0, 101.4, "takes the total outside 0 to 101 kPa, and suction is positive"
        )

    def _time_rules(self) -> Iterator[Rule]:
        times = self.analysis.times or ()
        yield Rule(
            len(times) <= limits.OUTPUT_TIMES, "analysis.times", f"the limit is {limits.OUTPUT_TIMES}; list fewer"
        )
        moments: dict[str, Any] = {f"analysis.times.{i}": time for i, time in enumerate(times)}
        moments |= {f"load.{i}.start": load.start for i, load in enumerate(self.loads)}
        moments |= {f"layer.{layer.name}.placed": layer.placed for layer in self.layers}
        moments |= {"analysis.end": self.analysis.end, "drains.start": self.drains and self.drains.start}
        for key, moment in moments.items():
            if isinstance(moment, date):
                yield Rule(self.start_date is not None, key, "is a date; give the case a start_date, or use days")
                yield Rule(self.day(moment) >= 0, key, f"is before the start_date, {self.start_date}; move one of them")
        yield Rule(self._last_day > 0, "analysis.end", "the run ends at its start; give a later time")

    def _layer_rules(self) -> Iterator[Rule]:
        names = [keyword(layer.name) for layer in self.layers]
        water = self.ground
        for index, (layer, base) in enumerate(zip(self.layers, self.depths[1:], strict=True)):
            key = f"layer.{layer.name}"
            yield Rule(names.index(names[index]) == index, f"{key}.name", "is used twice; give each layer its own name")
            if layer.unit_weight is not None:
                sinks = (layer.unit_weight >= water.water_unit_weight) | (base <= water.water_depth)
                yield Rule(
                    sinks, f"{key}.unit_weight", "is less than water's; give the saturated, not the buoyant weight"
                )
            if layer.is_placed and index:
                above = self.layers[index - 1]
                yield Rule(above.is_placed, f"{key}.placed", "lies under ground at rest; list placed layers first")
                in_order = self.placement(above) >= self.placement(layer)
                yield Rule(in_order, f"{key}.placed", "is later than the layer above; list the latest lift first")

    def _load_rules(self, key: str, load: Load) -> Iterator[Rule]:
        start, top, bottom = self.day(load.start), self.layers[0], self.layers[-1]
        if bottom.is_placed:
            yield Rule(start >= self.placement(bottom), f"{key}.start", "is before any layer is placed; start it later")
        if load.fill is not None and top.is_placed:
            yield Rule(start >= self.placement(top), f"{key}.start", "fill must follow the last lift; use pressure")
        if load.vacuum is not None:
            reaches = self.drains is not None or self.drainage.top == "drained"
            yield Rule(reaches, f"{key}.vacuum", "cannot reach the ground; add [drains], or drain the top")
        if load.drawdown is not None:
            aquifers = self.aquifers
            yield Rule(
                bool(aquifers), f"{key}.drawdown", "has nowhere to act; drain the bottom or add a free_draining layer"
            )
            if load.at is not None and keyword(load.at) not in aquifers:
                yield Rule(False, f"{key}.at", f"is not a drained base or layer; {suggestion(load.at, aquifers)}")

    @property
    def aquifers(self) -> dict[str, int]:
        """Where a drawdown can act: each free-draining layer with its index, and `base` if that is drained."""
        free = {keyword(layer.name): index for index, layer in enumerate(self.layers) if layer.free_draining}
        return {"base": -1, **free} if self.drainage.bottom == "drained" else free

    def _running_total_rules(self, kind: str, least: float, most: float, fault: str) -> Iterator[Rule]:
        loads = {index: load for index, load in enumerate(self.loads) if getattr(load, kind) is not None}
        if not loads:
            return
        rows = [(self.day(load.start), load.duration, getattr(load, kind)) for load in loads.values()]
        table = np.array(np.broadcast_arrays(*(value for row in rows for value in row)))
        starts, durations, amounts = table[0::3], table[1::3], table[2::3]
        for index, end in zip(loads, starts + durations, strict=True):
            done = np.where(end >= starts + durations, 1.0, np.clip((end - starts) / (durations + 1e-300), 0, 1))
            total = (done * amounts).sum(axis=0)
            yield Rule(
                (total >= least - 1e-9) & (total <= most), f"load.{index}.{kind}", f"{fault}; each is an increment"
            )
