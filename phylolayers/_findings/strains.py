"""Whether some trees are the segments or loci of many strains, of which one asks which travel together."""

import re
from collections.abc import Sequence
from statistics import median

from .._clades.memory import known_of
from .._system.limits import TREES_DRAWN
from .._trees.sets import ANALYSIS, GENES, sets_of
from .._trees.tree import Tree
from .paths import has_lengths, path_correlations

_FEWEST_STRAINS = 30
_NEAR_IDENTICAL = 0.002  # substitutions for a site, on the branch of the median tip
_REASSORTED = 0.9  # analyses of one alignment correlate better than this
_TAXA_ASKED = 300
_SEGMENT = re.compile(
    r"(?<![a-z0-9])(HA|NA|PA|NP|PB[12]|M[P12]|NS[12]?|(?:VP|NSP|seg(?:ment)?[ _-]?)\d\d?"
    r"|[SML][ _-]?seg(?:ment)?|seg(?:ment)?[ _-]?[SML]|^[SML]$)(?![a-z0-9])",
    re.IGNORECASE,
)


def are_of_strains(trees: Sequence[Tree], kind: str = "auto") -> bool:
    """Judge trees as they were read. Samples, windows, and genes beside a species tree are none."""
    own = [tree for tree in trees if not tree.copy]
    if kind != "auto" or len(own) > TREES_DRAWN:
        return False
    sets = sets_of(trees)
    if not (all(each.alone for each in sets) or (len(sets) == 1 and sets[0].kind in (ANALYSIS, GENES))):
        return False
    return look_like_strains(own)


def look_like_strains(trees: Sequence[Tree]) -> bool:
    """Judge by the trees' names, or by near-identical tips with different histories."""
    known = known_of(trees)
    if "strains" not in known:
        many = all(_FEWEST_STRAINS <= len(tree.taxa) == len(tree.leaf_of) for tree in trees)
        known["strains"] = len(trees) > 2 and many and (_named_as_segments(trees) or _reassort(trees))
    return bool(known["strains"])


def _named_as_segments(trees: Sequence[Tree]) -> bool:
    segments = {tuple(_SEGMENT.findall(tree.name.upper())) for tree in trees} - {()}
    return len(segments) >= max(3, len(trees) / 2)


def _reassort(trees: Sequence[Tree]) -> bool:
    if not all(map(has_lengths, trees)):
        return False
    tips = [median(tree.length[leaf] or 0 for leaf in tree.leaf_of.values()) for tree in trees]
    if median(tips) > _NEAR_IDENTICAL:
        return False
    taxa = sorted(trees[0].taxa)
    found = path_correlations(trees, taxa[:: len(taxa) // _TAXA_ASKED + 1])
    return min(found.values(), default=1) < _REASSORTED
