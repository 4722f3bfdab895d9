"""A comparison as JSON."""

from dataclasses import asdict

from .._comparison import Comparison, Fold, NearMiss
from .trees import Json, tree_from, tree_json


def comparison_json(comparison: Comparison) -> Json:
    return {
        "numbers": comparison.numbers,
        "trees": [tree_json(tree) for tree in comparison.trees],
        "folded": [tree_json(tree) for tree in comparison.folded] if comparison.folds else None,
        "folds": {
            label: {"taxa": fold.taxa, "differs": fold.differs} for label, fold in comparison.folds.items()
        },
        "links": comparison.links,
        "missing": comparison.missing,
        "near_misses": [asdict(miss) for miss in comparison.near_misses],
        "notes": comparison.notes,
        "methods": comparison.methods,
    }


def comparison_from(saved: Json) -> Comparison:
    trees = tuple(map(tree_from, saved["trees"]))
    return Comparison(
        numbers=tuple(saved["numbers"]),
        trees=trees,
        folded=tuple(map(tree_from, saved["folded"])) if saved["folded"] else trees,
        folds={label: Fold(tuple(fold["taxa"]), fold["differs"]) for label, fold in saved["folds"].items()},
        links=tuple(map(tuple, saved["links"])),
        missing=tuple(map(tuple, saved["missing"])),
        near_misses=tuple(NearMiss(**miss) for miss in saved["near_misses"]),
        notes=tuple(saved["notes"]),
        methods=tuple(saved["methods"]),
    )
