"""Vertical drains, and the unit cell that each serves."""

import math
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ...inputs.measures import Distance, Length, Measure, Moment
from ...inputs.model import Rule
from .installation import Installation, hansbo_mu

_Ratio = Annotated[float, Measure(at_least=1)]
_Discharge = Annotated[float, Measure("m^3/day", above=0)]


class Drains(Installation):
    """Vertical drains, round (`diameter`) or band (`width`, `thickness`). Without `depth` they reach the base.

    A `wall` is a trench of sand, of that `width`. `water_depth` is that of the water held in the drains. On uneven
    ground, `tip_level` and `water_level` may stand for the two depths.
    """

    width: Length | None = Field(None, description="Width")
    thickness: Length | None = Field(None, description="Thickness")
    start: Moment = Field(0.0, description="Installed at")
    smear_ratio: _Ratio = Field(1.0, description="Radius of the smear zone over the drain's")
    kh_over_ks: _Ratio = Field(1.0, description="Horizontal permeability over that in the smear zone")
    discharge_capacity: _Discharge | None = Field(None, description="Discharge capacity")
    water_depth: Distance | None = Field(None, description="Depth of the water held in them")
    water_level: Distance | None = Field(None, description="Level of the water held in them")

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        yield Rule(len(self.given("water_depth", "water_level")) < 2, "water_level", "give it or water_depth, not both")
        yield from self._wall_rules() if self.pattern == "wall" else self._well_rules()

    def _wall_rules(self) -> Iterator[Rule]:
        yield Rule(
            len(self.given("diameter", "width", "thickness")) == 1, "width", "a wall has one size; give its width"
        )
        yield Rule(self.cell_radius > 0.01 * self.spacing, "spacing", "the walls touch; widen it")
        ideal = "a wall is taken as ideal, with no smear or resistance; remove this"
        yield Rule(self.smear_ratio == 1, "smear_ratio", ideal)
        yield Rule(self.discharge_capacity is None, "discharge_capacity", ideal)

    def _well_rules(self) -> Iterator[Rule]:
        sized = self.given("diameter", "width", "thickness") in (["diameter"], ["width", "thickness"])
        yield Rule(sized, "diameter", "give either diameter, or width and thickness")
        apart = (self.spacing_ratio > self.smear_ratio) & (self.spacing_ratio > 1.01)
        yield Rule(apart, "spacing", "the drains or their smear zones overlap; widen it, or lower smear_ratio")

    @property
    def _wall_width(self) -> float:
        size: float = getattr(self, self.given("width", "thickness", "diameter")[0])
        return size

    @property
    def cell_radius(self) -> float:
        """Of the circle with the area that one drain serves; or half the width of soil between two walls."""
        return (self.spacing - self._wall_width) / 2 if self.pattern == "wall" else super().cell_radius

    @property
    def spacing_ratio(self) -> float:
        """Hansbo's n."""
        if self.pattern == "wall":
            return self.spacing / self._wall_width
        if self.width is not None and self.thickness is not None:
            return self.cell_radius * math.pi / (self.width + self.thickness)
        assert self.diameter is not None
        return 2 * self.cell_radius / self.diameter

    @property
    def mu(self) -> float:
        """Hansbo's μ for spacing and smear. Flow between walls has the same form, with 2/3."""
        return 2 / 3 if self.pattern == "wall" else hansbo_mu(self.spacing_ratio, self.smear_ratio, self.kh_over_ks)
