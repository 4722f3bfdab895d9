"""A finished comparison, and the interface behind which each view of one stands."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from ._checks.mistake import offering, other_pictures
from ._checks.trees import check_drawn
from ._findings.concordance import Concordance
from ._findings.moves import Moves
from ._folding.alone import difference_alone
from ._folding.steps import in_rows
from ._layout.result import Layout
from ._messages.notes import Note
from ._options import Options, Style
from ._prepare.steps import compared
from ._reading.trees import Reading
from ._render.check import check_scene
from ._render.moved import Moved
from ._render.scene import Scene
from ._render.sheet import rows_on_page
from ._solvers.budget import Budget
from ._stored.trees import Json
from ._trees.comparison import Comparison

_L = TypeVar("_L", bound=Layout)


class Planned(Protocol):
    """All of a layout that the root order does not change."""

    @property
    def cut_short(self) -> bool: ...

    @property
    def size(self) -> int: ...


@dataclass(frozen=True)
class Improvement:
    """The best drawing that a search has found so far."""

    crossings: int
    lower_bound: int
    layout: Callable[[], Layout]  # coordinates take time, so they are made only on request


@dataclass(frozen=True)
class Solving:
    """How hard to search."""

    budget: Budget
    report: Callable[[Improvement], None] | None = None
    quick: bool = False  # a good drawing at once; the proof is left for later


@dataclass(frozen=True, eq=False)
class Study:
    inputs: Reading
    options: Options
    style: Style
    comparison: Comparison
    view: "View[Any]"
    layout: Layout
    moves: tuple[Moves, ...] | None = None  # none until they are searched for
    passing_notes: tuple[str, ...] = ()  # on its saved file or its searches; they are not saved

    @property
    def has_moves(self) -> bool:
        """Whether there are moves to look for."""
        return self.view.compares_pairs and not self.comparison.links

    @property
    def shows_moves(self) -> bool:
        return self.has_moves and (self.view.shows_moves if self.style.moves is None else self.style.moves)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(note for note in self.notes if Note.of(note).warning)

    @property
    def notes(self) -> tuple[str, ...]:
        notes = (*self.passing_notes, *self.inputs.notes, *self.comparison.notes, *self.layout.notes)
        if self.layout.cut_short:
            return (*notes, "The search was cut short, so another run may give another picture.")
        return notes

    def moved(self) -> Moved | None:
        """Return the moves to draw."""
        if not (self.moves and self.shows_moves):
            return None
        return Moved(self.comparison, self.moves, self.style, self.options.difference)

    def scene(self) -> Scene:
        scene = self.view.scene(self, self.layout)
        with offering(*other_pictures(self.options)):
            check_scene(scene, self.layout.trees)
        return scene


class View(ABC, Generic[_L]):
    """A kind of picture: its layout, scene, words and saved form. No other code asks which view it has."""

    title: str
    takes_links = False  # it can join trees on different taxa
    compares_pairs = True  # it draws whole trees of the user's, so their differences and moves are the answer
    has_extra_rows = True  # a taxon can take several rows
    shows_moves = False  # unless the style says otherwise
    drag_hint = ""  # how the page says that trees are reordered
    optimal_means = ""  # completes "Optimal is a proof that"
    credit = ""  # continues "were compared with phylolayers" in the methods
    citation = ""

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        return compared(inputs, options, self.takes_links)

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        """Return the comparison, folded and fitted."""
        most = rows_on_page(style, options, whole) if options.fit == "page" else None
        rows = difference_alone if options.difference else in_rows
        return rows(whole, options, style, most, self.has_extra_rows)

    def plan(self, comparison: Comparison, options: Options, budget: Budget) -> Planned | None:
        """Return what a change of the root order can use again, if there is any such thing."""
        return None

    @abstractmethod
    def solve(self, comparison: Comparison, planned: Any, options: Options, solving: Solving) -> _L: ...

    def check(self, comparison: Comparison, layout: _L, options: Options) -> None:
        """Raise `Mistake` unless the layout is a true one of these rows. A view adds what else it claims."""
        check_drawn(comparison, layout.numbers, layout.trees, cut=isinstance(options.layers, int))

    @abstractmethod
    def scene(self, study: Study, layout: _L) -> Scene: ...

    @abstractmethod
    def counts(self, study: Study) -> dict[str, str]:
        """Return phrases on the trees and the layout, each of which starts with its number."""

    @abstractmethod
    def verdict(self, study: Study) -> str:
        """Say in a few words how good the layout is."""

    @abstractmethod
    def description(self, study: Study) -> list[str]:
        """Return the first sentences of a caption."""

    @abstractmethod
    def minimum(self, study: Study) -> str:
        """Return a caption's sentence on what was proven about the layout."""

    def headline(self, study: Study) -> str | None:
        """Say what the trees show, where that is not their differences."""
        return None

    def subject(self, study: Study) -> str | None:
        """Say what was compared, where that is not the drawn trees."""
        return None

    def concordance(self, study: Study) -> Concordance | None:
        """Return the counts of genes at each branch, where the view has them."""
        return None

    def file(self, study: Study, kind: str) -> bytes | None:
        """Return a table or a file of trees, where this view has its own of that kind."""
        return None

    @abstractmethod
    def saved(self, layout: _L) -> Json: ...

    @abstractmethod
    def reopened(self, saved: Json) -> _L: ...
