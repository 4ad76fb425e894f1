"""Soil properties from grain sizes, after Fukuda (1998). Sizes are in mm and permeability in m/s."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, NotRequired, TypedDict, final

from ...constitutive.flow.grading import EXPONENT, characteristic_size, spread
from ...inputs.errors import InputError
from ...inputs.files import PathLike
from ...inputs.measures import Given, Measure, SpecificGravity
from ...inputs.model import Model
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.presentation.summarised import Summarised
from ...inputs.tables.table import Choices
from ...results.exporting import number
from ..batch import Batch, BatchSummary, shared_options
from ..case_text import layer_block
from .classification import COARSE_ABOVE, FINE_BELOW, LIQUEFIABLE, SOIL_GROUPS
from .reader import find_gradings
from .sizes import GrainSizes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

USUAL_SPECIFIC_GRAVITY = 2.65
ACCURACY = {
    "k": "within one order of magnitude; two for a stepped curve",
    "k_unsaturated": "within one order of magnitude above 80 % saturation; one to two below",
    "friction_angle": "±4 to 5°; 7 to 12° too low in dense sand",
    "limiting_void_ratios": "a trend through scattered tests; no accuracy is stated",
    "k_hazen": "for comparison; uniform sands only",
    "k_creager": "for comparison; uniform soils only",
}
_M_PER_CM = 1e-2
_HAZEN_D10, _HAZEN_UNIFORMITY = (0.1, 3.0), (1.0, 5.0)
"""The range of Hazen's formula in Devlin's HydrogeoSieveXL (2015)."""
_CREAGER_D20 = (0.03, 1.6)
"""Where Creager's formula gives 1e-4 to 1 cm/s, its range in the thesis's sections 2.4.2 and 4.3.2."""


class SoilState(Model):
    """What the grain sizes do not tell."""

    void_ratio: Annotated[float, Measure(above=0, at_most=40)] | None = None
    specific_gravity: SpecificGravity | None = None
    saturation: Annotated[float, Measure("%", above=0, at_most=100)] | None = None


_Class = TypedDict("_Class", {"class": str | None})


class Estimates(_Class, Remarks):
    d10_mm: float | None
    d20_mm: float | None
    d50_mm: float | None
    d60_mm: float | None
    uniformity: float | None
    specific_gravity: float
    void_ratio: float | None
    dc_mm: float | None
    pore_size_mm: float | None
    k_m_per_s: float | None
    k_unsaturated_m_per_s: float | None
    k_hazen_m_per_s: float | None
    k_creager_m_per_s: float | None
    friction_angle_deg: float | None
    e_min: float | None
    e_max: float | None
    liquefiable_range: bool | None
    soil_groups: list[str]
    accuracy: NotRequired[dict[str, str]]


@final
class GradingSummary(Estimates):
    """Of a grading on its own."""


@dataclass(frozen=True)
class GradingEstimate(Summarised):
    """What one grading suggests. An estimate that lacks its void ratio or saturation is None.

    Without a d10 there are no estimates: each is None, or NaN if it needs nothing but the sizes.
    """

    sizes: GrainSizes
    state: SoilState

    @property
    def specific_gravity(self) -> float:
        return self.state.specific_gravity or USUAL_SPECIFIC_GRAVITY

    @property
    def dc(self) -> float:
        """The characteristic size, in mm."""
        return float(characteristic_size(self.sizes.d50, self.sizes.uniformity))

    @property
    def pore_size(self) -> float | None:
        """Fukuda's h, in mm."""
        return self.state.void_ratio and number(self.dc * self.state.void_ratio / self.specific_gravity)

    @property
    def k(self) -> float | None:
        return self.pore_size and _M_PER_CM * math.pow(10 * self.pore_size, EXPONENT)

    @property
    def k_unsaturated(self) -> float | None:
        return self.k and self.state.saturation and self.k * math.pow(self.state.saturation / 100, EXPONENT)

    @property
    def k_hazen(self) -> float:
        return _M_PER_CM * 100 * (self.sizes.d10 / 10) ** 2

    @property
    def k_creager(self) -> float:
        return _M_PER_CM * 0.359 * math.pow(self.sizes.d20, 2.327) if self.behaviour else math.nan

    @property
    def friction_angle(self) -> float | None:
        """φ′ in degrees."""
        return self.pore_size and math.degrees(math.atan(0.85 * self.sizes.d10**0.09 / self.pore_size**0.02))

    @property
    def e_min(self) -> float | None:
        """The void ratio of the densest packing. A soil that behaves as fine has none."""
        if self.behaviour in ("fine", None):
            return None
        uniformity = self.sizes.uniformity
        mean_by_number = self.sizes.d50 * math.exp(-3 * spread(uniformity) ** 2)
        least_pore = mean_by_number * math.exp(math.log(uniformity) ** 1.72 - 2.3)
        return float(least_pore * self.specific_gravity / self.dc)

    @property
    def e_max(self) -> float | None:
        return self.e_min and 1.8 * self.e_min

    @property
    def behaviour(self) -> str | None:
        if math.isnan(self.dc):
            return None
        return "fine" if self.dc < FINE_BELOW else "coarse" if self.dc > COARSE_ABOVE else "intermediate"

    @property
    def liquefiable(self) -> bool:
        """Whether dc is that of the gradings known to liquefy. It is no liquefaction assessment."""
        return LIQUEFIABLE[0] <= self.dc <= LIQUEFIABLE[1]

    @property
    def soil_groups(self) -> list[str]:
        return [group for group, (low, high) in SOIL_GROUPS.items() if low <= self.dc <= high]

    @property
    def warnings(self) -> list[str]:
        sizes = self.sizes
        found = list(sizes.warnings)
        ranges = [
            ("Fukuda's method", "dc", self.dc, 1e-5, 1e2, " mm"),
            ("Fukuda's method", "d10", sizes.d10, 1e-3, 10.0, " mm"),
            ("Hazen's formula", "d10", sizes.d10, *_HAZEN_D10, " mm"),
            ("Hazen's formula", "d60/d10", sizes.uniformity, *_HAZEN_UNIFORMITY, ""),
            ("Creager's formula", "d20", sizes.d20, *_CREAGER_D20, " mm"),
        ]
        for method, name, value, low, high, unit in ranges:
            if value < low or value > high:
                text = "{name} = {value:.3g}{unit} is outside the range of {method}, {low:g} to {high:g}{unit}"
                found.append(
                    Notice("outside_range", text, name=name, value=value, unit=unit, method=method, low=low, high=high)
                )
        if self.state.saturation and self.state.saturation < 80:
            text = "the unsaturated k is good to one order of magnitude only from 80 to 100 % saturation"
            found.append(Notice("low_saturation", text))
        return found

    def summary(self) -> GradingSummary:
        """The estimates, as `softground lab grading --json` prints them."""
        notes = list(self.sizes.notes)
        if self.state.specific_gravity is None:
            text, option = "the specific gravity is taken as {value}", "--specific-gravity changes that"
            notes.append(Notice("specific_gravity_assumed", text, value=USUAL_SPECIFIC_GRAVITY, option=option))
        if self.state.void_ratio is None and self.behaviour:
            text = "the pore size, Fukuda's k and φ′ need the void ratio"
            notes.append(Notice("no_void_ratio", text, option="give --void-ratio"))
        return {
            "d10_mm": number(self.sizes.d10),
            "d20_mm": number(self.sizes.d20),
            "d50_mm": number(self.sizes.d50),
            "d60_mm": number(self.sizes.d60),
            "uniformity": number(self.sizes.uniformity),
            "specific_gravity": self.specific_gravity,
            "void_ratio": self.state.void_ratio,
            "dc_mm": number(self.dc),
            "pore_size_mm": self.pore_size,
            "k_m_per_s": self.k,
            "k_unsaturated_m_per_s": self.k_unsaturated,
            "k_hazen_m_per_s": number(self.k_hazen),
            "k_creager_m_per_s": number(self.k_creager),
            "friction_angle_deg": self.friction_angle,
            "e_min": self.e_min,
            "e_max": self.e_max,
            "class": self.behaviour,
            "liquefiable_range": self.liquefiable if self.behaviour else None,
            "soil_groups": self.soil_groups,
            "accuracy": dict(ACCURACY),
            **remarks(notes, self.warnings),
        }

    def layer(self, name: str = "soil") -> str:
        """A `[[layer]]` block with the `grading` flow law."""
        if not self.behaviour:
            raise InputError(
                "the curve gives no d10, so no layer can be written; add the hydrometer readings", "--layer"
            )
        sizes = {key: f"{getattr(self.sizes, key):.4g} mm" for key in ("d10", "d50", "d60")}
        flow = {"law": "grading", **sizes, "specific_gravity": self.specific_gravity}
        return (
            layer_block({"name": name, "flow": flow})
            + f"# k is estimated from grading, {ACCURACY['k']}.\n"
            + "# Add a thickness, a unit_weight and a compression law that has a void ratio.\n"
        )

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the grading curve and the estimates of k, and save them if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_grading

        return finish(draw_grading(self), path)


def analyse_grading(
    sizes: GrainSizes,
    *,
    void_ratio: float | None = None,
    specific_gravity: float | None = None,
    saturation: Given | None = None,
) -> GradingEstimate:
    """Fukuda's estimates for a soil. `saturation` is a quantity, like `"85 %"`.

    >>> sand = GrainSizes.of(d10="0.19002 mm", d50="0.43592 mm", d60="0.49564 mm")
    >>> round(analyse_grading(sand, void_ratio=1.14, specific_gravity=2.68).friction_angle, 1)
    38.0
    """
    state = SoilState(void_ratio=void_ratio, specific_gravity=specific_gravity, saturation=saturation)
    return GradingEstimate(sizes, state)


class NamedGradingSummary(Estimates):
    sample: str


class GradingsSummary(BatchSummary):
    samples: list[NamedGradingSummary]


class Gradings(Batch[GradingEstimate]):
    """The estimates for each soil of a sieve table."""

    def summary(self) -> GradingSummary | GradingsSummary:
        """A lone sample's summary, or else a list of them."""
        if len(self.specimens) == 1 and not self.skipped:
            return self.specimen().summary()
        each = {name: estimate.summary() for name, estimate in self.specimens.items()}
        return {"samples": [{"sample": name, **each[name]} for name in each], **self._gathered(each)}

    def layer(self) -> str:
        """A `[[layer]]` block for each soil."""
        if len(self.specimens) == 1:
            return next(iter(self.specimens.values())).layer()
        return "\n".join(estimate.layer(name) for name, estimate in self.specimens.items() if estimate.behaviour)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the grading curves together, and save them if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_gradings

        if len(self.specimens) == 1:
            return next(iter(self.specimens.values())).plot(path)
        return finish(draw_gradings(self.specimens), path)


def read_gradings(
    path: PathLike,
    *,
    void_ratio: float | None = None,
    specific_gravity: float | None = None,
    saturation: Given | None = None,
    columns: Choices | str | None = None,
    size_unit: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Gradings:
    """Read and analyse every grading of a table or workbook. The void ratio and the like apply to them all."""
    state = SoilState(void_ratio=void_ratio, specific_gravity=specific_gravity, saturation=saturation)
    parts = find_gradings(path, columns, sheet, decimal, encoding, size_unit)
    shared = {"--void-ratio": void_ratio, "--specific-gravity": specific_gravity, "--saturation": saturation}
    if len(parts) > 1:
        for note in shared_options("sample", shared):
            for part in parts:
                part.table.note(note)
    return Gradings._of(parts, lambda part: GradingEstimate(GrainSizes._from_table(part, size_unit), state))
