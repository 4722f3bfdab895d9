"""The files that the page hands out. No name from a user's file goes into a download's name."""

from collections.abc import Sequence

from .._exchange.export import KINDS, PRINTED, table, tables_of
from .._study import Study
from .._views.concordance.files import genes_csv, genes_newick
from . import exports
from .state import Json

FIGURES = ("pdf", *(kind for kind in PRINTED if kind != "pdf"), "html")
_FILE_NAMES = {"json": "comparison", "csv": "conflicts", "nwk": "trees", "nex": "trees"}
_TABLE_LABELS = {"groups": "Each taxon’s move", "rows": "Each taxon’s row"}


def data_kinds(study: Study) -> dict[str, str]:
    """Return the label of each download that is no figure."""
    kinds = {"json": "Save comparison", "nwk": "Newick", "nex": "NEXUS"}
    kinds |= {name: _TABLE_LABELS.get(name, f"{name.capitalize()} CSV") for name in tables_of(study)}
    return kinds | ({"csv": "Conflicts CSV"} if study.view.compares_pairs else {})


def file(study: Study, wanted: Json) -> tuple[str, bytes, Sequence[str]]:
    """Return a download's name, its content and notes on it."""
    kind = wanted["kind"]
    if "rival" in wanted and (found := study.view.concordance(study)):
        genes = found.branches[wanted["branch"] - 1].rivals[wanted["rival"]].genes
        stem = f"branch-{wanted['branch']:d}-rival-{wanted['rival'] + 1:d}-genes"
        if kind == "genes":
            return f"{stem}.csv", genes_csv(found, study.inputs, genes), []
        return f"{stem}.nwk", genes_newick(study.inputs, genes), []
    if kind in KINDS:
        return f"{_FILE_NAMES.get(kind, 'figure')}.{kind}", *exports.exported(study, kind)
    data = table(study, kind)  # it refuses any other name
    return f"{kind}.csv", data, []
