"""The summary of a history in words."""

import math
from typing import TYPE_CHECKING

from ...units import DAYS_PER_YEAR
from ..units import LENGTH, RATE, SETTLEMENT, STRESS

if TYPE_CHECKING:
    from ....results.derived.summary import HistorySummary


def summary_rows(summary: "HistorySummary") -> list[tuple[str, str]]:
    size = max(abs(summary["settlement_m"]), abs(summary["final_primary_m"] or 0), 1e-6)
    digits = max(3, 3 - math.floor(math.log10(size)))

    def settled(value: float | None) -> str:
        return "cannot be solved for" if value is None else SETTLEMENT.text(value, f"z.{digits}f")

    def day(value: float | None) -> str:
        if value is None:
            return "not defined for this ground"
        if value < 100:
            return f"day {value:.3g}"
        years = f" ({value / DAYS_PER_YEAR:.3g} years)" if value > 2 * 365 else ""
        return f"day {value:.0f}{years}"

    date = f" ({summary['end_date']})" if summary["end_date"] else ""
    rows = [(f"Settlement at day {summary['end_day']:g}{date}", settled(summary["settlement_m"]))]
    rows += [(f"  in {layer['name']}", settled(layer["settlement_m"])) for layer in summary["layers"]]
    if summary["placed_thickness_m"] is not None:
        rows.append(("Thickness of the placed soil", LENGTH.text(summary["placed_thickness_m"], f".{digits}f")))
    if summary["immediate_m"]:
        rows.append(("Immediate part", settled(summary["immediate_m"])))
    rows += [("Primary part", settled(summary["primary_m"])), ("Creep part", settled(summary["creep_m"]))]
    if summary["creep_without_load_m"] is not None:
        rows.append(("  of which with no load at all", settled(summary["creep_without_load_m"])))
    if summary["final_primary_m"] is not None:
        rows.append(("Primary, complete or at its peak", settled(summary["final_primary_m"])))
    if summary["degree"] is not None:
        rows.append(("Degree of consolidation", f"{100 * summary['degree']:.1f} %"))
    rows += [("50 % of primary", day(summary["t50_day"])), ("90 % of primary", day(summary["t90_day"]))]
    rate = round(summary["rate_m_per_year"], 6)  # below a micron a year it is nothing
    rows.append(("Rate at the end", RATE.text(rate, "z.3g")))
    if summary["residual_from_day"] > 0 or summary["residual_to_day"] != summary["end_day"]:
        period = f"day {summary['residual_from_day']:g} to {summary['residual_to_day']:g}"
        rows.append((f"Residual, {period}", settled(summary["residual_m"])))
        if summary["residual_settlement_m"] and round(summary["residual_heave_m"] or 0.0, digits):
            rows.append(("  settlement alone", settled(summary["residual_settlement_m"])))
            rows.append(("  heave", settled(summary["residual_heave_m"])))
    rows.append(("Error estimate", f"{summary['error_estimate']:.1e} of the largest settlement"))
    return [*rows, ("Water balance", f"{summary['water_balance']:.0e}")]


def depth_rows(summary: "HistorySummary") -> list[list[str]]:
    """A table with its headings; empty if no depths were asked for."""
    period = f"Residual, day {summary['residual_from_day']:g} to {summary['residual_to_day']:g}"
    headings = [LENGTH.heading("Initial depth"), *map(SETTLEMENT.heading, (f"At day {summary['end_day']:g}", period))]
    rows = [
        [
            LENGTH.number(each["depth_m"], ".4g"),
            *(SETTLEMENT.number(value, "z.4f") for value in (each["settlement_m"], each["residual_m"])),
        ]
        for each in summary["depths"]
    ]
    return [headings, *rows] if rows else []


def strength_rows(summary: "HistorySummary") -> list[list[str]]:
    """A table with its headings; empty if no layer has a strength."""
    headings = ["Undrained strength", "Layer", *map(STRESS.heading, ("Mean su", "Gain", "At mid-depth"))]
    rows = [
        [
            f"{'At' if stage['day'] == summary['end_day'] else 'Before'} day {stage['day']:g}",
            layer["name"],
            *(STRESS.number(value, "z.1f") for value in (layer["mean_kpa"], layer["gain_kpa"], layer["middle_kpa"])),
        ]
        for stage in summary["strength"]
        for layer in stage["layers"]
    ]
    return [headings, *rows] if rows else []
