"""Warnings about names that would match after a rule or a few renamings."""

from collections.abc import Collection, Sequence
from itertools import permutations

from .._messages.notes import Note, Remedy
from .._options import Options
from .._trees.comparison import NearMiss
from .name_rules import suggested_rule
from .near_misses import near_misses, spelled_out
from .species import has_copies, ways_with_copies

_MOST_IN_A_REMEDY = 50


def mismatches(sets: Sequence[Collection[str]], options: Options) -> tuple[list[NearMiss], Note | None]:
    """Return the near misses among the trees' names, and a warning that offers to match them."""
    shared = len(set().union(*sets)) < sum(map(len, sets))
    if not (shared or options.exact_names) and any(has_copies(set(a), b) for a, b in permutations(sets, 2)):
        cause = "The tips are named after the species of another tree, and some species have several."
        return [], Note(cause, "copies", ways_with_copies(len(sets)), warning=True)
    if not options.name_rule and (found := suggested_rule(sets)):
        old, new = found.example
        cause = f"The names would match if each were cut as “{old}” is to “{new}”."
        return [], Note(
            cause, "name-rule", [Remedy("Match the names", {"name_rule": found.rule})], warning=True
        )
    misses = near_misses(sets)
    # Genes of one species differ in their ends, and are no spellings of each other.
    tagged = all(miss.reason == "suffix" for miss in misses)
    found = suggested_rule(sets, may_repeat=True) if tagged and not (shared or options.name_rule) else None
    if found and any(map(str.isdigit, found.example[0].replace(found.example[1], ""))):
        old, new = found.example
        cause = f"These look like gene families, in which “{old}” is a gene of “{new}”."
        changes = {"name_rule": found.rule, "view": "concordance"}
        return [], Note(cause, "name-rule", [Remedy("Count them by species", changes)], warning=True)
    return misses, near_miss_note(misses, options) if misses else None


def near_miss_note(misses: Sequence[NearMiss], options: Options) -> Note:
    """Return the warning, whose remedy adds to the renamings that are in force."""
    renames = (*options.rename, *((miss.name, miss.suggestion) for miss in misses))
    remedy = Remedy("Match them", {"rename": renames})
    if len(renames) > _MOST_IN_A_REMEDY:
        remedy = Remedy("Rename them", asks="rename")
    return Note(spelled_out(misses, advice=False), "near-misses", [remedy], warning=True)
