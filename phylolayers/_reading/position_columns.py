"""The columns of a table that hold positions, and tables that have a tree on each line as well."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from .._trees.positions import coordinate

PLACED = "#positions"  # stands in for the header of a table of trees
_TITLES = (
    r"chr(om(osome)?)?(name|id)?|scaf(f(old)?)?|contig|seq(name|id)s?|lg|linkagegroup",
    r"(chrom|win(dow)?|bin)?(start|begin|from|left)(pos(ition)?|bp)?",
    r"(chrom|win(dow)?|bin)?(end|stop|to|right)(pos(ition)?|bp)?",
    r"window|mid(point|dle)?|cent(er|re)|pos(ition)?|bp",
    r"name|id|gene(name|id)?|locus|marker|(tree)?file",
)
_TREE = re.compile(r'"\(.*\)[^()]*?"|\(.*[:,(][^()]*\)[^()\s,;"]*;?(?=[\s,;]|$)')


class Columns(NamedTuple):
    chromosome: int | None
    start: int | None  # or the only position
    end: int | None
    name: int | None

    def cells(self, line: Sequence[str]) -> list[str]:
        return [line[at].strip() if at is not None and at < len(line) else "" for at in self]


def position_columns(header: Sequence[str]) -> Columns | None:
    """Find the columns by their titles. It takes a start and an end, or a chromosome and either."""
    plain = [re.sub(r"[\W_]", "", title).lower() for title in header]
    chromosome, start, end, lone, name = (
        next((at for at, title in enumerate(plain) if re.fullmatch(titles, title)), None)
        for titles in _TITLES
    )
    if start is not None and end is not None:
        return Columns(chromosome, start, end, name)
    lone = next((at for at in (start, end, lone) if at is not None), None)
    return None if chromosome is None or lone is None else Columns(chromosome, lone, None, name)


def with_positions_first(text: str) -> str:
    """Rewrite a table of trees as lines like "chr1:1-500 TREE". Return any other text as it is."""
    header = text[:2000].partition("\n")[0]
    separator = max(
        "\t,; ", key=lambda own: (own == "\t" and own in header, own != " " and header.count(own))
    )
    separator = separator if separator in header else " "

    def cells(line: str) -> list[str]:
        return line.split() if separator == " " else next(csv.reader([line], delimiter=separator))

    if "((" in header or not (columns := position_columns(titles := cells(header))) or "(" not in text:
        return text
    lines, any_tree = [PLACED], False
    for line in text.split("\n")[1:]:
        trees = [own for own in line.split("\t") if own.lstrip('" ').startswith(("(", "[&"))]
        if separator != "\t":
            trees = _TREE.findall(line)
        tree = trees[0] if trees else ""
        if len(trees) > 1 or (not tree and line.count("(") != line.count(")")):
            return text
        try:
            own = cells(line.replace(tree, "tree") if tree else line)
        except csv.Error:
            return text
        own = own[1:] if len(own) == len(titles) + 1 and own[-1] else own  # R's names of the rows
        chromosome, start, end, name = columns.cells(own)
        span = "-".join(str(at) for at in map(coordinate, (start, end)) if at is not None)
        chromosome = "_".join(chromosome.split())
        title = f"{name} {chromosome}:{span}" if chromosome and "-" in span else f"{chromosome} {span}"
        title, tree = re.sub(r"[()\[\]#]", "_", title.strip()), tree.strip('" ').replace('""', '"')
        lines.append(f"{title}\t{tree.removesuffix(';')};" if tree else f"{title}\tNA" if any(own) else "")
        any_tree = any_tree or bool(tree)
    return "\n".join(lines) if any_tree else text
