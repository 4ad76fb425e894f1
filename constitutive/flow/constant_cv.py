"""A constant coefficient of consolidation."""

from pydantic import Field

from ...inputs.arrays import PerRun
from ...inputs.measures import Diffusivity
from ..contract import Constants
from ..law import FlowLaw, SolverFields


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
