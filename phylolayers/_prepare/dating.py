"""What the user says of time, applied to the trees, and what stands in the way of comparing ages."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from .._findings.ages import Ages, Estimate, Timeline, Undated, aligned
from .._messages.notes import InputError, Note, Remedy
from .._messages.times import figure
from .._messages.words import counted, listed
from .._options import Options
from .._options.times import is_age, year_of, years_in
from .._trees.tree import Tree

_OTHER_UNIT = 8  # units differ tenfold or more, and estimates by a little
Numbered = tuple[str, Mapping[int, Tree]]  # an analysis: its name, and its trees by number


def timeline_of(analyses: Sequence[Numbered], options: Options, reference: int = 0) -> Timeline | Undated:
    """The trees are under matched names, and not yet rooted, pruned or contracted."""
    units = {number: years_in(unit) for number, unit in cast(Iterable[tuple[int, str]], options.unit)}
    estimates = [
        Estimate(name, tuple(trees.values()), next((units[n] for n in (*trees, 0) if n in units), None))
        for name, trees in analyses
    ]
    year = year_of(options.youngest_date) if options.youngest_date else None
    if is_age(options.youngest_date) and not units:
        cause = f"The youngest tip is {options.youngest_date} old, but the trees' unit of time is not given."
        raise InputError(cause, "time-units", [Remedy("Give the unit", asks="unit")])
    return aligned(estimates, reference, bool(units or year), year)


def unit_notes(timeline: Timeline, options: Options) -> list[Note]:
    """Say which analyses borrow their unit, where the user gave one to others only."""
    if not options.unit or not timeline.borrowing:
        return []
    names = [timeline.analyses[index].name for index in timeline.borrowing]
    lender = next(own.name for at, own in enumerate(timeline.analyses) if at not in timeline.borrowing)
    cause = f"No unit of time was given for {listed(names, 3)}, so that of {lender} is used."
    return [Note(cause, "time-units", [Remedy("Give each tree's unit", asks="unit")], warning=True)]


def depth_warning(ages: Ages) -> Note | None:
    """Warn where the files seem to count in different units."""
    analyses = ages.dating.names
    ratios = [ages.depth_ratio(index) for index in range(len(analyses))]
    if max(ratios) < _OTHER_UNIT * min(ratios):
        return None
    deep, shallow = (analyses[ratios.index(ratio)] for ratio in (max(ratios), min(ratios)))
    cause = (
        f"{deep} is {figure(max(ratios) / min(ratios), 2)} times as deep as {shallow}. "
        "They may be in different units, and then their ages cannot be compared."
    )
    return Note(cause, "time-units", [Remedy("Give each tree's unit", asks="unit")], warning=True)


def refusal(undated: Undated) -> InputError:
    """Say why there are no ages to compare."""
    which = f"{undated.name} ({undated.file})" if undated.file not in ("", undated.name) else undated.name
    ways = [Remedy("Compare the topologies", {"view": "overlay"})]
    if undated.tips is None:
        why = "it lacks branch lengths"
    else:
        nearest, furthest = (figure(depth, 4) for depth in undated.tips)
        why = f"its tips lie from {nearest} to {furthest} from the root, and its file gives no dates"
        ways.append(Remedy("Give the unit if the lengths are times", asks="unit"))
    more = ""
    if undated.others:
        more = f" Nor {'is' if undated.others == 1 else 'are'} {counted(undated.others, 'other')}."
    cause = (
        f"{which} is not dated: {why}.{more} Ages need trees from a program such as BEAST, MCMCtree or LSD2."
    )
    return InputError(cause, "undated", ways)
