"""The colours of the slices, which a rival keeps on its card and in its overlay."""

from ..._findings.concordance import Branch, Verdict
from ..._options import Style
from ..._render import palette

# Agreement is cool, disagreement warm and silence pale; each differs from the others in lightness too.
COLOURS = ("#1b4f8f", "#e69f00", "#cc79a7", "#c8441b", "#bcc2ca", "#ffffff")
_FURTHER = ("#7a2810", "#f09a7a")  # for more rivals from the slice of other conflicts


def colours(style: Style) -> dict[Verdict, str]:
    return {verdict: palette.toned(colour, style) for verdict, colour in zip(Verdict, COLOURS, strict=True)}


def rival_colours(branch: Branch) -> list[str]:
    """Return the colour of a branch, and of each of its main rivals."""
    others = iter((COLOURS[Verdict.OTHER], *_FURTHER))
    kinds = [Verdict.CONCORDANT, *(rival.kind for rival in branch.main_rivals)]
    return [next(others) if kind == Verdict.OTHER else COLOURS[kind] for kind in kinds]
