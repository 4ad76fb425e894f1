"""A specimen, what was found from one stage on it, and the constants that follow."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from ...inputs.errors import InputError
from ...inputs.measures import Measure, Positive, Stress
from ...inputs.model import Model, Rule
from ...inputs.presentation.summarised import Summarised
from ...inputs.units import DAYS_PER_YEAR, MINUTES_PER_DAY
from .constructions import T50, T90, LogTime, Readings, RootTime, Secondary
from .dilatancy import T0, StageCurve

if TYPE_CHECKING:
    from ...cases.case import Case

_POOR_FIT = 0.015  # RMS error over the stage's compression


class Specimen(Model):
    """The `height` and `void_ratio` at the start of a stage, and the `load` that the stage adds."""

    height: Annotated[float, Measure("m", at_least=1e-3, at_most=2)]
    drained_faces: Annotated[float, Measure(at_least=1, at_most=2)] = 2
    load: Stress | None = None
    k0: Annotated[float, Measure(above=0, below=1)] | None = None
    void_ratio: Positive | None = None

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.drained_faces in (1, 2), "drained_faces", "must be 1 or 2")

    @property
    def drainage_path(self) -> float:
        return self.height / self.drained_faces


@dataclass(frozen=True, eq=False)
class StageData(Summarised):
    """The numbers of a `Stage`, in minutes and m. What could not be found is None, for one of `reasons`."""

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
        found = [f"no {name}: {reason}" for name, reason in self.reasons.items()]
        if (misfit := (self.rmse or 0) / np.ptp(self.readings.compression)) > _POOR_FIT:
            found.append(
                f"Inada's curve misses the readings by {misfit:.1%} of the compression (RMS), so the constants "
                "are rough; look at the plot"
            )
        time = self.readings.time
        before, after = time[np.clip(np.searchsorted(time, self.root_time.t90), 1, len(time) - 1) + np.array([-1, 0])]
        if after > 2.6 * before:
            found.append(f"t90 falls between the readings at {before:.4g} and {after:.4g} min, so it is rough")
        if not 0.008 <= self.specimen.height <= 0.1:
            found.append(
                f"a height of {1e3 * self.specimen.height:g} mm is unusual, and cv goes as its square; check it"
            )
        if self.alpha is not None and self.alpha < -1e-5:
            found.append("the specimen swells in the secondary window, so alpha is negative")
        return tuple(found)

    def summary(self) -> dict[str, Any]:
        """The constants, as `softground lab stage --json` prints them."""
        specimen, root, log, half = self.specimen, self.root_time, self.log_time, self.half_fit
        a, mv_star = self._constants(half)
        knows_creep = self.alpha is not None and specimen.void_ratio is not None
        values = {
            "cv_m2_per_year": self.cv,
            "cv_root_time_m2_per_year": self._cv(T90 / root.t90),
            "cv_log_time_m2_per_year": self._cv(T50 / log.t50) if log else None,
            "cv_curve_fit_m2_per_year": self._cv(half.rate) if half else None,
            "alpha": self.alpha,
            "c_alpha": (self.alpha or 0) * (1 + (specimen.void_ratio or 0)) if knows_creep else None,
            "a": self.a,
            "mv_star_per_kpa": self.mv_star,
            "a_secondary_line": a,
            "mv_star_secondary_line_per_kpa": mv_star,
        }
        return {
            **values,
            "reasons": {key: self._reason(key) for key, value in values.items() if value is None},
            "t90_min": root.t90,
            "t50_min": log.t50 if log else None,
            "root_window_min": list(root.window),
            "secondary_window_min": list(self.secondary.window) if self.secondary else None,
            "height_m": specimen.height,
            "load_kpa": specimen.load,
            "immediate_m": root.line.intercept,
            "strain": float(self.readings.compression[-1] / specimen.height),
            "rmse_m": self.rmse,
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def layer(self) -> str:
        """A `[[layer]]` block for a case file."""
        from .layer_block import layer_block

        if self.mv_star is None:
            raise InputError(f"there is no mv* to write: {self._reason('mv_star_per_kpa')}", "--layer")
        return layer_block(self._laws(self.specimen), {})

    def case(self) -> "Case":
        """The specimen as a case. An unknown load or K0 is given a nominal value: the curve does not depend on it."""
        from ...cases.case import Case

        known = self.specimen.model_copy(update={"load": self.specimen.load or 100.0, "k0": self.specimen.k0 or 0.5})
        table: dict[str, Any] = {
            "analysis": {"end": f"{self.readings.time[-1]} min"},
            "drainage": {"bottom": "drained" if known.drained_faces == 2 else "sealed"},
            "layer": [{"name": "specimen", "thickness": f"{known.height} m", **self._laws(known)}],
            "load": [{"pressure": f"{known.load} kPa"}],
        }
        return Case(**table)

    def _cv(self, rate: float) -> float:
        return rate * self.specimen.drainage_path**2 * MINUTES_PER_DAY * DAYS_PER_YEAR

    def _constants(self, curve: StageCurve | None) -> tuple[float | None, float | None]:
        k0, load = self.specimen.k0, self.specimen.load
        if curve is None or k0 is None:
            return None, None
        return curve.a(k0), curve.mv_star(k0, load, self.specimen.height) if load else None

    def _laws(self, specimen: Specimen) -> dict[str, Any]:
        fit, k0, load = self.whole_fit, specimen.k0, specimen.load
        if not (fit and k0 and load):
            raise InputError(self._reason("mv_star_per_kpa"))
        return {
            "compression": {"law": "linear", "mv": f"{1e3 * fit.mv_star(k0, load, specimen.height):.4g} m2/MN"},
            "flow": {"law": "constant_cv", "cv": f"{self.cv:.4g} m2/year"},
            "creep": {"law": "dilatancy", "a": float(f"{fit.a(k0):.4g}"), "k0": k0, "t0": f"{T0:g} min"},
        }

    def _reason(self, key: str) -> str:
        """Why a key of the summary has no value: its construction failed, or else an option is missing."""
        sources = {"log_time": "log-time cv", "curve_fit": "fit to 50 %", "line": "fit to 50 %", "alpha": ""}
        source = next((name for word, name in sources.items() if word in key), "fit to the whole curve")
        if reason := self.reasons.get("secondary line") or self.reasons.get(source):
            return reason
        needs = ["void_ratio"] if key == "c_alpha" else ["load", "k0"] if key.startswith("mv") else ["k0"]
        return "needs " + " and ".join(f"--{n.replace('_', '-')}" for n in needs if not self.specimen.given(n))
