"""Which controls act on the picture that is shown. The page shows no others."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .._messages.notes import Note
from .._prepare.names import naming_of
from .._prepare.weak import SHORT
from .._render.screen import picture
from .._study import Study
from .._trees.tree import Tree, is_blank
from .._views import BY_NAME, view_for
from .state import DEFAULTS, State
from .studies import Shown

# A view has these only if its controls name them.
_OWN = {"hide_below", "strong_support", "cells", "break_axis", "smooth"}
# The values to try, of the options that are no switches.
_TRIED = {"marks": ("all", "conflicts"), "strong_support": (2, 100), "hide_below": (0, 100)}
_TREES_ASKED = 20  # of many genes, for their supports
_MOST_TRIED = 800  # leaves; a larger picture takes too long to be drawn once for each switch
_FEW_ROWS = 6  # an overview has nothing to cut
_PAGE_ROWS = 40  # no page holds fewer


def acting(state: State, shown: Shown | None, names: Iterable[str]) -> set[str]:
    """Return those of the options that can change something. Without a picture, any may mend that."""
    if not shown:
        return set(names) - _OWN
    study = shown.study
    controls = study.view.controls
    offered = [n for n in names if n not in controls.unused and (n not in _OWN or n in controls.own)]
    of_trees, chosen = _by_the_trees(shown), _chosen(state)
    tried = [name for name in offered if name not in of_trees]
    # What was set may be the reason why there is nothing left for it to do.
    return {name for name in offered if of_trees.get(name) or name in chosen & of_trees.keys()} | _seen(
        study, tried
    )


def _chosen(state: State) -> set[str]:
    return {
        n
        for part, known in DEFAULTS.items()
        for n, v in getattr(state, part).items()
        if (v or v is False) and v != known[n]
    }


def _by_the_trees(shown: Shown) -> dict[str, bool]:
    study, loaded = shown.study, shown.loaded
    options, comparison, controls = study.options, study.comparison, study.view.controls
    trees, whole_trees = _in_use(study), bool(study.roles.picked)
    measured = is_measured(study)
    dated = "youngest_date" in controls.own
    rootable = bool(study.layout.trees)
    said = {Note.of(note).kind for note in (*comparison.notes, *comparison.methods)}
    unlinked = any(
        len(set(ends)) < len(own.taxa)
        for ends, own in zip(zip(*comparison.links, strict=True), comparison.trees, strict=False)
    )
    unlike = len({frozenset(tree.taxa) for tree in trees}) > 1 and not (loaded.by_species or whole_trees)
    weighed = options.min_support or "strong_support" in controls.own
    asked = {kind: BY_NAME[view_for([kind])["view"]].suits(loaded) for kind in ("clades", "positions")}
    return {
        "outgroup": rootable,
        "rooting": rootable and measured and not (options.outgroup or (loaded.tip_for_tip and loaded.dated)),
        "taxa": unlinked if comparison.links else unlike or (whole_trees and any(comparison.missing)),
        "exact_names": not naming_of(trees, replace(options, rename=(), name_rule="")).changes_nothing,
        "contract_zero": SHORT in said,
        "support_scale": bool(weighed) and is_supported(study),
        "layers": controls.rows and (measured or study.row_count > _FEW_ROWS),
        "scale_depths": options.layers == "lengths" and whole_trees,
        "unit": dated or (whole_trees and rootable and measured and not comparison.links),
        "youngest_date": dated or bool(comparison.timeline and options.layers == "lengths"),
        "names": controls.rows,
        "legend": True,
        "outlines": True,
        "smooth": True,
        "pages": study.row_count > _PAGE_ROWS and study.style.names,
        "table": True,
        "leaf_order": controls.rows,
        "rename": True,
        "links": len(loaded.picked or loaded.trees) == 2,
        "species": not comparison.links,
        "clades": asked["clades"],
        "positions": asked["positions"] or loaded.many,
    }


def _seen(study: Study, names: list[str]) -> set[str]:
    """Try each option of the look, since only the scene knows whether it has such a mark."""
    if sum(len(tree.taxa) for tree in study.layout.trees) > _MOST_TRIED:
        has = {"italic": study.style.names, "fold_counts": study.comparison.folds, "arcs": study.layout.moved}
        return {
            name for name in names if has.get(name, True) and (is_supported(study) or "supports" not in name)
        }

    def look(**changes: Any) -> object:
        other = replace(study, style=replace(study.style, **changes))
        return picture(other.scene(), study.comparison), other.headline

    def others(name: str) -> list[Any]:
        own = getattr(study.style, name)
        return [value for value in _TRIED.get(name, (True, False)) if value != own]

    now = look()
    return {name for name in names if any(look(**{name: value}) != now for value in others(name))}


def _in_use(study: Study) -> list[Tree]:
    read, roles = study.inputs.trees, study.roles
    picked = [read[n - 1] if n <= len(read) else roles.pictured[n] for n in roles.picked]
    return picked or list(read)


def is_measured(study: Study) -> bool:
    return any(not is_blank(tree.length) for tree in study.comparison.trees)


def is_supported(study: Study) -> bool:
    return not all(is_blank(tree.support) for tree in _in_use(study)[:_TREES_ASKED])


def has_slider(study: Study) -> bool:
    """Whether a least support can change anything. It stays in reach once it is set."""
    return bool(study.options.min_support) or (
        "min_support" not in study.view.controls.unused and is_supported(study)
    )
