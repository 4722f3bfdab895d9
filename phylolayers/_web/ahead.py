"""The pictures that one drag can give. An idle page fetches them, so that a drop need not wait."""

from collections.abc import Iterator
from itertools import islice

from plotly.io.json import to_json_plotly

from .._layout.result import Layout
from .._render.screen import picture
from . import summary
from .state import State
from .studies import Studies

_MOST_ORDERS = 12
_MOST_ROWS = 200


def likely_orders(layout: Layout) -> list[tuple[int, ...]]:
    if len(layout.rows) > _MOST_ROWS:
        return []
    return list(islice(_one_drag_away(layout.numbers), _MOST_ORDERS))


def _one_drag_away(order: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """Short drags come first."""
    for distance in range(1, len(order)):
        for top in range(len(order) - distance):
            before, part, after = order[:top], order[top : top + distance + 1], order[top + distance + 1 :]
            yield (*before, *part[1:], part[0], *after)
            if distance > 1:
                yield (*before, part[-1], *part[:-1], *after)


def answer(studies: Studies, state: State) -> str:
    """Return a state's picture and summary as JSON. It starts no search."""
    shown = studies.shown(state)
    drawn = picture(shown.study.scene(), shown.study.comparison)
    return str(to_json_plotly({"picture": drawn, "summary": summary.properties(state, shown)}))
