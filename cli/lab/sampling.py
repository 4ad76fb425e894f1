"""The command for sampling disturbance."""

from typing import Annotated

import typer

from ...inputs.presentation.rows.laboratory import table
from ..options import Json, Plot, check_outputs, option
from .common import given, listing, named_as_options, print_summary


def sample(
    context: typer.Context,
    void_ratio: Annotated[str, option("E", "In the ground.")],
    ms: Annotated[str, option("'1 m2/MN'", "The skeleton's swelling strain per unit of effective stress.")],
    depth: Annotated[str | None, option("LENGTH", "With --unit-weight.")] = None,
    unit_weight: Annotated[str | None, option("'16 kN/m3'", "Saturated.")] = None,
    water_depth: Annotated[str | None, option("LENGTH", "By default 0; negative under open water.")] = None,
    effective_stress: Annotated[str | None, option("STRESS", "Vertical; in place of --depth.")] = None,
    pore_pressure: Annotated[str | None, option("STRESS", "With --effective-stress.")] = None,
    measured: Annotated[str | None, option("STRESS", "A real sample's residual effective stress.")] = None,
    k0: Annotated[str | None, option("NUMBER", "By default 0.5.")] = None,
    a: Annotated[str | None, option("NUMBER", "Skempton's A on release; by default 0.1.")] = None,
    saturation: Annotated[str | None, option("'99 %'", "In the ground; by default 100 %, with no bubbles.")] = None,
    bubble_radius: Annotated[str | None, option("LENGTH", "In the ground; by default 7.4 um.")] = None,
    surface_tension: Annotated[str | None, option("'0.073 N/m'", "Zero leaves it out.")] = None,
    henry: Annotated[str | None, option("NUMBER", "Dissolved air over water, by volume (0.02).")] = None,
    vapour_pressure: Annotated[str | None, option("STRESS", "Gauge; by default -95.6 kPa.")] = None,
    atmosphere: Annotated[str | None, option("STRESS", "By default 98.1 kPa.")] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Say how much effective stress a perfect sample keeps, and how disturbed a real one is."""
    from ...lab import SampledClay, perfect_sample

    check_outputs(plot=plot)
    values = given(**{field: context.params[field] for field in SampledClay.model_fields})  # each has its option
    with named_as_options():
        result = perfect_sample(SampledClay(**values), measured)
        summary = result.summary()
    if plot:
        result.plot(plot)
    by_depth = table(summary["by_depth"], _DEPTH_COLUMNS) if summary["by_depth"] else []
    print_summary(summary, as_json, listing(summary, _SAMPLE_ROWS), table(summary["uu_path"], _UU_COLUMNS), by_depth)


_SAMPLE_ROWS = {
    "effective_stress_kpa": ("Effective stress in the ground, kPa", "{:.1f}"),
    "pore_pressure_kpa": ("Pore pressure in the ground, kPa", "{:.1f}"),
    "airless_residual_kpa": ("Perfect sample with no air, kPa", "{:.1f}"),
    "residual_kpa": ("Perfect sample, kPa", "{:.1f}"),
    "saturation_percent": ("  its saturation, %", "{:.1f}"),
    "no_tension_residual_kpa": ("  without surface tension, kPa", "{:.1f}"),
    "stored_residual_kpa": ("  after storage, kPa", "{:.1f}"),
    "disturbance_ratio": ("Disturbance ratio", "{:.2f}"),
    "airless_disturbance_ratio": ("Disturbance ratio if air is ignored", "{:.2f}"),
}
_UU_COLUMNS = {
    "cell_pressure_kpa": ("UU cell pressure, kPa", "{:.1f}"),
    "effective_stress_kpa": ("σ′, kPa", "{:.1f}"),
    "saturation_percent": ("S, %", "{:.1f}"),
    "b": ("B", "{:.2f}"),
}
_DEPTH_COLUMNS = {
    "depth_m": ("Depth, m", "{:.4g}"),
    "airless_residual_kpa": ("No air, kPa", "{:.1f}"),
    "residual_kpa": ("Perfect, kPa", "{:.1f}"),
    "saturation_percent": ("S, %", "{:.1f}"),
    "stored_residual_kpa": ("Stored, kPa", "{:.1f}"),
}

COMMANDS = (sample,)
