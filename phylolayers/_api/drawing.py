"""`draw`, and the drawing that it returns."""

import os
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

from .._exchange.export import PICTURES, exported, kind_of, table
from .._exchange.sources import gathered_with_tables, settled
from .._findings.conflicts import Conflict
from .._findings.distances import Distance
from .._findings.moves import Moves
from .._messages.brief import BriefList
from .._messages.notes import InputError
from .._options import Options, Style
from .._pipeline import run, serves, with_moves
from .._reading.to_objects import to_biopython, to_ete3
from .._report import words
from .._solvers.budget import Budget
from .._study import Solving, Study
from .._system.files import write_file
from .._system.limits import enough_memory
from .common import OnImprovement, inputs_of, telling
from .differences import Difference, differences_of
from .keywords import Keywords, StyleKeywords

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Drawing:
    """A solved comparison, as `draw` returns it. A notebook shows it as a picture.

    Trees are known by their numbers, from 1 in the order given. Counts and distances are those of the whole
    trees as prepared (rooted, pruned and contracted), however the picture is folded or fitted.

        >>> import phylolayers
        >>> drawing = phylolayers.draw("(((a,b),c),d);", "(((a,c),b),d);")
        >>> drawing.headline()
        'They differ in 1 place'
    """

    def __init__(self, _study: Study) -> None:
        self._study = _study

    def __repr__(self) -> str:
        return f"<Drawing of {self.summary()}>"

    @property
    def options(self) -> Options:
        """What was compared, and how it was laid out."""
        return self._study.options

    @property
    def style(self) -> Style:
        """How it looks, unless `save` or `plot` is told otherwise."""
        return self._study.style

    @property
    def crossings(self) -> int:
        """All crossings of an overlay, or the link crossings of a tanglegram."""
        return self._study.layout.crossings

    @property
    def lower_bound(self) -> int:
        """No drawing with these rows, layers and root order has fewer crossings than this."""
        return self._study.layout.lower_bound

    @property
    def optimal(self) -> bool:
        """Whether it is proven that no drawing with these rows, layers and root order has fewer crossings."""
        return self._study.layout.optimal

    @property
    def conflict_crossings(self) -> int:
        """The crossings at a clade that the other tree contradicts; 0 in the other views."""
        return self._study.layout.conflict_crossings

    @property
    def incompatible_clades(self) -> int:
        """The distinct clades that another tree contradicts. The trees conflict unless it is 0."""
        return self._study.view.incompatible_clades(self._study)

    @property
    def root_order(self) -> tuple[int, ...]:
        """The trees' numbers from top to bottom, or in a tanglegram from left to right."""
        return self._study.layout.numbers

    @property
    def rows(self) -> tuple[str, ...]:
        """The rows' labels from top to bottom; in a tanglegram, those of the first tree."""
        return self._study.layout.rows

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The taxa of each folded row, by its label."""
        return {label: fold.taxa for label, fold in self._study.comparison.folds.items()}

    @property
    def set_aside(self) -> tuple[str, ...]:
        """The taxa that no row holds, in a fitted picture or one of a single difference."""
        return self._study.comparison.set_aside

    @property
    def moved_taxa(self) -> tuple[str, ...]:
        """The taxa that have an extra row. That depends on the layout; `moves` speaks of the trees."""
        return tuple(words.moved_taxa(self._study))

    @property
    def notes(self) -> tuple[str, ...]:
        """All that was assumed or changed on the way from the files to the layout."""
        return self._study.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the `notes` that could change a conclusion, such as a doubtful support or root."""
        return self._study.warnings

    def headline(self) -> str:
        """Return the answer in one line. It has the moves once they have been searched for."""
        return self._study.headline

    def summary(self) -> str:
        """Return the counts of the trees and of the layout, and whether that is optimal."""
        return words.summary(self._study)

    def caption(self) -> str:
        """Return a caption for the figure, which stands on its own."""
        return words.caption(self._styled({}, pictured=True))

    def methods(self) -> str:
        """Return sentences for a paper's methods, with the citation."""
        return words.methods(self._study)

    def differences(self) -> list[Difference]:
        """Return the places where the drawn trees differ, strongest first, numbered as in the picture."""
        return differences_of(self._study.comparison)

    def moves(self) -> list[Moves]:
        """Return the fewest moves from the reference to each other tree, on their common taxa.

        The search obeys `time_limit`; a count is proven only where `optimal` is true. The concordance view
        and linked trees have none. Raises `InputError` if the reference is not drawn.
        """
        self._study = with_moves(self._study)
        return BriefList(self._study.moves or ())

    def conflicts(self) -> list[Conflict]:
        """Return the incompatible clades of the rooted trees, best supported first."""
        return BriefList(self._study.view.conflicts(self._study))

    def relatives(self, taxon: str) -> dict[int, tuple[str, ...]]:
        """Return the sister group of a taxon or a folded row in each tree that has it, by tree number."""
        return words.nearest_relatives(self._study.comparison, taxon)

    def distances(self) -> list[Distance]:
        """Return the Robinson-Foulds distances and path correlations of all pairs, each on its common taxa.

        In the concordance view the pairs are the reference with each gene.
        """
        return BriefList(self._study.view.distances(self._study))

    def trees(self, library: Literal["biopython", "ete3"] = "biopython") -> dict[int, Any]:
        """Return the prepared trees by number: whole, with matched names, rooted and contracted.

        `library` is "biopython" for `Bio.Phylo` trees, or "ete3". Raises `InputError` for any other.
        """
        makers = {"biopython": to_biopython, "ete3": to_ete3}
        if library not in makers:
            raise InputError(f"library must be biopython or ete3, not {library!r:.60}.")
        comparison = self._study.comparison
        return dict(zip(comparison.numbers, map(makers[library], comparison.trees), strict=True))

    def table(self, name: str) -> str:
        """Return a table as CSV.

        `name` is "rows" (each taxon's row), "differences", "moves" or "groups" (each taxon's move); in the
        concordance view, "rows", "branches" or "genes". Raises `InputError` for any other.
        """
        return table(self._study, name).decode("utf-8-sig")

    def save(self, *paths: str | os.PathLike[str], **style: Unpack[StyleKeywords]) -> list[str]:
        """Write files, and return notes on them.

        A path ends in .svg, .pdf, .eps, .png or .tiff (the figure), .html (a report to send), .json (the
        saved comparison), .csv (the conflicts, or the branches), .nwk or .nex (the trees). Keywords are
        fields of `Style`, for these files only: `save("figure.pdf", preset="nature-double")`.

        Raises `InputError` if a figure does not fit its page or a file cannot be written, and `TypeError` for
        another keyword. No file is touched unless all of them can be made.
        """
        kinds = [kind_of(Path(path)) for path in paths]
        styled = self._styled({**style}, pictured=not set(kinds).isdisjoint(PICTURES))
        files = [exported(styled, kind) for kind in kinds]
        for path, (data, _) in zip(paths, files, strict=True):
            write_file(path, data)
        on_table = [note for note in styled.inputs.notes if note not in self.notes]
        return list(dict.fromkeys([*on_table, *(note for _, notes in files for note in notes)]))

    def plot(self, axes: "Axes", **style: Unpack[StyleKeywords]) -> list[str]:
        """Fill Matplotlib `axes`, as one panel of a larger figure, and return notes on it.

        Keywords are fields of `Style`. Raises `InputError` if the rows do not fit the axes.
        """
        from .._render.printing import plot

        styled = self._styled({**style}, pictured=True)
        with enough_memory(can_fit=self.options.fit != "page"):
            scene = styled.scene()
            return scene.notes + plot(scene, styled.style, axes)

    def _repr_svg_(self) -> str:
        any_size = {} if self.options.fit == "page" else {"preset": "auto", "height_mm": None}
        return exported(self._styled(any_size, pictured=True), "svg")[0].decode()

    def _styled(self, changes: dict[str, Any], pictured: bool) -> Study:
        inputs, options, style = self._study.inputs, self.options, self.style
        if changes:
            inputs, options, style = settled(inputs, options, style, changes, amends=True)
        if options != self.options:
            raise TypeError("only fields of Style can change here; give those of Options to draw()")
        study = replace(self._study, inputs=inputs, style=style)
        if not serves(self._study, options, style):
            study = run(study.inputs, options, style, Solving(Budget.of(options.time_limit)))
        if pictured and study.shows_moves:
            self._study = with_moves(self._study)
            study = replace(study, moves=self._study.moves)
        return study


def draw(
    *sources: object,
    options: Options | None = None,
    style: Style | None = None,
    progress: OnImprovement | None = None,
    **changes: Unpack[Keywords],
) -> Drawing:
    """Compare trees and lay them out.

    Parameters:
        sources: each is a path (of a file, a folder or an archive), a text, bytes, an open file, a tree of
            Biopython, ete3, ete4, DendroPy, toytree or tskit, or a list of these. Trees are numbered from 1
            in that order. A saved comparison, given alone, keeps its layout unless an option changes.
        options, style: values to start from, in place of the defaults.
        progress: is told the crossings and the lower bound whenever one improves.
        changes: any field of `Options` or `Style`. A table may be a path or a data frame.

    Trees are compared as rooted; unrooted ones are first rooted to agree with the others. Read `warnings` on
    the result. Raises `InputError` for input that cannot be used, and `TypeError` for an unknown keyword.

        >>> import phylolayers
        >>> phylolayers.draw("(((a,b),c),d);", "(((a,c),b),d);", outgroup="d").incompatible_clades
        2
    """
    started = time.monotonic()
    found, given = gathered_with_tables(sources, {**changes})
    saved = found if isinstance(found, Study) else None
    inputs, options, style = settled(
        inputs_of(found),
        options or (saved.options if saved else Options()),
        style or (saved.style if saved else Style()),
        given,
        amends=saved is not None,
    )
    if saved and not given and (options, style) == (saved.options, saved.style):
        return Drawing(saved)
    if saved and serves(saved, options, style):
        return Drawing(replace(saved, inputs=inputs, style=style))
    adapts = saved is not None and options.root_order == saved.options.root_order
    solving = Solving(Budget(started + options.time_limit), telling(progress))
    with enough_memory(can_fit=options.fit != "page"):
        study = run(inputs, options, style, solving, adapts_order=adapts)
    return Drawing(replace(study, passing_notes=saved.passing_notes) if saved else study)
