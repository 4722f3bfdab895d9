"""A few lettered parts as an upright tree, small enough to stand beside its rival on a card."""

from itertools import count
from urllib.parse import quote

from .._messages.findings import Shape, Side, letter
from .markup import Element, tag

_STEP, _RISE, _STEM, _TEXT = 20, 7, 5, 14  # pixels: between tips, between forks, above the root, for letters


def small_tree(grouping: Side, colour: str) -> Element:
    foot = _STEM + _RISE * _height(grouping.shape)
    places = count()
    lines: list[str] = []
    letters: list[str] = []

    def draw(shape: Shape) -> tuple[float, float]:
        if isinstance(shape, int):
            x = _STEP * (next(places) + 0.5)
            letters.append(f'<text x="{x}" y="{foot + _TEXT - 2}">{letter(shape)}</text>')
            return x, foot
        y = foot - _RISE * _height(shape)
        below = [draw(child) for child in shape]
        lines.extend(f"M{x} {low}V{y}" for x, low in below)
        lines.append(f"M{below[0][0]} {y}H{below[-1][0]}")
        # A stem in line with a middle child would look like a crossing.
        return (below[0][0] + below[-1 - len(below) % 2][0]) / 2, y

    x, y = draw(grouping.shape)
    picture = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_STEP * len(letters)}" height="{foot + _TEXT}" '
        'font-family="system-ui, sans-serif" font-size="12" font-weight="600" text-anchor="middle">'
        f'<path d="M{x} 1V{y}{"".join(lines)}" fill="none" stroke="{colour}" stroke-width="2" '
        f'stroke-linecap="round"/>{"".join(letters)}</svg>'
    )
    return tag("img.grouping", src=f"data:image/svg+xml,{quote(picture)}", alt=grouping.text)


def _height(shape: Shape) -> int:
    return 0 if isinstance(shape, int) else 1 + max(map(_height, shape))
