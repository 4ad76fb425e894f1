"""Soil properties from grain sizes, after Fukuda (1998). Sizes are in mm and permeability in m/s."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from ...cases.case_file import to_toml
from ...constitutive.flow.grading import EXPONENT, characteristic_size, spread
from ...inputs.measures import Measure, SpecificGravity
from ...inputs.model import Model
from ...inputs.presentation.summarised import Summarised
from .sizes import GrainSizes

USUAL_SPECIFIC_GRAVITY = 2.65
FINE_BELOW, COARSE_ABOVE = 1e-3, 1e-2
LIQUEFIABLE = (3e-2, 3e-1)
SOIL_GROUPS = {
    "GW": (2e-1, 1e2),
    "GP": (1e-1, 1e2),
    "SW": (1e-2, 1e-1),
    "SP": (2e-2, 5e-1),
    "S-M": (1e-2, 1e-1),
    "SM": (1e-3, 5e-2),
    "SC": (5e-5, 5e-2),
    "CL": (1e-4, 5e-3),
    "CH": (1e-5, 1e-3),
}
"""The range of dc in each group of the Japanese unified classification (Table 3.3.1)."""
ACCURACY = {
    "k": "within one order of magnitude; two for a stepped curve",
    "k_unsaturated": "within one order of magnitude above 80 % saturation; one to two below",
    "friction_angle": "±4 to 5°; 7 to 12° too low in dense sand",
    "limiting_void_ratios": "a trend through scattered tests; no accuracy is stated",
    "k_hazen": "for comparison; uniform sands only",
    "k_creager": "for comparison; uniform soils only",
}
_M_PER_CM = 1e-2
_HAZEN_D10, _HAZEN_UNIFORMITY = (0.1, 3.0), (1.0, 5.0)
"""The range of Hazen's formula in Devlin's HydrogeoSieveXL (2015)."""
_CREAGER_D20 = (0.03, 1.6)
"""Where Creager's formula gives 1e-4 to 1 cm/s, its range in the thesis's sections 2.4.2 and 4.3.2."""


class SoilState(Model):
    """What the grain sizes do not tell."""

    void_ratio: Annotated[float, Measure(above=0, at_most=40)] | None = None
    specific_gravity: SpecificGravity | None = None
    saturation: Annotated[float, Measure("%", above=0, at_most=100)] | None = None


@dataclass(frozen=True)
class GradingData(Summarised):
    """The numbers of a `GradingEstimate`. One that lacks its void ratio or saturation is None."""

    sizes: GrainSizes
    state: SoilState

    @property
    def specific_gravity(self) -> float:
        return self.state.specific_gravity or USUAL_SPECIFIC_GRAVITY

    @property
    def dc(self) -> float:
        """The characteristic size, in mm."""
        return float(characteristic_size(self.sizes.d50, self.sizes.uniformity))

    @property
    def pore_size(self) -> float | None:
        """Fukuda's h, in mm."""
        return self.state.void_ratio and self.dc * self.state.void_ratio / self.specific_gravity

    @property
    def k(self) -> float | None:
        return self.pore_size and _M_PER_CM * math.pow(10 * self.pore_size, EXPONENT)

    @property
    def k_unsaturated(self) -> float | None:
        return self.k and self.state.saturation and self.k * math.pow(self.state.saturation / 100, EXPONENT)

    @property
    def k_hazen(self) -> float:
        return _M_PER_CM * 100 * (self.sizes.d10 / 10) ** 2

    @property
    def k_creager(self) -> float:
        return _M_PER_CM * 0.359 * math.pow(self.sizes.d20, 2.327)

    @property
    def friction_angle(self) -> float | None:
        """φ′ in degrees."""
        return self.pore_size and math.degrees(math.atan(0.85 * self.sizes.d10**0.09 / self.pore_size**0.02))

    @property
    def e_min(self) -> float | None:
        """The void ratio of the densest packing. A soil that behaves as fine has none."""
        if self.behaviour == "fine":
            return None
        uniformity = self.sizes.uniformity
        mean_by_number = self.sizes.d50 * math.exp(-3 * spread(uniformity) ** 2)
        least_pore = mean_by_number * math.exp(math.log(uniformity) ** 1.72 - 2.3)
        return float(least_pore * self.specific_gravity / self.dc)

    @property
    def e_max(self) -> float | None:
        return self.e_min and 1.8 * self.e_min

    @property
    def behaviour(self) -> str:
        return "fine" if self.dc < FINE_BELOW else "coarse" if self.dc > COARSE_ABOVE else "intermediate"

    @property
    def liquefiable(self) -> bool:
        """Whether dc is that of the gradings known to liquefy. It is no liquefaction assessment."""
        return LIQUEFIABLE[0] <= self.dc <= LIQUEFIABLE[1]

    @property
    def soil_groups(self) -> list[str]:
        return [group for group, (low, high) in SOIL_GROUPS.items() if low <= self.dc <= high]

    @property
    def warnings(self) -> list[str]:
        return [*self.sizes.warnings, *self._out_of_range()]

    def _out_of_range(self) -> Iterator[str]:
        sizes = self.sizes
        ranges = [
            ("Fukuda's method", "dc", self.dc, 1e-5, 1e2, " mm"),
            ("Fukuda's method", "d10", sizes.d10, 1e-3, 10.0, " mm"),
            ("Hazen's formula", "d10", sizes.d10, *_HAZEN_D10, " mm"),
            ("Hazen's formula", "d60/d10", sizes.uniformity, *_HAZEN_UNIFORMITY, ""),
            ("Creager's formula", "d20", sizes.d20, *_CREAGER_D20, " mm"),
        ]
        for method, name, value, low, high, unit in ranges:
            if not low <= value <= high:
                yield f"{name} = {value:.3g}{unit} is outside the range of {method}, {low:g} to {high:g}{unit}"
        if self.state.saturation and self.state.saturation < 80:
            yield "the unsaturated k is good to one order of magnitude only from 80 to 100 % saturation"

    def _notes(self) -> Iterator[str]:
        yield from self.sizes.notes
        if self.state.specific_gravity is None:
            yield f"the specific gravity is taken as {USUAL_SPECIFIC_GRAVITY}; --specific-gravity changes that"
        if self.state.void_ratio is None:
            yield "the pore size, Fukuda's k and φ′ need the void ratio; give --void-ratio"

    def summary(self) -> dict[str, Any]:
        """The estimates, as `softground lab grading --json` prints them."""
        return {
            **{f"{name}_mm": getattr(self.sizes, name) for name in ("d10", "d20", "d50", "d60")},
            "uniformity": self.sizes.uniformity,
            "specific_gravity": self.specific_gravity,
            "void_ratio": self.state.void_ratio,
            "dc_mm": self.dc,
            "pore_size_mm": self.pore_size,
            **{f"{name}_m_per_s": getattr(self, name) for name in ("k", "k_unsaturated", "k_hazen", "k_creager")},
            "friction_angle_deg": self.friction_angle,
            "e_min": self.e_min,
            "e_max": self.e_max,
            "class": self.behaviour,
            "liquefiable_range": self.liquefiable,
            "soil_groups": self.soil_groups,
            "accuracy": dict(ACCURACY),
            "notes": list(self._notes()),
            "warnings": self.warnings,
        }

    def layer(self, name: str = "soil") -> str:
        """A `[[layer]]` block with the `grading` flow law."""
        sizes = {key: f"{getattr(self.sizes, key):.4g} mm" for key in ("d10", "d50", "d60")}
        flow = {"law": "grading", **sizes, "specific_gravity": self.specific_gravity}
        return (
            to_toml({"layer": [{"name": name, "flow": flow}]})
            + f"# k is estimated from grading, {ACCURACY['k']}.\n"
            + "# Add a thickness, a unit_weight and a compression law that has a void ratio.\n"
        )
