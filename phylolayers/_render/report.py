"""A drawing in words and tables: the summary, the caption, the methods and the list of conflicts."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

from .._comparison import Comparison
from .._findings.conflicts import conflicts, count_incompatible, relatives
from .._layout.overlay import Overlay
from .._layout.tanglegram import Tanglegram
from .._options import Style
from .._version import __version__
from .._words import counted, counted_taxa, listed

CITATION = (
    "Katheder J, Kobourov SG, Kuckuk A, Pfister M, Zink J (2023). Simultaneous Drawing of Layered Trees. "
    "arXiv:2302.11952."
)
OPTIMAL = (
    "no drawing with these rows, layers and root order, in which no tree crosses itself, has fewer crossings"
)

# A drag keeps the comparison, so it need not count again.
_INCOMPATIBLE: WeakKeyDictionary[Comparison, int] = WeakKeyDictionary()


def incompatible_clades(comparison: Comparison) -> int:
    if comparison not in _INCOMPATIBLE:
        _INCOMPATIBLE[comparison] = count_incompatible(comparison.trees)
    return _INCOMPATIBLE[comparison]


def taxon_count(comparison: Comparison) -> int:
    return len({taxon for tree in comparison.trees for taxon in tree.taxa})


def moved_taxa(comparison: Comparison, layout: Overlay | Tanglegram) -> list[str]:
    """Return the taxa that have more than one row, those inside folded clades too."""
    labels = layout.moved if isinstance(layout, Overlay) else ()
    folds = comparison.folds
    return [taxon for label in labels for taxon in (folds[label].taxa if label in folds else [label])]


def counts(comparison: Comparison, layout: Overlay | Tanglegram) -> dict[str, str]:
    """Return the phrases of the summary, each of which starts with its number."""
    phrases = {"trees": counted(len(layout.numbers), "tree"), "taxa": counted_taxa(taxon_count(comparison))}
    if comparison.links:
        phrases["links"] = counted(len(comparison.links), "link")
    else:
        phrases["incompatible"] = counted(incompatible_clades(comparison), "incompatible clade")
    if isinstance(layout, Tanglegram):
        return phrases | {"crossings": counted(layout.crossings, "link crossing")}
    return phrases | {
        "moved": counted(len(moved_taxa(comparison, layout)), "moved taxon", "moved taxa"),
        "conflicts": counted(layout.conflict_crossings, "conflict crossing"),
        "crossings": counted(layout.crossings, "crossing") + " in all",
    }


def verdict(layout: Overlay | Tanglegram) -> str:
    if layout.optimal:
        return "optimal"
    if isinstance(layout, Tanglegram):
        return "fewest found"
    return f"at most {layout.crossings - layout.lower_bound:,} above the minimum"


def tally(comparison: Comparison, layout: Overlay | Tanglegram) -> str:
    return f"{', '.join(counts(comparison, layout).values())}: {verdict(layout)}."


def summary(comparison: Comparison, layout: Overlay | Tanglegram) -> str:
    order = ",".join(map(str, layout.numbers))
    roots = f" Root order {order} ({layout.order})." if isinstance(layout, Overlay) else ""
    return tally(comparison, layout) + roots


def caption(comparison: Comparison, layout: Overlay | Tanglegram, style: Style) -> str:
    """Return a figure's caption, which stands on its own."""
    phrases = counts(comparison, layout)
    names = _names(comparison, layout)
    if isinstance(layout, Tanglegram):
        joined = "associated taxa" if comparison.links else "the same taxon in neighbouring trees"
        sentences = [f"Tanglegram of {names} ({phrases['taxa']}), from left to right. Links join {joined}."]
    else:
        sentences = [
            f"Overlay of {phrases['trees']} on {phrases['taxa']}: {names}.",
            "Where the trees agree, they run side by side.",
        ]
        if layout.conflict_crossings and style.marks != "none":
            sentences.append("Rings mark crossings at clades that the other tree contradicts.")
        if layout.moved:
            sentences.append(
                f"Arcs join the rows of {phrases['moved']}, whose place differs between the trees."
            )
    if not comparison.links:
        agree = not incompatible_clades(comparison)
        sentences.append(
            "The trees have no incompatible clades."
            if agree
            else f"The trees have {phrases['incompatible']}."
        )
    if not layout.axis:
        sentences.append("Branch lengths are not to scale.")
    return " ".join([*sentences, *comparison.methods, *layout.methods, _minimum(layout)])


def methods(comparison: Comparison, layout: Overlay | Tanglegram) -> str:
    """Return sentences for a paper's methods, with the citation."""
    names = _names(comparison, layout)
    paper = isinstance(layout, Overlay)
    how = ", which builds on the algorithms of Katheder et al. (2023)" * paper
    sentences = [f"The trees {names} were compared with phylolayers {__version__}{how}."]
    return (
        " ".join([*sentences, *comparison.methods, *layout.methods, _minimum(layout)])
        + f"\n\n{CITATION}" * paper
    )


def _names(comparison: Comparison, layout: Overlay | Tanglegram) -> str:
    """List the trees, with their numbers where the methods speak of those."""
    numbered = re.search(r"[Tt]rees? \d", " ".join(comparison.methods))
    pairs = zip(layout.numbers, layout.trees, strict=True)
    return listed(
        [tree.name + f" (tree {number})" * bool(numbered) for number, tree in pairs], len(layout.trees)
    )


def _minimum(layout: Overlay | Tanglegram) -> str:
    if isinstance(layout, Tanglegram):
        proof = (
            "no rotation of the forks has fewer" if layout.optimal else "the fewest found, not proven minimal"
        )
        return f"The drawing has {counted(layout.crossings, 'link crossing')}: {proof}."
    bound = f"with these rows, layers and root order the lower bound is {layout.lower_bound:,}"
    has = f"The drawing has {counted(layout.crossings, 'crossing')}"
    if layout.optimal:
        return f"{has}, the proven minimum: {OPTIMAL}."
    return f"{has}, not proven minimal: {bound}."


def supported(comparison: Comparison, trees: Iterable[tuple[int, float | None]]) -> list[str]:
    """Return each tree's name, with its support in brackets where it has one."""
    names = {number: tree.name for number, tree in zip(comparison.numbers, comparison.trees, strict=True)}
    return [names[number] + ("" if support is None else f" ({support:.4g})") for number, support in trees]


def nearest_relatives(comparison: Comparison, label: str) -> dict[int, tuple[str, ...]]:
    """Return the sister group of a taxon or folded clade in each tree that has it, by the tree's number."""
    trees = comparison.folded if label in comparison.folds else comparison.trees
    return {
        number: relatives(tree, label)
        for number, tree in zip(comparison.numbers, trees, strict=True)
        if label in tree.leaf_of
    }


def conflicts_csv(comparison: Comparison, layout: Overlay | Tanglegram) -> bytes:
    """Return the conflicts, best supported first, and then the moved taxa."""
    lines: list[Sequence[str]] = [
        (
            "kind",
            "taxa",
            "size",
            "trees that have it",
            "trees that contradict it",
            "taxa at stake",
            "nearest relatives",
        )
    ]
    for conflict in conflicts(comparison):
        sides = (
            "; ".join(supported(comparison, side)) for side in (conflict.held_by, conflict.contradicted_by)
        )
        lines.append(
            ("clade", _cell(conflict.clade), str(len(conflict.clade)), *sides, _cell(conflict.at_stake), "")
        )
    for label in layout.moved if isinstance(layout, Overlay) else ():
        near = nearest_relatives(comparison, label)
        names = supported(comparison, [(number, None) for number in near])
        groups = " | ".join(
            f"{name}: {listed(taxa, 20)}" for name, taxa in zip(names, near.values(), strict=True)
        )
        size = len(comparison.folds[label].taxa) if label in comparison.folds else 1
        lines.append(("moved taxon", label, str(size), "; ".join(names), "", label, groups))
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows([_inert(cell) for cell in line] for line in lines)
    # The byte-order mark makes Excel read UTF-8.
    return out.getvalue().encode("utf-8-sig")


def _cell(taxa: Sequence[str]) -> str:
    """List taxa, within the 32,767 characters that a spreadsheet's cell holds."""
    text = "; ".join(taxa)
    return text if len(text) <= 32_000 else text[:32_000].rpartition("; ")[0] + "; …"


def _inert(cell: str) -> str:
    """Keep a spreadsheet from reading a name as a formula, even one that splits lines at semicolons."""
    return re.sub(r"(^|[;\t\r\n])(\s*)(?=[=+\-@＝＋－＠])", r"\1\2'", cell)
