"""A study as one HTML file that needs nothing else. `assets/report.js` brings it to life."""

import base64
import gzip
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from .._folding.where import nearest_rows
from .._layout.wishes import row_finder
from .._messages.findings import Asked, Change, Download, Relist, Where
from .._messages.notes import InputError, Note
from .._messages.words import listed, printable
from .._pipeline import as_shown, with_moves
from .._prepare.traits import traits_in
from .._render.screen import picture
from .._render.strips import annotations
from .._report import words
from .._report.finding_cards import Deed, Lister
from .._report.markup import Attributes, Element, as_html, tag
from .._study import Study
from .._system.files import shipped
from .._version import __version__
from . import saved

_MAILED = 18_000_000  # bytes. Mail makes a file a third larger, and many servers take 25 MB
_INSIDE = 10_000_000  # for all files to download, packed
_PAGES = 30  # of a list: 300 differences, or 600 branches
_LIGHTS = {"light_rows", "light_clade", "follow"}
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none';
 script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
{title}
<style>{style}</style>
</head>
<body class="page report">
{body}
<script>{script}</script>
<script id="contents" type="application/json">{contents}</script>
<script id="files" type="application/json">{files}</script>
<script>const picture = phylolayers.report();</script>
</body>
</html>
"""


def report(study: Study) -> tuple[bytes, list[str]]:
    """Return the file and notes on it."""
    from plotly.offline import get_plotlyjs

    with suppress(InputError):  # a reference that is not drawn has no moves, but there is a picture
        study = with_moves(study) if study.view.lists_moves else as_shown(study)
    scene, taxa = study.scene(), _taxa(study)
    contents = {"picture": picture(scene, study.comparison), "window": study.style.window, "taxa": taxa}
    links = _Links(study, [name for name, *_ in taxa])
    page = _PAGE.format(
        title=as_html(tag("title", study.headline)),
        style=_assets("picture.css", "icons.css", "findings.css", "report.css"),
        body="\n".join(map(as_html, _body(study, links, scene.notes))),
        script=get_plotlyjs() + _assets("picture*.js", "report*.js"),
        contents=_json(contents),
        files=_json(links.files),
    ).encode(errors="replace")
    notes = [*scene.notes, *filter(None, [links.left_out()])]
    if len(page) > _MAILED:
        notes.append(f"The report has {len(page) / 1e6:.0f} MB, which may be too much to mail.")
    return page, notes


def _assets(*patterns: str) -> str:
    paths = (path for pattern in patterns for path in sorted(shipped("assets").glob(pattern)))
    return "".join("\n" + path.read_text(encoding="utf-8") for path in paths)


def _json(value: object) -> str:
    """Without a "<", no name can end the script that holds it."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _taxa(study: Study) -> list[tuple[str, str, str | None, list[str], list[str]]]:
    """Return each taxon, its display name, its row or else those of its kin, and its values in the table."""
    comparison = study.comparison
    rows, names = row_finder(comparison), annotations(comparison, study.style).names
    near = [nearest_rows(tree, rows) for tree in comparison.trees] if comparison.set_aside else []
    columns = traits_in(comparison, study.style).columns.values()
    return [
        (
            taxon,
            names.get(taxon, taxon),
            rows.get(taxon),
            list(dict.fromkeys(own[taxon] for own in near if taxon in own)),
            [column[taxon] for column in columns if taxon in column],
        )
        for taxon in dict.fromkeys(taxon for tree in comparison.trees for taxon in tree.taxa)
    ]


class _Links:
    """What a button can do without a server: light a place, show another list, or save a file from inside."""

    def __init__(self, study: Study, taxa: Sequence[str]) -> None:
        self.study, self.room = study, _INSIDE
        self.rank = {taxon: at for at, taxon in enumerate(taxa)}
        self.names = {number: printable(tree.name) for number, tree in study.roles.pictured.items()}
        self.files: dict[str, str] = {}
        self._too_large: dict[str, int] = {}

    def doing(self, deed: Deed, where: Where) -> Attributes:
        study = self.study
        trees: Sequence[int] = ()
        match deed:
            case Download(kind, which) if which:
                return self.file(*study.view.download(study, kind, which))
            case Download(kind):
                return self.file(f"{kind}.csv", study.view.tables(study)[kind].csv(study))
            case Relist(how):
                return {"data-list": _json(how)}
            case Change(changes) if changes.keys() <= _LIGHTS:
                where = Where([taxon for taxa in changes.values() for taxon in taxa or ()])
            case Change(changes) if set(changes.get("trees") or ()) <= set(study.roles.picked):
                trees = changes.get("trees") or ()  # a card about some of the drawn trees
        if where == Where() and not trees:
            return {}
        place = where._asdict() | {"taxa": self._runs(where.taxa), "trees": [self.names[n] for n in trees]}
        return {"data-where": _json(place), "title": "Show it in the picture"}

    def _runs(self, taxa: Iterable[str]) -> list[tuple[int, int]]:
        """Return the first rank and the length of each unbroken run, of which a clade has few."""
        ranks = sorted({self.rank[taxon] for taxon in taxa if taxon in self.rank})
        runs = (list(run) for _, run in groupby(enumerate(ranks), lambda pair: pair[1] - pair[0]))
        return [(run[0][1], len(run)) for run in runs]

    def file(self, name: str, data: bytes) -> Attributes:
        if name not in self.files:
            packed = base64.b64encode(gzip.compress(data, 6, mtime=0)).decode()
            if len(packed) > self.room:
                self._too_large[name] = len(data)
                return {}
            self.files[name] = packed
            self.room -= len(packed)
        return {"data-file": name}

    def left_out(self) -> str:
        files = listed([f"{name} ({size / 1e6:,.1f} MB)" for name, size in self._too_large.items()])
        return files and f"To stay small enough to mail, the report leaves out {files}."


def _body(study: Study, links: _Links, on_picture: Sequence[str]) -> list[Element]:
    save = links.file("comparison.json", saved.dumps(study))
    solved: Attributes = {
        "data-optimal": str(study.layout.optimal).lower(),
        "data-root-order": ",".join(map(str, study.layout.numbers)),
    }
    counts = tag("p", words.tally(study))
    if proof := words.proof(study):  # the counts of the drawing wait behind it
        sizes = ", ".join(list(study.view.counts(study).values())[:2])
        counts = tag("details", tag("summary", f"{sizes}. {proof}."), counts)
    summary = tag("div", tag("h1", study.headline), counts, id="summary", **solved)
    ways = tag(
        "nav",
        tag("a", "Caption and methods", href="#about"),
        tag("button.small", tag("i.icon download"), "Saved comparison", **save) if save else None,
    )
    said = list(map(Note.of, dict.fromkeys([*study.notes, *on_picture])))
    warnings = [tag("p.message miss", tag("i.icon warning"), own.cause) for own in said if own.warning]
    top = [tag("header", summary, ways), tag("div", *warnings, id="warnings")]
    figure = tag("div", tag("noscript", "Open this file in a browser to see the picture."), id="figure")
    labelled: Attributes = {"aria-label": "Find a taxon", "placeholder": "Find a taxon"}
    finder = tag("div.finder", tag("input", type="search", autocomplete="off", **labelled), tag("div.hits"))
    findings = tag("div", *_lists(study, links), id="findings")
    reopen = (
        "The saved comparison holds the trees and all settings. Drop it on the page of phylolayers to go on. "
    )
    notes = [tag("li", own.cause) for own in said if not own.warning]
    about = {
        "Caption": [tag("p", words.caption(study), id="caption")],
        "Methods": [tag("p", words.methods(study), id="methods")],
        "Notes": [tag("ul", *notes)] if notes else [],
        "This file": [
            tag(
                "p",
                f"It was made by phylolayers {__version__}. ",
                reopen if save else "",
                links.left_out(),
            )
        ],
    }
    texts = [tag("section", tag("h2", title), *parts) for title, parts in about.items() if parts]
    return [
        tag("main", *top, figure),
        tag("aside", finder, tag("h2", study.view.controls.findings), findings),
        tag("footer", *texts, id="about"),
    ]


def _lists(study: Study, links: _Links) -> Iterator[Element]:
    """Yield the view's list, and those that its buttons lead to."""
    first = study.view.findings(study, Asked(_PAGES))
    hows = [
        own.does.how
        for own in sorted(first.lists, key=lambda own: not own.on)
        if isinstance(own.does, Relist)
    ]
    for at, how in enumerate(hows or [{}]):
        found = study.view.findings(study, Asked(_PAGES, how=how)) if at else first
        # The search is the only filter.
        found = replace(found, filters=[own for own in found.filters if isinstance(own.does, Download)])
        parts = Lister(links.doing, unfolds=True).parts(found)
        more = tag("small", f"And {found.left:,} more, which this report leaves out.") if found.left else None
        named: Attributes = {"data-how": _json(how), "data-noun": found.noun} | ({"hidden": ""} if at else {})
        yield tag("section", *parts, more, **named)
