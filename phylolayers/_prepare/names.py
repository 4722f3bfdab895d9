"""Which spellings are one taxon."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property, partial

from .._messages.words import counted, listed
from .._options import Options
from .._trees.tree import Tree
from .name_rules import ruled_names
from .near_misses import near_misses
from .spelling import plain

__all__ = ["Naming", "found_taxa", "matcher", "naming_notes", "naming_of", "plain", "with_hints"]

Finder = Callable[[str], str | None]


def matcher(taxa: Iterable[str], form_of: Callable[[str], str] = plain) -> Finder:
    """Return a function that finds the taxon that a spelling means, or None where it means none or two."""
    return partial(_found, set(taxa), {}, form_of)  # no closure, since large exports pickle it


def _found(
    exact: set[str], by_form: dict[str, str | None], form_of: Callable[[str], str], name: str
) -> str | None:
    if name in exact:
        return name
    if not by_form:
        for taxon in exact:
            form = form_of(taxon)
            by_form[form] = None if form in by_form else taxon
    return by_form.get(form_of(name))


def found_taxa(
    trees: Iterable[Tree], renamed: Callable[[str], str], groups: Sequence[Sequence[str]]
) -> list[list[str]]:
    """Return the taxa that each list of names in the options means, without those that match none."""
    match = matcher({taxon for tree in trees for taxon in tree.taxa} if groups else ())
    found = ([match(name) or match(renamed(name)) for name in names] for names in groups)
    return [[taxon for taxon in dict.fromkeys(taxa) if taxon is not None] for taxa in found]


def with_hints(names: Sequence[str], taxa: Iterable[str]) -> str:
    """List names that match no taxon. Where they are few, each gets the taxon spelled most like it."""
    words = [f"“{name}”" for name in names]
    if len(names) <= 3:
        by_form = {plain(taxon).casefold(): taxon for taxon in sorted(taxa)}
        for at, name in enumerate(names):
            for form in get_close_matches(plain(name).casefold(), by_form, n=1, cutoff=0.8):
                words[at] += f" (did you mean “{by_form[form]}”?)"
    return listed(words)


@dataclass(frozen=True, eq=False)
class Naming:
    """The taxon that each name in the trees stands for."""

    spelling: Mapping[str, str]  # each name as written, with the spelling that all trees will use
    clashes: frozenset[str]  # names that look the same, but that some tree has side by side
    renames: Mapping[str, str]  # from a spelling, or from a name that no tree has
    ruled: Mapping[str, str] = field(default_factory=dict)  # the names that a rule cuts, and to what

    @cached_property
    def _find_rename(self) -> Finder:
        return matcher(self.renames)

    @cached_property
    def changes_nothing(self) -> bool:
        return not self.renames and all(name == spelling for name, spelling in self.spelling.items())

    def renamed(self, name: str) -> str:
        """Return what a name from outside the trees is renamed to, or that name."""
        name = self.spelling[name] if name in self.ruled else name
        return self.renames.get(self._find_rename(name) or name, name)

    def repeated(self, tree: Tree) -> str | None:
        """Return a taxon that the tree has twice, as written or by the rule, if there is one."""
        taxa = list(map(self.spelling.__getitem__, tree.taxa)) if self.ruled else tree.taxa
        return None if len(set(taxa)) == len(taxa) else Counter(taxa).most_common(1)[0][0]

    def taxa(self, tree: Tree) -> list[str]:
        """Return the tree's taxa. A renaming that would merge two of them is not made in this tree."""
        old = list(map(self.spelling.__getitem__, tree.taxa))
        if not self.renames:
            return old
        new = [self.renames.get(name, name) for name in old]
        while len(set(new)) < len(set(old)):
            times = Counter(dict(zip(old, new, strict=True)).values())
            new = [was if times[name] > 1 else name for was, name in zip(old, new, strict=True)]
        return new

    def applied(self, tree: Tree) -> Tree:
        """Return the tree with its taxa under their common names."""
        if self.changes_nothing or (taxa := tuple(self.taxa(tree))) == tree.taxa:
            return tree
        return replace(tree, taxon=tuple(map(dict(zip(tree.taxa, taxa, strict=True)).get, tree.taxon)))  # type: ignore[arg-type]


def naming_of(trees: Sequence[Tree], options: Options) -> Naming:
    """Match names across all trees. Of several spellings the commonest stays, whatever the trees' order."""
    if not (options.name_rule or options.rename):
        written = set[str]().union(*(tree.taxa for tree in trees))
        if len(set(map(plain, written))) == len(written):
            return Naming({name: name for name in written}, frozenset(), {})
    sets = Counter(frozenset(tree.taxa) for tree in trees)
    ruled = ruled_names(options.name_rule, list(sets)) if options.name_rule else {}
    if ruled:
        sets = Counter(frozenset([ruled.get(name, name) for name in tree.taxa]) for tree in trees)
    uses: Counter[str] = Counter()
    for names, count in sets.items():
        uses.update(names if count == 1 else dict.fromkeys(names, count))
    spelling = {name: name for name in uses}
    clashes: set[str] = set()
    if not options.exact_names and len(sets) > 1:
        alike = defaultdict(list)
        for name in uses:
            alike[plain(name)].append(name)
        for form, group in alike.items():
            if len(group) == 1:
                continue
            if any(len(names.intersection(group)) > 1 for names in sets):
                clashes.update(group)
            else:
                *_, best = min((-uses[name], name.count("_"), name != form, name) for name in group)
                spelling.update(dict.fromkeys(group, best))
    table = dict(options.rename)
    taxon_sets = [{spelling[name] for name in names} for names in sets] if table else []
    spelling |= {name: spelling[cut] for name, cut in ruled.items()}
    return Naming(spelling, frozenset(clashes), _renames(table, taxon_sets), ruled)


def _renames(table: Mapping[str, str], taxon_sets: Sequence[set[str]]) -> dict[str, str]:
    find = matcher(set().union(*taxon_sets))
    steps = {}
    for old, new in table.items():
        old, known = find(old) or old, find(new)
        # A new name that only respells the old one is wanted as it was typed.
        steps[old] = new if known in (None, old) else str(known)
    renames = {}
    for old, new in steps.items():
        # With a to b and b to c, all three are one taxon, unless a tree has two of them: that is a swap.
        chain = {old, new}
        while new in steps and all(len(taxa & chain) < 2 for taxa in taxon_sets):
            if steps[new] in chain:
                new = min(chain) if steps[new] == old else new
                break
            new = steps[new]
            chain.add(new)
        if new != old and new.strip():
            renames[old] = new
    return renames


def naming_notes(naming: Naming, trees: Mapping[int, Tree], elsewhere: Iterable[str]) -> list[str]:
    """Say what matching does to these numbered trees. `elsewhere` has other names that may be renamed."""
    respelled: dict[str, str] = {}
    renamed: dict[str, str] = {}
    refused: dict[str, list[int]] = defaultdict(list)
    cut: dict[str, str] = {}
    for number, tree in () if naming.changes_nothing else trees.items():
        for name, taxon in zip(tree.taxa, naming.taxa(tree), strict=True):
            spelling = naming.spelling[name]
            if name in naming.ruled:
                cut[name] = spelling
            elif spelling != name:
                respelled.setdefault(spelling, f"“{name}” as “{spelling}”")
            if taxon != spelling:
                renamed[spelling] = f"“{spelling}” to “{taxon}”"
            elif spelling in naming.renames:
                refused[spelling].append(number)
    notes = []
    if cut:
        old, new = next(iter(cut.items()))
        notes.append(f"The rule for names cut {counted(len(cut), 'name')}, such as “{old}” to “{new}”.")
    if respelled:
        notes.append(
            f"Matched {counted(len(respelled), 'name')} across differences in quotes, underscores, blanks, "
            f"slashes and the like: {listed(respelled.values(), 2)}."
        )
    if clashes := sorted(name for name in naming.clashes if any(name in t.leaf_of for t in trees.values())):
        notes.append(
            f"{listed(f'“{name}”' for name in clashes)} are matched only as spelled, because one tree has "
            "them as separate taxa."
        )
    find = matcher([*naming.spelling.values(), *elsewhere] if naming.renames else [])
    unused = {old: new for old, new in naming.renames.items() if find(old) is None}
    # A slip that is mended to a taxon's spelling may be in the table of traits.
    slips = {miss.name for miss in near_misses([unused, *[set(filter(find, unused.values()))] * 2])}
    if renamed:
        notes.append(f"Renamed {listed(renamed.values(), 3)}.")
    if refused:
        cases = [f"“{name}” in tree {listed(numbers)}" for name, numbers in refused.items()]
        notes.append(f"Did not rename {listed(cases, 3)}: two taxa of one tree are never merged.")
    if lost := [old for old in unused if old not in slips]:
        notes.append(f"Found no taxon to rename for {with_hints(lost, naming.spelling.values())}.")
    return notes
