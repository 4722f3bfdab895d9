"""The branches of the reference, the most strongly contradicted first, and the named clades."""

from collections import defaultdict
from collections.abc import Sequence

from ..._findings.supports import Grade, Judged, JudgedSplit
from ..._findings.supports.rivals import rivals_of
from ..._folding.labels import Namer
from ..._messages.findings import Asked, Bar, Change, Count, Finding, Findings, Line, Where
from ..._messages.words import counted_taxa
from ..._options import Style
from ..._render import palette
from ..rivals import opening, small_trees, title_of, wanted
from . import words

_EACH_NAMED = 6  # analyses; more get a bar
_MOST_RIVALS, _MOST_BREACHES = 2, 3
_CLADES_A_PAGE = 40
MOST_OVERLAID = 3  # rivals
# Support is cool and rejection warm. In grey they run from dark to pale, in an order of their own.
_COLOURS = ("#123a70", "#9cc3e6", "#f8e2a4", "#e66a12", "#ffffff")


def colours(style: Style) -> dict[Grade, str]:
    return {grade: palette.toned(colour, style) for grade, colour in zip(Grade, _COLOURS, strict=True)}


def branch_list(found: Judged, style: Style, asked: Asked, chosen: int | None, namer: Namer) -> Findings:
    def entry(branch: JudgedSplit) -> Finding:
        selected, rivals = branch.number == chosen, rivals_of(found, branch)
        drawn = rivals[: MOST_OVERLAID if selected else _MOST_RIVALS]
        clades = [found.side(branch), *(own.taxa for own in drawn)]
        pens = [colour for colour, _ in palette.pens(range(1, len(clades) + 1), style).values()]
        having = [at for at, said in enumerate(branch.opinions) if said.has]
        behind = [_who(found, columns) for columns in (having, *(own.columns for own in drawn))]
        lines = [small_trees(list(zip(clades, behind, pens, strict=True)), namer, named)] if drawn else []
        return Finding(
            title_of(found.reference, branch, namer),
            branch.number,
            lines=[*_verdicts(found, branch, style), *lines],
            opens=opening(branch),
            hint="Overlay its rivals" if rivals else "",
            parts=[_each(found, branch, style)] if selected and len(found.analyses) > _EACH_NAMED else (),
            hot=any(words.grade(said, style) == Grade.REJECTED for said in branch.opinions),
            selected=selected,
            where=Where(found.reference.clade(branch.node)),
        )

    named = {frozenset(found.reference.leaf_of.keys() & own.taxa): own.name for own in reversed(found.clades)}
    shown, left = wanted(found.reference, found.branches, asked, chosen)
    order = (
        "Most strongly contradicted first" if any(own.disputed for own in found.branches) else "Weakest first"
    )
    note = "" if shown else "No branch has such a taxon."
    return Findings(
        list(map(entry, shown)), "branch", len(found.branches), left, order=order, table="branches", note=note
    )


def clade_list(found: Judged, style: Style, asked: Asked) -> Findings:
    def entry(clade: JudgedSplit) -> Finding:
        taxa = [taxon for taxon in clade.taxa if taxon in found.reference.leaf_of]
        lit = Change({"grid": False, "light_clade": taxa}, clade.name, "clade")
        return Finding(
            f"{clade.name} ({counted_taxa(len(clade.taxa))})",
            lines=[*_verdicts(found, clade, style), *_breaches(found, clade)],
            opens=lit if taxa else None,
            hint="Show it in the reference",
            where=Where(clade.taxa, clade.name),
        )

    every = words.shown_clades(found)
    clades = [own for own in every if asked.taxa is None or not set(own.taxa).isdisjoint(asked.taxa)]
    shown = asked.first(clades, _CLADES_A_PAGE)
    note, left = "" if shown else "No clade has such a taxon.", len(clades) - len(shown)
    return Findings(
        list(map(entry, shown)), "clade", len(every), left, order="As in the grid", table="clades", note=note
    )


def _who(found: Judged, columns: Sequence[int]) -> str:
    few = len(found.analyses) <= _EACH_NAMED and 0 < len(columns) < 3
    return ", ".join(found.analyses[at].name for at in columns) if few else words.analyses(len(columns))


def _each(found: Judged, split: JudgedSplit, style: Style) -> list[Line]:
    pairs = ((found.analyses[at], split.opinions[at]) for at in words.in_order(found, style))
    return [
        Count(own.name, words.verdict(said, own), words.grade(said, style) == Grade.REJECTED)
        for own, said in pairs
    ]


def _verdicts(found: Judged, split: JudgedSplit, style: Style) -> list[Line]:
    if len(found.analyses) <= _EACH_NAMED:
        return _each(found, split, style)
    grades = [words.grade(said, style) for said in split.opinions]
    names = words.grade_names(split.opinions, style)
    slices = [
        (count, colour, f"{names[grade]}: {words.analyses(count)}")
        for grade, colour in colours(style).items()
        if (count := grades.count(grade))
    ]
    return [Bar(slices), words.tally(split, style)]


def _breaches(found: Judged, clade: JudgedSplit) -> list[str]:
    """Say which taxa break a clade, with the commonest story first."""
    told = defaultdict(list)
    for own, said in zip(found.analyses, clade.opinions, strict=True):
        if said.contradicts:
            told[words.breach(clade, own)].append(own.name)
    stories = sorted(told.items(), key=lambda story: -len(story[1]))
    lines = [
        f"In {names[0] if len(names) == 1 else words.analyses(len(names))}: {text}."
        for text, names in stories
    ]
    rest = sum(len(names) for _, names in stories[_MOST_BREACHES:])
    return lines[:_MOST_BREACHES] + ([f"Other taxa break it in {words.analyses(rest)}."] if rest else [])


def as_table(found: Judged, splits: Sequence[JudgedSplit], style: Style) -> Findings:
    """Return every verdict in columns, which are numbered in the user's order of the analyses."""
    columns, named = words.in_order(found, style), any(own.taxa for own in splits)

    def entry(split: JudgedSplit) -> Finding:
        rivals = [] if named else rivals_of(found, split)[:_MOST_RIVALS]
        lines: list[Line] = [
            Count(words.rival_name(found, split, r), words.behind_rival(found, split, r)) for r in rivals
        ]
        lines += _breaches(found, split) if named else []
        return Finding(split.name, split.number, lines=lines, cells=words.signs(found, split, columns, style))

    last = "name, and the taxa that break it" if named else "clade, and its rivals"
    titles = [*(f"#{at}" for at in range(1, len(columns) + 1)), last]
    return Findings(list(map(entry, splits)), "clade" if named else "branch", columns=titles)
