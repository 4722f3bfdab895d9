"""`windows`, and the values that it returns."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Unpack

from .._findings.windows import Track
from .._messages.brief import BriefTuple, brief
from .._prepare.windows import placed_windows, track_of
from .._report.windows import files, words
from .._system.limits import enough_memory
from .common import Files, Noted, read_with
from .keywords import Keywords

FILES = Files(
    {".csv": files.windows_csv, ".bed": files.runs_bed},
    "Use .csv for the windows, or .bed for the runs. Figures are drawn in the windows view.",
)


@brief
@dataclass(frozen=True)
class Window:
    """One window, with its position as the files have it.

    `quartets` counts the choices of one tip from each group that give AB|CD, AC|BD and AD|BC. It and `tree`
    are None for a window without a tree.

    >>> found = phylolayers.windows("((a,b),c,d);", "chr1:1-500 ((a,b),c,d);\\nchr1:501-900 ((a,c),b,d);")
    >>> [(window.start, window.quartets) for window in found.windows]
    [(1, (1, 0, 0)), (501, (0, 1, 0))]
    """

    tree: int | None
    chromosome: str | None
    start: float | None
    end: float | None
    quartets: tuple[int, int, int] | None


@brief
@dataclass(frozen=True)
class Run:
    """Neighbouring windows, in each of which one rival has more than half of the quartets.

    `topology` is 1 for AC|BD and 2 for AD|BC, and `weight` its mean there. `start` counts from 0, as in BED.

    >>> found = phylolayers.windows("((a,b),c,d);", "chr1:1-500 ((a,b),c,d);\\nchr1:501-900 ((a,c),b,d);")
    >>> [(run.topology, run.chromosome, run.windows) for run in found.runs]
    [(1, 'chr1', 1)]
    """

    topology: int
    chromosome: str | None
    start: float
    end: float
    windows: int
    weight: float


class Windows(Noted):
    """The three topologies of one branch in every window, as `windows` returns them.

    >>> found = phylolayers.windows("((a,b),c,d);", "chr1:1-500 ((a,b),c,d);\\nchr1:501-900 ((a,c),b,d);")
    >>> found.groups, found.means
    ((('a',), ('b',), ('c',), ('d',)), (0.5, 0.5, 0.0))
    >>> found.save("windows.csv", "runs.bed")
    """

    def __init__(self, _track: Track, _notes: tuple[str, ...]) -> None:
        self._track, self._notes = _track, _notes
        # Each side's groups go by their names, so that the order does not depend on the counts.
        sides = [sorted(side, key=_track.members.__getitem__) for side in ((0, 1), (2, 3))]
        self._groups = [at for side in sorted(sides, key=lambda own: _track.members[own[0]]) for at in side]
        self._order = [0, 1, 2] if (sides[0][0], sides[1][0]) in ((0, 2), (1, 3)) else [0, 2, 1]

    def __repr__(self) -> str:
        return f"<Windows: {len(self._track.genome.windows):,} at the branch {self.topologies[0]}>"

    @property
    def reference(self) -> int:
        """The reference's number. A consensus has the number after the last tree."""
        return self._track.reference

    @property
    def branch(self) -> int:
        """The branch's number, as `concordance` gives it."""
        return self._track.branch

    @property
    def groups(self) -> tuple[tuple[str, ...], ...]:
        """The tips of A, B, C and D. The reference has AB|CD."""
        return tuple(self._track.groups[at] for at in self._groups)

    @property
    def topologies(self) -> tuple[str, ...]:
        """The names of AB|CD, AC|BD and AD|BC. With a rooted reference, each names only its clade."""
        return tuple(words.names(self._track)[at] for at in self._order)

    @property
    def means(self) -> tuple[float, ...]:
        """Their shares of a window's quartets, on average. Trees of a tree sequence count by their spans."""
        return tuple(self._track.mean()[self._order].tolist())

    @cached_property
    def windows(self) -> tuple[Window, ...]:
        """The windows, in the order of their files."""
        pairs = zip(self._track.genome.windows, self._track.quartets[:, self._order].tolist(), strict=True)
        return BriefTuple(Window(*own, tuple(counts) if own.tree else None) for own, counts in pairs)

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """The runs of both rivals, the longest first."""
        return BriefTuple(
            Run(self._order.index(own.rival), own.chromosome or None, *own[2:])
            for own in words.all_runs(self._track)
        )

    @property
    def unlike(self) -> str | None:
        """The chromosome that is unlike the others, if one is."""
        return odd.chromosome if (odd := words.unlike(self._track)) else None

    def summary(self) -> str:
        return f"{words.headline(self._track)}."

    def save(self, *paths: str | os.PathLike[str]) -> None:
        """Write the windows (.csv) or the runs (.bed)."""
        FILES.save(self._track, paths)


def windows(*sources: object, **options: Unpack[Keywords]) -> Windows:
    """Weigh the three topologies of a branch in every window (Martin and Van Belleghem 2017).

    Sources are as for `draw`, and the reference is chosen as for `concordance`. Keywords are the fields of
    `Options` that choose and prepare trees. `positions` is a file, a data frame or a list of (chromosome,
    start, end); by default they come from the trees' names. `species` gives the groups. `branch` is by
    default the most disputed that has four groups around it. Every quartet is counted, and roots play no
    part. Raises `InputError` for input that cannot be used.

    >>> found = phylolayers.windows("((a,b),c,d);", "chr1:1-500 ((a,b),c,d);\\nchr1:501-900 ((a,c),b,d);")
    >>> found.windows[1]
    Window(tree=3, chromosome='chr1', start=501, end=900, quartets=(0, 1, 0))
    """
    with enough_memory(can_fit=False):
        inputs, chosen, _ = read_with(sources, options)
        along = placed_windows(inputs, chosen)
        track, notes = track_of(along, chosen.branch)
        return Windows(track, (*inputs.notes, *along.notes, *notes))
