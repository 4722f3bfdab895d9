"""How far the trees differ, in a line and for a caption."""

from collections import Counter
from collections.abc import Sequence

from .._findings.ages import compare_lengths, fork_ages
from .._findings.differences import differences
from .._findings.distances import distances
from .._findings.moves import Moves
from .._messages.words import counted, listed
from .._render.remembering import remembered
from .._trees.comparison import Comparison
from .ages.words import on_ages, undated_headline

_SMALL = 3  # branches of one tree, which still make one place


def tree_names(comparison: Comparison) -> dict[int, str]:
    """Return each tree's name by its number."""
    return {number: tree.name for number, tree in zip(comparison.numbers, comparison.trees, strict=True)}


def headline(comparison: Comparison, found: Sequence[Moves] | None) -> str:
    """Say how far the trees differ and, where they are `found`, how many moves explain that."""
    if not differences(comparison):
        return agreement(comparison)
    said, count = _extent(comparison, found[0].trees[0] if found else comparison.numbers[0])
    return "; ".join([said + _in_moves(comparison, count, found or (), said), *_on_ages(comparison)])


def _extent(comparison: Comparison, reference: int) -> tuple[str, int]:
    """Count the places, and return their number too. Where one is large, count branches, and return 0."""
    listing, trees = differences(comparison), comparison.trees
    sizes = [Counter(index for index, _ in own.clades) for own in listing]
    if max(max(own.values()) for own in sizes) <= _SMALL:
        return f"They differ in {counted(len(listing), 'place')}", len(listing)
    disputed = Counter(index for own in listing for index, _ in own.clades)
    at = comparison.numbers.index(reference)
    if disputed[at] <= _SMALL:
        at = disputed.most_common(1)[0][0]
    inner = [len(tree.parent) - len(tree.taxa) - 1 for tree in trees]
    alike = len({(disputed[index], count) for index, count in enumerate(inner)}) == 1
    whose = "" if alike else f" of {trees[at].name}"
    return f"They differ at {disputed[at]:,} of the {inner[at]:,} branches{whose}", 0


def _in_moves(comparison: Comparison, places: int, found: Sequence[Moves], after: str) -> str:
    if not found:
        return ""
    names, counts = tree_names(comparison), [own.count for own in found if own.count]
    reference = names[found[0].trees[0]]
    if not counts:
        return f", none of which involves {reference}"
    if sum(counts) < places:  # the rest lie between the other trees, and the two numbers would seem at odds
        return ""
    if len(found) == 1:
        bound = "" if found[0].optimal else f", and it takes at least {found[0].lower_bound:,}"
        return f"; {counted(counts[0], 'move explains', 'moves explain')} it{bound}"
    least, most = min(counts), max(counts)
    span = counted(most, "move") if least == most else f"{least:,} to {most:,} moves"
    doubt = "" if all(each.optimal for each in found) else ", or perhaps fewer"
    some = listed(names[own.trees[1]] for own in found if own.count) + (" are" if counts[1:] else " is")
    reference = "it" if after.endswith(f" of {reference}") else reference
    return f"; {'each other tree is' if len(counts) == len(found) else some} {span} from {reference}{doubt}"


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
