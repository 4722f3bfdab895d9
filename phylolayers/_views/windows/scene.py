"""The scene of the tracks: three small trees, and below them a row for each chromosome with its means."""

import re
from typing import NamedTuple

import numpy as np

from ..._findings.windows import Track
from ..._findings.windows.patterns import smoothed
from ..._messages.notes import InputError, Remedy
from ..._messages.words import listed, percent, printable
from ..._options import Options, Style
from ..._render import palette, signs
from ..._render.scene import Areas, Heading, Key, Name, Scene, Sign, SignPart, Size, Symbol
from ..._render.tracks import Tracks, round_step, ruler
from ..._report.windows import lists, words
from ..._trees.positions import coordinate
from ..._trees.tree import Floats, Ints

_MOST_ROWS = 40
_FEW_ROWS = 5  # are tall enough for an axis, and for upright means
_CROWDED = 200  # windows in a row, from which they are smoothed unasked
_STACK = [1, 0, 3, 2]  # from the bottom, so that each rival has a straight edge to be read against
_HEIGHT = 0.8  # of a track, in rows
_COLUMN = 2  # of the tracks
_PART = re.compile(r"(?:(.*):)?([\d,.]+)-([\d,.]+)")


class Shown(NamedTuple):
    chromosomes: list[str]
    span: tuple[float, float]
    crowded: bool
    usual_span: float  # of a running mean
    smooth: float

    def how(self, track: Track) -> str:
        return f"as a running mean over {words.length(track, self.smooth)}" if self.smooth else "raw"


def shown(track: Track, style: Style) -> Shown:
    """Return the part of the genome that is drawn, and how it is smoothed."""
    every, (left, right) = track.genome.chromosomes, track.genome.spans
    names, span = _region(track, style.region) if style.region else (list(every), None)
    ends = {name: float(right[every[name]].max()) for name in names}
    longest = set(sorted(names, key=lambda name: -ends[name])[:_MOST_ROWS])
    names = [name for name in names if name in longest]
    start, end = min(float(left[every[name][0]]) for name in names), max(ends.values())
    tick = round_step(max(end / 100, 1))  # an axis that nearly reaches a round number takes it in
    span = span or ((start, max(end, start + 1)) if start > end / 10 else (0, max(-(-end // tick) * tick, 1)))
    most = max(len(_within(track, every[name], span)) for name in names)
    usual = round_step((span[1] - span[0]) * max(1 / 50, 5 / max(most, 5)))
    smooth = usual * (most > _CROWDED) if style.smooth is None else style.smooth
    if style.window:  # what a screen was zoomed to
        low, high = np.interp(style.window[:2], [_COLUMN, _COLUMN + 1], span).tolist()
        span = (low, high) if low < high else span
    return Shown(names, span, most > _CROWDED, usual, smooth)


def _region(track: Track, region: str) -> tuple[list[str], tuple[float, float] | None]:
    every = track.genome.chromosomes
    if region in every:
        return [region], None
    part = _PART.fullmatch(region)
    names = [name for name in every if part and part[1] in (None, name)]
    cause = f"The region “{region}” names no chromosome. There are: {listed(filter(None, every)) or 'none'}."
    if part and names:
        start, end = (coordinate(own) or 0 for own in part.groups()[1:])
        span = max(start - 1, 0), end
        if span[0] < end and (names := [name for name in names if len(_within(track, every[name], span))]):
            return names, span
        cause = f"No {track.noun} lies in the region “{region}”."
    raise InputError(cause, "no-region", [Remedy("Draw the whole genome", {"region": None})])


def _within(track: Track, windows: Ints, span: tuple[float, float]) -> Ints:
    """Return where those in a span are among the windows."""
    left, right = track.genome.spans
    return np.flatnonzero((right[windows] > span[0]) & (left[windows] < span[1]))


def tracks_scene(track: Track, options: Options, style: Style) -> Scene:
    part, genome, fills = shown(track, style), track.genome, lists.fills(style)
    rows, ink = len(part.chromosomes), palette.toned(palette.INK, style)
    scene, few, odd = Scene(rows, 0.13, options), rows <= _FEW_ROWS, words.unlike(track)
    for em, share in ((0, 0), (2.4 if few else 0.6, 0), (0, 1), (1.2, 0), (3 if few else 9, 0)):
        last = scene.add_column(em, share)
    scene.headings.append(Heading(last + 0.5, "Mean" if few else "Mean, %", ink))
    members, heights = [], []
    for y, name in enumerate(part.chromosomes):
        own = genome.chromosomes[name]
        inside = _within(track, own, part.span)
        members.append(own[inside])
        heights.append((smoothed(track, own, part.smooth) if part.smooth else track.weights[own])[inside])
        text = printable(name) + " *" * bool(odd and odd.chromosome == name)
        scene.names.append(Name(0, y, text, name, ink, right=True))
    _add_means(scene, track, np.array([track.mean(own) for own in members]), last, style)

    every, names = np.concatenate(members), [*map(printable, words.names(track)), "Unresolved"]
    run = words.named_run(track)
    marks = [
        (y, run.start, run.end)
        for y, name in enumerate(part.chromosomes)
        if run and run.chromosome == name and run.start < part.span[1] and run.end > part.span[0]
    ]
    scene.tracks = Tracks(
        column=_COLUMN,
        span=part.span,
        title="Position" if genome.placed else f"{track.noun.title()}s, in the order of the files",
        in_bases=genome.placed,
        height=_HEIGHT,
        axis=few,
        first=np.cumsum([0, *map(len, members)]),
        left=genome.spans[0][every].tolist(),
        right=genome.spans[1][every].tolist(),
        slack=genome.slack if part.smooth else 0,
        shares=np.concatenate(heights)[:, _STACK],
        colours=tuple(fills[at] for at in _STACK),
        ids=np.array([genome.windows[at].tree or 0 for at in every.tolist()], dtype=np.int64),
        raw=track.weights[every],
        labels=tuple(zip(names, fills, strict=True)),
        marks=tuple(marks),
        insets=tuple(_small_tree(track, at, fills[at], ink) for at in range(3)),
    )
    scene.rulers.append(ruler(scene.tracks))
    keys = [Key(f"Each topology's share of the quartets, stacked from 0 to 1, {part.how(track)}")]
    if track.weights[every, 3].any():
        keys.append(Key("Unresolved", signs.swatch(fills[3])))
    if not track.counted[every].all():
        keys.append(Key("No tree with all four groups", signs.swatch("#ffffff", ink)))
    keys += [Key("A long run of a rival", signs.tree(ink))] * bool(marks)
    keys += [Key("* Unlike the other chromosomes")] * bool(odd and odd.chromosome in part.chromosomes)
    scene.legend = [[], keys]
    if not style.region and (total := len(genome.chromosomes)) > rows:
        scene.remarks.append(
            f"The {rows} longest of {total:,} chromosomes are drawn. The trees' means are of all."
        )
    return scene


def _add_means(scene: Scene, track: Track, means: Floats, column: int, style: Style) -> None:
    """A stacked bar for each row: upright beside a tall track, and else lying."""
    fills, names = lists.fills(style), [*words.names(track), "Unresolved"]
    upright, ys = scene.rows <= _FEW_ROWS, np.arange(scene.rows)[:, None]
    said = tuple(
        (
            (f"Mean of {name.text or 'all'}", ""),
            *(
                (printable(f"{n}: {percent(v)}"), fill)
                for n, v, fill in zip(names, own, fills, strict=True)
                if v
            ),
        )
        for name, own in zip(scene.names, means.tolist(), strict=True)
    )
    edges = np.column_stack([np.zeros(scene.rows), np.cumsum(means[:, _STACK], axis=1)])
    for at, kind in enumerate(_STACK):
        along, across = edges[:, [at, at + 1, at + 1, at]], np.tile([1.0, 1, 0, 0], (scene.rows, 1))
        x, up = (across, along) if upright else (along, across)
        x, y = column + x, ys + _HEIGHT * (0.5 - up)
        if means[:, kind].any():
            scene.areas.append(Areas(f"means-{kind + 1}", x, y, fills[kind], words=said))
        colour = palette.toned(palette.INK, style) if kind else "#ffffff"
        least = 0.04 + 0.04 * scene.rows if upright else 0.13
        for row in np.flatnonzero(means[:, kind] >= least).tolist():
            text = percent(means[row, kind]).removesuffix("" if upright else "%")
            sign = (SignPart("text", colour, size=Size(1, "small"), text=text),)
            scene.symbols.append(Symbol("means", float(x[row].mean()), float(y[row].mean()), sign))


def _small_tree(track: Track, topology: int, colour: str, ink: str) -> Sign:
    """Its points are in em from its top left, and its texts start at theirs."""
    order, share = [at for side in words.sides(track, topology) for at in side], float(track.mean()[topology])
    a, b, c, d = (2 + 1.15 * at for at in range(4))
    tip, ab = 3.6, (a + b) / 2
    forks = [(2.5, (tip, a), (tip, b))]
    if track.rooted:
        forks += [(1.4, (2.5, ab), (tip, c)), (0.3, (1.4, (ab + c) / 2), (tip, d))]
    else:
        forks += [(2.5, (tip, c), (tip, d)), (0.9, (2.5, ab), (2.5, (c + d) / 2))]
    lines = [(one, (x, one[1]), (x, other[1]), other) for x, one, other in forks]
    labels = words.labels(track)
    title = f"{'Rival' if topology else 'Reference'}: {percent(share)} overall"
    return (
        SignPart("polygon", colour, points=((0.2, 0.1), (1.1, 0.1), (1.1, 1), (0.2, 1))),
        *(SignPart("line", None, colour, own, width=Size(0.2, "em")) for own in lines),
        SignPart("text", ink, points=((1.5, 0.55),), text=title),
        *(
            SignPart("text", ink, points=((tip + 0.45, y),), text=printable(labels[group]))
            for group, y in zip(order, (a, b, c, d), strict=True)
        ),
    )
