"""One load stage of an oedometer test: cv, the secondary rate and Inada's constants."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ...inputs.arrays import Array
from ...inputs.errors import InputError, located
from ...inputs.files import PathLike
from ...inputs.measures import Given
from ...inputs.notices import Notice, Remarks, remarks
from ...inputs.presentation.summarised import Summarised
from ...inputs.units import DAYS_PER_YEAR, MINUTES_PER_DAY, magnitude
from ..case_text import oedometer_layer, rounded
from . import constructions as textbook
from .constructions import T50, T90, LogTime, Readings, RootTime, Secondary, Window
from .dilatancy import T0, StageCurve, fit_to_half, fit_whole
from .specimen import Specimen

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ...cases.case import Case

Found = TypeVar("Found")
Times = tuple[Given, Given]
_LEAST_READINGS = 6
_POOR_FIT = 0.015  # RMS error over the stage's compression
_SECONDARY, _LOG_TIME, _HALF_FIT, _WHOLE_FIT = "secondary line", "log-time cv", "fit to 50 %", "fit to the whole curve"
_SOURCES = {
    "cv_m2_per_year": (_WHOLE_FIT,),
    "cv_log_time_m2_per_year": (_LOG_TIME,),
    "cv_curve_fit_m2_per_year": (_HALF_FIT,),
    "alpha": (_SECONDARY,),
    "c_alpha": (_SECONDARY, "void_ratio"),
    "a": (_WHOLE_FIT, "k0"),
    "mv_star_per_kpa": (_WHOLE_FIT, "load", "k0"),
    "a_secondary_line": (_HALF_FIT, "k0"),
    "mv_star_secondary_line_per_kpa": (_HALF_FIT, "load", "k0"),
}
"""For each constant that a summary may lack: the construction that gives it, and what it needs of the specimen."""


class StageSummary(Remarks):
    cv_m2_per_year: float | None
    cv_root_time_m2_per_year: float
    cv_log_time_m2_per_year: float | None
    cv_curve_fit_m2_per_year: float | None
    alpha: float | None
    c_alpha: float | None
    a: float | None
    mv_star_per_kpa: float | None
    a_secondary_line: float | None
    mv_star_secondary_line_per_kpa: float | None
    reasons: dict[str, str]
    t90_min: float
    t50_min: float | None
    root_window_min: list[float]
    secondary_window_min: list[float] | None
    height_m: float
    load_kpa: float | None
    immediate_m: float
    strain: float
    rmse_m: float | None


@dataclass(frozen=True, eq=False)
class Stage(Summarised):
    """A stage's readings (minutes, m) and what was found from them. What could not be is None, for one of `reasons`."""

    specimen: Specimen
    readings: Readings
    root_time: RootTime
    secondary: Secondary | None
    log_time: LogTime | None
    half_fit: StageCurve | None
    whole_fit: StageCurve | None
    reasons: Mapping[str, str]
    """By the name of the missing construction."""
    notes: tuple[str, ...] = ()

    @property
    def cv(self) -> float | None:
        """In m²/year, from the fit to the whole curve. It goes with `a` and `mv_star`."""
        return self._cv(self.whole_fit.rate) if self.whole_fit else None

    @property
    def alpha(self) -> float | None:
        """The secondary line's strain for each decade of time."""
        return self.secondary.line.slope / self.specimen.height if self.secondary else None

    @property
    def a(self) -> float | None:
        return self._constants(self.whole_fit)[0]

    @property
    def mv_star(self) -> float | None:
        """In 1/kPa."""
        return self._constants(self.whole_fit)[1]

    @property
    def rmse(self) -> float | None:
        """Of the fit to the whole curve, in m."""
        time, compression = self.readings
        return float(np.sqrt(np.mean((self.whole_fit.at(time) - compression) ** 2))) if self.whole_fit else None

    @property
    def warnings(self) -> tuple[str, ...]:
        found = [Notice.of(reason).about(f"no {name}") for name, reason in self.reasons.items()]
        time, compression = self.readings
        if (misfit := (self.rmse or 0) / np.ptp(compression)) > _POOR_FIT:
            text = "Inada's curve misses the readings by {misfit:.1%} of the compression (RMS), so the constants "
            found.append(Notice("poor_fit", text + "are rough; look at the plot", misfit=misfit))
        before, after = time[np.clip(np.searchsorted(time, self.root_time.t90), 1, len(time) - 1) + np.array([-1, 0])]
        if after > 2.6 * before:
            text = "t90 falls between the readings at {before:.4g} and {after:.4g} min, so it is rough"
            found.append(Notice("t90_in_gap", text, before=before, after=after))
        if not 0.008 <= self.specimen.height <= 0.1:
            text = "a height of {height:g mm} is unusual, and cv is proportional to its square; check it"
            found.append(Notice("unusual_height", text, height=1e3 * self.specimen.height))
        if self.alpha is not None and self.alpha < -1e-5:
            found.append(Notice("negative_alpha", "the specimen swells in the secondary window, so alpha is negative"))
        return tuple(found)

    def summary(self) -> StageSummary:
        """The constants, as `softground lab stage --json` prints them."""
        specimen, root, log, half, alpha = self.specimen, self.root_time, self.log_time, self.half_fit, self.alpha
        a, mv_star = self._constants(half)
        return {
            "cv_m2_per_year": self.cv,
            "cv_root_time_m2_per_year": self._cv(T90 / root.t90),
            "cv_log_time_m2_per_year": self._cv(T50 / log.t50) if log else None,
            "cv_curve_fit_m2_per_year": self._cv(half.rate) if half else None,
            "alpha": alpha,
            "c_alpha": alpha * (1 + specimen.void_ratio) if alpha is not None and specimen.void_ratio else None,
            "a": self.a,
            "mv_star_per_kpa": self.mv_star,
            "a_secondary_line": a,
            "mv_star_secondary_line_per_kpa": mv_star,
            "reasons": {key: reason for key in _SOURCES if (reason := self._why_missing(key))},
            "t90_min": root.t90,
            "t50_min": log.t50 if log else None,
            "root_window_min": list(root.window),
            "secondary_window_min": list(self.secondary.window) if self.secondary else None,
            "height_m": specimen.height,
            "load_kpa": specimen.load,
            "immediate_m": root.line.intercept,
            "strain": float(self.readings.compression[-1] / specimen.height),
            "rmse_m": self.rmse,
            **remarks(self.notes, self.warnings),
        }

    def layer(self) -> str:
        """A `[[layer]]` block for a case file."""
        with located(place="--layer"):
            return oedometer_layer(self._laws(self.specimen), {})

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the constructions and the solver's curve over the readings, and save them if a path is given."""
        return plot_stages({"": self}, path)

    def case(self) -> "Case":
        """The specimen as a case. An unknown load or K0 is given a nominal value: the curve does not depend on it."""
        from ...cases.case import Case

        known = self.specimen.model_copy(update={"load": self.specimen.load or 100.0, "k0": self.specimen.k0 or 0.5})
        return Case(
            analysis={"end": f"{self.readings.time[-1]} min"},
            drainage={"bottom": "drained" if known.drained_faces == 2 else "sealed"},
            layers=[{"name": "specimen", "thickness": f"{known.height} m", **self._laws(known)}],
            loads=[{"pressure": f"{known.load} kPa"}],
        )

    def _cv(self, rate: float) -> float:
        return rate * self.specimen.drainage_path**2 * MINUTES_PER_DAY * DAYS_PER_YEAR

    def _constants(self, curve: StageCurve | None) -> tuple[float | None, float | None]:
        k0, load = self.specimen.k0, self.specimen.load
        if curve is None or k0 is None:
            return None, None
        return curve.a(k0), curve.mv_star(k0, load, self.specimen.height) if load else None

    def _laws(self, specimen: Specimen) -> dict[str, object]:
        fit, k0, load = self.whole_fit, specimen.k0, specimen.load
        if not (fit and k0 and load):
            raise InputError(f"there is no mv*: {self._why_missing('mv_star_per_kpa')}")
        return {
            "compression": {"law": "linear", "mv": f"{1e3 * fit.mv_star(k0, load, specimen.height):.4g} m2/MN"},
            "flow": {"law": "constant_cv", "cv": f"{self.cv:.4g} m2/year"},
            "creep": {"law": "dilatancy", "a": rounded(fit.a(k0)), "k0": k0, "t0": f"{T0:g} min"},
        }

    def _why_missing(self, key: str) -> str | None:
        """Why a key of the summary has no value: its construction failed, or else an option is missing."""
        construction, *needs = _SOURCES[key]
        if reason := self.reasons.get(_SECONDARY) or self.reasons.get(construction):
            return reason
        flags = ["--" + name.replace("_", "-") for name in needs if not self.specimen.given(name)]
        return Notice("option_missing", "needs {flags}", flags=" and ".join(flags)) if flags else None


def plot_stages(stages: Mapping[str, Stage], path: PathLike | None) -> "Figure":
    """Run each fitted specimen in the solver, as a check on the closed form, and draw that over the readings."""
    from ...cases.problem import problem_of
    from ...results.plots.figures import finish
    from .plots import draw_stages

    solved = {}
    for name, stage in stages.items():
        if fit := stage.whole_fit:
            time = np.geomspace(stage.readings.time[0], stage.readings.time[-1], 150)
            solved[name] = Readings(time, fit.zero + problem_of(stage.case()).settlement_at(time / MINUTES_PER_DAY))
    return finish(draw_stages(stages, solved), path)


def analyse_stage(
    minutes: ArrayLike,
    dial: ArrayLike,
    specimen: Specimen,
    *,
    root_window: Times | None = None,
    secondary_window: Times | None = None,
) -> Stage:
    """Analyse the readings of a `dial` (m, rising or falling, from any zero) at `minutes` since loading.

    The windows override the straight parts that are picked; plain numbers in them are minutes.
    """
    early, late_window = _window(root_window, "--root-window"), _window(secondary_window, "--secondary-window")
    readings, notes = _readings(np.asarray(minutes, float), np.asarray(dial, float), specimen.height)
    root = textbook.root_time(readings, early)
    textbook.check_flattening(readings, root)
    if readings.within(root.window).sum() == 2:
        notes += (Notice("two_readings", "the root-time line has only two readings, so it may not be straight"),)
    reasons: dict[str, str] = {}

    def attempt(name: str, construct: Callable[[], Found]) -> Found | None:
        try:
            return construct()
        except InputError as error:
            if error.place:  # a window of the user's own
                raise
            reasons[name] = Notice.of_error(error, "other")
            return None

    late = attempt(_SECONDARY, lambda: textbook.secondary(readings, root, late_window))
    if late is None:
        return Stage(specimen, readings, root, None, None, None, None, reasons, notes)
    log = attempt(_LOG_TIME, lambda: textbook.log_time(readings, root.line.intercept, late))
    half = attempt(_HALF_FIT, lambda: fit_to_half(readings, root, late))
    whole = attempt(_WHOLE_FIT, lambda: fit_whole(readings, root))
    return Stage(specimen, readings, root, late, log, half, whole, reasons, notes)


def _window(times: Times | None, option: str) -> Window | None:
    with located(place=option):
        return (magnitude(times[0], "min"), magnitude(times[1], "min")) if times else None


def _readings(time: Array, dial: Array, height: float) -> tuple[Readings, tuple[Notice, ...]]:
    """The readings after loading, as compression since the first, and what was assumed."""
    if time.ndim != 1 or time.shape != dial.shape:
        raise InputError("the times and the dial readings must be two lists of one length")
    known = np.flatnonzero(np.isfinite(time) & np.isfinite(dial))
    order = known[np.argsort(time[known], kind="stable")]
    time, dial, loaded = time[order], dial[order], time[order] > 0
    if not loaded.any() or len((readings := Readings.thinned(time[loaded], dial[loaded])).time) < _LEAST_READINGS:
        raise InputError(
            f"{loaded.sum()} readings after loading are too few, or too close in time; "
            f"give at least {_LEAST_READINGS}, from seconds to hours"
        )
    falls = readings.compression[-1] < readings.compression[0]
    compression = (readings.compression - dial[0]) * (-1 if falls else 1)
    moved, steps = compression[-1] - compression[0], np.diff(compression)
    if moved <= 5 * max(-steps.min(), 0):
        raise InputError("the dial does not move steadily one way; check for a wrong reading, or for several stages")
    if moved < 10 * np.abs(change := np.diff(dial))[change != 0].min() and (change == 0).any():
        raise InputError("the dial moves by fewer than ten of its divisions, which is too coarse for a construction")
    if compression[-1] >= 0.9 * height:
        raise InputError(
            f"the dial moves {1e3 * compression[-1]:g} mm on a specimen of {1e3 * height:g} mm; "
            "check --settlement-unit and --height"
        )
    notes = [Notice("dial_falls", "the dial falls, and that is taken as compression")] if falls else []
    if early := int((time < 0).sum()):
        text = "readings before time zero are not used, except the first as the dial's zero ({count})"
        notes.append(Notice("before_loading", text, count=early))
    if (strain := compression[-1] / height) > 0.05:
        text = "cv is on the height at the start of the stage, as a small-strain run needs; on the mean height, "
        text += "as test standards have it, multiply by {factor:.2f}"
        notes.append(Notice("cv_on_initial_height", text, factor=(1 - strain / 2) ** 2))
    return Readings(readings.time, compression), tuple(notes)
