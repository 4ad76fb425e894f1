"""How much effective stress a perfect sample of gassy clay keeps, and so how disturbed a real one is.

From Okumura (1969), Studies on the disturbance of clay samples (2nd report), PHRI Report 8(3).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np

from ...inputs.errors import InputError
from ...inputs.measures import Distance, Length, Measure, Stress, UnitWeight
from ...inputs.model import Model, Rule
from ...inputs.presentation.summarised import Summarised
from ...inputs.units import KPA_PER_KGF_CM2, WATER_UNIT_WEIGHT, magnitude
from .gas import Gas, Specimen, State

_TONNE = KPA_PER_KGF_CM2 / 10  # kN; the defaults are the paper's Table 1, in tf and m
_BUBBLE_RADIUS = 7.4e-6
_CLOSED = "in storage surface tension would close the bubbles, so the theory gives no stored state"


class SampledClay(Model):
    """A normally consolidated clay where it is sampled.

    Give `depth` with the saturated `unit_weight`, or else `effective_stress` with `pore_pressure`. `ms` is the
    skeleton's swelling strain per unit of effective stress, and `a` is Skempton's A as the shear stress is released.
    """

    void_ratio: Annotated[float, Measure(at_least=0.1, at_most=30)]
    ms: Annotated[float, Measure("1/kPa", at_least=1e-9, at_most=0.1)]
    depth: Length | None = None
    unit_weight: UnitWeight | None = None
    water_depth: Distance | None = None
    """Of the water table: by default 0, and negative under open water."""
    effective_stress: Stress | None = None
    pore_pressure: Annotated[float, Measure("kPa", at_least=0, at_most=1e7)] | None = None
    k0: Annotated[float, Measure(above=0, at_most=1)] = 0.5
    a: Annotated[float, Measure(at_least=-1, at_most=1)] = 0.1
    saturation: Annotated[float, Measure("%", at_least=50, at_most=100)] = 100.0
    bubble_radius: Annotated[float, Measure("m", above=0, at_most=0.01)] | None = None
    """In the ground. By default there are no bubbles at 100 % saturation, and they are 7.4 μm below it."""
    surface_tension: Annotated[float, Measure("kN/m", at_least=0, at_most=1e-3)] = 7.4e-6 * _TONNE
    henry: Annotated[float, Measure(at_least=1e-6, at_most=2)] = 0.02
    vapour_pressure: Annotated[float, Measure("kPa", below=0)] = -9.75 * _TONNE
    """Gauge, like every pressure but the atmosphere's."""
    atmosphere: Annotated[float, Measure("kPa", at_least=40, at_most=120)] = 10 * _TONNE

    def rules(self) -> Iterator[Rule]:
        given = self.given("depth", "unit_weight", "effective_stress", "pore_pressure", "water_depth")
        placed = given[:2] == ["depth", "unit_weight"] and given[2:] in ([], ["water_depth"])
        mend = "give depth and unit_weight (with any water_depth), or else effective_stress and pore_pressure"
        yield Rule(placed or given == ["effective_stress", "pore_pressure"], "depth", mend)
        if self.depth is not None and self.unit_weight is not None:
            yield Rule(
                self.unit_weight > WATER_UNIT_WEIGHT, "unit_weight", "must be above water's; give the saturated weight"
            )
            yield Rule(self.depth >= (self.water_depth or 0), "depth", "must be at or below the water table")
        yield Rule(self.k0 + (1 - self.k0) * self.a > 0, "a", "leaves no effective stress with this k0; raise it")
        yield Rule(self.vapour_pressure >= -self.atmosphere, "vapour_pressure", "must not be below minus atmosphere")

    @property
    def stresses(self) -> tuple[float, float]:
        """The vertical effective stress and the pore pressure in the ground, in kPa."""
        if self.depth is None or self.unit_weight is None:
            return float(self.effective_stress or 0), float(self.pore_pressure or 0)
        table = self.water_depth or 0.0
        return self.unit_weight * self.depth - WATER_UNIT_WEIGHT * (self.depth - max(table, 0)), WATER_UNIT_WEIGHT * (
            self.depth - table
        )

    @property
    def airless_stress(self) -> float:
        """What a perfect sample would keep if its water held no air, in kPa (6.3)."""
        return self.stresses[0] * (self.k0 + (1 - self.k0) * self.a)


@dataclass(frozen=True, eq=False)
class SampleData(Summarised):
    """The numbers of a `PerfectSample`. Stresses are in kPa."""

    sampling: SampledClay
    fresh: State
    without_surface_tension: State
    stored: State | None
    """None where storage would close the bubbles."""
    measured: float | None
    """The residual effective stress of a real sample."""

    @classmethod
    def _taken(cls, sampling: SampledClay, residual: float | None = None) -> Self:
        specimen, slack = _specimen(sampling), _specimen(sampling.model_copy(update={"surface_tension": 0.0}))
        stored = specimen.stored()
        return cls(sampling, specimen.under(0.0), slack.under(0.0), stored.under(0.0) if stored else None, residual)

    @property
    def disturbance_ratio(self) -> float | None:
        """The perfect sample's residual stress over the measured one; None if it keeps none."""
        kept = self.fresh.effective_stress
        return kept / self.measured if self.measured and kept > 0 else None

    def uu(self, cell_pressure: Any, *, stored: bool = False) -> State:
        """The state under a cell pressure (kPa, or a quantity) in an unconsolidated undrained test."""
        if (pressure := magnitude(cell_pressure, "kPa")) < 0:
            raise InputError("must be at least 0 kPa", "cell_pressure")
        if not (specimen := self._specimen(stored)):
            raise InputError(_CLOSED, "stored")
        return specimen.under(pressure)

    def uu_path(self, *, stored: bool = False, steps: int = 10) -> list[State]:
        """From no cell pressure to the one that dissolves the last bubble; empty if there is no such sample."""
        if not (specimen := self._specimen(stored)):
            return []
        return [specimen.under(each) for each in np.linspace(0, specimen.saturating_pressure, steps + 1).tolist()]

    def by_depth(self, steps: int = 10) -> dict[float, Self]:
        """Samples of the same clay from the water table down to this one; none if its depth is not known."""
        if self.sampling.depth is None:
            return {}
        depths = np.linspace(max(self.sampling.water_depth or 0, 0), self.sampling.depth, steps + 1)[1:].tolist()
        return {depth: self._taken(self.sampling.model_copy(update={"depth": depth})) for depth in depths}

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(_cautions(self))

    def summary(self) -> dict[str, Any]:
        """As `softground lab sample --json` prints it."""
        vertical, water = self.sampling.stresses
        return {
            "effective_stress_kpa": vertical,
            "pore_pressure_kpa": water,
            **self._residuals(),
            "b": self.fresh.b,
            "measured_kpa": self.measured,
            "disturbance_ratio": self.disturbance_ratio,
            "airless_disturbance_ratio": self.measured and self.sampling.airless_stress / self.measured,
            "uu_path": [_uu_row(state) for state in self.uu_path()],
            "stored_uu_path": [_uu_row(state) for state in self.uu_path(stored=True)],
            "by_depth": [{"depth_m": depth, **sample._residuals()} for depth, sample in self.by_depth().items()],
            "notes": list(_assumptions(self.sampling)),
            "warnings": list(self.warnings),
        }

    def _specimen(self, stored: bool) -> Specimen | None:
        specimen = _specimen(self.sampling)
        return specimen.stored() if stored else specimen

    def _residuals(self) -> dict[str, float | None]:
        states = {"": self.fresh, "no_tension_": self.without_surface_tension, "stored_": self.stored}
        found: dict[str, float | None] = {"airless_residual_kpa": self.sampling.airless_stress}
        for name, state in states.items():
            found[f"{name}residual_kpa"] = state.effective_stress if state else None
            found[f"{name}saturation_percent"] = state.saturation if state else None
        return found


def _specimen(clay: SampledClay) -> Specimen:
    pores, pressure = clay.void_ratio / (1 + clay.void_ratio), clay.stresses[1]
    water = pores * clay.saturation / 100
    bubbles, dissolved = pores * (1 - clay.saturation / 100), clay.henry * water
    if bubbles or clay.bubble_radius:
        capillary = 2 * clay.surface_tension / (clay.bubble_radius or _BUBBLE_RADIUS)
        gas = Gas.with_bubbles(pressure, bubbles, capillary, dissolved, clay.vapour_pressure)
    else:
        gas = Gas.in_solution(pressure, clay.atmosphere, dissolved, clay.vapour_pressure)
        gas = gas if clay.surface_tension else replace(gas, tension=0.0)
    return Specimen(gas, water, clay.ms, clay.airless_stress + bubbles / clay.ms)


def _uu_row(state: State) -> dict[str, float]:
    return {
        "cell_pressure_kpa": state.cell_pressure,
        "effective_stress_kpa": state.effective_stress,
        "pore_pressure_kpa": state.pore_pressure,
        "saturation_percent": state.saturation,
        "b": state.b,
    }


def _assumptions(clay: SampledClay) -> Iterator[str]:
    if assumed := [f"{key} = {getattr(clay, key):g}" for key in ("k0", "a") if key not in clay.model_fields_set]:
        yield f"assumed, as in Okumura's example: {', '.join(assumed)}"
    if clay.bubble_radius is None:
        bubbles = "no bubbles" if clay.saturation == 100 else "bubbles of radius 7.4 μm"
        yield f"the ground is taken to hold {bubbles}, and its water all the air that it can dissolve"


def _cautions(sample: SampleData) -> Iterator[str]:
    clay, specimen = sample.sampling, _specimen(sample.sampling)
    if sample.fresh.effective_stress <= 0:
        yield "the sample keeps no effective stress: water would seep out, so it has no disturbance ratio"
    if sample.stored is None:
        yield _CLOSED
    if (ratio := sample.disturbance_ratio) and ratio < 1:
        yield "the measured stress is above a perfect sample's: the specimen dried, or ms or the saturation is too low"
    if clay.saturation == 100 and clay.bubble_radius:
        yield "a bubble radius at 100 % saturation overstates the dissolved air; leave it out for a clay with none"
    elif 0 < specimen.water * (100 / clay.saturation - 1) < specimen.gas.critical:
        yield "so few bubbles of this radius would dissolve in the ground; try a saturation of 100 %"
    if (swelling := specimen.water * (100 / sample.fresh.saturation - 100 / clay.saturation)) > 0.1:
        yield f"the sample swells by {100 * swelling:.0f} %; the theory is linear, and meant for 0 to about 10 %"
