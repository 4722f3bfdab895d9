"""`phylolayers supports`."""

import argparse
import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from .._messages.words import printable
from .._options import flags
from .._options.kinds import as_share
from .._system.progress import tell
from .common import CLADES, add_files, changes_of, check_outputs, preparing, say
from .findings import as_text

if TYPE_CHECKING:
    from .._api.supports import Supports

ABOUT = "say which analyses have each branch of a tree, or each named clade"
_OWN = ("analysis_order", "hide_below", "strong_support")
_KEY = "[n] contradicts it with that support; + and × have no value; – is unresolved{}; · lacks the taxa."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    endings = ".csv (the branches), .clades.csv (named clades), or .nwk or .nex (the labelled tree)"
    add_files(parser, "the reference, then the others", endings)
    flags.add_flags(parser, preparing(*CLADES, *_OWN))


def run(given: argparse.Namespace) -> None:
    from .._api.supports import FILES, supports

    check_outputs(given, FILES.writer)
    found = supports(given.files, **changes_of(given))
    tell("Writing")
    found.save(*given.output)
    say(found.notes)
    if given.json:
        print(json.dumps(_as_json(found)))
    else:
        print("\n".join(map(printable, [found.summary()] if given.output else _as_text(found))))


def _as_json(found: "Supports") -> dict[str, object]:
    lists = {"branches": found.branches} | ({"clades": found.clades} if found.clades else {})
    return {
        "reference": found.reference,
        "analyses": list(map(asdict, found.analyses)),
        **{
            key: [vars(own) | {"verdicts": list(map(vars, own.verdicts))} for own in splits]
            for key, splits in lists.items()
        },
        "notes": list(map(flags.with_flags, found.notes)),
    }


def _as_text(answer: "Supports") -> Iterator[str]:
    from .._report.supports import lists, words

    found, style = answer._found, answer._style
    yield from (answer.summary(), "")
    yield from (
        f"#{at}  {words.described(found, [own])}" for at, own in enumerate(words.in_order(found, style), 1)
    )
    for splits in filter(None, (words.shown_clades(found), found.branches)):
        yield ""
        yield from as_text(lists.as_table(found, splits, style))
    yield from (
        "",
        _KEY.format(f", or below {as_share(style.hide_below) * 100:g}%" if style.hide_below else ""),
    )
