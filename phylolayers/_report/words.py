"""A drawing in words: the summary, the caption and the methods."""

import re
from collections.abc import Iterable

from .._findings.conflicts import relatives
from .._messages.words import counted, counted_taxa, listed
from .._render.remembering import remembered
from .._render.strips import annotations
from .._study import Study
from .._trees.comparison import Comparison
from .._trees.words import support_value
from .._version import __version__
from .rivals import displayed

_OF_TAXA = re.compile(r"(on the outgroup |, on |clade around )(.+?)(?=\.$| is drawn)")


def moved_taxa(study: Study) -> list[str]:
    """Return the taxa that have more than one row, those inside folded clades too."""
    folds = study.comparison.folds
    labels = study.layout.moved
    return [taxon for label in labels for taxon in (folds[label].taxa if label in folds else [label])]


def tree_counts(study: Study) -> dict[str, str]:
    """Return the summary's phrases on the trees, each of which starts with its number."""
    comparison = study.comparison
    taxa = remembered(
        comparison, "taxa", None, lambda: len({t for own in comparison.trees for t in own.taxa})
    )
    phrases = {"trees": counted(len(study.layout.numbers), "tree"), "taxa": counted_taxa(taxa)}
    if comparison.links:
        phrases["links"] = counted(len(comparison.links), "link")
    else:
        phrases["incompatible"] = counted(study.view.incompatible_clades(study), "incompatible clade")
    return phrases


def tally(study: Study) -> str:
    return f"{', '.join(study.view.counts(study).values())}: {study.view.verdict(study)}."


def proof(study: Study) -> str:
    """Say whether the crossings are the fewest, where the picture has any to count."""
    layout = study.layout
    if "crossings" not in study.view.counts(study):
        return ""
    if not layout.optimal:
        return "Perhaps not the fewest crossings"
    return f"Fewest crossings{' for this root order' * (layout.order not in ('', None, 'best'))}, proven"


def summary(study: Study) -> str:
    layout = study.layout
    if not layout.order:
        return tally(study)
    return f"{tally(study)} Root order {','.join(map(str, layout.numbers))} ({layout.order})."


def caption(study: Study) -> str:
    """Return a figure's caption, which stands on its own."""
    sentences = study.view.description(study)
    if study.layout.trees and not study.layout.axis:
        sentences.append("Branch lengths are not to scale.")
    return " ".join([*sentences, *_how(study)])


def methods(study: Study) -> str:
    """Return sentences for a paper's methods, with the citation."""
    view = study.view
    first = f"{view.subject(study)} were compared with phylolayers {__version__}{view.credit}."
    return "\n\n".join(filter(None, [" ".join([first, *_how(study)]), view.citation]))


def _how(study: Study) -> list[str]:
    names = annotations(study.comparison, study.style).names
    said = [
        _OF_TAXA.sub(lambda own: own[1] + displayed(own[2], names), text) for text in study.comparison.methods
    ]
    return [*said, *study.layout.methods, study.view.minimum(study)]


def tree_names(study: Study) -> str:
    """List the trees, with their numbers where the methods speak of those."""
    layout = study.layout
    numbered = re.search(r"[Tt]rees? \d", " ".join(study.comparison.methods))
    pairs = zip(layout.numbers, layout.trees, strict=True)
    names = [f"{tree.name} (tree {number})" if numbered else tree.name for number, tree in pairs]
    return listed(names, len(names))


def supported(comparison: Comparison, trees: Iterable[tuple[int, float | None]]) -> list[str]:
    """Return each tree's name, with its support in brackets where it has one."""
    names = {number: tree.name for number, tree in zip(comparison.numbers, comparison.trees, strict=True)}
    return [
        names[number] + ("" if support is None else f" ({support_value(support)})")
        for number, support in trees
    ]


def nearest_relatives(comparison: Comparison, label: str) -> dict[int, tuple[str, ...]]:
    """Return the sister group of a taxon or folded clade in each tree that has it, by the tree's number."""
    trees = comparison.folded if label in comparison.folds else comparison.trees
    return {
        number: relatives(tree, label)
        for number, tree in zip(comparison.numbers, trees, strict=True)
        if label in tree.leaf_of
    }
