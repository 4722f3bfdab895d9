"""A study as a file of any kind."""

from collections.abc import Sequence
from pathlib import PurePath

from . import _saved
from ._errors import InputError
from ._layout.wishes import row_finder
from ._limits import enough_memory
from ._pipeline import as_shown
from ._reading.writing import to_newick, to_nexus
from ._render.screen import standalone
from ._report import tables, words
from ._study import Study
from ._tree import Tree
from ._words import listed

PRINTED = ("svg", "pdf", "png", "tiff", "eps")
KINDS = (*PRINTED, "html", "json", "csv", "nwk", "nex")
_OTHER_ENDINGS = {"tif": "tiff", "htm": "html", "newick": "nwk", "nexus": "nex"}


def kind_of(path: str | PurePath) -> str:
    ending = PurePath(path).suffix[1:].lower()
    if (kind := _OTHER_ENDINGS.get(ending, ending)) not in KINDS:
        endings = listed([f".{kind}" for kind in KINDS], len(KINDS)).replace(" and ", " or ")
        raise InputError(f"{path}: the ending names no format. Use {endings}.")
    return kind


def exported(study: Study, kind: str) -> tuple[bytes, Sequence[str]]:
    """Return the file and notes on it."""
    with enough_memory(can_fit=study.options.fit != "page"):
        return _made(study, kind)


def _made(study: Study, kind: str) -> tuple[bytes, Sequence[str]]:
    if own := study.view.file(study, kind):
        return own, []
    if kind == "json":
        return _saved.dumps(study), []
    if kind == "csv":
        return tables.conflicts_csv(study), []
    if kind == "nwk":
        return "".join(to_newick(tree).rstrip() + "\n" for tree in _as_drawn(study)).encode(), []
    if kind == "nex":
        return to_nexus(_as_drawn(study)).encode(), []
    study = as_shown(study)
    scene = study.scene()
    if kind == "html":
        summary = words.tally(study)
        return standalone(scene, study.comparison, summary, tuple(study.style.window)), scene.notes
    from ._render.printing import printed  # Matplotlib takes a second to load

    data, notes = printed(scene, study.style, kind)
    return data, scene.notes + notes


def _as_drawn(study: Study) -> list[Tree]:
    """Return the compared trees in root order, rotated as in the picture, with folded clades written out."""
    label_of = row_finder(study.comparison)
    whole = dict(zip(study.comparison.numbers, study.comparison.trees, strict=True))
    trees = []
    for number, drawn in zip(study.layout.numbers, study.layout.trees, strict=True):
        rank = {taxon: drawn.leaf_of[label_of[taxon]] for taxon in whole[number].taxa}
        trees.append(whole[number].rotated(rank.__getitem__))
    return trees
