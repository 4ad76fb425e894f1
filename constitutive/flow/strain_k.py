"""A permeability that falls with strain."""

from pydantic import Field

from ...compiling.fastmath import exp
from ...inputs.measures import Permeability, Positive
from ..contract import Constants
from ..law import FlowLaw


class StrainK(FlowLaw):
    """`k = k0 exp(−ε/modulus)`, on nominal strain."""

    name = "strain_k"
    _in_words = "k = k₀ exp(−ε/m)"
    uses = "strain"

    k0: Permeability = Field(description="Initial permeability, k₀")
    modulus: Positive = Field(description="Permeability strain modulus, m")

    @staticmethod
    def kernel(void_ratio: float, strain: float, storage: float, c: Constants) -> float:
        k0, modulus = c[0], c[1]
        return k0 * exp(-strain / modulus)
