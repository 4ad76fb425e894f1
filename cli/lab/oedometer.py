"""The commands for oedometer tests."""

from pathlib import Path
from typing import Annotated

import typer

from ...inputs.errors import InputError
from ...inputs.presentation.rows.laboratory import curve_rows, stage_rows
from ..options import Json, Plot, TableFormat, Unit, check_outputs, number_or_text, option
from .common import AsLayer, SpecimenName, given, named_as_options, print_summary

VoidRatio = Annotated[float | None, option("E", "Before the first load in the file.")]
Window = Annotated[str | None, option("FROM:TO", "The straight part, in minutes or with units, if not as picked.")]


def stage(
    saved: TableFormat,
    readings: Annotated[Path, typer.Argument(metavar="READINGS", help="Times and dial readings: a stage or a test.")],
    height: Annotated[str, option("'20 mm'", "The specimen's, before the first load in the file.")],
    load: Annotated[str | None, option("'100 kPa'", "The stress that the stage adds, for mv*.")] = None,
    k0: Annotated[float | None, typer.Option("--k0", metavar="K", help="For a and mv*.")] = None,
    void_ratio: VoidRatio = None,
    drained_faces: Annotated[int, option("1|2", "How many faces drain.")] = 2,
    name: Annotated[str | None, typer.Option("--stage", metavar="NAME", help="Only this stage of a test.")] = None,
    root_window: Window = None,
    secondary_window: Window = None,
    columns: Annotated[str | None, option("time=1,settlement=2", "Also load and stage; names or numbers.")] = None,
    time_unit: Unit = None,
    settlement_unit: Unit = None,
    layer: AsLayer = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find cv, the secondary rate and Inada's constants from an oedometer's readings."""
    from ...lab import Specimen, read_stages

    check_outputs(plot=plot)
    with named_as_options():
        specimen = Specimen(height=height, load=load, k0=k0, void_ratio=void_ratio, drained_faces=drained_faces)
    early, late = _window(root_window, "--root-window"), _window(secondary_window, "--secondary-window")
    reading = given(columns=columns, time_unit=time_unit, settlement_unit=settlement_unit, **vars(saved))
    test = read_stages(readings, specimen, root_window=early, secondary_window=late, **reading)
    result = test.stage(name) if name else test
    block = test.stage(name).layer() if layer else None
    if plot:
        result.plot(plot)
    summary = result.summary()
    print_summary(summary, as_json, stage_rows(summary), layer=block)


def curve(
    saved: TableFormat,
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Stress and void ratio, in the order of loading.")],
    in_situ: Annotated[str | None, option("'75 kPa'", "The effective stress in the ground, for the OCR.")] = None,
    liquid_limit: Annotated[str | None, option("'80 %'", "To draw the standard curves.")] = None,
    void_ratio: VoidRatio = None,
    height: Annotated[str | None, option("'20 mm'", "The specimen's at the start, for readings in mm.")] = None,
    columns: Annotated[
        str | None, option("stress=1,void_ratio=3", "Or strain, or settlement; names or numbers.")
    ] = None,
    stress_unit: Unit = None,
    strain_unit: Annotated[str | None, option("%|ratio", "Where the table does not say which.")] = None,
    settlement_unit: Unit = None,
    specimen: SpecimenName = None,
    layer: AsLayer = False,
    law: Annotated[str | None, option("NAME", "The layer's: e_log_p (by default), janbu or swedish.")] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find cc, cr, the preconsolidation stress and the moduli from a compression curve."""
    from ...lab import read_curves

    check_outputs(plot=plot)
    stress = in_situ and number_or_text(in_situ)
    limit = liquid_limit and number_or_text(liquid_limit)
    units = {"stress_unit": stress_unit, "strain_unit": strain_unit, "settlement_unit": settlement_unit}
    reading = given(columns=columns, height=height, **units, **vars(saved))
    curves = read_curves(table, in_situ_stress=stress, liquid_limit=limit, void_ratio=void_ratio, **reading)
    result = curves.specimen(specimen) if specimen else curves
    block = curves.specimen(specimen).layer(law or "e_log_p") if layer or law else None
    if plot:
        result.plot(plot)
    summary = result.summary()
    print_summary(summary, as_json, curve_rows(summary), layer=block)


def _window(text: str | None, option: str) -> tuple[float | str, float | str] | None:
    if text is None:
        return None
    if text.count(":") != 1:
        raise InputError("write two times, like 0.5:4 or '2 h:24 h'", option)
    start, end = text.split(":")
    return number_or_text(start), number_or_text(end)


COMMANDS = (stage, curve)
