"""One layer of soil."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated

import numpy as np
from pydantic import Field, PlainValidator

from ...constitutive.law import AgeingLaw, CompressionLaw, CreepLaw, FlowLaw, Law, SecondaryLaw, ViscousLaw, gives_key
from ...constitutive.loops import is_own
from ...inputs.arrays import Condition
from ...inputs.errors import InputError
from ...inputs.measures import MOMENT, Length, Measure, Period, Positive, SpecificGravity, UnitWeight
from ...inputs.model import Model, Rule
from ..geometry.strata import ends
from .fields import Name

_HISTORY = ("ocr", "pop", "preconsolidation")


def _placement(value: object) -> bool | float | date:
    return value if isinstance(value, bool) else MOMENT.read(value)


class TopAndBottom(Measure):
    """One number, or two: at a layer's top and at its base."""

    @property
    def accepts(self) -> str:
        return f"{super().accepts}; one value, or [top, bottom]"

    def _validate(self, value: object) -> float | tuple[float, float]:
        if not isinstance(value, list | tuple):
            return self._number(value)
        if len(value) != 2:
            raise InputError("give one value, or two as [top, bottom]")
        return self._number(value[0]), self._number(value[1])


_Ends = float | tuple[float, float]
_Ocr = Annotated[_Ends, TopAndBottom(at_least=0.01, at_most=1e6)]
_Pop = Annotated[_Ends, TopAndBottom("kPa", at_least=0, at_most=1e7)]
_Preconsolidation = Annotated[_Ends, TopAndBottom("kPa", above=0, at_most=1e7)]
_Modulus = Annotated[_Ends, TopAndBottom("kPa", at_least=1, at_most=1e9)]
_Head = Annotated[_Ends, TopAndBottom("m", at_least=-1e5, at_most=1e5)]
_Placed = Annotated[bool | float | date, MOMENT, PlainValidator(_placement)]
_Compression = Annotated[CompressionLaw, PlainValidator(CompressionLaw.read)]
_Flow = Annotated[FlowLaw, PlainValidator(FlowLaw.read)]
_Creep = Annotated[CreepLaw, PlainValidator(CreepLaw.read)]
_StrengthRatio = Annotated[float, Measure(above=0, at_most=2)]
_Exponent = Annotated[float, Measure(at_least=0, at_most=1)]


class Layer(Model):
    """One soil. `unit_weight` is the saturated one. `ocr`, `pop` and `preconsolidation` may be `[top, bottom]`.

    `placed` is true, or a time, for fill that starts as slurry. It arrives at once, or steadily over `placing`. `head`
    is the level of the water in a free-draining layer, above the water table; any layer may have `[top, bottom]`.
    Boreholes may give the `thickness`. The undrained strength is `strength_ratio · σ′ · OCR^strength_exponent`.
    With `undrained_modulus`, which may be `[top, bottom]` too, the layer also settles at once under a narrow load.
    """

    name: Name = Field(description="Name")
    thickness: Length | None = Field(None, description="Thickness")
    unit_weight: UnitWeight | None = Field(None, description="Saturated unit weight")
    specific_gravity: SpecificGravity | None = Field(None, description="Specific gravity of the solids, Gs")
    ocr: _Ocr | None = Field(None, description="Overconsolidation ratio, OCR")
    pop: _Pop | None = Field(None, description="Preconsolidation stress less the initial stress, POP")
    preconsolidation: _Preconsolidation | None = Field(None, description="Preconsolidation stress, σp")
    compression: _Compression | None = Field(None, description="Compression")
    flow: _Flow | None = Field(None, description="Flow")
    creep: _Creep | None = Field(None, description="Creep")
    kh_over_kv: Positive = Field(1.0, description="Horizontal over vertical permeability, kh/kv")
    free_draining: bool = Field(False, description="Drains freely")
    placed: _Placed = Field(False, description="Placed as slurry")
    moist_unit_weight: UnitWeight | None = Field(None, description="Unit weight above the water table, γm")
    head: _Head | None = Field(None, description="Head above the water table")
    placed_void_ratio: Positive | None = Field(None, description="Void ratio as placed")
    placing: Period | None = Field(None, description="Time taken to place it")
    strength_ratio: _StrengthRatio | None = Field(None, description="Undrained strength ratio at an OCR of 1, su/σ′")
    strength_exponent: _Exponent = Field(0.8, description="Exponent of OCR in the strength, Λ")
    undrained_modulus: _Modulus | None = Field(None, description="Undrained Young's modulus, Eu")

    @property
    def is_placed(self) -> bool:
        return self.placed is not False

    @property
    def laws(self) -> list[Law]:
        return [law for law in (self.compression, self.flow, self.creep) if law]

    @property
    def solids(self) -> float | None:
        """The specific gravity that gives the layer its weight: its own, or else its compression law's."""
        if self.specific_gravity is not None or self.unit_weight is not None:
            return self.specific_gravity
        return self.compression.__dict__.get("specific_gravity") if self.compression else None

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.name != "", "name", "is empty; give the layer a name")
        yield Rule(len(self.given(*_HISTORY)) < 2, "ocr", "give only one of ocr, pop and preconsolidation")
        for each in self.laws:
            if not is_own(each) and (fault := each._fault()):
                yield Rule(False, each.kind, f"the kernel of '{each.name}' {fault}; fix it")
        if "strength_exponent" in self.model_fields_set:
            yield Rule(
                self.strength_ratio is not None, "strength_exponent", "needs a strength_ratio, like 0.25; add it"
            )
        yield from self._weight_rules()
        yield from self._water_rules()
        yield from self._placing_rules()
        if self.compression is None:
            for key in self.given(*_HISTORY, "creep", "specific_gravity", "placed_void_ratio"):
                yield Rule(False, key, "needs a compression law; add one, or remove this key")
        else:
            yield from self._compression_rules(self.compression)
            yield from self._creep_rules(self.compression)

    def _weight_rules(self) -> Iterator[Rule]:
        yield Rule(len(self.given("unit_weight", "specific_gravity")) < 2, "unit_weight", "give it or specific_gravity")
        if self.moist_unit_weight is not None:
            yield Rule(has_weight(self), "moist_unit_weight", "needs the saturated unit_weight too; add it")
            if self.unit_weight is not None:
                lighter = self.moist_unit_weight <= self.unit_weight
                yield Rule(lighter, "moist_unit_weight", "must not be more than unit_weight; are they swapped?")

    def _water_rules(self) -> Iterator[Rule]:
        if self.free_draining:
            if self.ocr is not None:
                keeps_none = "is below 1, but a free-draining layer keeps no excess pore pressure; give 1 or more"
                yield Rule(np.logical_not(is_underconsolidated(self)), "ocr", keeps_none)
            return
        add = "is missing; add one like"
        yield Rule(self.compression is not None, "compression", f'{add} {{ law = "linear", mv = "1 m2/MN" }}')
        yield Rule(self.flow is not None, "flow", f'{add} {{ law = "constant_cv", cv = "2 m2/yr" }}')
        fix = "goes only with free_draining; give it to the aquifer, use base_head, or give [top, bottom]"
        yield Rule(self.head is None or isinstance(self.head, tuple), "head", fix)
        if gives_key(self.flow, "ch"):
            yield Rule("kh_over_kv" not in self.model_fields_set, "kh_over_kv", "give it or the flow's ch, not both")

    def _placing_rules(self) -> Iterator[Rule]:
        if not self.is_placed:
            for key in self.given("placed_void_ratio", "placing"):
                yield Rule(False, key, "goes only with a placed layer; add placed = true")
            return
        yield Rule(has_weight(self), "placed", "a placed layer needs a unit_weight or a specific_gravity; add one")
        slurry = "a placed layer starts as slurry, which has no stiffness in shear; remove it"
        yield Rule(self.undrained_modulus is None, "undrained_modulus", slurry)
        yield Rule(self.head is None, "head", "a placed layer has no head at rest; remove it")
        if self.ocr is not None:
            yield Rule(
                np.logical_not(is_underconsolidated(self)), "ocr", "is below 1, as a placed layer is already; remove it"
            )
        if self.placed_void_ratio is not None:
            for key in self.given(*_HISTORY):
                yield Rule(False, key, "a layer placed at its placed_void_ratio has no stress history; remove one")
        if self.placing is not None and isinstance(self.creep, AgeingLaw):
            fix = "has no single age for a layer that grows; use 'isotache', or place it in lifts"
            yield Rule(False, "placing", f"the creep law '{self.creep.name}' {fix}")

    def _compression_rules(self, law: CompressionLaw) -> Iterator[Rule]:
        if not law._has_history:
            other = "give it a recompression slope" if "mv_recompression" in vars(law) else "use 'e_log_p'"
            no_history = f"the law '{law.name}' has no stress history; remove this, or {other}"
            for key in self.given(*_HISTORY):
                top, base = ends(getattr(self, key))
                yield Rule(key == "ocr" and (top <= 1) & (base <= 1), key, no_history)
            yield Rule(not gives_key(self.flow, "cv_recompression"), "flow.cv_recompression", no_history)
        if not law.knows_void_ratio:
            yield Rule(self.specific_gravity is None, "specific_gravity", f"{_lacks(law)}, or use unit_weight")
            if self.flow is not None:
                yield Rule(self.flow.uses != "void_ratio", "flow", f"'{self.flow.name}' {_lacks(law)}")
        if self.placed_void_ratio is not None:
            fix = f"needs a curve of void ratio, which this '{law.name}' is not; use 'power', or e_ref and stress_ref"
            yield Rule(law._fixes_void_ratio and law.remembers, "placed_void_ratio", fix)

    def _creep_rules(self, law: CompressionLaw) -> Iterator[Rule]:
        if (creep := self.creep) is None:
            return
        if getattr(creep, "needs_void_ratio", False):
            yield Rule(law.knows_void_ratio, "creep", f"this '{creep.name}' {_lacks(law)}, or use creep_ratio")
        if isinstance(creep, ViscousLaw):
            no_line = (
                f"'{creep.name}' needs a virgin line, which '{law.name}' lacks; use 'e_log_p', 'janbu' or 'swedish'"
            )
            yield Rule(law.remembers, "creep", no_line)
            natural = "natural" in law._solver_fields()
            if gives_key(self.creep, "c"):
                fix = f"is on natural strain, which this '{law.name}' does not fix; use c_alpha or creep_ratio"
                yield Rule(natural or law._fixes_void_ratio, "creep.c", fix)
            elif is_own(creep):
                yield Rule(not natural, "creep", f"with '{law.name}', '{creep.name}' takes c; give that instead")
        if self.free_draining and isinstance(creep, SecondaryLaw):
            fix = "is missing; a free-draining layer has no primary consolidation to end, so say when creep starts"
            yield Rule(gives_key(self.creep, "start"), "creep.start", fix)


def has_weight(layer: Layer) -> bool:
    return layer.unit_weight is not None or layer.solids is not None


def is_underconsolidated(layer: Layer) -> Condition:
    top, base = ends(layer.ocr, 1.0)
    return (top < 1) | (base < 1)


def _lacks(law: CompressionLaw) -> str:
    return f"needs a void ratio, which this '{law.name}' compression law lacks; give that law an e0"
