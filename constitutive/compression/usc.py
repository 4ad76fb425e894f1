"""Tsuchida's ultimate standard compression curve."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from ...compiling.fastmath import LN10, exp, log
from ...inputs.arrays import PerRun
from ...inputs.measures import Measure, Percent, Positive, SpecificGravity
from ...inputs.model import Rule
from ...inputs.notices import Notice
from ..contract import Constants
from ..correlations import outside_range
from ..law import CompressionLaw


class USC(CompressionLaw):
    """`ln f = ln f10 − C (log p − 1)`, with `f = 1 + e` and p in kPa (Tsuchida 1999, equation 1).

    `c` and `f10` are measured, or come from the liquid limit: by equations 4 and 5, or by 12 and 13 where
    `sensitivity` is given.

    >>> USC(liquid_limit="80 %").void_ratio(10).round(6).item()
    2.91
    """

    name = "usc"
    _in_words = "Tsuchida's ultimate standard curve, ln(1 + e) = ln f10 − C log(σ′/10 kPa)"
    source = (
        "Tsuchida (1999), Unified interpretation on the void ratio-overburden pressure relationship of marine deposits"
    )

    liquid_limit: Percent | None = Field(None, description="Liquid limit")
    sensitivity: Annotated[float, Measure(at_least=1, at_most=1000)] | None = Field(None, description="Sensitivity")
    c: Positive | None = Field(None, description="Slope, C")
    f10: Annotated[float, Measure(above=1)] | None = Field(None, description="Specific volume at 10 kPa, f10")
    specific_gravity: SpecificGravity = Field(2.70, description="Specific gravity of the solids, Gs")

    def rules(self) -> Iterator[Rule]:
        measured = self.given("c", "f10")
        yield Rule(len(measured) != 1, "c", "give c and f10 together")
        yield Rule(bool(measured) or self.liquid_limit is not None, "liquid_limit", "is missing; add it, or c and f10")

    def cautions(self) -> Iterator[Notice]:
        if self.liquid_limit is not None and self.c is None:
            yield from outside_range("liquid limit", self.liquid_limit, " %", 40, 120, "Tsuchida")

    @property
    def line(self) -> tuple[float, float]:
        """C and f10."""
        if self.c is not None and self.f10 is not None:
            return self.c, self.f10
        assert self.liquid_limit is not None
        if self.sensitivity is None:
            return 0.0027 * self.liquid_limit + 0.1, 0.042 * self.liquid_limit + 0.55
        c = np.log(1 + self.specific_gravity * self.liquid_limit / 100) / (5.0 - np.log10(self.sensitivity))
        return c, np.exp(4.70 * c)

    def constants(self) -> list[PerRun]:
        c, f10 = self.line
        return [np.log(f10) + c, c / LN10]

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        log_volume_at_one_kpa, slope = c[0], c[1]
        volume = exp(log_volume_at_one_kpa - slope * log(stress))
        return volume - 1.0, -slope * volume / stress
