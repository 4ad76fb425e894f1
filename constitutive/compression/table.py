"""A compression curve through measured points."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from ...compiling.fastmath import log
from ...inputs.arrays import PerRun
from ...inputs.measures import Measure, Positive, Stress
from ...inputs.model import Rule
from ..contract import Constants
from ..interpolation import interpolate, knots, table_rules
from ..law import CompressionLaw, SolverFields


class TableCompression(CompressionLaw):
    """A smooth, monotone curve against log stress through `stress` and either `void_ratio` or `strain`.

    With `strain`, `cr` is a slope of strain too, and `e0` may give the void ratio. The points are the virgin curve,
    unless `first_loading` says that they are the whole measured one, with its recompression part.
    """

    name = "table"
    _in_words = "a smooth curve through points, against log σ′"
    file_keys = {"void_ratios": "void_ratio", "strains": "strain"}  # noqa: RUF012

    stress: tuple[Stress, ...] = Field(description="Stresses")
    void_ratios: tuple[Positive, ...] | None = Field(None, description="Void ratios")
    strains: tuple[Annotated[float, Measure(above=-1, below=1)], ...] | None = Field(None, description="Strains")
    e0: Positive | None = Field(None, description="Initial void ratio, e₀")
    first_loading: bool = Field(False, description="First loading follows the points below σp too")

    def rules(self) -> Iterator[Rule]:
        yield Rule(len(self.given("void_ratios", "strains")) == 1, "void_ratio", "give either void_ratio or strain")
        yield Rule(self.e0 is None or not self.on_void_ratio, "e0", "the table fixes the void ratio; remove e0")
        key = "void_ratio" if self.on_void_ratio else "strain"
        yield from table_rules("stress", self.stress, key, self._values, rising=not self.on_void_ratio)

    @property
    def on_void_ratio(self) -> bool:
        return self.void_ratios is not None

    @property
    def valid_stresses(self) -> tuple[float, float]:
        return min(self.stress), max(self.stress)

    @property
    def _values(self) -> tuple[float, ...]:
        return self.void_ratios or self.strains or ()

    def _solver_fields(self) -> SolverFields:
        return super()._solver_fields() | {"first_loading": self.first_loading}

    def constants(self) -> list[PerRun]:
        return knots([np.log(stress) for stress in self.stress], self._values)

    @staticmethod
    def kernel(stress: float, initial_stress: float, c: Constants) -> tuple[float, float]:
        value, slope = interpolate(log(stress), c)
        return value, slope / stress


def follows_measured_curve(law: CompressionLaw) -> bool:
    return isinstance(law, TableCompression) and law.first_loading
