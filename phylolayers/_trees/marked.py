"""A reference with something found at each of its branches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

from .comparison import Comparison
from .tree import Tree


class FoundBranch(Protocol):
    @property
    def number(self) -> int:
        """Its place in the list, from 1."""

    @property
    def node(self) -> int:
        """The reference's node below it."""

    @property
    def name(self) -> str: ...

    @property
    def disputed(self) -> bool: ...


class Found(Protocol):
    @property
    def reference(self) -> Tree: ...

    @property
    def number(self) -> int:
        """The reference's. A consensus has the number after the last tree."""

    @property
    def noun(self) -> str:
        """What each of the others is, such as "gene"."""

    @property
    def branches(self) -> Sequence[FoundBranch]: ...

    @property
    def branch_at(self) -> Mapping[int, FoundBranch]: ...

    @property
    def size(self) -> int:
        """The memory that it takes, in nodes of a tree."""


_F = TypeVar("_F", bound=Found, covariant=True)


@dataclass(frozen=True, eq=False, kw_only=True)
class Marked(Comparison, Generic[_F]):
    """Its one tree is the reference, or its trees are the reference and the rivals of one branch."""

    found: _F
    marks: Mapping[int, int] = field(default_factory=dict)  # branch numbers, by the keys of folded clades

    @property
    def size(self) -> int:
        return super().size + self.found.size
