"""Fukuda's estimates for each grading test of an AGS file."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypedDict

from ...inputs.errors import InputError
from ...inputs.files import PathLike
from ...inputs.measures import Given
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.plain_strings import keeping_notices
from ...inputs.presentation.summarised import Summarised
from ..boreholes.ags_file import AgsFile, Row, SpecimenKey, by_specimen
from ..boreholes.void_ratios import PARTICLE_DENSITIES
from .estimate import ACCURACY, USUAL_SPECIFIC_GRAVITY, Estimates, GradingEstimate, SoilState
from .sizes import GrainSizes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OVERLAP = 1.5  # A hydrometer's first size can be this many times the finest sieve's.
_MOST_PASSING = 100.5  # %, with rounding


class SampleSummary(TypedDict):
    borehole: str
    depth_m: float
    reason: str | None


class EstimatedSampleSummary(SampleSummary, Estimates):
    """Of a sample that has an estimate."""


class GradingProfileSummary(Remarks):
    samples: list[SampleSummary | EstimatedSampleSummary]
    accuracy: dict[str, str]


@dataclass(frozen=True)
class GradedSample(Summarised):
    """One grading test at `depth` (m). Where its curve gives no estimate, `reason` says why."""

    borehole: str
    depth: float
    estimate: GradingEstimate | None
    reason: str = ""

    def __str__(self) -> str:
        return f"{self.borehole} at {self.depth:g} m"

    def summary(self) -> SampleSummary | EstimatedSampleSummary:
        sample = SampleSummary(borehole=self.borehole, depth_m=self.depth, reason=self.reason or None)
        if self.estimate is None:
            return sample
        estimate = self.estimate.summary()
        del estimate["accuracy"]  # the profile gives it once
        return EstimatedSampleSummary({**sample, **estimate})


@dataclass(frozen=True)
class GradingProfile(Summarised):
    samples: tuple[GradedSample, ...]
    notes: tuple[str, ...]
    warnings: list[str] = field(hash=False)

    _leading = ("samples",)

    def summary(self) -> GradingProfileSummary:
        """The samples, as `softground lab grading FILE.ags --json` prints them."""
        samples = [sample.summary() for sample in self.samples]
        return {"samples": samples, "accuracy": dict(ACCURACY), **remarks(self.notes, self.warnings)}

    def layer(self) -> str:
        """A `[[layer]]` block for each sample that has an estimate."""
        return "\n".join(sample.estimate.layer(str(sample)) for sample in self.samples if sample.estimate)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw dc, k and φ′ against depth, and save them if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_profile

        if not any(sample.estimate for sample in self.samples):
            raise InputError("no sample has an estimate to plot; leave out --plot to see why")
        return finish(draw_profile(self.samples), path)


@keeping_notices()
def read_grading_profile(
    path: PathLike,
    borehole: str | None = None,
    *,
    void_ratio: float | None = None,
    specific_gravity: float | None = None,
    saturation: Given | None = None,
    encoding: str | None = None,
) -> GradingProfile:
    """Every grading in an AGS file, or one borehole's. A void ratio not given comes from the water content."""
    state = SoilState(void_ratio=void_ratio, specific_gravity=specific_gravity, saturation=saturation)
    file = AgsFile(path, encoding)
    if not file.rows("GRAT"):
        fix = "; ".join(file.warnings(["GRAT"])[:2]) or "export it with the GRAT group (GRAD in AGS3)"
        raise InputError(f"has no grading curves; {fix}", file=path)
    hole = file.find_borehole(borehole, "GRAT") if borehole else None
    parts = list(by_specimen(filter(_is_possible, file.rows("GRAT", hole))).values())
    curves = _joined(parts)
    general = by_specimen(file.rows("GRAG"))
    samples = [_sample(file, points, general, state) for points in curves]
    notes = list(file.notes)
    if joins := len(parts) - len(curves):
        text = "sieve and sedimentation rows of one sample are joined into one curve, in {count} place(s)"
        notes.append(Notice("curves_joined", text, count=joins))
    if void_ratio is None:
        text = "void ratios are w Gs/Sr, from the water content (LNMC) at that depth; Sr is 100 % unless given"
        notes.append(Notice("void_ratio_from_water", text))
    if specific_gravity is None:
        text = "the specific gravity is GRAG_PDEN (CLSS_PD in AGS3), or else {value}"
        notes.append(Notice("specific_gravity_from_file", text, value=USUAL_SPECIFIC_GRAVITY))
    samples.sort(key=lambda sample: (sample.borehole, sample.depth))
    warnings = file.warnings(("GRAT", "GRAG", "LNMC"), hole)
    warnings += [Notice.of(each.reason).about(f"{each}: no estimate") for each in samples if each.reason]
    if count := sum(bool(sample.estimate and sample.estimate.warnings) for sample in samples):
        text = "{count} of {total} samples have an extrapolated d10 or lie outside a formula's range"
        warnings.append(Notice("rough_samples", text, count=count, total=len(samples), option="--json says which"))
    return GradingProfile(tuple(samples), tuple(notes), list(warnings))


def _size(point: Row) -> float:
    return point.numbers["GRAT_SIZE"]


def _is_possible(point: Row) -> bool:
    possible = _size(point) > 0 and 0 <= point.numbers["GRAT_PERP"] <= _MOST_PASSING
    if not possible:
        point.warn("impossible_value", "has no size above zero, or a percentage outside 0 to 100, and is left out")
    return possible


def _joined(parts: list[list[Row]]) -> list[list[Row]]:
    """A specimen that starts where another of its sample ends continues that curve. Repeated tests stay apart."""
    samples: dict[object, list[list[Row]]] = {}
    for part in sorted(parts, key=lambda part: -max(map(_size, part))):
        curves = samples.setdefault(part[0].sample, [])
        coarser = [curve for curve in curves if max(map(_size, part)) <= _OVERLAP * min(map(_size, curve))]
        if coarser:
            min(coarser, key=lambda curve: abs(curve[0].depth - part[0].depth)).extend(part)
        else:
            curves.append(list(part))
    return [curve for curves in samples.values() for curve in curves]


def _particle_density(file: AgsFile, points: list[Row], general: dict[SpecimenKey, list[Row]]) -> float | None:
    """From the curve's own specimens, or else from a test beside them."""
    own = [row for key in by_specimen(points) for row in general.get(key, [])]
    if not own and (nearest := file.beside(points[0], "GRAG")):
        own = [nearest]
    for row in own:
        if (density := row.numbers.get("GRAG_PDEN")) is None:
            continue
        if PARTICLE_DENSITIES[0] < density <= PARTICLE_DENSITIES[1]:
            return density
        row.warn("impossible_value", "{value:g} Mg/m³ is impossible, and is left out", "GRAG_PDEN", value=density)
    return None


def _sample(file: AgsFile, points: list[Row], general: dict[SpecimenKey, list[Row]], given: SoilState) -> GradedSample:
    first = points[0]
    size, passing = list(map(_size, points)), [min(point.numbers["GRAT_PERP"], 100) for point in points]
    gravity = given.specific_gravity or _particle_density(file, points, general)
    void_ratio, moisture = given.void_ratio, file.beside(first, "LNMC")
    if void_ratio is None and moisture and (water := moisture.numbers.get("LNMC_MC")):
        void_ratio = water * (gravity or USUAL_SPECIFIC_GRAVITY) / (given.saturation or 100)
    try:
        sizes = GrainSizes.from_curve(size, passing)
        state = SoilState(void_ratio=void_ratio, specific_gravity=gravity, saturation=given.saturation)
    except InputError as error:
        return GradedSample(first.borehole, first.depth, None, Notice.of_error(error, "unusable_values"))
    if math.isnan(sizes.d10):
        return GradedSample(first.borehole, first.depth, None, sizes.warnings[-1])
    return GradedSample(first.borehole, first.depth, GradingEstimate(sizes, state))
