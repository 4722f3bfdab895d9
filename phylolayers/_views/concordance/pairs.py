"""What a drawing of the reference answers when it is asked about pairs of trees."""

import numpy as np

from ..._clades.surgery import contracted
from ..._findings.concordance import Concordance, Verdict
from ..._findings.concordance.values import contradicting
from ..._findings.conflicts import Conflict
from ..._findings.distances import Distance, distance
from ..._prepare.reference.choice import chosen
from ..._study import Study


def disputed_clades(found: Concordance) -> list[Conflict]:
    """Return the reference's clades that some gene contradicts, the most disputed first.

    Only the reference's supports are given, and the taxa at stake are those of the commonest rival.
    """
    tree, result = found.reference, []
    for branch, said in zip(found.branches, found.verdicts, strict=True):
        if branch.disagreeing:
            clade = tree.clade(branch.node)
            having = [(number, None) for number in found.genes_with(branch, Verdict.CONCORDANT)]
            against = tuple((found.numbers[at], None) for at in np.flatnonzero(contradicting(said)).tolist())
            at_stake = set(clade).symmetric_difference(
                found.clade(branch.rivals[0]) if branch.rivals else clade
            )
            held_by = ((found.number, tree.support[branch.node]), *having)
            result.append(Conflict(clade, held_by, against, tuple(sorted(at_stake))))
    return result


def gene_distances(study: Study, found: Concordance) -> list[Distance]:
    """Return the distance from the reference to each gene with one tip a species. Its root is as written."""
    genes, result = chosen(study.inputs, study.options)[1], []
    for number, tree, weak in zip(genes.numbers, genes.trees, genes.weak, strict=True):
        if len(set(tree.taxa)) == len(tree.taxa):
            result.append(
                distance(
                    (found.number, number), found.on_species.reference, contracted(tree, (~weak).tolist())
                )
            )
    return result
