"""Nagaraj and Srinivasa Murthy's line."""

from pydantic import Field

from ...compiling.fastmath import LN10
from ...inputs.arrays import PerRun
from ...inputs.measures import Percent, SpecificGravity
from ..law import CompressionLaw
from .e_log_p import ELogP


class Nagaraj(CompressionLaw):
    """`e/eL = 1.122 − 0.2343 log p`, with p in kPa and `eL` the void ratio at the liquid limit."""

    name = "nagaraj"
    _in_words = "Nagaraj's line, e/eL = 1.122 − 0.2343 log(σ′/1 kPa)"
    source = "Nagaraj and Srinivasa Murthy (1986), A critical reappraisal of compression index equations"
    kernel = staticmethod(ELogP.kernel)

    liquid_limit: Percent = Field(description="Liquid limit")
    specific_gravity: SpecificGravity = Field(2.70, description="Specific gravity of the solids, Gs")

    def constants(self) -> list[PerRun]:
        at_limit = self.specific_gravity * self.liquid_limit / 100
        return [1.122 * at_limit, -0.2343 * at_limit / LN10]
