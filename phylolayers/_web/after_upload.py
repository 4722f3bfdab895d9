"""What a batch of uploads does to the state."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from .. import _limits
from .._views import LINKED_VIEW
from .controls import button, icon, message
from .state import Json, State
from .uploads import FOLDED_FROM

_TABLE_HINT = "A table of taxa or of links goes under Options."


def after_upload(
    state: State, kind: str, results: Sequence[Json], drawn: list[int]
) -> tuple[Json, list[Any]]:
    """Return the patch for a batch of uploads, and an error for each file that could not be used."""
    good = [result for result in results if "error" not in result]
    failed = [
        f"{result['error']} {_TABLE_HINT}" if result.get("kind") == "no-tree" else str(result["error"])
        for result in results
        if "error" in result
    ]
    saved = [result for result in good if "state" in result]
    if saved and len(good) > 1:
        failed += [f"{result['name']}: a saved comparison opens alone. Add it by itself." for result in saved]
        good, saved = [result for result in good if result not in saved], []
    dismiss = button(icon("close"), {"data-dismiss": "errors"}, "bare", "Dismiss")
    errors = [message(error, "error", dismiss) for error in failed]
    if not good:
        return {}, errors
    if saved:
        return {"reset": True, **saved[0]["state"]}, errors
    if kind != "trees":
        view = {"view": LINKED_VIEW} if kind == "links" else {}
        return {"tables": {kind: good[-1]}, "options": view, "tab": "trees"}, errors
    if state.example or not state.files:
        patch: Json = {"reset": True, "files": good, "options": {}}
    else:
        old, added = state.tree_count, sum(result["count"] for result in good)

        def shifted(number: int) -> int:
            return number + added * (number > old)  # the consensus stays last

        patch = {**state.renumbered(shifted), "files": [*map(asdict, state.files), *good]}
        # New trees join the picture, unless they are many: then the commonest of all are drawn.
        if state.listed("trees") or old + added > _limits.TREES_DRAWN:
            room = added <= _limits.TREES_DRAWN and len(drawn) + added <= _limits.TREES_DRAWN
            kept = [*map(shifted, drawn), *range(old + 1, old + added + 1)]
            patch["options"]["trees"] = sorted(kept) if room else patch["options"]["trees"]
    if max(result["taxa"] for result in good) >= FOLDED_FROM and (
        patch.get("reset") or "fold" not in state.options
    ):
        patch["options"]["fold"] = patch["opened_folded"] = True
    return {**patch, "tab": "trees"}, errors
