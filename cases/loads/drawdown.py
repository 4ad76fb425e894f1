"""A fall of head: in an aquifer, at the base, at the top or in the drains."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile
from typing import TYPE_CHECKING, Self

import numpy as np

from ...inputs.arrays import Array, only_where
from ...inputs.errors import SolveError, suggestion
from ...inputs.model import Rule, keyword
from ...inputs.notices import Notice
from ...solver import records
from ..geometry.groundwater import pressure_at_rest
from ..geometry.strata import ends
from .applied import ROUNDING, AppliedLoad, Row, taper_rules, tapered_share

if TYPE_CHECKING:
    from ..model.load import Load
    from ..problem import Problem
    from ..vertical import Vertical

_NOTICED = 0.01  # of the settlement: where the choice of aquifer changes it by less, there is no warning
_MOST_NAMED = 3  # other choices of aquifer that a warning lists


class Drawdown(AppliedLoad):
    key = "drawdown"
    takes = ("at", "taper", "until")
    plotted_as = "Drawdown"
    acts_through_water = True

    @property
    def place(self) -> str:
        """Where it is said to act; empty if that is not said."""
        return keyword(self.given.at or "")

    def row(self, vertical: "Vertical") -> Row:
        aquifers = vertical.aquifers
        if self.place:
            layer = aquifers.get(self.place, records.DRAINS if self.place == "drains" else records.TOP)
        else:
            layer = next(iter(aquifers.values())) if len(aquifers) == 1 else records.EVERY_AQUIFER
        fall = self.amount * tapered_share(self.given, vertical.x)
        if layer == records.DRAINS:
            fall = only_where(vertical.in_zone_of_drains, fall)
        return {"kind": records.LoadKind.DRAWDOWN, "amount": fall * vertical.ground.water_unit_weight, "layer": layer}

    @classmethod
    def key_rules(cls, load: "Load") -> Iterator[Rule]:
        return taper_rules(load)

    def rules(self, vertical: "Vertical") -> Iterator[Rule]:
        yield from super().rules(vertical)
        aquifers, layers = vertical.aquifers, vertical.layers
        if self.place in aquifers:
            return
        if self.place == "drains":
            yield Rule(vertical.drains is not None, "at", "names the drains, but there are none; add [drains]")
        elif self.place == "top":
            yield Rule(vertical.drainage.top == "drained", "at", "is a sealed top; drain it, or name an aquifer")
            sand = next((index for index, layer in enumerate(layers) if not layer.free_draining), len(layers))
            exposed = vertical.water_depth <= np.maximum(vertical.depths[sand], vertical.surface_depth(np.inf))
            yield Rule(exposed, "at", "has no water to move, since the water table is in clay; name an aquifer")
        else:
            yield Rule(bool(aquifers), "drawdown", "has nowhere to act; drain the bottom or add a free_draining layer")
            if (at := self.given.at) is not None:
                yield Rule(False, "at", f"is not a drained base or layer; {suggestion(at, [*aquifers, 'top'])}")

    @classmethod
    def warnings(cls, loads: Sequence[Self], vertical: "Vertical") -> Iterator[Notice]:
        events = np.array(vertical.events)
        days = np.concatenate([events, np.nextafter(events, -np.inf)])
        for place in dict.fromkeys(load.place for load in loads if load.amount and load.place != "drains"):
            total = vertical.total_load((load for load in loads if load.place == place), days)
            for name in [place] if place else _default_aquifers(vertical):
                yield from _warnings_at(vertical, name, total.max() / vertical.ground.water_unit_weight)

    @classmethod
    def run_warnings(
        cls, loads: Sequence[Self], problem: "Problem", time: Array, settlement: Array
    ) -> Iterator[Notice]:
        """A drawdown with no `at` acts in every buried aquifer at once."""
        vertical, unplaced = problem.vertical, [load for load in loads if load.amount and load.given.at is None]
        if not unplaced or len(vertical.aquifers) < 2:
            return
        others = []
        for name in vertical.aquifers:
            placed = [
                load.given.model_copy(update={"at": name}) if load in unplaced else load.given
                for load in vertical.loads
            ]
            with suppress(SolveError):
                other = problem.with_loads(placed).settlement_at(time)
                at = np.abs(other - settlement).argmax()
                if abs(other[at] - settlement[at]) > _NOTICED * np.abs(settlement).max():
                    text = '{other:.3g m} instead of {settlement:.3g m} on day {day:g} with at = "{aquifer}"'
                    found = {"other": other[at], "settlement": settlement[at], "day": time[at]}
                    others.append(Notice("other_aquifer", text, aquifer=name, **found))
        if others:
            yield Notice(
                "drawdown_in_every_aquifer",
                "a drawdown with no `at` lowers the head at a drained base and in every buried aquifer, but not in "
                "sand at the surface; the settlement would be {others}",
                subject=unplaced[0].path,
                others=others[:_MOST_NAMED],
            )


def _default_aquifers(vertical: "Vertical") -> list[str]:
    buried = [keyword(layer.name) for layer in dropwhile(lambda layer: layer.free_draining, vertical.layers)]
    return [name for name in vertical.aquifers if name in ("base", *buried) or len(vertical.aquifers) == 1]


def _layers_of_aquifer(vertical: "Vertical", name: str) -> tuple[int, int]:
    """The index of its first layer, and that after its last. They are equal at a top or a base that is not sand."""
    is_free = [layer.free_draining for layer in vertical.layers]
    first = last = vertical.aquifers.get(name, 0) % len(is_free)
    if not is_free[first]:
        return (len(is_free), len(is_free)) if name == "base" else (first, last)
    while first and is_free[first - 1]:
        first -= 1
    while last < len(is_free) and is_free[last]:
        last += 1
    return first, last


def _warnings_at(vertical: "Vertical", name: str, fall: float) -> Iterator[Notice]:
    """`fall` is the largest, in m."""
    first, last = _layers_of_aquifer(vertical, name)
    table, top, base = float(vertical.water_depth), float(vertical.depths[first]), float(vertical.depths[last])
    if first == 0:
        base = max(base, float(vertical.surface_depth(np.inf)))
    has_own_head = first == len(vertical.layers) or any(ends(vertical.heads[first]))
    if not has_own_head and (first == 0 or top <= table):
        if fall > base - table + ROUNDING:
            yield Notice(
                "drawdown_stops_at_base",
                "a drawdown of {fall:.3g m} is asked at '{aquifer}', but the water there can fall only "
                "{possible:.3g m}, to {base:.3g m} down, and stops there",
                fall=fall,
                aquifer=name,
                possible=max(base - table, 0),
                base=base,
            )
    elif fall > (held := pressure_at_rest(vertical, top) / vertical.ground.water_unit_weight) + ROUNDING:
        yield Notice(
            "drawdown_exceeds_head",
            "a drawdown of {fall:.3g m} at '{aquifer}' is more than the {held:.3g m} of water over it, and is applied "
            "in full; if the column starts below the real surface, give a negative water_depth, or else ask for less",
            fall=fall,
            aquifer=name,
            held=held,
        )
    if vertical.drains and first:
        yield Notice(
            "drawdown_not_in_drains",
            "drawdown does not lower the head in the drains; if they reach the aquifer, the ground will settle more",
        )
