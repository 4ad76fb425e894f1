"""The command for a clay's liquid limit."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...inputs.errors import located
from ...inputs.presentation.rows.laboratory import table
from ..options import Json, Plot, TableFormat, check_outputs, option
from .common import AsLayer, Rows, given, listing, named_as_options, print_summary, refuse

if TYPE_CHECKING:
    from ...lab.clay.estimate import ClaySummary


def clay(
    saved: TableFormat,
    profile: Annotated[Path | None, typer.Argument(metavar="[PROFILE]", help="Water contents by depth.")] = None,
    liquid_limit: Annotated[str | None, option("'80 %'", "With a profile, for the rows that have none.")] = None,
    specific_gravity: Annotated[str | None, option("GS", "By default 2.70.")] = None,
    method: Annotated[str | None, option("casagrande|fall_cone", "How the liquid limit was measured.")] = None,
    water_ratio: Annotated[str | None, option("RATIO", "Water content as laid down, over the limit (1.75).")] = None,
    sensitivity: Annotated[str | None, option("ST", "Take the USC from this, not from the fitted line.")] = None,
    water_content: Annotated[str | None, option("'85 %'", "For the clay's state and remoulded strength.")] = None,
    overburden: Annotated[str | None, option("STRESS", "Effective; there, or at a profile's top reading.")] = None,
    su_over_p: Annotated[str | None, option("RATIO", "In the ground, for the OCR.")] = None,
    stress: Annotated[
        list[str] | None, option("STRESS", "Give the curves here. Repeat it for more.", "--stress")
    ] = None,
    layer: AsLayer = False,
    law: Annotated[str | None, option("sce0|usc|icl|nagaraj|ncl", "The layer's law; by default sce0.")] = None,
    columns: Annotated[str | None, option("depth=1,water_content=2", "Also liquid_limit, overburden, su.")] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Estimate a clay's compression and state from its liquid limit."""
    from ...lab import Clay, estimate_clay, read_clay_profile

    check_outputs(plot=plot)
    shared = given(liquid_limit=liquid_limit, specific_gravity=specific_gravity, overburden=overburden)
    single = given(method=method, water_ratio=water_ratio, sensitivity=sensitivity)
    single |= given(water_content=water_content, su_over_p=su_over_p)
    reading = given(columns=columns, **vars(saved))
    with named_as_options():
        if profile:
            alone = {**single, "stress": stress or None, "layer": layer or None, "law": law}
            refuse(True, "does not go with a profile; leave it out", **alone)
            found = read_clay_profile(profile, **shared, **reading)
            if plot:
                found.plot(plot)
            print_summary(found.summary(), as_json, table(found.summary()["readings"], _PROFILE_COLUMNS))
            return
        refuse(True, "goes only with a profile; leave it out", **reading)
        refuse(not layer, "goes only with --layer; leave it out", law=law)
        soil = Clay(**shared, **single)
        with located(place="stress"):
            result = estimate_clay(soil, stress) if stress else estimate_clay(soil)
        block = result.layer(law or "sce0") if layer else None
    summary = result.summary()
    if plot:
        result.plot(plot)
    print_summary(summary, as_json, *_clay_tables(summary), layer=block)


_PROFILE_COLUMNS = {
    "depth_m": ("Depth, m", "{:g}"),
    "water_content_percent": ("w, %", "{:.4g}"),
    "liquid_limit_percent": ("wL, %", "{:.4g}"),
    "overburden_kpa": ("σ′v, kPa", "{:.1f}"),
    "iv": ("Iv", "{:.2f}"),
    "isv": ("Isv", "{:.2f}"),
    "isv_marine": ("SC-marine", "{:.2f}"),
    "structure_strain": ("Structure strain", "{:+z.2f}"),
    "ocr": ("OCR", "{:.2f}"),
}
_STATE_ROWS = {
    "vane_strength_kpa": ("Remoulded vane strength, kPa", "{:.2g}"),
    "cone_penetration_mm": ("Remoulded cone penetration, mm", "{:.1f}"),
    **{key: _PROFILE_COLUMNS[key] for key in ("iv", "isv", "isv_marine", "structure_strain", "ocr")},
}
_CC_LINES = {
    "water_ratio_1": "Cc laid down at the limit, 0.007 (wL − 10)",
    "water_ratio_1.5": "Cc laid down at 1.5 × it, 0.009 (wL − 10)",
    "water_ratio_2": "Cc laid down at 2 × it, 0.011 (wL − 10)",
    "ogawa_matsumoto": "Steepest Cc, undisturbed marine clay, 0.015 (wL − 15)",
}


def _clay_tables(summary: "ClaySummary") -> list[Rows]:
    curves = [["Void ratio at kPa", *(f"{stress:g}" for stress in summary["stress_kpa"]), "Cc, 100 to 1000 kPa"]]
    for name, voids in summary["void_ratio"].items():
        curves.append([name, *("-" if each is None else f"{each:.2f}" for each in voids), f"{summary['cc'][name]:.2f}"])
    seabed = [
        ["Seabed depth, m", *(f"{each['depth_m']:g}" for each in summary["seabed"])],
        ["Water content, %", *(f"{each['water_content_percent']:.0f}" for each in summary["seabed"])],
    ]
    indices = [[label, f"{summary['cc'][key]:.2f}"] for key, label in _CC_LINES.items()]
    return [curves, indices, seabed, listing({**summary, **summary["state"]}, _STATE_ROWS)]


COMMANDS = (clay,)
