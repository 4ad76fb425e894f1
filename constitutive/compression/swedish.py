"""The three moduli that Swedish practice reads from a test at a constant rate of strain."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ...compiling.fastmath import LN10, log
from ...inputs.arrays import PerRun
from ...inputs.measures import Measure, Positive, Stress
from ...inputs.model import Rule
from ..contract import Constants
from ..law import CompressionLaw

_LEAST_GROWTH = 1e-7  # of the modulus: a smaller one is lost in the logarithm's rounding


class Swedish(CompressionLaw):
    """`M = m0` below σp, `ml` from there to `limit_stress`, and `ml + m_prime (σ′ − limit_stress)` beyond.

    The soil unloads and reloads on `m0`. `e0` is needed only by laws that use the void ratio.

    >>> law = Swedish(m0="4000 kPa", ml="400 kPa", m_prime=12, limit_stress="100 kPa")
    >>> law.strain(140, initial_stress=70).round(6).item()
    0.140705
    """

    name = "swedish"
    _in_words = "the Swedish moduli, M₀ below σp, ML up to σL, and ML + M′(σ′ − σL) beyond"
    source = "Larsson and Sällfors (1986), Automatic continuous consolidation testing in Sweden"
    gives = "strain"
    _recompression_keys = ("m0",)
    scale_keys = _stiffness_keys = ("m0", "ml", "m_prime")

    m0: Stress = Field(description="Modulus below the preconsolidation stress, M₀")
    ml: Stress = Field(description="Modulus from there to the limit stress, ML")
    m_prime: Annotated[float, Measure(at_least=0)] = Field(description="Modulus number beyond the limit stress, M′")
    limit_stress: Stress = Field(description="Limit stress, σL")
    e0: Positive | None = Field(None, description="Initial void ratio, e₀")

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.cr is None, "cr", "this law swells on m0; remove cr")
        yield Rule(self.m0 > self.ml, "m0", "must be more than ml; are they swapped?")

    @property
    def _unloading_exponent(self) -> PerRun:
        return 1.0

    @property
    def recompression(self) -> float | None:
        return LN10 / self.m0

    @property
    def _recompression_share(self) -> PerRun:
        return self.ml / self.m0

    def constants(self) -> list[PerRun]:
        return [1 / self.ml, self.m_prime, self.limit_stress]

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        per_ml, m_prime, limit = c[0], c[1], c[2]
        beyond = max(stress - limit, 0.0) * per_ml
        growth = m_prime * beyond
        stiffening = log(1.0 + growth) / m_prime if growth > _LEAST_GROWTH else beyond
        return min(stress, limit) * per_ml + stiffening, per_ml / (1.0 + growth)
