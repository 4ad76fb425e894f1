"""A permeability that falls with strain."""

from collections.abc import Iterator

from pydantic import Field

from ...compiling.fastmath import LN10, exp
from ...inputs.measures import Permeability, Positive
from ...inputs.notices import Notice
from ..contract import Constants
from ..law import FlowLaw

_USUAL_BETA = (2.0, 8.0)


class StrainK(FlowLaw):
    """`k = k0 exp(−ε/modulus)`, on nominal strain."""

    name = "strain_k"
    _in_words = "k = k₀ exp(−ε/εk)"
    uses = "strain"
    _instead_of = {"beta_k": "give modulus, which is 1/(βk ln 10)"}  # noqa: RUF012

    k0: Permeability = Field(description="Initial permeability, k₀")
    modulus: Positive = Field(description="Permeability strain modulus, εk")

    def cautions(self) -> Iterator[str]:
        if _USUAL_BETA[0] <= self.modulus <= _USUAL_BETA[1]:
            text = (
                "with a modulus of {given:g}, k hardly changes; if that is a CRS test's βk, give modulus = {meant:.3g}"
            )
            yield Notice("modulus_may_be_beta", text, given=self.modulus, meant=1 / (self.modulus * LN10))

    @staticmethod
    def kernel(void_ratio: float, strain: float, storage: float, c: Constants) -> float:
        k0, modulus = c[0], c[1]
        return k0 * exp(-strain / modulus)
