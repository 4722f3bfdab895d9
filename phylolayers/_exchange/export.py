"""A study as a file of any kind."""

from collections.abc import Sequence
from pathlib import PurePath

from .._layout.wishes import row_finder
from .._messages.notes import InputError
from .._messages.words import listed
from .._pipeline import as_shown, with_moves
from .._reading.writing import to_newick_lines, to_nexus
from .._report import tables
from .._study import Study, Table
from .._system.limits import enough_memory
from .._trees.tree import Tree
from . import saved
from .report import report

PRINTED = ("svg", "pdf", "png", "tiff", "eps")
PICTURES = (*PRINTED, "html")
KINDS = (*PICTURES, "json", "csv", "nwk", "nex")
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
        return saved.dumps(study), []
    if kind == "csv":
        return tables.conflicts_csv(study), []
    if kind == "nwk":
        trees = _as_drawn(study)
        # Newick has no names, so the order must be one that the user knows.
        order = list(trees) if study.options.root_order else sorted(trees)
        return to_newick_lines([trees[number] for number in order]).encode(), []
    if kind == "nex":
        return to_nexus(list(_as_drawn(study).values())).encode(), []
    if kind == "html":
        return report(study)
    from .._render.printing import printed  # Matplotlib takes a second to load

    scene = as_shown(study).scene()
    data, notes = printed(scene, study.style, kind)
    return data, scene.notes + notes


def _as_drawn(study: Study) -> dict[int, Tree]:
    """Return the whole trees by number, in root order, rotated as in the picture."""
    label_of = row_finder(study.comparison)
    whole = dict(zip(study.comparison.numbers, study.comparison.trees, strict=True))
    trees = {}
    for number, drawn in zip(study.layout.numbers, study.layout.trees, strict=True):
        # A taxon that is set aside goes with the one before it.
        rank, last = {}, 0
        for taxon in whole[number].taxa:
            rank[taxon] = last = drawn.leaf_of.get(label_of.get(taxon, ""), last)
        trees[number] = whole[number].rotated(rank.__getitem__)
    return trees


def tables_of(study: Study) -> dict[str, Table]:
    return study.view.tables(study) | (
        {"rows": Table("Each taxon’s row", tables.rows_csv)} if study.view.controls.rows else {}
    )


def table(study: Study, name: str) -> bytes:
    """Return one of those tables as CSV."""
    if name not in (known := tables_of(study)):
        raise InputError(f"This drawing has no table {name!r}. It has {listed(known)}.")
    return known[name].csv(study if name in ("rows", "distances") else with_moves(study))
