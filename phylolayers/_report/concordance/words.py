"""Concordance in words, as the page, the command line and the caption all put it."""

from collections.abc import Mapping, Sequence

from ..._findings.concordance import Branch, Concordance, Gene, Rival, Verdict
from ..._messages.words import counted, percent
from ..rivals import displayed

VERDICTS = {
    Verdict.CONCORDANT: "Concordant",
    Verdict.FIRST: "Commoner alternative",
    Verdict.SECOND: "Rarer alternative",
    Verdict.OTHER: "Other conflict",
    Verdict.UNRESOLVED: "Unresolved",
    Verdict.LACKING: "Lacking the taxa",
}
_DOING = {
    Verdict.CONCORDANT: "have the branch",
    Verdict.FIRST: "have one of the two alternative arrangements of the four groups around it",
    Verdict.OTHER: "contradict it in another way",
    Verdict.UNRESOLVED: "leave it unresolved",
    Verdict.LACKING: "lack the taxa to tell",
}


def kinds_of(found: Concordance) -> str:
    """Say what the genes do at the branches, leaving out what none does."""
    *most, last = [
        text for kind, text in _DOING.items() if not kind or any(own.counts[kind] for own in found.branches)
    ]
    return ", ".join([*most, "or " * bool(most) + last])


def of_genes(found: Concordance, count: int) -> str:
    """Return "76 of 424 genes", or for a sample "18% of 1,000 trees"."""
    total = len(found.numbers)
    return f"{percent(count / total) if found.kind == 'sample' else f'{count:,}'} of {found.counted(total)}"


def how_many(found: Concordance, count: int) -> str:
    """Return "76 genes", or for a sample "18%"."""
    return percent(count / len(found.numbers)) if found.kind == "sample" else found.counted(count)


def rival_phrase(found: Concordance, rival: Rival) -> str:
    """Return "Gorilla + Human: 76 of 424 genes"."""
    return f"{rival.name}: {of_genes(found, len(rival.genes))}"


def counts_phrase(branch: Branch) -> str:
    """Return "270 concordant, 154 disagree, 3 unresolved, 2 lack the taxa", without the last two where 0."""
    parts = [f"{branch.concordant:,} concordant", counted(branch.disagreeing, "disagrees", "disagree")]
    parts += [f"{branch.unresolved:,} unresolved"] if branch.unresolved else []
    parts += [counted(branch.lacking, "lacks the taxa", "lack the taxa")] if branch.lacking else []
    return ", ".join(parts)


def unequal_sentence(found: Concordance, branch: Branch) -> str:
    """Return nothing where the alternatives are not unequal."""
    if not ((test := found.balance(branch)) and test.unequal):
        return ""
    more, fewer = branch.alternatives
    p = f"p = {test.p:.2g}" if test.p >= 0.0001 else "p < 0.0001"
    return (
        f"Its two alternatives are unequal, {found.counted(more)} against {fewer:,} ({p}), where lineage "
        "sorting alone would make them equally common; gene flow is only one possible cause."
    )


def unequal_method(found: Concordance) -> str:
    test = "a jackknife over long blocks of windows" if found.kind == "windows" else "an exact binomial test"
    return (
        "An asterisk marks a branch whose two alternatives are unequally common, which lineage sorting alone "
        f"would not give ({test}, at a false discovery rate of 5%)."
    )


def gene_phrase(gene: Gene) -> str:
    """Return "12 of 34 branches concordant (35%), 22 contradicted"."""
    if gene.share is None:
        return "too few taxa to judge any branch"
    parts = [
        f"{gene.concordant:,} of {counted(gene.decisive, 'branch', 'branches')} concordant ({gene.share:.0%})"
    ]
    parts += [f"{gene.disagreeing:,} contradicted"] if gene.disagreeing else []
    parts += [f"{gene.unresolved:,} unresolved"] if gene.unresolved else []
    parts += [f"lacks the taxa for {gene.lacking:,} more"] if gene.lacking else []
    return ", ".join(parts)


def alternative(branch: Branch, verdict: Verdict) -> str | None:
    return next((rival.name for rival in branch.rivals if rival.kind == verdict != Verdict.OTHER), None)


def slices(found: Concordance, branch: Branch) -> list[tuple[Verdict, str]]:
    """Say what each slice of a pie holds."""
    return [
        (verdict, f"{alternative(branch, verdict) or VERDICTS[verdict]}: {of_genes(found, count)}")
        for verdict, count in zip(Verdict, branch.counts, strict=True)
        if count or verdict == Verdict.CONCORDANT
    ]


def one_verdict(branch: Branch, verdict: Verdict) -> str:
    """Say what one gene has at a branch."""
    if name := alternative(branch, verdict):
        return f"has {name} instead"
    return {
        Verdict.CONCORDANT: "has it",
        Verdict.UNRESOLVED: "leaves it unresolved",
        Verdict.LACKING: "lacks the taxa",
    }.get(verdict, "contradicts it")


def reference_name(found: Concordance) -> str:
    """A bare name may read as a word: "genes against species"."""
    name = found.reference.name
    return "the greedy consensus" if found.is_consensus else "the tree " * ("tree" not in name) + f"“{name}”"


def subject(found: Concordance) -> str:
    return f"{counted_trees(found)} against {reference_name(found)}"


def wholes(found: Concordance) -> str:
    """Return what the user's trees are, where their pieces may have been counted."""
    return "families" if found.duplications else f"{found.noun}s"


def counted_trees(found: Concordance) -> str:
    """Return "424 genes" or "9,000 single-copy pieces of 7,180 families"."""
    if not found.duplications:
        return found.counted(len(found.numbers))
    pieces = counted(len(found.numbers), f"single-copy {found.noun}")
    return f"{pieces} of {counted(len(found.genes), 'family', 'families')}"


def quartet_phrase(shares: Sequence[float]) -> str:
    own, first, second = map(percent, shares)
    return f"{own} concordant, {first} and {second} for the alternatives"


def clade_phrase(branch: Branch) -> str:
    """Say how often the individuals of a species are a clade."""
    return f"(clade in {percent(branch.concordant / branch.decisive)})" if branch.decisive else ""


def headline(whole: Concordance) -> str:
    """Say in one line how far the genes bear the reference out."""
    found, apart = whole.on_species, sum(own.disputed for own in whole.branches)
    if apart and not any(own.disputed for own in found.branches):
        return f"No {found.noun} contradicts the species tree, but some take {apart:,} species apart"
    total, genes = len(found.branches), len(found.numbers)
    if not total:
        return "The reference has no inner branch" + (
            " once weak ones are contracted" if found.contracted else ""
        )
    branches = counted(total, "branch", "branches")
    if not any(branch.disagreeing for branch in found.branches):
        once = " once weak branches are contracted" if found.contracted else ""
        return f"No {found.noun} contradicts {'any of ' * (total > 1)}the reference's {branches}{once}"
    # Most of those that have the taxa to tell.
    held = sum(2 * branch.concordant > branch.decisive for branch in found.branches)
    beaten = sum(branch.beaten for branch in found.branches)
    if total == 1:
        (own,) = found.branches
        some = found.counted(own.decisive) + ("" if own.decisive == genes else " with the taxa to tell")
        backed = f"The only inner branch is in {own.concordant:,} of {some}"
        return f"{backed}; {'a' if beaten else 'no'} rival is commoner"
    if genes == 1:
        return f"The one {found.noun} has {held:,} of the {branches}, and contradicts {beaten:,}"
    which = "Each" if held == total else f"{held:,}" if held else "None"
    most = f"most {found.noun}s{'' if found.has.all() else ' that have the taxa'}"
    said = f"{which} of the {branches} {'are' if 1 < held < total else 'is'} found in {most}"
    if beaten:
        return f"{said}; {counted(beaten, 'is', 'are')} rarer than a rival"
    return said if held == total else f"{said}; none is rarer than a rival"


def panel_headline(found: Concordance, branch: Branch, names: Mapping[str, str]) -> str:
    rival = branch.rivals[0]
    own, theirs = ("has" if count == 1 else "have" for count in (branch.concordant, len(rival.genes)))
    concordant = f"{of_genes(found, branch.concordant)} {own} {displayed(branch.name, names)}"
    count = of_genes(found, len(rival.genes)).partition(" of ")[0]
    return f"{concordant}; {count} {theirs} {displayed(rival.name, names)}"
