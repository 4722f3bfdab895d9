"""The forks as a list and as files, those whose ages differ most first."""

import math
import re
from collections.abc import Sequence

from ..._findings.ages import Dated, Fork
from ..._folding.labels import Namer
from ..._messages.findings import Ask, Asked, Button, Change, Count, Finding, Findings, Line, Where
from ..._messages.times import figure
from ..annotated_tree import with_comments
from ..rivals import title_of, wanted
from ..tables import as_csv, taxa_cell
from .words import span

NO_CLADE = "no clade"


def age_in(found: Dated, analysis: int, node: int) -> str:
    """Return "6.4 Ma (5.1–7.9)"."""
    own = found.ages.columns[analysis]
    if math.isnan(own.age[node]):
        return "lacks the taxa"
    text = found.scale.spelled(*(float(values[node]) for values in (own.age, own.low, own.high)))
    if 0 < own.share[node] < 1:
        return f"{text}, a clade in {min(max(own.share[node], 0.01), 0.99):.0%}"
    return text if own.same_clade[node] else f"{text}, {NO_CLADE}"


def verdict(found: Dated, node: int) -> str:
    ages = found.ages
    if not ages.compared[node]:
        return "No other analysis has this clade" if len(ages.columns) > 1 else ""
    if ages.gap[node] <= ages.rounding:
        return "The same age"
    gap = f"{span(float(ages.gap[node]), ages.dating.unit)} apart"
    if not ages.judged[node]:
        return gap
    return f"{gap}, beyond the intervals" if ages.apart[node] else f"{gap}; the intervals overlap"


def fork_list(found: Dated, asked: Asked, chosen: int | None, namer: Namer) -> Findings:
    dating = found.ages.dating

    def entry(fork: Fork) -> Finding:
        lines: list[Line] = [
            Count(name, age_in(found, at, fork.node)) for at, name in enumerate(dating.names)
        ]
        return Finding(
            title_of(found.reference, fork, namer),
            fork.number,
            lead=verdict(found, fork.node),
            lines=lines,
            opens=Change({"branch": fork.number}, f"Fork {fork.number}", "branch"),
            hint="Zoom to this fork",
            hot=fork.disputed,
            where=Where(found.reference.clade(fork.node)),
            selected=fork.number == chosen,
        )

    shown, left = wanted(found.reference, found.branches, asked, chosen)
    asks = [] if dating.unit else [Button("Give the unit of time…", Ask("unit"))]
    return Findings(
        list(map(entry, shown)),
        "fork",
        len(found.branches),
        left,
        order="Largest differences first",
        filters=asks,
        table="ages",
        note="" if shown else "No clade has such a taxon.",
    )


def as_table(found: Dated, forks: Sequence[Fork]) -> Findings:
    ages = found.ages

    def entry(fork: Fork) -> Finding:
        gap = span(float(ages.gap[fork.node]), ages.dating.unit) if ages.compared[fork.node] else ""
        cells = [age_in(found, at, fork.node) for at in range(len(ages.columns))]
        return Finding(fork.name, fork.number, cells=[*cells, gap + (" *" if fork.disputed else "  ")])

    return Findings(list(map(entry, forks)), "fork", columns=[*ages.dating.names, "difference  ", "clade"])


def ages_csv(found: Dated) -> bytes:
    """Return a line for each fork, in the unit of the figure."""
    ages, scale = found.ages, found.scale
    unit = f" ({scale.symbol or 'years'})" if ages.dating.unit else ""
    parts = (
        ("date", "latest", "earliest") if scale.year else (f"{own}{unit}" for own in ("age", "from", "to"))
    )
    titles = [*parts, "share with the clade"]
    head = ["fork", "name", f"difference{unit}", "beyond the intervals"]
    lines: list[Sequence[object]] = [
        [*head, *(f"{name}: {title}" for name in ages.dating.names for title in titles), "taxa"]
    ]
    for fork in found.branches:
        node = fork.node
        cells = [
            _number(ages.gap[node] / scale.size) if ages.compared[node] else "",
            ("yes" if fork.disputed else "no") if ages.judged[node] else "",
        ]
        for own in ages.columns:
            cells += [_number(scale.value(values[node])) for values in (own.age, own.low, own.high)]
            cells.append("" if math.isnan(own.age[node]) else _number(own.share[node]))
        lines.append([fork.number, fork.name, *cells, taxa_cell(sorted(found.reference.clade(node)))])
    return as_csv(lines)


def _number(value: float) -> str:
    return "" if math.isnan(value) else figure(float(value), 8).replace(",", "")


def dated_nexus(found: Dated) -> bytes:
    """Return the reference with every analysis's ages and intervals, in the unit of its own lengths."""
    ages, dating = found.ages, found.ages.dating
    keys = [f"a{at}_{re.sub(r'[^A-Za-z0-9]+', '_', name)}" for at, name in enumerate(dating.names, 1)]

    def values(node: int) -> dict[str, str]:
        said: dict[str, str] = {}
        for key, own in zip(keys, ages.columns, strict=True) if node in found.branch_at else ():
            times = (own.age[node], own.low[node], own.high[node])
            age, low, high = (_number(time / dating.factors[dating.reference]) for time in times)
            said |= {f"{key}_age": age, f"{key}_clade": _number(own.share[node])} if age else {}
            said |= {f"{key}_interval": f"{{{low},{high}}}"} if low else {}
        return said

    return with_comments(found.reference, values)
