"""The first panel: the differences of a few trees, or the branches that many dispute."""

from .._findings.differences import differences
from .._study import Study
from . import branch_list, difference_list
from .state import Json

_FILTER_FROM = 5  # entries


def filled(study: Study | None, text: str, listing: Json) -> dict[str, Json]:
    parts, count = [], 0
    if study and (found := study.view.concordance(study)):
        parts, count = branch_list.branch_list(study, found, text, listing), len(found.branches)
    elif study:
        parts, count = (
            difference_list.difference_list(study, text, listing),
            len(differences(study.comparison)),
        )
    return {
        "answer-list": {"children": parts},
        "answer-filter": {"hidden": count < _FILTER_FROM and not text},
    }


def picked(study: Study, what: Json) -> Json | None:
    """Return the patch for a click on a number, a ring or a pie in the picture."""
    found = study.view.concordance(study)
    if what["kind"] == "rivals" and found:
        branch = found.branches[what["number"] - 1]
        return branch_list.opening(branch) if branch.rivals else {"tab": "answer"}
    if what["kind"] == "difference":
        return {"tab": "answer"} if found else difference_list.opening(what["number"])
    return None
