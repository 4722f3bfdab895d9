"""The stage that chooses what each row stands for."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from .._checks.trees import check_part
from .._clades.surgery import pruned
from .._layout.arrangement import arrangement
from .._layout.wishes import row_finder
from .._messages.errors import InputError
from .._messages.notes import Note
from .._messages.words import counted_taxa, listed
from .._options import Options, Style
from .._prepare.links import NO_SHARED_CLADES
from .._prepare.names import found_taxa, with_hints
from .._prepare.weak import agree_once
from .._solvers.budget import UNLIMITED, Budget
from .._trees.comparison import Comparison
from .account import account
from .folds import Taxa, with_rows
from .rowing import Arranger, Rowing

_PLAIN = Style()
_FEWEST_ROWS = 2


def in_rows(
    whole: Comparison,
    options: Options,
    style: Style = _PLAIN,
    most_rows: int | None = None,
    extra_rows: bool = True,
    groups: Sequence[Sequence[str]] = (),
    budget: Budget = UNLIMITED,
) -> Comparison:
    """Return the comparison, folded and fitted as the options ask.

    `most_rows` is the limit, by default the number in `options.fit`. It counts `extra_rows` in the views that
    have them. Each of `groups` is one row, or as few as the trees allow, and nothing joins it.
    """
    whole = with_only(whole, options)
    limit = most_rows or (options.fit if isinstance(options.fit, int) else None)
    folds = bool(options.fold or limit or options.group_by)
    if not (folds or options.fold_clades or groups):
        return whole
    if whole.links:
        return _linked(whole, options, style, limit)
    taxa = Taxa(whole, options, style)
    rowing = Rowing(taxa, groups, folds, bool(limit))
    if limit:
        comparison = _fitted(rowing, limit, Arranger(extra_rows, budget))
    else:
        comparison = with_rows(taxa, rowing.row(rowing.groups))[0]
    notes = [*rowing.notes, *_unknown(whole, options.keep if limit and not options.only else (), "to keep")]
    if options.fold and not limit and not comparison.folds:
        notes.append("Nothing is folded: but for any that were opened, no taxa are siblings in all trees.")
    return _with_account(comparison, taxa.column if taxa.by_value else "", notes)


def _fitted(rowing: Rowing, limit: int, arrange: Arranger, taken: Collection[str] = ()) -> Comparison:
    """Fit the trees; and where the user's order takes further rows, fit them again to fewer."""
    options, room, first = rowing.taxa.options, limit, None
    while room >= _FEWEST_ROWS:
        try:
            fit = rowing.fitted(room, arrange)
        except InputError:
            if first is None:
                raise
            break
        comparison, labels = with_rows(rowing.taxa, fit.row, taken)
        comparison = replace(comparison, most_rows=limit)
        if not arrange.extra_rows:
            return comparison
        row_of = ({labels[at]: row for at, row in enumerate(own) if row >= 0} for own in fit.places.tolist())
        comparison = replace(comparison, row_of=tuple(row_of), cut_short=arrange.cut_short)
        first = first or comparison
        unbounded = replace(comparison, most_rows=None)
        wished = arrangement(unbounded, comparison.folded, replace(options, layers="clades"), arrange.budget)
        if (height := len(wished.rows.taxa)) <= limit:
            return comparison
        room = min(room, fit.height) * limit // height
    assert first is not None
    return first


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
        rowing = Rowing(taxa, (), taxa.by_value or bool(limit), bool(limit))
        if limit:
            sides.append(_fitted(rowing, limit, Arranger(False, UNLIMITED), taken))
        else:
            sides.append(with_rows(taxa, rowing.row(rowing.groups), taken)[0])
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
    return _with_account(comparison, column, [note for note in sides[0].notes if note in sides[1].notes])


def _with_account(comparison: Comparison, column: str, notes: Sequence[str]) -> Comparison:
    methods = account(comparison, column)
    return replace(
        comparison,
        notes=(*comparison.notes, *(Note(method, "rows") for method in methods), *notes),
        methods=(*comparison.methods, *methods),
    )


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
    return replace(
        whole,
        numbers=numbers,
        agree_once=agree_once(whole.uncontracted, dict(zip(numbers, trees, strict=True))),
        trees=trees,
        folded=trees,
        links=links,
        missing=tuple(tuple(taxon for taxon in whole.missing[at] if taxon in taxa) for at in stay),
        full_supports=tuple(top for at, top in enumerate(whole.full_supports) if at in stay),
        notes=(
            *whole.notes,
            *(Note(text, "only") for text in said),
            *_unknown(whole, options.only, "to draw"),
        ),
        methods=(*whole.methods, *said),
    )


def _unknown(whole: Comparison, names: Sequence[str], purpose: str) -> list[str]:
    found = found_taxa(whole.trees, whole.renamed, [[name] for name in names])
    if unknown := [name for name, taxa in zip(names, found, strict=True) if not taxa]:
        everyone = {taxon for tree in whole.trees for taxon in tree.taxa}
        return [f"No drawn tree has {with_hints(unknown, everyone)}, given {purpose}."]
    return []
