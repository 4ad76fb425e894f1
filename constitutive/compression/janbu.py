"""Janbu's tangent modulus."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ...compiling.fastmath import LN10, box_cox, log
from ...inputs.arrays import PerRun
from ...inputs.measures import Measure, Positive, Stress
from ...inputs.model import Rule
from ...inputs.notices import Notice
from ..contract import Constants
from ..law import CompressionLaw

REFERENCE_STRESS = 100.0  # kPa
_STIFFEST_CLAY = 60  # a larger modulus number is a silt's or a sand's


class Janbu(CompressionLaw):
    """`M = m σr (σ′/σr)^(1 − j)`, with σr = 100 kPa. `j` is 0 for clay, about 0.5 for sand, and 1 for a constant M.

    Below the largest stress that it has had, the soil has the constant `modulus_recompression`, or the same form with
    `m_recompression`, which is ten times `m` by default. `e0` is needed only by laws that use the void ratio.

    >>> Janbu(m=100, j=0.5).strain(400, initial_stress=100).round(6).item()
    0.02
    """

    name = "janbu"
    _in_words = "Janbu's tangent modulus, M = m σr (σ′/σr)^(1 − j) with σr = 100 kPa"
    source = "Janbu (1963), Soil compressibility as determined by oedometer and triaxial tests"
    gives = "strain"
    _recompression_keys = ("modulus_recompression", "m_recompression")
    scale_keys = _stiffness_keys = ("m", *_recompression_keys)

    m: Positive = Field(description="Modulus number, m")
    j: Annotated[float, Measure(at_least=-1, at_most=1)] = Field(0.0, description="Stress exponent, j")
    modulus_recompression: Stress | None = Field(None, description="Constrained modulus in recompression, Mr")
    m_recompression: Positive | None = Field(None, description="Modulus number in recompression, mr")
    e0: Positive | None = Field(None, description="Initial void ratio, e₀")

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.cr is None, "cr", "this law has no cr; give modulus_recompression or m_recompression")
        both = "give it or modulus_recompression, not both"
        yield Rule(len(self.given(*self._recompression_keys)) < 2, "m_recompression", both)
        if self.m_recompression is not None:
            yield Rule(self.m_recompression > self.m, "m_recompression", "must be more than m; are they swapped?")

    def cautions(self) -> Iterator[str]:
        if "j" not in self.model_fields_set and self.m > _STIFFEST_CLAY:
            text = "j is taken as 0, as for clay, but m = {m:g} is high for a clay; give j, which is 0.5 for sand"
            yield Notice("stress_exponent_assumed", text, m=self.m)

    @property
    def _unloading_exponent(self) -> PerRun:
        return self.j if self.modulus_recompression is None else 1.0

    @property
    def recompression(self) -> float | None:
        if self.m_recompression is not None:
            slope: float = LN10 / (self.m_recompression * REFERENCE_STRESS**self.j)
            return slope
        return None if self.modulus_recompression is None else LN10 / self.modulus_recompression

    @property
    def _recompression_share(self) -> PerRun:
        if self.modulus_recompression is not None:
            return self.m * REFERENCE_STRESS / self.modulus_recompression
        return super()._recompression_share if self.m_recompression is None else self.m / self.m_recompression

    def constants(self) -> list[PerRun]:
        return [1 / self.m, self.j]

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        per_m, j = c[0], c[1]
        strain, power = box_cox(log(stress / REFERENCE_STRESS), j)
        return per_m * strain, per_m * power / stress
