"""Every correlation applied to one clay: its compression curves, Cc and remoulded strength, with their ranges."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypedDict

import numpy as np

from ...constitutive.law import cautions_of
from ...inputs.arrays import Array
from ...inputs.errors import InputError, suggestion
from ...inputs.files import PathLike
from ...inputs.measures import Given
from ...inputs.model import keyword
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.presentation.summarised import Summarised
from ...inputs.units import KPA_PER_KGF_CM2, magnitude
from ..case_text import PLACEHOLDER_FLOW, layer_block
from .correlations import Clay, ClayState, raw_void_ratio, state_warnings, virgin_curve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Nishihara and Shibata, by how the liquid limit was measured: LLα, then λw and μw for the vane and for the cone.
_REMOULDED = {"casagrande": (0.08, 1.23, 0.37, 0.483, 0.026), "fall_cone": (0.13, 1.65, 0.49, 0.648, 0.035)}
_STRESSES = (10, 20, 50, 100, 200, 500, 1000)
_SEABED_DEPTHS = (0.0, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0)


class SeabedPoint(TypedDict):
    depth_m: float
    water_content_percent: float


class ClaySummary(Remarks):
    liquid_limit_percent: float
    specific_gravity: float
    water_ratio: float
    stress_kpa: list[float]
    void_ratio: dict[str, list[float | None]]
    cc: dict[str, float]
    seabed: list[SeabedPoint]
    vane_strength_kpa: float | None
    cone_penetration_mm: float | None
    state: ClayState


@dataclass(frozen=True, eq=False)
class ClayEstimate(Summarised):
    """`void_ratio` holds each law's values at `stress` (kPa), with NaN where the law has none."""

    clay: Clay
    stress: Array
    void_ratio: dict[str, Array]
    cc: dict[str, float]
    vane_strength: float | None
    """Of the remoulded clay at its water content, in kPa."""
    cone_penetration: float | None
    """Of a 60 g, 60° cone in the remoulded clay, in mm."""

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_outside_ranges(self)))

    def summary(self) -> ClaySummary:
        """As `softground lab clay --json` prints it."""
        clay = self.clay
        seabed = zip(_SEABED_DEPTHS, clay.seabed_water_content(_SEABED_DEPTHS).tolist(), strict=True)
        text = "these are correlations for clay with no structure; an oedometer test overrides them"
        notes = [Notice("correlations", text)]
        if "water_ratio" not in clay.model_fields_set:
            text = "the water ratio is taken as {ratio:g}, midway in a seabed's range of 1.5 to 2"
            notes.append(Notice("water_ratio_assumed", text, ratio=clay.water_ratio))
        return {
            "liquid_limit_percent": clay.liquid_limit,
            "specific_gravity": clay.specific_gravity,
            "water_ratio": clay.water_ratio,
            "stress_kpa": self.stress.tolist(),
            "void_ratio": {
                name: [None if np.isnan(e) else e for e in v.tolist()] for name, v in self.void_ratio.items()
            },
            "cc": self.cc,
            "seabed": [{"depth_m": depth, "water_content_percent": water} for depth, water in seabed],
            "vane_strength_kpa": self.vane_strength,
            "cone_penetration_mm": self.cone_penetration,
            "state": clay.state(),
            **remarks(notes, self.warnings),
        }

    def layer(self, law: str = "sce0") -> str:
        """A `[[layer]]` block for a case file, with one of the laws."""
        laws, ocr = self.clay.laws, self.clay.state()["ocr"]
        if keyword(law) not in laws:
            raise InputError(f"{law!r} is not known; {suggestion(law, laws)}", "law")
        compression = laws[keyword(law)].as_table()
        compression.pop("specific_gravity", None)
        layer = {"name": "clay", "thickness": "1 m", "specific_gravity": self.clay.specific_gravity}
        if ocr and ocr > 1:
            layer["ocr"] = round(ocr, 3)
        layer |= {"compression": compression, "flow": PLACEHOLDER_FLOW}
        return layer_block(layer, ("thickness", "flow"), "the liquid limit does not give this")

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the curves and the seabed's water content, and save them if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_clay

        return finish(draw_clay(self.clay), path)


def estimate_clay(clay: Clay, stresses: Iterable[Given] = _STRESSES) -> ClayEstimate:
    """Apply every correlation. `stresses` are in kPa, or quantities.

    >>> estimate_clay(Clay(liquid_limit="80 %", water_ratio=1.5), [100]).void_ratio["sce0"].round(4)
    array([1.7288])
    """
    stress = np.array([magnitude(each, "kPa") for each in stresses])
    curves = {name: virgin_curve(law, stress) for name, law in clay.laws.items()}
    return ClayEstimate(clay, stress, curves, _compression_indices(clay), *_remoulded(clay))


def _compression_indices(clay: Clay) -> dict[str, float]:
    """Each curve's from 100 to 1000 kPa; then Tsuchida's equations 25 to 27, and 8."""
    curves = {name: float(-np.diff(raw_void_ratio(law, [100, 1000]))[0]) for name, law in clay.laws.items()}
    slopes = {"water_ratio_1": 0.007, "water_ratio_1.5": 0.009, "water_ratio_2": 0.011}
    lines = {name: slope * (clay.liquid_limit - 10) for name, slope in slopes.items()}
    return curves | lines | {"ogawa_matsumoto": 0.015 * (clay.liquid_limit - 15)}


def _remoulded(clay: Clay) -> tuple[float | None, float | None]:
    if clay.water_content is None:
        return None, None
    offset, vane, vane_slope, cone, cone_slope = _REMOULDED[clay.method]
    normalised = (clay.water_content / 100 - 0.13) / (clay.liquid_limit / 100 - offset)
    if (penetration := (normalised - cone) / cone_slope) <= 0:
        return None, None
    return KPA_PER_KGF_CM2 / 1000 * 10 ** ((vane - normalised) / vane_slope), penetration


def _outside_ranges(found: ClayEstimate) -> Iterator[Notice]:
    clay = found.clay
    for name, law in clay.laws.items():
        yield from cautions_of(law)
        low, high = max(law.valid_stresses[0], law.floor), law.valid_stresses[1]
        if np.any((found.stress < low) | (found.stress > high)):
            span = "from {low:.3g kPa} up" if math.isinf(high) else "{low:.3g [kPa]} to {high:g kPa}"
            text = "a stress is outside the range of '{law}', " + span
            yield Notice("stress_outside_range", text, law=name, low=low, high=high)
        if np.any(raw_void_ratio(law, found.stress) <= 0):
            text = "the void ratio of '{law}' falls to zero within these stresses, so it gives no value from there"
            yield Notice("zero_void_ratio", text, law=name)
    if clay.water_content is not None and not 3 <= (found.cone_penetration or 0) <= 25:
        text = "the water content is too far from the liquid limit for the vane and cone lines (3 to 25 mm of cone)"
        yield Notice("outside_cone_range", text)
    yield from state_warnings(clay)
