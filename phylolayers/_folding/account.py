"""Sentences on what folding and fitting did, for the notes and the caption."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._messages.notes import Note
from .._messages.words import counted, counted_taxa
from .._trees.comparison import Comparison


def telling(comparison: Comparison, said: Sequence[str], kind: str, notes: Sequence[str] = ()) -> Comparison:
    """Add sentences to both the notes and the caption, and further `notes`."""
    notes = (*comparison.notes, *(Note(text, kind) for text in said), *notes)
    return replace(comparison, notes=notes, methods=(*comparison.methods, *said))


def account(comparison: Comparison, column: str) -> list[str]:
    """`column` is that by which the rows are grouped, if any."""
    sentences = [*_values(comparison, column), *_groups(comparison), *_aside(comparison)]
    hides = comparison.set_aside or any(fold.differs for fold in comparison.folds.values())
    if hides and _compares(comparison):
        sentences.append("Counts of incompatible clades and distances are those of the whole trees.")
    return sentences


def _compares(comparison: Comparison) -> bool:
    return len(comparison.trees) > 1 and not comparison.links


def _values(comparison: Comparison, column: str) -> Iterator[str]:
    if column:
        yield f"Each row holds taxa of one {column}."
        if split := {fold.value for fold in comparison.folds.values() if fold.split}:
            values = counted(len(split), "value", "values")
            yield f"The trees break up {values} of {column}, whose rows each hold only a part."


def _groups(comparison: Comparison) -> Iterator[str]:
    if not (folds := [fold for fold in comparison.folds.values() if len(fold.taxa) > 1]):
        return
    size = counted_taxa(sum(len(fold.taxa) for fold in folds))
    each = "each a clade" if len(folds) > 1 else "a clade"
    where = "every tree" if _compares(comparison) else "its tree"
    shown = ", on the taxa shown" if comparison.set_aside else ""
    groups = counted(len(folds), "group")
    yield f"{size} were folded into {groups}, {each} or part of a polytomy in {where}{shown}."
    if counts := [fold.conflicts for fold in folds if fold.conflicts]:
        yield f"{counted(sum(counts), 'incompatible clade')} lie inside {counted(len(counts), 'group')}."
    elif _compares(comparison):
        yield "No conflict lies inside a group."


def _aside(comparison: Comparison) -> Iterator[str]:
    if not (count := len(comparison.set_aside)):
        return
    total = len({taxon for tree in comparison.trees for taxon in tree.taxa})
    share = "under 1%" if 100 * count < total else f"{count / total:.0%}"
    which = "strays that kept larger groups apart, and groups too small for a row"
    yield (
        f"To fit {comparison.most_rows:,} rows, {count:,} of the {total:,} taxa ({share}) "
        f"{'was' if count == 1 else 'were'} set aside: {which}."
    )
    if _compares(comparison):
        clades = counted(comparison.aside_conflicts, "incompatible clade goes", "incompatible clades go")
        yield f"{clades} with them."
