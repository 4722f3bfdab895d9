"""Supports in words and signs, as the figure, the page, the command line and the caption all put them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

from ..._findings.supports import Grade, Judged, JudgedSplit, Opinion, State, Witness
from ..._findings.supports.rivals import Cut, RivalSplit, opposition
from ..._messages.notes import InputError, Remedy
from ..._messages.words import counted, listed, printable
from ..._options import Style
from ..._options.kinds import as_share
from ..rivals import displayed

_GRADES = {
    Grade.STRONG: "Strong support",
    Grade.WEAK: "Weak support",
    Grade.WEAKLY_REJECTED: "Weak rejection, or unresolved",
    Grade.REJECTED: "Strong rejection",
    Grade.ABSENT: "Lacking the taxa",
}
FOUND, CONTRADICTED, UNRESOLVED, ABSENT = "+", "×", "–", "·"  # the first two where there is no value
_CELLS_FROM = 5  # analyses
_FEW_TAXA = 3  # that are named as breaking a clade


def analyses(count: int) -> str:
    return counted(count, "analysis", "analyses")


def grade(opinion: Opinion, style: Style) -> Grade:
    return opinion.grade(as_share(style.strong_support))


def grade_names(opinions: Iterable[Opinion], style: Style) -> dict[Grade, str]:
    """Name the grades of these verdicts. One that has no support is neither weak nor strong."""
    having: dict[Grade, list[Opinion]] = {}
    for said in opinions:
        having.setdefault(grade(said, style), []).append(said)
    names = {own: _GRADES[own] for own in having}
    if bare := [said.support is None for said in having.get(Grade.WEAK, ())]:
        names[Grade.WEAK] = "Found" if all(bare) else names[Grade.WEAK] + ", or none given" * any(bare)
    if against := having.get(Grade.WEAKLY_REJECTED):
        if all(said.state == State.UNRESOLVED for said in against):
            names[Grade.WEAKLY_REJECTED] = "Unresolved"
        elif all(said.support is None for said in against):
            names[Grade.WEAKLY_REJECTED] = "Not found"
        elif any(said.contradicts and said.support is None for said in against):
            names[Grade.WEAKLY_REJECTED] = "Not found, with weak support against it or none given"
    return names


def in_order(found: Judged, style: Style) -> list[int]:
    """Return the analyses' columns in the user's order. Those that it leaves out follow."""
    column = {number: at for at, own in enumerate(found.analyses) for number in own.numbers}
    if style.analysis_order and column.keys().isdisjoint(style.analysis_order):
        cause = f"The order {listed(style.analysis_order)} names no tree of the analyses."
        raise InputError(cause, "analysis-order", [Remedy("Take the files' order", {"analysis_order": ()})])
    wished = (column[number] for number in style.analysis_order if number in column)
    return list(dict.fromkeys([*wished, *range(len(found.analyses))]))


def at_branches(found: Judged, style: Style) -> list[int]:
    """Return those with something to say at a branch. A reference without supports has nothing."""
    silent = [at for at, own in enumerate(found.analyses) if own.numbers == (found.number,) and not own.top]
    return [at for at in in_order(found, style) if at not in silent]


def has_cells(found: Judged, style: Style) -> bool:
    return len(at_branches(found, style)) >= _CELLS_FROM if style.cells is None else style.cells


def value(share: float, top: float) -> str:
    """Spell a share on an analysis's own scale. Only full support looks full."""
    steps = 100 if top == 1 else top
    count = math.floor(share * steps + 0.5)
    count -= count >= steps and not _is_full(share)
    return f"{count:d}" if top != 1 else "1.0" if count == steps else f"{count / 100:.2f}"


def _is_full(share: float | None) -> bool:
    return (share or 0) > 1 - 1e-6


def sign(opinion: Opinion, analysis: Witness, hide_below: float = 0) -> str:
    """Return "95", "[87]" or a sign."""
    if opinion.state in (State.ABSENT, State.UNRESOLVED):
        return ABSENT if opinion.state == State.ABSENT else UNRESOLVED
    if opinion.support is None:
        return FOUND if opinion.has else CONTRADICTED
    if opinion.support < as_share(hide_below) - 1e-9:
        return UNRESOLVED
    text = value(opinion.support, analysis.top)
    return f"[{text}]" if opinion.state == State.CONTRADICTS else text


def signs(found: Judged, split: JudgedSplit, columns: Sequence[int], style: Style) -> list[str]:
    return [sign(split.opinions[at], found.analyses[at], style.hide_below) for at in columns]


def is_full(found: Judged, split: JudgedSplit) -> bool:
    """Whether every analysis has a split, and every one that has supports gives it full support."""
    pairs = list(zip(split.opinions, found.analyses, strict=True))
    return any(own.top for own in found.analyses) and all(
        said.has and (not own.top or _is_full(said.support)) for said, own in pairs
    )


def measure(analysis: Witness) -> str:
    """Say what an analysis's numbers are."""
    if not analysis.top:
        return "no supports"
    return analysis.measure or f"supports from 0 to {analysis.top:g}"


def measures(found: Judged, columns: Sequence[int], names: Sequence[str]) -> str:
    """Say the commonest measure once, and name the analyses that have another."""
    having = defaultdict(list)
    for at, name in zip(columns, names, strict=True):
        having[measure(found.analyses[at])].append(name)
    usual, *others = sorted(having, key=lambda own: -len(having[own]))
    exceptions = (f"in {listed(having[own], len(names))}, {own}" for own in others)
    return printable("; ".join([usual, *exceptions]))


def described(found: Judged, columns: Sequence[int]) -> str:
    names = [found.analyses[at].name for at in columns]
    return f"{listed(names, len(names))} ({measures(found, columns, names)})"


def verdict(opinion: Opinion, analysis: Witness) -> str:
    """Say in a few words what one analysis holds of a split."""
    support = "" if opinion.support is None else value(opinion.support, analysis.top)
    if opinion.state == State.SAMPLE:
        rival = "" if opinion.against is None else f"; a rival has {value(opinion.against, analysis.top)}"
        return f"{support}{rival}"
    return {
        State.HAS: support or "has it",
        State.CONTRADICTS: f"contradicts it with {support}" if support else "contradicts it",
        State.UNRESOLVED: "unresolved",
        State.ABSENT: "lacks the taxa",
    }[opinion.state]


def tally(split: JudgedSplit, style: Style) -> str:
    """Return "In 25 of 31 analyses; 6 contradict it, 2 strongly"."""
    said = [own for own in split.opinions if own.state != State.ABSENT]
    if not said:
        return "No analysis has the taxa to tell"
    text = f"In {sum(own.has for own in said):,} of {analyses(len(said))}"
    text += " that have the taxa" if len(said) < len(split.opinions) else ""
    if against := sum(own.contradicts for own in said):
        text += f"; {counted(against, 'contradicts', 'contradict')} it"
        if strong := sum(grade(own, style) == Grade.REJECTED for own in said):
            text += " strongly" if strong == against else f", {strong:,} strongly"
    return text


def headline(found: Judged, style: Style) -> str:
    branches, count = found.branches, len(found.analyses)
    once = " once weak ones are contracted" if found.contracted else ""
    if not branches:
        return f"The reference has no inner branch{once}"
    total = counted(len(branches), "branch", "branches")
    if count == 1:
        strong = sum(grade(own.opinions[0], style) == Grade.STRONG for own in branches)
        trees = counted(len(found.analyses[0].numbers), "tree")
        are = "is" if strong == 1 else "are"
        return f"{strong:,} of {total} {are} in at least {strong_is(style)} of the {trees}"
    held = sum(all(said.has or said.state == State.ABSENT for said in own.opinions) for own in branches)
    every = "both analyses" if count == 2 else f"all {count:,} analyses"
    if any(said.state == State.ABSENT for own in branches for said in own.opinions):
        every = "every analysis that has the taxa"
    text = f"{held:,} of {total} {'holds' if held == 1 else 'hold'} in {every}"
    if not (disputed := sum(own.disputed for own in branches)):
        return text if held == len(branches) else f"{text}; none is contradicted"
    strong = sum(any(grade(said, style) == Grade.REJECTED for said in own.opinions) for own in branches)
    text += f"; {counted(disputed, 'is', 'are')} contradicted"
    valued = any(said.contradicts and said.opposition for own in branches for said in own.opinions)
    return f"{text}, {f'{strong:,}' if strong else 'none'} strongly" if valued else text


def strong_is(style: Style) -> str:
    return f"{as_share(style.strong_support) * 100:g}%"


def shown_clades(found: Judged) -> list[JudgedSplit]:
    return [own for own in found.clades if own.shown]


def grid_headline(found: Judged) -> str:
    clades = shown_clades(found)
    told = [[said.has for said in own.opinions if said.state != State.ABSENT] for own in clades]
    if len(clades) == 1:
        name, able = clades[0].name, len(told[0])
        if not able:
            return f"No analysis has the taxa to tell whether {name} is a clade"
        which = f" that {'has' if able == 1 else 'have'} the taxa" if able < len(found.analyses) else ""
        return f"{name} is found by {sum(told[0]):,} of {analyses(able)}{which}"
    always, never = (
        sum(bool(own) and all(own) for own in told),
        sum(bool(own) and not any(own) for own in told),
    )
    some = sum(map(bool, told)) - always - never
    which = " that has the taxa" * any(0 < sum(own) == len(own) < len(found.analyses) for own in told)
    text = (
        f"Of {len(clades):,} named clades, {counted(always, 'is', 'are')} found by every analysis{which}, "
        f"{some:,} by some and {never:,} by none"
    )
    return f"{text}; {told.count([]):,} cannot be judged" if [] in told else text


def group_name(found: Judged, taxa: Collection[str]) -> str:
    """Name some taxa as a named clade, or as branches name their groups."""
    own, within = sorted(taxa), found.reference.leaf_of.keys()
    for clade in found.clades if len(own) > 1 else ():
        if len(clade.taxa) >= len(own) and sorted(within & clade.taxa) == own:
            return clade.name
    return (
        own[0]
        if len(own) == 1
        else f"({own[0]}{f', {own[1]}' if len(own) == 2 else f' and {len(own) - 1:,} more'})"
    )


def rival_name(found: Judged, branch: JudgedSplit, rival: RivalSplit) -> str:
    inside = set(found.reference.clade(branch.node)).intersection(rival.taxa)
    parts = sorted((inside, set(rival.taxa) - inside), key=len)
    return " + ".join(group_name(found, part) for part in parts)


def behind(found: Judged, columns: Sequence[int], supports: Sequence[float | None]) -> str:
    """Return "MrBayes 0.97, BEAST 1.0", or for many "12 analyses"."""
    if len(columns) > 2 or (len(columns) != 1 and len(found.analyses) >= _CELLS_FROM):
        return f"{len(columns):,} of {analyses(len(found.analyses))}"
    pairs = ((found.analyses[at], support) for at, support in zip(columns, supports, strict=True))
    return ", ".join(
        f"{own.name} {value(support, own.top)}" if support else own.name for own, support in pairs
    )


def behind_rival(found: Judged, branch: JudgedSplit, rival: RivalSplit) -> str:
    return behind(found, rival.columns, [branch.opinions[at].opposition for at in rival.columns])


def behind_each(found: Judged, branch: JudgedSplit, rivals: Sequence[RivalSplit]) -> list[str]:
    having = [at for at, said in enumerate(branch.opinions) if said.has]
    own = behind(found, having, [branch.opinions[at].support for at in having]) or "no majority"
    return [own, *(behind_rival(found, branch, rival) for rival in rivals)]


def rivals_headline(found: Judged, branch: JudgedSplit, rival: RivalSplit, names: Mapping[str, str]) -> str:
    at = max(rival.columns, key=lambda at: branch.opinions[at].opposition)
    best, support = found.analyses[at], opposition(branch, rival)
    who = f"{best.name} has" if len(rival.columns) == 1 else f"{analyses(len(rival.columns))} have"
    how = f", with {'up to ' * (len(rival.columns) > 1)}{value(support, best.top)}" if support else ""
    own, other = (displayed(text, names) for text in (branch.name, rival_name(found, branch, rival)))
    return f"In place of {own}, {who} {other}{how}"


def breach(clade: JudgedSplit, analysis: Witness) -> str:
    """Say which taxa keep a clade from being one: "X intrudes; Y and Z stray"."""
    strays, intruders = Cut(analysis.tree, clade.taxa).breach()
    parts = ((intruders, "intrude"), (strays, "stray"))
    return "; ".join(
        f"{listed(taxa, _FEW_TAXA)} {verb}{'s' * (len(taxa) == 1)}" for taxa, verb in parts if taxa
    )
