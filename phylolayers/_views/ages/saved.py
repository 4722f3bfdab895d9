"""The ages of all analyses, as JSON."""

import math

import numpy as np

from ..._findings.ages import Ages, Dated, Dating, NodeAges
from ..._stored.trees import Json, tree_from, tree_json

_ARRAYS = ("age", "low", "high", "share")


def dated_json(found: Dated) -> Json:
    def column(own: NodeAges) -> Json:
        arrays = {key: [None if math.isnan(v) else v for v in getattr(own, key).tolist()] for key in _ARRAYS}
        return arrays | {"forks": own.forks}

    return {
        "reference": found.number,
        "tree": tree_json(found.reference),
        "analyses": found.trees,
        "dating": vars(found.ages.dating),
        "columns": list(map(column, found.ages.columns)),
    }


def dated_from(saved: Json) -> Dated:
    tree, dating = tree_from(saved["tree"]), Dating(**saved["dating"])

    def column(own: Json) -> NodeAges:
        age, low, high, share = (np.array(own[key], dtype=float).reshape(len(tree.parent)) for key in _ARRAYS)
        return NodeAges(age, low, high, share, own["forks"])

    ages = Ages(tree, dating, tuple(map(column, saved["columns"])))
    return Dated(ages, saved["reference"], tuple(map(tuple, saved["analyses"])))
