"""Concordance as JSON."""

import numpy as np
from numpy.typing import NDArray

from ..._findings.concordance import Branch, Concordance, Rival, Verdict
from ..._stored.trees import Json, tree_from, tree_json


def concordance_json(found: Concordance) -> Json:
    rare = {
        "kind": found.kind != "genes" and found.kind,
        "species": list(found.species.items()),
        "duplications": found.duplications,
        "linked": found.linked,
        "along": found.along,
    }
    return {
        "reference": found.number,
        "consensus": found.is_consensus,
        "tree": tree_json(found.reference),
        "genes": found.numbers,
        "names": found.names,
        "branches": [
            vars(branch) | {"rivals": list(map(_rival_json, branch.rivals))} for branch in found.branches
        ],
        "verdicts": _as_digits(found.verdicts),
        "has": _as_digits(found.has),
        "contracted": found.contracted,
    } | {key: value for key, value in rare.items() if value}


def _rival_json(rival: Rival) -> Json:
    return {key: value for key, value in vars(rival).items() if value or key != "pieces"}


def concordance_from(saved: Json) -> Concordance:
    tree, genes = tree_from(saved["tree"]), tuple(saved["genes"])
    branches = tuple(map(_branch_from, saved["branches"]))
    return Concordance(
        reference=tree,
        number=saved["reference"],
        is_consensus=saved["consensus"],
        numbers=genes,
        names=tuple(saved["names"]),
        branches=branches,
        verdicts=_from_digits(saved["verdicts"]).reshape(len(branches), len(genes)),
        has=_from_digits(saved["has"]).reshape(len(tree.taxa), len(genes)) > 0,
        contracted=saved.get("contracted", False),
        kind=saved.get("kind", "genes"),
        species=dict(saved.get("species", ())),
        duplications=tuple(map(tuple, saved.get("duplications", ()))),
        linked=saved.get("linked", False),
        along=tuple(saved.get("along", ())),
    )


def _branch_from(saved: Json) -> Branch:
    return Branch(
        **{
            key: saved[key]
            for key in ("number", "node", "name", "concordant", "other", "unresolved", "lacking")
        },
        alternatives=tuple(saved["alternatives"]),
        quartets=tuple(saved["quartets"]) if saved.get("quartets") else None,
        rivals=tuple(
            Rival(
                own["name"],
                tuple(own["nodes"]),
                tuple(own["genes"]),
                Verdict(own["kind"]),
                tuple(own.get("pieces", ())),
            )
            for own in saved["rivals"]
        ),
    )


def _as_digits(matrix: np.ndarray) -> list[str]:
    return [line.tobytes().decode() for line in matrix.astype(np.int8) + ord("0")]


def _from_digits(lines: list[str]) -> NDArray[np.int8]:
    return np.frombuffer("".join(lines).encode(), dtype=np.int8) - ord("0")
