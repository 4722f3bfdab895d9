"""The files that the page hands out. No name from a user's file goes into a download's name."""

from collections.abc import Sequence

from .._exchange.export import KINDS, PRINTED, table, tables_of
from .._study import Study
from . import exports
from .state import Json

FIGURES = ("pdf", *(kind for kind in PRINTED if kind != "pdf"), "html")
_FILE_NAMES = {"json": "comparison", "csv": "conflicts", "nwk": "trees", "nex": "trees"}


def data_kinds(study: Study) -> dict[str, str]:
    """Return the label of each download that is no figure."""
    kinds = {"json": "Save comparison", "nwk": "Newick", "nex": "NEXUS"}
    kinds |= {name: own.label for name, own in tables_of(study).items()}
    return kinds | ({"csv": label} if (label := study.view.controls.csv) else {})


def file(study: Study, wanted: Json) -> tuple[str, bytes, Sequence[str]]:
    """Return a download's name, its content and notes on it."""
    kind = wanted["kind"]
    if wanted.keys() - {"kind", "time"}:
        return *study.view.download(study, kind, wanted), []
    if kind in KINDS:
        return f"{_FILE_NAMES.get(kind, 'figure')}.{kind}", *exports.exported(study, kind)
    data = table(study, kind)  # it refuses any other name
    return f"{kind}.csv", data, []
