"""Trees that are ready to be compared, and what was done to get them there."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from .estimates import Timeline
from .tree import Tree


@dataclass(frozen=True)
class NearMiss:
    """A name that is probably another spelling of `suggestion`."""

    name: str
    suggestion: str
    reason: str


@dataclass(frozen=True)
class Fold:
    """A group of taxa that is drawn as one row."""

    taxa: tuple[str, ...]
    differs: bool  # the trees conflict inside it
    name: str = ""  # its label without its size
    conflicts: int = 0  # the incompatible clades that lie inside it
    value: str = ""  # of the column that the rows are grouped by
    split: bool = False  # that value is not one group in all trees: it has other rows, or taxa set aside


@dataclass(frozen=True, eq=False)
class Uncontracted:
    """The trees before their weak branches were contracted."""

    trees: Mapping[int, Tree]  # by number
    rooted: frozenset[int]  # those whose written roots are kept
    which: str  # the branches, in words


@dataclass(frozen=True, eq=False)
class Comparison:
    """The chosen trees with matched names, rooted, pruned and contracted. No fork has a single child."""

    numbers: tuple[int, ...]  # rising
    trees: tuple[Tree, ...]
    folded: tuple[Tree, ...]  # the same trees with each folded clade as a leaf
    folds: Mapping[str, Fold]  # by that leaf's taxon
    links: tuple[tuple[str, str], ...]  # (taxon of the first tree, taxon of the second), as in `folded`
    missing: tuple[tuple[str, ...], ...]  # for each tree, the taxa that only others have
    near_misses: tuple[NearMiss, ...]
    notes: tuple[str, ...]  # whole sentences for the user, on all that was assumed or changed
    methods: tuple[str, ...]  # whole sentences for a caption, on rooting and simplification
    full_supports: tuple[float, ...] = ()  # for each tree, the top of its scale of supports: 1 or 100
    set_aside: tuple[str, ...] = ()  # the taxa of `trees` that no row holds
    aside_conflicts: int = 0  # the incompatible clades that go with them
    most_rows: int | None = None  # that the rows were fitted to, extra ones included
    row_of: tuple[Mapping[str, int], ...] = ()  # each folded tree's rows in an overlay within that limit
    renamed: Callable[[str], str] = str  # what a name in the options has become; it is not saved
    agree_once: str = ""  # the branches without whose contraction the trees would conflict, if they agree
    uncontracted: Uncontracted | None = None  # to work that out for a part of the trees; it is not saved
    timeline: Timeline | None = None  # if the trees are dated: an analysis for each, in their order

    @property
    def rowed(self) -> bool:
        """Whether the rows are other than the taxa."""
        return bool(self.folds or self.set_aside)

    @property
    def size(self) -> int:
        """The memory that it takes, in nodes of a tree."""
        before = self.uncontracted.trees.values() if self.uncontracted else ()
        return sum(len(tree.parent) for tree in (*self.trees, *self.folded, *before))
