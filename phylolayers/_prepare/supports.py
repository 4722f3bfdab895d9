"""Which numbers are a tree's supports, and on what scale."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from .._messages.notes import InputError
from .._messages.words import listed
from .._options import Options
from .._reading.measures import ONE
from .._reading.support_notes import source_of
from .._trees.tree import Measure, Tree, full_support, is_blank
from .._trees.words import sources, trees_called


def with_readings(trees: Mapping[int, Tree], options: Options) -> tuple[dict[int, Tree], list[str]]:
    """Give each numbered tree the reading and the scale that were asked for, and drop the others."""
    wanted, tops = dict(options.support_from), dict(options.support_scale)
    result, changed, scaled = {}, defaultdict(list), defaultdict(list)
    for number, tree in trees.items():
        offered = [*tree.readings, "none"]
        reading = wanted.get(number, wanted[0] if wanted.get(0) in offered else tree.reading)
        if reading != tree.reading:
            if reading not in offered:
                raise InputError(
                    f"Tree {number}{sources([tree])} has no supports from “{reading}”. "
                    f"Choose among: {', '.join(offered)}."
                )
            blank = (None,) * len(tree.parent)
            support = tree.readings.get(reading, blank)
            tree = replace(tree, support=support, support_text=blank, reading=reading)
            changed[reading].append(number)
        if reading != "none" and (top := _given_top(tree, number, tops)):
            name = tree.measures[reading].name if reading in tree.measures else ""
            tree = replace(tree, measures={reading: Measure(top, name)})
            scaled[top].append(number)
        result[number] = replace(tree, readings={}) if tree.readings else tree
    offered = list(dict.fromkeys([*(key for tree in trees.values() for key in tree.readings), "none"]))
    if wanted.get(0, "none") not in offered:
        raise InputError(
            f"No drawn tree{sources(trees.values())} has supports from “{wanted[0]}”. "
            f"Choose among: {', '.join(offered)}."
        )
    notes = [
        f"Supports of {trees_called(numbers)} are "
        + ("ignored." if reading == "none" else f"read from “{reading}”.")
        for reading, numbers in changed.items()
    ]
    notes += [f"Full support in {trees_called(numbers)} is {top:g}." for top, numbers in scaled.items()]
    return result, notes


def _given_top(tree: Tree, number: int, tops: Mapping[int, float]) -> float | None:
    """Return the scale that the user set. One for all trees passes over those with probabilities."""
    top = tops.get(number, tops.get(0))
    if top is None or (number not in tops and full_support(tree) == 1):
        return None
    largest = max(filter(None, tree.support), default=0)
    if top <= 0 or largest > top * ONE:
        raise InputError(
            f"Tree {number}{sources([tree])} has supports up to {largest:g}, so {top:g} cannot be the top of "
            "their scale. Give the value that means full support, such as the number of replicates."
        )
    return top


def support_methods(trees: Mapping[int, Tree]) -> list[str]:
    """Return a caption's sentence on what the supports measure."""
    having = defaultdict(list)
    for number, tree in trees.items():
        if not is_blank(tree.support):
            measure = tree.measures.get(tree.reading, Measure(full_support(tree)))
            what = measure.name or (source_of(tree.reading) if tree.reading != "none" else "as given")
            having[f"{what} (0 to {measure.top:g})"].append(number)
    if len(having) == 1 and len(next(iter(having.values()))) == len(trees):
        return [f"Supports are {next(iter(having))}."]
    parts = [f"{what} in {trees_called(numbers)}" for what, numbers in having.items()]
    return [f"Supports are {listed(parts)}."] if parts else []
