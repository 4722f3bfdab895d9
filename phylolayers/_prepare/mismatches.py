"""Warnings about names that would match after a rule or a few renamings."""

from collections.abc import Collection, Sequence

from .._messages.notes import Note, Remedy
from .._options import Options
from .._trees.comparison import NearMiss
from .name_rules import suggested_rule
from .near_misses import near_misses, spelled_out

_MOST_IN_A_REMEDY = 50


def mismatches(sets: Sequence[Collection[str]], options: Options) -> tuple[list[NearMiss], Note | None]:
    """Return the near misses among the trees' names, and a warning that offers to match them."""
    if not options.name_rule and (found := suggested_rule(sets)):
        old, new = found.example
        cause = f"The names would match if each were cut as “{old}” is to “{new}”."
        return [], Note(
            cause, "name-rule", [Remedy("Match the names", {"name_rule": found.rule})], warning=True
        )
    if not (misses := near_misses(sets)):
        return [], None
    return misses, near_miss_note(misses, options)


def near_miss_note(misses: Sequence[NearMiss], options: Options) -> Note:
    """Return the warning, whose remedy adds to the renamings that are in force."""
    renames = (*options.rename, *((miss.name, miss.suggestion) for miss in misses))
    remedy = Remedy("Match them", {"rename": renames})
    if len(renames) > _MOST_IN_A_REMEDY:
        remedy = Remedy("Rename them", asks="rename")
    return Note(spelled_out(misses, advice=False), "near-misses", [remedy], warning=True)
