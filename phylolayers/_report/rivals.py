"""What the lists of a reference's branches share."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Protocol, TypeVar

import numpy as np

from .._clades.pairs import running
from .._folding.labels import Namer
from .._messages.findings import Asked, Change, Count, Findings, Line, Shape, Side, Sides, letter
from .._messages.words import listed
from .._trees.marked import FoundBranch
from .._trees.tree import Tree
from .cards import Part


class _Listed(Protocol):
    @property
    def number(self) -> int: ...

    @property
    def node(self) -> int: ...


_B = TypeVar("_B", bound=_Listed)
Named = Mapping[frozenset[str], str] | None  # the user's names of clades
_PAGE = 20
_BETWEEN_TAXA = re.compile(
    r"( and [\d,]+ more| \+ | without |, including |[,:;] | and |[()]| intrudes?\b| strays?\b)"
)


def smaller_side(tree: Tree, node: int) -> tuple[str, ...]:
    taxa, start, stop = tree.taxa, *(ends[node] for ends in tree.spans)
    return taxa[start:stop] if 2 * (stop - start) <= len(taxa) else taxa[:start] + taxa[stop:]


def opening(branch: FoundBranch) -> Change | None:
    """Return what overlays a branch's rivals."""
    change = Change({"branch": branch.number, "root_order": None}, f"Branch {branch.number}", "branch")
    return change if branch.disputed else None


def title_of(reference: Tree, branch: FoundBranch, namer: Namer) -> str:
    """A name that lists no more than its taxa is kept. A longer one gives way to the clade's."""
    return label_of(reference.clade(branch.node), namer) if " more" in branch.name else branch.name


def label_of(taxa: Sequence[str], namer: Namer, named: Named = None) -> str:
    own = named.get(frozenset(taxa)) if named and len(taxa) > 1 else None
    return Part(own or namer.name(taxa), tuple(taxa)).label


def small_trees(
    clades: Sequence[tuple[Collection[str], str, str]], namer: Namer, named: Named = None
) -> Sides:
    """Show a branch and its rivals on the parts that they cut each other into.

    Each comes with its taxa, words on what stands behind it, and a colour.
    """
    sets, parts = [set(taxa) for taxa, _, _ in clades], defaultdict(list)
    for taxon in sorted(set().union(*sets)):
        parts[tuple(taxon in own for own in sets)].append(taxon)
    held = sorted(parts, reverse=True)
    sides = []
    for at, (_, behind, colour) in enumerate(clades):
        inside = tuple(part for part, own in enumerate(held) if own[at])
        shape: tuple[Shape, ...] = (inside, *(part for part, own in enumerate(held) if not own[at]))
        sides.append(Side(shape, " + ".join(map(letter, inside)), [(behind, colour, "")]))
    return Sides([(label_of(parts[own], namer, named), listed(parts[own], 12)) for own in held], sides)


def displayed(text: str, names: Mapping[str, str]) -> str:
    return "".join(names.get(piece, piece) for piece in _BETWEEN_TAXA.split(text))


def with_names(found: Findings, names: Mapping[str, str]) -> Findings:
    """Give the taxa in a list of branches or clades their display names."""

    def shown(text: str) -> str:
        return displayed(text, names)

    def lines(own: Sequence[Line]) -> list[Line]:
        return [
            shown(line)
            if isinstance(line, str)
            else line._replace(name=shown(line.name))
            if isinstance(line, Count)
            else line
            for line in own
        ]

    entries = [
        replace(own, title=shown(own.title), lines=lines(own.lines), parts=list(map(lines, own.parts)))
        for own in found.entries
    ]
    return replace(found, entries=entries)


def wanted(reference: Tree, branches: Sequence[_B], asked: Asked, chosen: int | None) -> tuple[list[_B], int]:
    """Return the branches to list, with the chosen one on any page, and how many are left."""
    fitting = branches if asked.taxa is None else _with_taxon(reference, branches, asked.taxa)
    shown = asked.first(fitting, _PAGE)
    opened = [branch for branch in branches if branch.number == chosen and branch not in shown]
    return [*opened, *shown], len(fitting) - len(shown)


def _with_taxon(tree: Tree, branches: Sequence[_B], taxa: Collection[str]) -> list[_B]:
    before, (start, stop) = running(np.array([taxon in taxa for taxon in tree.taxa])), tree.spans
    return [own for own in branches if before[stop[own.node]] > before[start[own.node]]]
