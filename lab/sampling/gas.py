"""The air in a clay's pores, and the skeleton that it swells (Okumura 1969).

Volumes are per unit of soil, and pressures are gauge, in kPa. Equation numbers are the paper's.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from scipy.optimize import brentq

from ...inputs.errors import InputError


@dataclass(frozen=True)
class Gas:
    """`u = air/(Va + Vd) − tension/Va^⅓ + ud`, the form that (3.14), (8.5) and (10.19) share.

    It peaks at a critical volume. Below that the bubbles grow or shrink in number, at a constant pressure.
    """

    air: float
    tension: float
    dissolved: float
    vapour: float

    @classmethod
    def with_bubbles(cls, pressure: float, volume: float, capillary: float, dissolved: float, vapour: float) -> Self:
        """Bubbles of `volume` that stand `capillary = 2q/r` above the water's `pressure` (3.14)."""
        air = (volume + dissolved) * (pressure + capillary - vapour)
        return cls(air, capillary * math.cbrt(volume), dissolved, vapour)

    @classmethod
    def in_solution(cls, pressure: float, atmosphere: float, dissolved: float, vapour: float) -> Self:
        """No bubbles yet, but water that holds all the air it can at `pressure` (8.5–8.7)."""
        ratio = (pressure + atmosphere) / (pressure - vapour)
        critical = dissolved * max(math.sqrt(ratio * (3 + ratio)) - (1 + ratio), 0.0)
        air = dissolved * (pressure + atmosphere)
        return cls(air, 3 * air * critical ** (4 / 3) / (critical + dissolved) ** 2, dissolved, vapour)

    @cached_property
    def critical(self) -> float:
        """The volume at which the pressure peaks (10.4)."""

        def fall(volume: float) -> float:
            return float(3 * self.air * volume ** (4 / 3) / (volume + self.dissolved) ** 2 - self.tension)

        if not self.tension:
            return 0.0
        if fall(2 * self.dissolved) <= 0:
            raise InputError("no bubble this small is stable in this clay; give a larger one", "bubble_radius")
        return _root(fall, 0.0, 2 * self.dissolved)

    def capillary(self, volume: float) -> float:
        return self.tension / math.cbrt(volume) if self.tension else 0.0

    def pressure(self, volume: float) -> float:
        volume = max(volume, self.critical)
        return self.air / (volume + self.dissolved) - self.capillary(volume) + self.vapour

    def slope(self, volume: float) -> float:
        """du/dVa."""
        if volume <= self.critical:
            return 0.0
        return min(self.capillary(volume) / (3 * volume) - self.air / (volume + self.dissolved) ** 2, 0.0)


class State(NamedTuple):
    """A specimen under an all-round pressure. Stresses are in kPa, and the saturation is in per cent."""

    cell_pressure: float
    effective_stress: float
    saturation: float
    b: float
    """Skempton's B."""

    @property
    def pore_pressure(self) -> float:
        return self.cell_pressure - self.effective_stress


@dataclass(frozen=True)
class Specimen:
    """Undrained clay with no shear stress: `σ′ = final_stress − Va/ms` (10.9′, 10.14)."""

    gas: Gas
    water: float
    ms: float
    final_stress: float
    """The effective stress once every bubble has dissolved."""

    @property
    def saturating_pressure(self) -> float:
        """The cell pressure that dissolves the last bubble (10.7)."""
        return max(self.final_stress + self.gas.pressure(0.0), 0.0)

    def under(self, cell_pressure: float) -> State:
        """The state at which the gas and the skeleton agree (10.10). At zero it is the sample as taken (6.4)."""
        if cell_pressure >= self.saturating_pressure:
            return State(cell_pressure, self.final_stress, 100.0, 1.0)
        volume = _root(
            lambda volume: self.gas.pressure(volume) + self._effective_stress(volume) - cell_pressure,
            0.0,
            2 * self.ms * (self.saturating_pressure - cell_pressure),
        )
        stiffness = abs(self.ms * self.gas.slope(volume))
        saturation = 100 * self.water / (self.water + volume)
        return State(cell_pressure, self._effective_stress(volume), saturation, stiffness / (1 + stiffness))

    def stored(self) -> "Specimen | None":
        """After air has passed in or out until the bubbles are at atmospheric pressure (9.7, 10.19).

        None if no stable bubble is left: surface tension closes them, which the theory does not cover.
        """

        def imbalance(volume: float) -> float:
            return self._effective_stress(volume) - self.gas.capillary(volume)

        peak = float((self.gas.tension * self.ms / 3) ** 0.75)  # of two roots, the stable one lies above this
        if imbalance(peak) <= 0:
            return None
        volume = _root(imbalance, peak, 2 * self.ms * self.final_stress)
        air_pressure, space = -self.gas.vapour, volume + self.gas.dissolved
        if self.gas.capillary(volume) >= air_pressure * min(3 * volume / space, 1.0):
            return None
        return replace(self, gas=replace(self.gas, air=air_pressure * space))

    def _effective_stress(self, volume: float) -> float:
        return self.final_stress - volume / self.ms


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    return float(brentq(function, low, high, xtol=1e-18, maxiter=500))
