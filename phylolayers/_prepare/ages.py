"""From the trees that were read to each analysis's age for each fork of the reference."""

from collections import Counter
from dataclasses import replace

from .._checks.mistake import offering
from .._clades.surgery import contracted
from .._findings.ages import Dated, Undated, fork_ages
from .._findings.supports import Witness
from .._messages.notes import Note, Remedy
from .._options import Options
from .._reading.trees import Reading
from .._trees.marked import Marked
from .._trees.sets import SAMPLE
from .analyses import Analyses
from .dating import Numbered, depth_warning, refusal, timeline_of, unit_notes

_LEVEL = 1e-3  # of the depth


def dated_forks(inputs: Reading, options: Options) -> Marked[Dated]:
    """Time runs from the written roots, so no option moves them."""
    rooted = tuple(tree if tree.rooted else replace(tree, rooted=True) for tree in inputs.trees)
    as_written = replace(options, outgroup=(), rooting="as-written")
    work = Analyses(replace(inputs, trees=rooted), as_written, fewest=1 if len(rooted) == 1 else 2)
    analyses = _analyses(work)
    own = next((at for at, (_, trees) in enumerate(analyses) if work.number in trees), 0)
    timeline = timeline_of(analyses, options, own)
    if isinstance(timeline, Undated):
        raise refusal(timeline)
    with offering(Remedy("Draw an overlay", {"view": "overlay"})):
        ages = fork_ages(reference := work.reference(), timeline)
    sets = ((name, tuple(trees), next(iter(trees.values()))) for name, trees in analyses)
    work.check_overlap(reference, [Witness(*own, 0, "") for own in sets])
    found = Dated(ages, work.number, tuple(tuple(trees) for _, trees in analyses), timeline)
    work.notes += [*unit_notes(timeline, options), *filter(None, [depth_warning(ages)])]
    if options.outgroup or options.rooting == "midpoint":
        work.notes.append("Ages count from the roots that the files give, so the trees were not rerooted.")
    tips = ages.drawn[reference.is_leaf]
    if found.scale.size > 1 and timeline.year is None and tips.max() > _LEVEL * ages.drawn[0]:
        remedy = Remedy("Give its age if it is a fossil", asks="youngest_date")
        work.notes.append(Note("The youngest tip is taken to live at present.", "youngest-tip", [remedy]))
    return work.marked(found)


def _analyses(work: Analyses) -> list[Numbered]:
    # A contracted branch is no clade, here as in the reference. That keeps its root, so all do.
    read = {
        number: contracted(tree, (~weak | (tree.above == 0)).tolist()) if weak.any() else tree
        for number, tree, weak in zip(work.genes.numbers, work.genes.trees, work.genes.weak, strict=True)
    }
    firsts = [own.numbers[0] for own in work.sets]
    names = [
        work.name_of(first, own.name if own.kind == SAMPLE else read[first].name)
        for first, own in zip(firsts, work.sets, strict=True)
    ]
    uses = Counter(names)
    return [
        (f"{name} #{first}" if uses[name] > 1 else name, {number: read[number] for number in own.numbers})
        for name, first, own in zip(names, firsts, work.sets, strict=True)
    ]
