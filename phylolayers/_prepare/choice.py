"""Which trees are drawn."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice

from .._clades.collection import Collection, after_burn_in
from .._findings.consensus import majority_consensus
from .._messages.notes import InputError, Note
from .._messages.words import counted, listed
from .._options import Options
from .._system.limits import TREES_DRAWN
from .._trees.sets import sets_of
from .._trees.tree import Tree
from .._trees.words import sources, trees_called, trees_doing
from .names import Naming
from .samples import set_notes
from .species import ways_with_copies
from .survey import collection_of

FEWEST_COMMON_TAXA = 3
_A_FEW = 4


def usable_trees(
    trees: Sequence[Tree], options: Options, naming: Naming, may_repeat: bool = False
) -> tuple[list[int], list[str]]:
    """Return the numbers of the trees that count, and notes on the others and on the sets."""
    kept = after_burn_in(trees, options.burn_in, options.kind)
    notes: list[str] = []
    if len(kept) < len(trees):
        notes.append(
            f"Burn-in of {options.burn_in * 100:g}% leaves {len(kept):,} of {counted(len(trees), 'tree')}."
        )
    notes += set_notes(trees, kept, options, naming)
    repeats = {
        number: taxon for number in kept if not may_repeat and (taxon := naming.repeated(trees[number - 1]))
    }
    if missed := [n for n in repeats if n in options.trees or not options.trees or options.consensus]:
        first, many = trees[missed[0] - 1], len(missed) > _A_FEW
        who = f"{len(missed):,} trees were" if many else trees_doing(missed, "was", "were")
        why = "it repeats" if len(missed) == 1 else "each repeats"
        why = "the rule for names repeats" if len(set(first.taxa)) == len(first.taxa) else why
        where = (f" in tree {missed[0]}" if missed[1:] else "") + sources([first])
        cause = f"{who} skipped, since {why} a taxon: “{repeats[missed[0]]}”{where}."
        notes.append(Note(cause, "skipped-tree", ways_with_copies(len(options.trees or trees)), warning=True))
    kept = [number for number in kept if number not in repeats]
    originals = [number for number in kept if not trees[number - 1].copy]
    return originals if len(originals) > 1 else kept, notes


def chosen_trees(
    trees: Sequence[Tree], options: Options, naming: Naming, by_links: bool
) -> tuple[dict[int, Tree], list[str]]:
    """Return the trees to draw by rising number, and notes. Only a consensus has its names matched yet."""
    _check_numbers(trees, options)
    collection = cache(lambda: collection_of(trees, options, naming))
    kept, notes = usable_trees(trees, options, naming)
    # A best tree that was loaded beside a sample is there to be compared with it.
    small = {number for own in sets_of(trees) if len(own.numbers) <= TREES_DRAWN for number in own.numbers}
    beside = [number for number in kept if number in small]
    if len(small) == len(trees) or len(beside) > TREES_DRAWN // 2:
        beside = []
    sample = [number for number in kept if number not in beside]
    extra = len(trees) + 1
    numbers = sorted(n for n in set(options.trees) if n == extra or not naming.repeated(trees[n - 1]))
    if options.trees:
        if options.consensus and extra not in numbers:
            notes.append(
                f"The consensus is tree {extra}. It is drawn only when it is among the chosen trees."
            )
    else:
        numbers = kept
        if len(kept) + options.consensus > TREES_DRAWN:
            few, said = _default_choice(collection(), sample, options, by_links)
            numbers = sorted([*beside, *few])
            notes += said
        if options.consensus and len(kept) > 1:
            numbers = [*numbers, extra]
    if len(numbers) < 2:
        if skipped := [note for note in map(Note.of, notes) if note.kind == "skipped-tree"]:
            cause = f"{skipped[0].cause} That leaves fewer than the two trees that a drawing needs."
            raise InputError(cause, "skipped-tree", skipped[0].remedies)
        have = f"only {trees_called(numbers)}{sources(trees[n - 1] for n in numbers if n < extra)}"
        remedy = "Lower the burn-in" if len(trees) > 1 else "Add another"
        if options.trees:
            remedy = "Choose another" + (f" (the consensus is tree {extra})" if options.consensus else "")
        raise InputError(f"A drawing needs at least two trees, and has {have}. {remedy}.")
    chosen = {number: trees[number - 1] for number in numbers if number < extra}
    if extra in numbers:
        rooted = not options.outgroup and all(trees[number - 1].rooted for number in sample)
        chosen[extra], note = majority_consensus(collection(), sample, rooted)
        notes.append(note)
    return _uniquely_named(chosen, dict(options.tree_names)), notes


def _check_numbers(trees: Sequence[Tree], options: Options) -> None:
    if not trees:
        raise InputError("A drawing needs at least two trees, and there are none. Add a file of trees.")
    last = len(trees) + options.consensus
    # A name given to the consensus may stay while the consensus is switched off.
    described = {*dict(options.tree_names), *dict(options.support_from).keys() - {0}} - {len(trees) + 1}
    if unknown := sorted(number for number in {*options.trees, *described} if not 1 <= number <= last):
        raise InputError(
            f"There is no tree {listed(unknown)}: {counted(len(trees), 'tree was', 'trees were')} "
            f"read{sources(trees)}. Choose numbers from 1 to {last}."
        )
    if (count := len(set(options.trees))) > TREES_DRAWN:
        raise InputError(f"{count:,} trees are chosen, and the limit is {TREES_DRAWN}. Choose fewer.")


def _default_choice(
    collection: Collection, sample: Sequence[int], options: Options, by_links: bool
) -> tuple[list[int], list[str]]:
    """Pick a few trees from too many. Linked trees are on different taxa, so each file gives one."""
    parts, most = [list(sample)], _A_FEW
    if by_links:
        members, sets = set(sample), sets_of(collection.trees)
        files = [own for each in sets if (own := [n for n in each.numbers if n in members])]
        if len(files) <= 2 and len(sets) > 1:
            parts, most = files, 1
    picks = [_commonest(collection, part, options, most) for part in parts]
    return [number for few, _ in picks for number in few], [note for _, note in picks]


def _commonest(
    collection: Collection, sample: Sequence[int], options: Options, most: int
) -> tuple[list[int], str]:
    """Pick trees of the commonest topologies, and among equally common ones the most typical."""
    groups = collection.topologies(sample, options)
    subject = f"The {len(sample):,} trees{sources(collection.trees[number - 1] for number in sample)}"
    if len(groups) == 1:
        few = list(sample[: min(2, most)])
        return few, f"{subject} all have one topology. Drawn from them: {trees_called(few)}."
    typicality = collection.typicality(groups)
    groups.sort(key=lambda group: (-len(group), -typicality[group[0]]))
    first = set(collection.taxa(groups[0][0]))
    overlapping = (g for g in groups if len(first.intersection(collection.taxa(g[0]))) >= FEWEST_COMMON_TAXA)
    picked = list(islice(overlapping, most))
    picked = picked if len(picked) > 1 else groups[:most]
    few = sorted(group[0] for group in picked)
    if len(groups) == len(sample):
        which = f"all differ in topology. Drawn from the most typical: {trees_called(few)}"
    else:
        counts = listed(f"tree {group[0]} (seen {counted(len(group), 'time')})" for group in picked)
        which = f"have {len(groups):,} topologies. Drawn from the commonest: {counts}"
    return few, f"{subject} {which}. Up to {TREES_DRAWN} can be chosen."


def _uniquely_named(trees: Mapping[int, Tree], given: Mapping[int, str]) -> dict[int, Tree]:
    names = {n: given.get(n, "").strip() or tree.name or f"tree {n}" for n, tree in trees.items()}
    while len(uses := Counter(names.values())) < len(names):
        names = {n: f"{name} #{n}" if uses[name] > 1 else name for n, name in names.items()}
    return {n: tree if tree.name == names[n] else replace(tree, name=names[n]) for n, tree in trees.items()}
