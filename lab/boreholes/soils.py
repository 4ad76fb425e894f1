"""A stratum's constants, each with the word for where it came from: measured, estimated or assumed."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from ...inputs.units import WATER_UNIT_WEIGHT
from ..case_text import rounded
from .descriptions import INCOMPRESSIBLE, Kind
from .specimens import Specimen
from .strata import Stratum
from .void_ratios import PARTICLE_DENSITIES, VOID_RATIOS

_LEAST_UNIT_WEIGHT, _COARSE_UNIT_WEIGHT = 10.0, 19.0
# Of c_alpha to cc. Soils lie within about 0.01 to 0.1. The limit is wider, since a short test's cc is a lower bound.
_USUAL_CREEP, _MOST_CREEP = 0.04, 0.15

_Value = TypeVar("_Value", covariant=True)


class Value(NamedTuple, Generic[_Value]):
    """A case file's value, and the comment beside it."""

    value: _Value
    origin: str


class _Typical(NamedTuple):
    unit_weight: float
    e0: float
    cc: float
    cv: float
    pop: float


_TYPICAL: dict[Kind, _Typical] = {
    "peat": _Typical(unit_weight=10.5, e0=8.0, cc=4.0, cv=2.0, pop=0.0),
    "soft clay": _Typical(unit_weight=17.0, e0=1.2, cc=0.4, cv=2.0, pop=0.0),
    "stiff clay": _Typical(unit_weight=21.0, e0=0.5, cc=0.1, cv=10.0, pop=200.0),
}


def steepest_slope(specimen: Specimen) -> float:
    """The specimen's cc, or else the steepest of its first loadings, which is a lower bound. Zero if neither."""
    steps = pairwise(specimen.first_loading)
    slopes = ((a.void_ratio - b.void_ratio) / math.log10(b.stress / a.stress) for a, b in steps)
    return specimen.cc or max([0.0, *slopes])


def is_usable(specimen: Specimen) -> bool:
    return VOID_RATIOS[0] <= (specimen.e0 or 0) <= VOID_RATIOS[1] and steepest_slope(specimen) > 0


def compressibility(specimen: Specimen) -> float:
    return steepest_slope(specimen) / (1 + (specimen.e0 or 0))


def is_peat(specimen: Specimen) -> bool:
    """By water content, since the void ratio rests on a particle density that is often only assumed."""
    return abs(specimen.water_content or 0) > 150 or (specimen.e0 or 0) > 4


@dataclass(frozen=True)
class Soil:
    """A layer of the case: a stratum or a part of one, with its `own` specimen, a similar stratum's, or none."""

    stratum: Stratum
    kind: Kind
    specimen: Specimen | None = None
    own: bool = False
    number: int = 0

    @property
    def name(self) -> str:
        return f"{self.kind} {self.number}".replace(" ", "-")

    @property
    def compressible(self) -> bool:
        """One that is not drains freely, and has only a unit weight."""
        return self.kind not in INCOMPRESSIBLE

    @property
    def typical(self) -> _Typical:
        return _TYPICAL[self.kind]

    @property
    def _measured(self) -> str:
        return f"measured, {self.specimen}" if self.own else f"estimated, as {self.specimen}"

    @property
    def _assumed(self) -> str:
        return f"assumed, typical of {self.kind}"

    def unit_weight(self) -> Value[float]:
        """In kN/m³. A density that goes with a saturation well off 100 % is not the saturated one."""
        if not self.compressible:
            return Value(_COARSE_UNIT_WEIGHT, "assumed")
        specimen = self.specimen
        if specimen is None or specimen.e0 is None:
            return Value(self.typical.unit_weight, self._assumed)
        density, solids = specimen.bulk_density or 0, specimen.particle_density or 0
        if _LEAST_UNIT_WEIGHT <= WATER_UNIT_WEIGHT * density <= 26 and 85 <= (specimen.saturation or 100) <= 110:
            return Value(WATER_UNIT_WEIGHT * density, self._measured)
        if not PARTICLE_DENSITIES[0] <= solids <= PARTICLE_DENSITIES[1]:
            return Value(self.typical.unit_weight, f"{self._assumed}; the densities of {specimen} are of no use")
        saturated = max(WATER_UNIT_WEIGHT * (solids + specimen.e0) / (1 + specimen.e0), _LEAST_UNIT_WEIGHT)
        return Value(saturated, f"estimated, saturated at the void ratio of {specimen}")

    @property
    def measured_yield(self) -> float | None:
        """The preconsolidation stress, in kPa. It is never taken from another stratum."""
        return self.specimen.preconsolidation if self.own and self.specimen and self.specimen.can_show_yield else None

    def pop(self, in_situ_stress: float) -> Value[float]:
        """The preconsolidation stress less the stress in the ground, in kPa."""
        if stress := self.measured_yield:
            origin = f"estimated, from the test's {stress:.0f} kPa and {in_situ_stress:.0f} kPa in the ground"
            return Value(max(stress - in_situ_stress, 0.0), origin)
        return Value(self.typical.pop, self._assumed if self.typical.pop else "assumed, normally consolidated")

    def compression(self) -> Value[dict[str, object]]:
        specimen, origin = self.specimen, self._assumed
        cc, e0, cr = self.typical.cc, self.typical.e0, None
        if specimen and specimen.e0:
            cc, e0, cr, origin = steepest_slope(specimen), specimen.e0, specimen.cr, self._measured
            if not specimen.cc:
                origin += "; cc estimated from the steepest increment, and may be too low"
            origin = "; ".join([origin, *specimen.notes])
        if cr is None or not 0 < rounded(cr, 3) < rounded(cc, 3):
            cr, origin = cc / 10, origin + "; cr assumed, cc/10"
        return Value({"law": "e_log_p", "cc": rounded(cc, 3), "cr": rounded(cr, 3), "e0": e0}, origin)

    def creep(self) -> Value[dict[str, object]] | None:
        """The standard does not define CONS_INSC. BS 1377's is strain per decade, and is taken unless it is absurd."""
        specimen = self.specimen
        if not specimen or not specimen.e0 or (given := specimen.secondary_compression or 0) <= 0:
            return None
        cc, c_alpha, meaning = steepest_slope(specimen), given * (1 + specimen.e0), "strain per decade"
        if c_alpha > _MOST_CREEP * cc:
            others = {"void ratio per decade": given, "percent strain per decade": c_alpha / 100}
            possible = [name for name, value in others.items() if value <= _MOST_CREEP * cc]
            if not possible:
                return None
            name = min(possible, key=lambda name: abs(math.log(others[name] / (_USUAL_CREEP * cc))))
            meaning = f"{name}, since as strain c_alpha/cc would be {c_alpha / cc:.2g}"
            c_alpha = others[name]
        origin = f"estimated, from CONS_INSC {given:g} of {specimen}, taken as {meaning}"
        return Value({"law": "isotache", "c_alpha": rounded(c_alpha, 3)}, origin)

    def flow(self) -> Value[dict[str, object]]:
        if self.specimen and len(points := self.specimen._cv_by_stress) > 1:
            stresses = [f"{rounded(stress, 3):g} kPa" for stress in points]
            table = {"law": "cv_table", "stress": stresses, "cv": [f"{cv:.3g} m2/year" for cv in points.values()]}
            return Value(dict(table), f"{self._measured}; each cv is at the mean stress of its increment")
        cv = self.specimen and self.specimen.cv
        text = f"{cv or self.typical.cv:.3g} m2/year"
        law: dict[str, object] = {"law": "constant_cv", "cv": text, "cv_recompression": text}
        return Value(law, f"{self._measured if cv else self._assumed}; cv_recompression assumed equal to cv")
