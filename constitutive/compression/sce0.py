"""Tsuchida's standard compression curve from an initial void ratio."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from ...compiling.fastmath import LN10, exp, log
from ...inputs.arrays import PerRun
from ...inputs.measures import Measure, Positive
from ...inputs.model import Rule
from ...inputs.notices import Notice
from ..contract import Constants
from ..correlations import outside_range
from .usc import USC


class SCe0(USC):
    """A clay that starts at `water_ratio` times its liquid limit and joins the USC (Tsuchida 1999, equations 16–24).

    `ln f = USC − 0.16 C log R (x − 2.5)²` for `x = ln(p/p_q)/ln R` below 2.5. The paper misprints the exponent of
    `p_q`; with `−ln 10/C` the curve starts at `(p_q, f0)` as it should. Below `p_q` it keeps its starting slope.

    >>> SCe0(liquid_limit="80 %", water_ratio=1.5).void_ratio([1, 100]).round(4)
    array([2.9131, 1.7288])
    """

    name = "sce0"
    _in_words = "Tsuchida's standard curve from an initial void ratio"

    water_ratio: Positive = Field(description="Initial water content over the liquid limit")
    r: Annotated[float, Measure(above=1)] | None = Field(
        None, description="Ratio of stresses between the curves at the start, R"
    )
    """R, by default `sensitivity × 0.85/0.3` with a sensitivity of 15."""

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.liquid_limit is not None, "liquid_limit", 'is missing; add it, like "90 %"')
        yield from super().rules()

    def cautions(self) -> Iterator[Notice]:
        yield from super().cautions()
        yield from outside_range("water ratio", self.water_ratio, "", 1, 4, "Tsuchida")

    @property
    def _ratio(self) -> float:
        return (15.0 if self.sensitivity is None else self.sensitivity) * 0.85 / 0.3 if self.r is None else self.r

    @property
    def floor(self) -> float:
        """`p_q` in kPa, the stress at which the curve starts."""
        c, f10 = self.line
        assert self.liquid_limit is not None
        start = 1 + self.specific_gravity * self.water_ratio * self.liquid_limit / 100
        stress: float = 10 * (start / f10) ** (-LN10 / c) / self._ratio
        return stress

    def constants(self) -> list[PerRun]:
        return [*super().constants(), np.log(self.floor), 1 / np.log(self._ratio)]

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        log_volume_at_one_kpa, slope, log_start, per_log_ratio = c[0], c[1], c[2], c[3]
        log_stress = log(stress)
        short = max(2.5 - (log_stress - log_start) * per_log_ratio, 0.0)
        curved = min(short, 2.5)
        below_usc = 0.16 * slope / per_log_ratio * curved * (2.0 * short - curved)
        volume = exp(log_volume_at_one_kpa - slope * log_stress - below_usc)
        return volume - 1.0, -slope * (1.0 - 0.32 * curved) * volume / stress
