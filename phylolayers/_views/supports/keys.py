"""What the signs of the tree and of the grid mean. Only those that are drawn are explained."""

from collections.abc import Iterable, Mapping

from ..._findings.supports import Grade, Opinion, State
from ..._options import Style
from ..._options.kinds import as_share
from ..._render import palette, signs
from ..._render.scene import Key
from ..._report.supports import lists, words

BRACKETS, OUTVOTED = "[n]", "n"  # they stand for any value of their kind


def kind_of(text: str, said: Opinion) -> str:
    """Return what must be explained of a sign, or "" for a plain value."""
    if text.startswith("["):
        return BRACKETS
    if text[0].isdigit():
        return OUTVOTED if said.contradicts else ""
    return text


def meanings(drawn: Iterable[tuple[str, Opinion]], style: Style) -> dict[str, str]:
    """Return the meaning of each kind of sign among these, each given with the verdict that it spells."""
    kinds, dashes = set(), set()
    for text, said in drawn:
        kinds.add(kind_of(text, said))
        if text == words.UNRESOLVED:
            dashes.add(said.state if said.state != State.SAMPLE else State.HAS)
    low = f"below {as_share(style.hide_below) * 100:g}%"
    dash = {
        State.UNRESOLVED: "unresolved",
        State.HAS: f"support {low}",
        State.CONTRADICTS: f"contradicted with support {low}",
    }
    every = {
        BRACKETS: "contradicted, by a branch with support n",
        OUTVOTED: "most trees of the sample have a rival",
        words.CONTRADICTED: "contradicted, with no support given",
        words.FOUND: "found, with no support given",
        words.UNRESOLVED: ", or ".join(text for state, text in dash.items() if state in dashes),
        words.ABSENT: "lacking the taxa",
    }
    return {kind: text for kind, text in every.items() if kind in kinds}


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def grade_keys(grades: Mapping[Grade, str], style: Style) -> list[Key]:
    edge, strong = palette.toned(palette.MUTED, style), f" (≥ {words.strong_is(style)})"
    return [
        Key(grades[grade] + strong * (grade in (Grade.STRONG, Grade.REJECTED)), signs.swatch(fill, edge))
        for grade, fill in lists.colours(style).items()
        if grade in grades
    ]


def grades_sentence(grades: Mapping[Grade, str], style: Style) -> str:
    colours = ("dark blue", "light blue", "pale yellow", "orange", "blank")
    greys = ("darkest grey", "light grey", "palest grey", "middle grey", "blank")
    said = [
        f"{colour}, {grades[grade].lower()}"
        for grade, colour in zip(Grade, greys if style.grey else colours, strict=True)
        if grade in grades
    ]
    strong = (
        f" Strong means at least {words.strong_is(style)} of full support, for the clade or for a branch "
        "that contradicts it."
    )
    graded = any(word in name.lower() for name in grades.values() for word in ("strong", "weak"))
    return f"{capital('; '.join(said))}.{strong * graded}"
