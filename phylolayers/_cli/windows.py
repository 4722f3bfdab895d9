"""`phylolayers windows`."""

import argparse
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._messages.words import counted, percent, printable
from .._options import flags
from .._system.progress import tell
from .common import SPECIES, add_files, changes_of, check_outputs, preparing, say
from .findings import in_columns

if TYPE_CHECKING:
    from .._api.windows import Windows

ABOUT = "weigh the three topologies of a branch along the genome"
_MOST_CHROMOSOMES = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    endings = ".csv (the windows) or .bed (the rivals' runs)"
    add_files(parser, "the windows, and any reference", endings)
    flags.add_flags(parser, preparing(*SPECIES, "positions", "branch"))


def run(given: argparse.Namespace) -> None:
    from .._api.windows import FILES, windows

    check_outputs(given, FILES.writer)
    found = windows(given.files, **changes_of(given))
    tell("Writing")
    found.save(*given.output)
    say(found.notes)
    if given.json:
        keys = ("reference", "branch", "groups", "topologies", "means", "unlike")
        lists = {"windows": list(map(vars, found.windows)), "runs": list(map(vars, found.runs))}
        notes = list(map(flags.with_flags, found.notes))
        print(json.dumps({key: getattr(found, key) for key in keys} | lists | {"notes": notes}))
    else:
        print("\n".join(map(printable, [found.summary()] if given.output else _as_text(found))))


def _as_text(found: "Windows") -> Iterator[str]:
    from .._report.windows import lists, words

    track = found._track
    names, chromosomes = words.names(track), track.genome.chromosomes
    yield from (found.summary(), "", f"Branch {track.branch} of {track.reference_name}")
    means = [("All", track.mean(), int(track.counted.sum()))]
    if 1 < len(chromosomes) <= _MOST_CHROMOSOMES:
        means += [(name, track.mean(own), int(track.counted[own].sum())) for name, own in chromosomes.items()]
    lines = [
        ["", f"{track.noun}s", *names],
        *([name, f"{n:,}", *map(percent, own[:3])] for name, own, n in means),
    ]
    yield from in_columns(lines)
    for rival in (1, 2):
        runs = [own for own in words.all_runs(track) if own.rival == rival]
        yield from ("", f"{names[rival]} has {counted(len(runs), 'run')}{'. The longest:' if runs else '.'}")
        yield from (f"  {lists.run_words(track, own)}" for own in runs[: lists.RUNS_LISTED])
