"""Isotache creep."""

from collections.abc import Iterator

from pydantic import Field

from ...compiling.fastmath import LN10, exp, log
from ...inputs.arrays import PerRun, or_else
from ...inputs.measures import Period, Positive
from ...inputs.model import Rule
from ..contract import Constants
from ..law import SolverFields, ViscousLaw


class Isotache(ViscousLaw):
    """`−de/dt = c_alpha/(ln 10 · reference) · 10^((e − e_virgin(σ′))/c_alpha)`: the virgin line holds at `reference`.

    On a straight virgin line the last factor is the usual `(σ′/σp)^((cc − cr)/c_alpha)`; this form serves curved ones
    too. `creep_ratio` is the slope of strain, in place of `c_alpha`. `c` is that of natural strain for each e-fold of
    time, as in the a-b-c model.
    """

    name = "isotache"
    _in_words = "isotaches, which creep at all times"
    source = "Bjerrum (1967), Engineering geology of Norwegian normally-consolidated marine clays"

    c_alpha: Positive | None = Field(None, description="Secondary compression index, Cα")
    creep_ratio: Positive | None = Field(None, description="Creep strain for each tenfold of time, Cαε")
    reference: Period = Field(1.0, description="Time at which the virgin line holds, τ")
    c: Positive | None = Field(None, description="Natural creep strain for each e-fold of time, c")

    def rules(self) -> Iterator[Rule]:
        slopes = self.given("c_alpha", "creep_ratio", "c")
        yield Rule(len(slopes) == 1, "c_alpha", "give either c_alpha or creep_ratio, or c on natural strain")

    @property
    def needs_void_ratio(self) -> bool:
        return self.c_alpha is not None

    def constants(self) -> list[PerRun]:
        slope = or_else(self.c_alpha, or_else(self.creep_ratio))
        return [LN10 / slope if self.c is None else 1 / self.c, float(self.needs_void_ratio), 1 / self.reference]

    def _solver_fields(self) -> SolverFields:
        return {} if self.c is None else {"natural": True}

    @staticmethod
    def kernel(excess: float, before: float, elapsed: float, volume: float, c: Constants) -> tuple[float, float]:
        # With α the creep per e-fold of time, exp(creep/α) grows at the rate exp(excess/α)/reference. That rate's
        # mean over the step is taken so as to be exact at constant stress, at a constant rate of strain (it rises
        # exponentially) and in relaxation (its inverse rises linearly). Creep then never overshoots.
        per_alpha = c[0] * volume if c[1] > 0.0 else c[0]
        x = excess * per_alpha
        rise = x - before * per_alpha
        size = max(abs(rise), 1e-6)
        decay = exp(-size)
        rises = rise > 0.0
        per_both = 1.0 / (size * (1.0 - decay))
        mean = ((1.0 - decay) ** 2 if rises else size * size) * per_both
        mean_slope = 1.0 - (1.0 - decay - size * decay) * per_both if size > 1e-3 else 0.5
        small = exp(-abs(x))
        grown = elapsed * c[2] * mean * (1.0 if x > 0.0 else small)
        total = grown + (small if x > 0.0 else 1.0)
        alpha = 1.0 / per_alpha  # apart, so that the division need not wait for the logarithm
        return (max(x, 0.0) + log(total)) * alpha, mean_slope * grown / total
