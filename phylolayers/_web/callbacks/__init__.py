"""The wiring between the page and the studies."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output

from ..._messages.notes import InputError
from ..studies import Studies
from . import edits, export, panels, picture
from .common import TABS


def connect(app: Dash, studies: Studies) -> None:
    _connect_browser(app)
    for part in (picture, panels, edits, export):
        part.connect(app, studies)


def on_error(error: Exception) -> None:
    """Where there is no picture, `render` says why; the other callbacks then just do nothing."""
    if not isinstance(error, InputError):
        raise error


def _connect_browser(app: Dash) -> None:
    def call(name: str, *wires: Any, at_start: bool = False) -> None:
        app.clientside_callback(
            ClientsideFunction("phylolayers", name), *wires, prevent_initial_call=not at_start
        )

    controls = {"part": ALL, "name": ALL, "kind": ALL}
    # Dash 4.0 calls nothing at the start that has no output.
    call("start", Output("stage", "data-started"), Input("settings", "data"), at_start=True)
    call("show", Output("drawn", "data"), Input("shown", "data"))
    call("applyPatch", Input("patch", "data"))
    call("showControls", Output(controls, "value"), Input("state", "data"))
    call("readControls", Input(controls, "value"))
    call("takeFirstFound", Input("found", "data-text"))
    call("panelFilled", Input("filled", "data"))
    call("showTab", [Output(f"{tab}-panel", "hidden") for tab in TABS], Input("tab", "value"))
