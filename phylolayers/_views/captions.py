"""A caption's sentences on the signs that the overlay and the tanglegram share."""

from .._findings.differences import differences
from .._study import Study


def signs_in_words(study: Study) -> list[str]:
    comparison, sentences = study.comparison, []
    if study.style.numbers and study.view.compares_pairs and differences(comparison):
        sentences.append("Numbered marks are the differences, the strongest first.")
    if study.shows_moves and any(each.groups for each in study.moves or ()):
        sentences.append(
            "Bands behind the names mark the groups that moved (M1 is the largest), and diamonds the "
            "branches where they were cut."
        )
    if comparison.folds:
        inside = any(fold.conflicts for fold in comparison.folds.values())
        count = ", and ≠ counts the incompatible clades inside it" if inside else ""
        sentences.append(f"A triangle is a folded group; it grows with the logarithm of its size{count}.")
    return sentences
