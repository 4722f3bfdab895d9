"""The command `differences`."""

import argparse
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .._messages.findings import Asked
from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted, counted_taxa, printable
from .._options import flags
from .._system.files import write_file
from .._system.progress import tell
from .common import TIMES, changes_of, check_output, preparing, say
from .findings import as_text

if TYPE_CHECKING:
    from .._api.differences import Subject
    from .._findings.moves import Moves

ABOUT = "list where trees differ, and the fewest moves that explain it"
_TABLES = ("moves", "groups", "differences")
_PAGES = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "phylolayers differences FILE... [options]"
    parser.add_argument("files", nargs="+", metavar="FILE", type=Path, help="trees, or one saved comparison")
    parser.add_argument("--json", action="store_true", help="print the differences and the moves as JSON")
    parser.add_argument("--all", action="store_true", help="print every difference, not the first 20")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="OUT.csv",
        type=Path,
        help="write a table: the moves if its name ends in moves.csv, each taxon's group if in groups.csv, "
        "and otherwise the differences",
    )
    flags.add_flags(parser, preparing(*TIMES))


def run(given: argparse.Namespace) -> None:
    from .._api.differences import subject
    from .._report.difference_tables import TABLES

    for out in given.output:
        _check_output(out, given.files)
    trees = subject(given.files, changes_of(given))
    say(trees.notes)
    found = trees.moves(lambda count, bound: tell(f"Solving: {count:,} moves, lower bound {bound:,}"))
    say(_doubts(found, trees.options.time_limit))
    for out in given.output:
        kind = next((kind for kind in _TABLES if out.stem.lower().endswith(kind)), "differences")
        write_file(out, TABLES[kind](trees.comparison, trees.style, found))
    if given.json:
        print(json.dumps(_as_json(trees, found)))
    else:
        print("\n".join(map(printable, _as_text(trees, found, Asked(None if given.all else _PAGES)))))


def _check_output(out: Path, files: Sequence[Path]) -> None:
    if out.suffix.lower() != ".csv":
        raise InputError(f"{out}: the name of a table must end in .csv.")
    check_output(str(out), files)


def _doubts(found: "Sequence[Moves]", seconds: float) -> Iterator[Note]:
    longer = [Remedy("Search for longer", {"time_limit": max(60, 10 * round(seconds))})]
    for each in found:
        between = f"from tree {each.trees[0]} to tree {each.trees[1]}"
        if not each.optimal:
            cause = f"The {each.count:,} moves {between} may not be the fewest."
            cause += f" The lower bound is {each.lower_bound:,}."
            yield Note(cause, "moves", longer if each.cut_short else (), warning=True)
        elif each.cut_short:
            yield Note(
                f"The time limit ended the search for the moves {between} in which most taxa stay.",
                "moves",
                longer,
            )


def _as_json(trees: "Subject", found: "Sequence[Moves]") -> dict[str, object]:
    from .._findings.differences import differences
    from .._findings.moves import moves_as_json

    # Without their taxa, which nested differences would repeat many times over.
    listing = [
        {
            "number": each.number,
            "incompatible_clades": each.incompatible_clades,
            "strength": each.percent,
            "depth": each.depth,
            "trees": sorted({trees.comparison.numbers[index] for index, _ in each.clades}),
        }
        for each in differences(trees.comparison)
    ]
    return {"differences": listing, "moves": moves_as_json(found)}


def _as_text(trees: "Subject", found: "Sequence[Moves]", asked: Asked) -> Iterator[str]:
    from .._report.difference_list import difference_list
    from .._report.differences import count_of, headline, tree_names

    listing = difference_list(trees.comparison, trees.style, found, asked)
    yield f"{headline(trees.comparison, found)}."
    if trees.comparison.timeline:
        yield "The trees are dated: `phylolayers ages` lists the ages."
    for each in found if listing.entries else ():
        reference, other = map(tree_names(trees.comparison).get, each.trees)
        common = counted_taxa(len(each.stay) + sum(map(len, each.groups)))
        yield f"From {reference} to {other}: {count_of(each)}, with {len(each.stay):,} of {common} staying."
    yield from as_text(listing)
    if listing.left:
        yield ""
        yield f"And {counted(listing.left, 'more difference')}; --all prints them."
