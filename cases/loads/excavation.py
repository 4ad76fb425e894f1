"""A pit with upright sides. Its amount is the depth of its bottom, from the original surface."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Self

import numpy as np

from ...inputs.arrays import Array, Condition, PerRun, only_where
from ...inputs.model import Rule
from ...inputs.notices import Notice
from ...solver.records import LoadKind
from ..geometry import footprints
from .applied import ROUNDING, AppliedLoad
from .change import Row
from .drawdown import Drawdown
from .fill import Fill

if TYPE_CHECKING:
    from ..model.load import Load
    from ..vertical import Vertical

DEEPEST_CUT = 0.999  # of the ground's depth, so that some is left to solve


class Excavation(AppliedLoad):
    key = "excavation"
    takes = ("footprint",)
    plotted_as = "Excavation"
    has_stress = False  # the solver weighs the soil
    may_dig = True

    def row(self, vertical: "Vertical") -> Row:
        dug: PerRun = 0.0
        for other in vertical.loads_of(Excavation):
            dug = np.maximum(dug, only_where(other.amount < self.amount, other.amount))
        height = self.amount - dug
        return {"kind": LoadKind.EXCAVATION, "depth": self.amount, "height": height, "digs": self._digs(vertical)}

    def _digs(self, vertical: "Vertical") -> Condition:
        """Whether it takes soil from the vertical, and is not just beside it."""
        return footprints.covers(self.given.footprint, vertical.x, vertical.y)

    def unloading_day(self, vertical: "Vertical") -> PerRun:
        return self.start

    def dug_depth(self, vertical: "Vertical", day: PerRun) -> PerRun:
        return only_where(self._digs(vertical) & (self.start <= day), self.amount)

    def body(self, vertical: "Vertical", x: Array, y: Array) -> tuple[PerRun, PerRun]:
        return vertical.level, vertical.level - self.amount * footprints.share_at(self.given.footprint, x, y)

    @classmethod
    def key_rules(cls, load: "Load") -> Iterator[Rule]:
        if load.footprint is not None:
            upright = load.footprint.shape != "embankment"
            yield Rule(upright, "footprint.shape", "an excavation has upright sides; use 'strip'")

    def rules(self, vertical: "Vertical") -> Iterator[Rule]:
        yield from super().rules(vertical)
        key, beside = self.key, np.logical_not(self._digs(vertical))
        yield Rule(not vertical.layers[0].is_placed, key, "cannot be dug in placed layers; make them thinner instead")
        leaves_ground = (self.amount < DEEPEST_CUT * vertical.base) | (bool(vertical.boreholes) and beside)
        yield Rule(leaves_ground, key, "leaves no ground; add layers under it")
        for layer, top in zip(vertical.layers, vertical.depths, strict=False):
            if layer.unit_weight is None and layer.solids is None:
                fix = f"takes '{layer.name}', which has no weight; give that a unit_weight"
                yield Rule(self.amount <= top * (1 + ROUNDING), key, fix)
        cover: PerRun = 0.0
        for fill in vertical.loads_of(Fill):
            for change in fill.changes:
                added = change.sign * fill.amount
                cover = cover + added * change.done(self.start) * ((change.start < self.start) | (added < 0))
        yield Rule((cover <= ROUNDING) | beside, key, "is under fill; take that off first")

    @classmethod
    def joint_rules(cls, loads: Sequence[Self], vertical: "Vertical") -> Iterator[Rule]:
        for one, other in combinations(loads, 2):
            deepens = (one.amount != other.amount) & ((one.amount - other.amount) * (one.start - other.start) >= 0)
            fix = "is a depth from the original surface, so a later one must be deeper"
            yield Rule(deepens, f"{other.path}.{cls.key}", fix)

    @classmethod
    def warnings(cls, loads: Sequence[Self], vertical: "Vertical") -> Iterator[Notice]:
        if drawdowns := [each for each in vertical.loads_of(Drawdown) if each.amount]:
            if any("top" in each.places for each in drawdowns) and all(load.given.footprint for load in loads):
                text = (
                    "in the consolidation, the water that is pumped from the pit comes off as an infinitely wide load, "
                    "which overstates the swelling under a pit that is narrow beside the depth of the clay"
                )
                yield Notice("pumping_is_wide", text)
            return
        for load in loads:
            if load.amount > vertical.water_depth:
                yield Notice(
                    "pit_holds_water",
                    "the pit holds {depth:.3g m} of water, so only the buoyant weight of that soil comes off; to pump "
                    'it dry, add a drawdown with at = "top"',
                    subject=load.path,
                    depth=load.amount - max(float(vertical.water_depth), 0),
                )

    def assumptions(self) -> Iterator[str]:
        yield "Where soil is dug from the column, settlement is that of the pit's bottom. Heave is negative."
