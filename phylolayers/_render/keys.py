"""The keys of what is drawn in a part of a scene."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .scene import Key, Scene, Sign

Window = tuple[float, float, float, float]  # left, right, top and bottom
Ink = tuple[str, str | None]  # "fill" or "edge", and a colour
WHOLE: Window = (-np.inf, np.inf, -np.inf, np.inf)


def keys_within(scene: Scene, window: Window) -> list[list[Key]]:
    """Return the legend without the keys of what lies wholly outside, and without their titles."""
    inside = set(inks(scene, window))
    outside, lines = set(inks(scene, WHOLE)) - inside, []
    for keys in scene.legend:
        kept = [key for key in keys if ink_of(key) not in outside]
        lines.append([] if len(kept) < len(keys) and not any(key.sign for key in kept) else kept)
    return lines


def ink_of(key: Key) -> Ink | None:
    """Return what tells the marks of a key from all others."""
    return ("support", None) if key.role == "support" else _main_ink(key.sign) if key.sign else None


def _main_ink(sign: Sign) -> Ink:
    return ("fill", sign[0].fill) if sign[0].fill else ("edge", sign[0].edge)


def inks(scene: Scene, window: Window) -> Iterator[Ink]:
    left, right, top, bottom = window

    def reaches(xs: ArrayLike, ys: ArrayLike) -> bool:
        """Whether any shape does, each a point or a row of them."""
        x, y = (np.reshape(own, (len(np.atleast_1d(own)), -1)) for own in (xs, ys))
        across = (x.max(axis=1) >= left) & (x.min(axis=1) <= right)
        return bool((across & (y.max(axis=1) > top) & (y.min(axis=1) < bottom)).any())

    lines = [(tree.colour, *tree.paths(np.arange(len(tree.first) - 1))) for tree in scene.trees]
    for colour, x, y in lines + [(own.colour, own.x, own.y) for own in scene.strokes if len(own.x) > 1]:
        if reaches(*(np.column_stack([own[:-1], own[1:]]) for own in (x, y))):
            yield "edge", colour
    yield from (("fill", own.fill) for own in scene.areas if len(own.x) and reaches(own.x, own.y))
    yield from (_main_ink((own.shape,)) for own in scene.marks if reaches(own.x, own.y))
    yield from (_main_ink(own.sign) for own in scene.symbols if reaches(own.x, own.y))
    yield from (("fill", own.colour) for own in scene.numbers if reaches(*np.transpose(own.places)))
    yield from (("support", None) for own in scene.supports if reaches(own.x, own.top))
    for pie in (own for own in scene.pies if reaches(own.x, own.y)):
        shares = pie.shares or [1] * len(pie.colours)
        yield from (("fill", colour) for colour, share in zip(pie.colours, shares, strict=True) if share)
        yield "edge", pie.flag
    for own in (own for own in scene.callouts if reaches(own.x, own.y)):
        fills = (
            own.dot,
            *(behind for _, _, behind in own.pieces),
            *(cell for row in own.cells for cell in row),
        )
        yield from (("fill", colour) for colour in fills)
