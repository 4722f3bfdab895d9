"""The labels of folded rows."""

from collections.abc import Sequence

from ..._comparison import Comparison, Fold
from ..._options import Options, Style
from ..._words import counted_taxa


def column_values(whole: Comparison, options: Options, style: Style) -> dict[str, str]:
    return {}


def labelled(
    whole: Comparison, groups: Sequence[Sequence[str]], options: Options, style: Style
) -> tuple[list[str], dict[str, Fold]]:
    folds = {f"{min(g)} … {max(g)} ({counted_taxa(len(g))})": Fold(tuple(g), False) for g in groups}
    return list(folds), folds
