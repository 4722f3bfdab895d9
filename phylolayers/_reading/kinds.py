"""What the trees of one file are: analyses, a sample, genes or windows."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .._trees.positions import certain_position
from .._trees.sets import ANALYSIS, BOOTSTRAP, GENES, MCMC, SAMPLE, WINDOWS
from .._trees.tree import Origin, Tree
from .name_evidence import POSTERIOR, REPLICATES, SPECIES_TREE, kind_by_names, kind_by_title, spaced
from .outputs import ASIDE, output_of
from .position_columns import PLACED
from .tree_names import is_stock, stem_of, without_folders

FEW = 6  # trees that nothing else explains are taken for analyses, and more for genes
_MANY = 20  # fewer trees are no sample, unless their file says so
_LOOKED_AT = 200
_STEP = re.compile(r"(?:gen|rep)\.(\d{1,15})|STATE_(\d{1,15})")  # MrBayes, ExaBayes and BEAST
_REVBAYES = re.compile(r"\s*Iteration\s+(Replicate_ID\s+)?Posterior\s")
_SEARCH = re.compile(r"(PAUP|tnt|MPT)[ _]?\d+", re.IGNORECASE)  # equally good trees
_POSITION_COLUMN = re.compile(  # in the header of a table of trees
    r'(^|[\t,;])"?(window|position|(window_?|chrom_?)?start)"?[\t,;]|[\t,;]"?(window|position)"?$',
    re.IGNORECASE | re.MULTILINE,
)
_HEAD = 2000
_SITES = re.compile(r"\[\d+\]")  # ms and scrm write how many a tree holds for


def origin_of(trees: Sequence[Tree], text: str = "") -> Origin:
    """Weigh the evidence, the firmest first: the program, the names, and what the trees are like."""
    if len(trees) < 2 or trees[1].copy:
        return Origin(ANALYSIS)
    file, name = without_folders(trees[0].file), stem_of(trees[0].file)
    some = trees[:: -(-len(trees) // _LOOKED_AT)]
    if (method := _sampled_by(some, file, text)) is not None:
        return Origin(SAMPLE, method, name=name)

    names, title = [" ".join(tree.written_name.split()) for tree in some], spaced(file)
    named = len(set(names)) > 1 and not all(map(is_stock, names))
    kind = kind_by_names(names, title) if named else kind_by_title(title)
    sites = not named and all(_SITES.fullmatch(tree.tree_text) for tree in some)
    if sites or _POSITION_COLUMN.search(text[:_HEAD].partition("(")[0]):
        kind = WINDOWS
    if text.startswith(PLACED) or all(certain_position(name) for name in names):
        kind = WINDOWS
    if kind:
        return Origin(kind, BOOTSTRAP if kind == SAMPLE else "", name=name)

    same_taxa = len({frozenset(tree.taxa) for tree in some}) == 1
    # The trees of a sample have the same taxa, and no supports of their own.
    if same_taxa and all(tree.reading == "none" for tree in some):
        if POSTERIOR.search(title) or _starts_at_random(trees):
            return Origin(SAMPLE, MCMC, name=name)
        if REPLICATES.search(f"{title} {file}"):
            return Origin(SAMPLE, BOOTSTRAP, name=name)
        if len(trees) >= _MANY:
            return Origin(GENES, name=name, guessed=True, doubtful=_like_a_sample(some, len(trees)))
    few = len(trees) <= (FEW if same_taxa else 2)
    # FastTree gives replicates supports too, and ASTRAL ends its own with their consensus and its main tree.
    worded = REPLICATES.search(title) or POSTERIOR.search(title)
    summed = len(trees) % 50 == 2 and (SPECIES_TREE.search(title) or trees[0].reading != trees[-1].reading)
    doubtful = same_taxa and len(trees) >= _MANY and bool(worded or summed)
    return Origin(ANALYSIS if few else GENES, name=name, guessed=True, doubtful=doubtful)


def _sampled_by(trees: Sequence[Tree], file: str, text: str) -> str | None:
    """Return a sample's method, which may be unknown, or None if no program's marks show a sample."""
    steps = [step_of(tree) for tree in trees]
    if _REVBAYES.match(text) or (None not in steps and len(set(steps)) > 1):
        return MCMC
    role = output_of(file).role
    if role in (BOOTSTRAP, MCMC) and len({frozenset(tree.taxa) for tree in trees}) == 1:
        return role
    if role == ASIDE and not file.endswith("PartitionTrees"):
        return ""
    return "" if all(_SEARCH.fullmatch(tree.written_name) for tree in trees) else None


def step_of(tree: Tree) -> int | None:
    """Return the generation of an MCMC at which a tree was sampled, if its name gives it."""
    found = _STEP.fullmatch(tree.written_name)
    return int(found[1] or found[2]) if found else None


def _starts_at_random(trees: Sequence[Tree]) -> bool:
    """MrBayes starts from a tree whose branches have one length, which shows even after a renaming."""

    def alike(tree: Tree) -> float:
        lengths = Counter(tree.length[1:])
        usual, count = lengths.most_common(1)[0] if lengths else (None, 0)
        return count / lengths.total() if usual and usual >= 0.001 else 0

    return len(trees) >= _MANY and alike(trees[0]) > 0.7 and all(alike(tree) < 0.3 for tree in trees[1:_MANY])


def _like_a_sample(trees: Sequence[Tree], count: int) -> bool:
    """Genes differ in rate, while one taxon's branch changes little from one sampled tree to the next."""
    taxa = trees[0].taxa[:_LOOKED_AT]
    lengths = np.array([[tree.length[tree.leaf_of[taxon]] for taxon in taxa] for tree in trees], dtype=float)
    if np.isnan(lengths).any():
        return count % 100 in (0, 1)  # as many as one asks a program for
    low, middle, high = np.quantile(lengths.clip(0, 1e100), [0.25, 0.5, 0.75], axis=0)
    return bool(np.mean((low < high) & (high - low < middle / 2)) > 0.5)
