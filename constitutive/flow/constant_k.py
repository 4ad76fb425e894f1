"""A constant permeability."""

from pydantic import Field

from ...inputs.measures import Permeability
from ..contract import Constants
from ..law import FlowLaw


class ConstantK(FlowLaw):
    """The permeability is `k` whatever the strain."""

    name = "constant_k"
    _in_words = "a constant permeability"
    uses = "nothing"

    k: Permeability = Field(description="Permeability, k")

    @staticmethod
    def kernel(void_ratio: float, strain: float, storage: float, c: Constants) -> float:
        return c[0]
