"""The command for the workbench."""

from importlib.util import find_spec
from typing import Annotated

import typer

from ..inputs.errors import InputError
from ..inputs.presentation.units import is_metric
from .options import Plugins, Units, load_plugins

_CASE = "A case file, a bundled case's name or a D-Settlement project. Without one, the examples are offered."
_PORT = "By default 8741, or any free one if that is taken; 0 is any free one."


def app(
    case: Annotated[str | None, typer.Argument(metavar="[CASE]", help=_CASE)] = None,
    port: Annotated[int | None, typer.Option(metavar="N", min=0, max=65535, help=_PORT)] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    units: Units = "si",
    plugin: Plugins = None,
) -> None:
    """Open the workbench in a browser: change the ground, and watch the curve move."""
    if find_spec("nicegui") is None:
        raise InputError('the workbench needs the extra [app]; in the checkout, run: pip install ".[app]"')
    from ..app.server import serve

    load_plugins(plugin)
    serve(case, port, not no_browser, "si" if is_metric() else "us", plugin or ())
