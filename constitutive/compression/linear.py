"""A constant coefficient of volume compressibility."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ...inputs.arrays import PerRun, or_else
from ...inputs.measures import Measure, Positive
from ...inputs.model import Rule
from ..contract import Constants
from ..law import CompressionLaw


class Linear(CompressionLaw):
    """`ε = mv Δσ′`, in loading and unloading alike. The constrained `modulus` may be given in place of `mv`.

    `e0` is needed only by laws that use the void ratio.

    >>> Linear(mv="1 m2/MN").strain(150, initial_stress=50).round(6).item()
    0.1
    """

    name = "linear"
    _in_words = "linear, ε = mv Δσ′"
    gives = "strain"
    remembers = False
    proportional = True

    mv: Annotated[float, Measure("1/kPa", above=0)] | None = Field(
        None, description="Coefficient of volume compressibility, mv"
    )
    e0: Positive | None = Field(None, description="Initial void ratio, e₀")
    modulus: Annotated[float, Measure("kPa", above=0)] | None = Field(None, description="Constrained modulus, 1/mv")

    def rules(self) -> Iterator[Rule]:
        yield Rule(len(self.given("mv", "modulus")) == 1, "mv", 'give either mv, like "1 m2/MN", or modulus')
        yield Rule(self.cr is None, "cr", "a linear soil swells on mv; remove cr, or use the law 'e_log_p'")

    def constants(self) -> list[PerRun]:
        return [or_else(self.mv) if self.modulus is None else 1 / self.modulus]

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        return c[0] * (stress - initial_stress), c[0]
