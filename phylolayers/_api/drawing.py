"""`draw`, and the drawing that it returns."""

import os
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._export import exported, kind_of
from .._files import write_file
from .._findings.conflicts import Conflict, conflicts
from .._findings.distances import Distance, distances
from .._limits import enough_memory
from .._options import Options, Style
from .._pipeline import as_shown, run, serves
from .._report import words
from .._solvers.budget import Budget
from .._sources import changed, gathered
from .._study import Solving, Study
from .common import OnImprovement, inputs_of, telling

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Drawing:
    """A solved comparison, as `draw` returns it."""

    def __init__(self, _study: Study) -> None:
        self._study = _study

    def __repr__(self) -> str:
        return f"<Drawing of {self.summary()}>"

    @property
    def options(self) -> Options:
        return self._study.options

    @property
    def style(self) -> Style:
        return self._study.style

    @property
    def crossings(self) -> int:
        """All crossings of an overlay, or the link crossings of a tanglegram."""
        return self._study.layout.crossings

    @property
    def lower_bound(self) -> int:
        return self._study.layout.lower_bound

    @property
    def optimal(self) -> bool:
        """Whether it is proven that no drawing with these rows, layers and root order has fewer crossings."""
        return self._study.layout.optimal

    @property
    def conflict_crossings(self) -> int:
        """The crossings at a clade that the other tree contradicts; 0 in a tanglegram."""
        return self._study.layout.conflict_crossings

    @property
    def incompatible_clades(self) -> int:
        """The distinct clades that another tree contradicts. The trees agree exactly when it is 0."""
        return words.incompatible_clades(self._study.comparison)

    @property
    def root_order(self) -> tuple[int, ...]:
        """The trees' numbers from top to bottom, or in a tanglegram from left to right."""
        return self._study.layout.numbers

    @property
    def rows(self) -> tuple[str, ...]:
        """The rows' labels from top to bottom; in a tanglegram, those of the first tree."""
        return self._study.layout.rows

    @property
    def moved_taxa(self) -> tuple[str, ...]:
        return tuple(words.moved_taxa(self._study))

    @property
    def notes(self) -> tuple[str, ...]:
        """All that was assumed or changed on the way from the files to the layout."""
        return self._study.notes

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the `notes` that could change a conclusion, such as a doubtful support or root."""
        return self._study.warnings

    def summary(self) -> str:
        return words.summary(self._study)

    def caption(self) -> str:
        return words.caption(as_shown(self._study))

    def methods(self) -> str:
        return words.methods(self._study)

    def conflicts(self) -> list[Conflict]:
        """Return the incompatible clades, best supported first."""
        return conflicts(self._study.comparison)

    def relatives(self, taxon: str) -> dict[int, tuple[str, ...]]:
        """Return a taxon's sister group in each tree that has it, by tree number."""
        return words.nearest_relatives(self._study.comparison, taxon)

    def distances(self) -> list[Distance]:
        """Return the Robinson-Foulds distances of all pairs, each on the taxa that both trees have."""
        return distances(self._study.comparison)

    def save(self, *paths: str | os.PathLike[str], **style: Any) -> list[str]:
        """Write files in the formats that their endings name, and return notes on them.

        Keywords are fields of `Style`. No file is touched unless all of them can be made.
        """
        styled = self._styled(style)
        files = [exported(styled, kind_of(Path(path))) for path in paths]
        for path, (data, _) in zip(paths, files, strict=True):
            write_file(path, data)
        return list(dict.fromkeys(note for _, notes in files for note in notes))

    def plot(self, axes: "Axes", **style: Any) -> list[str]:
        """Fill Matplotlib axes, as one panel of a larger figure, and return notes on it."""
        from .._render.printing import plot

        styled = as_shown(self._styled(style))
        with enough_memory(can_fit=self.options.fit != "page"):
            scene = styled.scene()
            return scene.notes + plot(scene, styled.style, axes)

    def _repr_svg_(self) -> str:
        return exported(self._styled({"preset": "auto", "height_mm": None}), "svg")[0].decode()

    def _styled(self, changes: dict[str, Any]) -> Study:
        options, style = changed(self.options, self.style, changes)
        if options != self.options:
            raise TypeError("only fields of Style can change here; give those of Options to draw()")
        if serves(self._study, options, style):
            return replace(self._study, style=style)
        return run(self._study.inputs, options, style, Solving(Budget.of(options.time_limit)))


def draw(
    *sources: object,
    options: Options | None = None,
    style: Style | None = None,
    progress: OnImprovement | None = None,
    **changes: Any,
) -> Drawing:
    """Compare trees and lay them out. Raises `InputError` for input that cannot be used.

    A source is a path, a text, bytes, a Biopython or ETE tree, or a list of these. Keywords are fields of
    `Options` or `Style`. `progress` is told the crossings and the lower bound whenever one improves.
    A saved comparison, given alone, keeps its layout unless an option changes.
    """
    started = time.monotonic()
    found = gathered(sources)
    saved = found if isinstance(found, Study) else None
    options, style = changed(
        options or (saved.options if saved else Options()),
        style or (saved.style if saved else Style()),
        changes,
    )
    if saved and serves(saved, options, style):
        return Drawing(replace(saved, style=style))
    adapts = saved is not None and options.root_order == saved.options.root_order
    solving = Solving(Budget(started + options.time_limit), telling(progress))
    with enough_memory(can_fit=options.fit != "page"):
        return Drawing(run(inputs_of(found), options, style, solving, adapts_order=adapts))
