"""How far the trees differ, in a line and for a caption."""

from collections.abc import Sequence

from .._findings.differences import differences
from .._findings.distances import distances
from .._findings.moves import Moves
from .._messages.words import counted, listed
from .._trees.comparison import Comparison


def tree_names(comparison: Comparison) -> dict[int, str]:
    """Return each tree's name by its number."""
    return {number: tree.name for number, tree in zip(comparison.numbers, comparison.trees, strict=True)}


def headline(comparison: Comparison, found: Sequence[Moves] | None) -> str:
    """Say in how many places the trees differ and, where they are `found`, how many moves explain that."""
    if not (count := len(differences(comparison))):
        return agreement(comparison)
    places = f"They differ in {counted(count, 'place')}"
    if not found:
        return places
    if len(found) == 1:
        bound = "" if found[0].optimal else f", and it takes at least {found[0].lower_bound:,}"
        return f"{places}; {counted(found[0].count, 'move explains', 'moves explain')} it{bound}"
    reference = tree_names(comparison)[found[0].trees[0]]
    least, most = min(each.count for each in found), max(each.count for each in found)
    if not most:
        return f"{places}, but none conflicts with {reference}"
    span = counted(most, "move") if least == most else f"{least:,} to {most:,} moves"
    doubt = "" if all(each.optimal for each in found) else ", or perhaps fewer"
    return f"{places}; each other tree is {span} from {reference}{doubt}"


def agreement(comparison: Comparison) -> str:
    """Say in what sense trees without a conflict agree."""
    once = f" once {comparison.agree_once} are contracted" if comparison.agree_once else ""
    if any(pair.rooted_rf for pair in distances(comparison)):
        return f"The trees do not conflict{once}, but differ in resolution"
    return f"The trees agree only{once}" if once else "The trees agree"


def caption_sentences(comparison: Comparison, found: Sequence[Moves] | None) -> list[str]:
    """Say how the whole trees differ. Linked trees cannot."""
    if comparison.links:
        return []
    if not (listing := differences(comparison)):
        said = agreement(comparison)
        return ["The trees have no incompatible clades." if said == "The trees agree" else f"{said}."]
    clades = counted(sum(each.incompatible_clades for each in listing), "incompatible clade")
    sentences = [f"The trees have {clades}, in {counted(len(listing), 'difference')}."]
    if found:
        names = tree_names(comparison)
        ways = [f"to {names[each.trees[1]]} by {count_of(each)}" for each in found]
        sentences.append(
            f"Cutting groups and attaching them elsewhere leads from {names[found[0].trees[0]]} "
            f"{listed(ways, len(ways))}."
        )
        if any(each.count for each in found):
            sentences.append("Other choices of groups may explain the trees as well.")
    return sentences


def count_of(found: Moves) -> str:
    """Return "6 moves (proven fewest)", or the bound where there is no proof."""
    if not found.count:
        return "no move"
    proof = "proven fewest" if found.optimal else f"at least {found.lower_bound:,} needed"
    return f"{counted(found.count, 'move')} ({proof})"
