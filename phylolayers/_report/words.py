"""A drawing in words: the summary, the caption and the methods."""

import re
from collections.abc import Iterable
from weakref import WeakKeyDictionary

from .._findings.conflicts import count_incompatible, relatives
from .._messages.words import counted, counted_taxa, listed
from .._study import Study
from .._trees.comparison import Comparison
from .._trees.words import support_value
from .._version import __version__
from . import differences

# A drag keeps the comparison, so it need not count again.
_INCOMPATIBLE: WeakKeyDictionary[Comparison, int] = WeakKeyDictionary()
_TAXA: WeakKeyDictionary[Comparison, int] = WeakKeyDictionary()


def incompatible_clades(comparison: Comparison) -> int:
    if comparison not in _INCOMPATIBLE:
        _INCOMPATIBLE[comparison] = count_incompatible(comparison.trees)
    return _INCOMPATIBLE[comparison]


def taxon_count(comparison: Comparison) -> int:
    if comparison not in _TAXA:
        _TAXA[comparison] = len({taxon for tree in comparison.trees for taxon in tree.taxa})
    return _TAXA[comparison]


def moved_taxa(study: Study) -> list[str]:
    """Return the taxa that have more than one row, those inside folded clades too."""
    folds = study.comparison.folds
    labels = study.layout.moved
    return [taxon for label in labels for taxon in (folds[label].taxa if label in folds else [label])]


def tree_counts(study: Study) -> dict[str, str]:
    """Return the summary's phrases on the trees, each of which starts with its number."""
    comparison = study.comparison
    phrases = {
        "trees": counted(len(study.layout.numbers), "tree"),
        "taxa": counted_taxa(taxon_count(comparison)),
    }
    if comparison.links:
        phrases["links"] = counted(len(comparison.links), "link")
    else:
        phrases["incompatible"] = counted(incompatible_clades(comparison), "incompatible clade")
    return phrases


def tally(study: Study) -> str:
    return f"{', '.join(study.view.counts(study).values())}: {study.view.verdict(study)}."


def summary(study: Study) -> str:
    layout = study.layout
    if not layout.order:
        return tally(study)
    return f"{tally(study)} Root order {','.join(map(str, layout.numbers))} ({layout.order})."


def headline(study: Study) -> str:
    """Answer in one line, without a full stop."""
    if own := study.view.headline(study):
        return own.removesuffix(".")
    if study.comparison.links:
        return f"{counted(len(study.comparison.links), 'link')} between two trees"
    return differences.headline(study.comparison, study.moves)


def disagreement(study: Study) -> list[str]:
    """Return a caption's sentences on how far the drawn trees differ."""
    return differences.caption_sentences(study.comparison, study.moves)


def caption(study: Study) -> str:
    """Return a figure's caption, which stands on its own."""
    sentences = study.view.description(study)
    if not study.layout.axis:
        sentences.append("Branch lengths are not to scale.")
    return " ".join([*sentences, *_how(study)])


def methods(study: Study) -> str:
    """Return sentences for a paper's methods, with the citation."""
    view = study.view
    subject = view.subject(study) or f"The trees {tree_names(study)}"
    first = f"{subject} were compared with phylolayers {__version__}{view.credit}."
    return "\n\n".join(filter(None, [" ".join([first, *_how(study)]), view.citation]))


def _how(study: Study) -> list[str]:
    return [*study.comparison.methods, *study.layout.methods, study.view.minimum(study)]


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
