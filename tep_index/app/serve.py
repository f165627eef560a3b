"""The page's server, which listens on the loopback address only."""

import socket
import webbrowser
from contextlib import suppress

import uvicorn
from shiny import App, Inputs, Outputs, Session
from shiny.ui import Tag
from starlette.requests import Request

from tep_index.app import wording
from tep_index.app.guard import Guard, language_of
from tep_index.app.layout import layout
from tep_index.app.scratch import use_own_folder
from tep_index.app.session import Visit
from tep_index.errors import refusal
from tep_index.settings import Settings

_LOOPBACK = "127.0.0.1"


def listen(port: int) -> tuple[socket.socket, str]:
    """The open socket, and the page's address. Port 0 is any free one."""
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise refusal("--port", wording.PORT_TAKEN.format(port=port)) from error
    return listener, f"http://{_LOOPBACK}:{listener.getsockname()[1]}/"


def serve(listener: socket.socket, settings: Settings, address_to_open: str | None) -> None:
    use_own_folder()

    def ui(request: Request) -> Tag:
        return layout(language_of(request.url.query, settings.language), settings)

    def server(input: Inputs, output: Outputs, session: Session) -> None:
        Visit(input, output, session, settings)

    guarded = Guard(App(ui, server), listener.getsockname()[1], settings.language)
    if address_to_open:
        webbrowser.open(address_to_open)
    config = uvicorn.Config(
        guarded, log_level="warning", ws_ping_timeout=None, timeout_graceful_shutdown=2, proxy_headers=False
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])
