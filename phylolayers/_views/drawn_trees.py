"""What the overlay and the tanglegram share: a few whole trees, and their differences as the answer."""

from dataclasses import replace
from functools import partial
from typing import TypeVar

from .._findings.differences import differences
from .._layout.result import Layout
from .._messages.findings import Asked, Button, Change, Findings
from .._render.numbering import ranking
from .._report import differences as said
from .._report.difference_list import difference_list, opening
from .._report.difference_tables import TABLES
from .._report.likeness import distances_csv
from .._report.words import tree_names
from .._study import Controls, Study, Table, TreeRoles, View
from .._system.limits import TREES_DRAWN

_L = TypeVar("_L", bound=Layout)
_LABELS = {"differences": "Differences CSV", "moves": "Moves CSV", "groups": "Each taxon’s move"}


class DrawnTreesView(View[_L]):
    controls = Controls("Differences", most_trees=TREES_DRAWN, csv="Conflicts CSV")
    has_moves = True

    def roles(self, study: Study) -> TreeRoles:
        comparison = study.comparison
        reference = None if comparison.links else study.options.reference or comparison.numbers[0]
        return TreeRoles(
            reference, dict(zip(comparison.numbers, comparison.trees, strict=True)), comparison.numbers
        )

    def headline(self, study: Study) -> str:
        return said.headline(study.comparison, study.moves)

    def subject(self, study: Study) -> str:
        return f"The trees {tree_names(study)}"

    def findings(self, study: Study, asked: Asked) -> Findings:
        comparison, (drawn, read) = study.comparison, study.drawn_of
        colours = moved.colours if (moved := study.moved()) else {}
        found = difference_list(
            comparison, study.style, study.moves, asked, study.options.difference, colours
        )
        if comparison.timeline:
            to_ages = Change({"view": "ages", "difference": None})
            found = replace(found, filters=[*found.filters, Button("Compare the ages", to_ages)])
        if drawn == read:
            return found
        return replace(found, caution=f"This is about the {drawn:,} drawn trees only, of {read:,}.")

    def picked(self, study: Study, mark: str, number: int) -> Change | None:
        return opening(number) if mark == "difference" else None

    def tables(self, study: Study) -> dict[str, Table]:
        def made(name: str, study: Study) -> bytes:
            return TABLES[name](study.comparison, study.style, study.moves or ())

        tables = {name: Table(_LABELS[name], partial(made, name)) for name in TABLES if study.has_moves}
        return tables | (
            {} if study.comparison.links else {"distances": Table("Distances CSV", distances_csv)}
        )

    def signs_in_words(self, study: Study) -> list[str]:
        """Return a caption's sentences on how the trees differ, and on the signs for that."""
        comparison, sentences = study.comparison, said.caption_sentences(study.comparison, study.moves)
        style, found = study.style, differences(comparison)
        if style.numbers and found:
            sentences.append(f"Numbered discs mark the differences, {ranking(found)}.")
        supported = any(
            comparison.trees[at].support[node] is not None for own in found for at, node in own.clades
        )
        if supported and style.conflict_supports and not style.supports:
            sentences.append("Where there is room, a contradicted branch has its support in its own tree.")
        if moved := study.moved():
            sentences += moved.caption()
        if comparison.folds:
            inside = (
                style.fold_counts
                and style.names
                and any(fold.conflicts for fold in comparison.folds.values())
            )
            count = ", and ≠ counts the incompatible clades inside it" if inside else ""
            sentences.append(f"A triangle is a folded group; it grows with the logarithm of its size{count}.")
        return sentences
