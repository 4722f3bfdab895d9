"""What the user says of time, applied to the trees."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from .._findings.ages import Estimate, Timeline, Undated, aligned
from .._messages.notes import Note, Remedy
from .._messages.words import listed
from .._options import Options
from .._options.times import year_of, years_in
from .._trees.tree import Tree

Dated = tuple[str, Mapping[int, Tree]]  # an analysis: its name, and its trees by number


def timeline_of(analyses: Sequence[Dated], options: Options, reference: int = 0) -> Timeline | Undated:
    """The trees are under matched names, and not yet rooted, pruned or contracted."""
    units = {number: years_in(unit) for number, unit in cast(Iterable[tuple[int, str]], options.unit)}
    estimates = [
        Estimate(name, tuple(trees.values()), next((units[n] for n in (*trees, 0) if n in units), None))
        for name, trees in analyses
    ]
    year = year_of(options.youngest_date) if options.youngest_date else None
    return aligned(estimates, reference, bool(units or year), year)


def unit_notes(timeline: Timeline, options: Options) -> list[Note]:
    """Say which analyses borrow their unit, where the user gave one to others only."""
    if not options.unit or not timeline.borrowing:
        return []
    names = [timeline.analyses[index].name for index in timeline.borrowing]
    lender = next(own.name for at, own in enumerate(timeline.analyses) if at not in timeline.borrowing)
    cause = f"No unit of time was given for {listed(names, 3)}, so that of {lender} is used."
    return [Note(cause, "time-units", [Remedy("Give each tree's unit", asks="unit")], warning=True)]
