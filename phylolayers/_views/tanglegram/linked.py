"""The tanglegram of trees on different taxa, such as hosts and parasites, which a table links."""

from collections import defaultdict
from dataclasses import replace

from ..._messages.findings import Asked, Finding, Findings, Where
from ..._messages.words import counted, listed
from ..._study import Study
from . import TanglegramView

_MOST_NAMED = 12
_PAGE = 30


def _partners(study: Study, side: int) -> dict[str, list[str]]:
    found = defaultdict(list)
    for link in study.comparison.links:
        found[link[side]].append(link[1 - side])
    return found


class LinkedView(TanglegramView):
    """It says only what is true of the links, however the forks are rotated."""

    controls = replace(TanglegramView.controls, findings="Links", csv="")

    def headline(self, study: Study) -> str:
        comparison, ends = study.comparison, []
        for side, tree in enumerate(comparison.folded):
            linked, count = len(_partners(study, side)), len(tree.taxa)
            share = f"{linked:,} of the " if linked < count else "the "
            ends.append(f"{share}{count:,} {'rows' if comparison.rowed else 'taxa'} of {tree.name}")
        return f"{counted(len(comparison.links), 'link joins', 'links join')} {ends[0]} to {ends[1]}"

    def findings(self, study: Study, asked: Asked) -> Findings:
        entries = []
        for side, tree in enumerate(study.comparison.folded):
            partners = _partners(study, side)
            for taxon, own in partners.items():
                if own[1:]:
                    title, said = f"{taxon} has {len(own):,} links", listed(own, _MOST_NAMED)
                    entries.append(Finding(title, lines=[said], where=Where([taxon, *own])))
            if alone := [taxon for taxon in tree.taxa if taxon not in partners]:
                title, said = f"Without a link in {tree.name}", listed(alone, _MOST_NAMED)
                entries.insert(0, Finding(title, lines=[said], where=Where(alone)))
        shown, instead = asked.first(entries, _PAGE), "" if entries else "The links are one to one."
        return Findings(shown, left=len(entries) - len(shown), instead=instead)
