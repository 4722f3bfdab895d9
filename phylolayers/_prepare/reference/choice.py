"""Which tree is the reference, and which trees are the genes. The page and the command line choose alike."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import PurePath

from ..._clades.collection import after_burn_in
from ..._messages.notes import InputError, Note, Remedy
from ..._messages.words import counted, listed
from ..._options import Options
from ..._reading.trees import Reading
from ..._system.limits import TREES_DRAWN
from ..._trees.sets import GENES, SAMPLE, WINDOWS, came_alone, sets_of
from ..._trees.tree import Tree
from ..._trees.words import sources, trees_called
from ..genes import Genes, genes_of

_SPECIES_TREE = re.compile(r"species|astral|concat|supermatrix|supertree", re.IGNORECASE)
_A_FEW = 6  # files, whose order the user is likely to have chosen


def chosen(inputs: Reading, options: Options) -> tuple[int, Genes]:
    """Return the number of the reference, and the genes.

    The number after the last tree stands for the consensus of the genes.
    """
    trees, consensus = inputs.trees, len(inputs.trees) + 1
    check_numbers(inputs, options, "Concordance needs", "Add the genes")
    kept = after_burn_in(trees, options.burn_in, options.kind)
    wanted = sorted(set(options.trees) & set(kept)) if options.trees else kept
    asked = options.reference or (consensus if options.consensus else None)
    reference, notes = (asked, []) if asked else default_reference(trees, wanted)
    notes += _lone_genes(trees, wanted, reference, options.kind)
    genes = genes_of(trees, options, {reference, *set(kept).difference(wanted)}, reference=reference)
    if not genes.numbers:
        remedies = [Remedy("Count all trees", {"trees": ()})] if options.trees else []
        remedies += [Remedy("Take no burn-in", {"burn_in": 0})] if options.burn_in else []
        raise InputError(
            f"Besides the reference, no tree{sources(trees)} is left to count.", "no-genes", remedies
        )
    methods = []
    if len(kept) < len(trees):
        methods.append(f"A burn-in of {options.burn_in * 100:g}% was left out.")
    if set(kept).difference(wanted, [reference]):
        others = sum(number != reference for number in kept)
        methods.append(f"Only {len(genes.numbers):,} of {others:,} {genes.noun}s were chosen to be counted.")
        notes.append(methods[-1])
    return reference, replace(genes, notes=(*notes, *genes.notes), methods=(*methods, *genes.methods))


def check_numbers(inputs: Reading, options: Options, needs: str, remedy: str, fewest: int = 2) -> None:
    trees, consensus = inputs.trees, len(inputs.trees) + 1
    if len(trees) < fewest:
        skipped = [note.cause for note in map(Note.of, inputs.notes) if note.kind == "skipped-tree"]
        have = f"only one{sources(trees)}" if trees else "none"
        raise InputError(" ".join([*skipped, f"{needs} at least two trees, and has {have}. {remedy}."]))
    named = {*options.trees, *dict(options.tree_names), *dict(options.support_from).keys() - {0}}
    if unknown := sorted(
        number for number in {*named, options.reference or 1} if not 1 <= number <= consensus
    ):
        raise InputError(
            f"There is no tree {listed(unknown)}: {counted(len(trees), 'tree was', 'trees were')} "
            f"read{sources(trees)}. Choose numbers from 1 to {len(trees)}, or {consensus} for the consensus."
        )


def _lone_genes(trees: Sequence[Tree], wanted: Sequence[int], reference: int, kind: str) -> list[str]:
    """Beside genes, neither a tree that came alone nor a sample is likely to be meant as genes."""
    sets = sets_of(trees, kind)
    several = [own for own in sets if not own.alone]
    loci = [own for own in several if own.kind in (GENES, WINDOWS)]
    alone = [own.numbers[0] for own in sets if own.alone]
    notes: list[str] = []

    def warn(numbers: Iterable[int], cause: Callable[[list[int]], str]) -> None:
        counted_too = sorted(set(numbers).intersection(wanted) - {reference})
        rest = tuple(sorted(set(wanted).difference(counted_too)))
        if counted_too and set(rest) - {reference}:
            remedy = Remedy(f"Leave {'it' if len(counted_too) == 1 else 'them'} out", {"trees": rest})
            notes.append(Note(cause(counted_too), "lone-gene", [remedy], warning=True))

    def files(numbers: Sequence[int]) -> str:
        return sources([trees[number - 1] for number in numbers])

    many = any(len(own.numbers) > TREES_DRAWN for own in several)
    if len(alone) <= TREES_DRAWN and (many or any(not own.guessed for own in loci)):
        include = "The genes include" if loci else "The trees that are counted include"
        warn(alone, lambda own: f"{include} {trees_called(own)}{files(own)}, which came alone.")
    if loci:
        sampled = (number for own in several if own.kind == SAMPLE for number in own.numbers)
        warn(sampled, lambda own: f"The genes include {counted(len(own), 'tree')} of a sample{files(own)}.")
    elif len(samples := [own for own in several if own.kind == SAMPLE and {*own.numbers} & {*wanted}]) > 1:
        cause = (
            f"The trees of {len(samples):,} samples ({listed((own.name for own in samples), 3)}) are counted "
            "as one. For a verdict from each, give one tree of each, or use the supports view."
        )
        notes.append(Note(cause, "pooled-samples", warning=True))
    return notes


def default_reference(trees: Sequence[Tree], wanted: Sequence[int]) -> tuple[int, list[str]]:
    """Prefer a tree that came alone. Among hundreds of equals, the first would be an arbitrary choice."""
    consensus = len(trees) + 1
    alone = [n for n in came_alone(trees) if len(set(trees[n - 1].taxa)) == len(trees[n - 1].taxa)]
    doubtful = {n for n in alone if (origin := trees[n - 1].origin) and origin.doubtful}
    if alone == [1] and not doubtful:
        return 1, []
    files = {n: PurePath(trees[n - 1].file).name for n in alone}
    named = [number for number, file in files.items() if _SPECIES_TREE.search(file)]
    if len(named) == 1 and (len(alone) > _A_FEW or alone[0] != 1):
        number, why = named[0], "for its name"
    elif len(alone) == 1:
        number, why = alone[0], "which came alone"
        folders = {f"{tree.origin.group}/" for tree in trees if tree.origin and tree.origin.group}
        if doubtful:
            why = "only because it is not named like the genes"
        elif trees[number - 1].file.startswith(tuple(folders)):
            why = "which stands apart from the others"
    elif not (alone := [n for n in alone if n in wanted]) or _is_series([files[n] for n in alone]):
        return consensus, []
    else:
        number, why = alone[0], "only because it comes first"
    cause = f"The reference is tree {number}{sources([trees[number - 1]])}, {why}."
    remedy = Remedy("Take the consensus of all", {"reference": consensus})
    return number, [Note(cause, "default-reference", [remedy], warning=number in doubtful)]


def _is_series(files: Sequence[str]) -> bool:
    """Whether the first of many files is named like most others: gene1.nwk, gene2.nwk and so on."""
    shapes = [re.sub(r"\d+", "0", re.sub(r"[A-Z]", "A", file)) for file in files]
    return len(files) > TREES_DRAWN and "." in files[0] and 2 * shapes.count(shapes[0]) > len(files)
