"""How far the trees differ, in a line and for a caption."""

from collections.abc import Sequence

from .._findings.ages import compare_lengths, fork_ages
from .._findings.differences import differences
from .._findings.distances import distances
from .._findings.moves import Moves
from .._messages.words import counted, listed
from .._render.remembering import remembered
from .._trees.comparison import Comparison
from .ages.words import on_ages, undated_headline


def tree_names(comparison: Comparison) -> dict[int, str]:
    """Return each tree's name by its number."""
    return {number: tree.name for number, tree in zip(comparison.numbers, comparison.trees, strict=True)}


def headline(comparison: Comparison, found: Sequence[Moves] | None) -> str:
    """Say in how many places the trees differ and, where they are `found`, how many moves explain that."""
    if not (count := len(differences(comparison))):
        return agreement(comparison)
    return "; ".join([_in_places(comparison, count, found), *_on_ages(comparison)])


def _in_places(comparison: Comparison, count: int, found: Sequence[Moves] | None) -> str:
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
    """Say in what sense trees without a conflict agree, and whether their ages or lengths do."""
    once = f" once {comparison.agree_once} are contracted" if comparison.agree_once else ""
    if any(pair.rooted_rf for pair in distances(comparison)):
        said = f"The trees do not conflict{once}, but differ in resolution"
    elif once:
        said = f"The trees agree only{once}"
    else:
        trees = comparison.trees
        said = "Same topology on the common taxa" if any(comparison.missing) else "Same topology"
        if not comparison.timeline:
            lengths = remembered(comparison, "lengths", None, lambda: compare_lengths(trees))
            return undated_headline(lengths, len(trees), said)
    return "; ".join([said, *_on_ages(comparison)])


def _on_ages(comparison: Comparison) -> list[str]:
    if not (timeline := comparison.timeline):
        return []
    tree = comparison.trees[0]
    return [remembered(timeline, "ages", tree, lambda: on_ages(fork_ages(tree, timeline)))]


def caption_sentences(comparison: Comparison, found: Sequence[Moves] | None) -> list[str]:
    """Say how the whole trees differ. Linked trees cannot."""
    if comparison.links:
        return []
    if not (listing := differences(comparison)):
        return [f"{agreement(comparison)}."]
    clades = counted(sum(each.incompatible_clades for each in listing), "incompatible clade")
    sentences = [f"The trees have {clades}, in {counted(len(listing), 'difference')}."]
    sentences += [f"Among the clades that they share, {said}." for said in _on_ages(comparison)]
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
