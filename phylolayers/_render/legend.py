"""What a figure says about itself: the legend, and remarks on what it leaves out."""

from .._findings.supports import Judged
from .._messages.notes import Note
from .._messages.words import counted, printable
from .._options import Options, Style
from .._trees.comparison import Comparison
from .._trees.marked import Marked
from . import palette, signs
from .scene import Key, Scene
from .strips import Annotations, annotations

# Texts as long as those that a fitted figure has as a rule.
_USUAL_SIGNS = (
    "The trees conflict here",
    "Support for a clade that the other tree contradicts, in its tree's colour",
    "Differences, ranked by support (10 of 100 drawn)",
    "Repeated name, which the trees place apart",
    "Collapsed group, no conflict inside",
    "Collapsed group, ≠n incompatible clades inside",
)
_USUAL_VERDICTS = (
    "Full support in all 31 analyses",
    "Strong support (≥ 90%) in all that have the taxa",
    *("Weak rejection, or unresolved",) * 4,
    *_USUAL_SIGNS[-2:],
)
_USUAL_MOVES = (
    "Groups placed otherwise than in a tree:",
    *("M10: 10 taxa, rival branches ≥ 0.0021 long",) * 8,
    "Where the group attaches",
)
_USUAL_REMARK = "1,000 of 10,000 taxa are set aside, and with them 1,000 incompatible clades."
_USUAL_STRAY = " Selaginella wallacei is near Lycophytes in the first tree, but near Mosses in the other one."


def strip_keys(extra: Annotations) -> list[list[Key]]:
    """Return a line for each colour strip."""
    lines = []
    for rank, strip in enumerate(extra.strips):
        letter = f"{chr(ord('a') + rank)}) " if len(extra.strips) > 1 else ""
        title = letter + printable(strip.title) + (":" if strip.keys else "")
        lines.append([Key(title), *(Key(printable(k.text), k.sign) for k in strip.keys)])
    return lines


def analysis_names(whole: Comparison) -> list[str]:
    """Return the analyses whose verdicts stand at the branches, if any do, each as long as the longest."""
    found = whole.found if isinstance(whole, Marked) else None
    names = [own.name for own in found.analyses] if isinstance(found, Judged) else []
    return [max(names, key=len)] * len(names) if names else []


def likely_legend(whole: Comparison, options: Options, style: Style) -> list[list[Key]]:
    """Return about the lines that a figure will have once it is fitted."""
    strays = _USUAL_STRAY * 2 * (len(whole.trees) > 1)
    remarks = [Key(f"The root is arbitrary. {_USUAL_REMARK}{strays}")] if style.remarks else []
    if not style.legend:
        return [remarks]
    if names := analysis_names(whole):
        keys = [
            [Key(text, signs.swatch(palette.INK)) for text in texts] for texts in (_USUAL_VERDICTS, names)
        ]
        titles = [[Key(whole.trees[0].name)], [Key(_USUAL_REMARK)]]
        return [*titles, *keys, *strip_keys(annotations(whole, style)), remarks]
    moves = options.view == "tanglegram" if style.moves is None else style.moves
    lines = [[tree.name for tree in whole.trees], _USUAL_SIGNS, *[_USUAL_MOVES] * moves]
    keys = [[Key(text, signs.swatch(palette.INK)) for text in texts] for texts in lines]
    return [*keys, *strip_keys(annotations(whole, style)), remarks]


def add_remarks(scene: Scene, comparison: Comparison, drawn: int, loaded: int = 0) -> None:
    """Say what the picture lacks: taxa that are set aside, and some of the `loaded` trees."""
    if aside := len(comparison.set_aside):
        labels = {label for tree in comparison.folded for label in tree.taxa}
        folds = comparison.folds
        total = aside + sum(len(folds[label].taxa) if label in folds else 1 for label in labels)
        verb, them = ("is", "it") if aside == 1 else ("are", "them")
        lost = comparison.aside_conflicts
        conflict = counted(lost, "incompatible clade") if lost else "no conflict"
        scene.remarks.append(f"{aside:,} of {total:,} taxa {verb} set aside, and with {them} {conflict}.")
        scene.remarks += [note.cause for note in map(Note.of, comparison.notes) if note.kind == "strays"]
    if 0 < drawn < loaded:
        scene.remarks.append(f"{drawn} of the {loaded:,} trees {'is' if drawn == 1 else 'are'} drawn.")
