"""Which numbers are a tree's supports, their scale, and the branches that are too weak to keep."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._clades.surgery import contracted, root_children
from .._errors import InputError
from .._options import Options
from .._tree import Tree
from .._tree_words import sources, trees_called, trees_doing
from .._words import counted, listed


def with_readings(trees: Mapping[int, Tree], options: Options) -> tuple[dict[int, Tree], list[str]]:
    """Give each numbered tree the reading of supports that was asked for, and drop the others."""
    wanted = dict(options.support_from)
    result, changed = {}, defaultdict(list)
    for number, tree in trees.items():
        offered = [*tree.readings, "none"]
        reading = wanted.get(number, wanted[0] if wanted.get(0) in offered else tree.reading)
        if reading != tree.reading:
            if reading not in offered:
                raise InputError(
                    f"Tree {number}{sources([tree])} has no supports from “{reading}”. "
                    f"Choose among: {', '.join(offered)}."
                )
            blank = (None,) * len(tree.parent)
            support = tree.readings.get(reading, blank)
            tree = replace(tree, support=support, support_text=blank, reading=reading)
            changed[reading].append(number)
        result[number] = replace(tree, readings={}) if tree.readings else tree
    offered = list(dict.fromkeys([*(key for tree in trees.values() for key in tree.readings), "none"]))
    if wanted.get(0, "none") not in offered:
        raise InputError(
            f"No drawn tree{sources(trees.values())} has supports from “{wanted[0]}”. "
            f"Choose among: {', '.join(offered)}."
        )
    return result, [
        f"Supports of {trees_called(numbers)} are "
        + ("ignored." if reading == "none" else f"read from “{reading}”.")
        for reading, numbers in changed.items()
    ]


def _least_share(options: Options) -> float:
    return options.min_support if options.min_support <= 1 else options.min_support / 100


def firm(tree: Tree, scale: float, options: Options) -> list[bool]:
    """Say which nodes stay when weak branches are contracted. A branch with no support is not weak."""
    if not (options.min_support or options.contract_zero):
        return [True] * len(tree.parent)
    support, length = list(tree.support), list(tree.length)
    if len(pair := root_children(tree)) == 2 and not tree.is_leaf[pair].any():
        # The two are one split, which files often label on one side only.
        best = max((value for node in pair if (value := support[node]) is not None), default=None)
        for node, other in (pair, pair[::-1]):
            if support[node] is None or not tree.rooted:
                support[node] = best
            if tree.length[other] and not tree.rooted:
                length[node] = tree.length[other]
    least = _least_share(options) * scale * (1 - 1e-9)
    keep = [
        taxon is not None
        or not ((least and value is not None and value < least) or (options.contract_zero and long == 0))
        for taxon, value, long in zip(tree.taxon, support, length, strict=True)
    ]
    return [True, *keep[1:]]


def without_weak_branches(
    trees: Mapping[int, Tree], scales: Mapping[int, float], options: Options
) -> tuple[dict[int, Tree], list[str], list[str]]:
    """Contract weak branches. Return the trees, notes and methods."""
    if not (options.min_support or options.contract_zero):
        return dict(trees), [], []
    result = {number: contracted(tree, firm(tree, scales[number], options)) for number, tree in trees.items()}
    bare = [number for number, tree in trees.items() if all(value is None for value in tree.support)]
    kinds, notes = [], []
    if options.min_support:
        used = sorted({scales[number] for number in trees if number not in bare}, reverse=True)
        kinds.append(f"with support below {_threshold(options, used)}")
        if bare:
            notes.append(
                f"{trees_doing(bare, 'has', 'have')} no supports, so no branch there counts as weak."
            )
    if options.contract_zero:
        kinds.append("of zero length")
    which = " or ".join(kinds)
    lost = {number: len(tree.parent) - len(result[number].parent) for number, tree in trees.items()}
    if len(bare) == len(trees) and not options.contract_zero:
        return result, notes, []
    if not any(lost.values()):
        return result, [f"There is no inner branch {which} to contract.", *notes], []
    counts = listed((f"{count:,} in tree {number}" for number, count in lost.items() if count), 12)
    notes.insert(0, f"Contracted {counted(sum(lost.values()), 'branch', 'branches')} {which}: {counts}.")
    return result, notes, [f"Branches {which} were contracted."]


def _threshold(options: Options, scales: Sequence[float]) -> str:
    share = _least_share(options)
    others = [f"{share * scale:g} on a scale to {scale:g}" for scale in scales if scale != 100]
    return f"{share * 100:g}%" + (f" ({listed(others)})" if others else "")
