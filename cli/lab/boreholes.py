"""The command for AGS files."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ...inputs.notices import remarks
from ...inputs.presentation.rows.laboratory import specimen_rows
from ..options import Encoding, Json, Plot, check_outputs, option
from .common import AsLayer, Borehole, print_summary, refuse


def ags(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An AGS3 or AGS4 file.")],
    borehole: Borehole = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE.toml", help="Write a case for the borehole.")
    ] = None,
    load: Annotated[str | None, option("PRESSURE", "The case's load; 50 kPa is assumed without it.")] = None,
    water_depth: Annotated[str | None, option("LENGTH", "The case's water table.")] = None,
    encoding: Encoding = None,
    layer: AsLayer = False,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """List the oedometer specimens of an AGS file, and write a case for a borehole."""
    from ...lab import read_ags

    check_outputs(output, plot=plot)
    refuse(not (output or layer), "is for a case; add -o FILE.toml", load=load, water_depth=water_depth)
    site = read_ags(file, borehole, encoding=encoding)
    case = site.case(load=load, water_depth=water_depth) if output or layer else None
    if plot:
        site.plot(plot)
    summary = site.summary()
    if case:
        summary = {**summary, **remarks(summary["notes"], dict.fromkeys([*summary["warnings"], *case.warnings]))}
    if case and output:
        case.save(output)
        print(f"Wrote {output}", file=sys.stderr)
    block = case.layers if case and layer else None
    print_summary(summary, as_json, specimen_rows(summary), layer=block)


COMMANDS = (ags,)
