"""What there is to say about a table of traits, and the taxa that its values stand for."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from .._messages.notes import Note, Remedy
from .._messages.words import counted, counted_taxa, listed
from .._options import Options
from .._reading.draft import number, shown
from .mismatches import near_miss_note
from .name_rules import suggested_rule
from .near_misses import near_misses
from .spelling import caseless
from .traits import Traits, spellings

ON_TRAITS = "traits"  # the kind of these notes, which are made anew whenever the options change
OFFERS_NAMES = "display-names"
_BINOMIAL = re.compile(r"(Candidatus |Ca\. )?[A-Z][a-z]+(_[A-Z])?[ _]([a-z]{2}|[x×][ _])")
_MOST_COMPARED = 20_000  # names, in the search for near misses
_IGNORE_CASE = {"ignore_case": True}


def trait_notes(traits: Traits, taxa: Collection[str], options: Options) -> Iterator[Note]:
    yield from _on_names(traits, taxa, options)
    if traits.of_tips:
        titles = listed(map(shown, traits.of_tips))
        yield Note(f"What the trees say of their tips serves as columns of a table: {titles}.", ON_TRAITS)
    if blanked := [f"{listed(sorted(own))} in {shown(t)}" for t, own in traits.blanked.items() if own]:
        yield Note(f"Took these for no value: {listed(blanked)}.", ON_TRAITS)
    if meant := [shown(title) for title, own in traits.columns.items() if "NA" in own.values()]:
        yield Note(f"Took NA for a value in {listed(meant)}. Leave a cell blank for no value.", ON_TRAITS)
    alike = {
        f"{listed(map(shown, group))} in {shown(title)}": title
        for title, own in traits.columns.items()
        for group in spellings(Counter(own.values()))
    }
    # It matters where the groups are drawn.
    drawn = [
        words
        for words, title in alike.items()
        if caseless(title) == caseless(options.group_by)
        or (title in traits.strips and not traits.varies(title))
    ]
    if alike:
        cause = f"Values that differ only in spelling count as different groups: {listed(drawn or alike, 2)}."
        yield Note(cause, ON_TRAITS, [Remedy("Merge them", _IGNORE_CASE)], warning=bool(drawn))
    if not traits.names and (title := species_column(traits, taxa)):
        code, name = min(traits.columns[title].items())
        cause = (
            f"Column {shown(title)} has species' names for the tips, such as {shown(name)} for {shown(code)}."
        )
        yield Note(cause, OFFERS_NAMES, [Remedy("Show these names", {"names_from": title})])


def _on_names(traits: Traits, taxa: Collection[str], options: Options) -> Iterator[Note]:
    unknown = [name for name, taxon in traits.lines if taxon is None]
    lacking = set(taxa).difference(taxon for _, taxon in traits.lines)
    if not (traits.lines and lacking):
        return
    by_form = {caseless(taxon): taxon for taxon in sorted(lacking)}
    if cased := {name: by_form[form] for name in unknown if (form := caseless(name)) in by_form}:
        pairs = listed((f"{shown(name)} for {shown(taxon)}" for name, taxon in cased.items()), 3)
        count = counted(len(cased), "name of the table matches", "names of the table match")
        cause = f"{count} a taxon but for the letter case: {pairs}."
        yield Note(cause, ON_TRAITS, [Remedy("Match them", _IGNORE_CASE)], warning=True)
    unknown, left = [name for name in unknown if name not in cased], lacking - set(cased.values())
    few = 0 < len(unknown) <= _MOST_COMPARED
    if len(left) == len(taxa):
        cause = (
            f"The table matches no taxon: it has {listed(map(shown, unknown), 2)}, and the trees have "
            f"{listed(map(shown, sorted(taxa)), 2)}."
        )
        # A rule cuts the names in the trees, so it helps only where those are the longer.
        found = suggested_rule([unknown, taxa]) if few and not options.name_rule else None
        rules = [found.rule] if found and found.example[0] in taxa else []
        yield Note(cause, ON_TRAITS, [Remedy("Cut the names", {"name_rule": own}) for own in rules], True)
        if rules:
            return
    # The taxa count twice, so that their spelling is the one suggested.
    if few and (misses := near_misses([unknown, left, left])):
        note = near_miss_note(misses, options)
        yield Note(f"In the table, {note.cause}", ON_TRAITS, note.remedies, warning=True)
    if 0 < len(left) < len(taxa):
        yield Note(
            f"The table has no line for {counted_taxa(len(left))}: {listed(sorted(left), 3)}.", ON_TRAITS
        )


def species_column(traits: Traits, taxa: Collection[str]) -> str:
    """Return the column that gives most taxa a species' name of their own, unless the taxa are such names."""

    def species(names: Collection[str]) -> int:
        return sum(bool(_BINOMIAL.match(name)) for name in set(names))

    counts = {title: species(own.values()) for title, own in traits.columns.items()}
    best = max(counts, key=lambda title: (counts[title], "species" in title.lower()), default="")
    return best if best and 2 * counts[best] > len(taxa) > 2 * species(taxa) else ""


def taxa_with(traits: Traits, name: str, kind: str) -> tuple[Sequence[str], Note | None]:
    """Return the taxa that have a value, which may be given as `column=value`, and a note that says so."""
    title, _, value = map(caseless, name.partition("="))
    titled = [own for own in traits.columns if value and caseless(own) == title]
    wanted = value if titled else caseless(name)
    found: dict[tuple[str, ...], str] = {}
    # A bare number is more likely a taxon that is gone.
    for title in titled or (traits.columns if number(name) is None else ()):
        column = traits.columns[title]
        values = {own for own in set(column.values()) if caseless(own) == wanted}
        if taxa := tuple(sorted(taxon for taxon, own in column.items() if own in values)):
            found.setdefault(taxa, title)
    if not found:
        return [name], None
    (taxa, title), *others = sorted(found.items(), key=lambda own: -len(own[0]))
    cause = f"{shown(name)} stands for {counted_taxa(len(taxa))}, by column {shown(title)}."
    if others:
        counts = listed(f"{len(own):,} by {shown(other)}" for own, other in others)
        cause += f" It could also mean {counts}: write {shown(f'{others[0][1]}={name}')} for that."
    return taxa, Note(cause, kind, warning=not all(set(own).issubset(taxa) for own, _ in others))
