"""The command for grain sizes."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypedDict

import typer

from ...inputs.errors import InputError
from ...inputs.presentation.rows.laboratory import PLACE_COLUMNS, table
from ..options import Json, Plot, TableFormat, Unit, check_outputs, option
from .common import (
    AsLayer,
    Borehole,
    SpecimenName,
    given,
    named_as_options,
    print_summary,
    refuse,
)

if TYPE_CHECKING:
    from ...lab.grading.estimate import GradingEstimate, Gradings, GradingSummary
    from ...lab.grading.profile import GradingProfile

Size = Annotated[str | None, option("SIZE", "With its unit, like '0.2 mm'.")]


class _State(TypedDict):
    void_ratio: float | None
    specific_gravity: float | None
    saturation: str | None


def grading(
    saved: TableFormat,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A sieve table, or a .ags file.")] = None,
    d10: Size = None,
    d20: Size = None,
    d50: Size = None,
    d60: Size = None,
    uniformity: Annotated[float | None, option("NUMBER", "d60/d10, in place of --d60.")] = None,
    void_ratio: Annotated[float | None, option("NUMBER", "Needed for k and φ′.")] = None,
    specific_gravity: Annotated[float | None, option("NUMBER", "2.65 is assumed without it.")] = None,
    saturation: Annotated[str | None, option("'85 %'", "For the unsaturated k.")] = None,
    borehole: Borehole = None,
    specimen: SpecimenName = None,
    columns: Annotated[
        str | None, option("size=1,passing=2", "Or retained, or mass and tare; names or numbers.")
    ] = None,
    size_unit: Unit = None,
    layer: AsLayer = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Estimate permeability, friction angle and class from grain sizes (Fukuda)."""
    from ...lab import GrainSizes, analyse_grading, read_grading_profile, read_gradings
    from ...lab.grading.estimate import ACCURACY

    is_ags = file is not None and file.suffix.lower() in (".ags", ".ags4")
    reading = given(columns=columns, size_unit=size_unit, decimal=saved.decimal, sheet=saved.sheet)
    state = _State(void_ratio=void_ratio, specific_gravity=specific_gravity, saturation=saturation)
    check_outputs(plot=plot)
    sizes = {"d10": d10, "d20": d20, "d50": d50, "d60": d60, "uniformity": uniformity}
    refuse(file is not None, "cannot go with a file; give the sizes or the file", **sizes)
    refuse(file is None or is_ags, "is for a sieve table; leave it out", specimen=specimen, **reading)
    refuse(not is_ags, "is for a file whose name ends in .ags; leave it out", borehole=borehole)
    result: GradingEstimate | GradingProfile | Gradings
    with named_as_options():
        if file and is_ags:
            result = read_grading_profile(file, borehole, encoding=saved.encoding, **state)
        elif file:
            result = read_gradings(file, encoding=saved.encoding, **reading, **state)
            result = result.specimen(specimen) if specimen else result
        elif d10 and d50:
            result = analyse_grading(GrainSizes.of(d10=d10, d20=d20, d50=d50, d60=d60, uniformity=uniformity), **state)
        else:
            raise InputError("give a sieve table, an AGS file, or --d10 and --d50 with --d60 or --uniformity")
    if plot:
        result.plot(plot)
    summary, block = result.summary(), result.layer() if layer else None
    if "samples" in summary:
        names = PLACE_COLUMNS if is_ags else {"sample": ("Sample", "{}")}
        rows = table(summary["samples"], names | _SAMPLE_COLUMNS)
        title = f"Fukuda's k is {ACCURACY['k']}. φ′ is {ACCURACY['friction_angle']}."
        print_summary(summary, as_json, rows, layer=block, title=title)
    else:
        print_summary(summary, as_json, _grading_rows(summary), layer=block)


_SAMPLE_COLUMNS = {
    "d10_mm": ("d10 mm", "{:.2g}"),
    "d50_mm": ("d50 mm", "{:.2g}"),
    "dc_mm": ("dc mm", "{:.2g}"),
    "class": ("Class", "{}"),
    "void_ratio": ("e", "{:.2f}"),
    "k_m_per_s": ("k m/s", "{:.0e}"),
    "k_hazen_m_per_s": ("Hazen", "{:.0e}"),
    "k_creager_m_per_s": ("Creager", "{:.0e}"),
    "friction_angle_deg": ("φ′ °", "{:.0f}"),
}


def _grading_rows(summary: "GradingSummary") -> list[tuple[str, str, str]]:
    if summary["class"] is None:
        sizes = {name: summary.get(f"{name}_mm") for name in ("d10", "d50", "d60")}
        return [(name, f"{size:.3g} mm" if size else "not on the curve", "") for name, size in sizes.items()]
    lines = [
        ("d10, d50, d60", "d10_mm", "{d10_mm:.3g}, {d50_mm:.3g}, {d60_mm:.3g} mm", ""),
        ("Uniformity", "uniformity", "{uniformity:.3g}", ""),
        ("Characteristic size dc", "dc_mm", "{dc_mm:.3g} mm", ""),
        ("Pore size h", "pore_size_mm", "{pore_size_mm:.3g} mm", ""),
        ("k, saturated", "k_m_per_s", "{k_m_per_s:.1e} m/s", "k"),
        ("k, unsaturated", "k_unsaturated_m_per_s", "{k_unsaturated_m_per_s:.1e} m/s", "k_unsaturated"),
        ("k, Hazen", "k_hazen_m_per_s", "{k_hazen_m_per_s:.1e} m/s", "k_hazen"),
        ("k, Creager", "k_creager_m_per_s", "{k_creager_m_per_s:.1e} m/s", "k_creager"),
        ("Friction angle φ′", "friction_angle_deg", "{friction_angle_deg:.0f}°", "friction_angle"),
        ("Limiting void ratios", "e_min", "{e_min:.2f} to {e_max:.2f}", "limiting_void_ratios"),
        ("Behaves as", "class", "{class}", ""),
    ]
    accuracy = summary["accuracy"]
    return [
        *((label, form.format(**summary), accuracy.get(of, "")) for label, key, form, of in lines if summary.get(key)),
        ("Groups with this dc", ", ".join(summary["soil_groups"]) or "none", ""),
        ("In the liquefiable range", "yes" if summary["liquefiable_range"] else "no", "by grading alone"),
    ]


COMMANDS = (grading,)
