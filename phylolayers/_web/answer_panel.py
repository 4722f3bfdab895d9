"""The first panel: any view's list of findings."""

import json
from typing import Any

from dash import html

from .._messages.findings import Asked, Button, Download, Findings, Relist, Where
from .._report.finding_cards import Deed, Lister
from .._report.markup import Element
from .._study import Study
from .controls import button, lists
from .search import matching
from .state import Json, doing

_FILTER_FROM = 5  # entries


def filled(study: Study | None, text: str, listing: Json) -> dict[str, Json]:
    pages = listing.get("pages", 1)
    found = study.view.findings(study, Asked(pages, matching(study, text), listing)) if study else Findings()
    parts = list(map(component, Lister(_doing).parts(found)))
    if found.left:
        parts.append(button(f"Show more ({found.left:,} left)", lists(pages=pages + 1), "wide"))
    return {
        "answer-list": {"children": parts},
        "answer-filter": {"hidden": found.total < _FILTER_FROM and not text},
    }


def view_button(own: Button, look: str) -> Any:
    return component(*Lister(_doing).buttons([own], look))


def _doing(deed: Deed, _: Where) -> Json:
    match deed:
        case None:
            return {}
        case Download(kind, which):
            return {"data-download": json.dumps({"kind": kind, **which})}
        case Relist(how):
            return lists(**how)
    return doing(deed)


def component(part: Element | str) -> Any:
    if isinstance(part, str):
        return part
    named = {"className" if key == "class" else key: value for key, value in part.attributes.items()}
    return getattr(html, part.name.title())(list(map(component, part.children)) or None, **named)
