"""The windows and the runs, as files."""

import math

from ..._findings.windows import Track
from ..._messages.words import printable
from ..tables import as_csv
from . import words


def windows_csv(track: Track) -> bytes:
    """Return each window's counts of quartets, which are Twisst's weights."""
    lines = [
        [
            "" if cell is None else cell
            for cell in (*own, *([*counts, every - sum(counts)] if own.tree else [None] * 4))
        ]
        for own, counts, every in zip(
            track.genome.windows, track.quartets.tolist(), track.choices.tolist(), strict=True
        )
    ]
    return as_csv([["tree", "chromosome", "start", "end", *words.names(track), "unresolved"], *lines])


def runs_bed(track: Track) -> bytes:
    """Return all runs, the longest first. The score is the rival's mean weight, up to 1000."""

    def word(text: str) -> str:
        return "_".join(printable(text).replace(" + ", "+").replace(" | ", "|").split())

    names, unnamed = (
        list(map(word, words.names(track))),
        "genome" if track.genome.placed else f"{track.noun}s",
    )
    lines = []
    for run in words.all_runs(track):
        place = f"{word(run.chromosome) or unnamed}\t{math.floor(run.start)}\t{math.ceil(run.end)}"
        lines.append(f"{place}\t{names[run.rival]}\t{round(1000 * run.weight)}\n")
    return "".join(lines).encode()
