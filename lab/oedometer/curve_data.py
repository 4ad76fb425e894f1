"""What was found from a compression curve, and the published curves to set beside it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...inputs.arrays import Array
from ...inputs.presentation.summarised import Summarised
from .line import Line
from .preconsolidation import Yield

if TYPE_CHECKING:
    from ...constitutive.law import CompressionLaw


@dataclass(frozen=True, eq=False)
class CurveData(Summarised):
    """The numbers of a `CompressionCurve`. Stresses are in kPa and the liquid limit in %."""

    stress: Array
    void_ratio: Array
    virgin_line: Line | None
    """Void ratio against the logarithm of stress."""
    swelling: tuple[float, ...]
    """The slope of each unloading branch, end to end."""
    constructions: Mapping[str, Yield]
    tail: tuple[float, float] | None
    """Tsuchida's C and f10."""
    in_situ_stress: float | None
    liquid_limit: float | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()

    @property
    def cc(self) -> float | None:
        return -self.virgin_line.slope if self.virgin_line else None

    @property
    def cr(self) -> float | None:
        """From the first unloading."""
        return self.swelling[0] if self.swelling else None

    @property
    def preconsolidation(self) -> float | None:
        """The median of the constructions."""
        return float(np.median([each.stress for each in self.constructions.values()])) if self.constructions else None

    def summary(self) -> dict[str, Any]:
        """The constants, as `softground lab curve --json` prints them."""
        c, f10 = self.tail or (None, None)
        found = {name: each.stress for name, each in self.constructions.items()}
        yields, in_situ = self.preconsolidation, self.in_situ_stress
        return {
            "cc": self.cc,
            "cr": self.cr,
            "cr_by_unloading": list(self.swelling),
            "preconsolidation_kpa": yields,
            **{f"preconsolidation_{name}_kpa": found.get(name) for name in ("casagrande", "becker", "butterfield")},
            "ocr": yields / in_situ if yields and in_situ else None,
            "initial_void_ratio": float(self.void_ratio[0]),
            "c": c,
            "f10": f10,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }


def standard_curves(liquid_limit: float) -> dict[str, "CompressionLaw"]:
    """The published curves for a clay of this liquid limit (%), by their labels."""
    from ...constitutive.compression.icl import ICL
    from ...constitutive.compression.ncl import NCL
    from ...constitutive.compression.sce0 import SCe0
    from ...constitutive.compression.usc import USC

    clay: dict[str, Any] = {"liquid_limit": f"{liquid_limit} %"}
    return {
        "USC": USC(**clay),
        "SCe₀ from 1.5 wL": SCe0(**clay, water_ratio=1.5),
        "ICL": ICL(**clay),
        "Nishihara's line": NCL(**clay),
    }
