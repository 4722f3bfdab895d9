"""A comparison as JSON."""

from dataclasses import asdict

from .._trees.comparison import Comparison, Fold, NearMiss
from .._trees.tuples import as_tuples
from .notes import notes_from, notes_json
from .trees import Json, tree_from, tree_json

# The fields that are saved as they are. Older files lack those that have defaults.
_PLAIN = ("set_aside", "aside_conflicts", "most_rows", "full_supports", "links", "missing")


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
        **{key: getattr(comparison, key) for key in _PLAIN},
        "near_misses": [asdict(miss) for miss in comparison.near_misses],
        **notes_json(comparison.notes),
        "methods": comparison.methods,
        "agree_once": comparison.agree_once,
        "dated": comparison.timeline is not None,  # the timeline is worked out again
    }


def comparison_from(saved: Json) -> Comparison:
    trees = tuple(map(tree_from, saved["trees"]))
    plain = ("numbers", *_PLAIN, "methods", "agree_once")
    return Comparison(
        trees=trees,
        folded=tuple(map(tree_from, saved["folded"])) if saved["folded"] else trees,
        folds={label: _fold_from(label, fold) for label, fold in saved["folds"].items()},
        near_misses=tuple(NearMiss(**miss) for miss in saved["near_misses"]),
        notes=notes_from(saved),
        **{key: as_tuples(saved[key]) for key in plain if key in saved},
    )


def _fold_from(label: str, saved: Json) -> Fold:
    """Older files have only the taxa, and whether the trees differ among them."""
    return Fold(**{"name": label.rpartition(" (")[0], **saved, "taxa": tuple(saved["taxa"])})
