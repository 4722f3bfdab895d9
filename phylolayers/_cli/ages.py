"""`phylolayers ages`."""

import argparse
import json
import math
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
        "clades": list(_clades(found)),
        "notes": list(map(flags.with_flags, found.notes)),
    }


def _clades(answer: "Ages") -> Iterator[dict[str, object]]:
    """`ages` has an entry for each tree, and `by_analysis` only one for a whole sample."""
    from .._findings.ages.forks import sampled_ages

    found, timeline = answer._found, answer._found.timeline
    assert timeline
    samples = {
        at: sampled_ages(found.reference, timeline, at) for at, own in enumerate(found.trees) if own[1:]
    }
    for clade, fork in zip(answer.clades, found.branches, strict=True):
        summed = [age and vars(age) for age in clade.ages]
        by_tree = {numbers[0]: own for numbers, own in zip(found.trees, summed, strict=True)}
        for at, (ages, same, _) in samples.items():
            own = (ages[fork.node] / timeline.factors[at]).tolist(), same[fork.node].tolist()
            for number, age, has in zip(found.trees[at], *own, strict=True):
                by_tree[number] = (
                    None if math.isnan(age) else {"age": age, "interval": None, "same_clade": has}
                )
        yield vars(clade) | {"ages": [by_tree[number] for number in sorted(by_tree)], "by_analysis": summed}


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
