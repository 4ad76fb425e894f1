"""The `softground` command. A command imports what it needs when it runs, so that `--help` is quick."""

import atexit
import gc
import io
import logging
import sys
import warnings
from collections.abc import Callable
from typing import Annotated

import typer

from .. import __version__
from ..inputs.claims import one_command
from ..inputs.errors import InputError, SolveError
from ..inputs.notices import Notice
from ..inputs.plain_strings import keeping_notices
from . import app as workbench
from . import cases, design, field, histories, report, site, sweep
from .lab import boreholes, clay, grading, oedometer, sampling
from .output import warn
from .usage import Command, with_option_groups

BAD_INPUT, SOLVE_FAILED = 2, 3

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"softground {__version__}")
        raise typer.Exit


@app.callback()
def _softground(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """How much, and for how long, soft clay and peat settle under fill."""


command: Callable[..., None]
for command in (
    workbench.app,
    histories.run,
    site.section,
    site.plan,
    design.design,
    cases.cases,
    cases.new,
    cases.check,
    histories.show,
    report.report,
    field.compare,
    field.fit,
    field.forecast,
    sweep.sweep,
):
    app.command(cls=Command)(with_option_groups(command))

lab = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="From laboratory results to soil constants.")
for command in (*oedometer.COMMANDS, *boreholes.COMMANDS, *grading.COMMANDS, *clay.COMMANDS, *sampling.COMMANDS):
    lab.command(cls=Command)(with_option_groups(command))
app.add_typer(lab, name="lab")


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """A warning that holds a notice is shown as that, so that it follows the display units."""
    held = message.args[0] if isinstance(message, Warning) and message.args else message
    warn([held if isinstance(held, Notice) else Notice.of(str(message))])


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:  # the process is ours
        # Looking for cycles among numba's many long-lived objects, while they load and at exit, takes a third of a run.
        gc.set_threshold(500_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace", encoding=None if stream.isatty() else "utf-8")
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    with warnings.catch_warnings(), keeping_notices(), one_command():
        warnings.showwarning = _show_warning
        try:
            app(arguments, prog_name="softground")
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            sys.exit(BAD_INPUT)
        except SolveError as error:
            print(f"error: the solve failed {error}", file=sys.stderr)
            sys.exit(SOLVE_FAILED)
