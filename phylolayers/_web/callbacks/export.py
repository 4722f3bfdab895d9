"""The export dialog's preview, and all downloads."""

from typing import Any

from dash import Dash, Input, Output, no_update
from dash import State as Current
from dash.dcc.express import send_bytes
from dash.exceptions import PreventUpdate

from ..._messages.notes import InputError, note_of
from ..._study import Study
from .. import export_dialog, exports
from ..controls import message
from ..state import Json, State
from ..studies import Studies
from .common import STATE, study_of

_NO_PICTURE = "There is no picture to export."


def connect(app: Dash, studies: Studies) -> None:
    def exporting(dialog: Json | None, visible_part: list[str], sent: Json) -> tuple[State, Study | None]:
        state, study = study_of(studies, sent)
        window = dialog["window"] if dialog and visible_part else []
        return state, study and export_dialog.windowed(study, window)

    @app.callback(
        Output("preview", "children"),
        Output("data-downloads", "children"),
        *(Output(name, "children") for name in export_dialog.TEXTS),
        Input("exporting", "data"),
        Input("visible-part", "value"),
        STATE,
    )
    def preview(dialog: Json | None, visible_part: list[str], sent: Json) -> tuple[Any, ...]:
        state, study = exporting(dialog, visible_part, sent) if dialog else (None, None)
        if not (state and study):
            return [message(_NO_PICTURE)] if dialog else [], [], "", "", ""
        texts = export_dialog.texts(state, study, studies.uploads)
        return export_dialog.preview(study), export_dialog.data_buttons(study), *texts

    @app.callback(
        Output("download", "data"),
        Output("download-error", "children"),
        Output("errors", "children", allow_duplicate=True),
        Input("wanted", "data"),
        Current("exporting", "data"),
        Current("visible-part", "value"),
        STATE,
        running=[(Output("export-dialog", "className"), "busy", "")],
    )
    def download(wanted: Json, dialog: Json | None, visible_part: list[str], sent: Json) -> tuple[Any, ...]:
        study = exporting(dialog, visible_part, sent)[1]
        try:
            if not study:
                raise InputError(_NO_PICTURE)
            name, data, notes = exports.file(study, wanted)
        except LookupError:
            raise PreventUpdate from None
        except InputError as error:
            said = [message(note_of(error), "error", dismisses="" if dialog else "errors")]
            return (no_update, said, no_update) if dialog else (no_update, no_update, said)
        return send_bytes(data, name), [message(note) for note in notes], no_update
