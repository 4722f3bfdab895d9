"""TNT's trees, which have blanks between their taxa and stars between each other."""

import re
from collections.abc import Iterator
from dataclasses import replace

from .draft import Draft, Fault, shown
from .newick import read_newick
from .tokens import unquoted

_TREAD = re.compile(r"(?:^|;)[ \t]*+tread\b\s*+(?:'[^']*+'\s*+)?(?=\()", re.IGNORECASE | re.MULTILINE)
_TOKEN = re.compile(r"""[\s,]*+('(?:[^']|'')*+'|"[^"]*+"|=[^\s(),;*]*+|[^\s(),;*=]++|[();*]|\Z)""")
_XREAD = re.compile(r"\bxread\s++(?:'[^']*+'\s*+)?\d++\s++(\d{1,9})\s([^;]*+)", re.IGNORECASE)
_TAXNAME = re.compile(r"\btaxname\s*+((?:\+\s*+\d++\s++[^\s;]++\s*+)++)", re.IGNORECASE)
_NUMBERED = "numbers its taxa and does not name them. Save the trees from TNT after “taxname =”."


def is_tnt(text: str) -> bool:
    return ("tread" in text or "TREAD" in text or "Tread" in text) and bool(_TREAD.search(text))


def tnt_trees(text: str) -> Iterator[Draft]:
    """Yield the trees of each `tread` command, with their taxa's names where the file has them."""
    names, at = _names(text), 0
    while found := _TREAD.search(text, at):
        at = found.end()
        while (token := _TOKEN.match(text, at)) and token[1] not in (";", ""):
            if token[1] == "*":
                at = token.end()
            elif token[1] == "(":
                draft, at = _tree(text, token.start(1), names)
                yield draft
            elif token[1].lower().startswith("proc"):
                break
            else:
                raise Fault(
                    f"{shown(token[1])} stands outside any tree. Add the missing “(”.", token.start(1)
                )


def _names(text: str) -> dict[str, str]:
    """TNT numbers the taxa from 0, in the order of its matrix."""
    names = {}
    if matrix := _XREAD.search(text):
        firsts = re.findall(r"(?m)^[ \t]*+([^\s&]\S*+)", matrix[2])
        if len(taxa := dict.fromkeys(firsts)) == int(matrix[1]):
            names = {str(place): name for place, name in enumerate(taxa)}
    for command in _TAXNAME.findall(text):
        names |= dict(re.findall(r"\+\s*+(\d++)\s++(\S++)", command))
    return names


def _tree(text: str, start: int, names: dict[str, str]) -> tuple[Draft, int]:
    """Write the tree as Newick, with a number for each taxon, and read that."""
    parts: list[str] = []
    taxa: list[str] = []
    depth, at = 0, start
    while token := _TOKEN.match(text, at):
        word = token[1]
        if word.startswith("="):  # a tag. One in square brackets is of a group that is contradicted
            if parts[-1] == ")":
                parts.append(re.sub(r"[^\d./?-]", "", re.sub(r"\[[\d.]*+\]", "0", word)) or "?")
        elif parts and not depth:
            break
        elif word in ("", ";", "*"):
            raise Fault("the tree ends with brackets still open. It may be cut short.", token.start(1))
        else:
            if word != ")" and parts and parts[-1] != "(":
                parts.append(",")
            depth += (word == "(") - (word == ")")
            if word not in "()":
                taxon = unquoted(word)
                taxa.append(names.get(taxon, taxon))
            parts.append(word if word in "()" else f"t{len(taxa) - 1}")
        at = token.end()
    try:
        draft, _ = read_newick("".join(parts) + ";", 0)
    except Fault as fault:
        raise Fault(str(fault), start) from None
    labels = [taxa[int(label[1:])] if label.startswith("t") else label for label in draft.label]
    remarks = [_NUMBERED] if all(map(str.isdigit, taxa)) else []
    return replace(draft, label=labels, offset=start, remarks=remarks), at
