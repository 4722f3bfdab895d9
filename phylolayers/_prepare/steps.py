"""From the trees that were read to trees that can be compared."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from .._clades.surgery import tidied
from .._findings.ages import Timeline, fork_ages, node_ages
from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted, counted_taxa, listed
from .._options import Options
from .._reading.trees import Reading
from .._trees.comparison import Comparison, NearMiss, Uncontracted
from .._trees.tree import Tree, full_support
from .._trees.words import sources, trees_called
from . import rooting
from .choice import chosen_trees
from .dating import depth_warning, timeline_of, unit_notes
from .links import NO_SHARED_CLADES, Link, linked
from .mismatches import mismatches
from .names import found_taxa, naming_notes, naming_of, with_hints
from .species import UNUSED_MAP
from .supports import support_methods, with_readings
from .taxa import all_taxa, check_overlap, common_taxa, in_focus, missing_taxa, restricted
from .weak import Limits, agree_once, keeps_root, limits_of, weak_branches, without_weak_branches


def compared(inputs: Reading, options: Options, takes_links: bool = False) -> Comparison:
    """Make the trees comparable. Where too few are left, the reason why others were skipped is the cause."""
    skipped = [note.cause for note in map(Note.of, inputs.notes) if note.kind == "skipped-tree"]
    if len(inputs.trees) < 2 and skipped:
        raise InputError(" ".join([*skipped, "That leaves fewer than the two trees that a drawing needs."]))
    return compare(inputs.trees, options, takes_links)


def compare(trees: Sequence[Tree], options: Options, takes_links: bool = False) -> Comparison:
    """Choose the trees and make them comparable. Tree number n is `trees[n - 1]`."""
    work, misses, links = _rooted(trees, options, takes_links)
    work.methods += support_methods(work.trees)
    work.contract_unsupported()
    return work.linked(misses, links) if links else work.overlaid(misses)


def as_rooted(trees: Sequence[Tree], options: Options) -> dict[int, Tree]:
    """Return the trees that an overlay would draw, by number, with the roots that it would give them."""
    return _rooted(trees, options, False)[0].trees


def _rooted(
    trees: Sequence[Tree], options: Options, takes_links: bool
) -> tuple["_Work", Sequence[NearMiss], Sequence[Link]]:
    work = _Work(trees, options, takes_links)
    misses, links = work.match_taxa()
    work.contract_short()  # before rooting and pruning, which cut and join branches
    work.root_on_outgroup()  # before pruning, so that the outgroup can be dropped
    work.leave_out_taxa(links)
    work.root(can_agree=not links)
    work.check_dates()
    return work, misses, links


class _Work:
    """The chosen trees by number as the steps change them, and what there is to say about that."""

    def __init__(self, trees: Sequence[Tree], options: Options, takes_links: bool) -> None:
        self.options, self.by_links = options, takes_links and bool(options.links)
        self.naming = naming = naming_of(trees, options)
        self.methods: list[str] = []
        self.mismatch: Note | None = None
        chosen, self.notes = chosen_trees(trees, options, naming, self.by_links)
        chosen, notes = with_readings(chosen, options)
        read = {number: tree for number, tree in chosen.items() if number <= len(trees)}
        self.notes += notes + naming_notes(naming, read, (name for link in options.links for name in link))
        chosen |= {number: naming.applied(tree) for number, tree in read.items()}
        self.trees = {number: tidied(tree) for number, tree in chosen.items()}
        found = timeline_of([(tree.name, {number: tree}) for number, tree in chosen.items()], options)
        self.timeline = found if isinstance(found, Timeline) else None
        if self.timeline:  # time runs from the written root
            self.trees = {
                n: own if own.rooted else replace(own, rooted=True) for n, own in self.trees.items()
            }
            self.notes += unit_notes(self.timeline, options)
        self.uncontracted = self.trees
        self.contracted: list[str] = []  # kinds of branches, in words
        self.scales = {number: full_support(tree) for number, tree in chosen.items()}
        self.limits = {number: limits_of(tree, options) for number, tree in chosen.items()}

    def adopt(self, trees: Mapping[int, Tree], notes: Sequence[str], methods: Sequence[str]) -> None:
        self.trees = dict(trees)
        self.notes += notes
        self.methods += methods

    def contract_short(self) -> None:
        rooted = {number for number, tree in self.trees.items() if keeps_root(tree, self.options)}
        self._contract({n: own.on_lengths for n, own in self.limits.items()}, rooted, "of no real length")

    def contract_unsupported(self) -> None:
        rooted = {number for number, tree in self.trees.items() if tree.rooted}
        which = f"with support below {100 * max(own.share for own in self.limits.values()):g}%"
        self._contract({n: own.on_supports for n, own in self.limits.items()}, rooted, which)

    def _contract(self, limits: Mapping[int, Limits], rooted: set[int], which: str) -> None:
        before = self.trees
        self.adopt(*without_weak_branches(before, limits, rooted))
        if any(tree is not before[number] for number, tree in self.trees.items()):
            self.contracted.append(which)

    def _uncontracted(self) -> Uncontracted | None:
        if not self.contracted:
            return None
        as_written = self.options.rooting == "as-written" and not self.options.outgroup
        rooted = (n for n, tree in self.uncontracted.items() if as_written or keeps_root(tree, self.options))
        return Uncontracted(self.uncontracted, frozenset(rooted), f"branches {' or '.join(self.contracted)}")

    def named(self, names: Sequence[str], purpose: str, needed: bool) -> list[str]:
        """Find the taxa in one option. Unknown names get a note, or an error where none is known."""
        found = found_taxa(self.trees.values(), self.naming.renamed, [[name] for name in names])
        if unknown := [name for name, taxa in zip(names, found, strict=True) if not taxa]:
            hints = with_hints(unknown, all_taxa(self.trees))
            if needed and not any(found):
                raise InputError(
                    f"No drawn tree{sources(self.trees.values())} has {hints}, given {purpose}. "
                    "Name a taxon of the trees."
                )
            self.notes.append(f"No drawn tree has {hints}, given {purpose}.")
        return list(dict.fromkeys(taxon for taxa in found for taxon in taxa))

    def match_taxa(self) -> tuple[Sequence[NearMiss], Sequence[Link]]:
        """Check that the trees have enough to do with each other. Return near misses and links."""
        trees = list(self.trees.values())
        if self.by_links:
            if len(trees) != 2:
                raise InputError(
                    f"Links join exactly two trees, and {trees_called(self.trees)} are drawn. Choose two."
                )
            pairs, misses, notes = linked(trees, self.options.links, self.naming, self.options)
            self.notes += notes
            return misses, pairs
        misses, self.mismatch = mismatches([tree.taxa for tree in trees], self.options)
        advice = "Rename the taxa so that they match. Hosts and parasites need a tanglegram with links."
        links = Remedy("Add a table of links", asks="links")
        check_overlap(
            self.trees,
            UNUSED_MAP if self.options.species else self.mismatch or Note(advice, remedies=[links]),
        )
        if self.options.links:
            self.notes.append("The table of links is used only in a tanglegram.")
        if self.options.species:
            self.notes.append(UNUSED_MAP)
        if self.mismatch:
            self.notes.append(self.mismatch)
        return misses, ()

    def root_on_outgroup(self) -> None:
        if outgroup := self.named(self.options.outgroup, "as the outgroup", needed=True):
            if len(outgroup) == len(all_taxa(self.trees)):
                raise InputError("The outgroup holds every taxon. Name only those outside the ingroup.")
            self.adopt(*rooting.on_outgroup(self.trees, outgroup))

    def leave_out_taxa(self, links: Sequence[Link]) -> None:
        if dropped := self.named(self.options.drop, "to drop", needed=False):
            said = [f"{counted(len(dropped), 'taxon was', 'taxa were')} left out: {listed(dropped)}."]
            self.adopt(
                restricted(self.trees, all_taxa(self.trees) - set(dropped), "Dropping taxa"), said, said
            )
            if not links:
                check_overlap(self.trees, Note("Drop fewer taxa."))
        if self.options.taxa == "common":
            everyone = all_taxa(self.trees)
            if links:
                kept, which = (
                    {end for link in links if everyone.issuperset(link) for end in link},
                    "have links",
                )
            else:
                kept, which = common_taxa(self.trees, self.mismatch), "all trees have"
            if others := sorted(everyone - kept):
                method = f"The trees were pruned to the {counted_taxa(len(kept))} that {which}"
                note = f"{method}, leaving out {listed(others, 4)}."
                self.adopt(restricted(self.trees, kept, "Keeping common taxa"), [note], [f"{method}."])

    def root(self, can_agree: bool) -> None:
        options, before = self.options, len(self.methods)
        if options.rooting == "midpoint" and not options.outgroup:
            self.adopt(*rooting.at_midpoint(self.trees))
        if can_agree and (options.rooting != "as-written" or options.outgroup):
            self.adopt(
                *rooting.by_agreement(
                    self.trees, lambda n, tree: (~weak_branches(tree, self.limits[n].on_supports)).tolist()
                )
            )
        if len(self.methods) == before and not options.outgroup:
            self.adopt(*rooting.as_written(self.trees))

    def check_dates(self) -> None:
        """A tree with another root is no longer dated."""
        if self.timeline and (self.options.outgroup or self.options.rooting == "midpoint"):
            for index, tree in enumerate(self.trees.values()):
                if not node_ages(tree, self.timeline, index).same_clade.all():
                    self.timeline = None
                    return

    def focus(self) -> None:
        if taxa := self.named(self.options.focus, "as the focus", needed=True):
            clade, count = in_focus(self.trees, taxa), len(all_taxa(self.trees))
            which = f"smallest clade that the trees share around {listed(taxa, 3)}"
            if len(clade) == count:
                self.notes.append(f"The {which} is the whole tree, so all of it is shown.")
            else:
                said = [f"Only the {which} is shown: {len(clade):,} of {count:,} taxa."]
                self.adopt(restricted(self.trees, clade, "The focus"), said, said)

    def overlaid(self, misses: Sequence[NearMiss]) -> Comparison:
        """Finish a comparison of trees on the same taxa."""
        self.focus()
        self.notes += rooting.root_notes(self.trees)
        if self.timeline and (
            warning := depth_warning(fork_ages(self.trees[min(self.trees)], self.timeline))
        ):
            self.notes.append(warning)
        missing, missing_notes = missing_taxa(self.trees)
        trees, uncontracted = tuple(self.trees.values()), self._uncontracted()
        return Comparison(
            numbers=tuple(self.trees),
            trees=trees,
            folded=trees,
            folds={},
            links=(),
            missing=missing,
            near_misses=tuple(misses),
            notes=(*self.notes, *missing_notes),
            methods=tuple(self.methods),
            renamed=self.naming.renamed,
            agree_once=agree_once(uncontracted, self.trees),
            uncontracted=uncontracted,
            full_supports=tuple(self.scales.values()),
            timeline=self.timeline,
        )

    def linked(self, misses: Sequence[NearMiss], links: Sequence[Link]) -> Comparison:
        """Finish a comparison of two trees on different taxa."""
        if self.options.focus:
            self.notes.append(NO_SHARED_CLADES)
        trees, left = tuple(self.trees.values()), all_taxa(self.trees)
        if not (links := tuple(link for link in links if left.issuperset(link))):
            raise InputError("Dropping taxa leaves no link between the two trees. Drop fewer.")
        return Comparison(
            numbers=tuple(self.trees),
            trees=trees,
            folded=trees,
            folds={},
            links=links,
            missing=((), ()),
            near_misses=tuple(misses),
            notes=tuple(self.notes),
            methods=tuple(self.methods),
            full_supports=tuple(self.scales.values()),
            timeline=self.timeline,
        )
