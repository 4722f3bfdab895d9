"""The tables of branches and of genes, the annotated reference, and the genes behind a rival."""

import re
from collections.abc import Sequence

from ..._findings.concordance import Branch, Concordance
from ..._reading.trees import Reading
from ..._reading.writing import to_newick
from ..._trees.tree import Tree
from ..annotated_tree import with_comments
from ..rivals import smaller_side
from ..tables import as_csv, taxa_cell

_COUNTS = ("decisive", "concordant", "alternative 1", "alternative 2", "other", "unresolved", "lacking taxa")
_QUARTETS = ("quartets concordant", "quartets alternative 1", "quartets alternative 2")
_KEYS = ("concordant", "alternative1", "alternative2", "other", "unresolved", "lacking")
_RIVALS_LISTED = 3


def file_name(tree: Tree) -> str:
    return re.split(r"[/\\]", tree.file)[-1]


def taxa_at(found: Concordance, branch: Branch) -> tuple[str, ...]:
    """Return the species on the smaller side of a branch."""
    if species := found.species_at(branch):
        return (species,)
    return tuple(
        sorted(smaller_side(found.on_species.reference, found.on_species.branches[branch.number - 1].node))
    )


def _percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.2f}" if whole else ""


def branches_csv(found: Concordance, inputs: Reading) -> bytes:
    """Return a line for each branch, the most disputed first."""
    quartets = _QUARTETS if any(branch.quartets for branch in found.branches) else ()
    rivals = [f"rival {n}{part}" for n in range(1, _RIVALS_LISTED + 1) for part in ("", " genes", " trees")]
    head = ["branch", "name", *_COUNTS, "percent concordant", *quartets, "beaten", *rivals, "smaller side"]
    head += [
        f"rival {n} {part}" for n in range(1, _RIVALS_LISTED + 1) for part in ("names", "numbers in file")
    ]
    lines: list[Sequence[object]] = [[*head, "unequal p", "unequal"]]
    name_of = dict(zip(found.numbers, found.names, strict=True))
    for branch in found.branches:
        test = found.balance(branch)
        shares = [f"{share:.4f}" for share in branch.quartets] if branch.quartets else [""] * len(quartets)
        cells = [
            cell
            for rival in branch.rivals[:_RIVALS_LISTED]
            for cell in (rival.name, len(rival.genes), taxa_cell(list(map(str, rival.genes))))
        ]
        own = [
            taxa_cell(column)
            for rival in branch.rivals[:_RIVALS_LISTED]
            for column in (
                [name_of[n] for n in rival.genes],
                [str(inputs.trees[n - 1].place) for n in rival.genes],
            )
        ]
        lines.append(
            [
                *(branch.number, branch.name, branch.decisive, *branch.counts),
                *(_percent(branch.concordant, branch.decisive), *shares, "yes" if branch.beaten else "no"),
                *cells,
                *[""] * (len(rivals) - len(cells)),
                taxa_cell(taxa_at(found, branch)),
                *own,
                *[""] * (2 * _RIVALS_LISTED - len(own)),
                *([f"{test.p:.3g}", "yes" if test.unequal else "no"] if test else ["", ""]),
            ]
        )
    return as_csv(lines)


def genes_csv(found: Concordance, inputs: Reading, numbers: Sequence[int] | None = None) -> bytes:
    """Return a line for each gene, or for those with these numbers, the least concordant first."""
    wanted = set(found.numbers if numbers is None else numbers)
    head = ("tree", "name", "taxa", "decisive", "concordant", "disagreeing", "unresolved", "lacking taxa")
    lines: list[Sequence[object]] = [(*head, "percent concordant", "file", "number in file")]
    for gene in found.outliers:
        if gene.number in wanted:
            counts = (gene.decisive, gene.concordant, gene.disagreeing, gene.unresolved, gene.lacking)
            share, tree = _percent(gene.concordant, gene.decisive), inputs.trees[gene.number - 1]
            lines.append((gene.number, gene.name, gene.taxa, *counts, share, file_name(tree), tree.place))
    return as_csv(lines)


def genes_newick(inputs: Reading, numbers: Sequence[int]) -> bytes:
    """Return these trees as they were read, one a line."""
    return "".join(to_newick(inputs.trees[number - 1]) for number in dict.fromkeys(numbers)).encode()


def annotated_nexus(found: Concordance) -> bytes:
    return with_comments(found.reference, lambda node: _annotations(found, node))


def _annotations(found: Concordance, node: int) -> dict[str, object]:
    support = found.reference.support[node]
    values: dict[str, object] = {} if support is None else {"support": support}
    if branch := found.branch_at.get(node):
        values |= {"branch": branch.number, "decisive": branch.decisive}
        values |= dict(zip(_KEYS, branch.counts, strict=True))
        if branch.decisive:
            values["gCF"] = _percent(branch.concordant, branch.decisive)
        values |= {"rival": len(branch.rivals[0].genes) if branch.rivals else 0, "beaten": int(branch.beaten)}
        values |= {f"q{at}": f"{share:.4f}" for at, share in enumerate(branch.quartets or (), 1)}
    if found.duplications:
        values["duplications"] = len(found.duplications[node])
    return values
