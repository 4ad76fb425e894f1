"""Straight lines of natural strain against the logarithm of stress."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...compiling.fastmath import LN10
from ...inputs.arrays import Array
from ...inputs.measures import Positive
from ...inputs.model import Rule
from ..law import CompressionLaw
from .e_log_p import ELogP


class NaturalStrain(CompressionLaw):
    """`−ln(1 − ε) = a ln(σ′/σ′₀) + (b − a) ln(σp/σp₀)`. With `Isotache(c=…)` it is the a-b-c model.

    `e0` is needed only by laws that use the void ratio.

    >>> NaturalStrain(a=0.03, b=0.5).strain(400, initial_stress=100).round(6).item()
    0.5
    """

    name = "natural_strain"
    source = "Den Haan (1994), Vertical compression of soils"
    gives = "strain"
    kernel = staticmethod(ELogP.kernel)

    a: Positive
    b: Positive
    e0: Positive | None = None

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.a < self.b, "a", "must be less than b, the virgin slope; are they swapped?")
        yield Rule(self.cr is None, "cr", "this law swells on a; remove cr")

    @property
    def recompression(self) -> Any:
        return self.a * LN10

    def constants(self) -> list[Any]:
        return [0.0, self.b]

    def strain(self, stress: ArrayLike, initial_stress: ArrayLike) -> Array:
        return -np.expm1(-super().strain(stress, initial_stress))

    def _solver_fields(self) -> dict[str, Any]:
        return {**super()._solver_fields(), "natural": True, "straight": type(self).kernel is ELogP.kernel}
