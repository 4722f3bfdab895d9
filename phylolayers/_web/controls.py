"""Small pieces that the page is built from. A control's id names the option that it shows and sets."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html

from .._messages.notes import Note
from .state import Json, applying, part_of


def control_id(name: str, kind: str) -> Json:
    return {"part": part_of(name), "name": name, "kind": kind}


def button(
    text: Any, attributes: Json | None = None, look: str = "", label: str | None = None, **more: Any
) -> html.Button:
    """`label` is for buttons that show only an icon."""
    named: Json = {"aria-label": label, "title": label} if label else {}
    return html.Button(text, className=look, **named, **(attributes or {}), **more)


def icon(name: str) -> html.I:
    return html.I(className=f"icon {name}")


def field(label: str, *children: Any) -> html.Div:
    about: Json = {"role": "group", "aria-label": label}
    return html.Div([html.Span(label, className="field-label"), *children], className="field", **about)


def choice(name: str, labels: Mapping[str, str], kind: str = "choice") -> dcc.RadioItems:
    options: list[Any] = [{"label": label, "value": value} for value, label in labels.items()]
    return dcc.RadioItems(options, id=control_id(name, kind), className="segments")


def switch(name: str, label: str, kind: str = "switch") -> dcc.Checklist:
    return dcc.Checklist([{"label": label, "value": "on"}], [], id=control_id(name, kind), className="switch")


def entry(name: str, kind: str, label: str, placeholder: str = "", hint: str = "", **more: Any) -> html.Label:
    box = dcc.Input(
        id=control_id(name, kind),
        type="text",
        debounce=True,
        placeholder=placeholder,
        autoComplete="off",
        **more,
    )
    return html.Label(
        [html.Span(label, className="field-label"), box, html.Small(hint) if hint else None],
        className="field",
    )


def offer(place: str, name: str, control: Any) -> html.Div:
    """Wrap an option's control, which stays out of sight until it is known to act."""
    return html.Div(control, id=f"{place}-{name}", className="offered", hidden=True)


def finder(id: str, placeholder: str) -> dcc.Input:
    return dcc.Input(id=id, type="text", placeholder=placeholder, autoComplete="off", debounce=0.15)


def download(text: Any, look: str = "", **what: Any) -> html.Button:
    return button(text, {"data-download": json.dumps(what)}, look)


def lists(**how: Any) -> Json:
    """Return the attribute that makes a button change how the answer is listed."""
    return {"data-list": json.dumps(how)}


def upload(kind: str, *children: Any, **more: Any) -> html.Label:
    marker: Json = {"data-upload": kind}
    return html.Label(list(children), **marker, **more)


def dialog(id: str, title: str, *children: Any) -> html.Dialog:
    head = html.Header([html.H2(title), button(icon("close"), {"data-close": ""}, "bare", "Close")])
    named: Json = {"aria-label": title}
    return html.Dialog(html.Div([head, *children], className="dialog-body"), id=id, **named)


def message(
    text: str, look: str = "note", *more: Any, asks: Sequence[Any] = (), dismisses: str = ""
) -> html.Div:
    """`dismisses` is the id of the box that a button on the message empties."""
    close = [button(icon("close"), {"data-dismiss": dismisses}, "bare", "Dismiss")] if dismisses else []
    return html.Div(
        [html.Span([cause(text), *remedies(text), *asks]), *more, *close], className=f"message {look}"
    )


def cause(text: str) -> str:
    """Return a note without its remedies. One that format 1 saved may still name a flag in brackets."""
    return text.cause if isinstance(text, Note) else re.sub(r" \(--[a-z][^()]*\)", "", text)


def remedies(text: str, look: str = "small") -> list[html.Button]:
    return [button(remedy.action, applying(remedy), look) for remedy in Note.of(text).remedies]
