"""The tables of branches and of named clades, and the reference with all supports at its forks."""

import re
from collections.abc import Sequence

from ..._findings.supports import Judged, JudgedSplit
from ..._options import Style
from ..._reading.writing import to_newick
from ..annotated_tree import with_comments
from ..rivals import smaller_side
from ..tables import as_csv, taxa_cell
from . import words

# Newick takes square brackets for a comment, and tree viewers differ on all that is not ASCII.
_PLAIN = {"[": "x", "]": "", words.CONTRADICTED: "x", words.UNRESOLVED: "-", words.ABSENT: "NA"}


def splits_csv(found: Judged, splits: Sequence[JudgedSplit], style: Style) -> bytes:
    """Return a line for each branch or named clade. Supports are from 0 to 1."""
    columns, named = words.in_order(found, style), any(own.taxa for own in splits)
    parts = ["verdict", "support", "grade", *["taxa that break it"] * named]
    titles = [f"{found.analyses[at].name}: {part}" for at in columns for part in parts]
    head = ["clade" if named else "branch", "name", "analyses that have it", "that contradict it", *titles]
    lines: list[Sequence[object]] = [[*head, "taxa" if named else "smaller side"]]
    for split in splits:
        cells: list[object] = [
            sum(own.has for own in split.opinions),
            sum(own.contradicts for own in split.opinions),
        ]
        for at in columns:
            said = split.opinions[at]
            support = "" if said.support is None else f"{said.support:.6g}"
            cells += [said.state.value, support, *map(str.lower, words.grade_names([said], style).values())]
            if named:
                cells.append(words.breach(split, found.analyses[at]) if said.contradicts else "")
        taxa = split.taxa or sorted(smaller_side(found.reference, split.node))
        lines.append([split.number, split.name, *cells, taxa_cell(taxa)])
    return as_csv(lines)


def _signs(found: Judged, style: Style) -> dict[int, list[str]]:
    """Both branches at a root get their split's signs, so that a viewer can move the root."""
    columns, plain, tree = words.at_branches(found, style), str.maketrans(_PLAIN), found.reference
    signs = {
        own.node: [sign.translate(plain) for sign in words.signs(found, own, columns, style)]
        for own in found.branches
    }
    if len(pair := tree.children[0]) == 2:
        signs |= {node: signs[other] for node, other in (pair, pair[::-1]) if other in signs}
    return signs


def labelled_newick(found: Judged, style: Style) -> bytes:
    """Return the whole reference, with labels such as 95/1.0/x87/-."""
    return to_newick(
        found.reference, {node: "/".join(own) for node, own in _signs(found, style).items()}
    ).encode()


def labelled_nexus(found: Judged, style: Style) -> bytes:
    """Return it with those labels, and with each analysis's number under its own name."""
    signs, columns = _signs(found, style), words.at_branches(found, style)
    keys = [
        f"s{at}_{re.sub(r'[^A-Za-z0-9]+', '_', found.analyses[own].name)}"
        for at, own in enumerate(columns, 1)
    ]

    def values(node: int) -> dict[str, str]:
        if node not in signs:
            return {}
        numbers = {key: sign for key, sign in zip(keys, signs[node], strict=True) if sign[0].isdigit()}
        return {"label": f'"{"/".join(signs[node])}"'} | numbers

    return with_comments(found.reference, values)
