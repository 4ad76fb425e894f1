"""A clay's state at each depth."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...inputs.arrays import Array
from ...inputs.presentation.summarised import Summarised
from .correlations import Clay


@dataclass(frozen=True, eq=False)
class ProfileData(Summarised):
    """The numbers of a `ClayProfile`, by `depth` in m."""

    depth: Array
    clays: tuple[Clay, ...]
    states: tuple[dict[str, float | None], ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def series(self, key: str) -> Array:
        """One key of `summary()["readings"]`, such as `isv` or `structure_strain`, by depth."""
        return np.array([reading[key] for reading in self.summary()["readings"]], float)

    def summary(self) -> dict[str, Any]:
        """As `softground lab clay PROFILE --json` prints it."""
        readings = [
            {
                "depth_m": depth,
                "water_content_percent": clay.water_content,
                "liquid_limit_percent": clay.liquid_limit,
                "overburden_kpa": clay.overburden,
                **state,
            }
            for depth, clay, state in zip(self.depth.tolist(), self.clays, self.states, strict=True)
        ]
        return {"readings": readings, "notes": list(self.notes), "warnings": list(self.warnings)}
