"""Which tree is the reference, and which trees are the genes."""

from collections.abc import Sequence
from dataclasses import replace

from ..._clades.collection import after_burn_in, files_of
from ..._messages.errors import InputError
from ..._messages.notes import Note, Remedy
from ..._messages.words import counted, listed
from ..._options import Options
from ..._prepare.genes import Genes, genes_of
from ..._reading.trees import Reading
from ..._system.limits import TREES_DRAWN
from ..._trees.tree import Tree
from ..._trees.words import sources, trees_called


def chosen(inputs: Reading, options: Options) -> tuple[int, Genes]:
    """Return the number of the reference, and the genes.

    The number after the last tree stands for the consensus of the genes.
    """
    trees, consensus = inputs.trees, len(inputs.trees) + 1
    if len(trees) < 2:
        skipped = [note.cause for note in map(Note.of, inputs.notes) if note.kind == "skipped-tree"]
        have = f"only one{sources(trees)}" if trees else "none"
        raise InputError(
            " ".join([*skipped, f"Concordance needs at least two trees, and has {have}. Add the genes."])
        )
    named = {*options.trees, *dict(options.tree_names), *dict(options.support_from).keys() - {0}}
    if unknown := sorted(
        number for number in {*named, options.reference or 1} if not 1 <= number <= consensus
    ):
        raise InputError(
            f"There is no tree {listed(unknown)}: {counted(len(trees), 'tree was', 'trees were')} "
            f"read{sources(trees)}. Choose numbers from 1 to {len(trees)}, or {consensus} for the consensus."
        )
    kept = after_burn_in(trees, options.burn_in)
    wanted = sorted(set(options.trees) & set(kept)) if options.trees else kept
    asked = options.reference or (consensus if options.consensus else None)
    reference, notes = (asked, _lone_genes(trees, wanted, asked)) if asked else _default(trees, wanted)
    genes = genes_of(trees, options, {reference, *set(kept).difference(wanted)})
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
        methods.append(f"Only {len(genes.numbers):,} of {others:,} genes were chosen to be counted.")
        notes.append(methods[-1])
    return reference, replace(genes, notes=(*notes, *genes.notes), methods=(*methods, *genes.methods))


def _lone_genes(trees: Sequence[Tree], wanted: Sequence[int], reference: int) -> list[str]:
    """A tree that came alone beside a file of many is likelier a species tree than a gene."""
    files = files_of(trees)
    alone = {file[0] for file in files if len(file) == 1}
    counted_too = sorted(alone.intersection(wanted) - {reference})
    rest = [number for number in wanted if number not in counted_too]
    beside_many = len(alone) <= TREES_DRAWN < max(map(len, files))
    if not (beside_many and counted_too and set(rest) - {reference}):
        return []
    which = trees_called(counted_too)
    cause = f"The genes include {which}{sources([trees[n - 1] for n in counted_too])}, which came alone."
    them = "it" if len(counted_too) == 1 else "them"
    return [Note(cause, "lone-gene", [Remedy(f"Leave {them} out", {"trees": tuple(rest)})], warning=True)]


def _default(trees: Sequence[Tree], wanted: Sequence[int]) -> tuple[int, list[str]]:
    files = files_of(trees)
    if len(files) == 1 or not wanted:
        return len(trees) + 1, []
    alone = [file[0] for file in files if len(file) == 1]
    if alone == [1]:
        return 1, []
    first = wanted[0]
    remedies = [Remedy("Take the consensus of all", {"reference": len(trees) + 1})]
    likely = len(alone) == 1 and alone != [first]
    if likely:
        remedies.insert(
            0, Remedy(f"Take {trees[alone[0] - 1].name}, which came alone", {"reference": alone[0]})
        )
    cause = f"The reference is tree {first}{sources([trees[first - 1]])}, only because it comes first."
    return first, [Note(cause, "default-reference", remedies, warning=first not in alone)]
