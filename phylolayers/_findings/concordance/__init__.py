"""A reference against many genes: which genes have each of its branches, and what the others have instead."""

from .consensus import greedy_consensus
from .counting import count
from .splits import Splits
from .values import Branch, Concordance, Gene, Rival, Verdict

__all__ = [
    "Branch",
    "Concordance",
    "Gene",
    "Rival",
    "Splits",
    "Verdict",
    "count",
    "greedy_consensus",
]
