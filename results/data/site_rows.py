"""The summary of a section or a plan in words."""

from typing import Any

from ...inputs.presentation.units import LENGTH, SETTLEMENT, VOLUME, VOLUME_PER_LENGTH
from .site import GAUGE

_FLAT = 1e-6  # m/m


def vertical_rows(summary: dict[str, Any]) -> list[list[str]]:
    """A section's table, with its headings."""
    columns = {
        "x_m": ("x", LENGTH, "z.10g"),
        "settlement_m": ("Settlement", SETTLEMENT, "z.3f"),
        "residual_m": ("Residual", SETTLEMENT, "z.3f"),
        "settled_level_m": ("Settled level", LENGTH, "z.3f"),
    }
    cells = (
        [kind.heading(name), *("failed" if each is None else kind.number(each, form) for each in summary[key])]
        for key, (name, kind, form) in columns.items()
    )
    return [list(row) for row in zip(*cells, strict=True)]


def site_rows(summary: dict[str, Any]) -> list[tuple[str, str]]:
    is_section, rows = "trough_slope" in summary, []
    if not is_section:
        x, y = summary["x_m"], summary["y_m"]
        across, along = (LENGTH.span(each[0], each[-1], "z.8g") for each in (x, y))
        rows.append(("Grid", f"{len(x)} by {len(y)}; x = {across}, y = {along}"))
    largest = SETTLEMENT.text(summary["largest_settlement_m"], "z.3f") + _place(summary, "largest_settlement")
    rows.append((f"Largest settlement at day {summary['end_day']:g}", largest))
    if round(summary["largest_heave_m"], 3):
        rows.append(("Largest heave", SETTLEMENT.text(summary["largest_heave_m"], ".3f")))
    rows.append(("Steepest slope between verticals", _slope(summary, "steepest_slope")))
    if is_section:
        rows.append((f"  over any {LENGTH.text(GAUGE, '.2g')} of the trough", _slope(summary, "trough_slope")))
    if (period := (summary["residual_from_day"], summary["residual_to_day"])) != (0, summary["end_day"]):
        rows.append(
            (
                "Largest residual, day {:g} to {:g}".format(*period),
                SETTLEMENT.text(summary["largest_residual_m"], "z.3f"),
            )
        )
        rows.append(("  and its steepest slope", _slope(summary, "steepest_residual_slope")))
    if is_section:
        lost, kind = summary["fill_lost_m3_per_m"], VOLUME_PER_LENGTH
        left, right = summary["trough_x_m"]
        extent = f", within x = {LENGTH.span(left, right, 'z.1f')}"
    else:
        lost, kind, extent = summary["fill_lost_m3"], VOLUME, " within the grid"
    if lost != 0:
        rows.append(("Fill lost to settlement", "not known" if lost is None else kind.text(lost, ".3g") + extent))
    return [*rows, ("Error estimate", f"{summary['error_estimate']:.1e} of the largest settlement")]


def one_in(slope: float) -> str:
    return f"{slope:.3g} (1 in {_rounded(1 / slope)})"


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):.10g}"


def _place(summary: dict[str, Any], key: str) -> str:
    found = [
        f"{axis} = {LENGTH.text(round(summary[name], 2), 'z.10g')}"
        for axis in "xy"
        if (name := f"{key}_{axis}_m") in summary
    ]
    return f" at {', '.join(found)}" if found else ""


def _slope(summary: dict[str, Any], key: str) -> str:
    if summary[key] is None:
        return "not defined"
    return "none" if summary[key] < _FLAT else one_in(summary[key]) + _place(summary, key)
