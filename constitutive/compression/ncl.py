"""Nishihara and Shibata's normalised compression line."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from ...compiling.fastmath import LN10
from ...inputs.arrays import PerRun
from ...inputs.measures import Percent
from ...inputs.model import AnyCase, Rule
from ...inputs.notices import Notice
from ...inputs.units import KPA_PER_KGF_CM2
from ..correlations import outside_range
from ..law import CompressionLaw
from .e_log_p import ELogP

# How the liquid limit was measured: LLα, λe and μe.
_LINES = {"casagrande": (0.08, 1.38, 0.77), "fall_cone": (0.13, 1.54, 0.86)}


class NCL(CompressionLaw):
    """`(e − 0.35)/(LL − LLα) = λ − μ log p`, with p in kgf/cm² and the liquid limit as a ratio."""

    name = "ncl"
    _in_words = "Nishihara and Shibata's normalised line"
    source = "Nishihara and Shibata, Compression Property of Reconstituted Remolded Clays"
    stress_range = (0.0, 1000.0)
    kernel = staticmethod(ELogP.kernel)

    liquid_limit: Percent = Field(description="Liquid limit")
    method: Annotated[Literal["casagrande", "fall_cone"], AnyCase] = Field(
        "casagrande", description="Test for the liquid limit"
    )

    def rules(self) -> Iterator[Rule]:
        least = 100 * _LINES[self.method][0]
        yield Rule(self.liquid_limit > least, "liquid_limit", f"must be above {least:g} %")

    def cautions(self) -> Iterator[Notice]:
        return outside_range("liquid limit", self.liquid_limit, " %", 41, 117, "Nishihara and Shibata")

    def constants(self) -> list[PerRun]:
        offset, intercept, slope = _LINES[self.method]
        span = self.liquid_limit / 100 - offset
        return [0.35 + span * (intercept + slope * math.log10(KPA_PER_KGF_CM2)), -span * slope / LN10]
