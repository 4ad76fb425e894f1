"""Permeability through measured points."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from ...compiling.fastmath import exp
from ...inputs.arrays import PerRun
from ...inputs.measures import Permeability, Positive
from ...inputs.model import Rule
from ..contract import Constants
from ..interpolation import interpolate, knots, table_rules
from ..law import FlowLaw


class TableFlow(FlowLaw):
    """A smooth, monotone curve of log k through `void_ratio` and `k`, straight beyond the end points."""

    name = "table"
    _in_words = "a smooth curve of log k through points"

    void_ratio: tuple[Positive, ...] = Field(description="Void ratios")
    k: tuple[Permeability, ...] = Field(description="Permeabilities")

    def rules(self) -> Iterator[Rule]:
        return table_rules("void_ratio", self.void_ratio, "k", self.k, rising=True)

    def constants(self) -> list[PerRun]:
        return knots(self.void_ratio, [np.log(k) for k in self.k])

    @staticmethod
    def kernel(void_ratio: float, strain: float, storage: float, c: Constants) -> float:
        return exp(interpolate(void_ratio, c)[0])
