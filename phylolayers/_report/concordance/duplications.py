"""The clades of the reference with the duplications that belong to them, and the families of those."""

from collections import Counter

from ..._findings.concordance import Concordance
from ..._folding.labels import Namer
from ..._messages.findings import Asked, Button, Change, Download, Finding, Findings, Line, Ways, Where
from ..._messages.words import counted
from ..._reading.trees import Reading
from ..rivals import label_of, wanted
from ..tables import as_csv, taxa_cell
from .files import file_name

_DRAWN, _NAMED = 12, 200  # families


def families(count: int) -> str:
    return counted(count, "family", "families")


def phrase(numbers: tuple[int, ...]) -> str:
    """Return "12 duplications in 9 families"."""
    return f"{counted(len(numbers), 'duplication')} in {families(len(set(numbers)))}"


def clade_name(found: Concordance, node: int, namer: Namer) -> str:
    return label_of(found.reference.clade(node), namer) if node else "All species"


def choosing(number: int) -> Change:
    return Change({"branch": number}, f"Duplications {number}", "branch")


def beside_reference(found: Concordance, number: int, name: str) -> Change:
    """Return what draws one gene or family against the species tree."""
    changes = {"view": "tanglegram", "trees": sorted({found.number, number}), "reference": found.number}
    changes |= {"consensus": found.is_consensus, "branch": None, "root_order": None}
    return Change(changes, name, "genes")


def duplication_list(found: Concordance, asked: Asked, chosen: int | None, namer: Namer) -> Findings:
    shown, left = wanted(found.reference, found.duplicated, asked, chosen)
    name_of = dict(zip(found.numbers, found.names, strict=True))

    def listed(number: int, own: tuple[int, ...]) -> list[list[Line]]:
        ranked = [
            (family, name_of[family] + f" ({count})" * (count > 1))
            for family, count in Counter(own).most_common()
        ]
        draw = [Button(text, beside_reference(found, n, name_of[n])) for n, text in ranked[:_DRAWN]]
        names = [text for _, text in ranked[:_NAMED]]
        names += [f"and {len(ranked) - _NAMED:,} more"] * (len(ranked) > _NAMED)
        files = [Button("CSV", Download("families", {"clade": number}))]
        files.append(Button("Newick", Download("family-trees", {"clade": number})))
        return [["Draw a family beside the reference:", Ways(draw)], [Ways(files, names)]]

    entries = [
        Finding(
            clade_name(found, own.node, namer),
            own.number,
            lines=[phrase(own.families)],
            opens=choosing(own.number),
            hint="List these families",
            parts=listed(own.number, own.families) if own.number == chosen else (),
            selected=own.number == chosen,
            where=Where(found.reference.clade(own.node)),
        )
        for own in shown
    ]
    note = "" if entries else "No such clade has a duplication."
    total, order = len(found.duplicated), "Most duplications first"
    return Findings(entries, "branch", total, left, order=order, table="duplications", note=note)


def duplications_csv(found: Concordance, inputs: Reading, only: int | None = None) -> bytes:
    """Return a line for each family at each clade, or at the clade with this number."""
    name_of = dict(zip(found.numbers, found.names, strict=True))
    lines: list[list[object]] = [
        ["clade", "tree", "name", "duplications", "file", "number in file", "species"]
    ]
    for own in found.duplicated if only is None else [found.duplicated[only - 1]]:
        species = taxa_cell(sorted(found.reference.clade(own.node)))
        for number, count in Counter(own.families).most_common():
            tree = inputs.trees[number - 1]
            lines.append([own.number, number, name_of[number], count, file_name(tree), tree.place, species])
    return as_csv(lines)
