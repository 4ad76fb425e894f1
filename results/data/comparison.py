"""The numbers of a case beside a field record."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...cases.case import Case
from ...inputs.arrays import Array
from ...inputs.presentation.units import LENGTH, SETTLEMENT, STRESS

UNITS = {"plate": "m", "piezometer": "kPa"}
SHOWN = {"plate": SETTLEMENT, "piezometer": STRESS}


class Series(NamedTuple):
    """One instrument's readings on the case's days, what the case gives for them, and its curve between them."""

    time: Array
    measured: Array
    computed: Array
    curve_time: Array
    curve: Array
    kind: str = "plate"
    depth: float = 0.0

    def __repr__(self) -> str:
        return f"<Series: {len(self.time)} readings, rmse={self.rmse:.4g}>"

    @property
    def error(self) -> Array:
        return self.computed - self.measured

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(self.error**2)))


@dataclass(frozen=True, eq=False)
class ComparisonData:
    """The numbers of a `Comparison`: `settlement` in m and `pore_pressure` in kPa, or None."""

    case: Case
    record_name: str
    settlement: Series | None
    pore_pressure: Series | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    instruments: dict[str, Series] = field(default_factory=dict)
    """Every one, by its name. `settlement` and `pore_pressure` are the first plate and the first piezometer."""

    @property
    def _has_many(self) -> bool:
        """Whether there are more instruments than `settlement` and `pore_pressure` hold."""
        return len({each.kind for each in self.instruments.values()}) < len(self.instruments)

    def summary(self) -> dict[str, Any]:
        """The errors, computed less measured, as `softground compare --json` prints them."""
        plate, piezometer = self.settlement, self.pore_pressure
        measured, computed = self._late_rates()
        return {
            "readings": len(plate.time) if plate else 0,
            "rmse_m": plate.rmse if plate else None,
            "bias_m": float(plate.error.mean()) if plate else None,
            "final_error_m": float(plate.error[-1]) if plate else None,
            "late_rate_measured_m_per_decade": measured,
            "late_rate_computed_m_per_decade": computed,
            "pore_pressure_readings": len(piezometer.time) if piezometer else 0,
            "pore_pressure_rmse_kpa": piezometer.rmse if piezometer else None,
            "pore_pressure_bias_kpa": float(piezometer.error.mean()) if piezometer else None,
            "instruments": [
                {
                    "name": name,
                    "kind": each.kind,
                    "depth_m": each.depth,
                    "readings": len(each.time),
                    "rmse": each.rmse,
                    "bias": float(each.error.mean()),
                    "unit": UNITS[each.kind],
                }
                for name, each in self.instruments.items()
            ],
            "notes": list(self.notes),
            "warnings": list(self.warnings),
        }

    def _late_rates(self) -> list[float | None]:
        """Slopes against log time over the last half of the record's time, if that holds three readings."""
        plate = self.settlement
        if plate is None or (late := plate.time > plate.time[-1] / 2).sum() < 3:
            return [None, None]
        return [float(np.polyfit(np.log10(plate.time[late]), y[late], 1)[0]) for y in (plate.measured, plate.computed)]


def comparison_rows(summary: dict[str, Any]) -> list[tuple[str, str]]:
    """The summary in words, for the terminal and the report."""
    if len({each["kind"] for each in summary["instruments"]}) < len(summary["instruments"]):
        return [_instrument_row(each) for each in summary["instruments"]]
    lines = [
        ("RMS error", "rmse_m", SETTLEMENT, ".3g", ""),
        ("Bias (computed − measured)", "bias_m", SETTLEMENT, "+.3g", ""),
        ("Error at the last reading", "final_error_m", SETTLEMENT, "+.3g", ""),
        ("Late rate, measured", "late_rate_measured_m_per_decade", SETTLEMENT, ".3g", " for each tenfold of time"),
        ("Late rate, computed", "late_rate_computed_m_per_decade", SETTLEMENT, ".3g", " for each tenfold of time"),
        ("Pore pressure, RMS error", "pore_pressure_rmse_kpa", STRESS, ".3g", ""),
        ("Pore pressure, bias", "pore_pressure_bias_kpa", STRESS, "+.3g", ""),
    ]
    return [("Plate readings", f"{summary['readings']}")] + [
        (label, kind.text(summary[key], form) + after)
        for label, key, kind, form, after in lines
        if summary[key] is not None
    ]


def _instrument_row(found: dict[str, Any]) -> tuple[str, str]:
    kind = SHOWN[found["kind"]]
    errors = f"RMS error {kind.text(found['rmse'], '.3g')}, bias {kind.text(found['bias'], '+.3g')}"
    return (
        f"{found['name']}, {found['kind']} at {LENGTH.text(found['depth_m'])}",
        f"{errors}; {found['readings']} readings",
    )
