"""The taxa that the user's tables are matched against."""

import re
from collections.abc import Sequence
from functools import cached_property

from .._options import Options
from .._trees.tree import Tree
from .names import Naming, naming_of
from .spelling import caseless

_WHOLE_NUMBER = re.compile(r"0*(\d+)([.,]0*)?")
_MOST_TREES = 24  # on different taxa, which show well enough what a table is to bring together


def _loosely(name: str) -> str:
    form = caseless(name)
    return found[1] if (found := _WHOLE_NUMBER.fullmatch(form)) else form


class Known:
    """Every name of the trees: as written, as a rule cuts it, and as it is renamed."""

    def __init__(self, trees: Sequence[Tree], options: Options) -> None:
        self.trees, self.options = trees, options
        self._found: dict[str, str | None] = {}

    @cached_property
    def naming(self) -> Naming:
        return naming_of(self.trees, self.options)

    @cached_property
    def taxa(self) -> dict[str, str]:
        """The taxon of each name."""
        spelling, renames = self.naming.spelling, self.naming.renames
        taxa = {name: renames.get(own, own) for name, own in spelling.items()}
        now = set(taxa.values())
        return {old: new for old, new in renames.items() if new in now} | {name: name for name in now} | taxa

    @cached_property
    def sets(self) -> list[set[str]]:
        """The taxa of the first trees that differ in them."""
        distinct = list(dict.fromkeys(frozenset(tree.taxa) for tree in self.trees))
        return [{self.taxa[name] for name in names} for names in distinct[:_MOST_TREES]]

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}
        for name in sorted(self.taxa):
            names.setdefault(_loosely(name), []).append(name)
        return names

    def find(self, cell: str) -> str | None:
        """Return the taxon that a cell seems to name, whatever its case. That is enough to find a column."""
        if cell not in self._found:
            name = cell if cell in self.taxa else self._names.get(_loosely(cell), [""])[0]
            self._found[cell] = self.taxa.get(name)
        return self._found[cell]

    def spelled(self, cell: str) -> str:
        """Give a whole number as the trees have it: spreadsheets drop its zeros, and pandas adds one."""
        if cell in self.taxa or not _WHOLE_NUMBER.fullmatch(cell):
            return cell
        names = self._names.get(_loosely(cell), [])
        return names[0] if len(names) == 1 else cell
