"""The stage that chooses what each row stands for."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from .._checks.trees import check_part
from .._clades.surgery import pruned
from .._layout.arrangement import arrangement
from .._layout.wishes import row_finder
from .._messages.notes import InputError
from .._messages.words import counted_taxa, listed
from .._options import Options, Style
from .._prepare.links import NO_SHARED_CLADES
from .._prepare.names import found_taxa, with_hints
from .._prepare.weak import agree_once
from .._solvers.budget import UNLIMITED
from .._trees.comparison import Comparison
from .account import account, telling
from .folding import Folding
from .folds import Taxa, drawn
from .rows import height
from .where import on_strays

_PLAIN = Style()
_FEWEST_ROWS = 2


def in_rows(
    whole: Comparison,
    options: Options,
    style: Style = _PLAIN,
    most_rows: int | None = None,
    extra_rows: bool = True,
) -> Comparison:
    """Return the comparison, folded and fitted as the options ask.

    `most_rows` is the limit, by default the number in `options.fit`. It counts `extra_rows` in the views that
    have them.
    """
    whole = with_only(whole, options)
    limit = most_rows or (options.fit if isinstance(options.fit, int) else None)
    if not (limit or options.fold or options.group_by or options.fold_clades):
        return whole
    if whole.links:
        return _linked(whole, options, style, limit)
    taxa = Taxa(whole, options, style)
    folding = Folding(taxa, folds=bool(options.fold or options.group_by), fits=bool(limit))
    comparison = _fitted(folding, limit, extra_rows, taken=())
    notes = [*folding.notes, *_unknown(whole, options.keep if limit and not options.only else (), "to keep")]
    if options.fold and not limit and not comparison.folds:
        notes.append("Nothing is folded: but for any that were opened, no taxa are siblings in all trees.")
    comparison = telling(comparison, account(comparison, taxa.column if taxa.by_value else ""), "rows", notes)
    return telling(comparison, on_strays(comparison, folding.strays, taxa.namer), "strays")


def _fitted(folding: Folding, limit: int | None, extra_rows: bool, taken: Collection[str]) -> Comparison:
    """Fit the folded trees to any limit; and where the user's order takes further rows, again to fewer."""
    if not limit:
        return drawn(folding.taxa, folding.rows(), taken)
    options = replace(folding.taxa.options, layers="clades")
    room, tried = limit, list[Comparison]()
    while room >= _FEWEST_ROWS and (rows := folding.fitted(room, extra_rows)):
        unbounded = drawn(folding.taxa, rows, taken)
        comparison = replace(unbounded, most_rows=limit)
        if not extra_rows:
            return comparison
        wished = len(arrangement(unbounded, comparison.folded, options, UNLIMITED)[0].taxa)
        if wished <= limit:
            return comparison
        tried.append(comparison)
        room = min(room, height(rows)) * limit // wished
    if not tried:
        raise folding.refusal(limit)
    return tried[0]


def _linked(whole: Comparison, options: Options, style: Style, limit: int | None) -> Comparison:
    """Linked trees share no taxa, so each is cut into rows by itself, and the links join the rows."""
    if options.fold_clades or not (limit or options.group_by):
        whole = replace(whole, notes=tuple(dict.fromkeys([*whole.notes, NO_SHARED_CLADES])))
    if not (limit or options.group_by):
        return whole
    column = Taxa(whole, options, style).column
    options = replace(options, fold=False, fold_clades=(), open_clades=())
    taken = {taxon for tree in whole.trees for taxon in tree.taxa}
    sides = []
    for tree in whole.trees:
        taxa = Taxa(replace(whole, trees=(tree,), notes=()), options, style)
        folding = Folding(taxa, folds=taxa.by_value, fits=bool(limit))
        sides.append(_fitted(folding, limit, extra_rows=False, taken=taken))
        taken |= sides[-1].folds.keys()
    one, other = (row_finder(side) for side in sides)
    links = tuple(dict.fromkeys((one[a], other[b]) for a, b in whole.links if a in one and b in other))
    if not links:  # without one they would pass for trees on the same taxa
        if set(first := min(whole.links)) <= set(options.keep):
            raise InputError(f"No link joins the two trees within {limit} rows. Fit them to more.")
        return _linked(whole, replace(options, keep=(*first, *options.keep)), style, limit)
    comparison = replace(
        whole,
        folded=tuple(side.folded[0] for side in sides),
        folds={label: fold for side in sides for label, fold in side.folds.items()},
        links=links,
        set_aside=tuple(taxon for side in sides for taxon in side.set_aside),
        most_rows=limit,
    )
    # A name that one tree lacks may well be the other's.
    notes = [note for note in sides[0].notes if note in sides[1].notes]
    return telling(comparison, account(comparison, column), "rows", notes)


def with_only(whole: Comparison, options: Options) -> Comparison:
    """Cut the whole trees down to the taxa of `options.only`. A tree that has none of them is left out."""
    if not options.only:
        return whole
    everyone = {taxon for tree in whole.trees for taxon in tree.taxa}
    taxa = set(found_taxa(whole.trees, whole.renamed, [options.only])[0])
    if not taxa:
        raise InputError(
            f"No drawn tree has {with_hints(options.only, everyone)}, given as the taxa to draw."
        )
    # Of linked trees, one side may be named alone.
    for side, tree in enumerate(whole.trees if whole.links else ()):
        if taxa.isdisjoint(tree.taxa):
            taxa |= {link[side] for link in whole.links if link[1 - side] in taxa}
    stay = [at for at, tree in enumerate(whole.trees) if not taxa.isdisjoint(tree.taxa)]
    links = tuple(link for link in whole.links if taxa.issuperset(link))
    if whole.links and not links:
        raise InputError(f"No link joins the two trees within {listed(sorted(taxa), 3)}. Name more taxa.")
    said = [f"Only {counted_taxa(len(taxa))} of the {len(everyone):,} are drawn and compared."]
    if left_out := [tree.name for at, tree in enumerate(whole.trees) if at not in stay]:
        said.append(f"None of them is in {listed(left_out, 12)}.")
    trees = tuple(pruned(whole.trees[at], taxa) for at in stay)
    for at, tree in zip(stay, trees, strict=True):
        check_part(tree, whole.trees[at])
    numbers = tuple(whole.numbers[at] for at in stay)
    part = replace(
        whole,
        numbers=numbers,
        agree_once=agree_once(whole.uncontracted, dict(zip(numbers, trees, strict=True))),
        trees=trees,
        folded=trees,
        links=links,
        missing=tuple(tuple(taxon for taxon in whole.missing[at] if taxon in taxa) for at in stay),
        full_supports=tuple(top for at, top in enumerate(whole.full_supports) if at in stay),
    )
    return telling(part, said, "only", _unknown(whole, options.only, "to draw"))


def _unknown(whole: Comparison, names: Sequence[str], purpose: str) -> list[str]:
    found = found_taxa(whole.trees, whole.renamed, [[name] for name in names])
    if unknown := [name for name, taxa in zip(names, found, strict=True) if not taxa]:
        everyone = {taxon for tree in whole.trees for taxon in tree.taxa}
        return [f"No drawn tree has {with_hints(unknown, everyone)}, given {purpose}."]
    return []
