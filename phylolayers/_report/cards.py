"""One card for each difference: its rival groupings, and its moves in words."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from .._findings.differences import Difference, differences, support_scales
from .._findings.move_supports import Evidence
from .._findings.moves import MovedGroup, Moves, moved_groups
from .._findings.parts import Taxa, arrangement, sisters, three_parts, unbroken_parts
from .._folding.labels import Namer, in_parts
from .._messages.findings import Shape, letter
from .._messages.words import counted, counted_taxa, listed
from .._options import Style
from .._trees.comparison import Comparison
from .._trees.words import support_text, support_value
from .differences import tree_names

_MOST_PARTS = 5  # of a difference that is shown whole
_MOST_GROUPINGS = 4


@dataclass(frozen=True)
class Part:
    """Some taxa under a short name."""

    name: str
    taxa: Taxa

    @property
    def label(self) -> str:
        return self.name if len(self.taxa) < 2 else f"{self.name} ({counted_taxa(len(self.taxa))})"


@dataclass(frozen=True)
class Grouping:
    """One way to arrange a card's parts."""

    shape: tuple[Shape, ...]  # ((0, 1), 2) has parts 0 and 1 together, apart from part 2
    trees: tuple[tuple[int, str], ...]  # number, and support for the disputed clade as the picture writes it
    text: str  # the shape with the parts' letters: "((A, B), C)"


@dataclass(frozen=True)
class Place:
    """Where some trees have a group."""

    beside: Part  # with no taxa at the root
    trees: tuple[int, ...]
    relation: str  # "beside" only for a sister clade; else "in a polytomy with", "near" or "at the root"

    @property
    def text(self) -> str:
        return f"{self.relation} {self.beside.label}".rstrip()


@dataclass(frozen=True)
class MoveLine:
    number: int  # of the moved group
    tag: str  # "M1"
    group: Part
    places: tuple[Place, ...]  # the reference's first
    where: str  # "is beside X in HA and beside Y in NA, support 95%"


@dataclass(frozen=True)
class Card:
    about: str  # "Conflict among 140 taxa (28 clades)"
    weaker: str  # the weaker support of its strongest conflict, on the scale of its tree
    taxa: Taxa  # of all its clades
    parts: tuple[Part, ...]
    whole: bool  # the groupings are all of the difference, and not only its strongest conflict
    groupings: tuple[Grouping, ...]
    moves: tuple[MoveLine, ...]
    note: str  # why it has no move, where the moves are known


class Cards:
    """Makes the cards that are asked for. `found` are the moves, where they are known."""

    def __init__(self, comparison: Comparison, style: Style, found: Sequence[Moves] | None) -> None:
        self.comparison, self.found = comparison, found
        self.differences = differences(comparison)
        self.tree_names = tree_names(comparison)
        self._trees = dict(zip(comparison.numbers, comparison.trees, strict=True))
        self._namer = Namer(comparison, style)
        self._rows = {frozenset(fold.taxa): fold.name for fold in comparison.folds.values()}
        self._common: dict[tuple[int, ...], frozenset[str]] = {}
        groups = {group.taxa: group for group in moved_groups(found or ())}
        # By difference, the reference and the other trees of each moved group.
        self._moved: dict[int, dict[MovedGroup, list[int]]] = defaultdict(dict)
        self.evidence = {each.trees[1]: each.evidence for each in found or ()}
        for each in found or ():
            for taxa, number in zip(each.groups, each.differences, strict=True):
                self._moved[number].setdefault(groups[taxa], [each.trees[0]]).append(each.trees[1])

    def numbers(self, tree: int | None = None, taxa: Collection[str] | None = None) -> list[int]:
        """List the differences in which a tree has a clade, and which have one of these taxa in a clade."""
        trees = self.comparison.trees
        holding = [set[int]() for _ in trees]
        for own, nodes in zip(trees, holding, strict=True):
            for node in map(own.leaf_of.__getitem__, own.leaf_of.keys() & (taxa or ())):
                while node >= 0 and node not in nodes:
                    nodes.add(node)
                    node = own.parent[node]
        return [
            each.number
            for each in self.differences
            if tree is None or any(self.comparison.numbers[index] == tree for index, _ in each.clades)
            if taxa is None or any(node in holding[index] for index, node in each.clades)
        ]

    def card(self, number: int) -> Card:
        difference, trees = self.differences[number - 1], self.comparison.trees
        parts = unbroken_parts(trees, difference)
        taxa = tuple(taxon for part in parts for taxon in part)
        whole = len(parts) <= _MOST_PARTS
        groupings = self._groupings(difference, parts) if whole else []
        if not whole or len(groupings) > _MOST_GROUPINGS:
            whole, parts = False, three_parts(trees, difference)
            groupings = self._groupings(difference, parts)
        named = [self._part(part) for part in parts]
        names = in_parts([part.name for part in named], list(map(len, parts)))
        lines = self.move_lines(number)
        clades = counted(difference.incompatible_clades, "clade")
        return Card(
            f"Conflict among {counted_taxa(len(taxa))} ({clades})",
            self._weaker(difference),
            taxa,
            tuple(map(Part, names, parts)),
            whole,
            tuple(groupings),
            lines,
            "" if lines else self._why_no_move(difference),
        )

    def move_lines(self, number: int) -> tuple[MoveLine, ...]:
        """Return the moves of a difference, largest first. Trees on other taxa get lines of their own."""
        moved, lines = self._moved.get(number, {}), []
        for group in sorted(moved, key=lambda group: group.number):
            reference, *others = moved[group]
            on_taxa = defaultdict(list)
            for other in others:
                on_taxa[self._shared(reference, other)].append(other)
            lines += [self._line(group, [reference, *own], common) for common, own in on_taxa.items()]
        return tuple(lines)

    def _shared(self, *pair: int) -> frozenset[str]:
        if pair not in self._common:
            one, other = (self._trees[number].taxa for number in pair)
            self._common[pair] = frozenset(one).intersection(other)
        return self._common[pair]

    def _weaker(self, difference: Difference) -> str:
        if difference.strength is None:
            return ""
        trees, scales = self.comparison.trees, support_scales(self.comparison)
        supports = ((trees[index].support[node] or 0, scales[index]) for index, node in difference.pair)
        return support_value(min(supports, key=lambda own: own[0] / own[1])[0])

    def _part(self, taxa: Taxa, first: Collection[str] = ()) -> Part:
        name = taxa and (self._rows.get(frozenset(taxa)) or self._namer.name(taxa, first=first))
        return Part(name or "", taxa)

    def _groupings(self, difference: Difference, parts: Sequence[Taxa]) -> list[Grouping]:
        comparison = self.comparison
        strongest = []
        for index, node in difference.pair:
            clade = set(comparison.trees[index].clade(node))
            strongest.append(frozenset(at for at, part in enumerate(parts) if part[0] in clade))
        holders = defaultdict(list)
        for number, tree in zip(comparison.numbers, comparison.trees, strict=True):
            clades = arrangement(tree, parts)
            if disputed := sorted(clades, key=len)[:-1]:
                wanted = [clade for clade in strongest if clade in disputed] or disputed
                supports = [(tree.support[node], node) for clade in wanted for node in clades[clade]]
                best = max((own for own in supports if own[0] is not None), default=None)
                holders[_shape(clades)].append((number, support_text(tree, best[1]) if best else ""))
        return [Grouping(shape, tuple(trees), _spelled(shape)) for shape, trees in holders.items()]

    def _line(self, group: MovedGroup, numbers: Sequence[int], common: Collection[str]) -> MoveLine:
        trees = [self._trees[number] for number in numbers]
        beside = [sisters(tree, group.taxa, common) for tree in trees]
        # The picture may show a taxon in between that the other tree lacks.
        on_common = any(
            len(tree.taxa) > len(common) and sisters(tree, group.taxa, tree.leaf_of) != own
            for tree, own in zip(trees, beside, strict=True)
        )
        nested = [number for number, own in zip(numbers, beside, strict=True) if own.nested]
        # Where its sisters are the same everywhere, they moved too, so look further out.
        taxa = group.taxa
        while beside[0].taxa and len({frozenset(own.taxa) for own in beside}) == 1:
            taxa += beside[0].taxa
            beside = [sisters(tree, taxa, common) for tree in trees]
        holders: dict[tuple[frozenset[str], str], tuple[Taxa, list[int]]] = {}
        for number, own in zip(numbers, beside, strict=True):
            relation = "in a polytomy with" if own.polytomy else "beside"
            # A group with other taxa among its own is no clade, and so is no one's sister.
            relation = "near" if taxa != group.taxa or number in nested else relation
            relation = relation if own.taxa else "at the root"
            holders.setdefault((frozenset(own.taxa), relation), (own.taxa, []))[1].append(number)
        sets = [own for own, _ in holders]
        unshared = [own.difference(*(other for other in sets if other != own)) for own in sets]
        alone = [set(group.taxa), *unshared]
        members = [group.taxa, *(own for own, _ in holders.values())]
        moved, *parts = self._told_apart(list(map(self._part, members, alone)), alone)
        places = tuple(
            Place(part, tuple(held), relation)
            for part, ((_, relation), (_, held)) in zip(parts, holders.items(), strict=True)
        )
        ways = [f"{place.text} in {self._called(place.trees)}" for place in places]
        where = " and ".join(ways) if len(numbers) == 2 else "; ".join(ways)
        if on_common:
            where += ", on the taxa that they share"
        if nested:
            where += f", with other moved groups among its taxa in {self._called(nested)}"
        where += Evidence.best(self.evidence[other][group.taxa] for other in numbers[1:]).words
        return MoveLine(group.number, group.tag, moved, places, f"is {where}")

    def _called(self, numbers: Sequence[int]) -> str:
        return listed((self.tree_names[number] for number in numbers), len(numbers))

    def _told_apart(self, parts: Sequence[Part], alone: Sequence[Collection[str]]) -> list[Part]:
        """Add a taxon to each name that several parts have, if possible one that is in no other part."""
        names = Counter(part.name for part in parts)
        return [
            replace(part, name=f"{part.name} with {self._namer.name([min(own or part.taxa)])}")
            if names[part.name] > 1 and len(part.taxa) > 1 and not part.name.endswith(" etc.")
            else part
            for part, own in zip(parts, alone, strict=True)
        ]

    def _why_no_move(self, difference: Difference) -> str:
        if not self.found:
            return ""
        reference = self.found[0].trees[0]
        if any(self.comparison.numbers[index] == reference for index, _ in difference.clades):
            return "The moves of the differences inside it explain this one too."
        return f"The reference, {self.tree_names[reference]}, takes no side here, so no move is counted."


def _shape(clades: Iterable[frozenset[int]]) -> tuple[Shape, ...]:
    """Nest the clades, of which one holds all. Forks come before parts."""
    made: dict[frozenset[int], Shape] = {}
    shape: tuple[Shape, ...] = ()
    for clade in sorted(clades, key=len):
        forks = sorted((inner for inner in made if inner < clade), key=min)
        shape = (*map(made.pop, forks), *sorted(clade.difference(*forks)))
        made[clade] = shape
    return shape


def _spelled(shape: Shape) -> str:
    return letter(shape) if isinstance(shape, int) else f"({', '.join(map(_spelled, shape))})"
