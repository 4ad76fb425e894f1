"""Inada's time-dependent dilatancy."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from ...compiling.fastmath import LN10, log
from ...inputs.arrays import PerRun, or_else
from ...inputs.measures import Measure, Period
from ...inputs.model import Rule
from ...inputs.notices import Notice
from ...inputs.units import MINUTES_PER_DAY
from ..contract import Constants
from ..law import AgeingLaw, CompressionLaw


class Dilatancy(AgeingLaw):
    """A load `Δp` acts as `Δσm + D Δσd`, with `Δσm = Δp (1 + 2 K0)/3` and `Δσd = Δp (1 − K0)`.

    `D = a log(t/t0)` after `t0`, or the constant `d`; `d = 2/3` is Terzaghi's theory. The excess pore pressure starts
    at `Δσm`, not at `Δp`. Without `reference`, the compression law is on the equivalent load (the paper's `mv*`). With
    it, the law is the curve measured at that load duration, and the equivalent load is scaled to `Δp` then.

    >>> Dilatancy(a=0.1, k0=0.45, reference="1 day").load_factor(1.0).round(9).item()
    1.0
    """

    name = "dilatancy"
    _in_words = "Inada's dilatancy, D = a log(t/t₀)"
    source = (
        "Inada, Akaishi, Yamada and Nitanai, Prediction of secondary consolidation based on results of a "
        "standard oedometer test"
    )

    a: Annotated[float, Measure(at_least=0)] | None = Field(None, description="Growth of D for each tenfold of time, a")
    d: Annotated[float, Measure(at_least=0)] | None = Field(None, description="Constant coefficient of dilatancy, D")
    k0: Annotated[float, Measure(above=0, at_most=1)] = Field(description="Coefficient of earth pressure at rest, K₀")
    t0: Period = Field(1 / MINUTES_PER_DAY, description="Age of a load at which creep starts, t₀")
    reference: Period | None = Field(None, description="Duration of load that the compression law is for")

    def rules(self) -> Iterator[Rule]:
        yield Rule(len(self.given("a", "d")) == 1, "a", "give either a (D grows with log time) or d (a constant D)")

    @property
    def onset(self) -> float:
        return 0.0 if self.a is None else self.t0

    def _cautions_on(self, compression: CompressionLaw) -> Iterator[Notice]:
        """A linear law takes the paper's mv*. Every curve with a stress history is one that is measured at 24 hours."""
        if self.a and self.reference is None and compression.remembers:
            instant, growth, t0 = self.constants()
            yield Notice(
                "dilatancy_lacks_reference",
                "the curve '{law}' is one that is measured after 24 hours of each load, but this dilatancy applies "
                "{percent:.0f} % of a load by then, so adding creep may lower the settlement; give the creep law "
                'reference = "1 day"',
                law=compression.name,
                percent=100 * (instant + growth * np.log(np.maximum(1 / t0, 1))),
            )

    def without_creep(self) -> "Dilatancy | None":
        if self.reference is not None:
            return None
        return self if self.a is None else self.model_copy(update={"a": 0.0})

    def constants(self) -> list[PerRun]:
        instant = (1 + 2 * self.k0) / 3 + or_else(self.d) * (1 - self.k0)
        growth = or_else(self.a) * (1 - self.k0) / LN10
        scale = 1.0 if self.reference is None else instant + growth * np.log(np.maximum(self.reference / self.t0, 1))
        return [instant / scale, growth / scale, self.t0]

    @staticmethod
    def kernel(age: float, c: Constants) -> tuple[float, float]:
        instant, growth, t0 = c[0], c[1], c[2]
        creeping = max(age, t0)
        log_age = log(creeping / t0)
        return instant + growth * log_age, instant * age + growth * (creeping * log_age - creeping + t0)
