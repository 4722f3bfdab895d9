"""Which species each tip of the genes is, and whether several tips of one are individuals or paralogues."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from .._messages.notes import Note, Remedy
from .._messages.words import counted, listed
from .._options import Options
from .._trees.tree import Tree
from .names import Naming, matcher

INDIVIDUALS, PARALOGUES = "individuals", "paralogues"
_WORD = re.compile(r"[^\W_]+")
_MOST_IN_A_REMEDY = 50
UNUSED_MAP = Note(
    "The map of species is used only in concordance, and in a tanglegram of a gene and the species tree.",
    "unused-map",
    [Remedy("Count by species", {"view": "concordance"})],
    warning=True,
)


@dataclass(frozen=True, eq=False)
class Species:
    of: Mapping[str, str] = field(default_factory=dict)  # by tip; one that is not here is its own species
    copies: str = ""  # individuals or paralogues; empty where no gene has two tips of a species
    tips: tuple[str, ...] = ()  # of all genes
    left_over: frozenset[str] = frozenset()  # the tips that a warning says to have none
    notes: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()

    def of_reference(self, taxa: Sequence[str]) -> Sequence[str]:
        """Return the species of a reference's taxa. Numbers may be the names of both tips and groups."""
        species = set(self.of.values())
        if all(taxon in species or taxon not in self.of for taxon in taxa):
            return taxa
        return [self.of.get(taxon, taxon) for taxon in taxa]

    def applied(self, tree: Tree) -> Tree:
        """Return the tree with each tip under the name of its species, which may then repeat."""
        return replace(tree, taxon=tuple(map(self.of.get, tree.taxon, tree.taxon))) if self.of else tree  # type: ignore[arg-type]


def species_of(
    genes: Collection[Tree], reference: Sequence[str], naming: Naming, options: Options
) -> Species:
    """Go by the user's map, and then by the names of the reference, which has none if it is to be built."""
    tips = dict.fromkeys(sorted(set[str]().union(*(gene.taxa for gene in genes))))
    mapped = _mapped(tips, reference, naming, options)
    names = set(Species(mapped).of_reference(reference)) or set(mapped.values())
    match = matcher(tips if options.drop else ())
    dropped = {match(name) or match(naming.renamed(name)) for name in options.drop}
    rest = [tip for tip in tips if tip not in mapped and tip not in names and tip not in dropped]
    find = by_name(names if rest and not options.exact_names else ())
    named = {tip: own for tip in rest if (own := find(tip))} if names else {}
    if not (names or options.exact_names):
        named = _by_hybpiper(rest)
    of = {tip: own for tip, own in (mapped | named).items() if own != tip and tip not in dropped}

    notes: list[str] = []
    methods = []
    if used := [tip for tip in mapped if tip in tips]:
        notes.append(f"The map gave {_assigned(used, mapped)}.")
    elif options.species:
        notes.append(Note("The map of species names no tip of the genes.", "species", warning=True))
    if named:
        notes.append(f"The names gave {_assigned(list(named), named)}.")
        methods.append("A tip belongs to the species whose name it starts or ends with.")
    if left := [tip for tip in rest if tip not in named and names and (of or used)]:
        notes.append(_left_over(left, bool(reference), options))
    species = Species(of, tips=tuple(tips))
    copies, said = _copies(genes, species, bool(used), options)
    return Species(of, copies, tuple(tips), frozenset(left), (*notes, *said), tuple(methods))


def _mapped(
    tips: Collection[str], reference: Sequence[str], naming: Naming, options: Options
) -> dict[str, str]:
    """A renaming that would merge two tips of a tree is left undone there, and so says their species."""
    known = set(reference)
    mapped = {
        tip: new for tip, new in naming.renames.items() if tip in tips and new in known and tip not in known
    }
    find_tip, find_species = matcher([*tips, *reference] if options.species else ()), matcher(reference)
    for name, species in dict(options.species).items():
        if tip := find_tip(naming.renamed(name)) or find_tip(name):
            mapped[tip] = find_species(naming.renamed(species)) or naming.renamed(species)
    return mapped


def by_name(species: Iterable[str]) -> Callable[[str], str | None]:
    """Return a function that finds the longest name with which a tip starts or ends at a separator."""
    known: dict[tuple[str, ...], str | None] = {}
    for name in species:
        words = tuple(_WORD.findall(name.casefold()))
        known[words] = None if words in known else name
    sizes = sorted({len(words) for words in known} - {0}, reverse=True)

    def find(tip: str) -> str | None:
        words = tuple(_WORD.findall(tip.casefold()))
        # A number at the end more likely counts the copies than names a species.
        ends = [words[-size:] for size in sizes if not "".join(words[-size:]).isdigit()]
        found = (end for end in (*(words[:size] for size in sizes), *ends) if end in known)
        best = max(found, key=lambda end: len(" ".join(end)), default=None)
        return known[best] if best else None

    return find


def _by_hybpiper(tips: Collection[str]) -> dict[str, str]:
    """HybPiper calls a sample's copies sample.main, sample.0 and so on, and a single copy just sample."""
    samples = {tip.removesuffix(".main") for tip in tips if tip.endswith(".main")}
    parts = ((tip, *tip.rpartition(".")) for tip in tips)
    return {tip: own for tip, own, _, end in parts if own in samples and (end == "main" or end.isdigit())}


def has_copies(species: Collection[str], tips: Collection[str]) -> bool:
    """Say whether most of a tree's tips are named after these species, and some species has several."""
    others = [tip for tip in tips if tip not in species]
    if 2 * len(others) <= len(tips):
        return False
    found = list(filter(None, map(by_name(species), others)))
    return 2 * len(found) > len(tips) and len(set(found)) < len(found)


def ways_with_copies(trees: int) -> list[Remedy]:
    """Offer the view that can use so many trees, where they have several tips for a species."""
    if trees == 2:
        return [Remedy("Draw it beside the species tree", {"view": "tanglegram"})]
    return [Remedy("Count them by species", {"view": "concordance"})]


def _assigned(tips: Sequence[str], of: Mapping[str, str]) -> str:
    tip = next((own for own in tips if of[own] != own), tips[0])
    species = counted(len({of[own] for own in tips}), "species", "species")
    return f"{counted(len(tips), 'tip')} to {species}, such as “{tip}” to “{of[tip]}”"


def _left_over(tips: Sequence[str], has_reference: bool, options: Options) -> Note:
    fate = "left out" if has_reference else f"taken for {'a ' * (len(tips) == 1)}species"
    cause = (
        f"{counted(len(tips), 'tip belongs', 'tips belong')} to no species, and "
        f"{'was' if len(tips) == 1 else 'were'} {fate}: {listed(sorted(tips), 4)}."
    )
    remedies = [Remedy("Give a map of species", asks="species")]
    if len(tips) <= _MOST_IN_A_REMEDY:
        remedies.append(Remedy("Drop them", {"drop": (*options.drop, *sorted(tips))}))
    return Note(cause, "tips-left-over", remedies, warning=True)


def _copies(
    genes: Collection[Tree], species: Species, has_map: bool, options: Options
) -> tuple[str, list[str]]:
    """The same individuals are in most genes, while each family has its own paralogues."""
    several = [gene for gene in genes if len(set(species.applied(gene).taxa)) < len(gene.taxa)]
    if not several or options.copies != "auto":
        return options.copies if several else "", []
    tips = species.tips
    names = Counter(species.of.get(tip, tip) for tip in tips)
    if any(len(set(gene.taxa)) < len(gene.taxa) for gene in several):
        copies, why, doubtful = PARALOGUES, "since names repeat within a tree", False
    elif any(tip.endswith(".main") for tip in tips):
        copies, why, doubtful = PARALOGUES, "since they are named as HybPiper names those", False
    else:
        # Beyond the first tip of a species: how many the genes have, of those that they could have.
        present = [set(map(species.of.get, gene.taxa, gene.taxa)) for gene in genes]
        have = sum(len(gene.taxa) for gene in genes) - sum(map(len, present))
        share = have / sum(names[name] - 1 for own in present for name in own)
        copies = INDIVIDUALS if share > 0.5 and len(genes) > 1 else PARALOGUES
        why = "since most trees have the same" if copies == INDIVIDUALS else "since each tree has its own"
        doubtful = 0.25 < share < 0.75 or len(genes) == 1
        why = why if len(genes) > 1 else "though one tree cannot tell"
    if has_map:
        doubtful = copies == PARALOGUES and not doubtful
        copies, why = INDIVIDUALS, "as is usual with a map" + (", but look like paralogues" * doubtful)
    other = PARALOGUES if copies == INDIVIDUALS else INDIVIDUALS
    cause = f"Several tips of a species, in {counted(len(several), 'tree')}, were taken for {copies}, {why}."
    return copies, [Note(cause, "copies", [Remedy(f"Take them for {other}", {"copies": other})], doubtful)]
