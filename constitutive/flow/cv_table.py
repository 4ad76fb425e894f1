"""A coefficient of consolidation that varies with stress."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from ...compiling.fastmath import TINY, exp, log
from ...inputs.arrays import Array, PerRun
from ...inputs.measures import Diffusivity, Stress
from ...inputs.model import Rule
from ...inputs.units import DAYS_PER_YEAR, WATER_UNIT_WEIGHT
from .. import contract
from ..interpolation import point_rules
from ..law import FlowLaw, SolverFields

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class CvTable(FlowLaw):
    """`k = cv γw mv`, with `cv` straight against `stress` in log–log between the points, and constant beyond them.

    The points are those of first loading, so below the preconsolidation stress `mv` is that of recompression. Soil
    that has yielded keeps its permeability when load comes off.

    >>> CvTable(stress=["10 kPa", "1000 kPa"], cv=["4 m2/day", "1 m2/day"]).cv_at([1, 100]).round(6).tolist()
    [4.0, 2.0]
    """

    name = "cv_table"
    _in_words = "cv against effective stress, straight in log–log between the points"
    uses = "storage"
    _loop = staticmethod(contract.cv_loop)
    _instead_of = {  # noqa: RUF012
        "ch": "give the layer a kh_over_kv",
        "cv_recompression": "the points below the preconsolidation stress stand for it",
    }

    stress: tuple[Stress, ...] = Field(description="Effective stresses")
    cv: tuple[Diffusivity, ...] = Field(description="Coefficients of consolidation, cv")

    def rules(self) -> Iterator[Rule]:
        return point_rules("stress", self.stress, "cv", self.cv)

    def constants(self) -> list[PerRun]:
        """The count of intervals and the first ln cv. Then each interval's first ln σ′, 1/width and rise of ln cv."""
        points = [(np.log(stress), np.log(cv)) for stress, cv in zip(self.stress, self.cv, strict=True)]
        intervals = [(x0, 1 / (x1 - x0), y1 - y0) for (x0, y0), (x1, y1) in pairwise(points)]
        return [len(intervals), points[0][1], *(value for interval in intervals for value in interval)]

    def _solver_fields(self) -> SolverFields:
        return super()._solver_fields() | {"needs_stress": True, "recompression_cv_ratio": 1.0}

    def cv_at(self, stress: ArrayLike) -> Array:
        """cv in m²/day at `stress` (kPa)."""
        return self._evaluate(["permeability"], flow_stress=stress, storage=1.0)[0]

    def permeability(
        self, void_ratio: ArrayLike = 1.0, *, strain: ArrayLike = 0.0, mv: ArrayLike = 1e-3, stress: ArrayLike = 100.0
    ) -> Array:
        """k in m/day, from `mv` (1/kPa) and `stress` (kPa)."""
        storage = WATER_UNIT_WEIGHT * np.asarray(mv, float)
        return self._evaluate(["permeability"], flow_stress=stress, storage=storage, initial_volume=void_ratio)[0]

    def plot(self, values: ArrayLike | None = None, axes: "Axes | None" = None) -> "Axes":
        """Draw cv against the stress."""
        x = np.geomspace(min(self.stress) / 2, 2 * max(self.stress), 200) if values is None else values
        labels = {"xlabel": "Effective stress (kPa)", "ylabel": "cv (m²/year)"}
        return self._draw(axes, x, self.cv_at(x) * DAYS_PER_YEAR, xscale="log", yscale="log", **labels)

    @staticmethod
    def kernel(stress: float, c: contract.Constants) -> tuple[float, float]:
        """cv, and its slope against the stress."""
        stress = max(stress, TINY)
        log_stress, log_cv, log_slope = log(stress), c[1], 0.0
        for k in range(int(c[0])):
            per_width, rise = c[3 + 3 * k], c[4 + 3 * k]
            share = (log_stress - c[2 + 3 * k]) * per_width
            log_cv += rise * min(max(share, 0.0), 1.0)
            log_slope += rise * per_width if 0.0 <= share < 1.0 else 0.0
        cv = exp(log_cv)
        return cv, cv * log_slope / stress
