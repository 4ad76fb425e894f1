"""How much effective stress a perfect sample of gassy clay keeps, and so how disturbed a real one is.

From Okumura (1969), Studies on the disturbance of clay samples (2nd report), PHRI Report 8(3).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, TypedDict

import numpy as np

from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.measures import Distance, Given, Length, Measure, Stress, UnitWeight
from ...inputs.model import Model, Rule
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.presentation.summarised import Summarised
from ...inputs.units import KPA_PER_KGF_CM2, WATER_UNIT_WEIGHT, magnitude
from .gas import Gas, Specimen, State

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TONNE = KPA_PER_KGF_CM2 / 10  # kN; the defaults are the paper's Table 1, in tf and m
_BUBBLE_RADIUS = 7.4e-6
_CLOSED = Notice("no_stored_state", "in storage surface tension would close the bubbles, so there is no stored state")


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
        fix = "give depth and unit_weight (with any water_depth), or else effective_stress and pore_pressure"
        yield Rule(placed or given == ["effective_stress", "pore_pressure"], "depth", fix)
        if self.depth is not None and self.unit_weight is not None:
            fix = "must be above water's; give the saturated weight"
            yield Rule(self.unit_weight > WATER_UNIT_WEIGHT, "unit_weight", fix)
            yield Rule(self.depth >= (self.water_depth or 0), "depth", "must be at or below the water table")
        yield Rule(self.k0 + (1 - self.k0) * self.a > 0, "a", "leaves no effective stress with this k0; raise it")
        yield Rule(self.vapour_pressure >= -self.atmosphere, "vapour_pressure", "must not be below minus atmosphere")

    @property
    def stresses(self) -> tuple[float, float]:
        """The vertical effective stress and the pore pressure in the ground, in kPa."""
        if self.depth is None or self.unit_weight is None:
            return float(self.effective_stress or 0), float(self.pore_pressure or 0)
        table = self.water_depth or 0.0
        effective = self.unit_weight * self.depth - WATER_UNIT_WEIGHT * (self.depth - max(table, 0))
        return effective, WATER_UNIT_WEIGHT * (self.depth - table)

    @property
    def airless_stress(self) -> float:
        """What a perfect sample would keep if its water held no air, in kPa (6.3)."""
        return self.stresses[0] * (self.k0 + (1 - self.k0) * self.a)


class Residuals(TypedDict):
    airless_residual_kpa: float
    residual_kpa: float
    saturation_percent: float
    no_tension_residual_kpa: float
    no_tension_saturation_percent: float
    stored_residual_kpa: float | None
    stored_saturation_percent: float | None


class ResidualsAtDepth(Residuals):
    depth_m: float


class UuStep(TypedDict):
    cell_pressure_kpa: float
    effective_stress_kpa: float
    pore_pressure_kpa: float
    saturation_percent: float
    b: float


class PerfectSampleSummary(Residuals, Remarks):
    effective_stress_kpa: float
    pore_pressure_kpa: float
    b: float
    measured_kpa: float | None
    disturbance_ratio: float | None
    airless_disturbance_ratio: float | None
    uu_path: list[UuStep]
    stored_uu_path: list[UuStep]
    by_depth: list[ResidualsAtDepth]


@dataclass(frozen=True, eq=False)
class PerfectSample(Summarised):
    """A sample that has lost its total stress and suffered nothing else. Stresses are in kPa."""

    sampling: SampledClay
    fresh: State
    without_surface_tension: State
    stored: State | None
    """None where storage would close the bubbles."""
    measured: float | None
    """The residual effective stress of a real sample."""

    @property
    def disturbance_ratio(self) -> float | None:
        """The perfect sample's residual stress over the measured one; None if it keeps none."""
        kept = self.fresh.effective_stress
        return kept / self.measured if self.measured and kept > 0 else None

    def uu(self, cell_pressure: Given, *, stored: bool = False) -> State:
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

    def by_depth(self, steps: int = 10) -> dict[float, "PerfectSample"]:
        """Samples of the same clay from the water table down to this one; none if its depth is not known."""
        if self.sampling.depth is None:
            return {}
        depths = np.linspace(max(self.sampling.water_depth or 0, 0), self.sampling.depth, steps + 1)[1:].tolist()
        return {depth: perfect_sample(self.sampling.model_copy(update={"depth": depth})) for depth in depths}

    @property
    def warnings(self) -> tuple[str, ...]:
        clay, specimen, found = self.sampling, _specimen(self.sampling), []
        if self.fresh.effective_stress <= 0:
            text = "the sample keeps no effective stress: water would seep out, so it has no disturbance ratio"
            found.append(Notice("no_residual_stress", text))
        if self.stored is None:
            found.append(_CLOSED)
        if (ratio := self.disturbance_ratio) and ratio < 1:
            text = "the measured stress is above a perfect sample's: the specimen dried, or ms or saturation is too low"
            found.append(Notice("measured_too_high", text))
        if clay.saturation == 100 and clay.bubble_radius:
            text = "a bubble radius at 100 % saturation overstates the dissolved air; leave it out for a clay with none"
            found.append(Notice("radius_without_bubbles", text))
        elif 0 < specimen.water * (100 / clay.saturation - 1) < specimen.gas.critical:
            text = "so few bubbles of this radius would dissolve in the ground; try a saturation of 100 %"
            found.append(Notice("bubbles_dissolve", text))
        if (swelling := specimen.water * (100 / self.fresh.saturation - 100 / clay.saturation)) > 0.1:
            text = "the sample swells by {percent:.0f} %; the theory is linear, and meant for 0 to about 10 %"
            found.append(Notice("large_swelling", text, percent=100 * swelling))
        return tuple(found)

    def summary(self) -> PerfectSampleSummary:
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
            **remarks(_assumptions(self.sampling), self.warnings),
        }

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the UU test and the residual stress by depth, and save them if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_sample

        fresh, stored = self.uu_path(steps=400), self.uu_path(stored=True, steps=400)
        return finish(draw_sample(self, fresh, stored, self.by_depth(60)), path)

    def _specimen(self, stored: bool) -> Specimen | None:
        specimen = _specimen(self.sampling)
        return specimen.stored() if stored else specimen

    def _residuals(self) -> Residuals:
        return {
            "airless_residual_kpa": self.sampling.airless_stress,
            "residual_kpa": self.fresh.effective_stress,
            "saturation_percent": self.fresh.saturation,
            "no_tension_residual_kpa": self.without_surface_tension.effective_stress,
            "no_tension_saturation_percent": self.without_surface_tension.saturation,
            "stored_residual_kpa": self.stored.effective_stress if self.stored else None,
            "stored_saturation_percent": self.stored.saturation if self.stored else None,
        }


def perfect_sample(sampling: SampledClay, measured: Given | None = None) -> PerfectSample:
    """Take a perfect sample. `measured` is a real sample's residual effective stress: kPa, or a quantity.

    >>> site = SampledClay(effective_stress="12 tf/m2", pore_pressure="20 tf/m2", void_ratio=2, ms="0.01 m2/tf")
    >>> round(perfect_sample(site).fresh.saturation, 1)
    94.2
    """
    with located(place="measured"):
        residual = None if measured is None else magnitude(measured, "kPa")
    if residual is not None and residual <= 0:
        raise InputError("must be above 0 kPa; give the suction as a positive stress", "measured")
    specimen, no_tension = _specimen(sampling), _specimen(sampling.model_copy(update={"surface_tension": 0.0}))
    stored = aged.under(0.0) if (aged := specimen.stored()) else None
    return PerfectSample(sampling, specimen.under(0.0), no_tension.under(0.0), stored, residual)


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


def _uu_row(state: State) -> UuStep:
    return {
        "cell_pressure_kpa": state.cell_pressure,
        "effective_stress_kpa": state.effective_stress,
        "pore_pressure_kpa": state.pore_pressure,
        "saturation_percent": state.saturation,
        "b": state.b,
    }


def _assumptions(clay: SampledClay) -> Iterator[Notice]:
    if assumed := [f"{key} = {getattr(clay, key):g}" for key in ("k0", "a") if key not in clay.model_fields_set]:
        yield Notice("constants_assumed", "assumed, as in Okumura's example: {constants}", constants=assumed)
    if clay.bubble_radius is None:
        bubbles = "no bubbles" if clay.saturation == 100 else "bubbles of radius 7.4 μm"
        text = "the ground is taken to hold {bubbles}, and its water all the air that it can dissolve"
        yield Notice("gas_assumed", text, bubbles=bubbles)
