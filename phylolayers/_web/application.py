"""The Dash application, and the routes beside it."""

import inspect
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import flask
from dash import Dash

from .._messages.notes import InputError, note_of
from .._options import TABLES
from .._reading.outputs import NOT_RESULTS, replicates_pattern
from .._system import limits
from .._system.files import shipped, too_large
from . import ahead, working
from .callbacks import connect, on_error
from .hosts import guard_hosts
from .page import page
from .state import DEFAULTS, Json, State, checked_token
from .studies import Studies

# The browser itself then refuses any request to another host. Neither the page nor exported HTML calls
# eval; both allow it because browser drivers such as Playwright poll with it.
_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; frame-ancestors 'self'"
)


def create_app(paths: Sequence[Path] = (), loopback_name: str | None = None) -> Dash:
    """Return the page, which opens on these files or else on an example.

    With `loopback_name`, under which it listens on loopback, it answers to no foreign host name.
    """
    studies = Studies()
    uploads = studies.uploads
    examples = [(example, uploads.example(example)) for example in uploads.examples]
    # Later versions of Dash have routes for AI agents, which a variable of the environment could open.
    closed: dict[str, Any] = dict.fromkeys({"enable_mcp"} & inspect.signature(Dash).parameters.keys(), False)
    app = Dash(
        "phylolayers",
        assets_folder=str(shipped("assets")),
        title="phylolayers",
        update_title=None,
        prevent_initial_callbacks=True,
        on_error=on_error,
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        **closed,
    )
    prefix = app.config.requests_pathname_prefix
    icon = f'<link rel="icon" href="{prefix}assets/logo.svg">'
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace("{%favicon%}", icon)
    app.index_string = app.index_string.replace(
        "{%scripts%}", f'<script src="{prefix}_plotly.js"></script>{{%scripts%}}'
    )
    settings = {
        "start": uploads.start(paths) if paths else examples[0][1],
        "defaults": DEFAULTS,
        "uploadUrl": f"{prefix}_upload",
        "aheadUrl": f"{prefix}_ahead",
        "workingUrl": f"{prefix}_working",
        "mostBytes": limits.FILE_BYTES,
        "notResults": NOT_RESULTS,
        "replicates": replicates_pattern(),
        "tooLarge": str(too_large("")).removeprefix(": "),
    }
    app.layout = page(settings, examples)
    connect(app, studies)
    server, routes = app.server, app.config.routes_pathname_prefix
    guard_hosts(server, loopback_name)
    # Uploads are checked below, with a message; this bounds what Dash itself will read.
    server.config["MAX_CONTENT_LENGTH"] = limits.FILE_BYTES + 1

    @server.get(f"{routes}_plotly.js")
    def plotly() -> flask.Response:
        return flask.send_file(str(files("plotly") / "package_data" / "plotly.min.js"), "text/javascript")

    @server.post(f"{routes}_upload")
    def upload() -> Json:
        request = flask.request
        name, kind = unquote(request.headers.get("X-File-Name", "upload")), request.args.get("kind", "trees")
        visitor = _visitor()
        try:
            if (request.content_length or 0) > limits.FILE_BYTES:
                raise too_large(name)
            before = request.args.get("before", 0, int)
            with limits.enough_memory(can_fit=False), working.reporting(studies.store, visitor):
                data = request.get_data()
                return uploads.add(visitor, kind if kind in TABLES else "trees", name, data, before)
        except InputError as error:
            return {"name": name, "error": note_of(error).cause, "kind": note_of(error).kind}

    @server.get(f"{routes}_working")
    def step() -> flask.Response:
        said = working.report(studies.store, _visitor())
        return flask.Response(said, mimetype="text/plain", headers={"Cache-Control": "no-store"})

    @server.post(f"{routes}_ahead")
    def picture_ahead() -> flask.Response:
        try:
            with limits.enough_memory(can_fit=True):
                text = ahead.answer(studies, State.of(flask.request.get_json()))
        except InputError:
            return flask.Response(status=204)  # the visitor is told if they ever ask for it
        return flask.Response(text, mimetype="application/json")

    @server.after_request
    def guard(response: flask.Response) -> flask.Response:
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    return app


def _visitor() -> str:
    try:
        # Another site's page cannot send this header here.
        return checked_token(flask.request.headers.get("X-Visitor"))
    except ValueError:
        flask.abort(400)
