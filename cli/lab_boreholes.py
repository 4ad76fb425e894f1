"""The laboratory commands for AGS4 files and grading."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..inputs.errors import InputError
from .options import Json, Plot, check_outputs
from .output import note, print_result, warn

if TYPE_CHECKING:
    from ..lab.grading import GradingEstimate
    from ..lab.grading_profile import GradingProfile


def _option(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


Borehole = Annotated[str | None, _option("ID", "Only this borehole of an AGS4 file.")]
Encoding = Annotated[str | None, _option("NAME", "Such as cp932.")]
AsLayer = Annotated[bool, typer.Option("--layer", help="Print the constants as layers of a case file.")]
Size = Annotated[str | None, _option("SIZE", "With its unit, like '0.2 mm'.")]


def ags(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An AGS4 file.")],
    borehole: Borehole = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE.toml", help="Write a case for the borehole.")
    ] = None,
    load: Annotated[str | None, _option("PRESSURE", "The case's load; 50 kPa is assumed without it.")] = None,
    water_depth: Annotated[str | None, _option("LENGTH", "The case's water table.")] = None,
    encoding: Encoding = None,
    layer: AsLayer = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """List the oedometer specimens of an AGS4 file, and write a case for a borehole."""
    from ..lab.ags import read_ags

    check_outputs(output, plot=plot, inputs=[file])
    _refuse(layer and as_json, "cannot go with --json; choose one", layer=layer)
    _refuse(not (output or layer), "is for a case; add -o FILE.toml", load=load, water_depth=water_depth)
    site = read_ags(file, borehole, encoding=encoding)
    case = site.case(load=load, water_depth=water_depth) if output or layer else None
    if plot:
        site.plot(plot)
    summary = site.summary()
    if case:
        summary["warnings"] += case.warnings
    if case and output:
        case.save(output)
        print(f"Wrote {output}", file=sys.stderr)
    if case and layer:
        _print_layers(case.layers, summary)
    else:
        print_result(summary, _table(summary["specimens"], _SPECIMEN_COLUMNS), as_json)


def grading(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A sieve table, or a .ags file.")] = None,
    d10: Size = None,
    d20: Size = None,
    d50: Size = None,
    d60: Size = None,
    uniformity: Annotated[float | None, _option("NUMBER", "d60/d10, in place of --d60.")] = None,
    void_ratio: Annotated[float | None, _option("NUMBER", "Needed for k and φ′.")] = None,
    specific_gravity: Annotated[float | None, _option("NUMBER", "2.65 is assumed without it.")] = None,
    saturation: Annotated[str | None, _option("'85 %'", "For the unsaturated k.")] = None,
    borehole: Borehole = None,
    columns: Annotated[str | None, _option("size=1,passing=2", "Names, or numbers from 1.")] = None,
    size_unit: Annotated[str | None, _option("UNIT", "If the table has none.")] = None,
    decimal: Annotated[str | None, _option(".|,", "The decimal mark.")] = None,
    sheet: Annotated[str | None, _option("NAME", "Which sheet of a workbook.")] = None,
    encoding: Encoding = None,
    layer: AsLayer = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Estimate permeability, friction angle and class from grain sizes (Fukuda)."""
    from ..lab.grading import analyse_grading
    from ..lab.grading_profile import read_grading_profile
    from ..lab.grading_sizes import GrainSizes

    given: dict[str, Any] = {"d10": d10, "d20": d20, "d50": d50, "d60": d60, "uniformity": uniformity}
    reading: dict[str, Any] = {"columns": columns, "size_unit": size_unit, "decimal": decimal, "sheet": sheet}
    state: dict[str, Any] = {"void_ratio": void_ratio, "specific_gravity": specific_gravity, "saturation": saturation}
    is_ags = file is not None and file.suffix.lower() in (".ags", ".ags4")
    check_outputs(plot=plot, inputs=[file])
    _refuse(layer and as_json, "cannot go with --json; choose one", layer=layer)
    _refuse(file is not None, "cannot go with a file; give the sizes or the file", **given)
    _refuse(file is None or is_ags, "is for a sieve table; leave it out", **reading)
    _refuse(not is_ags, "is for a file whose name ends in .ags; leave it out", borehole=borehole)
    result: GradingEstimate | GradingProfile
    if file and is_ags:
        result = read_grading_profile(file, borehole, encoding=encoding, **state)
    elif file:
        result = analyse_grading(GrainSizes.read(file, encoding=encoding, **reading), **state)
    elif d10 and d50:
        result = analyse_grading(GrainSizes.of(**given), **state)
    else:
        raise InputError("give a sieve table, an AGS4 file, or --d10 and --d50 with --d60 or --uniformity")
    if plot:
        result.plot(plot)
    summary = result.summary()
    if layer:
        _print_layers(result.layer(), summary)
    elif is_ags:
        title = "Fukuda's k is {k}. φ′ is {friction_angle}.".format(**summary["accuracy"])
        print_result(summary, _table(summary["samples"], _SAMPLE_COLUMNS), as_json, title)
    else:
        print_result(summary, _grading_rows(summary), as_json)


_PLACE_COLUMNS = [("Borehole", "borehole", "{}"), ("Depth m", "depth_m", "{:.2f}")]
_SPECIMEN_COLUMNS = [
    *_PLACE_COLUMNS,
    ("w %", "water_content_percent", "{:.1f}"),
    ("wL %", "liquid_limit_percent", "{:.0f}"),
    ("e0", "e0", "{:.3f}"),
    ("cc", "cc", "{:.3g}"),
    ("cr", "cr", "{:.2g}"),
    ("σp kPa", "preconsolidation_kpa", "{:.0f}"),
    ("cv m²/year", "cv_m2_per_year", "{:.3g}"),
    ("Impossible", "flags", "{0[0]}"),
]
_SAMPLE_COLUMNS = [
    *_PLACE_COLUMNS,
    ("d10 mm", "d10_mm", "{:.2g}"),
    ("d50 mm", "d50_mm", "{:.2g}"),
    ("dc mm", "dc_mm", "{:.2g}"),
    ("Class", "class", "{}"),
    ("e", "void_ratio", "{:.2f}"),
    ("k m/s", "k_m_per_s", "{:.0e}"),
    ("Hazen", "k_hazen_m_per_s", "{:.0e}"),
    ("Creager", "k_creager_m_per_s", "{:.0e}"),
    ("φ′ °", "friction_angle_deg", "{:.0f}"),
]


def _table(items: list[dict[str, Any]], columns: list[tuple[str, str, str]]) -> list[list[str]]:
    rows = [
        ["-" if item.get(key) in (None, []) else form.format(item[key]) for _, key, form in columns] for item in items
    ]
    return [[label for label, _, _ in columns], *rows]


def _grading_rows(summary: dict[str, Any]) -> list[tuple[str, str, str]]:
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
        *((label, form.format(**summary), accuracy.get(of, "")) for label, key, form, of in lines if summary[key]),
        ("Groups with this dc", ", ".join(summary["soil_groups"]) or "none", ""),
        ("In the liquefiable range", "yes" if summary["liquefiable_range"] else "no", "by grading alone"),
    ]


def _print_layers(text: str, summary: Mapping[str, Any]) -> None:
    print(text, end="", flush=True)
    note(summary["notes"])
    warn(summary["warnings"])


def _refuse(misplaced: bool, problem: str, **options: object) -> None:
    """Refuse an option that would otherwise be silently ignored."""
    for name, value in options.items():
        if misplaced and value is not None:
            raise InputError(problem, "--" + name.replace("_", "-"))


COMMANDS: list[Callable[..., None]] = [ags, grading]
