"""The colours of a chain's links: by lineage, by a column, or by the clades that the user chose."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from ..._findings.lineages import Lineage, lineages
from ..._messages.findings import letter
from ..._messages.words import listed, printable
from ..._options import Style
from ..._prepare.names import matcher
from ..._prepare.traits import Traits, column_title, traits_in
from ..._render import palette, signs
from ..._render.remembering import remembered
from ..._render.scene import Key
from ..._render.strips import annotations
from ..._study import Study
from ..._trees.tree import Tree

_Group = tuple[str, Collection[str]]  # a name, and its taxa
NONE, LINEAGE = "none", "lineage"
# Okabe and Ito's, and two of Paul Tol's.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933")
# Cool ones and warm ones, for the two sides of a tree's deepest divide.
_SIDES = (("#0072b2", "#56b4e9", "#009e73", "#332288"), ("#e69f00", "#d55e00", "#cc79a7", "#8c510a"))
_GREYS = ("#111111", "#8a8a8a", "#4d4d4d")
_REST = "#b9c0c9"
_YEAR = re.compile(r"[/_|]((?:19|20)\d\d)(?:-\d\d|\.\d+)*(?:$|\|)")  # at the end of a strain's name
_MOSTLY = 0.8  # of a lineage's taxa have the value that describes it


@dataclass(frozen=True)
class Colouring:
    of_taxon: Mapping[str, str]
    keys: Sequence[Key] = ()
    said: str = ""  # completes "Links are coloured"
    notes: Sequence[str] = ()


def rest_colour(study: Study) -> str:
    return palette.toned(_REST, study.style)


def colouring(study: Study, reference: Tree) -> Colouring:
    style = study.style
    given = reference, replace(style, follow=(), window=())
    return remembered(study.comparison, "link colours", given, lambda: _colouring(study, reference))


def _colouring(study: Study, reference: Tree) -> Colouring:
    wanted, traits = study.style.colour_by, traits_in(study.comparison, study.style)
    has_column = any(title.casefold() == wanted.casefold() for title in traits.columns)
    if wanted == NONE:
        return Colouring({})
    if wanted and (wanted != LINEAGE or has_column):
        return _by_column(study, traits, column_title(traits.columns, wanted, "to colour by", "colour-by"))
    if study.style.colour_clades and not wanted:
        return _by_clades(study)
    found = lineages(reference)
    if len(found) < 2:
        return Colouring({})
    said = f"by the lineages of {reference.name}: its parts when cut at long branches between many taxa"
    groups = [(_name(rank, own, traits, study.style), own.taxa) for rank, own in enumerate(found)]
    hues = [iter(own) for own in _SIDES]
    colours = [next(hues[own.side]) for own in found]
    return _grouped(study, f"Lineages of {reference.name}:", groups, said, colours)


def _grouped(
    study: Study, title: str, groups: Sequence[_Group], said: str, colours: Sequence[str] = _COLOURS
) -> Colouring:
    """A taxon in several groups takes the colour of the smallest. Groups past the last colour get none."""
    coloured = list(zip(groups, _GREYS if study.style.grey else colours, strict=False))
    by_size = sorted(coloured, key=lambda own: -len(own[0][1]))
    of_taxon = {taxon: colour for (_, taxa), colour in by_size for taxon in taxa}
    keys = [
        Key(printable(f"{name} ({len(taxa):,})"), signs.swatch(colour)) for (name, taxa), colour in coloured
    ]
    return Colouring(of_taxon, [Key(printable(title)), *keys], f"{said}; the key counts their taxa")


def _name(rank: int, lineage: Lineage, traits: Traits, style: Style) -> str:
    """Name it as its file does; or tell a value that most of its taxa have, their years, or a typical one."""
    taxa, values = lineage.taxa, []
    for column in traits.columns.values():
        for value, count in Counter(column[taxon] for taxon in taxa if taxon in column).most_common(1):
            holders = sum(own == value for own in column.values())
            if count >= _MOSTLY * len(taxa) and holders < _MOSTLY * len(column):
                values.append((holders, value if count == len(taxa) else f"mostly {value}"))
    told = [min(values)[1]] if values else []
    years = sorted(found[-1] for taxon in taxa if (found := _YEAR.findall(taxon)))
    if len(years) >= _MOSTLY * len(taxa):
        told.append("–".join(dict.fromkeys([years[0], years[-1]])))
    if style.names and not told:
        told.append(f"like {traits.names.get(lineage.typical, lineage.typical)}")
    return lineage.name or ": ".join(filter(None, [letter(rank), ", ".join(told)]))


def _by_column(study: Study, traits: Traits, title: str) -> Colouring:
    column, said = traits.columns[title], f"by {title}"
    strips = annotations(study.comparison, replace(study.style, strips=(title,))).strips
    if strips and (strips[0].numeric or title in traits.colours or not strips[0].keys):
        of_taxon = {taxon: strips[0].colours[value] for taxon, value in column.items()}
        return Colouring(of_taxon, [Key(printable(f"{title}:")), *strips[0].keys], said)
    # Thin lines can be told apart in a few strong colours only, which go to the commonest values.
    counts = Counter(column.values())
    values = sorted(counts, key=lambda value: (-counts[value], value))[: len(_COLOURS)]
    groups = [(value, [taxon for taxon, own in column.items() if own == value]) for value in values]
    return _grouped(study, f"{title}:", groups, said)


def _by_clades(study: Study) -> Colouring:
    comparison, groups, notes = study.comparison, [], []
    trees = dict(zip(comparison.numbers, comparison.trees, strict=True))
    for number, *names in dict.fromkeys(study.style.colour_clades):
        tree = trees.get(number)
        ends = [own for own in map(matcher(tree.taxa if tree else ()), map(comparison.renamed, names)) if own]
        if not tree or len(ends) < len(names):
            notes.append(f"The clade of {listed(names)} has no colour: tree {number} is not drawn with both.")
            continue
        node = tree.meeting([tree.leaf_of[end] for end in ends])
        name = tree.clade_name[node] or listed(dict.fromkeys(ends))
        groups.append((f"{name} in {tree.name}", tree.clade(node)))
    found = _grouped(study, "Clades of:", groups, "by the chosen clades") if groups else Colouring({})
    if 0 < len(found.keys) <= len(groups):
        notes.append(f"Only the first {len(found.keys) - 1} of the chosen clades have a colour.")
    return replace(found, notes=notes)
