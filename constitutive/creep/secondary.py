"""The textbook's secondary compression."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ...compiling.fastmath import LN10, log
from ...inputs.arrays import PerRun, or_else
from ...inputs.measures import Measure, Period, Positive
from ...inputs.model import Rule
from ..contract import Constants
from ..law import SecondaryLaw, SolverFields

USUAL_DEGREE = 0.95


class Secondary(SecondaryLaw):
    """A strain of `c_alpha/(1 + e0) · log(t/tp)` after `tp`, with `t` counted from the start of loading.

    `tp` is `start`, or else when the layer reaches `degree` (0.95) of consolidation. `creep_ratio` is the slope of
    strain, in place of `c_alpha`. Where the load is under a tenth of the initial stress, the creep is less in
    proportion. A further load restarts the creep as far as it compresses the soil, by Bjerrum's rule.
    """

    name = "secondary"
    _in_words = "secondary compression, after primary consolidation"

    c_alpha: Positive | None = Field(None, description="Secondary compression index, Cα")
    creep_ratio: Positive | None = Field(None, description="Creep strain for each tenfold of time, Cαε")
    degree: Annotated[float, Measure(at_least=0.5, at_most=0.999)] | None = Field(
        None, description="Degree of consolidation at which it starts"
    )
    start: Period | None = Field(None, description="Time after loading at which it starts")

    def rules(self) -> Iterator[Rule]:
        yield Rule(len(self.given("c_alpha", "creep_ratio")) == 1, "c_alpha", "give either c_alpha or creep_ratio")
        yield Rule(len(self.given("degree", "start")) < 2, "start", "give either degree or start")

    @property
    def needs_void_ratio(self) -> bool:
        return self.c_alpha is not None

    def constants(self) -> list[PerRun]:
        slope = or_else(self.c_alpha, or_else(self.creep_ratio))
        return [slope / LN10, float(self.needs_void_ratio)]

    def _solver_fields(self) -> SolverFields:
        return {"primary_time": self.start, "primary_degree": USUAL_DEGREE if self.degree is None else self.degree}

    @staticmethod
    def kernel(lateness: float, volume: float, c: Constants) -> tuple[float, float]:
        slope = c[0] / volume if c[1] > 0.0 else c[0]
        return slope * log(lateness), slope / lateness
