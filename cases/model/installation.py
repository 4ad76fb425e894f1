"""What drains and columns share: a pattern in a zone of the site, down to a depth."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from ...inputs.arrays import Condition, PerRun, only_where, or_else
from ...inputs.measures import Distance, Length
from ...inputs.model import AnyCase, Model, Rule
from .fields import Coordinate


class Installation(Model):
    """Without `depth` or `tip_level` it reaches the base. A side of the zone that is not given has no limit."""

    pattern: Annotated[Literal["triangular", "square", "wall"], AnyCase] = Field(description="Pattern")
    spacing: Length = Field(description="Spacing")
    diameter: Length | None = Field(None, description="Diameter")
    depth: Length | None = Field(None, description="Depth of the tips")
    tip_level: Distance | None = Field(None, description="Level of the tips")
    from_x: Coordinate | None = Field(None, description="From x")
    to_x: Coordinate | None = Field(None, description="To x")
    from_y: Coordinate | None = Field(None, description="From y")
    to_y: Coordinate | None = Field(None, description="To y")

    def rules(self) -> Iterator[Rule]:
        yield Rule(len(self.given("depth", "tip_level")) < 2, "tip_level", "give it or depth, not both")
        for axis in ("x", "y"):
            low, high = self._zone(axis)
            if len(self.given(f"from_{axis}", f"to_{axis}")) == 2:
                yield Rule(high > low, f"to_{axis}", f"must be more than from_{axis}; are they swapped?")

    def _zone(self, axis: str) -> tuple[PerRun, PerRun]:
        """Its two ends along `x` or `y`, which may be infinite."""
        return or_else(getattr(self, f"from_{axis}"), -math.inf), or_else(getattr(self, f"to_{axis}"), math.inf)

    def _covers(self, x: PerRun, y: PerRun) -> Condition:
        (left, right), (near, far) = self._zone("x"), self._zone("y")
        return (x >= left) & (x <= right) & (y >= near) & (y <= far)

    def _meets(self, other: "Installation", x: PerRun, y: PerRun) -> Condition:
        """Whether a point is where one of the two zones ends and the other begins."""
        meets: Condition = False
        for axis, place in (("x", x), ("y", y)):
            (low, high), (other_low, other_high) = self._zone(axis), other._zone(axis)
            meets = meets | ((place == low) & (place == other_high)) | ((place == high) & (place == other_low))
        return meets & other._covers(x, y)

    def _depth_at(self, x: PerRun, y: PerRun, level: PerRun, base: PerRun) -> PerRun:
        """Where the ground has this level and this depth. It may be below the base, and is 0 outside the zone."""
        depth = or_else(self.depth, base) if self.tip_level is None else level - self.tip_level
        return only_where(self._covers(x, y), np.maximum(depth, 0.0))

    @property
    def cell_radius(self) -> float:
        """Of the circle with the area that each one serves."""
        return self.spacing * math.sqrt((math.sqrt(3) / 2 if self.pattern == "triangular" else 1.0) / math.pi)


def hansbo_mu(n: float, s: float = 1.0, kappa: float = 1.0) -> float:
    """From the spacing ratio, the smear ratio, and kh over the smear zone's."""
    n2 = n**2
    main = n2 * (np.log(n / s) + kappa * np.log(s) - 0.75)
    mu: float = (main + s**2 * (1 - s**2 / (4 * n2)) + kappa * ((s**4 - 1) / (4 * n2) - s**2 + 1)) / (n2 - 1)
    return mu
