"""The three topologies of one branch along the genome, and one window's tree on the reference."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

from ..._findings.distances import Distance
from ..._findings.windows import Track
from ..._findings.windows.check import check_track
from ..._layout.result import Layout
from ..._messages.findings import Asked, Button, Change, Findings
from ..._messages.words import counted, listed, percent
from ..._options import Options, Style
from ..._prepare.loaded import Loaded
from ..._prepare.windows import Along, beside_reference, placed_windows, track_of
from ..._reading.trees import Reading
from ..._reading.writing import to_newick, to_nexus
from ..._render.remembering import remembered
from ..._render.scene import Scene
from ..._render.strips import annotations
from ..._report.windows import files, lists, words
from ..._stored.notes import notes_from, notes_json
from ..._stored.trees import Json
from ..._study import Controls, Solving, Study, Table, TreeRoles, View
from ..._trees.comparison import Comparison
from ..._trees.sets import WINDOWS
from ..overlay import OverlayView
from .saved import track_from, track_json
from .scene import Shown, shown, tracks_scene

_LIKE_REFERENCE = "#56b4e9"


@dataclass(frozen=True, eq=False, kw_only=True)
class Weighted(Layout):
    """It has no tree and no crossing."""

    track: Track

    @classmethod
    def of(cls, track: Track, notes: tuple[str, ...]) -> "Weighted":
        blank: Json = {"crossings": 0, "lower_bound": 0, "axis": None, "cut_short": False, "methods": ()}
        rows = tuple(track.genome.chromosomes)
        return cls(numbers=(track.reference,), trees=(), rows=rows, notes=notes, track=track, **blank)

    @property
    def size(self) -> int:
        return len(self.track.choices)


def _track(study: Study) -> Track:
    """Return it with the groups under the names that are shown."""
    track, names = cast(Weighted, study.layout).track, annotations(study.comparison, study.style).names
    members = tuple(tuple(names.get(name, name) for name in own) for own in track.members)
    return remembered(track, "named", members, lambda: replace(track, members=members)) if names else track


def _shown(study: Study) -> Shown:
    return shown(_track(study), study.style)


class WindowsView(View[Weighted]):
    title = "Windows"
    controls = Controls(
        "Runs",
        lacks=("difference",),
        leaves=("branch", "difference", "open_window", "region"),
        own=("smooth",),
        unused=("supports", "numbers", "marks", "layers"),
        whole="Whole genome",
        rows=False,
    )
    optimal_means = "every quartet was counted, and none sampled"
    credit = ", which weights topologies as Martin and Van Belleghem (2017) define it"
    citation = (
        "Martin SH, Van Belleghem SM (2017). Exploring evolutionary relationships across the genome using "
        "topology weighting. Genetics 206: 429–438."
    )
    precedence = 1

    def suits(self, loaded: Loaded) -> bool:
        """Trees of which nothing is known may stand in the genome's order."""
        return any(own.kind == WINDOWS or own.guessed or "positions" in loaded.tables for own in loaded.loci)

    def opens(self, loaded: Loaded) -> dict[str, Any] | None:
        along = "positions" in loaded.tables or all(own.kind == WINDOWS for own in loaded.loci)
        return {} if along and loaded.asks_of_loci and not loaded.picked else None

    def for_options(self, options: Options) -> View[Any]:
        return _OPENED if options.open_window else self

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        return placed_windows(inputs, options)

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        return whole

    def solve(self, comparison: Comparison, planned: None, options: Options, solving: Solving) -> Weighted:
        track, notes = track_of(cast(Along, comparison), options.branch)
        return Weighted.of(track, tuple(notes))

    def check(self, comparison: Comparison, layout: Weighted, options: Options) -> None:
        check_track(layout.track)

    def scene(self, study: Study, layout: Weighted) -> Scene:
        return tracks_scene(_track(study), study.options, study.style)

    def counts(self, study: Study) -> dict[str, str]:
        track = _track(study)
        phrases = {"trees": counted(int(track.counted.sum()), track.noun)}
        if gaps := int((~track.counted).sum()):
            phrases["gaps"] = counted(gaps, "gap")
        if any(track.genome.chromosomes):
            phrases["chromosomes"] = counted(len(track.genome.chromosomes), "chromosome")
        return phrases

    def verdict(self, study: Study) -> str:
        return "all quartets counted"

    def headline(self, study: Study) -> str:
        return words.headline(_track(study))

    def subject(self, study: Study) -> str:
        return f"The {self.counts(study)['trees']} and {_track(study).reference_name}"

    def description(self, study: Study) -> list[str]:
        track, part = _track(study), _shown(study)
        names, means = words.names(track), list(map(percent, track.mean()))
        groups = "; ".join(listed(own, 8) for own in sorted(track.members))
        return [
            f"Weights of three topologies in {self.counts(study)['trees']}: the branch {names[0]} of "
            f"{track.reference_name} (mean {means[0]}), and its rivals {names[1]} ({means[1]}) and "
            f"{names[2]} ({means[2]}).",
            f"A weight is a topology's share of all choices of one tip from each of four groups ({groups}).",
            f"Weights are stacked from 0 to 1, {part.how(track)}, with their means at the right.",
            *([f"Blank stretches have no {track.noun} with all four groups."] * (not track.counted.all())),
            *(["In the means, each tree counts by its span."] * track.genome.by_length),
        ]

    def minimum(self, study: Study) -> str:
        return "Every quartet was counted. Roots play no part."

    def roles(self, study: Study) -> TreeRoles:
        number = _track(study).reference
        return TreeRoles(number, {number: study.comparison.trees[0]})

    def findings(self, study: Study, asked: Asked) -> Findings:
        return lists.run_list(_track(study), study.style, asked)

    def modes(self, study: Study) -> list[Button]:
        part = _shown(study)
        smooth = None if part.crowded else part.usual_span
        return [
            Button("Raw", Change({"smooth": 0}), not part.smooth),
            Button("Smoothed", Change({"smooth": smooth}), bool(part.smooth)),
        ]

    def picked(self, study: Study, mark: str, number: int) -> Change | None:
        if mark == "track":
            name = _shown(study).chromosomes[number - 1]
            return lists.zooming(name, name)
        track = _track(study)
        at = next((at for at, own in enumerate(track.genome.windows) if own.tree == number), None)
        if mark != "window" or at is None:
            return None
        # The window's tree keeps the colour of its commonest topology.
        fills, best = lists.fills(study.style), int(track.weights[at, :3].argmax())
        colours = [(1, fills[0]), (2, fills[best] if best else _LIKE_REFERENCE)]
        step = track.genome.windows[at].place or f"Tree {number}"
        return Change({"open_window": number, "root_order": None, "colours": colours}, step, "window")

    def tables(self, study: Study) -> dict[str, Table]:
        return {"windows": Table("Windows CSV", lambda own: files.windows_csv(_track(own)))}

    def download(self, study: Study, kind: str, which: Mapping[str, int]) -> tuple[str, bytes]:
        return "runs.bed", files.runs_bed(_track(study))

    def file(self, study: Study, kind: str) -> bytes | None:
        reference = study.comparison.trees[0]
        if kind in ("nwk", "nex"):
            return (to_newick(reference) if kind == "nwk" else to_nexus([reference])).encode()
        return files.windows_csv(_track(study)) if kind == "csv" else None

    def distances(self, study: Study) -> list[Distance]:
        return []

    def opened(self, study: Study) -> str:
        return words.names(_track(study))[0]

    def saved(self, layout: Weighted) -> Json:
        plain = {"view": "windows", "crossings": 0, "lower_bound": 0, "optimal": True, "rows": layout.rows}
        return plain | notes_json(layout.notes) | {"windows": track_json(layout.track)}

    def reopened(self, saved: Json) -> Weighted:
        return Weighted.of(track_from(saved["windows"]), notes_from(saved))


class WindowOverlay(OverlayView):
    """The reference is its tree 1, and the window its tree 2."""

    controls = replace(
        OverlayView.controls, most_trees=None, leaves=WindowsView.controls.leaves, whole="Whole genome"
    )
    has_moves = False

    def prepare(self, inputs: Reading, options: Options) -> Comparison:
        return placed_windows(inputs, options)

    def in_rows(self, whole: Comparison, options: Options, style: Style) -> Comparison:
        return super().in_rows(beside_reference(cast(Along, whole), options), options, style)

    def scene(self, study: Study, layout: Any) -> Scene:
        return super().scene(replace(study, inputs=Reading((), ())), layout)

    def roles(self, study: Study) -> TreeRoles:
        return TreeRoles(None, {study.options.open_window or 1: study.comparison.trees[1]})

    def findings(self, study: Study, asked: Asked) -> Findings:
        return replace(super().findings(study, asked), caution="")


_OPENED = WindowOverlay()
