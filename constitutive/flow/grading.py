"""Fukuda's permeability from the grading curve."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from ...inputs.arrays import PerRun
from ...inputs.measures import Length, SpecificGravity
from ...inputs.model import Rule
from ...inputs.notices import Notice
from ...inputs.units import SECONDS_PER_DAY
from ..law import FlowLaw
from .power import PowerFlow

EXPONENT = 2.87


def spread(uniformity: float) -> float:
    """The standard deviation of ln size, from `d60/d10`. The thesis misprints ln as log in (2.2.32)."""
    deviation: float = 0.484 + 0.420 * np.log(uniformity)
    return deviation


def characteristic_size(d50: float, uniformity: float) -> float:
    """Fukuda's `dc`, in the unit of `d50`."""
    size: float = 0.3 * d50 * np.exp(-(spread(uniformity) ** 2) / 2)
    return size


class Grading(FlowLaw):
    """`log k = 2.87 (1 + log h)` in cm/s, where `h = dc e/Gs` is the pore size in mm."""

    name = "grading"
    _in_words = "Fukuda's permeability from the grading"
    source = "Fukuda (1998), 個数による粒度分布を考慮した間隙指標の提案とその応用, doctoral thesis"
    kernel = staticmethod(PowerFlow.kernel)

    d10: Length = Field(description="Size that 10 % passes, d10")
    d50: Length = Field(description="Size that 50 % passes, d50")
    d60: Length = Field(description="Size that 60 % passes, d60")
    specific_gravity: SpecificGravity = Field(2.70, description="Specific gravity of the solids, Gs")

    def rules(self) -> Iterator[Rule]:
        yield Rule((self.d10 <= self.d50) & (self.d50 <= self.d60), "d50", "must lie between d10 and d60")

    def cautions(self) -> Iterator[Notice]:
        text = "permeability from grading is good to one order of magnitude only (two for a stepped curve)"
        yield Notice("permeability_from_grading", text)

    def constants(self) -> list[PerRun]:
        pore_size = characteristic_size(1e3 * self.d50, self.d60 / self.d10) / self.specific_gravity  # at e = 1
        return [(10 * pore_size) ** EXPONENT * SECONDS_PER_DAY / 100, EXPONENT, 1.0]
