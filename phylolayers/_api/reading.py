"""What the files hold."""

from typing import Any

from .._findings import topologies as _topologies
from .._options import Options, Style
from .._prepare.choice import collection_of
from .._sources import changed, gathered
from .common import inputs_of


def info(*sources: object) -> dict[str, Any]:
    """Say what was read: {"trees": [{"number", "name", "file", "rooted", "taxa", "supports"}], "notes"}."""
    inputs = inputs_of(gathered(sources))
    trees = [
        {
            "number": number,
            "name": tree.name,
            "file": tree.file,
            "rooted": tree.rooted,
            "taxa": list(tree.taxa),
            "supports": [
                int(value) if value == int(value) else value for value in tree.support if value is not None
            ],
            "support_from": tree.reading,
            "readings": list(tree.readings),
        }
        for number, tree in enumerate(inputs.trees, 1)
    ]
    return {"trees": trees, "notes": list(inputs.notes)}


def topologies(*sources: object, **options: Any) -> dict[str, Any]:
    """Group trees by topology. Keywords are fields of `Options`; those on names and burn-in apply.

    Returns "groups" of tree numbers, commonest first; and for the commonest 500, one tree of each in
    "clustered" order, with their normalised unrooted Robinson-Foulds distances as the matrix "rf".
    """
    inputs = inputs_of(gathered(sources))
    chosen, _ = changed(Options(), Style(), options)
    collection = collection_of(inputs.trees, chosen)
    heat_map = _topologies.heat_map(collection, chosen)
    return {
        "groups": [list(group) for group in _topologies.topologies(collection, chosen)],
        "clustered": list(heat_map.numbers),
        "rf": heat_map.rf.round(6).tolist(),
        "notes": list(inputs.notes),
    }
