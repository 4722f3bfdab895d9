"""The answer on ages in a line, and why there is none."""

import math

import numpy as np

from ..._findings.ages import Ages, Lengths, Undated
from ..._messages.errors import InputError
from ..._messages.notes import Note, Remedy
from ..._messages.words import counted, listed

_OTHER_UNIT = 8  # units differ tenfold or more, and estimates by a little
_UNITS = ((1e9, "billion years"), (1e6, "million years"), (1, "years"), (1 / 365.25, "days"))
_ASKS_UNIT = "unit"


def headline(ages: Ages, unit: float | None = None) -> str:
    """Answer for both the topology and the ages. `unit` is the common one in years, if the user gave it."""
    parts = [_topology(ages), _differences(ages, unit or ages.timeline.unit), *_factors(ages)]
    return "; ".join(parts)


def undated_headline(lengths: Lengths, trees: int) -> str:
    """For so many undated trees of one topology, say whether their lengths are the same too."""
    if len(lengths.lacking) == trees:
        return "Same topology; the trees have no branch lengths"
    if lengths.lacking:
        verb = "has" if len(lengths.lacking) == 1 else "have"
        return f"Same topology; {listed(lengths.lacking, 2)} {verb} no branch lengths to compare"
    if not lengths.branches:
        return "Same topology; too few taxa are in all trees to compare branch lengths"
    if not lengths.differing:
        return "Same topology and the same branch lengths"
    if lengths.proportional:
        return "Same topology; the branch lengths differ only by a common factor"
    some = _some(lengths.differing, lengths.branches, "branch length")
    size = f"{_figure(100 * lengths.typical, 2)}%"
    return f"Same topology; {some}, {'by' if lengths.differing == 1 else 'typically by'} {size}"


def depth_warning(ages: Ages) -> Note | None:
    """Warn where the files seem to count in different units."""
    analyses = ages.timeline.analyses
    ratios = [ages.depth_ratio(index) for index in range(len(analyses))]
    if max(ratios) < _OTHER_UNIT * min(ratios):
        return None
    deep, shallow = (analyses[ratios.index(ratio)].name for ratio in (max(ratios), min(ratios)))
    cause = (
        f"{deep} is {_figure(max(ratios) / min(ratios), 2)} times as deep as {shallow}. "
        "They may be in different units, and then their ages cannot be compared."
    )
    return Note(cause, "time-units", [Remedy("Give each tree's unit", asks=_ASKS_UNIT)], warning=True)


def refusal(undated: Undated) -> InputError:
    """Say why there are no ages to compare."""
    which = f"{undated.name} ({undated.file})" if undated.file not in ("", undated.name) else undated.name
    ways = [Remedy("Compare the topologies", {"view": "overlay"})]
    if undated.tips is None:
        why = "it lacks branch lengths"
    else:
        nearest, furthest = (_figure(depth, 4) for depth in undated.tips)
        why = f"its tips lie from {nearest} to {furthest} from the root, and its file gives no dates"
        ways.append(Remedy("Give the unit if the lengths are times", asks=_ASKS_UNIT))
    more = ""
    if undated.others:
        more = f" Nor {'is' if undated.others == 1 else 'are'} {counted(undated.others, 'other')}."
    cause = (
        f"{which} is not dated: {why}.{more} Ages need trees from a program such as BEAST, MCMCtree or LSD2."
    )
    return InputError(cause, "undated", ways)


def span(time: float, unit: float | None) -> str:
    """Spell a length of time: "419 million years", or "0.419" where the unit is not known."""
    if unit is None:
        return _figure(time)
    size, name = next((pair for pair in _UNITS if abs(time) * unit >= pair[0]), _UNITS[-1])
    figure = _figure(time * unit / size)
    return f"{figure} {name.removesuffix('s') if figure == '1' and size <= 1 else name}"


def _figure(value: float, digits: int = 3) -> str:
    """Round to so many digits, and never use an exponent."""
    places = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _some(count: int, total: int, what: str) -> str:
    return f"{count:,} of {counted(total, what)} {'differs' if count == 1 else 'differ'}"


def _topology(ages: Ages) -> str:
    known = ~np.isnan([column.age[ages.forks] for column in ages.columns])
    has = np.array([column.same_clade[ages.forks] for column in ages.columns])
    asked = known.sum(axis=0) > 1
    total, shared = int(asked.sum()), int((asked & (has == known).all(axis=0)).sum())
    if not total:
        return "The trees share too few taxa"
    if shared < total:
        return f"Topologies differ, with {shared:,} of {counted(total, 'clade')} shared"
    finer = any(column.forks > own.sum() for column, own in zip(ages.columns, known, strict=True))
    analyses = ages.timeline.analyses
    if finer or any(((column.share > 0) & (column.share < 1)).any() for column in ages.columns):
        mostly = " (in a sample, by most trees)" if any(len(own.trees) > 1 for own in analyses) else ""
        return f"Every clade of {analyses[ages.timeline.reference].name} is shared{mostly}"
    lacking = any(np.isnan(column.age[ages.tree.is_leaf]).any() for column in ages.columns)
    if lacking or len({len(own.trees[0].taxa) for own in analyses}) > 1:
        return "Same topology on the common taxa"
    return "Same topology"


def _differences(ages: Ages, unit: float | None) -> str:
    gaps = ages.gap[ages.compared]
    if not len(gaps):
        return "no ages can be compared"
    if gaps.max() <= ages.rounding:
        return "the ages are the same"
    analyses = ages.timeline.analyses
    among = f" among the {len(analyses)} analyses" if len(analyses) > 2 else ""
    largest = span(float(gaps.max()), unit)
    if not (judged := int(ages.judged.sum())):
        if len(gaps) == 1:
            return f"the one age differs by {largest}{among}"
        if np.median(gaps) <= ages.rounding:
            count = int((gaps > ages.rounding).sum())
            return f"{_some(count, len(gaps), 'age')}{among}, by {'up to ' * (count > 1)}{largest}"
        return f"ages differ{among} by up to {largest}, and typically by {span(float(np.median(gaps)), unit)}"
    given = [own.name for own, column in zip(analyses, ages.columns, strict=True) if column.has_intervals]
    apart = int(ages.apart.sum())
    whose = f"the intervals of {given[0]}" if len(given) == 1 else ""
    if not apart:
        return f"ages differ{among} by up to {largest}, but none beyond {whose or 'their intervals'}"
    whose = whose or ("its intervals" if apart == 1 else "their intervals")
    return f"{_some(apart, judged, 'age')} beyond {whose}{among}"


def _factors(ages: Ages) -> list[str]:
    names = [analysis.name for analysis in ages.timeline.analyses]
    reference = names[ages.timeline.reference]
    factors = [(name, factor) for index, name in enumerate(names) if (factor := ages.common_factor(index))]
    if len(factors) > 2:
        return [f"{len(factors)} analyses differ from {reference} by a common factor each"]
    said = []
    for name, factor in factors:
        older, younger = (name, reference) if factor > 1 else (reference, name)
        said.append(f"{older} is {_figure(max(factor, 1 / factor))} times as old as {younger} throughout")
    return said
