"""A fall of head: in an aquifer, at the base, at the top or in the drains."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile
from typing import TYPE_CHECKING, Self

import numpy as np

from ...inputs import limits
from ...inputs.arrays import Array, only_where
from ...inputs.errors import SolveError, suggestion
from ...inputs.model import Rule, keyword
from ...inputs.notices import Notice
from ...solver import records
from ..geometry.groundwater import pressure_at_rest
from ..geometry.strata import ends
from .applied import ROUNDING, AppliedLoad, places_of, taper_rules, tapered_share
from .change import Row

if TYPE_CHECKING:
    from ..model.load import Load
    from ..packing.pieces import Pieces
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
    def places(self) -> list[str]:
        """Where it is said to act. The one place is empty if that is not said."""
        return places_of(self.given) or [""]

    def label_in_plot(self, vertical: "Vertical") -> str:
        """Drawdowns in different aquifers do not add up."""
        is_alone = all(load.places == self.places for load in vertical.loads_of(Drawdown))
        return self.plotted_as if is_alone else f"{self.plotted_as} at {', '.join(self.places) or 'every aquifer'}"

    def row(self, vertical: "Vertical") -> Row:
        return self._row_at(vertical, self.places[0])

    def _row_at(self, vertical: "Vertical", place: str) -> Row:
        aquifers = vertical.aquifers
        if place:
            layer = aquifers.get(place, records.DRAINS if place == "drains" else records.TOP)
        else:
            layer = next(iter(aquifers.values())) if len(aquifers) == 1 else records.EVERY_AQUIFER
        fall = self.amount * tapered_share(self.given, vertical.x)
        if layer == records.DRAINS:
            fall = only_where(vertical.in_zone_of_drains, fall)
        return {"kind": records.LoadKind.DRAWDOWN, "amount": fall * vertical.ground.water_unit_weight, "layer": layer}

    def rows(self, vertical: "Vertical", pieces: "Pieces") -> Iterator[Row]:
        """One for each change at each place. Which places are one aquifer may differ between runs."""
        at_places = [self._row_at(vertical, place) for place in self.places]
        for count, change in enumerate(self.changes):
            group = 1 + self.index + count * limits.LOADS if len(at_places) > 1 else 0
            yield from (change.applied_to(row | {"group": group}) for row in at_places)

    @classmethod
    def key_rules(cls, load: "Load") -> Iterator[Rule]:
        return taper_rules(load)

    def rules(self, vertical: "Vertical") -> Iterator[Rule]:
        yield from super().rules(vertical)
        for place in self.places:
            if place not in vertical.aquifers:
                yield from self._rules_at(vertical, place)

    def _rules_at(self, vertical: "Vertical", place: str) -> Iterator[Rule]:
        aquifers, layers = vertical.aquifers, vertical.layers
        if place == "drains":
            yield Rule(vertical.drains is not None, "at", "names the drains, but there are none; add [drains]")
        elif place == "top":
            yield Rule(vertical.drainage.top == "drained", "at", "is a sealed top; drain it, or name an aquifer")
            sand = next((index for index, layer in enumerate(layers) if not layer.free_draining), len(layers))
            exposed = vertical.water_depth <= np.maximum(vertical.depths[sand], vertical.surface_depth(np.inf))
            yield Rule(exposed, "at", "has no water to move, since the water table is in clay; name an aquifer")
        else:
            nowhere = "has nowhere to act; drain the bottom or add a free_draining layer"
            yield Rule(bool(aquifers), self.amount_key, nowhere)
            if self.given.at is not None:
                which = f"'{place}' " if self.places[1:] else ""
                fix = suggestion(place, [*aquifers, "top"])
                yield Rule(False, "at", f"{which}is not a drained base or layer; {fix}")

    @classmethod
    def warnings(cls, loads: Sequence[Self], vertical: "Vertical") -> Iterator[Notice]:
        events = np.array(vertical.events)
        days = np.concatenate([events, np.nextafter(events, -np.inf)])
        for place in dict.fromkeys(each for load in loads if load.amount for each in load.places if each != "drains"):
            total = vertical.total_load((load for load in loads if place in load.places), days)
            for name in [place] if place else _default_aquifers(vertical):
                yield from _warnings_at(vertical, name, total.max() / vertical.ground.water_unit_weight)
        for load in loads:
            if load.series and load.given.at is None and len(vertical.aquifers) == 1:
                text = "the series has no `at`, so it moves the water at '{aquifer}' alone; name that, or another place"
                yield Notice("series_lacks_place", text, subject=load.path, aquifer=next(iter(vertical.aquifers)))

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
    name = next((layer.name for layer in vertical.layers if keyword(layer.name) == name), name)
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
            "in full; if the column starts below the real surface, give a negative water_depth, or else check the fall",
            fall=fall,
            aquifer=name,
            held=held,
        )
    if vertical.drains_radially and first:
        yield Notice(
            "drawdown_not_in_drains",
            "drawdown does not lower the head in the drains; if they reach the aquifer, the ground will settle more",
        )
