"""A straight line of void ratio against the logarithm of permeability."""

from pydantic import Field

from ...compiling.fastmath import LN10, exp
from ...inputs.arrays import PerRun
from ...inputs.measures import Permeability, Positive
from ..contract import Constants
from ..law import FlowLaw


class ELogK(FlowLaw):
    """`k = k_ref 10^((e − e_ref)/ck)`."""

    name = "e_log_k"
    _in_words = "k = k_ref 10^((e − e_ref)/Ck)"
    source = "Taylor (1948), Fundamentals of Soil Mechanics"

    k_ref: Permeability = Field(description="Reference permeability, k_ref")
    e_ref: Positive = Field(description="Void ratio at that permeability, e_ref")
    ck: Positive = Field(description="Permeability change index, Ck")

    def constants(self) -> list[PerRun]:
        return [self.k_ref, self.e_ref, LN10 / self.ck]

    @staticmethod
    def kernel(void_ratio: float, strain: float, storage: float, c: Constants) -> float:
        k_ref = c[0]
        return k_ref * exp((void_ratio - c[1]) * c[2])
