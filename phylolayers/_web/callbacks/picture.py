"""From a state to the picture and the lines above it, and the searches that improve them."""

import logging
import time
from typing import Any

from dash import Dash, Input, Output, no_update
from dash import State as Current

from ..._messages.notes import InputError, Note, note_of
from ..._render.screen import picture
from ..._system import limits
from .. import acting, ahead, distance_panel, notes, opening, summary, toolbar, working
from ..state import Json, State
from ..studies import Shown, Studies
from .common import STATE, subject

_OUR_FAULT = "This is a fault in phylolayers, not in your files. The server's log has more."


def connect(app: Dash, studies: Studies) -> None:
    @app.callback(
        Output("shown", "data"),
        Output("summary", "children"),
        Output("summary", "data-optimal"),
        Output("summary", "data-root-order"),
        Output("tools", "data-beside"),
        Output("tools", "children"),
        Output("warnings", "children"),
        Output("problem", "children"),
        Input("state", "data"),
        Input("improved", "data"),
        Current("tools", "data-beside"),
    )
    def render(sent: Json, _: object, beside: str | None = None) -> tuple[Any, ...]:
        state, loaded, answer = None, None, {"serial": sent.get("serial")}
        try:
            state = State.of(sent)
            with limits.enough_memory(can_fit=True), working.reporting(studies.store, state.visitor):
                loaded = studies.loaded(state)
                shown = studies.shown(state)
                answer["picture"] = picture(shown.study.scene(), shown.study.comparison)
        except Exception as error:
            if not isinstance(error, InputError):
                logging.getLogger(__name__).exception("A picture failed")
            cause = note_of(error) if isinstance(error, InputError) else Note(_OUR_FAULT)
            answer |= {"subject": state and subject(state), "beside": time.time()}
            tools = toolbar.tools(state, None, loaded) if state else []
            return answer, [], None, None, None, tools, [], summary.problem(state, cause)
        study = shown.study
        answer |= {
            "subject": subject(state),
            "beside": _beside(state, shown),
            "revision": shown.revision,
            "searching": studies.carry_on(state, shown) is not None,
            "followsWindow": opening.follows_window(state, study),
            "hasSupports": acting.has_slider(study),
            "hasDistances": distance_panel.has_distances(study),
            "findings": study.view.controls.findings,
            "likelyOrders": ahead.likely_orders(study.layout),
        }
        rest: tuple[Any, ...] = (no_update,) * 4
        if beside != answer["beside"]:
            rest = (
                answer["beside"],
                toolbar.tools(state, study, loaded, studies.can_fold(state, study)),
                notes.warnings(state, studies.said(state, study), bool(study.layout.trees)),
                [],
            )
        return answer, *summary.properties(state, shown).values(), *rest

    @app.callback(
        Output("progress-text", "children"),
        Output("improved", "data"),
        Input("poll", "data"),
        STATE,
    )
    def poll(asked: Json, sent: Json) -> tuple[Any, Any]:
        state = State.of(sent)
        try:
            shown = studies.shown(state)
        except InputError:  # the picture's callback tells of it
            return no_update, time.time()
        progress = studies.carry_on(state, shown)
        text = summary.progress_text(shown, progress) if progress else no_update
        return text, no_update if shown.revision == asked["revision"] else time.time()

    @app.callback(Input("stop", "n_clicks"), STATE)
    def stop(_: int, sent: Json) -> None:
        state = State.of(sent)
        studies.carry_on(state, studies.shown(state), stop=True)


def _beside(state: State, shown: Shown) -> str:
    """Name all that the tools, the warnings and the panels depend on. A drag changes none of it."""
    options = {name: value for name, value in state.options.items() if name != "root_order"}
    found = shown.moving.revision, shown.moving.done, shown.study.layout.cut_short
    return state.key(options, state.style, state.tables, state.room, state.dismissed, state.example, found)[
        :16
    ]
