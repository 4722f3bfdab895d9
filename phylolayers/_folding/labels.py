"""What a group of taxa is called.

The first of these that fits: the clade's name in the file, a value from the user's table, the genus or other
words that the taxa start with, and one of the taxa. Rows that share a value add what tells them apart.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

from .._options import Style
from .._prepare.trait_notes import species_column
from .._prepare.traits import traits_in
from .._reading.draft import number
from .._trees.comparison import Comparison
from .._trees.tree import Tree
from .._trees.words import clade_names

_COLOUR = re.compile(r"#[0-9a-fA-F]{6}")
_WORD_END = re.compile(r"(?<=[^ _/|])[ _/|]")
_REPEATED = re.compile(r"\b(\w{7,})[ _]\1\b")  # shorter words are places, such as Pago Pago
_READABLE = re.compile(r"[a-z]{3}")  # as no code is
_GENUS = re.compile(r"[A-Z][a-z]{2,}(?=[ _][a-z])")
_RANKS = re.compile(r"(\S+) +([A-Z][a-z]{5,})")
_BINOMIAL = re.compile(r"[A-Z][a-z]+[ _][a-z-]+")
_TAXON_WIDTH, _WIDTH, _CUT_WIDTH = 24, 40, 60  # that names should keep to, and past which they are cut
_NEARLY_ALL, _MOST, _MANY = 0.9, 0.6, 0.25  # shares of a group
_WORTH_SAYING = 0.1  # the least aptness of a value that not all of a group have


class Namer:
    """Names groups of one comparison's taxa: `Namer(comparison, style).name(taxa)`."""

    def __init__(self, comparison: Comparison, style: Style) -> None:
        self.trees = comparison.trees
        self.taxa = {taxon for tree in self.trees for taxon in tree.taxa}
        self.traits = traits_in(comparison, style)
        self.columns, self.shown_as = self.traits.columns, self.traits.names

    def name(self, taxa: Sequence[str], aside: Collection[str] = (), first: Collection[str] = ()) -> str:
        """Name a group. Taxa set `aside` need not be in a named clade; one of `first` stands for the rest."""
        if len(taxa) == 1:
            return self.shown_as.get(taxa[0], taxa[0])
        if found := self._clade_name(taxa, aside) or self._from_table(taxa):
            return found
        return self._from_names(taxa, first)

    def telling(self, taxon: str) -> str:
        """Return a taxon's shown name, and with a code the species that the table gives for it."""
        species = self._species.get(taxon)
        return f"{species} ({taxon})" if species else self.shown_as.get(taxon, taxon)

    def is_species(self, name: str, taxa: Sequence[str]) -> bool:
        """Say whether a name is that of one species, which each of the taxa bears."""
        return bool(_BINOMIAL.fullmatch(name)) and all(self.telling(own).startswith(name) for own in taxa)

    def has_more(self, name: str, taxa: Sequence[str], aside: Collection[str]) -> bool:
        """Say whether a group's name is a value of which other rows hold a fair share too."""
        for own, counts in self._wordy_columns:
            if all(own.get(taxon) == name for taxon in taxa):
                shown = counts[name] - sum(own.get(taxon) == name for taxon in aside)
                return len(taxa) < _NEARLY_ALL * shown
        return False

    def as_part(self, name: str, taxa: Sequence[str]) -> str:
        """Add to a value's name what sets these of its taxa apart, if words can."""
        species = sorted(self._species.get(taxon) or self.shown_as.get(taxon, taxon) for taxon in taxa)
        genera = Counter(found[0] for own in species if (found := _GENUS.match(own)))
        if len(set(species)) == 1:
            detail = species[0]
        elif not (detail := self._from_table(taxa, name.removeprefix("mostly ").removesuffix(" etc."))):
            genus, count = genera.most_common(1)[0] if genera else ("", 0)
            detail = genus + " etc." * (count < len(taxa)) if genus else self._from_names(taxa, ())
        fits = len(name) + len(detail) <= _CUT_WIDTH and _READABLE.search(detail.removesuffix(" etc."))
        if not fits or detail.removesuffix(" etc.") in name:
            return name
        return detail if re.match(rf"{re.escape(name)}(?![^ _])", detail) else f"{name}: {detail}"

    @cached_property
    def _species(self) -> dict[str, str]:
        return {} if self.shown_as else self.columns.get(species_column(self.traits, self.taxa), {})

    def _from_names(self, taxa: Sequence[str], first: Collection[str]) -> str:
        ordered = sorted((taxon not in first, self.shown_as.get(taxon, taxon)) for taxon in taxa)
        names = [name for _, name in ordered]
        if found := self._first_words(names):
            return found
        both = f"{names[0]}, {_without_words_of(names[0], names[1])}"
        if len(names) == 2 and len(both) <= _WIDTH:
            return both
        # A name is cut only where no taxon that may stand for the group has a short one.
        fitting = (name for later, name in ordered if later == ordered[0][0] and len(name) <= _TAXON_WIDTH)
        return f"{next(fitting, None) or short(names[0])} etc."

    @cached_property
    def _named_trees(self) -> list[tuple[Tree, dict[int, str]]]:
        return [(tree, names) for tree in self.trees if (names := clade_names(tree))]

    def _clade_name(self, taxa: Sequence[str], aside: Collection[str]) -> str:
        names = Counter(sorted(name for own in self._named_trees for name in _clade_name(*own, taxa, aside)))
        return short(names.most_common(1)[0][0]) if names else ""

    @cached_property
    def _wordy_columns(self) -> list[tuple[dict[str, str], Counter[str]]]:
        """The columns that hold words, and how often each value occurs."""
        others = [own for title, own in self.columns.items() if title in self.traits.describing]
        counted = ((own, Counter(own.values())) for own in (_lowest_ranks(own, others) for own in others))
        return [
            (own, counts)
            for own, counts in counted
            if any(number(value) is None and not _COLOUR.fullmatch(value) for value in counts)
        ]

    def _from_table(self, taxa: Sequence[str], within: str = "") -> str:
        """`within` a value, only those count that name fewer taxa than it does."""
        wide = max((counts[within] for _, counts in self._wordy_columns), default=0) or len(self.taxa) + 1
        offers = [
            offer
            for own, counts in self._wordy_columns
            if not (within and 2 * len(counts) > len(own))  # a genus says more than a species
            for inside in [
                Counter(own[t] for t in taxa if t in own and own[t] != within and counts[own[t]] < wide)
            ]
            for offer in _descriptions(inside, len(taxa), counts)
        ]
        best, text = max(offers, key=lambda offer: offer[0], default=(0, ""))
        last_word = text.rpartition(" ")[2]
        return last_word if (best, last_word) in offers else text

    @cached_property
    def _starts(self) -> Counter[str]:
        names = (self.shown_as.get(taxon, taxon) for taxon in self.taxa)
        return Counter(name[: end.start()] for name in names for end in _WORD_END.finditer(name))

    def _first_words(self, names: Sequence[str]) -> str:
        """Return the words that all names start with, unless most other taxa do so too."""
        start = _common_start(names)
        words = start[: max((end.start() for end in _WORD_END.finditer(start)), default=0)]
        if not re.search(r"[^\W\d_]{3}", words) or 2 * self._starts[words] > len(self.taxa) + len(names):
            return ""
        return short(words)


def _clade_name(
    tree: Tree, names: dict[int, str], taxa: Sequence[str], aside: Collection[str]
) -> Iterator[str]:
    """Yield the name of the lowest clade that is this group, but for fewer taxa that are set aside."""
    leaves = [tree.leaf_of[taxon] for taxon in taxa if taxon in tree.leaf_of]
    if len(leaves) < max(2, _MOST * len(taxa)):
        return
    node, last, (start, stop) = min(leaves), max(leaves), tree.spans
    while node >= 0 and _MOST * (stop[node] - start[node]) <= len(leaves):
        if tree.end[node] > last and (name := names.get(node)):
            if sum(taxon not in aside for taxon in tree.clade(node)) == len(leaves):
                yield name
            return
        node = tree.parent[node]


def _descriptions(inside: Counter[str], size: int, overall: Counter[str]) -> Iterator[tuple[float, str]]:
    """Yield true words for a group from one column, and how apt they are.

    Words are apt as far as the group and the taxa that they name are the same, and the plainer the better.
    """
    top = sorted(inside, key=lambda value: (-inside[value], value))[:2]
    both = "{} + {}" if sum(inside[value] for value in top) == size else "mostly {} + {}"
    for values, least, plainness, form in (
        (top[:1], 1, 1, "{}"),
        (top, _NEARLY_ALL, 0.7, both),
        (top[:1], _MOST, 0.7, "mostly {}"),
        (top[:1], _MANY, 0.4, "{} etc."),
    ):
        count = sum(inside[value] for value in values)
        if len(values) == form.count("{}") and count >= least * size:
            aptness = plainness * 2 * count / (size + sum(overall[value] for value in values))
            text = form.format(*values)
            if least == 1 or (aptness >= _WORTH_SAYING and len(text) <= _WIDTH):
                yield aptness, short(text)


def unrepeated(column: dict[str, str]) -> dict[str, str]:
    """Turn "Cycadales Cycadales" into "Cycadales", unless that is another value."""
    values = set(column.values())
    plain = {value: once for value in values if (once := _REPEATED.sub(r"\1", value)) not in values}
    return {taxon: plain.get(value, value) for taxon, value in column.items()}


def _lowest_ranks(column: dict[str, str], columns: Sequence[dict[str, str]]) -> dict[str, str]:
    """Where many values are another column's and one more name, as "Monocots Poales" is, keep the last."""
    holders = {value: taxon for taxon, value in column.items()}
    ranks = {value: found for value in holders if (found := _RANKS.fullmatch(value))}
    nested = sum(
        any(own.get(holders[value]) == found[1] for own in columns) for value, found in ranks.items()
    )
    if nested < max(3, _MANY * len(holders)):
        return unrepeated(column)
    return unrepeated(
        {taxon: ranks[value][2] if value in ranks else value for taxon, value in column.items()}
    )


def _common_start(names: Sequence[str]) -> str:
    first, last = min(names), max(names)
    return first[: next((at for at, letter in enumerate(first) if letter != last[at]), len(first))]


def _without_words_of(first: str, second: str) -> str:
    ends = (end.end() for end in _WORD_END.finditer(_common_start([first, second[:-1]])))
    return second[max(ends, default=0) :]


def short(name: str, width: int = _CUT_WIDTH) -> str:
    """Cut out a long name's middle, since names differ as often at the end as at the start."""
    return name if len(name) <= width else f"{name[: width // 2]}…{name[1 - width // 2 :]}"


def in_parts(names: Sequence[str], sizes: Sequence[int]) -> list[str]:
    """Number the groups that have the same name, from the largest down."""
    result, holders, part = list(names), Counter(names), Counter[str]()
    for at in sorted(range(len(names)), key=lambda at: -sizes[at]):
        if holders[name := names[at]] > 1:
            part[name] += 1
            result[at] = f"{name}, part {part[name]}"
    return result
