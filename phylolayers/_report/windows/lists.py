"""The list beside the tracks: each rival's longest runs, and the other branches."""

from ..._findings.concordance import Verdict
from ..._findings.windows import Track
from ..._findings.windows.patterns import Run
from ..._messages.findings import (
    Asked,
    Bar,
    Button,
    Change,
    Download,
    Finding,
    Findings,
    Line,
    Relist,
    Ways,
    Where,
)
from ..._messages.words import counted, listed, percent
from ..._options import Style
from ..concordance.colours import colours
from . import words

RUNS_LISTED = 5  # of each rival, on a page
_BRANCHES_LISTED = 20


def fills(style: Style) -> list[str]:
    """Return the colours of the three topologies, and of unresolved quartets."""
    if style.grey:  # the rivals' colours are about equally light
        return ["#303030", "#b8b8b8", "#858585", "#e8e8e8"]
    return [
        colours(style)[own] for own in (Verdict.CONCORDANT, Verdict.FIRST, Verdict.SECOND, Verdict.UNRESOLVED)
    ]


def zooming(region: str, step: str) -> Change:
    return Change({"region": region}, step, "region")


def run_words(track: Track, run: Run) -> str:
    sizes = dict.fromkeys([words.length(track, run.end - run.start), counted(run.windows, track.noun)])
    return f"{words.place(track, run)} ({', '.join(sizes)})"


def run_list(track: Track, style: Style, asked: Asked) -> Findings:
    of_branches = bool(asked.how.get("branches")) and len(track.others) > 1
    lists = [
        Button(label, Relist({"branches": on}), on == of_branches)
        for label, on in (("Longest runs", False), ("Other branches", True))
    ]
    if of_branches:
        shown = asked.first(track.others, _BRANCHES_LISTED)
        entries = [
            Finding(name, n, opens=Change({"branch": n}, f"Branch {n}", "branch"), selected=n == track.branch)
            for n, name in shown
        ]
        left, note = (
            len(track.others) - len(shown),
            "Those with four groups around them, the most disputed first.",
        )
        return Findings(entries, "branch", left=left, lists=lists, table="windows", note=note)
    rivals = [_rival(track, rival, style, asked) for rival in (1, 2)]
    groups = [
        f"{label}: {listed(own, 30)}"
        for label, own in zip(words.labels(track), track.members, strict=True)
        if len(own) > 2
    ]
    return Findings(
        [entry for entry, _ in rivals] + ([Finding("The groups", lines=groups)] if groups else []),
        left=sum(left for _, left in rivals),
        order="" if track.others[1:] else "Longest runs",
        lists=lists,
        filters=[Button("Save all runs as BED", Download("bed", {"runs": 1}))]
        if words.all_runs(track)
        else [],
        table="windows",
        note=f"In a run, one rival has more than half of the quartets of each {track.noun}. Lineage sorting "
        "makes short runs. Gene flow, selection or low recombination can make long ones.",
    )


def _rival(track: Track, rival: int, style: Style, asked: Asked) -> tuple[Finding, int]:
    found, share = [run for run in words.all_runs(track) if run.rival == rival], float(track.mean()[rival])
    shown = asked.first(found, RUNS_LISTED)
    lines: list[Line] = [
        Bar([(share, fills(style)[rival], percent(share)), (1 - share, "transparent", "")]),
        f"{percent(share)} of the quartets, and {counted(len(found), 'run')}",
    ]
    part: list[Line] = [Ways([_leading_to(track, run)]) for run in shown]
    return Finding(words.names(track)[rival], lines=lines, parts=[part] if shown else []), len(found) - len(
        shown
    )


def _leading_to(track: Track, run: Run) -> Button:
    beside = (run.end - run.start) * max(1, 10 / run.windows)
    around = zooming(
        f"{run.chromosome}:{max(run.start - beside, 0) + 1:.0f}-{run.end + beside + 1:.0f}",
        words.place(track, run),
    )
    return Button(run_words(track, run), around, where=Where(row=run.chromosome, span=(run.start, run.end)))
