"""Burland's intrinsic compression line."""

from collections.abc import Iterator

from pydantic import Field

from ...compiling.fastmath import LN10, log
from ...inputs.arrays import PerRun
from ...inputs.measures import Percent, SpecificGravity
from ...inputs.model import Rule
from ...inputs.notices import Notice
from ..contract import Constants
from ..correlations import outside_range
from ..law import CompressionLaw


class ICL(CompressionLaw):
    """`e = e100 + Cc* (2.45 − 1.285 log p + 0.015 (log p)³)`, with `e100` and `Cc*` from the liquid limit."""

    name = "icl"
    _in_words = "Burland's intrinsic compression line"
    source = "Burland (1990), On the compressibility and shear strength of natural clays"
    stress_range = (10.0, 4000.0)

    liquid_limit: Percent = Field(description="Liquid limit")
    specific_gravity: SpecificGravity = Field(2.70, description="Specific gravity of the solids, Gs")

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.line[1] > 0, "liquid_limit", "is too low for a clay; give it in per cent")

    def cautions(self) -> Iterator[Notice]:
        return outside_range("liquid limit", self.liquid_limit, " %", 25, 160, "Burland")

    @property
    def line(self) -> tuple[float, float]:
        """`e100` and `Cc*`."""
        at_limit = self.specific_gravity * self.liquid_limit / 100
        return 0.109 + 0.679 * at_limit - 0.089 * at_limit**2 + 0.016 * at_limit**3, 0.256 * at_limit - 0.04

    def constants(self) -> list[PerRun]:
        return list(self.line)

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        e100, cc = c[0], c[1]
        x = log(stress) / LN10
        curved = min(max(x, -4.0), 4.0)  # straight from here on, since the cubic turns at ±5.3
        slope = -1.285 + 0.045 * curved * curved
        void_index = 2.45 - 1.285 * curved + 0.015 * curved * curved * curved + slope * (x - curved)
        return e100 + cc * void_index, cc * slope / (LN10 * stress)
