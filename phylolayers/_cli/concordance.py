"""`phylolayers concordance`."""

import argparse
import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from .._messages.notes import InputError
from .._messages.words import counted, listed, printable
from .._options import flags
from .._options.kinds import spell_numbers
from .._system.progress import tell
from .common import SPECIES, add_files, changes_of, check_outputs, preparing, say
from .findings import as_text

if TYPE_CHECKING:
    from .._api.concordance import Branch, Concordance
    from .._findings.concordance import values

ABOUT = "count the genes for and against each branch of a species tree"
_OUTLIERS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    endings = ".csv (the branches), .genes.csv, .duplications.csv or .nex (the annotated reference)"
    add_files(parser, "a species tree, then the genes", endings)
    parser.add_argument("--quartets", action="store_true", help="add the shares of quartets at each branch")
    parser.add_argument(
        "--branch",
        dest="listed",
        type=int,
        metavar="N",
        help="print the rivals of this branch, and the genes behind each",
    )
    flags.add_flags(parser, preparing(*SPECIES))


def run(given: argparse.Namespace) -> None:
    from .._api.concordance import FILES, concordance
    from .._report.concordance.lists import branch_table

    check_outputs(given, FILES.writer)
    found = concordance(given.files, quartets=given.quartets, **changes_of(given))
    tell("Writing")
    # The public branches list their taxa, which in a deep tree takes far longer than counting.
    branches = found._found.branches
    if given.listed is not None and not 1 <= given.listed <= len(branches):
        inner = counted(len(branches), "inner branch", "inner branches")
        raise InputError(f"There is no branch {given.listed}: the reference has {inner}.")
    found.save(*given.output)
    say(found.notes)
    shown = slice(None) if given.listed is None else slice(given.listed - 1, given.listed)
    if given.json:
        print(json.dumps(_as_json(found, found.branches[shown], given.quartets)))
    elif given.output and given.listed is None:
        print(printable(found.summary()))
    else:
        lines = [
            found.summary(),
            "",
            *as_text(branch_table(found._found, branches[shown], given.quartets)),
            "",
        ]
        lines += _outliers(found) if given.listed is None else _rivals(found, branches[shown][0])
        print("\n".join(map(printable, lines)))


def _as_json(found: "Concordance", branches: Sequence["Branch"], quartets: bool) -> dict[str, object]:
    def entry(branch: "Branch") -> dict[str, object]:
        rivals = [vars(rival) | {"count": len(rival.genes)} for rival in branch.rivals]
        own = {key: value for key, value in vars(branch).items() if quartets or key != "quartets"}
        return own | {"rivals": rivals}

    return {
        "reference": found.reference,
        "consensus": found.is_consensus,
        "genes": len(found.genes),
        "branches": list(map(entry, branches)),
        "by_gene": list(map(vars, found.genes)),
        **({"duplications": list(map(vars, found.duplications))} if found.duplications else {}),
        "notes": list(map(flags.with_flags, found.notes)),
    }


def _outliers(found: "Concordance") -> Iterator[str]:
    from .._report.concordance.words import wholes

    noun = found._found.noun
    if found.duplications:
        yield "The clades with most duplications:"
        for own in found.duplications[:_OUTLIERS]:
            # The root's may be older than the species that a focus or a drop has left.
            at_root = len(own.taxa) == len(found._found.reference.taxa)
            where = "before the root" if at_root else listed(own.taxa)
            yield from [f"  {own.count:,}: {where}"] * bool(own.count)
        yield ""
    yield f"The least concordant {wholes(found._found)}:"
    for gene in found.genes[:_OUTLIERS]:
        decisive = gene.concordant + gene.disagreeing + gene.unresolved
        yield (
            f"  {gene.name} (tree {gene.number}): {gene.concordant:,} of "
            f"{counted(decisive, 'branch', 'branches')} concordant, "
            f"{gene.disagreeing:,} contradicted, {gene.unresolved:,} unresolved"
        )
    yield ""
    yield (
        f"--branch N lists the {noun}s behind a branch's rivals, and `draw --view concordance` takes it too."
    )


def _rivals(found: "Concordance", branch: "values.Branch") -> Iterator[str]:
    from .._report.concordance.words import unequal_sentence

    name_of = {gene.number: gene.name for gene in found.genes}
    if not branch.rivals:
        yield f"No {found._found.noun} contradicts this branch."
    yield from filter(None, [unequal_sentence(found._found, branch)])
    for rival in branch.rivals:
        yield f"{rival.name}: {len(rival.genes):,} of {found._found.counted(len(found._found.numbers))}"
        yield f"  {', '.join(name_of[number] for number in dict.fromkeys(rival.genes))}"
        yield f"  trees {spell_numbers(dict.fromkeys(rival.genes))}"
