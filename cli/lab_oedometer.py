"""The commands for oedometer tests."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from ..inputs.errors import InputError
from .options import Json, Plot, check_outputs, number_or_text
from .output import note, print_result, warn


def _option(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


Layer = Annotated[bool, typer.Option("--layer", help="Print the constants as a [[layer]] block for a case file.")]
VoidRatio = Annotated[float | None, _option("E", "Before the first load in the file.")]
Unit = Annotated[str | None, _option("UNIT", "If the file has none.")]
Decimal = Annotated[str | None, _option(".|,", "The decimal mark.")]
Sheet = Annotated[str | None, _option("NAME", "Which sheet of a workbook.")]
Encoding = Annotated[str | None, _option("NAME", "Such as cp932.")]
Window = Annotated[str | None, _option("FROM:TO", "The straight part, in minutes or with units, if not as picked.")]

_STAGE_ROWS = {
    "load_kpa": "Load added (kPa)",
    "cv_root_time_m2_per_year": "cv by root time (m²/year)",
    "cv_log_time_m2_per_year": "cv by log time (m²/year)",
    "cv_curve_fit_m2_per_year": "cv by fitting to 50 % (m²/year)",
    "alpha": "Secondary strain a decade, α",
    "c_alpha": "c_alpha",
    "cv_m2_per_year": "Inada's model, whole curve: cv (m²/year)",
    "a": "Inada's model, whole curve: a",
    "mv_star_per_kpa": "Inada's model, whole curve: mv* (1/kPa)",
}
_CURVE_ROWS = {
    "cc": "cc",
    "cr": "cr",
    "preconsolidation_kpa": "Preconsolidation stress (kPa), the median",
    "preconsolidation_casagrande_kpa": "  by Casagrande's method",
    "preconsolidation_becker_kpa": "  by Becker's work method",
    "preconsolidation_butterfield_kpa": "  by Butterfield's log f",
    "ocr": "OCR",
    "c": "Tsuchida's C",
    "f10": "Tsuchida's f10",
}


def stage(
    readings: Annotated[Path, typer.Argument(metavar="READINGS", help="Times and dial readings: a stage or a test.")],
    height: Annotated[str, _option("'20 mm'", "The specimen's, before the first load in the file.")],
    load: Annotated[str | None, _option("'100 kPa'", "The stress that the stage adds, for mv*.")] = None,
    k0: Annotated[float | None, typer.Option("--k0", metavar="K", help="For a and mv*.")] = None,
    void_ratio: VoidRatio = None,
    drained_faces: Annotated[int, _option("1|2", "How many faces drain.")] = 2,
    name: Annotated[str | None, typer.Option("--stage", metavar="NAME", help="Only this stage of a test.")] = None,
    root_window: Window = None,
    secondary_window: Window = None,
    columns: Annotated[str | None, _option("time=1,settlement=2", "Also load and stage; names or numbers.")] = None,
    time_unit: Unit = None,
    settlement_unit: Unit = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    layer: Layer = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find cv, the secondary rate and Inada's constants from an oedometer's readings."""
    from ..lab.stage import Specimen
    from ..lab.stage_reader import read_stages

    check_outputs(plot=plot, inputs=[readings])
    given: dict[str, Any] = {"height": height, "load": load, "k0": k0, "void_ratio": void_ratio}
    try:
        specimen = Specimen(**given, drained_faces=drained_faces)
    except InputError as error:
        raise InputError(error.problem, "--" + error.place.replace("_", "-")) from None
    test = read_stages(
        readings,
        specimen,
        root_window=_window(root_window, "--root-window"),
        secondary_window=_window(secondary_window, "--secondary-window"),
        columns=columns,
        time_unit=time_unit,
        settlement_unit=settlement_unit,
        decimal=decimal,
        sheet=sheet,
        encoding=encoding,
    )
    result = test.stage(name) if name else test
    block = test.stage(name).layer() if layer else None
    if plot:
        result.plot(plot)
    summary = result.summary()
    each = summary.get("stages", [summary])
    rows = [["Stage", *(one["stage"] for one in each)]] if "stages" in summary else []
    for key, label in _STAGE_ROWS.items():
        missing = summary.get("reasons", {}).get(key, "")
        rows.append([label, *(_cell(one[key], missing if missing.startswith("needs") else "-") for one in each)])
    _print(summary, rows, block, as_json)


def curve(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="Stress and void ratio, in the order of loading.")],
    in_situ: Annotated[str | None, _option("'75 kPa'", "The effective stress in the ground, for the OCR.")] = None,
    liquid_limit: Annotated[str | None, _option("'80 %'", "To draw the standard curves.")] = None,
    void_ratio: VoidRatio = None,
    columns: Annotated[str | None, _option("stress=1,void_ratio=3", "Or strain; names or numbers.")] = None,
    stress_unit: Unit = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    layer: Layer = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Find cc, cr and the preconsolidation stress from a compression curve."""
    from ..lab.curve_reader import read_curve

    check_outputs(plot=plot, inputs=[table])
    result = read_curve(
        table,
        in_situ_stress=in_situ and number_or_text(in_situ),
        liquid_limit=liquid_limit and number_or_text(liquid_limit),
        void_ratio=void_ratio,
        columns=columns,
        stress_unit=stress_unit,
        decimal=decimal,
        sheet=sheet,
        encoding=encoding,
    )
    block = result.layer() if layer else None
    if plot:
        result.plot(plot)
    summary = result.summary()
    _print(summary, [[label, _cell(summary[key], "-")] for key, label in _CURVE_ROWS.items()], block, as_json)


def _window(text: str | None, option: str) -> tuple[Any, Any] | None:
    if text is None:
        return None
    if text.count(":") != 1:
        raise InputError("write two times, like 0.5:4 or '2 h:24 h'", option)
    start, end = text.split(":")
    return number_or_text(start), number_or_text(end)


def _cell(value: float | None, otherwise: str) -> str:
    return otherwise if value is None else f"{float(f'{value:.3g}'):g}"


def _print(summary: Mapping[str, Any], rows: list[list[str]], block: str | None, as_json: bool) -> None:
    if block and not as_json:
        print(block, end="")
        note(summary["notes"])
        warn(summary["warnings"])
    else:
        print_result({**summary, "layer": block} if block else summary, rows, as_json)


COMMANDS: list[Callable[..., None]] = [stage, curve]
