"""Which trees are drawn."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._errors import InputError
from .._limits import TREES_DRAWN
from .._options import Options
from .._tree import Tree
from .._words import counted, listed
from .collection import Collection, after_burn_in, files_of
from .consensus import majority_consensus
from .names import Naming
from .wording import sources, trees_called

FEWEST_COMMON_TAXA = 3
_A_FEW = 4


def chosen_trees(
    trees: Sequence[Tree], options: Options, naming: Naming
) -> tuple[dict[int, Tree], list[str]]:
    """Return the trees to draw by rising number, and notes. Only a consensus has its names matched yet."""
    _check_numbers(trees, options)
    collection = Collection(trees, naming)
    kept = after_burn_in(trees, options.burn_in)
    notes = []
    if len(kept) < len(trees):
        notes.append(
            f"Burn-in of {options.burn_in * 100:g}% leaves {len(kept):,} of {counted(len(trees), 'tree')}."
        )
    # A best tree that was loaded beside a sample is there to be compared with it.
    beside = [number for file in files_of(trees) if len(file) <= TREES_DRAWN for number in file]
    if len(beside) == len(trees) or len(beside) > TREES_DRAWN // 2:
        beside = []
    sample = [number for number in kept if number not in beside]
    extra = len(trees) + 1
    numbers = sorted(set(options.trees))
    if not numbers:
        numbers = kept
        if len(kept) + options.consensus > TREES_DRAWN:
            few, note = _commonest(collection, sample, options, 1 if options.links else _A_FEW)
            numbers = sorted([*beside, *few])
            notes.append(note)
        numbers = [*numbers, *[extra] * options.consensus]
    if len(numbers) < 2:
        have = f"only {trees_called(numbers)}{sources(trees[n - 1] for n in numbers if n < extra)}"
        remedy = "Choose another" if options.trees else "Lower the burn-in" if notes else "Add another"
        raise InputError(f"A drawing needs at least two trees, and has {have}. {remedy}.")
    chosen = {number: trees[number - 1] for number in numbers if number < extra}
    if extra in numbers:
        rooted = not options.outgroup and all(trees[number - 1].rooted for number in sample)
        chosen[extra], note = majority_consensus(collection, sample, rooted)
        notes.append(note)
    return _uniquely_named(chosen, dict(options.tree_names)), notes


def _check_numbers(trees: Sequence[Tree], options: Options) -> None:
    if not trees:
        raise InputError("A drawing needs at least two trees, and there are none. Add a file of trees.")
    last = len(trees) + options.consensus
    asked = {*options.trees, *dict(options.tree_names), *dict(options.support_from).keys() - {0}}
    if unknown := sorted(number for number in asked if not 1 <= number <= last):
        raise InputError(
            f"There is no tree {listed(unknown)}: {counted(len(trees), 'tree was', 'trees were')} "
            f"read{sources(trees)}. Choose numbers from 1 to {last}."
        )
    if (count := len(set(options.trees))) > TREES_DRAWN:
        raise InputError(f"{count:,} trees are chosen, and the limit is {TREES_DRAWN}. Choose fewer.")


def _commonest(
    collection: Collection, sample: Sequence[int], options: Options, most: int
) -> tuple[list[int], str]:
    """Pick trees of the commonest topologies, and among equally common ones the most typical."""
    groups = collection.topologies(sample, options)
    if len(groups) == 1:
        few = list(sample[: min(2, most)])
        return few, f"All {len(sample):,} trees have one topology. Drawn: {trees_called(few)}."
    typicality = collection.typicality(groups)
    groups.sort(key=lambda group: (-len(group), -typicality[group[0]]))
    first = set(collection.taxa(groups[0][0]))
    overlapping = (g for g in groups if len(first.intersection(collection.taxa(g[0]))) >= FEWEST_COMMON_TAXA)
    picked = [group for group, _ in zip(overlapping, range(most), strict=False)]
    picked = picked if len(picked) > 1 else groups[:most]
    few = sorted(group[0] for group in picked)
    if len(groups) == len(sample):
        which = f"all differ in topology. Drawn are the most typical: {trees_called(few)}"
    else:
        counts = listed(f"tree {group[0]} ({counted(len(group), 'time')})" for group in picked)
        which = f"have {len(groups):,} topologies. Drawn are the commonest: {counts}"
    return few, f"The {len(sample):,} trees {which}. Up to {TREES_DRAWN} can be chosen."


def _uniquely_named(trees: Mapping[int, Tree], given: Mapping[int, str]) -> dict[int, Tree]:
    names = {n: given.get(n, "").strip() or tree.name or f"tree {n}" for n, tree in trees.items()}
    while len(uses := Counter(names.values())) < len(names):
        names = {n: f"{name} ({n})" if uses[name] > 1 else name for n, name in names.items()}
    return {n: tree if tree.name == names[n] else replace(tree, name=names[n]) for n, tree in trees.items()}
