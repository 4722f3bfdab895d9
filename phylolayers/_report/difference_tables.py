"""Differences and moves for a spreadsheet. Each function takes what `Cards` takes."""

from collections.abc import Sequence

from .._findings.moves import Moves, moved_groups
from .._messages.findings import letter
from .._messages.words import listed
from .._options import Style
from .._trees.comparison import Comparison
from .cards import Cards, Grouping, Place
from .differences import tree_names
from .tables import as_csv, taxa_cell

_STAYS = "stays"


def differences_csv(comparison: Comparison, style: Style, found: Sequence[Moves] | None) -> bytes:
    """Return a line for each difference, strongest first."""
    cards = Cards(comparison, style, found)
    header = "difference, incompatible clades, strength, depth, trees, parts, groupings, moves, size, taxa"
    lines: list[Sequence[object]] = [header.split(", ")]
    for each in cards.differences:
        card = cards.card(each.number)
        trees = dict.fromkeys(comparison.trees[index].name for index, _ in each.clades)
        lines.append(
            (
                each.number,
                each.incompatible_clades,
                "" if each.percent is None else f"{each.percent:g}",
                each.depth,
                "; ".join(trees),
                " | ".join(f"{letter(at)}: {part.label}" for at, part in enumerate(card.parts)),
                " | ".join(_with_trees(cards, own) for own in card.groupings),
                "; ".join(dict.fromkeys(line.tag for line in card.moves)),
                len(card.taxa),
                taxa_cell(card.taxa),
            )
        )
    return as_csv(lines)


def _with_trees(cards: Cards, grouping: Grouping) -> str:
    """Return "((A, B), C) in HA (100) and NA"."""
    names = [cards.tree_names[n] + (f" ({support})" if support else "") for n, support in grouping.trees]
    return f"{grouping.text} in {listed(names, len(names))}"


def moves_csv(comparison: Comparison, style: Style, found: Sequence[Moves]) -> bytes:
    """Return a line for each moved group and each tree to which it moves."""
    cards = Cards(comparison, style, found)
    header = "group, name, size, difference, reference, beside in reference, tree, beside in tree"
    proven = {each.trees[1]: "yes" if each.optimal else "no" for each in found}
    lines: list[Sequence[object]] = [
        [*header.split(", "), "proven fewest", "taxa", "support", "rival length"]
    ]
    moved = [(line, each.number) for each in cards.differences for line in cards.move_lines(each.number)]
    for line, number in sorted(moved, key=lambda each: each[0].number):
        ends = [(tree, _cell(place)) for place in line.places for tree in place.trees]
        (reference, start), group = ends[0], line.group
        lines += [
            (
                *(line.tag, group.name, len(group.taxa), number),
                *(cards.tree_names[reference], start, cards.tree_names[tree], end),
                *(proven[tree], taxa_cell(group.taxa)),
                *("" if value is None else f"{value:g}" for value in cards.evidence[tree][group.taxa]),
            )
            for tree, end in ends[1:]
        ]
    return as_csv(lines)


def _cell(place: Place) -> str:
    """The column is titled "beside", so any other relation is spelled out."""
    return {"beside": place.beside.label, "at the root": "the root"}.get(place.relation, place.text)


def groups_csv(comparison: Comparison, style: Style, found: Sequence[Moves]) -> bytes:
    """Return each taxon's group against each other tree, as a table of traits; blank where one lacks it."""
    tags, names = {group.taxa: group.tag for group in moved_groups(found)}, tree_names(comparison)
    columns = [
        dict.fromkeys(each.stay, _STAYS) | {taxon: tags[group] for group in each.groups for taxon in group}
        for each in found
    ]
    titles = ["move"] if len(found) == 1 else [f"move to {names[each.trees[1]]}" for each in found]
    taxa = dict.fromkeys(taxon for tree in comparison.trees for taxon in tree.taxa)
    lines = [(taxon, *(own.get(taxon, "") for own in columns)) for taxon in taxa]
    return as_csv([("taxon", *titles), *lines])


TABLES = {"differences": differences_csv, "moves": moves_csv, "groups": groups_csv}
