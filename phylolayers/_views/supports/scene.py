"""The scene of the reference, with the verdicts of all analyses at each branch."""

import math
from collections.abc import Sequence
from itertools import groupby

from ..._findings.supports import Grade, Judged, JudgedSplit, Opinion, State
from ..._messages.notes import InputError, Remedy
from ..._messages.words import printable
from ..._options import Options, Style
from ..._options.kinds import as_share
from ..._render import palette, signs
from ..._render.callouts import ONE_ROW, block_rows
from ..._render.scene import Callout, Key, Scene, Words
from ..._report.supports import lists, words
from ..._trees.comparison import Comparison
from ..one_tree.layout import OneTree
from ..one_tree.scene import STEM, phylogram_scene, phylogram_sentences
from . import keys

MOST_ANALYSES = 100  # that have a cell each
_MOST_NUMBERS = 12  # at one branch
_LONG_STEM = 0.07  # leaves the first forks room for blocks of cells
_LETTER = 0.5  # in em
_FULL, _STRONG = "full", "strong"
_WHITE = "#ffffff"


def check_count(count: int, most: int = MOST_ANALYSES) -> None:
    if count > most:
        raise InputError(
            f"With {words.analyses(count)} the picture is past the limit of {most}. So many trees are "
            "mostly those of genes, or a sample from one analysis.",
            "limit",
            [
                Remedy("Count them in the concordance view", {"view": "concordance"}),
                Remedy("Take them as a sample", {"kind": "sample"}),
            ],
        )


class _Verdicts:
    """What stands at the branches that are drawn: a dot, numbers, cells or nothing."""

    def __init__(self, layout: OneTree, style: Style) -> None:
        found: Judged = layout.found
        self.found, self.style, self.columns = found, style, words.at_branches(found, style)
        self.has_cells, self.colours = words.has_cells(found, style), lists.colours(style)
        ranks = enumerate(layout.branch_numbers)
        self.branches = {node: found.branches[rank - 1] for node, rank in ranks if rank and node}
        self.dots = {node: dot for node, own in self.branches.items() if (dot := self._dot(own))}
        self.spelled = {
            node: list(zip(words.signs(found, own, self.columns, style), self._said(own), strict=True))
            for node, own in self.branches.items()
            if node not in self.dots and not self._is_hidden(own)
        }
        self.grades = words.grade_names((said for own in self.spelled.values() for _, said in own), style)
        self.meanings = keys.meanings((each for own in self.spelled.values() for each in own), style)
        self.per_row = math.ceil(len(self.columns) / block_rows(len(self.columns)))

    def widest(self) -> float:
        """Return about the most room that a callout takes, in em."""
        letters = max((sum(len(text) + 1 for text, _ in own) for own in self.spelled.values()), default=0)
        return (self.per_row if self.has_cells else _LETTER * letters) + 1 if letters else 0

    def _said(self, branch: JudgedSplit) -> list[Opinion]:
        return [branch.opinions[at] for at in self.columns]

    def _dot(self, branch: JudgedSplit) -> str:
        if words.is_full(self.found, branch):
            return _FULL
        grades = {words.grade(said, self.style) for said in self._said(branch)} - {Grade.ABSENT}
        return _STRONG if self.has_cells and len(self.columns) > ONE_ROW and grades == {Grade.STRONG} else ""

    def _is_hidden(self, branch: JudgedSplit) -> bool:
        spelled = set(words.signs(self.found, branch, self.columns, self.style))
        valued = any(said.support is not None for said in self._said(branch))
        return valued and spelled <= {words.UNRESOLVED, words.ABSENT}

    def callout(self, node: int, start: float, x: float, y: float) -> Callout:
        branch, spelled, ink = self.branches[node], self.spelled.get(node, []), self._ink
        pieces: list[tuple[str, str, str]] = []
        cells = []
        if self.has_cells:
            colours = tuple(self.colours[words.grade(said, self.style)] for _, said in spelled)
            cells = [colours[at : at + self.per_row] for at in range(0, len(colours), self.per_row)]
        else:
            parts = []
            for text, said in spelled:
                parts += [("/", False), (text, said.contradicts and text != words.UNRESOLVED)]
            # Whole texts are easier to edit and to search for than their parts.
            for against, run in groupby(parts[1:], key=lambda part: part[1]):
                text = "".join(text for text, _ in run)
                pieces.append((text, *self._against) if against else (text, ink, ""))
        dot = {_FULL: ink, _STRONG: _WHITE}.get(self.dots.get(node, ""), "")
        flag = palette.conflict_colour(self.style) if branch.disputed else ""
        return Callout(
            branch.number, start, x, y, tuple(pieces), tuple(cells), dot, flag, self._hover(branch)
        )

    @property
    def _ink(self) -> str:
        return palette.toned(palette.INK, self.style)

    @property
    def _against(self) -> tuple[str, str]:
        """The colours of a contradiction, and of the shade behind it."""
        return ("#000000", "#cfcfcf") if self.style.grey else ("#b00d36", "#fbdde4")

    def _hover(self, branch: JudgedSplit) -> Words:
        lines = [(f"Branch {branch.number}: {branch.name}", "")]
        if len(self.columns) > _MOST_NUMBERS and words.is_full(self.found, branch):
            lines.append((self.dot_meanings()[_FULL].capitalize(), ""))
        else:
            for at in self.columns if self.has_cells else words.in_order(self.found, self.style):
                own, said = self.found.analyses[at], branch.opinions[at]
                colour = self.colours[words.grade(said, self.style)] if self.has_cells else ""
                lines.append((f"{own.name}: {words.verdict(said, own)}", colour))
        return tuple((printable(text), colour) for text, colour in lines)

    def dot_meanings(self) -> dict[str, str]:
        count = len(self.columns)
        every = {1: "", 2: " in both analyses"}.get(count, f" in all {count} analyses")
        if not all(self.found.analyses[at].top for at in self.columns):
            every = " in all analyses that have supports, and found by the others"
        lacking = any(
            said.state == State.ABSENT for node in self.dots for said in self._said(self.branches[node])
        )
        return {_FULL: f"full support{every}", _STRONG: "strong in all" + " that have the taxa" * lacking}

    def hidden(self) -> str:
        if len(self.dots) + len(self.spelled) == len(self.branches):
            return ""
        return f"no value reaches {as_share(self.style.hide_below) * 100:g}%"

    def order(self) -> str:
        """Return "ML (bootstrap values) / MrBayes (posterior probabilities)"."""
        own = [self.found.analyses[at] for at in self.columns]
        if len(measures := set(map(words.measure, own))) == 1:
            return f"{' / '.join(each.name for each in own)} ({measures.pop()})"
        return " / ".join(f"{each.name} ({words.measure(each)})" for each in own)

    def sign_keys(self) -> list[Key]:
        ink, found = self._ink, []
        for dot, text in self.dot_meanings().items():
            if dot in self.dots.values():
                found.append(Key(keys.capital(text), signs.fork_dot(ink if dot == _FULL else _WHITE, ink)))
        if self.has_cells:
            found += keys.grade_keys(self.grades, self.style)
        for kind, text in {} if self.has_cells else self.meanings.items():
            against = kind in (keys.BRACKETS, keys.OUTVOTED, words.CONTRADICTED)
            found.append(Key(keys.capital(text), signs.letters(kind, *(self._against if against else [ink]))))
        return found + ([Key(f"No mark: {hidden}")] if (hidden := self.hidden()) else [])

    def cell_keys(self) -> list[list[Key]]:
        count, edge = len(self.columns), palette.toned(palette.MUTED, self.style)
        numbers = [str(at) for at in range(1, count + 1)]
        way = "from the left" if self.per_row == count else f"in rows of {self.per_row}"
        names = [
            Key(printable(self.found.analyses[at].name), signs.numbered(number, self._ink, edge), "cell")
            for number, at in zip(numbers, self.columns, strict=True)
        ]
        measures = words.measures(self.found, self.columns, [f"no. {number}" for number in numbers])
        return [[Key(f"Analyses, {way} ({measures}):")], names]


def supports_scene(comparison: Comparison, layout: OneTree, options: Options, style: Style) -> Scene:
    found, count = layout.found, len(words.at_branches(layout.found, style))
    check_count(count)
    if count > _MOST_NUMBERS and not words.has_cells(found, style):
        cause = f"With {words.analyses(count)} a branch is past the limit of {_MOST_NUMBERS} numbers."
        raise InputError(cause, "limit", [Remedy("Draw cells", {"cells": True})])
    verdicts = _Verdicts(layout, style)
    stem = _LONG_STEM if verdicts.has_cells and count > ONE_ROW else STEM
    scene = phylogram_scene(comparison, layout, options, style, verdicts.sign_keys(), stem, verdicts.widest())
    (tree,) = scene.trees
    for node in sorted(verdicts.branches, key=lambda node: verdicts.branches[node].number):
        fork = tree.first[node]
        scene.callouts.append(
            verdicts.callout(node, *map(float, (tree.x[fork + 1], tree.x[fork], tree.y[fork])))
        )
    if verdicts.spelled and not style.names:
        scene.remarks.append("Verdicts are left out at branches that have no room for them.")
    scene.legend[0] = [Key(printable(f"Tree: {found.reference.name}"))]
    if verdicts.has_cells:
        scene.legend[2:2] = verdicts.cell_keys()
    else:
        scene.legend.insert(1, [Key(printable(f"At branches: {verdicts.order()}"))])
    return scene


def supports_caption(layout: OneTree, style: Style) -> list[str]:
    verdicts = _Verdicts(layout, style)
    found, columns = verdicts.found, verdicts.columns
    said = [f"The tree drawn is “{found.reference.name}”."]
    if verdicts.has_cells:
        way = "from the left" if verdicts.per_row == len(columns) else f"in rows of {verdicts.per_row}"
        said.append(f"The cells at a branch are, {way}, {words.described(found, columns)}.")
        said += [keys.grades_sentence(verdicts.grades, style)] if verdicts.grades else []
    else:
        said.append(f"At each branch: {verdicts.order()}.")
    return [*said, *_explained(verdicts), *phylogram_sentences(layout)]


def _explained(verdicts: _Verdicts) -> Sequence[str]:
    dots = {_FULL: "a filled dot", _STRONG: "an open dot"}
    pairs = [
        (dots[dot], text) for dot, text in verdicts.dot_meanings().items() if dot in verdicts.dots.values()
    ]
    if not verdicts.has_cells:
        pairs += [
            ("a shaded value" if kind == keys.OUTVOTED else f"“{kind}”", text)
            for kind, text in verdicts.meanings.items()
        ]
    pairs += [("no mark", hidden)] if (hidden := verdicts.hidden()) else []
    return [keys.capital("; ".join(f"{sign} means {text}" for sign, text in pairs)) + "."] if pairs else []
