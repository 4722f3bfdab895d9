"""What to tell the user about the supports of a file."""

from collections.abc import Iterable, Sequence

from .._messages.notes import Note, Remedy
from .._messages.words import listed
from .supports import PLACES, Supports

_MOST_REMEDIES = 4
_SOURCES = {
    "label": "the fork labels",
    "bracket": "the numbers in square brackets",
    "colon": "the numbers after a second colon",
}


def source_of(key: str) -> str:
    """Say where a reading's numbers stand in the file."""
    if key in PLACES:
        return f"the {key} number of each fork's label"
    if (place := key.removeprefix("bracket-")) in PLACES:
        return f"the {place} number in each pair of square brackets"
    return _SOURCES.get(key, f"the values of {key}")


def reading_remedies(keys: Iterable[str]) -> list[Remedy]:
    """Offer other readings, to each tree that has them."""
    return [Remedy(f"Use {source_of(key)}", {"support_from": ((0, key),)}) for key in keys][:_MOST_REMEDIES]


def support_notes(file: str, trees: Sequence[Supports]) -> list[Note]:
    """Say which numbers were taken, and warn where that was a guess."""
    choices = [(tree, tree.chosen) for tree in trees]
    read = {key: tree.measures[key] for tree, key in choices if key != "none"}
    doubts = {key: doubt for tree, own in choices if own == "none" for key, doubt in tree.doubts.items()}
    guesses = {
        guess: key for tree, own in choices for key, guess in tree.guesses.items() if own in (key, "none")
    }
    others = [key for key in dict.fromkeys(key for tree in trees for key in tree.readings) if key not in read]
    measured = {key for tree in trees for key, measure in tree.measures.items() if measure.name}
    remedies = reading_remedies(
        dict.fromkeys([*doubts, *sorted(others, key=lambda key: key not in measured)])
    )

    notes = []
    if read:
        sources = listed(source_of(key) + (f" ({own.name})" if own.name else "") for key, own in read.items())
        if "column" in guesses:
            cause = f"{file}: it is not certain which number is the support. It was read from {sources}."
            notes.append(Note(cause, "doubtful-support", remedies, warning=True))
        else:
            notes.append(
                Note(f"{file}: supports were read from {sources}.", "supports", [] if doubts else remedies)
            )
    if doubts or (others and not read):
        why = f", since {listed(dict.fromkeys(doubts.values()))}" if doubts else ""
        cause = f"{file}: no supports were read{' for some trees' if read else ''}{why}."
        guessed = "ids" in guesses
        notes.append(Note(cause, "doubtful-support" if guessed else "no-supports", remedies, warning=guessed))
    guessed_scales = (tree.measures[key] for tree, key in choices if tree.guesses.get(key) == "scale")
    if counts := next(guessed_scales, None):
        cause = f"{file}: the supports look like counts of {counts.top:g} replicates."
        remedy = Remedy("Give the number of replicates", asks="support_scale")
        notes.append(Note(cause, "doubtful-scale", [remedy], warning=True))
    if odd := sorted({value for tree, key in choices for value in tree.odd.get(key, ())}):
        values = listed((f"{value:g}" for value in odd), 3)
        cause = f"{file}: a branch marked {values} counts as having no support, since that is off the scale."
        notes.append(Note(cause, "odd-support", warning=odd[-1] > 0))
    return notes
