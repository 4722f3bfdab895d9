"""The user's named clades, under the names that the trees' taxa now have."""

from collections.abc import Callable, Sequence

from .._findings.supports import NamedClade, Witness
from .._messages.notes import InputError, Note, Remedy
from .._messages.words import counted, listed
from .._options import Options
from .._options.kinds import HIDDEN
from .names import matcher, with_hints


def named_clades(
    options: Options, analyses: Sequence[Witness], renamed: Callable[[str], str]
) -> tuple[list[NamedClade], list[str]]:
    """Return the clades that have a taxon in some analysis, and notes."""
    everyone = {taxon for own in analyses for taxon in own.tree.taxa} if options.clades else set()
    match, dropped = matcher(everyone), matcher(options.drop)

    def taxa(names: Sequence[str]) -> tuple[str, ...]:
        return tuple(sorted(set(filter(None, (match(name) or match(renamed(name)) for name in names)))))

    columns = list(dict.fromkeys(column for _, _, column, _ in options.clades if column not in ("", HIDDEN)))
    wanted = [title for title in columns if title.casefold() == options.clade_column.casefold()]
    if options.clade_column and columns and not wanted:
        cause = f"The table of clades has no column “{options.clade_column}”. It has {listed(columns, 12)}."
        raise InputError(cause, "clade-column", [Remedy("Use every column", {"clade_column": ""})])
    clades, unknown, empty, hollow = [], set(), [], []
    for name, names, column, parts in options.clades:
        if wanted and column in columns and column not in wanted:
            continue
        if column not in columns:  # a table may well have more taxa than the trees
            unknown |= {own for own in names if not (taxa([own]) or dropped(own))}
        if own := taxa(names):
            clades.append(NamedClade(name, own, column != HIDDEN))
        elif column != HIDDEN:
            empty.append(name)
        lacking = [a.name for a in analyses if any(a.tree.leaf_of.keys().isdisjoint(taxa(p)) for p in parts)]
        hollow += [f"{name} in {listed(lacking, 1)}"] if lacking and own and column != HIDDEN else []
    if options.clades and not clades:
        some = with_hints(options.clades[0][1][:2], everyone)
        cause = f"No tree has a taxon of the named clades, such as {some}."
        raise InputError(cause, "unknown-clades", [Remedy("Give other clades", asks="clades")])
    notes: list[str] = []
    if unknown:
        cause = f"No tree has {counted(len(unknown), 'taxon', 'taxa')} of the named clades"
        notes.append(Note(f"{cause}: {with_hints(sorted(unknown), everyone)}.", "clade-taxa", warning=True))
    if empty:
        notes.append(f"No tree has a taxon of {counted(len(empty), 'named clade')}: {listed(empty, 4)}.")
    if hollow:
        cause = (
            f"A whole component is missing, so the verdict is on the rest of the clade: {listed(hollow, 3)}."
        )
        notes.append(Note(cause, "clade-components", warning=True))
    return clades, notes
