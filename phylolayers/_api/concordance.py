"""`concordance`, and the values that it returns."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Unpack

from .._findings.concordance import values
from .._messages.brief import BriefTuple, brief
from .._prepare.concordance import counted_genes
from .._reading.trees import Reading
from .._report.concordance import files, words
from .._report.concordance.duplications import duplications_csv
from .._system.limits import enough_memory
from .._trees.marked import Marked
from .common import Files, Noted, read_with
from .keywords import MostKeywords


@brief
@dataclass(frozen=True)
class Rival:
    """A clade that contradicts a branch, and the numbers of the genes that have it on their own taxa.

    >>> found = phylolayers.concordance("((a,b),c,d);", "((a,b),c,d); ((a,b),c,d); ((a,c),b,d);")
    >>> found.branches[0].rivals[0].genes
    (4,)
    """

    name: str
    taxa: tuple[str, ...]
    genes: tuple[int, ...]


@brief
@dataclass(frozen=True)
class Branch:
    """An inner branch AB|CD of the reference, with the number of genes that give each answer.

    `taxa` is its smaller side. `decisive` genes have taxa from two groups on each side, and the rest are
    `lacking`. A decisive gene is `concordant`, has one of the `alternatives` AC|BD and AD|BC (the larger
    first), contradicts the branch in some `other` way, or leaves it `unresolved`. Beside a polytomy there are
    no alternatives and no `quartets`. `beaten` says that more genes have its first rival than have it.

    `unequal_p` tests whether the alternatives are equally common, as lineage sorting alone makes them, and
    `unequal` holds at a false discovery rate of 5% over the branches. Both are None where no test applies:
    with neither alternative in any gene, and for samples and analyses, which are not independent.

    >>> found = phylolayers.concordance("((a,b),c,d);", "((a,b),c,d); ((a,b),c,d); ((a,c),b,d);")
    >>> [(branch.name, branch.concordant, branch.decisive) for branch in found.branches]
    [('a + b', 2, 3)]
    """

    number: int
    name: str
    taxa: tuple[str, ...]
    decisive: int
    concordant: int
    alternatives: tuple[int, int]
    other: int
    unresolved: int
    lacking: int
    quartets: tuple[float, float, float] | None
    beaten: bool
    rivals: tuple[Rival, ...]
    unequal_p: float | None = None
    unequal: bool | None = None


@brief
@dataclass(frozen=True)
class Gene:
    """A gene, with the number of branches at which it gives each answer.

    `share` is that of concordant branches among those that it has the taxa for, or None where it has none.
    `number` counts all trees, the reference too, and `number_in_file` only those of its own `file`.

    >>> found = phylolayers.concordance("((a,b),c,d);", "((a,b),c,d); ((a,b),c,d); ((a,c),b,d);")
    >>> [(gene.number, gene.share) for gene in found.genes]
    [(4, 0.0), (2, 1.0), (3, 1.0)]
    """

    number: int
    name: str
    concordant: int
    disagreeing: int
    unresolved: int
    lacking: int
    share: float | None
    file: str = ""
    number_in_file: int = 0


@brief
@dataclass(frozen=True)
class Duplications:
    """The `count` of duplications whose smallest clade of the reference has these `taxa`.

    `families` has the numbers of the trees that they are in.

    >>> found = phylolayers.concordance("((a,b),(c,d));", "(((a,b),(a,b)),(c,d));", copies="paralogues")
    >>> found.duplications[0]
    Duplications(taxa=('a', 'b'), count=1, families=(2,))
    """

    taxa: tuple[str, ...]
    count: int
    families: tuple[int, ...]


class Concordance(Noted):
    """The genes at every inner branch of a reference, as `concordance` returns them.

    >>> found = phylolayers.concordance("((a,b),c,d);", "((a,b),c,d); ((a,b),c,d); ((a,c),b,d);")
    >>> len(found.branches), len(found.genes)
    (1, 3)
    >>> found.save("branches.csv", "genes.csv")
    """

    def __init__(self, _counted: Marked[values.Concordance], _inputs: Reading) -> None:
        self._found, self._inputs = _counted.found, _inputs
        self._notes = (*_inputs.notes, *_counted.notes)

    def __repr__(self) -> str:
        return f"<Concordance of {words.subject(self._found)}>"

    @property
    def reference(self) -> int:
        """The reference's number. A consensus has the number after the last tree."""
        return self._found.number

    @property
    def is_consensus(self) -> bool:
        return self._found.is_consensus

    @cached_property
    def branches(self) -> tuple[Branch, ...]:
        """The inner branches, the most disputed first. `draw` takes their numbers as `branch`."""
        found = self._found
        return BriefTuple(
            Branch(
                number=own.number,
                name=own.name,
                taxa=files.taxa_at(found, own),
                decisive=own.decisive,
                concordant=own.concordant,
                alternatives=own.alternatives,
                other=own.other,
                unresolved=own.unresolved,
                lacking=own.lacking,
                quartets=own.quartets,
                beaten=own.beaten,
                rivals=tuple(
                    Rival(r.name, tuple(sorted(found.in_species(found.clade(r), [r]))), r.genes)
                    for r in own.rivals
                ),
                unequal_p=test.p if test else None,
                unequal=test.unequal if test else None,
            )
            for own in found.branches
            for test in [found.balance(own)]
        )

    @cached_property
    def genes(self) -> tuple[Gene, ...]:
        """The genes, the least concordant first."""
        return BriefTuple(
            Gene(
                own.number,
                own.name,
                own.concordant,
                own.disagreeing,
                own.unresolved,
                own.lacking,
                own.share,
                files.file_name(tree),
                tree.place,
            )
            for own in self._found.outliers
            for tree in [self._inputs.trees[own.number - 1]]
        )

    @cached_property
    def duplications(self) -> tuple[Duplications, ...]:
        """Every clade of the reference, those with most duplications first. Empty without paralogues."""
        found = self._found
        clades = (
            Duplications(tuple(sorted(found.reference.clade(node))), len(own), tuple(dict.fromkeys(own)))
            for node, own in enumerate(found.duplications)
        )
        return BriefTuple(sorted(clades, key=lambda own: -own.count))

    def summary(self) -> str:
        return f"{words.subject(self._found)}. {words.headline(self._found)}."

    def save(self, *paths: str | os.PathLike[str]) -> None:
        """Write branches (.csv), genes (.genes.csv), .duplications.csv or the annotated reference (.nex)."""
        FILES.save(self, paths)


FILES = Files[Concordance](
    {
        ".csv": lambda own: files.branches_csv(own._found, own._inputs),
        ".genes.csv": lambda own: files.genes_csv(own._found, own._inputs),
        ".duplications.csv": lambda own: duplications_csv(own._found, own._inputs),
        **dict.fromkeys([".nex", ".nexus"], lambda own: files.annotated_nexus(own._found)),
    },
    "Use .csv for the branches, .genes.csv for the genes, or .nex for the annotated reference. "
    "Figures are drawn in the concordance view.",
)


def concordance(
    *sources: object,
    quartets: bool = False,
    progress: Callable[[str, int, int], None] | None = None,
    **options: Unpack[MostKeywords],
) -> Concordance:
    """Count the genes for and against every inner branch of a reference (Minh, Hahn and Lanfear 2020).

    Sources are as for `draw`. Every tree but the reference is a gene, is judged on its own taxa, and may be
    rooted anywhere. Keywords are the fields of `Options` that choose and prepare trees. `reference` is the
    first tree by default, or the greedy consensus where all trees come from one file. `trees` chooses the
    genes. `min_support` acts on the genes alone, and `contract_zero` on the reference too.

    `quartets` adds the shares of the three topologies among the quartets around each branch (Sayyari and
    Mirarab 2016). `progress` is told a step's name, how much of it is done, and how much there is.
    Raises `InputError` for input that cannot be used.

    `species` gives each tip its species, as a file or a dictionary; without it, the names tell. With
    individuals, each species' own branch follows the inner ones. With paralogues, branches count the
    single-copy pieces of families, and a rival's `genes` has a family once for each piece.

    >>> found = phylolayers.concordance("((a,b),c,d);", "((a,b),c,d); ((a,b),c,d); ((a,c),b,d); (a,b,c,d);")
    >>> branch = found.branches[0]
    >>> branch.name, branch.concordant, branch.alternatives, branch.unresolved
    ('a + b', 2, (1, 0), 1)
    >>> branch.rivals[0].genes
    (4,)
    """
    with enough_memory(can_fit=False):
        inputs, chosen, _ = read_with(sources, options)
        return Concordance(counted_genes(inputs, chosen, quartets, progress), inputs)
