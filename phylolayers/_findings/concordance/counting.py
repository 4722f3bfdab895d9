"""Each gene's verdict on each branch (Minh, Hahn and Lanfear, Mol. Biol. Evol. 37, 2020)."""

from collections.abc import Mapping

import numpy as np

from ..._clades.pairs import Pair
from ..._system.progress import told
from ..._trees.tree import Bools, Floats, Ints, Tree
from .frame import BranchSides, Lookup
from .names import BranchNamer
from .quartets import quartet_shares
from .rivals import rivals
from .splits import Batch, Splits
from .values import Branch, Concordance, Rival, Verdict, Verdicts


def count(
    reference: Tree,
    genes: Splits,
    names: Mapping[int, str],
    number: int,
    is_consensus: bool = False,
    quartets: bool = False,
    species: Mapping[int, str] = {},
) -> Concordance:
    """Count at every inner branch of tree `number`. `names` has the genes' numbers and names, in order.

    `species` names the forks that hold individuals. Their own branches come last.
    """
    frame, genes = BranchSides.of(reference, species), genes.on(reference.taxa)
    verdicts, has = judged(frame, genes)
    shares = quartet_shares(frame, genes, verdicts) if quartets else None
    counts = np.column_stack([(verdicts == verdict.value).sum(axis=1) for verdict in Verdict])
    frame = _commoner_first(frame, verdicts, counts, shares)
    found = rivals(frame, genes, verdicts, has)

    disagreeing = counts[:, Verdict.FIRST : Verdict.OTHER + 1].sum(axis=1)
    decisive = len(names) - counts[:, Verdict.LACKING]
    strongest = np.array([len(own[0].genes) if own else 0 for own in found], dtype=np.int64)
    namer, numbers = BranchNamer(reference, has, species), np.array(list(names), dtype=object)
    titles = [namer.branch(node) for node in frame.node.tolist()]
    dispute = np.column_stack([disagreeing / np.maximum(decisive, 1), disagreeing, strongest])
    order = sorted(
        range(len(titles)), key=lambda at: (frame.node[at] in species, (-dispute[at]).tolist(), titles[at])
    )

    def named_rivals(at: int) -> tuple[Rival, ...]:
        named = namer.rivals(int(frame.node[at]), found[at])
        return tuple(
            Rival(name, own.nodes, tuple(numbers[own.genes].tolist()), own.kind) for name, own in named
        )

    def branch(rank: int, at: int) -> Branch:
        concordant, first, second, other, unresolved, lacking = counts[at].tolist()
        return Branch(
            number=rank,
            node=int(frame.node[at]),
            name=titles[at],
            concordant=concordant,
            alternatives=(first, second),
            other=other,
            unresolved=unresolved,
            lacking=lacking,
            rivals=named_rivals(at),
            quartets=None if shares is None or np.isnan(shares[at, 0]) else tuple(shares[at].tolist()),
        )

    branches = tuple(branch(rank, at) for rank, at in enumerate(told("Naming branches", order), 1))
    return Concordance(
        reference,
        number,
        is_consensus,
        tuple(names),
        tuple(names.values()),
        branches,
        verdicts[order],
        has,
        species=species,
    )


def judged(frame: BranchSides, genes: Splits) -> tuple[Verdicts, Bools]:
    """Return the verdicts, with AC|BD as the first alternative, and which genes have each taxon."""
    verdicts = np.empty((len(frame.node), len(genes)), dtype=np.int8)
    has = np.zeros((len(genes.taxa), len(genes)), dtype=bool)
    four = np.flatnonzero(frame.four)
    a, b, c = frame.groups[four].T
    for batch in genes.each("Counting trees"):
        has[batch.taxon, batch.offset + batch.leaf_genes] = True
        own = has[:, batch.columns]
        find = Lookup(frame, batch, own, genes.weights)
        said = np.full((len(frame.node), len(batch)), Verdict.OTHER.value, dtype=np.int8)
        for verdict, lines, sides in (
            (Verdict.CONCORDANT, np.arange(len(said)), find.sides[frame.node]),
            (Verdict.FIRST, four, find.sides[a] + find.sides[c]),
            (Verdict.SECOND, four, find.sides[b] + find.sides[c]),
        ):
            line, gene, _ = find(sides)
            said[lines[line], gene] = verdict.value
        if not own.all():
            said[~frame.decisive(frame.totals(own.astype(np.int32)))] = Verdict.LACKING.value
        # A gene without polytomies contradicts every split that it lacks.
        has_polytomy = np.diff(batch.first_split) < np.diff(batch.first) - 3
        line, gene = np.nonzero((said == Verdict.OTHER.value) & has_polytomy)
        if len(line):
            open_ = ~_contradicted(frame.tree, batch, own, frame.node[line], gene)
            said[line[open_], gene[open_]] = Verdict.UNRESOLVED.value
        verdicts[:, batch.columns] = said
    return verdicts, has


def _contradicted(tree: Tree, batch: Batch, has: Bools, node: Ints, gene: Ints) -> Bools:
    """Say whether each gene contradicts the branch above its node. The batch is compared as one tree."""
    before = np.concatenate([np.zeros((1, len(batch)), np.int64), has.cumsum(axis=0)])
    start, stop = (before[ends[node], gene] for ends in tree.spans)
    # Like the gene's splits, a branch stands for its side that lacks the gene's first taxon.
    start, stop = np.where(start, start, stop), np.where(start, stop, before[-1, gene])
    position = np.empty(len(batch.taxon), dtype=np.int64)
    leaf_genes = batch.leaf_genes
    position[batch.first[leaf_genes] + before[batch.taxon, leaf_genes]] = np.arange(len(position))
    theirs = np.concatenate([batch.start, batch.first[:-1]]), np.concatenate([batch.stop, batch.first[1:]])
    return Pair((start + batch.first[gene], stop + batch.first[gene]), theirs, position).incompatible


def _commoner_first(
    frame: BranchSides, verdicts: Verdicts, counts: Ints, shares: Floats | None
) -> BranchSides:
    """Swap the alternatives, in place, where the second has more genes or, with as many, more quartets."""
    lead = (counts[:, Verdict.SECOND] - counts[:, Verdict.FIRST]).astype(float)
    if shares is not None:
        lead = np.where(lead, lead, shares[:, Verdict.SECOND] - shares[:, Verdict.FIRST])
    lines = np.flatnonzero(lead > 0)
    new = np.arange(len(Verdict), dtype=np.int8)
    new[[Verdict.FIRST, Verdict.SECOND]] = Verdict.SECOND, Verdict.FIRST
    for line in lines.tolist():
        verdicts[line] = new[verdicts[line]]
    for table in (counts,) if shares is None else (counts, shares):
        table[lines] = table[np.ix_(lines, new[: table.shape[1]])]
    groups = frame.groups.copy()
    groups[lines, :2] = groups[lines, 1::-1]
    return BranchSides(frame.tree, frame.node, frame.other_end, groups)
