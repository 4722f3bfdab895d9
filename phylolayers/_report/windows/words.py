"""The topologies, the places and the answer, in words."""

from ..._findings.windows import Track
from ..._findings.windows.patterns import Outlier, Run, long_run, outlier, runs
from ..._messages.words import counted, percent
from ..._render.remembering import remembered

_PAIRS = ((0, 1), (0, 2), (1, 2))  # the groups that each topology joins, away from D
_MUCH = 0.05  # of the quartets
_UNITS = ((1e6, "Mb"), (1e3, "kb"), (1, "bp"))


def labels(track: Track) -> list[str]:
    """Name the four groups."""
    return [
        ", ".join(own) if len(own) < 3 else f"{own[0]} and {len(own) - 1:,} more" for own in track.members
    ]


def names(track: Track) -> list[str]:
    """Name the three topologies. Without a root, either pair may be the clade."""
    parts = [f"({text})" if own[1:] else text for text, own in zip(labels(track), track.members, strict=True)]
    named = (sides(track, topology)[: 1 if track.rooted else 2] for topology in range(3))
    return [" | ".join(" + ".join(parts[at] for at in side) for side in own) for own in named]


def sides(track: Track, topology: int) -> list[list[int]]:
    """Return the two pairs of groups in the order of their names, but with the root's group last."""
    pair = sorted(_PAIRS[topology], key=track.members.__getitem__)
    rest = [at for at in range(4) if at not in pair]
    if track.rooted:
        return [pair, rest]
    return sorted([pair, sorted(rest, key=track.members.__getitem__)], key=lambda own: track.members[own[0]])


def all_runs(track: Track) -> list[Run]:
    return remembered(track, "runs", None, lambda: runs(track))


def unlike(track: Track) -> Outlier | None:
    return outlier(track, all_runs(track))


def named_run(track: Track) -> Run | None:
    """Return the run that the headline names."""
    return None if unlike(track) else long_run(track, all_runs(track))


def length(track: Track, bases: float) -> str:
    if not track.genome.placed:
        return counted(round(bases), track.noun)
    size, unit = next((own for own in _UNITS if bases >= own[0]), _UNITS[-1])
    return f"{float(f'{bases / size:.3g}'):g} {unit}"


def place(track: Track, run: Run) -> str:
    """Say where a run is, to within a tenth of its length."""
    if not track.genome.placed:
        ends = dict.fromkeys(f"{at:,.0f}" for at in (run.start + 1, run.end))
        return f"{track.noun}{'s' * (len(ends) - 1)} {'–'.join(ends)}"
    size, unit = next(
        (own for own in _UNITS if run.end >= own[0] and run.end - run.start >= own[0] / 100), _UNITS[-1]
    )
    digits = next((n for n in range(3) if run.end - run.start >= size * 10 ** (1 - n) or size == 1), 3)
    start, end = (f"{round(at / size, digits):,.12g}" for at in (run.start, run.end))
    return f"{run.chromosome} {start}–{end} {unit}".strip()


def headline(track: Track) -> str:
    called, means = names(track), track.mean()
    if odd := unlike(track):
        return (
            f"{odd.chromosome} is unlike the other chromosomes: {called[odd.topology]} has "
            f"{percent(odd.there)} of its quartets, {percent(odd.elsewhere)} elsewhere"
        )
    best = int(means[:3].argmax())
    leads = f"{called[best]} has {percent(means[best])} of the quartets"
    if run := named_run(track):
        who = "and" if run.rival == best else f"but {called[run.rival]} has"
        return f"{leads}, {who} a long run at {place(track, run)}"
    others = " and ".join(percent(means[at]) for at in range(3) if at != best)
    unresolved = f"; {percent(means[3])} are unresolved" if means[3] >= _MUCH else ""
    return f"{leads}, and its rivals {others}{unresolved}"
