"""A clay, and the compression laws and the state that follow from its liquid limit."""

import math
import warnings
from collections.abc import Iterator
from typing import Annotated, Literal, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid

from ...constitutive.compression.icl import ICL
from ...constitutive.compression.nagaraj import Nagaraj
from ...constitutive.compression.ncl import NCL
from ...constitutive.compression.sce0 import SCe0
from ...constitutive.compression.usc import USC
from ...constitutive.law import CompressionLaw
from ...inputs.arrays import Array
from ...inputs.errors import InputError, RangeWarning
from ...inputs.measures import Measure, Positive, Stress
from ...inputs.model import AnyCase, Model, Rule
from ...inputs.notices import Notice
from ...inputs.units import WATER_UNIT_WEIGHT

NORMAL_STRENGTH_RATIO = 0.3
MARINE_WATER_RATIOS = (1.5, 2.0)
LIQUID_LIMIT = Measure("%", at_least=15, at_most=1000)
WATER_CONTENT = Measure("%", at_least=5, at_most=3000)

_Law = TypeVar("_Law", bound=CompressionLaw)


class ClayState(TypedDict):
    void_ratio: float | None
    isv: float | None
    iv: float | None
    isv_marine: float | None
    structure_strain: float | None
    ocr: float | None


class Clay(Model):
    """A saturated clay. All but its liquid limit is optional."""

    liquid_limit: Annotated[float, LIQUID_LIMIT]
    specific_gravity: Annotated[float, Measure(at_least=1.2, at_most=5)] = 2.70
    method: Annotated[Literal["casagrande", "fall_cone"], AnyCase] = "casagrande"
    """How the liquid limit was measured. Only Nishihara and Shibata's relations ask."""
    water_ratio: Annotated[float, Measure(at_least=0.5, at_most=10)] = 1.75
    """The water content at which it was laid down, over the liquid limit."""
    sensitivity: Annotated[float, Measure(at_least=1, at_most=1000)] | None = None
    water_content: Annotated[float, WATER_CONTENT] | None = None
    overburden: Stress | None = None
    """The effective stress at which it has that water content."""
    su_over_p: Positive | None = None

    def rules(self) -> Iterator[Rule]:
        paired = self.overburden is None or self.water_content is not None
        yield Rule(paired, "overburden", "goes with a water_content; add one, or remove this")

    @property
    def laws(self) -> dict[str, CompressionLaw]:
        """Each compression law that follows from the liquid limit, by its name in a case file."""
        return {law.name: self._law(law) for law in (SCe0, USC, ICL, Nagaraj, NCL)}

    def _law(self, law: type[_Law]) -> _Law:
        keys = self.given("specific_gravity", "water_ratio", "sensitivity", "method")
        own = {key: getattr(self, key) for key in keys if key in law.model_fields}
        own["liquid_limit"] = f"{self.liquid_limit:.12g} %"
        return law(**own)

    def volume_index(self, void_ratio: ArrayLike) -> Array:
        """Tsuchida's `Isv = ln f / ln fL` (31)."""
        return np.asarray(np.log1p(void_ratio) / self._log_volume_at_limit)

    def marine_index(self, stress: ArrayLike) -> Array:
        """SC-marine: the `Isv` of a seabed with no structure, at an effective stress in kPa."""
        laws = [self.model_copy(update={"water_ratio": ratio})._law(SCe0) for ratio in MARINE_WATER_RATIOS]
        return np.asarray(np.mean([self.volume_index(_settled(law, stress)) for law in laws], axis=0))

    def seabed_water_content(self, depth: ArrayLike) -> Array:
        """In per cent, at depths in m below a seabed that has consolidated on SCe0 under its own weight."""
        law = self._law(SCe0)
        stress = np.r_[0.0, np.geomspace(law.floor, max(1e5, 2 * law.floor), 4000)]
        voids = _settled(law, stress)
        buoyant_solids = (self.specific_gravity - 1) * WATER_UNIT_WEIGHT
        depths = cumulative_trapezoid((1 + voids) / buoyant_solids, stress, initial=0)
        if not np.all((np.asarray(depth) >= 0) & (np.asarray(depth) <= depths[voids > 0][-1])):
            raise InputError(f"must be from 0 to {depths[voids > 0][-1]:.0f} m", "depth")
        return np.asarray(100 * np.interp(np.asarray(depth, float), depths, voids) / self.specific_gravity)

    def state(self) -> ClayState:
        """What the water content, the overburden and the strength ratio give; None where one is lacking."""
        voids = index = iv = marine = strain = None
        if self.water_content is not None:
            voids = self.specific_gravity * self.water_content / 100
            e100, cc = self._law(ICL).line
            index, iv = float(self.volume_index(voids)), (voids - e100) / cc
            if self.overburden is not None:
                marine = float(self.marine_index(self.overburden))
                strain = (index - marine) * self._log_volume_at_limit
        ocr = self.su_over_p and self.su_over_p / NORMAL_STRENGTH_RATIO
        return ClayState(void_ratio=voids, isv=index, iv=iv, isv_marine=marine, structure_strain=strain, ocr=ocr)

    @property
    def _log_volume_at_limit(self) -> float:
        return math.log1p(self.specific_gravity * self.liquid_limit / 100)


def state_warnings(clay: Clay) -> Iterator[Notice]:
    if clay.overburden is not None and not 1 <= clay.overburden <= 2000:
        yield Notice("outside_marine_range", "the overburden is outside SC-marine's range of 1 to 2000 kPa")
    if clay.su_over_p is not None and clay.su_over_p < NORMAL_STRENGTH_RATIO:
        text = "su/p is below 0.3, so the OCR is below 1 (the clay is still consolidating, disturbed, or unusual)"
        yield Notice("ocr_below_one", text)


def virgin_curve(law: CompressionLaw, stress: ArrayLike) -> Array:
    """A law's void ratios, with NaN before its start and where they fall to zero."""
    voids = raw_void_ratio(law, stress)
    return np.where((voids > 0) & (np.asarray(stress) >= law.floor), voids, np.nan)


def raw_void_ratio(law: CompressionLaw, stress: ArrayLike) -> Array:
    """As the law gives it, even outside its range or below zero."""
    with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the result lists them, once each
        return law.void_ratio(stress)


def _settled(law: CompressionLaw, stress: ArrayLike) -> Array:
    """A deposit keeps the void ratio that it was laid down at, until the stress passes the curve's start."""
    return raw_void_ratio(law, np.maximum(stress, law.floor))
