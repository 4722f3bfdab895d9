"""From the trees that were read to the quartets of each window at one branch of the reference."""

from dataclasses import dataclass, replace

import numpy as np

from .._findings.concordance import Branch, Concordance, Splits, Verdict
from .._findings.concordance.frame import BranchSides
from .._findings.windows import Genome, Track
from .._findings.windows.check import check_windows
from .._findings.windows.counting import groups_of, quartet_counts
from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted, percent
from .._options import Options
from .._reading.trees import Reading
from .._trees.comparison import Comparison
from .._trees.marked import Marked
from .._trees.tree import Bools
from .concordance import Prepared, counted_on, prepared_genes
from .individuals import as_arrays
from .positions import genome_of
from .steps import compare
from .weak import SHORT, limits_of, weak_branches

_MUCH = 0.1  # of the quartets


@dataclass(frozen=True, eq=False, kw_only=True)
class Along(Marked[Concordance]):
    """Concordance numbers the branches. The rest is what it takes to count at any of them."""

    ready: Prepared
    genome: Genome
    weak: tuple[Bools, ...]  # for their supports alone: Twisst takes every branch as written, however short
    splits: Splits


def placed_windows(inputs: Reading, options: Options) -> Along:
    ready = prepared_genes(inputs, options)
    marked = counted_on(ready)
    genome, notes = genome_of(inputs.trees, ready.work.genes.numbers, options)
    weak, splits = tuple(ready.weak), ready.splits
    if any(own.any() for own in weak):
        as_written = replace(options, contract_zero=False)
        weak = tuple(
            weak_branches(replace(own, rooted=False), limits_of(own, as_written)) for own in ready.trees
        )
        splits = Splits.of(splits.taxa, as_arrays(ready.trees, weak, splits.taxa))
    untrue = {
        own for own in (*ready.work.genes.notes, *ready.work.genes.methods) if Note.of(own).kind == SHORT
    }
    marked = replace(
        marked,
        notes=tuple(note for note in (*marked.notes, *notes) if note not in untrue),
        methods=tuple(method for method in marked.methods if method not in untrue),
    )
    return Along(**vars(marked), ready=ready, genome=genome, weak=weak, splits=splits)


def track_of(along: Along, number: int | None) -> tuple[Track, list[str]]:
    """Count at a branch, by default the most disputed that has four groups around it."""
    found, ready, tree = along.found, along.ready, along.found.reference
    frame = BranchSides.of(tree, ready.forks)
    lines = zip(frame.node.tolist(), frame.other_end.tolist(), frame.groups.tolist(), strict=True)
    # Two individuals of a species are not two groups.
    around = {node: own for node, end, own in lines if own[0] >= 0 and not {node, end} & ready.forks.keys()}
    fours = [own for own in found.branches if own.node in around]
    branch = _chosen(found, fours, number)
    group = groups_of(tree, around[branch.node])
    counts, choices = quartet_counts(along.splits, group)
    if _is_swapped(found, branch, counts, choices):
        group, counts = np.array([1, 0, 2, 3])[group], counts[:, [0, 2, 1]]
    taxa = np.array(tree.taxa, dtype=object)
    leaves = [taxa[group == at].tolist() for at in range(4)]
    check_windows(leaves, ready.trees, along.weak, counts, choices)

    place = {own.tree: at for at, own in enumerate(along.genome.windows)}
    sums = np.zeros((len(along.genome.windows), 4), dtype=np.int64)
    np.add.at(sums, [place[own] for own in ready.numbers], np.column_stack([counts, choices]))
    species = {leaf: name for node, name in ready.forks.items() for leaf in tree.clade(node)}
    members = tuple(tuple(sorted({species.get(leaf, leaf) for leaf in own})) for own in leaves)
    track = Track(
        reference=found.number,
        reference_name=f"the {tree.name}" if found.is_consensus else f"“{tree.name}”",
        branch=branch.number,
        groups=tuple(tuple(tip for name in own for tip in ready.tips[name]) for own in members),
        members=members,
        rooted=tree.rooted and tree.parent[branch.node] > 0,
        genome=along.genome,
        quartets=sums[:, :3],
        choices=sums[:, 3],
        others=tuple((own.number, own.name) for own in fours),
        noun=ready.work.genes.noun,
    )
    if not track.counted.any():
        cause = f"No {found.noun} has a tip of each of the four groups around branch {branch.number}."
        raise InputError(cause, "no-quartet", [Remedy("Choose another branch", asks="branch")])
    notes: list[str] = []
    if lacking := len(ready.work.genes.numbers) - int(track.counted.sum()):
        lack = counted(lacking, f"{track.noun} lacks", f"{track.noun}s lack")
        notes.append(f"{lack} one of the four groups, and {'is a gap' if lacking == 1 else 'are gaps'}.")
    if along.splits is not ready.splits:
        firm = quartet_counts(ready.splits, group)[0].sum(axis=1)
        if share := float(((counts.sum(axis=1) - firm) / np.maximum(choices, 1))[choices > 0].mean()):
            cause = (
                f"Branches of no real length decide {percent(share)} of the quartets. They count as written,"
            )
            notes.append(Note(f"{cause} as in Twisst, but may be resolved at random.", warning=share > _MUCH))
    return track, notes


def _chosen(found: Concordance, fours: list[Branch], number: int | None) -> Branch:
    if not fours:
        raise InputError(
            "No branch of the reference has just four groups around it, so none has three topologies.",
            "no-four-groups",
            [Remedy("Draw the concordance", {"view": "concordance", "branch": None})],
        )
    if branch := next((own for own in fours if number in (None, own.number)), None):
        return branch
    if number and number <= len(found.branches):
        cause = (
            f"Branch {number}, {found.branches[number - 1].name}, does not have just four groups around it."
        )
    else:
        inner = counted(len(found.branches), "inner branch", "inner branches")
        cause = f"There is no branch {number}: the reference has {inner}."
    raise InputError(cause, "no-branch", [Remedy("Take the most disputed", {"branch": None})])


def _is_swapped(found: Concordance, branch: Branch, counts: np.ndarray, choices: np.ndarray) -> bool:
    """The rival with more whole trees comes first, as in the pies, and else that with more quartets."""
    said = found.verdicts[branch.number - 1]
    if branch.alternatives[0] > branch.alternatives[1] and len(said) == len(counts):
        counts, choices = counts[said == Verdict.FIRST.value], choices[said == Verdict.FIRST.value]
    return bool(((counts[:, 2] - counts[:, 1]) / np.maximum(choices, 1)).sum() > 0)


def beside_reference(along: Along, options: Options) -> Comparison:
    """Return the reference as tree 1, and the opened window's tree as tree 2."""
    ready, found, number = along.ready, along.found, options.open_window
    trees = [tree for tree, own in zip(ready.trees, ready.numbers, strict=True) if own == number]
    if not trees:
        way_on = Remedy("Draw all windows", {"open_window": None})
        raise InputError(
            f"Tree {number} is none of the {found.noun}s that are counted.", "no-window", [way_on]
        )
    tree = max(trees, key=lambda own: len(own.taxa))
    place = next(own.place for own in along.genome.windows if own.tree == number)
    rooted = tree.rooted and not options.outgroup and options.rooting != "midpoint"
    pair = [
        replace(found.reference, name="Reference", origin=None, file=""),
        replace(tree, name=place or tree.name, rooted=rooted, origin=None),
    ]
    plain = Options(
        exact_names=True,
        drop=sorted(set(tree.taxa).difference(found.reference.taxa)),
        min_support=options.min_support,
        contract_zero=options.contract_zero,
    )
    return compare(pair, plain)
