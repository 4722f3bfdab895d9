"""The public functions, and the drawing that they return."""

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._errors import InputError
from ._export import exported, kind_of
from ._files import write_file
from ._findings import topologies as _topologies
from ._findings.conflicts import Conflict, conflicts
from ._findings.distances import Distance, distances
from ._options import Options, Style
from ._pipeline import run
from ._prepare.choice import collection_of
from ._reading.trees import Reading
from ._report import words
from ._solvers.budget import Budget
from ._solvers.named import solve_named
from ._solvers.problem import Solution, SolverError
from ._sources import changed, gathered
from ._study import Improvement, Solving, Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Conflict", "Distance", "Drawing", "draw", "info", "solve", "topologies"]
OnImprovement = Callable[[int, int], None]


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

    def summary(self) -> str:
        return words.summary(self._study)

    def caption(self) -> str:
        return words.caption(self._study)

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
        from ._render.printing import plot

        styled = self._styled(style)
        scene = styled.scene()
        return scene.notes + plot(scene, styled.style, axes)

    def _repr_svg_(self) -> str:
        return exported(self._styled({"preset": "auto", "height_mm": None}), "svg")[0].decode()

    def _styled(self, changes: dict[str, Any]) -> Study:
        options, style = changed(self.options, self.style, changes)
        if options != self.options:
            raise TypeError("only fields of Style can change here; give those of Options to draw()")
        return replace(self._study, style=style)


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
    if saved and options == saved.options:
        return Drawing(replace(saved, style=style))
    solving = Solving(Budget(started + options.time_limit), _telling(progress))
    return Drawing(run(_inputs(found), options, style, solving))


def _telling(progress: OnImprovement | None) -> Callable[[Improvement | Solution], None]:
    return lambda best: progress(best.crossings, best.lower_bound) if progress else None


def _inputs(found: Reading | Study) -> Reading:
    return found.inputs if isinstance(found, Study) else found


def info(*sources: object) -> dict[str, Any]:
    """Say what was read: {"trees": [{"number", "name", "file", "rooted", "taxa", "supports"}], "notes"}."""
    inputs = _inputs(gathered(sources))
    trees = [
        {
            "number": number,
            "name": tree.name,
            "file": tree.file,
            "rooted": tree.rooted,
            "taxa": list(tree.taxa),
            "supports": [
                int(value) if value == int(value) else value for value in tree.support if value is not None
            ],
            "support_from": tree.reading,
            "readings": list(tree.readings),
        }
        for number, tree in enumerate(inputs.trees, 1)
    ]
    return {"trees": trees, "notes": list(inputs.notes)}


def topologies(*sources: object, **options: Any) -> dict[str, Any]:
    """Group trees by topology. Keywords are fields of `Options`; those on names and burn-in apply.

    Returns "groups" of tree numbers, commonest first; and for the commonest 500, one tree of each in
    "clustered" order, with their normalised unrooted Robinson-Foulds distances as the matrix "rf".
    """
    inputs = _inputs(gathered(sources))
    chosen, _ = changed(Options(), Style(), options)
    collection = collection_of(inputs.trees, chosen)
    heat_map = _topologies.heat_map(collection, chosen)
    return {
        "groups": [list(group) for group in _topologies.topologies(collection, chosen)],
        "clustered": list(heat_map.numbers),
        "rf": heat_map.rf.round(6).tolist(),
        "notes": list(inputs.notes),
    }


def solve(
    problem: Mapping[str, Any],
    *,
    solver: str = "auto",
    time_limit: float = 60,
    progress: OnImprovement | None = None,
) -> dict[str, Any]:
    """Order the layers of a problem as the paper states it, given and answered as in `phylolayers solve`."""
    options = Options(solver=solver, time_limit=time_limit)
    try:
        return solve_named(problem, options.solver, Budget.of(options.time_limit), _telling(progress))
    except SolverError as error:
        raise InputError(str(error)) from None
