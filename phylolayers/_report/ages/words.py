"""The answer on ages in a line."""

import numpy as np

from ..._findings.ages import Ages, Lengths
from ..._messages.times import figure
from ..._messages.words import counted, listed

_UNITS = ((1e9, "billion years"), (1e6, "million years"), (1, "years"), (1 / 365.25, "days"))


def headline(ages: Ages) -> str:
    """Answer for both the topology and the ages."""
    if len(ages.columns) == 1:
        what = "sample" if ages.dating.sizes[0] > 1 else "tree"
        return f"One {what}, whose root is {span(float(ages.drawn[0]), ages.dating.unit)} old"
    return f"{_topology(ages)}; {on_ages(ages)}"


def on_ages(ages: Ages) -> str:
    """Return the headline's second half."""
    return "; ".join([_differences(ages, ages.dating.unit), *_factors(ages)])


def undated_headline(lengths: Lengths, trees: int, same: str = "Same topology") -> str:
    """For so many undated trees of one topology, say whether their lengths are the same too."""
    if len(lengths.lacking) == trees:
        return f"{same}; the trees have no branch lengths"
    if lengths.lacking:
        verb = "has" if len(lengths.lacking) == 1 else "have"
        return f"{same}; {listed(lengths.lacking, 2)} {verb} no branch lengths to compare"
    if not lengths.branches:
        return f"{same}; too few taxa are in all trees to compare branch lengths"
    if not lengths.differing:
        return f"{same} and the same branch lengths"
    if lengths.proportional:
        return f"{same}; the branch lengths differ only by a common factor"
    some = _some(lengths.differing, lengths.branches, "branch length")
    size = f"{figure(100 * lengths.typical, 2)}%"
    return f"{same}; {some}, {'by' if lengths.differing == 1 else 'typically by'} {size}"


def span(time: float, unit: float | None) -> str:
    """Spell a length of time: "419 million years", or "0.419 units" where the unit is not known."""
    if not time:
        return "0"
    if unit is None:
        return f"{figure(time)} {'unit' if figure(time) == '1' else 'units'}"
    size, name = next((pair for pair in _UNITS if abs(time) * unit >= pair[0]), _UNITS[-1])
    said = figure(time * unit / size)
    return f"{said} {name.removesuffix('s') if said == '1' and size <= 1 else name}"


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
        return f"They share {shared:,} of {counted(total, 'clade')}"
    finer = any(column.forks > own.sum() for column, own in zip(ages.columns, known, strict=True))
    dating = ages.dating
    if finer or any(((column.share > 0) & (column.share < 1)).any() for column in ages.columns):
        mostly = " (in a sample, by most trees)" if max(dating.sizes) > 1 else ""
        return f"Every clade of {dating.names[dating.reference]} is shared{mostly}"
    lacking = any(np.isnan(column.age[ages.tree.is_leaf]).any() for column in ages.columns)
    if lacking or len(set(dating.taxa)) > 1:
        return "Same topology on the common taxa"
    return "Same topology"


def _differences(ages: Ages, unit: float | None) -> str:
    gaps = ages.gap[ages.compared]
    if not len(gaps):
        return "no ages can be compared"
    if gaps.max() <= ages.rounding:
        if len(tips := ages.tip_gaps):
            by = f"by {'up to ' * (len(tips) > 1)}{span(float(tips.max()), unit)}"
            return f"no fork differs in age, but {counted(len(tips), 'tip does', 'tips do')}, {by}"
        return (
            "the ages that can be compared are the same" if ages.unshared.any() else "the ages are the same"
        )
    analyses = ages.dating.names
    among = f" among the {len(analyses)} analyses" if len(analyses) > 2 else ""
    largest = span(float(gaps.max()), unit)
    if not (judged := int(ages.judged.sum())):
        if len(gaps) == 1:
            return f"the one age differs by {largest}{among}"
        if np.median(gaps) <= ages.rounding:
            count = int((gaps > ages.rounding).sum())
            return f"{_some(count, len(gaps), 'age')}{among}, by {'up to ' * (count > 1)}{largest}"
        return f"ages differ{among} by up to {largest}, and typically by {span(float(np.median(gaps)), unit)}"
    given = [own for own, column in zip(analyses, ages.columns, strict=True) if column.has_intervals]
    apart = int(ages.apart.sum())
    whose = f"the intervals of {given[0]}" if len(given) == 1 else ""
    if not apart:
        return f"ages differ{among} by up to {largest}, but none beyond {whose or 'their intervals'}"
    whose = whose or ("its intervals" if apart == 1 else "their intervals")
    return f"{_some(apart, judged, 'age')} beyond {whose}{among}"


def _factors(ages: Ages) -> list[str]:
    names = ages.dating.names
    reference = names[ages.dating.reference]
    factors = [(name, factor) for index, name in enumerate(names) if (factor := ages.common_factor(index))]
    if len(factors) > 2:
        return [f"{len(factors)} analyses differ from {reference} by a common factor each"]
    said = []
    for name, factor in factors:
        older, younger = (name, reference) if factor > 1 else (reference, name)
        said.append(f"{older} is {figure(max(factor, 1 / factor))} times as old as {younger} throughout")
    return said
