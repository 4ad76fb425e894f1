"""Starting the workbench."""

import secrets
import socket
import sys
import tempfile
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app, core, ui

from ..constitutive import registry
from ..inputs import limits
from ..inputs.errors import InputError
from . import background
from .files import open_case
from .guard import Guard
from .views.page import show_page
from .workspace import Server

USUAL_PORT = 8741  # A browser keeps unsaved changes by the port, so the same one is used whenever it is free.
_RECONNECT = 60.0  # s for which a page that has lost its connection keeps its results
_STATIC = Path(__file__).with_name("static")


def serve(source: str | None, port: int | None, opens_browser: bool, units: str, plugins: Sequence[Path]) -> None:
    """Run until it is interrupted. The address, with its token, is printed once requests are answered."""
    registry.load_installed()
    source = source and open_case(source).source  # so a wrong name is an error in the terminal
    listener, token = _listen(port), secrets.token_urlsafe(24)
    port = listener.getsockname()[1]
    address = f"http://127.0.0.1:{port}/?token={token}"

    def announce() -> None:
        background.prepare_solver()
        print(address, flush=True)
        print("The workbench is at that address. Press Ctrl-C to stop it.", file=sys.stderr)
        if opens_browser:
            background.THREADS.submit(webbrowser.open, address)

    server = Server(
        source, units, [str(file.absolute()) for file in plugins], Path(tempfile.mkdtemp(prefix="softground-"))
    )
    app.on_startup(announce)
    app.on_shutdown(server.close)  # since uvicorn ends the process itself after SIGTERM
    config = uvicorn.Config(
        Guard(_application(server), port, token),
        log_level="warning",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
        ws_max_size=2 * limits.CASE_BYTES,
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def _application(server: Server) -> FastAPI:
    @ui.page("/")
    async def page() -> None:
        await show_page(server)

    ui.add_css((_STATIC / "workbench.css").read_text("utf-8"), shared=True)
    ui.add_head_html(f"<script>{(_STATIC / 'workbench.js').read_text('utf-8')}</script>", shared=True)
    core.sio.eio.max_http_buffer_size = 2 * limits.CASE_BYTES
    application = FastAPI(openapi_url=None)
    ui.run_with(
        application,
        title="softground",
        favicon=(_STATIC / "icon.svg").read_text("utf-8"),
        language="en-US",
        binding_refresh_interval=None,
        reconnect_timeout=_RECONNECT,
        gzip_middleware_factory=None,
        tailwind=False,
        show_welcome_message=False,
    )
    return application


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise InputError(f"{port} cannot be used ({error.strerror}); choose another", "--port") from None
