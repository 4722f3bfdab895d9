"""A finished comparison, and the interface behind which each view of one stands."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from ._checks.mistake import offering, other_pictures
from ._checks.trees import check_drawn
from ._findings.conflicts import Conflict, conflicts, count_incompatible
from ._findings.distances import Distance, distance, distances
from ._findings.moves import Moves
from ._folding.alone import difference_alone
from ._folding.steps import in_rows
from ._layout.result import Layout
from ._messages.findings import Asked, Button, Change, Findings
from ._messages.notes import Note
from ._options import Options, Style
from ._prepare.loaded import Loaded
from ._prepare.steps import compared
from ._reading.trees import Reading
from ._render.check import check_scene
from ._render.moved import Moved
from ._render.remembering import remembered
from ._render.scene import Scene
from ._render.sheet import rows_for_whole_names, rows_on_page
from ._solvers.budget import Budget
from ._stored.trees import Json
from ._trees.comparison import Comparison
from ._trees.tree import Tree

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


@dataclass(frozen=True)
class Controls:
    """What a front end offers with a view."""

    findings: str  # the title of its list
    most_trees: int | None = None  # that the user can pick; with None, all trees count
    lacks: tuple[str, ...] = ()  # the options that it has no use for, which a change to it clears
    leaves: tuple[str, ...] = ("branch",)  # those that open a part of it, which a change from it clears
    csv: str = ""  # the label of its .csv file, unless that is one of its tables
    own: tuple[str, ...] = ()  # the options that only this view has controls for
    unused: tuple[str, ...] = ()  # and those whose controls it goes without
    whole: str = "Whole trees"  # the way back from a part
    rows: bool = True  # its rows are taxa, which can be folded and fitted


class Choices(NamedTuple):
    title: str
    buttons: Sequence[Button]


class TreeRoles(NamedTuple):
    """The parts that the user's trees play in a picture, by their numbers."""

    reference: int | None
    pictured: Mapping[int, Tree]
    picked: tuple[int, ...] = ()  # those that were picked to be drawn, each in its own colour


class Table(NamedTuple):
    label: str
    csv: Callable[["Study"], bytes]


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
        return self.view.has_moves and not self.comparison.links

    @property
    def shows_moves(self) -> bool:
        return self.has_moves and (self.view.shows_moves if self.style.moves is None else self.style.moves)

    @property
    def is_part(self) -> bool:
        """Whether one difference, or the rivals of one branch, are drawn alone, with rows of their own."""
        return bool(self.options.difference or (self.options.branch and len(self.layout.trees) > 1))

    @property
    def headline(self) -> str:
        """The answer in one line, without a full stop."""
        return self.view.headline(self).removesuffix(".")

    @property
    def row_count(self) -> int:
        """Side by side, trees may have different numbers of rows, and the most set the height."""
        return max([len(self.layout.rows), *(len(tree.taxa) for tree in self.layout.trees)])

    @property
    def drawn_of(self) -> tuple[int, int]:
        """How many of the user's trees are drawn, and of how many, without a consensus or an unused copy."""
        trees, numbers = self.inputs.trees, self.comparison.numbers
        drawn = sum(number <= len(trees) for number in numbers)
        return drawn, sum(number in numbers or not tree.copy for number, tree in enumerate(trees, 1))

    @property
    def roles(self) -> TreeRoles:
        return self.view.roles(self)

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
        if not self.style.remarks:
            scene.remarks.clear()
        return scene


class View(ABC, Generic[_L]):
    """A kind of picture: its layout, scene, words, lists and saved form. No other code asks which it has."""

    title: str
    controls: Controls
    takes_links = False  # it can join trees on different taxa
    has_moves = False
    lists_moves = True  # its list has them, so the page looks for them unasked
    has_extra_rows = True  # a taxon can take several rows
    shows_moves = False  # unless the style says otherwise
    optimal_means = ""  # completes "Optimal is a proof that"
    credit = ""  # continues "were compared with phylolayers" in the methods
    citation = ""
    precedence = 2  # among the views that the page could open on, the least comes first

    def suits(self, loaded: Loaded) -> bool:
        """Whether the page offers this view."""
        return loaded.tip_for_tip or (self.takes_links and len(loaded.picked or loaded.trees) == 2)

    def opens(self, loaded: Loaded) -> Mapping[str, Any] | None:
        """If this view answers what such trees ask, return the options and styles that it starts with."""
        return None

    def for_options(self, options: Options) -> "View[Any]":
        """Return the view that draws what these options ask of this one, such as a part alone."""
        return self

    def for_trees(self, whole: Comparison, style: Style) -> "View[Any]":
        """Return the view that suits these trees in this style."""
        return self

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        return compared(inputs, options, self.takes_links)

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        """Return the comparison, folded and fitted."""
        most = rows_on_page(style, options, whole) if options.fit == "page" else None
        rows = difference_alone if options.difference else in_rows
        fitted = rows(whole, options, style, most, self.has_extra_rows)
        if most and (fewer := rows_for_whole_names(style, options, fitted, most)) < most:
            return rows(whole, options, style, fewer, self.has_extra_rows)
        return fitted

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

    @abstractmethod
    def headline(self, study: Study) -> str: ...

    @abstractmethod
    def subject(self, study: Study) -> str:
        """Say what was compared, to start the methods."""

    @abstractmethod
    def roles(self, study: Study) -> TreeRoles: ...

    @abstractmethod
    def findings(self, study: Study, asked: Asked) -> Findings:
        """Return the list beside the picture."""

    def modes(self, study: Study) -> list[Button]:
        """Return the view's own switch, which stands above the picture."""
        return []

    def choices(self, study: Study) -> list[Choices]:
        """Return the options whose values depend on the trees."""
        return []

    def picked(self, study: Study, mark: str, number: int) -> Change | None:
        """Return what a click on a numbered mark opens."""
        return None

    def tables(self, study: Study) -> dict[str, Table]:
        return {}

    def download(self, study: Study, kind: str, which: Mapping[str, int]) -> tuple[str, bytes]:
        """Return the name and the content of a file that an entry of the list offers."""
        raise LookupError(kind)

    def conflicts(self, study: Study) -> list[Conflict]:
        return conflicts(study.comparison)

    def incompatible_clades(self, study: Study) -> int:
        return remembered(
            study.comparison, "incompatible", None, lambda: count_incompatible(study.comparison.trees)
        )

    def distances(self, study: Study) -> list[Distance]:
        return distances(study.comparison)

    def opened(self, study: Study) -> str:
        """Name the part that is drawn alone, if its number may come to mean another."""
        return ""

    def outdated(self, study: Study, now: Comparison) -> str:
        """Say what is wrong with a saved study, if its trees are `now` prepared otherwise."""
        saved = study.roles.pictured
        for number, tree in zip(now.numbers, now.trees, strict=True):
            # Ties in a consensus are settled anew, which makes the old one no less true.
            given = number in saved and number <= len(study.inputs.trees)
            if given and distance((number, number), tree, saved[number]).rf:
                return f"the wrong branches of “{tree.name}” were contracted for their lengths"
        return ""

    def file(self, study: Study, kind: str) -> bytes | None:
        """Return a table or a file of trees, where this view has its own of that kind."""
        return None

    @abstractmethod
    def saved(self, layout: _L) -> Json: ...

    @abstractmethod
    def reopened(self, saved: Json) -> _L: ...
