"""What files tell about each other: which are genes, which tree stands apart, which runs are one MCMC."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from .._messages.notes import Note
from .._messages.words import listed
from .._system.limits import TREES_DRAWN
from .._trees.sets import ANALYSIS, BOOTSTRAP, GENES, MCMC, SAMPLE, WINDOWS, by_file
from .._trees.tree import Origin, Tree
from .copies import Print, print_of, repeated
from .kinds import FEW
from .name_evidence import (
    ONE_GENE,
    REPLICATES,
    SPECIES_TREE,
    gene_of,
    is_method,
    kind_by_names,
    markers_in,
    own_parts,
    shape,
    spaced,
)
from .outputs import ASIDE, output_of
from .tree_names import has_file, short_names, stem_of, unpacked_name

Files = Mapping[str, Sequence[Tree]]  # by path

_LOCI = (GENES, WINDOWS)
_LAST_WORDS = re.compile(r"(?<=\d)_[A-Za-z_]{3,}$")
_DUPLICATE = re.compile(r"( (- )?(copy|kopie|copie|copia))?( \d| ?\(\d+\))?$", re.IGNORECASE)
_MOST_APART = 3  # trees that only their place sets apart
_RUN = re.compile(
    r"[._ -]*(?<![a-z])(run|chain|rep|replicate|seed)[._ -]?(\d+|[a-d](?![a-z]))", re.IGNORECASE
)


@dataclass
class Sorting:
    """What becomes of a folder's files."""

    origins: dict[str, Origin] = field(default_factory=dict)  # of those that are kept
    samples: list[str] = field(default_factory=list)
    copies: list[str] = field(default_factory=list)
    suspects: list[str] = field(default_factory=list)  # counted, though they may repeat other genes

    @property
    def has_genes(self) -> bool:
        return any(origin.kind in _LOCI for origin in self.origins.values())


def origin(trees: Sequence[Tree]) -> Origin:
    return trees[0].origin or Origin(ANALYSIS)


def is_single(trees: Sequence[Tree]) -> bool:
    return len(trees) == 1 or trees[1].copy


def sorted_folder(
    files: Files, folder: str, title: str, sampled_runs: Collection[str], listing: Collection[str]
) -> Sorting:
    """Judge a folder's files together. It also holds samples of the `sampled_runs`, and all of `listing`."""
    samples = _samples(files)
    singles = {path: trees[0] for path, trees in files.items() if is_single(trees)}
    several = {path: trees for path, trees in files.items() if path not in singles and path not in samples}
    duplicates = _duplicates(singles)
    for path in {*_lesser_copies(singles), *filter(duplicates.get, duplicates)}:
        del singles[path]
    found, apart = _of_singles(singles, spaced(title))
    members = {path: tree for path, tree in singles.items() if path not in apart}
    if found.kind == GENES:
        members = _one_for_each_gene(members)
        genes = set(map(gene_of, members)) - {""}
        several = {path: trees for path, trees in several.items() if gene_of(path) not in genes}
    named = {
        path: tree for path, tree in members.items() if found.kind in _LOCI or not is_method(spaced(path))
    }
    gone, partly = repeated(named if len(named) > 1 else {}, several)

    # Beside genes, a species tree or a sample for each of its trees, a file that tells nothing holds genes.
    runs = {*sampled_runs, *samples}
    beside = found.kind in _LOCI or any(SPECIES_TREE.search(spaced(path)) for path in singles)
    kinds = {path: found for path in members if path not in gone}
    for path in several.keys() - gone:
        kinds[path] = own = origin(several[path])
        if own.guessed and _has_positions(path, listing):
            kinds[path] = Origin(WINDOWS)
        elif own.guessed and len(runs) > 1 and 2 * len(runs) > len(several[path]):
            kinds[path] = Origin(GENES)
        elif own.guessed and beside:
            kinds[path] = replace(own, kind=found.kind if found.kind in _LOCI else GENES)

    if found.kind == GENES:
        unexplained = [path for path in several if path in kinds and origin(several[path]).guessed]
        edited = [path for path in duplicates if path in kinds]
        versions = _maybe_versions(list(members)) or _named_again(list(members))
        partly = list(dict.fromkeys([*partly, *unexplained, *edited, *versions]))
    sorting = Sorting(dict(apart), samples, suspects=partly)
    loci = [own for own in kinds.values() if own.kind in _LOCI]
    if loci and found.kind not in _LOCI:
        # Single trees beside a file of genes are species trees.
        sorting.origins |= {path: Origin(ANALYSIS) for path in members if kinds.pop(path, None)}
    for kind in {own.kind for own in kinds.values()}:
        paths = [path for path in files if path in kinds and kinds[path].kind == kind]
        firmest = min((kinds[path] for path in paths), key=lambda own: (own.guessed, own.doubtful))
        name = stem_of(paths[0] if len(paths) == 1 else title)
        sorting.origins |= dict.fromkeys(paths, replace(firmest, group=folder, name=name))
    sorting.copies = [path for path in files if path not in sorting.origins and path not in samples]
    return sorting


def _maybe_versions(paths: Sequence[str]) -> list[str]:
    """Return the further files of a number, where most numbers have them: g1.raw and g1.shrunk, g2.raw..."""
    by_number = defaultdict(list)
    for path in paths:
        by_number[_LAST_WORDS.sub("", gene_of(path))].append(path)
    further = [path for own in by_number.values() for path in own[1:]]
    endings = {found[0] for path in further if (found := _LAST_WORDS.search(gene_of(path)))}
    return further if 2 * len(further) > len(by_number) > len(endings) else []


def _named_again(paths: Sequence[str]) -> list[str]:
    """Return the further files of a gene, where most genes have them: COI.aa and COI.nt, or backup/COI."""
    by_gene = defaultdict(list)
    for path in filter(markers_in, paths):
        by_gene[markers_in(path), *re.findall(r"\d+", path)].append(path)
    further = [path for own in by_gene.values() for path in own[1:]]
    return further if 2 * sum(len(own) > 1 for own in by_gene.values()) > len(by_gene) > 1 else []


def unfinished(genes: Collection[str], samples: Collection[str]) -> tuple[list[str], list[str]]:
    """Return the samples of genes that have no tree, and the genes whose tree is no result of its run."""
    named = set(filter(None, map(markers_in, genes)))
    lost = [path for path in samples if len(named) > 1 and (own := markers_in(path)) and own not in named]
    early = [path for path in genes if output_of(path).role == ASIDE]
    return lost, early if len(early) < len(genes) else []


def _has_positions(path: str, beside: Collection[str]) -> bool:
    """Twisst's scripts write the positions of x.trees.gz to x.data.tsv."""
    table = unpacked_name(path).removesuffix(".trees") + ".data.tsv"
    return table in beside or f"{table}.gz" in beside


def _samples(files: Files) -> list[str]:
    """Return the files that say they are samples, and those of many like trees named after one gene."""
    likely = [
        path
        for path, trees in files.items()
        if len(trees) > FEW
        and origin(trees).kind == GENES
        and ONE_GENE.search(spaced(path))
        and len({(frozenset(tree.taxa), tree.reading) for tree in trees}) == 1
        and trees[0].reading == "none"
    ]
    unsaid = set(likely if len(likely) > 1 else ())
    # The replicates of many genes, joined, differ in their taxa.
    unsaid.update(
        path
        for path, trees in files.items()
        if origin(trees).guessed and trees[0].reading == "none" and REPLICATES.search(path)
    )
    return [path for path, trees in files.items() if origin(trees).kind == SAMPLE or path in unsaid]


def _duplicates(singles: Mapping[str, Tree]) -> dict[str, bool]:
    """Return those named as a desktop names its copy of another, each with whether the tree is the same."""
    by_stem = {spaced(path): tree for path, tree in singles.items()}
    found = {}
    for path, tree in singles.items():
        original = _DUPLICATE.sub("", spaced(path), count=1)
        if original != spaced(path) and original in by_stem:
            found[path] = print_of(tree) == print_of(by_stem[original])
    return found


def _lesser_copies(singles: Mapping[str, Tree]) -> list[str]:
    """RAxML and IQ-TREE write supports or concordance factors onto a tree in a run with a new name."""
    ours = {path: output_of(path) for path in singles if output_of(path).program.startswith(("RAxML", "IQ"))}
    if len({output.rank for output in ours.values()}) < 2:
        return []
    prints = {path: print_of(singles[path]) for path in ours}
    best: dict[tuple[str, Print], int] = {}
    for path in sorted(ours, key=lambda path: (singles[path].reading == "none", ours[path].rank)):
        best.setdefault((ours[path].program, prints[path]), ours[path].rank)
    return [
        path
        for path, own in ours.items()
        if prints[path].length and own.rank != best[own.program, prints[path]]
    ]


def _of_singles(singles: Mapping[str, Tree], title: str) -> tuple[Origin, dict[str, Origin]]:
    """Return what the files of one tree are, and those among them that stand apart from the genes."""
    own = dict(zip(singles, own_parts(list(map(spaced, singles))), strict=True))
    by_name = [path for path in singles if SPECIES_TREE.search(own[path])]
    apart = dict.fromkeys(by_name, Origin(ANALYSIS))
    apart |= dict.fromkeys(_elsewhere([path for path in singles if path not in apart]), Origin(ANALYSIS))
    if not apart:
        apart = {path: Origin(ANALYSIS, doubtful=not is_method(own[path])) for path in _odd_one(own)}
    rest = [path for path in singles if path not in apart]
    if len(rest) < 2:
        return Origin(ANALYSIS), {}

    kind = kind_by_names(list(map(spaced, rest)), title)
    programs = {output_of(path).program for path in rest}
    by_method = len(programs - {""}) > 1 or all(is_method(stem_of(path)) for path in rest)
    if not kind and by_method and len(rest) <= TREES_DRAWN:
        kind = ANALYSIS
    found = Origin(kind, BOOTSTRAP if kind == SAMPLE else "")
    if not kind:
        # One program was run on several inputs, or a species tree stands beside them.
        hinted = len(rest) > 2 and bool(by_name or "" not in programs)
        same_taxa = len({frozenset(singles[path].taxa) for path in rest}) == 1
        doubtful = len(rest) > FEW and same_taxa and not hinted
        found = Origin(GENES if hinted or len(rest) > FEW else ANALYSIS, guessed=True, doubtful=doubtful)
    return found, {} if found.kind == ANALYSIS else apart


def _elsewhere(paths: Sequence[str]) -> list[str]:
    """Return the few files that lie outside the folder, or else off the level, where most do."""
    for place in (lambda path: path.rpartition("/")[0], lambda path: str(path.count("/"))):
        for usual, count in Counter(map(place, paths)).most_common(1):
            if 2 * count > len(paths):
                shapes = {shape(stem_of(path)) for path in paths if place(path) == usual}
                odd = [
                    path
                    for path in paths
                    if place(path) != usual
                    and not ONE_GENE.search(spaced(path))
                    and shape(stem_of(path)) not in shapes
                ]
                return odd if len(odd) <= _MOST_APART else [path for path in odd if is_method(spaced(path))]
    return []


def _odd_one(own: Mapping[str, str]) -> list[str]:
    """Return the one file that is not named like a numbered series, or those named after a method."""
    shapes = {path: shape(name) for path, name in own.items()}
    for usual, count in Counter(shapes.values()).most_common(1):
        if count >= 3 and "0" in usual and 2 * count > len(own):
            odd = [path for path in own if shapes[path] != usual and not ONE_GENE.search(own[path])]
            if len(odd) == 1 and "0" not in shapes[odd[0]]:
                return odd
            return [path for path in odd if is_method(own[path])]
    return []


def _one_for_each_gene(singles: Mapping[str, Tree]) -> dict[str, Tree]:
    """Of a gene's versions, keep one with supports, and of those the most resolved and the least derived."""
    versions = defaultdict(list)
    for path in singles:
        versions[gene_of(path) or path].append(path)

    def rank(path: str) -> tuple[bool, int, int, int]:
        tree = singles[path]
        return tree.reading == "none", -len(print_of(tree).splits), output_of(path).rank, len(path)

    best = {min(paths, key=rank) if paths[1:] else paths[0] for paths in versions.values()}
    return {path: tree for path, tree in singles.items() if path in best}


def analysis_of(file: str) -> str:
    """Return what the runs of one MCMC have in common."""
    run = output_of(file).run if not ONE_GENE.search(stem_of(file)) or not file.endswith("list") else file
    return _RUN.sub("", unpacked_name(run)).removesuffix(".trees")


def joining_runs(files: Sequence[str]) -> set[str]:
    """Return the samples that combine runs which are there too, as RevBayes and LogCombiner write them."""
    numbered = Counter(analysis_of(file) for file in files if _RUN.search(file))
    several = {analysis for analysis, count in numbered.items() if count > 1}
    unnumbered = (file for file in files if several and not _RUN.search(file))
    return {f for f in unnumbered if analysis_of(f) in several or "combined" in stem_of(f).lower()}


def with_origin(trees: Sequence[Tree], new: Origin) -> list[Tree]:
    return [tree if tree.origin == new else replace(tree, origin=new) for tree in trees]


def judged_together(trees: Sequence[Tree]) -> tuple[list[Tree], list[str]]:
    """Let all the files that were given tell on each other. None is passed over, since each was asked for."""
    files = [[trees[number - 1] for number in file] for file in by_file(trees)]
    free = {
        index: own
        for index, own in enumerate(files)
        if own[0].origin and not own[0].origin.group and has_file(own[0])
    }
    singles = {index: own[0] for index, own in free.items() if is_single(own)}
    series = _series(singles)
    new = _pooled({index: own for index, own in free.items() if origin(own).method == MCMC}) | series
    if any(SPECIES_TREE.search(stem_of(tree.file)) for tree in singles.values()):
        unsure = {index: origin(own) for index, own in free.items() if origin(own).guessed and len(own) > 2}
        new = {index: replace(own, kind=GENES) for index, own in unsure.items()} | new

    # Sets that are named after files of one name go by their folders.
    origins = {index: new.get(index, origin(own)) for index, own in free.items() if index not in singles}
    stems = {own.group or free[index][0].file: own.name for index, own in origins.items()}
    told = {(own.name, own.kind, own.method) for own in origins.values()}  # `sets_of` adds the last two
    short = short_names(stems) if len(told) < len(stems) else stems
    new |= {i: replace(own, name=short[own.group or free[i][0].file]) for i, own in origins.items()}
    judged = [tree for i, own in enumerate(files) for tree in (with_origin(own, new[i]) if i in new else own)]
    several = {free[i][0].file: free[i] for i, own in origins.items() if own.kind != SAMPLE}
    return judged, _counted_twice({singles[index].file: singles[index] for index in series}, several)


def _counted_twice(genes: Mapping[str, Tree], several: Files) -> list[str]:
    if not genes:
        return []
    once = _one_for_each_gene(genes)
    gone, partly = repeated(once, several)
    again = [*(file for file in genes if file not in once), *sorted(gone), *partly]
    if not again:
        return []
    cause = f"Genes seem to count twice, since other files have the trees of {listed(again, 2)}."
    return [Note(f"{cause} Give their folder, in which each counts once.", "counted-twice", warning=True)]


def _pooled(runs: Mapping[int, Sequence[Tree]]) -> dict[int, Origin]:
    joining = joining_runs([own[0].file for own in runs.values()])
    analyses = defaultdict(list)
    for index, own in runs.items():
        if own[0].file not in joining:
            analyses[analysis_of(own[0].file), frozenset(own[0].taxa)].append(index)
    pooled: dict[int, Origin] = {}
    for (analysis, _), indices in analyses.items():
        name = stem_of(analysis.rstrip("/")) or "posterior"
        group = runs[indices[0]][0].file if len(indices) > 1 else ""
        pooled |= dict.fromkeys(
            indices, Origin(SAMPLE, MCMC, group, name) if group else origin(runs[indices[0]])
        )
    return pooled


def _series(singles: Mapping[int, Tree]) -> dict[int, Origin]:
    """More files than can be drawn, named like genes, are a folder that a shell or a dialog has opened."""
    if len(singles) <= TREES_DRAWN:
        return {}
    own = dict(zip(singles, own_parts([spaced(tree.file) for tree in singles.values()]), strict=True))
    usual = Counter(map(shape, own.values())).most_common(1)[0][0]
    first = min(own)
    apart = {index for index, name in own.items() if SPECIES_TREE.search(name)}
    if shape(own[first]) != usual and not ONE_GENE.search(own[first]):
        apart.add(first)
    by_path = {tree.file: own[index] for index, tree in singles.items()}
    odd = set(_odd_one(by_path))
    rest = [index for index, tree in singles.items() if index not in apart and tree.file not in odd]
    kind = kind_by_names([spaced(singles[index].file) for index in rest], "") if len(rest) > 1 else ""
    return dict.fromkeys(rest, Origin(kind, group=singles[rest[0]].file, name=kind)) if kind in _LOCI else {}
