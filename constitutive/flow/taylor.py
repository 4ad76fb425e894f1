"""Taylor's form of the Kozeny–Carman relation."""

from pydantic import Field

from ...inputs.arrays import PerRun
from ...inputs.measures import Permeability, Positive
from ..contract import Constants
from ..law import FlowLaw


class Taylor(FlowLaw):
    """`k ∝ e³/(1 + e)`, through `k_ref` at `e_ref`."""

    name = "taylor"
    _in_words = "Taylor's, k in proportion to e³/(1 + e)"
    source = "Taylor (1948), Fundamentals of Soil Mechanics"

    k_ref: Permeability = Field(description="Reference permeability, k_ref")
    e_ref: Positive = Field(description="Void ratio at that permeability, e_ref")

    def constants(self) -> list[PerRun]:
        return [self.k_ref * (1 + self.e_ref) / self.e_ref**3]

    @staticmethod
    def kernel(void_ratio: float, strain: float, storage: float, c: Constants) -> float:
        scale = c[0]
        return scale * void_ratio * void_ratio * void_ratio / (1.0 + void_ratio)
