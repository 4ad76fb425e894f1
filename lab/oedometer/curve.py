"""An oedometer's compression curve: its slopes, its preconsolidation stress, its moduli and Tsuchida's constants."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...inputs.arrays import Array
from ...inputs.errors import InputError, located, suggestion
from ...inputs.files import PathLike
from ...inputs.measures import Given
from ...inputs.model import keyword
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.presentation.summarised import Summarised
from ...inputs.units import magnitude
from ..case_text import PLACEHOLDER_FLOW, oedometer_layer, rounded
from .line import Line
from .moduli import Moduli, fit_janbu, fit_swedish
from .preconsolidation import CLEAR_BREAK, Yield, find_yields, slopes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...constitutive.law import CompressionLaw

_LEAST_STEP = 1.2  # in stress, between the points that are used: closer ones would turn scatter into slope
_LEAST_FITTED_STEP = 1.03  # the same for the moduli, which least squares keeps clear of scatter
_POOR_FIT = 0.03  # of the range of strain
_IN_KPA = ("modulus_recompression", "m0", "ml", "limit_stress")
_FITTED_KEYS = {
    "janbu": ("m", "j", "modulus_recompression", "m_recompression"),
    "swedish": ("m0", "ml", "m_prime", "limit_stress"),
}
_LEAST_CHORD = 1.5  # in stress, over which cc is measured
_NEARLY_VIRGIN = 0.9  # of cc: increments this steep lie on the virgin line
_ZERO_DRIFT = 0.005  # of the largest stress: how far below zero an unloaded cell may read
_SEATING_STRESS = 5.0  # kPa, the usual seating load
LARGEST_VOID_RATIO = 40.0  # above the loosest peat's


class CurveSummary(Remarks):
    cc: float | None
    cr: float | None
    cr_by_unloading: list[float]
    preconsolidation_kpa: float | None
    preconsolidation_casagrande_kpa: float | None
    preconsolidation_becker_kpa: float | None
    preconsolidation_butterfield_kpa: float | None
    ocr: float | None
    initial_void_ratio: float
    c: float | None
    f10: float | None
    janbu: dict[str, float | None] | None
    swedish: dict[str, float | None] | None


@dataclass(frozen=True, eq=False)
class CompressionCurve(Summarised):
    """Stresses are in kPa and the liquid limit in %. What the test cannot give is None, and `warnings` says why."""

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

    @cached_property
    def _first_loading_strain(self) -> tuple[Array, Array]:
        """The stresses, and the strains on the specimen's height at the first point."""
        stress, void_ratio = self.stress, self.void_ratio
        loading = _first_loading(stress, _LEAST_FITTED_STEP)
        loading = loading[_seating(stress[loading], void_ratio[loading]) :]
        return stress[loading], (void_ratio[0] - void_ratio[loading]) / (1 + void_ratio[0])

    @cached_property
    def _moduli(self) -> dict[str, Moduli]:
        """Each law that can be fitted, by its name."""
        fits = {"janbu": fit_janbu, "swedish": fit_swedish} if self.virgin_line else {}
        return {name: found for name, fit in fits.items() if (found := fit(*self._first_loading_strain))}

    def _points_on_ml(self, swedish: Moduli) -> int:
        """Between σp and σL."""
        stress = self._first_loading_strain[0]
        return int(((stress >= (swedish.preconsolidation or 0)) & (stress <= swedish.constants["limit_stress"])).sum())

    def _fitted(self, law: str) -> dict[str, float | None] | None:
        if (found := self._moduli.get(law)) is None:
            return None
        constants = {key + "_kpa" if key in _IN_KPA else key: found.constants.get(key) for key in _FITTED_KEYS[law]}
        if law == "swedish":
            constants["points_on_ml"] = self._points_on_ml(found)
        return {**constants, "preconsolidation_kpa": found.preconsolidation, "misfit": found.misfit}

    def summary(self) -> CurveSummary:
        """The constants, as `softground lab curve --json` prints them."""
        c, f10 = self.tail or (None, None)
        found = {name: each.stress for name, each in self.constructions.items()}
        yields, in_situ = self.preconsolidation, self.in_situ_stress
        return {
            "cc": self.cc,
            "cr": self.cr,
            "cr_by_unloading": list(self.swelling),
            "preconsolidation_kpa": yields,
            "preconsolidation_casagrande_kpa": found.get("casagrande"),
            "preconsolidation_becker_kpa": found.get("becker"),
            "preconsolidation_butterfield_kpa": found.get("butterfield"),
            "ocr": yields / in_situ if yields and in_situ else None,
            "initial_void_ratio": float(self.void_ratio[0]),
            "c": c,
            "f10": f10,
            "janbu": self._fitted("janbu"),
            "swedish": self._fitted("swedish"),
            **remarks(self.notes, self.warnings),
        }

    def layer(self, law: str = "e_log_p") -> str:
        """A `[[layer]]` block for a case file, with the compression law `e_log_p`, `janbu` or `swedish`."""
        if (name := keyword(law)) not in ("e_log_p", *_FITTED_KEYS):
            raise InputError(f"{law!r} is not known; {suggestion(name, ['e_log_p', *_FITTED_KEYS])}", "--law")
        return self._layer_of_lines() if name == "e_log_p" else self._layer_of_moduli(name)

    def _layer_of_moduli(self, name: str) -> str:
        if (found := self._moduli.get(name)) is None:
            needs = "seven rising loads, on both sides of yield" if name == "swedish" else "three rising loads"
            raise InputError(f"this test does not give the law '{name}', which needs {needs}; use another", "--law")
        values = {
            key: f"{rounded(each):g} kPa" if key in _IN_KPA else rounded(each) for key, each in found.constants.items()
        }
        measured: dict[str, object] = {"compression": {"law": name, **values, "e0": rounded(self.void_ratio[0])}}
        said = []
        if found.preconsolidation:
            measured["preconsolidation"] = f"{rounded(found.preconsolidation):g} kPa"
        else:
            said.append("This one curve fits all of first loading, so the layer has no preconsolidation stress.")
        if name == "swedish" and self._points_on_ml(found) < 2:
            said.append("Under two readings lie from the preconsolidation stress to limit_stress, so ml is uncertain.")
        if found.misfit > _POOR_FIT:
            said.append(f"This law fits poorly: it misses by {100 * found.misfit:.0f} % of the range of strain.")
        return "".join(f"# {line}\n" for line in said) + oedometer_layer(measured, {"flow": PLACEHOLDER_FLOW})

    def _layer_of_lines(self) -> str:
        if self.cc is None or self.virgin_line is None or (self.cr or 0) >= self.cc:
            raise InputError("this test gives no virgin line, so no layer can be written", "--layer")
        law = {"law": "e_log_p", "cc": rounded(self.cc), "e0": rounded(self.void_ratio[0])}
        if self.cr:
            law["cr"] = rounded(self.cr)
        if self.preconsolidation:
            measured = {"compression": law, "preconsolidation": f"{rounded(self.preconsolidation):g} kPa"}
            return oedometer_layer(measured, {"flow": PLACEHOLDER_FLOW})
        # All of the test is on the virgin line, so its first void ratio says nothing of soil under less stress.
        stress = float(self.stress[self.stress > 0][0])
        del law["e0"]
        law["e_ref"] = rounded(self.virgin_line.intercept - self.cc * np.log10(stress))
        law["stress_ref"] = f"{rounded(stress):g} kPa"
        return oedometer_layer({"compression": law}, {"flow": PLACEHOLDER_FLOW, "ocr": 1.0})

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the curve and its constructions, and save them if a path is given."""
        from ...results.plots.figures import finish
        from .plots import draw_curve

        return finish(draw_curve(self, _standard_curves(self.liquid_limit) if self.liquid_limit else {}), path)


def analyse_curve(
    stress: ArrayLike,
    void_ratio: ArrayLike,
    *,
    in_situ_stress: Given | None = None,
    liquid_limit: Given | None = None,
) -> CompressionCurve:
    """Analyse the points of a test, in the order of loading. Plain numbers are in kPa and %.

    >>> curve = analyse_curve([10, 30, 100, 300, 1000, 100], [2.05, 2.026, 2.0, 1.761, 1.5, 1.55])
    >>> round(curve.cc, 2), round(curve.cr, 2), round(curve.preconsolidation, -1)
    (0.5, 0.05, 100.0)
    """
    notes: list[Notice] = []
    p, e = _checked(stress, void_ratio, notes)
    in_situ, limit = _positive(in_situ_stress, "kPa", "--in-situ"), _positive(liquid_limit, "%", "--liquid-limit")
    loading, swelling = _first_loading(p), tuple(_swelling(p, e))
    if seating := _seating(p[loading], e[loading]):
        loading = loading[seating:]
        text = "the readings below {stress:g kPa} are taken as seating, and no construction uses them"
        notes.append(Notice("seating", text, stress=p[loading[0]]))
    virgin = _virgin_part(p[loading], e[loading])
    if virgin is None and not swelling:
        raise InputError("no slope can be found; it needs three rising stresses above zero, with a falling void ratio")

    warnings, line, tail, constructions = list[Notice](), None, None, dict[str, Yield]()
    if virgin is None:
        text = "no cc or preconsolidation stress: they need three rising stresses with a falling void ratio"
        warnings.append(Notice("no_virgin_line", text))
    else:
        line = Line.through(np.log10(p[loading][virgin]), e[loading][virgin])
        constructions, warnings = find_yields(p[loading], e[loading], virgin, in_situ)
        tail = _tail(p[loading], e[loading], virgin)
    if not swelling:
        warnings.append(Notice("no_cr", "no cr: the test has no unloading with swelling, between stresses above zero"))
    elif line and swelling[0] >= -line.slope:
        warnings.append(Notice("high_cr", "cr is not less than cc; the test may never have reached the virgin line"))
    if limit is not None:
        with located(place="--liquid-limit"):
            warnings += _outside_ranges(limit, float(p.max()))
    return CompressionCurve(p, e, line, swelling, constructions, tail, in_situ, limit, tuple(warnings), tuple(notes))


def _checked(stress: ArrayLike, void_ratio: ArrayLike, notes: list[Notice]) -> tuple[Array, Array]:
    p, e = np.asarray(stress, float), np.asarray(void_ratio, float)
    if p.ndim != 1 or p.shape != e.shape:
        raise InputError("the stresses and the void ratios must be two lists of one length")
    known = np.isfinite(p) & np.isfinite(e)
    p, e = p[known], e[known]
    if len(p) < 3:
        raise InputError(f"{len(p)} points are too few for a compression curve; give at least 3")
    if (drifted := (p < 0) & (p > -_ZERO_DRIFT * p.max())).any():
        text = "stresses just below zero are taken as zero ({count}, down to {lowest:g kPa})"
        notes.append(Notice("negative_stresses", text, count=int(drifted.sum()), lowest=p[drifted].min()))
        p = np.where(drifted, 0.0, p)
    if e.max() > LARGEST_VOID_RATIO:
        raise InputError(f"no soil has a void ratio of {e.max():g}; check the columns and the decimal mark")
    if p.min() < 0 or e.min() <= 0:
        raise InputError("a stress is negative or a void ratio is not above zero; check the columns")
    if (np.diff(p) <= 0).all():
        raise InputError("the stress never rises; give the points in the order of loading")
    # Soil may swell under its first loads, and just after unloading, but not once it is compressing.
    span, compressing = np.ptp(e), e[:-1] < np.maximum.accumulate(e)[:-1] - 0.2 * np.ptp(e)
    rises = (p[1:] > np.maximum.accumulate(p)[:-1]) & compressing & (np.diff(e) > 0.03 * span + 0.005)
    if rises.any():
        index = rises.argmax()
        raise InputError(
            f"the void ratio rises from {e[index]:g} at {p[index]:g} kPa to {e[index + 1]:g} at {p[index + 1]:g} kPa; "
            "check those values, and give one specimen's points in the order of loading"
        )
    return p, e


def _positive(value: Given | None, unit: str, place: str) -> float | None:
    with located(place=place):
        number = None if value is None else magnitude(value, unit)
        if number is not None and number <= 0:
            raise InputError(f"must be above 0 {unit}")
    return number


def _first_loading(stress: Array, least_step: float = _LEAST_STEP) -> list[int]:
    """The points that pass every stress before them. Of a stress held for several rows, the last is taken."""
    kept: list[int] = []
    for index, value in enumerate(stress):
        if kept and kept[-1] == index - 1 and value == stress[index - 1]:
            kept[-1] = index
        elif value > 0 and (not kept or value >= least_step * stress[kept[-1]]):
            kept.append(index)
    return kept


def _seating(stress: Array, void_ratio: Array) -> int:
    """How many first points are the cap bedding in: under the seating load, and steeper than the soil after them."""
    count = int((stress < _SEATING_STRESS).sum())
    if count == 0 or len(stress) - count < 4:
        return 0
    doubled = min(int(np.searchsorted(stress, 2 * stress[count])), len(stress) - 1)
    chords = [0, count, doubled]
    bedding, after = slopes(stress[chords], void_ratio[chords])
    stiffens_and_yields = after < CLEAR_BREAK * min(bedding, slopes(stress[count:], void_ratio[count:]).max())
    return count if stiffens_and_yields else 0


def _swelling(stress: Array, void_ratio: Array) -> Iterator[float]:
    moves = np.flatnonzero((np.diff(stress) != 0) & (stress[1:] > 0))
    for falls, run in groupby(moves, key=lambda index: stress[index + 1] < stress[index]):
        steps = list(run)
        top, bottom = steps[0], steps[-1] + 1
        if falls and stress[top] >= _LEAST_CHORD * stress[bottom] and void_ratio[bottom] > void_ratio[top]:
            yield float((void_ratio[bottom] - void_ratio[top]) / np.log10(stress[top] / stress[bottom]))


def _virgin_part(stress: Array, void_ratio: Array) -> slice | None:
    """The steepest chord, and the increments next to it that are nearly as steep."""
    ends = np.searchsorted(stress, _LEAST_CHORD * stress)
    starts = np.flatnonzero(ends < len(stress))
    if len(stress) < 3 or not len(starts):
        return None
    chords = (void_ratio[starts] - void_ratio[ends[starts]]) / np.log10(stress[ends[starts]] / stress[starts])
    if chords.max() <= 0:
        return None
    first = int(chords.argmax())
    last, steep = int(ends[first]), slopes(stress, void_ratio) >= _NEARLY_VIRGIN * chords.max()
    while first > 0 and steep[first - 1]:
        first -= 1
    while last < len(steep) and steep[last]:
        last += 1
    return slice(first, last + 1)


def _tail(stress: Array, void_ratio: Array, virgin: slice) -> tuple[float, float] | None:
    """`ln f = ln f10 − C (log p − 1)` through the last three points, if they are past the bend."""
    if len(stress) - virgin.start < 3:
        return None
    line = Line.through(np.log10(stress[-3:]) - 1, np.log1p(void_ratio[-3:]))
    return (-line.slope, float(np.exp(line.intercept))) if line.slope < 0 else None


def _standard_curves(liquid_limit: float) -> dict[str, "CompressionLaw"]:
    """The published curves for a clay of this liquid limit (%), by their labels."""
    from ...constitutive.compression import icl, ncl, sce0, usc

    limit = f"{liquid_limit} %"
    return {
        "USC": usc.USC(liquid_limit=limit),
        "SCe₀ from 1.5 wL": sce0.SCe0(liquid_limit=limit, water_ratio=1.5),
        "ICL": icl.ICL(liquid_limit=limit),
        "Nishihara's line": ncl.NCL(liquid_limit=limit),
    }


def _outside_ranges(liquid_limit: float, largest: float) -> list[Notice]:
    from ...constitutive.law import cautions_of

    laws = _standard_curves(liquid_limit)
    found = list(dict.fromkeys(each for law in laws.values() for each in cautions_of(law)))
    for label, law in laws.items():
        low, high = law.valid_stresses
        if largest > high:
            text = "{curve} is valid from {low:g [kPa]} to {high:g kPa}, and is drawn only there"
            found.append(Notice("reference_curve_cut_short", text, curve=label, low=low, high=high))
    return found
