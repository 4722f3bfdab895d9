"""The verdicts of the analyses, as JSON."""

from dataclasses import replace

from ..._findings.supports import Judged, JudgedSplit, Opinion, State, Witness
from ..._stored.trees import Json, tree_from, tree_json


def judged_json(found: Judged) -> Json:
    return {
        "reference": found.number,
        "tree": tree_json(found.reference),
        "analyses": [vars(own) | {"tree": tree_json(own.tree)} for own in found.analyses],
        "branches": list(map(vars, found.branches)),
        "clades": list(map(vars, found.clades)),
        "contracted": found.contracted,
    }


def judged_from(saved: Json) -> Judged:
    analyses = (
        own | {"tree": tree_from(own["tree"]), "numbers": tuple(own["numbers"])} for own in saved["analyses"]
    )
    return Judged(
        tree_from(saved["tree"]),
        saved["reference"],
        tuple(Witness(**own) for own in analyses),
        tuple(map(_split_from, saved["branches"])),
        tuple(map(_split_from, saved["clades"])),
        saved["contracted"],
    )


def _split_from(saved: Json) -> JudgedSplit:
    opinions = tuple(Opinion(State(state), *values) for state, *values in saved["opinions"])
    return replace(JudgedSplit(**saved), opinions=opinions, taxa=tuple(saved["taxa"]))
