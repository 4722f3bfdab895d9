"""What the names of trees, files and folders say about them."""

import re
from collections import Counter
from collections.abc import Sequence

from .._trees.sets import ANALYSIS, GENES, SAMPLE, WINDOWS
from .outputs import output_of
from .tree_names import stem_of


def _words(pattern: str) -> re.Pattern[str]:
    """Match between anything but letters."""
    return re.compile(rf"(?<![a-z])({pattern})(?![a-z])", re.IGNORECASE)


# A tree of all the data.
SPECIES_TREE = re.compile(
    r"species|astral|concat|supermatrix|supertree|svdq"
    r"|(?<![a-z])(sp_?tree|(?-i:[Rr]ef)|reference|combined)(?![a-z])",
    re.IGNORECASE,
)
_METHODS = (
    r"ml|bi|mp|nj|mb|upgma|mcc|(mr|phylo|rev|exa)?bayes(ian)?|beast|raxml(ng)?|iq|iqtree|phyml|fasttree|examl|garli"
    r"|paup|tnt|parsimony|likelihood|consensus"
)
_ANALYSIS = _words(
    rf"{_METHODS}|mle|analysis|models?|gtr|hky|jtt|wag|lg|cat|catgtr|pmsf|gamma|(un)?partitioned|(un)?trimmed"
    r"|(un)?constrained|strict|relaxed|coalescent|astrid|mpest|plastid|plastome|chloroplast|nuclear|mito\w*"
    r"|mtdna|cpdna|morph\w*|molecular|aa|nt|run|seed|matrix|occupancy|(?<=\d)(p|pct|percent|genes|loci|sites|taxa)"
)
_MARKERS = (
    r"co(x?[123]|i{1,3})|cyt_?b|cob|n(a?d|adh)[1-9]l?|atp[1-9a-i]|(5\.8|12|16|18|23|26|28)s|[sl]su|its[12]?|ets"
    r"|rbcl|matk|(ndh|psa|psb|pet|trn)[a-z]|rpo[a-c][12]?|rp[lsb]\d+|ycf\d+|accd|ccsa|cema|clpp|rag[12]|t?ef-?1a?"
    r"|gapdh|gyrb|reca|phy[a-c]|gbss|ha|na|pb[12]|pa|np|ns[12]|gag|pol|env"
)
ONE_GENE = re.compile(
    r"(?<![a-z])((gene|locus|loci|uce|exon|intron|marker|segment|[eh]?og|cog|orthogroup|cluster|fam|family)"
    rf"[ _.-]?\d|g\d+(?![a-z])|\d+at\d+|ens[a-z]*\d{{6}}|({_MARKERS})(?![a-z\d]))",
    re.IGNORECASE,
)
_WHOLE_GENE = re.compile(rf"{ONE_GENE.pattern}\d*", re.IGNORECASE)
_GENES = _words(
    r"[a-z]*genes|gene(_?trees?)?|loci|locus(trees)?|uces?|ortho\w+|families|buscos?|exons|segments"
)
_WINDOWS = _words(r"windows?|win(?=[_-]?\d)|sliding")
_POSITION = re.compile(
    r"(?<![a-z])(chr|scaf|contig|lg|nc_)[^\s:]*?[\s:_.-]\d{3,}|\S:\d+(-|\.\.)\d+|^\S+ \d+ \d{3,}(?![\d.])"
    r"|^\S+ \d+00[01](?![\d.])|(?<![\d.])(\d+00)?[01][_-]\d+000(?!\d)",
    re.IGNORECASE,
)
REPLICATES = _words(r"boot(s|straps?|trees|reps)?|ufboot|bs(?![_-]?\d)|rep(licate)?s?|jackknife")
POSTERIOR = _words(r"posteriors?|mcmc|chain")
# What tells apart the files of one gene.
_VERSIONS = _words(
    rf"{_METHODS}|(re|un)?rooted|rr|midpoint|resolved|collapsed?|contracted|(bs|bp)\d*|supports?|best(trees?)?"
    r"|final|all|raw|boot(s|straps?|trees)?|bipart\w*|(gene_?)?trees?|out(put)?|results?|fa|fas|fasta|aln|phy|nex"
)
_PIECES = re.compile(r"[\s_./-]+")
_NEUTRAL = re.compile(r"(t|tr|tree|topology|)0", re.IGNORECASE)  # a number that counts anything


def spaced(path: str) -> str:
    """Return a path without its ending, and with the words of GeneTrees apart."""
    above = path.rpartition("/")[0]
    return re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]{2})", "_", f"{above}/{stem_of(path)}".lstrip("/"))


def own_parts(names: Sequence[str]) -> list[str]:
    """Return each name without the words that most of them have. A number keeps the word before it."""
    pieces = [_PIECES.split(re.sub(r"(?<=[A-Za-z])[ _.-](?=\d+(?![A-Za-z\d]))", "", name)) for name in names]
    uses = Counter(piece for own in pieces for piece in set(own))
    common = min(len(names), max(4, len(names) // 2 + 1))
    return ["_".join(piece for piece in own if uses[piece] < common) for own in pieces]


def shape(name: str) -> str:
    """Return what gene1 and gene22 have in common, or YAL053W and YBR039W."""
    return re.sub(r"\d+", "0", re.sub(r"[A-Z]", "A", name) if name.isupper() else name)


def is_method(name: str) -> bool:
    return bool(SPECIES_TREE.search(name) or (_ANALYSIS.search(name) and not ONE_GENE.search(name)))


def kind_by_title(title: str) -> str:
    """Judge by the name of a file of several trees, or of a folder. Return "" where it tells nothing."""
    return WINDOWS if _WINDOWS.search(title) else GENES if _GENES.search(title) else ""


def kind_by_names(names: Sequence[str], title: str) -> str:
    """Judge by the names of a file's trees or of a folder's files, and then by that of the whole."""
    own = own_parts(names)

    def most(pattern: re.Pattern[str], texts: Sequence[str]) -> bool:
        return 2 * sum(bool(pattern.search(text)) for text in texts) > len(texts)

    if most(_POSITION, names) or most(_WINDOWS, own):
        return WINDOWS
    if most(ONE_GENE, own) and not most(SPECIES_TREE, own):
        return GENES
    if 2 * sum(map(is_method, own)) >= len(own):
        return ANALYSIS
    commonest, count = Counter(map(shape, own)).most_common(1)[0]
    series = "0" in commonest and count >= 3 and 2 * count > len(own)
    if series and REPLICATES.fullmatch(commonest.replace("0", "")):
        return SAMPLE
    if most(SPECIES_TREE, [name.rpartition("/")[2] for name in names]):
        return ANALYSIS
    if kind := kind_by_title(title) or next(
        (kind for kind, pattern in ((WINDOWS, _WINDOWS), (GENES, _GENES)) if most(pattern, names)), ""
    ):
        return kind
    ids = commonest == "0" and min(map(len, own)) > 2
    return GENES if series and (ids or not _NEUTRAL.fullmatch(commonest)) else ""


def gene_of(path: str) -> str:
    """Return what one gene's versions have in common: rooted/g1.tre, g1.bs10.tre and g1.treefile."""
    run = output_of(path).run
    return "_".join(filter(None, _PIECES.split(_VERSIONS.sub("", spaced(run)))))


def markers_in(path: str) -> tuple[str, ...]:
    """Return the words of a path that name a gene, such as rbcl or uce12."""
    words = {re.sub(r"[ _.-]", "", found[0].casefold()) for found in _WHOLE_GENE.finditer(spaced(path))}
    return tuple(sorted(words))
