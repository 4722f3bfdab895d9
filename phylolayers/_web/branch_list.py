"""The branches of the reference, most disputed first, with their rivals and the genes behind each."""

from collections.abc import Collection, Sequence
from typing import Any

from dash import html

from .._findings.concordance import Branch, Concordance, Rival
from .._messages.words import counted
from .._study import Study
from .._views import OVERLAY_VIEW
from .._views.concordance import words
from .._views.concordance.scene import colours as verdict_colours
from .controls import button, download, icon, lists, more_button
from .search import matching
from .state import Json, edits, entering

_PAGE = 20  # branches
_MOST_RIVALS, _MOST_RIVALS_OPENED = 2, 6
_GENES_DRAWN = 3  # beside the reference; more are a tangle
_GENES_NAMED = 200
_OUTLIERS = 20
_MOST_LIT = 100  # taxa of a rival, which its genes' picture highlights


def branch_list(study: Study, found: Concordance, text: str, listing: Json) -> list[Any]:
    of_genes = bool(listing.get("genes"))
    kinds = [
        button(label, lists(genes=on), "chip on" if on == of_genes else "chip")
        for label, on in (("Most disputed", False), ("Outlying genes", True))
    ]
    save = download([icon("download"), "CSV"], "small", kind="genes" if of_genes else "branches")
    head = html.Div([html.Div(kinds), save], className="list-head")
    if of_genes:
        return [head, *_outliers(found)]
    branches = _with_taxon(found, matching(study, text))
    shown = branches[: _PAGE * listing.get("pages", 1)]
    opened = [b for b in found.branches if b.number == study.options.branch and b not in shown]
    cards: list[Any] = [_card(study, found, branch) for branch in [*opened, *shown]]
    rest = more_button(len(branches) - len(shown), listing)
    return [head, *(cards or [html.Small("No branch has such a taxon.")]), rest]


def _with_taxon(found: Concordance, taxa: Collection[str] | None) -> Sequence[Branch]:
    if taxa is None:
        return found.branches
    places = [at for at, taxon in enumerate(found.reference.taxa) if taxon in taxa]
    start, stop = found.reference.spans
    return [b for b in found.branches if any(start[b.node] <= at < stop[b.node] for at in places)]


def opening(branch: Branch) -> Json:
    """Return the patch that overlays a branch's rivals."""
    patch = entering(f"Branch {branch.number}", "branch", branch=branch.number, root_order=None)
    return {**patch, "tab": "answer"}


def _card(study: Study, found: Concordance, branch: Branch) -> html.Div:
    selected = branch.number == study.options.branch
    colours = verdict_colours(study.style)
    bar = [
        html.I(style={"flex": count, "background": colours[verdict]}, title=text)
        for (verdict, text), count in ((each, branch.counts[each[0]]) for each in words.slices(found, branch))
    ]
    lines = [
        html.Span([html.B(branch.number, className="number"), html.B(branch.name)], className="title"),
        html.Span(bar, className="bar"),
        html.Small(words.counts_phrase(branch)),
    ]
    if not selected:
        lines += [_rival(found, rival, branch) for rival in branch.main_rivals[:_MOST_RIVALS]]
    head = button(lines, edits(**opening(branch)), "head", disabled=not branch.rivals)
    rivals = (
        [
            _opened(found, rival, branch, rank)
            for rank, rival in enumerate(branch.rivals[:_MOST_RIVALS_OPENED])
        ]
        if selected
        else []
    )
    about: Json = {"data-branch": branch.number}
    return html.Div([head, *rivals], className="finding selected" if selected else "finding", **about)


def _rival(found: Concordance, rival: Rival, branch: Branch) -> html.Span:
    wins = len(rival.genes) > branch.concordant
    count = html.Span(words.of_genes(found, len(rival.genes)), className="hot" if wins else "")
    return html.Span([html.Span(rival.name), count], className="rival")


def _opened(found: Concordance, rival: Rival, branch: Branch, rank: int) -> html.Div:
    name_of = dict(zip(found.numbers, found.names, strict=True))
    which = {"branch": branch.number, "rival": rank}
    names = [name_of[number] for number in rival.genes[:_GENES_NAMED]]
    if more := len(rival.genes) - len(names):
        names.append(f"and {more:,} more")
    few = rival.genes[:_GENES_DRAWN]
    drawing = _drawing(found, few, f"{counted(len(few), 'gene')} with {rival.name}")
    if len(clade := found.clade(rival)) <= _MOST_LIT:
        drawing["style"] = {"light_rows": clade}
    draw = "Draw them" if len(few) == len(rival.genes) else f"Draw {len(few)}"
    ways = [
        button(draw, edits(**drawing), "link"),
        download("CSV", "link", kind="genes", **which),
        download("Newick", "link", kind="gene-trees", **which),
        html.Details([html.Summary("List"), "\n".join(names)]),
    ]
    lines = [_rival(found, rival, branch), _shared(rival, branch), html.Div(ways, className="ways")]
    return html.Div(lines, className="part")


def _shared(rival: Rival, branch: Branch) -> html.Small | None:
    """One gene can have several rivals, so their counts may add up to more than those that disagree."""
    above = {gene for other in branch.rivals[: branch.rivals.index(rival)] for gene in other.genes}
    if not (count := len(above.intersection(rival.genes))):
        return None
    return html.Small(f"Shares {counted(count, 'gene')} with the rivals above.")


def _drawing(found: Concordance, genes: Sequence[int], label: str) -> Json:
    """Return the patch that overlays some genes on the reference."""
    return entering(
        label,
        "genes",
        view=OVERLAY_VIEW,
        trees=sorted({found.number, *genes}),
        reference=found.number,
        consensus=found.is_consensus,
        branch=None,
        root_order=None,
    )


def _outliers(found: Concordance) -> list[Any]:
    lines = [
        button(
            [html.B(gene.name), html.Small(words.gene_phrase(gene))],
            edits(**_drawing(found, [gene.number], gene.name)),
            "head",
            title="Overlay this gene on the reference",
        )
        for gene in found.outliers[:_OUTLIERS]
    ]
    about = html.Small("The least concordant first. The CSV file has every gene.")
    return [*(html.Div(line, className="finding") for line in lines), about]
