"""The branches of the reference, most disputed first, with their rivals and the genes behind each."""

from collections.abc import Sequence
from dataclasses import replace

from ..._findings.concordance import Branch, Concordance, Rival
from ..._folding.labels import Namer
from ..._messages.findings import (
    Asked,
    Bar,
    Button,
    Change,
    Count,
    Download,
    Finding,
    Findings,
    Line,
    Relist,
    Ways,
    Where,
)
from ..._options import Style
from ..rivals import opening, small_trees, title_of, wanted
from . import words
from .colours import COLOURS, colours, rival_colours
from .duplications import beside_reference

_OUTLIERS = 20
_MOST_RIVALS, _MOST_RIVALS_OPENED = 2, 6
_GENES_DRAWN = 3  # beside the reference; more are a tangle
_GENES_NAMED = 200
_MOST_LIT = 100  # taxa of a rival, which its genes' picture highlights


def branch_list(found: Concordance, asked: Asked, chosen: int | None, namer: Namer, style: Style) -> Findings:
    of_genes, total = bool(asked.how.get("genes")), len(found.branches)
    lists = [
        Button(label, Relist({"genes": on}), on == of_genes)
        for label, on in (("Most disputed", False), (f"Outlying {words.wholes(found)}", True))
    ]
    if of_genes:
        note = f"The least concordant first. The CSV file has all {words.wholes(found)}."
        return Findings(_outliers(found), total=total, lists=lists, table="genes", note=note)
    if asked.taxa and found.species:
        tips = [tip for tip, species in found.species_of.items() if species in asked.taxa]
        asked = replace(asked, taxa={*asked.taxa, *tips})
    shown, left = wanted(found.reference, found.branches, asked, chosen)
    entries = [_entry(found, branch, branch.number == chosen, namer, style) for branch in shown]
    note = "" if entries else "No branch has such a taxon."
    return Findings(entries, "branch", total, left, lists=lists, table="branches", note=note)


def branch_table(found: Concordance, branches: Sequence[Branch], quartets: bool) -> Findings:
    """Return all counts in columns, for a list that has no bars and no picture."""
    columns = ["concordant", "alternatives", "other", "unresolved", "lack taxa", *["quartets"] * quartets]

    def entry(own: Branch) -> Finding:
        share = f" ({own.concordant / own.decisive:4.0%})" if own.decisive else ""
        cells = [f"{own.concordant}{share}", " + ".join(map(str, own.alternatives))]
        cells += map(str, (own.other, own.unresolved, own.lacking))
        cells += [" ".join(f"{part:.3f}" for part in own.quartets or ()) or "-"] * quartets
        rivals = [Count(rival.name, found.counted(len(rival.genes))) for rival in own.rivals[:_MOST_RIVALS]]
        aside = "  [a rival is commoner]" * own.beaten + "  [unequal alternatives]" * found.is_unequal(own)
        return Finding(own.name, own.number, aside, lines=rivals, cells=cells)

    return Findings(
        list(map(entry, branches)), "branch", columns=[*columns, "clade, and its commonest rivals"]
    )


def _entry(found: Concordance, branch: Branch, selected: bool, namer: Namer, style: Style) -> Finding:
    fills = colours(style)
    bar = Bar([(branch.counts[kind], fills[kind], text) for kind, text in words.slices(found, branch)])
    lines: list[Line] = [bar, words.counts_phrase(branch)]
    if branch.quartets:
        lines.append(f"Quartets: {words.quartet_phrase(branch.quartets)}")
    if rivals := branch.main_rivals[: None if selected else _MOST_RIVALS]:
        clades = [found.reference.clade(branch.node), *map(found.clade, rivals)]
        clades = [_named(found, own, rivals) for own in clades]
        counts = [words.how_many(found, n) for n in (branch.concordant, *(len(own.genes) for own in rivals))]
        lines.append(small_trees(list(zip(clades, counts, rival_colours(branch), strict=False)), namer))
    ranks = range(min(len(branch.rivals), _MOST_RIVALS_OPENED) if selected else 0)
    return Finding(
        _title(found, branch, namer),
        branch.number,
        lines=[*lines, *filter(None, [words.unequal_sentence(found, branch)])],
        opens=opening(branch),
        parts=[_opened(found, branch, rank, namer) for rank in ranks],
        hot=branch.beaten,
        where=Where(found.reference.clade(branch.node)),
        selected=selected,
    )


def _named(found: Concordance, taxa: Sequence[str], rivals: Sequence[Rival]) -> tuple[str, ...]:
    """An individual that is named alone says its species."""
    pairs = ((name, found.species_of.get(name, name)) for name in found.in_species(taxa, rivals))
    return tuple(name if species in name else f"{species} {name}" for name, species in pairs)


def _title(found: Concordance, branch: Branch, namer: Namer) -> str:
    if species := found.species_at(branch):
        return f"The individuals of {species}"
    return title_of(found.on_species.reference, found.on_species.branches[branch.number - 1], namer)


def _opened(found: Concordance, branch: Branch, rank: int, namer: Namer) -> list[Line]:
    rival, name_of = branch.rivals[rank], dict(zip(found.numbers, found.names, strict=True))
    names = [name_of[number] for number in rival.genes[:_GENES_NAMED]]
    if more := len(rival.genes) - len(names):
        names.append(f"and {more:,} more")
    few, clade = rival.genes[: 1 if found.linked else _GENES_DRAWN], found.clade(rival)
    lit = {"light_rows": clade} if len(clade) <= _MOST_LIT else {}
    drawing = _drawing(found, few, f"{found.counted(len(few))} with {rival.name}", **lit)
    which = {"branch": branch.number, "rival": rank}
    buttons = [
        Button("Draw them" if len(few) == len(rival.genes) else f"Draw {len(few)}", drawing),
        Button("CSV", Download("genes", which)),
        Button("Newick", Download("gene-trees", which)),
    ]
    # One gene can have several rivals, so their counts may add up to more than those that disagree.
    told = {gene for other in branch.rivals[:rank] for gene in other.pieces or other.genes}
    shared = len(told.intersection(rival.pieces or rival.genes))
    said = [f"Shares {found.counted(shared)} with the rivals above."] if shared else []
    colour = dict(zip(branch.main_rivals, rival_colours(branch)[1:], strict=True)).get(
        rival, COLOURS[rival.kind]
    )
    pair = [
        (_named(found, found.reference.clade(branch.node), [rival]), "", ""),
        (_named(found, clade, [rival]), words.of_genes(found, len(rival.genes)), colour),
    ]
    small = small_trees(pair, namer)
    return [small._replace(sides=small.sides[1:]), *said, Ways(buttons, names)]


def _drawing(found: Concordance, genes: Sequence[int], label: str, **more: object) -> Change:
    """Return what overlays some genes on the reference."""
    if found.linked:
        return beside_reference(found, genes[0], found.names[found.numbers.index(genes[0])])
    changes = {"view": "overlay", "trees": sorted({found.number, *genes}), "reference": found.number}
    changes |= {"consensus": found.is_consensus, "branch": None, "root_order": None}
    return Change(changes | more, label, "genes")


def _outliers(found: Concordance) -> list[Finding]:
    hint = "Draw it beside the reference" if found.linked else f"Overlay this {found.noun} on the reference"
    return [
        Finding(
            own.name, lines=[words.gene_phrase(own)], opens=_drawing(found, [own.number], own.name), hint=hint
        )
        for own in found.outliers[:_OUTLIERS]
    ]
