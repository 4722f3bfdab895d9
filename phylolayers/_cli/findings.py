"""Any view's list, as text."""

from collections.abc import Iterator, Sequence

from .._messages.findings import Count, Finding, Findings, Sides, letter
from .._messages.words import listed


def as_text(found: Findings) -> Iterator[str]:
    """Yield the lines of a table, or of a paragraph for each entry."""
    if found.columns:
        yield from _as_table(found)
        return
    for entry in found.entries:
        yield ""
        title = f"{found.noun.capitalize()} {entry.number}: {entry.title}{entry.aside}"
        yield f"{title}. {entry.lead}" if entry.lead else title
        yield from (f"  {line}" for line in _below(entry))


def in_columns(lines: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return ["  ".join(map(str.rjust, line, widths)) for line in lines]


def _as_table(found: Findings) -> Iterator[str]:
    lines = [[found.noun, *found.columns[:-1]], *([str(own.number), *own.cells] for own in found.entries)]
    head, *texts = in_columns(lines)
    yield f"{head}  {found.columns[-1]}"
    for text, entry in zip(texts, found.entries, strict=True):
        yield f"{text}  {entry.title}{entry.aside}"
        yield from (f"{' ' * len(text)}    {line}" for line in _below(entry))


def _below(entry: Finding) -> Iterator[str]:
    for line in entry.lines:
        match line:
            case str():
                yield line
            case Count(name, value):
                yield f"{name}: {value}"
            case Sides(parts, sides):
                yield from (f"{letter(at)}  {label}" for at, (label, _) in enumerate(parts))
                for side in sides:
                    names = [f"{name} ({support})" if support else name for name, _, support in side.trees]
                    yield f"{side.text} in {listed(names, len(names))}"
    yield from (f"{move.tag}  {move.group} {move.where}" for move in entry.moves)
    yield from filter(None, [entry.note])
