"""Permeability as a power of the void ratio."""

from pydantic import Field

from ...compiling.fastmath import exp, log
from ...inputs.measures import Permeability, Positive
from ..contract import Constants
from ..law import FlowLaw


class PowerFlow(FlowLaw):
    """`k = k_ref (e/e_ref)^exponent`, with `e_ref` 1 unless given."""

    name = "power"
    _in_words = "k = k_ref (e/e_ref)^n"

    k_ref: Permeability = Field(description="Reference permeability, k_ref")
    exponent: Positive = Field(description="Exponent, n")
    e_ref: Positive = Field(1.0, description="Void ratio at that permeability, e_ref")

    @staticmethod
    def kernel(void_ratio: float, strain: float, storage: float, c: Constants) -> float:
        k_ref = c[0]
        return k_ref * exp(c[1] * log(void_ratio / c[2]))
