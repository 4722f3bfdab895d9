"""A study as a file of any kind."""

from collections.abc import Sequence
from pathlib import PurePath

from .._layout.wishes import row_finder
from .._messages.errors import InputError
from .._messages.words import listed
from .._pipeline import as_shown, with_moves
from .._reading.writing import to_newick, to_nexus
from .._render.screen import standalone
from .._report import tables, words
from .._report.difference_tables import TABLES
from .._report.rows import rows_csv
from .._study import Study
from .._system.limits import enough_memory
from .._trees.tree import Tree
from .._views.concordance.files import branches_csv, genes_csv
from . import saved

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
        order = study.options.root_order or sorted(trees)
        return "".join(
            to_newick(trees[number]).rstrip() + "\n" for number in order if number in trees
        ).encode(), []
    if kind == "nex":
        return to_nexus(list(_as_drawn(study).values())).encode(), []
    study = as_shown(study)
    scene = study.scene()
    if kind == "html":
        summary = f"{words.headline(study)}. {words.tally(study)}"
        return standalone(scene, study.comparison, summary, tuple(study.style.window)), scene.notes
    from .._render.printing import printed  # Matplotlib takes a second to load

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


def tables_of(study: Study) -> tuple[str, ...]:
    """Return the names of the tables that this study has."""
    if study.view.concordance(study):
        return ("branches", "genes", "rows")
    return (*TABLES, "rows") if study.has_moves else ("rows",)


def table(study: Study, name: str) -> bytes:
    """Return one of those tables as CSV."""
    if name not in tables_of(study):
        raise InputError(f"This drawing has no table {name!r}. It has {listed(tables_of(study))}.")
    if name == "rows":
        return rows_csv(study)
    if found := study.view.concordance(study):
        return (branches_csv if name == "branches" else genes_csv)(found, study.inputs)
    study = with_moves(study)
    return TABLES[name](study.comparison, study.style, study.moves or ())
