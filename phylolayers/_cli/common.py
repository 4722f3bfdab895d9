"""What the commands share: messages, and options from flags."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from .._messages.notes import InputError
from .._messages.words import printable
from .._options import SETTINGS, flags
from .._options.settings import Stage
from .._system.files import check_writable, read_file
from .status import line_wiped

_OF_THE_TABLE = ("table", "ignore_case", "names_from")


SPECIES = ("species", "species_from", "copies")
CLADES, TIMES = ("clades", "clade_column"), ("unit", "youngest_date")
_OF_SOME_ANSWERS = {"view", "links", "quartets", "positions", *SPECIES, *CLADES, *TIMES}


def options_up_to(stage: Stage) -> list[str]:
    """The table comes too, since its values can stand for taxa."""
    return [name for name, setting in SETTINGS.items() if setting.stage <= stage or name in _OF_THE_TABLE]


def preparing(*own: str) -> list[str]:
    """Return the options that choose and prepare trees for every answer, and a command's `own`."""
    return [
        *(name for name in options_up_to(Stage.PREPARE) if name not in _OF_SOME_ANSWERS),
        *own,
        "time_limit",
    ]


def add_files(parser: argparse.ArgumentParser, files: str, endings: str) -> None:
    """Add what every answer takes: its `files`, --json, and outputs that end in `endings`."""
    parser.usage = f"{parser.prog} FILE... [options]"
    parser.add_argument("files", nargs="+", metavar="FILE", type=Path, help=files)
    parser.add_argument("--json", action="store_true", help="print everything, as JSON")
    parser.add_argument(
        "-o", "--output", action="append", default=[], metavar="OUT", help=f"ends in {endings}"
    )


def say(lines: Iterable[str]) -> None:
    with line_wiped():
        for line in lines:
            print("\n".join(map(printable, flags.with_flags(line).split("\n"))), file=sys.stderr)


def changes_of(given: argparse.Namespace) -> dict[str, Any]:
    from .._exchange.tables import TableFile

    changes = {}
    for name, (first, *more) in flags.given_values(given).items():
        if more:  # a table, and single lines for it
            first = TableFile(read_file(first), first.name, more[0])
        changes[name] = first
    return changes


def check_output(out: str, files: Sequence[Path]) -> None:
    """Refuse, before any work, an output that would replace an input or cannot be written."""
    check_writable(out)
    if os.path.realpath(out) in map(os.path.realpath, files):
        raise InputError(f"{out}: this is one of the input files. Choose another name for the output.")


def check_outputs(given: argparse.Namespace, kind_of: Callable[[str], object]) -> None:
    """Do that for each output of a command, whose tables are inputs too. `kind_of` refuses a wrong ending."""
    tables = [own for values in flags.given_values(given).values() for own in values if isinstance(own, Path)]
    for out in given.output:
        kind_of(out)
        check_output(out, [*given.files, *tables])
