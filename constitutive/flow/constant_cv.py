"""A constant coefficient of consolidation."""

from collections.abc import Iterator

from pydantic import Field

from ...inputs.arrays import PerRun
from ...inputs.measures import Diffusivity
from ...inputs.notices import Notice
from ...inputs.units import DAYS_PER_YEAR
from ..contract import Constants
from ..law import FlowLaw, SolverFields

_SLOWEST = 1e-4  # m²/year. A value in m²/s that is taken for m²/year falls below it.


class ConstantCv(FlowLaw):
    """`k = cv γw mv`. `mv` is the virgin slope at the preconsolidation stress, so that k has no jump there.

    Soil below that stress is then quicker than `cv`. With `cv_recompression` it has `k = cv_recompression γw mv`
    instead, on its own `mv`; set equal to `cv`, that is Mikasa's one cv straight through yield. `ch` is for the flow
    to drains, in place of the layer's `kh_over_kv`.
    """

    name = "constant_cv"
    _in_words = "a constant coefficient of consolidation"
    source = "Mikasa (1963), The consolidation of soft clay"
    uses = "storage"

    cv: Diffusivity = Field(description="Coefficient of consolidation, cv")
    cv_recompression: Diffusivity | None = Field(
        None, description="Value of cv below the preconsolidation stress, cv,r"
    )
    ch: Diffusivity | None = Field(None, description="Value of cv for flow to drains, ch")

    def cautions(self) -> Iterator[str]:
        for key in self.given("cv", "cv_recompression", "ch"):
            if (per_year := getattr(self, key) * DAYS_PER_YEAR) < _SLOWEST:
                text = "{key} is {value:.2g} m²/year, which is far below that of any real soil; check its unit"
                yield Notice("implausible_cv", text, key=key, value=per_year)

    def constants(self) -> list[PerRun]:
        return [self.cv]

    def _solver_fields(self) -> SolverFields:
        fields = super()._solver_fields()
        if self.cv_recompression is not None:
            fields["recompression_cv_ratio"] = self.cv_recompression / self.cv
        if self.ch is not None:
            fields["anisotropy"] = self.ch / self.cv
        return fields

    @staticmethod
    def kernel(void_ratio: float, strain: float, storage: float, c: Constants) -> float:
        cv = c[0]
        return cv * storage
