"""A history's headline figures."""

import math
from typing import Any

from ...cases.case import Case
from ...inputs.presentation.units import LENGTH, RATE, SETTLEMENT, STRESS
from ...inputs.units import DAYS_PER_YEAR
from .deferred import solve_rate
from .history import HistoryData
from .strength import by_layer, strength_notes


def number(value: Any) -> float | None:
    """For JSON, which has no NaN."""
    return float(value) if value is not None and math.isfinite(value) else None


def iso_date(case: Case, day: float) -> str | None:
    moment = case.date_of(day) if math.isfinite(day) else None
    return moment.date().isoformat() if moment else None


def summarise(history: HistoryData, period: tuple[Any, Any] | None = None) -> dict[str, Any]:
    """`period` is that of the residual settlement. Without one, a loaded history gives the figures in its file."""
    if history._stored and not period:
        return dict(history._stored["summary"])
    case, parts, end = history.case, history._breakdown, float(history.time[-1])
    last_change = max(day for day in case.events if day <= end)
    start, stop = (case.day(moment) for moment in period or history._period or (last_change, end))
    unloaded, placed = parts.creep_without_load, history._placed_thickness
    rate = solve_rate(case, history.time[-1:])[0] if history._last_rate is None else history._last_rate
    return {
        "title": case.title,
        "end_day": end,
        "end_date": iso_date(case, end),
        "settlement_m": float(history.settlement[-1]),
        "primary_m": number(history.primary[-1]),
        "creep_m": number(history.creep[-1]),
        "creep_without_load_m": None if unloaded is None else number(unloaded[-1]),
        "layers": [
            {"name": name, "settlement_m": float(settlement)}
            for name, settlement in zip(history.layer_names, history.layer_settlement[-1], strict=True)
        ],
        "final_primary_m": number(parts.final_primary),
        "t50_day": number(parts.t50),
        "t90_day": number(parts.t90),
        "degree": number(history._last_degree),
        "thickness_m": float(history.thickness[-1]),
        "placed_thickness_m": None if placed is None else float(placed[-1]),
        "rate_m_per_year": float(rate) * DAYS_PER_YEAR,
        "residual_from_day": float(start),
        "residual_to_day": float(stop),
        "residual_m": history.residual_settlement(start, stop),
        "error_estimate": history.error_estimate,
        "water_balance": history.water_balance,
        "strength": _strength_by_stage(history),
        "notes": strength_notes(case),
        "warnings": list(history.warnings),
    }


def _strength_by_stage(history: HistoryData) -> list[dict[str, Any]]:
    if (strength := history.strength) is None:
        return []
    return [
        {"day": day, "date": iso_date(history.case, day), "layers": by_layer(history.case, strength, stage)}
        for stage, day in enumerate(strength.day.tolist())
    ]


def summary_rows(summary: dict[str, Any]) -> list[tuple[str, str]]:
    """The summary in words, for the terminal and the report."""
    digits = max(3, 3 - math.floor(math.log10(max(abs(summary["settlement_m"]), 1e-6))))

    def settled(value: float | None) -> str:
        return "cannot be solved for" if value is None else SETTLEMENT.text(value, f"z.{digits}f")

    def day(value: float | None) -> str:
        if value is None:
            return "not defined for this ground"
        return (
            f"day {value:.3g}"
            if value < 100
            else f"day {value:.0f}" + f" ({value / DAYS_PER_YEAR:.3g} years)" * (value > 730)
        )

    date = f" ({summary['end_date']})" if summary["end_date"] else ""
    rows = [(f"Settlement at day {summary['end_day']:g}{date}", settled(summary["settlement_m"]))]
    rows += [(f"  in {layer['name']}", settled(layer["settlement_m"])) for layer in summary["layers"]]
    if summary.get("placed_thickness_m") is not None:
        rows.append(("Thickness of the placed soil", LENGTH.text(summary["placed_thickness_m"], f".{digits}f")))
    rows += [("Primary part", settled(summary["primary_m"])), ("Creep part", settled(summary["creep_m"]))]
    if summary["creep_without_load_m"] is not None:
        rows.append(("  of which with no load at all", settled(summary["creep_without_load_m"])))
    if summary["final_primary_m"] is not None:
        rows.append(("Primary, complete or at its peak", settled(summary["final_primary_m"])))
    if summary.get("degree") is not None:
        rows.append(("Degree of consolidation", f"{100 * summary['degree']:.1f} %"))
    rows += [("50 % of primary", day(summary["t50_day"])), ("90 % of primary", day(summary["t90_day"]))]
    rate = round(summary["rate_m_per_year"], 6)  # below a micron a year it is nothing
    rows.append(("Rate at the end", RATE.text(rate, "z.3g")))
    if summary["residual_from_day"] > 0 or summary["residual_to_day"] != summary["end_day"]:
        period = f"day {summary['residual_from_day']:g} to {summary['residual_to_day']:g}"
        rows.append((f"Residual, {period}", settled(summary["residual_m"])))
    rows.append(("Error estimate", f"{summary['error_estimate']:.1e} of the largest settlement"))
    return [*rows, ("Water balance", f"{summary['water_balance']:.0e}")]


def strength_rows(summary: dict[str, Any]) -> list[list[str]]:
    """A table with its headings; empty if no layer has a strength."""
    headings = {"mean_kpa": "Mean su", "gain_kpa": "Gain", "middle_kpa": "At mid-depth"}
    rows = [
        [
            f"{'At' if stage['day'] == summary['end_day'] else 'Before'} day {stage['day']:g}",
            layer["name"],
            *(STRESS.number(layer[key], "z.1f") for key in headings),
        ]
        for stage in summary.get("strength", ())
        for layer in stage["layers"]
    ]
    return rows and [["Undrained strength", "Layer", *map(STRESS.heading, headings.values())], *rows]
