"""A comparison as JSON."""

from dataclasses import asdict

from .._trees.comparison import Comparison, Fold, NearMiss
from .notes import notes_from, notes_json
from .trees import Json, tree_from, tree_json


def groups_json(comparison: Comparison) -> Json:
    """Return the keys by which other programs learn what each row stands for."""
    return {
        "groups": {label: fold.taxa for label, fold in comparison.folds.items()},
        "set_aside": comparison.set_aside,
    }


def comparison_json(comparison: Comparison) -> Json:
    return {
        "numbers": comparison.numbers,
        "trees": [tree_json(tree) for tree in comparison.trees],
        "folded": [tree_json(tree) for tree in comparison.folded] if comparison.rowed else None,
        "folds": {label: vars(fold) for label, fold in comparison.folds.items()},
        "set_aside": comparison.set_aside,
        "aside_conflicts": comparison.aside_conflicts,
        "most_rows": comparison.most_rows,
        "full_supports": comparison.full_supports,
        "links": comparison.links,
        "missing": comparison.missing,
        "near_misses": [asdict(miss) for miss in comparison.near_misses],
        **notes_json(comparison.notes),
        "methods": comparison.methods,
        "agree_once": comparison.agree_once,
        "dated": comparison.timeline is not None,  # the timeline is worked out again
    }


def comparison_from(saved: Json) -> Comparison:
    trees = tuple(map(tree_from, saved["trees"]))
    return Comparison(
        numbers=tuple(saved["numbers"]),
        trees=trees,
        folded=tuple(map(tree_from, saved["folded"])) if saved["folded"] else trees,
        folds={label: _fold_from(label, fold) for label, fold in saved["folds"].items()},
        links=tuple(map(tuple, saved["links"])),
        missing=tuple(map(tuple, saved["missing"])),
        near_misses=tuple(NearMiss(**miss) for miss in saved["near_misses"]),
        notes=notes_from(saved),
        methods=tuple(saved["methods"]),
        full_supports=tuple(saved.get("full_supports", ())),
        set_aside=tuple(saved.get("set_aside", ())),
        aside_conflicts=saved.get("aside_conflicts", 0),
        most_rows=saved.get("most_rows"),
        agree_once=saved.get("agree_once", ""),
    )


def _fold_from(label: str, saved: Json) -> Fold:
    """Older files have only the taxa, and whether the trees differ among them."""
    return Fold(**{"name": label.rpartition(" (")[0], **saved, "taxa": tuple(saved["taxa"])})
