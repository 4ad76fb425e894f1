"""The summary of a section or a plan in words."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..units import LENGTH, SETTLEMENT, VOLUME, VOLUME_PER_LENGTH, DisplayUnit

if TYPE_CHECKING:
    from ....results.plan import PlanSummary
    from ....results.section import SectionSummary
    from ....results.site import SiteSummary

FLAT = 1e-6  # m/m: a smaller slope is none


def vertical_rows(summary: "SectionSummary") -> list[list[str]]:
    """A section's table, with its headings."""
    along, immediate = summary["along"], summary["immediate_m"]
    columns: tuple[tuple[str, Sequence[float | None], DisplayUnit, str], ...] = (
        (along, summary["y_m"] if isinstance(summary["y_m"], list) else summary["x_m"], LENGTH, "z.10g"),
        ("Settlement", summary["settlement_m"], SETTLEMENT, "z.3f"),
        *([("Immediate part", immediate, SETTLEMENT, "z.3f")] if any(immediate) else []),
        ("Residual", summary["residual_m"], SETTLEMENT, "z.3f"),
        ("Settled level", summary["settled_level_m"], LENGTH, "z.3f"),
    )
    cells = (
        [kind.heading(name), *("failed" if value is None else kind.number(value, form) for value in values)]
        for name, values, kind, form in columns
    )
    return [list(row) for row in zip(*cells, strict=True)]


def section_rows(summary: "SectionSummary") -> list[tuple[str, str]]:
    along = summary["along"]
    left, right = summary["trough_x_m"] if along == "x" else summary["trough_y_m"]
    extent = f", within {along} = {LENGTH.span(left, right, 'z.1f')}"
    return [
        *_largest_rows(summary, with_y=along == "y"),
        *_closing_rows(summary, summary["fill_lost_m3_per_m"], VOLUME_PER_LENGTH, extent),
    ]


def plan_rows(summary: "PlanSummary") -> list[tuple[str, str]]:
    x, y = summary["x_m"], summary["y_m"]
    across, along = (LENGTH.span(each[0], each[-1], "z.8g") for each in (x, y))
    return [
        ("Grid", f"{len(x)} by {len(y)}; x = {across}, y = {along}"),
        *_largest_rows(summary, with_y=True),
        *_closing_rows(summary, summary["fill_lost_m3"], VOLUME, " within the grid"),
    ]


def _largest_rows(summary: "SiteSummary", with_y: bool) -> Iterator[tuple[str, str]]:
    y, slope_y = (summary["largest_settlement_y_m"], summary["slope_over_length_y_m"]) if with_y else (None, None)
    largest = SETTLEMENT.text(summary["largest_settlement_m"], "z.3f") + _place(summary["largest_settlement_x_m"], y)
    yield f"Largest settlement at day {summary['end_day']:g}", largest
    if round(summary["largest_immediate_m"], 3):
        yield "Largest immediate part", SETTLEMENT.text(summary["largest_immediate_m"], ".3f")
    if round(summary["largest_heave_m"], 3):
        yield "Largest heave", SETTLEMENT.text(summary["largest_heave_m"], ".3f")
    slope = _slope(summary["slope_over_length"], summary["slope_over_length_x_m"], slope_y)
    yield f"Steepest slope over {LENGTH.text(summary['slope_length_m'], '.3g')}", slope


def _closing_rows(
    summary: "SiteSummary", lost: float | None, unit: DisplayUnit, extent: str
) -> Iterator[tuple[str, str]]:
    first, last = summary["residual_from_day"], summary["residual_to_day"]
    if (first, last) != (0, summary["end_day"]):
        yield f"Largest residual, day {first:g} to {last:g}", SETTLEMENT.text(summary["largest_residual_m"], "z.3f")
        yield "  and its steepest slope", _slope(summary["residual_slope_over_length"])
        if round(summary["largest_residual_heave_m"], 3):
            yield "  largest settlement alone", SETTLEMENT.text(summary["largest_residual_settlement_m"], ".3f")
            yield "  largest heave", SETTLEMENT.text(summary["largest_residual_heave_m"], ".3f")
    if lost != 0:
        yield "Fill lost to settlement", "not known" if lost is None else unit.text(lost, ".3g") + extent
    yield "Error estimate", f"{summary['error_estimate']:.1e} of the largest settlement"


def one_in(slope: float) -> str:
    return f"{slope:.3g} (1 in {float(f'{1 / slope:.3g}'):.10g})"


def _place(x: float | None, y: float | None) -> str:
    given = [(axis, value) for axis, value in (("x", x), ("y", y)) if value is not None]
    return " at " + ", ".join(f"{axis} = {LENGTH.text(round(at, 2), 'z.10g')}" for axis, at in given) if given else ""


def _slope(slope: float | None, x: float | None = None, y: float | None = None) -> str:
    if slope is None:
        return "not defined"
    return "none" if slope < FLAT else one_in(slope) + _place(x, y)
