"""The part of a layout that all views have, as JSON."""

from dataclasses import asdict

from .._layout.lengths import Axis
from .._layout.result import Layout
from .notes import notes_from, notes_json
from .trees import Json


def common_json(layout: Layout) -> Json:
    return {
        "lower_bound": layout.lower_bound,
        "optimal": layout.optimal,
        "cut_short": layout.cut_short,
        "axis": layout.axis and asdict(layout.axis),
        **notes_json(layout.notes),
        "methods": layout.methods,
    }


def common_from(saved: Json) -> Json:
    """Return keywords for a `Layout`."""
    return {
        "lower_bound": saved["lower_bound"],
        "cut_short": saved["cut_short"],
        "axis": saved["axis"] and Axis(**saved["axis"]),
        "notes": notes_from(saved),
        "methods": tuple(saved["methods"]),
    }
