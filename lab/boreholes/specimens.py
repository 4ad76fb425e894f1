"""The oedometer specimens of an AGS file: their constants, and what is impossible in them."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypedDict

from ...inputs.errors import InputError
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.presentation.summarised import Summarised
from ..oedometer.curve import analyse_curve
from .ags_file import AgsFile, Row, SpecimenKey, by_specimen
from .increments import (
    STRESSES,
    Increment,
    as_one_test,
    in_order,
    is_possible,
    read_curve,
    stated_ends,
    strains_from_mv,
)
from .void_ratios import PARTICLE_DENSITIES, VOID_RATIOS, Rounded, Start, initial_void_ratio

_NOTABLE_ROUNDING, _RUINOUS_ROUNDING = 0.2, 0.34  # of the largest fall of void ratio in an increment


class IncrementSummary(TypedDict):
    stress_kpa: float
    void_ratio: float
    cv_m2_per_year: float | None


class SpecimenSummary(Remarks):
    borehole: str
    depth_m: float
    e0: float | None
    water_content_percent: float | None
    saturation_percent: float | None
    bulk_density_mg_per_m3: float | None
    particle_density_mg_per_m3: float | None
    liquid_limit_percent: float | None
    plastic_limit_percent: float | None
    cc: float | None
    cr: float | None
    preconsolidation_kpa: float | None
    cv_m2_per_year: float | None
    secondary_compression: float | None
    increments: list[IncrementSummary]
    flags: list[str]


@dataclass(frozen=True)
class Specimen(Summarised):
    """Depth is in m, stress in kPa, densities in Mg/m³, and water contents and saturation in percent."""

    borehole: str
    depth: float
    e0: float | None
    water_content: float | None
    saturation: float | None
    bulk_density: float | None
    particle_density: float | None
    liquid_limit: float | None
    plastic_limit: float | None
    increments: tuple[Increment, ...]
    starting_void_ratio: float | None = None
    """Of the first increment, which should be `e0`."""
    cc: float | None = None
    cr: float | None = None
    preconsolidation: float | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.borehole} at {self.depth:g} m"

    @property
    def first_loading(self) -> list[Increment]:
        """The increments that pass every earlier stress by more than a laboratory's rounding."""
        found: list[Increment] = []
        for step in filter(is_possible, self.increments):
            if step.stress > (1.05 * found[-1].stress if found else 0):
                found.append(step)
        return found

    @property
    def can_show_yield(self) -> bool:
        """Through three points the bend is at the middle one, wherever the soil yields."""
        return len(self.first_loading) > 3

    @property
    def cv(self) -> float | None:
        """In m²/year, at the highest first loading that has one, which is the nearest to the virgin line."""
        return next((step.cv for step in reversed(self.first_loading) if step.cv and step.cv > 0), None)

    @property
    def _cv_by_stress(self) -> dict[float, float]:
        """Each first loading's cv, at the geometric mean of its stresses; or at half of the first one's."""
        loading = self.first_loading
        means = [loading[0].stress / 2] if loading else []
        means += [math.sqrt(before.stress * after.stress) for before, after in pairwise(loading)]
        return {stress: step.cv for stress, step in zip(means, loading, strict=True) if step.cv and step.cv > 0}

    @property
    def secondary_compression(self) -> float | None:
        """As the laboratory gives it, at the highest first loading that has one."""
        return next(filter(None, (step.secondary_compression for step in reversed(self.first_loading))), None)

    @property
    def flags(self) -> list[str]:
        """The values that no soil can have."""
        ranges = [
            ("water content", self.water_content, 0.0, 3000.0, " %"),
            ("bulk density", self.bulk_density, 0.5, 3.5, " Mg/m³"),
            ("particle density", self.particle_density, *PARTICLE_DENSITIES, " Mg/m³"),
            ("saturation", self.saturation, 0.0, 100.0, " %"),
            ("void ratio", self.e0, *VOID_RATIOS, ""),
            *(("void ratio", step.void_ratio, *VOID_RATIOS, "") for step in self.increments),
            *(("stress", step.stress, *STRESSES, " kPa") for step in self.increments),
            *(("cv", step.cv, 0.0, 1e6, " m²/year") for step in self.increments),
            ("secondary compression", self.secondary_compression, 0.0, 100.0, ""),
            ("liquid limit", self.liquid_limit, 0.0, 3000.0, " %"),
            ("plastic limit", self.plastic_limit, 0.0, self.liquid_limit or 3000.0, " %"),
        ]
        found: list[str] = []
        for name, value, low, high, unit in ranges:
            if value is not None and not low <= value <= high:
                text = "{name} {value:g}{unit} is " + ("below {low:g}" if value < low else "above {high:g}")
                found.append(Notice("impossible_value", text, name=name, value=value, unit=unit, low=low, high=high))
        if self.e0 and self.starting_void_ratio and not 2 / 3 < self.e0 / self.starting_void_ratio < 1.5:
            text = "void ratio {e0:g} is far from the first increment's {start:g}"
            found.append(Notice("void_ratios_disagree", text, e0=self.e0, start=self.starting_void_ratio))
        return found

    def summary(self) -> SpecimenSummary:
        return {
            "borehole": self.borehole,
            "depth_m": self.depth,
            "e0": self.e0,
            "water_content_percent": self.water_content,
            "saturation_percent": self.saturation,
            "bulk_density_mg_per_m3": self.bulk_density,
            "particle_density_mg_per_m3": self.particle_density,
            "liquid_limit_percent": self.liquid_limit,
            "plastic_limit_percent": self.plastic_limit,
            "cc": self.cc,
            "cr": self.cr,
            "preconsolidation_kpa": self.preconsolidation,
            "cv_m2_per_year": self.cv,
            "secondary_compression": self.secondary_compression,
            "increments": [
                {"stress_kpa": step.stress, "void_ratio": step.void_ratio, "cv_m2_per_year": step.cv}
                for step in self.increments
            ],
            "flags": list(self.flags),
            **remarks(self.notes, self.warnings),
        }


def read_specimens(file: AgsFile) -> list[Specimen]:
    """One for each CONG row, and for each test in CONS that lacks one, by borehole and depth."""
    general, stages = by_specimen(file.rows("CONG")), by_specimen(file.rows("CONS"))
    for _, *repeats in general.values():
        for row in repeats:
            text = "repeats the specimen of an earlier CONG row, and is left out; give each its own SPEC_REF"
            row.warn("repeated_specimen", text)
    tests = {key: in_order(rows) for key, rows in stages.items()}
    _join_increments(general, tests)
    _join_unmatched(general, tests)
    found = [_specimen(file, rows[0], tests.get(key, [])) for key, rows in (tests | general).items()]
    return sorted(found, key=lambda specimen: (specimen.borehole, specimen.depth))


def _join_increments(general: dict[SpecimenKey, list[Row]], tests: dict[SpecimenKey, list[Row]]) -> None:
    """Some laboratories number each increment as a specimen. The first one's CONG row then describes the test."""
    keys = {rows[0].line: key for key, rows in tests.items()}
    by_sample: dict[object, list[Row]] = {}
    for row, *others in tests.values():
        if not others:
            by_sample.setdefault(row.sample, []).append(row)
    for rows in by_sample.values():
        for first, *later in as_one_test(rows):
            for row in later:
                row.warn(
                    "increments_joined", "changes with each increment, and the rows are read as one test", "SPEC_REF"
                )
                tests[keys[first.line]] += tests.pop(keys[row.line])
                general.pop(keys[row.line], None)


def _join_unmatched(general: dict[SpecimenKey, list[Row]], stages: dict[SpecimenKey, list[Row]]) -> None:
    """A sample's one CONG row without increments goes with its one test without a CONG row."""
    lone_rows = {key: rows[0].sample for key, rows in general.items() if key not in stages}
    lone_tests = {key: rows[0].sample for key, rows in stages.items() if key not in general}
    for key, sample in lone_rows.items():
        tests = [test for test, other in lone_tests.items() if other == sample]
        if len(tests) == 1 and list(lone_rows.values()).count(sample) == 1:
            stages[key] = stages.pop(tests[0])
            text = "is joined to its sample's CONS rows, though their SPEC_REF or SPEC_DPTH differs"
            general[key][0].warn("rows_joined", text)


def _specimen(file: AgsFile, row: Row, stages: list[Row]) -> Specimen:
    limits = beside.numbers if (beside := file.beside(row, "LLPL")) else {}
    first_start = next(iter(Rounded.of(stages, "CONS_IVR")), None)
    start = _start(row, stages, first_start)
    curve = read_curve(stages, start.e0 if start else None)
    notes, warnings = [curve.note] if curve.note else [], list[Notice]()
    if start and start.remark:
        (warnings if start.is_assumed else notes).append(start.remark)
    specimen = Specimen(
        borehole=row.borehole,
        depth=row.depth,
        e0=start.e0.value if start else None,
        water_content=row.numbers.get("CONG_MCI"),
        saturation=row.numbers.get("CONG_SATR"),
        bulk_density=row.numbers.get("CONG_BDEN"),
        particle_density=row.numbers.get("CONG_PDEN"),
        liquid_limit=limits.get("LLPL_LL"),
        plastic_limit=limits.get("LLPL_PL"),
        increments=curve.increments,
        starting_void_ratio=first_start.value if first_start and first_start.step < 0.5 else None,
        warnings=tuple(warnings),
        notes=tuple(notes),
    )
    return _with_constants(specimen, curve.step)


def _start(row: Row, stages: list[Row], first_start: Rounded | None) -> Start | None:
    """CONG_IVR is preferred to the first increment's start, unless it has too few decimals."""
    given = [each for each in (*Rounded.of([row], "CONG_IVR"), first_start) if each]
    stated = min(given, key=lambda each: (not each.value, max(each.step, 0.01)), default=None)
    end, strain = (stated_ends(stages)[0], strains_from_mv(stages)[0]) if stages else (None, None)
    return initial_void_ratio(row, stated, end, strain.value if strain else None)


def _with_constants(specimen: Specimen, rounding: float) -> Specimen:
    steps, warnings = list(filter(is_possible, specimen.increments)), list(specimen.warnings)
    if count := len(specimen.increments) - len(steps):
        text = "{count} of its increments are impossible, and are left out of the constants"
        warnings.append(Notice("impossible_increments", text, count=count))
    fall = max([0.0, *(before.void_ratio - after.void_ratio for before, after in pairwise(steps))])
    try:
        if not specimen.increments:
            raise InputError(Notice("no_increments", "no CONS rows of any use have this specimen's keys"))
        if rounding >= 0.1 and rounding > _RUINOUS_ROUNDING * fall:
            text = "the void ratios are rounded to {step:g}, and there is no mv that agrees with them"
            specimen = replace(specimen, increments=())
            raise InputError(Notice("void_ratios_too_coarse", text, step=rounding))
        curve = analyse_curve([step.stress for step in steps], [step.void_ratio for step in steps])
    except InputError as error:
        return replace(specimen, warnings=(*warnings, Notice.of_error(error, "unusable_values").about("no constants")))
    if fall and rounding > _NOTABLE_ROUNDING * fall:
        text = "the void ratios are rounded to {step:g}, so cc may be {percent:.0f} % out"
        warnings.append(Notice("void_ratios_rounded", text, step=rounding, percent=100 * rounding / fall))
    warnings += curve.warnings
    if curve.preconsolidation and not specimen.can_show_yield:
        text = "with only three rising loads, the preconsolidation stress is little more than the middle one"
        warnings.append(Notice("three_loads", text))
    return replace(specimen, cc=curve.cc, cr=curve.cr, preconsolidation=curve.preconsolidation, warnings=(*warnings,))
