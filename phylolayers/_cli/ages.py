"""`phylolayers ages`."""

import argparse
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._messages.words import counted, printable
from .._options import flags
from .._system.progress import tell
from .common import TIMES, add_files, changes_of, check_outputs, preparing, say
from .findings import as_text

if TYPE_CHECKING:
    from .._api.ages import Ages

ABOUT = "say which ages differ between dated trees"
_FIRST = 30  # forks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    endings = ".csv (the table) or .nex (the reference, with all ages at its forks)"
    add_files(parser, "the reference, then the others", endings)
    parser.add_argument("--all", action="store_true", help=f"print every fork, not the first {_FIRST}")
    flags.add_flags(parser, preparing(*TIMES))


def run(given: argparse.Namespace) -> None:
    from .._api.ages import FILES, ages

    check_outputs(given, FILES.writer)
    found = ages(given.files, **changes_of(given))
    tell("Writing")
    found.save(*given.output)
    say(found.notes)
    if given.json:
        print(json.dumps(_as_json(found)))
    else:
        print("\n".join(map(printable, [found.summary()] if given.output else _as_text(found, given.all))))


def _as_json(found: "Ages") -> dict[str, object]:
    return {
        "reference": found.reference,
        "analyses": [{"name": name, "trees": trees} for name, trees in found.analyses.items()],
        "clades": [vars(own) | {"ages": [age and vars(age) for age in own.ages]} for own in found.clades],
        "notes": list(map(flags.with_flags, found.notes)),
    }


def _as_text(answer: "Ages", whole: bool) -> Iterator[str]:
    from .._report.ages.lists import NO_CLADE, as_table

    found = answer._found
    forks = found.branches[: None if whole else _FIRST]
    yield from (answer.summary(), "", *as_text(as_table(found, forks)), "")
    if left := len(found.branches) - len(forks):
        yield f"And {counted(left, 'more fork')}; --all prints them."
    if any(fork.disputed for fork in forks):
        yield "* The intervals do not overlap."
    if any(found.ages.unshared[fork.node] for fork in forks):
        yield f"With “{NO_CLADE}”, the age is that of the taxa's common ancestor, and is not compared."
    if not found.ages.dating.unit:
        yield "Ages are in the unit of the files; --unit says what that is."
