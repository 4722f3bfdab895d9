"""The values that describe a drawing, shared by the page, the command line, the library and saved files."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any

from ._errors import InputError

ROOTINGS = ("auto", "as-written", "midpoint")
TAXA = ("all", "common")
VIEWS = ("overlay", "tanglegram")
SOLVERS = ("auto", "two-trees", "two-trees-table", "three-layers", "general")
MARKS = ("conflicts", "all", "none")
PRESETS = ("auto", "nature-single", "nature-double", "plos", "slide")


@dataclass(frozen=True, kw_only=True)
class Options:
    """What is compared and how it is laid out. Trees are numbered from 1, in the order given.

    Lists and dictionaries are stored as tuples, so an `Options` is immutable and hashable.
    """

    trees: Sequence[int] = ()  # none: all, or a few of the commonest topologies among many
    tree_names: Mapping[int, str] | Sequence[tuple[int, str]] = ()
    burn_in: float = 0  # the share of each file's trees to leave out, from its start
    consensus: bool = False  # add the majority consensus, numbered after the last tree
    support_from: Mapping[int, str] | Sequence[tuple[int, str]] = ()  # tree 0 stands for every tree
    exact_names: bool = False
    rename: Mapping[str, str] | Sequence[tuple[str, str]] = ()
    taxa: str = "all"
    drop: Sequence[str] = ()
    rooting: str = "auto"
    outgroup: Sequence[str] = ()
    min_support: float = 0  # up to 1 it is a share, above that a percentage
    contract_zero: bool = False
    # A list of taxa in these four stands for the smallest clade that holds them and that all trees have.
    focus: Sequence[str] = ()
    fold: bool = False
    fold_clades: Sequence[Sequence[str]] = ()
    open_clades: Sequence[Sequence[str]] = ()
    view: str = "overlay"
    links: Sequence[tuple[str, str]] = ()  # for a tanglegram of trees on different taxa
    layers: str | int = "clades"
    scale_depths: bool = False
    leaf_order: Sequence[str] = ()
    rotate: Sequence[tuple[int, str, str]] = ()  # a tree, and two taxa whose paths meet at the fork
    root_order: Sequence[int] = ()  # none: the best
    solver: str = "auto"
    time_limit: float = 60

    def __post_init__(self) -> None:
        _freeze(
            self,
            trees=[int],
            tree_names=[(int, str)],
            support_from=[(int, str)],
            rename=[(str, str)],
            drop=[str],
            outgroup=[str],
            focus=[str],
            fold_clades=[[str]],
            open_clades=[[str]],
            links=[(str, str)],
            leaf_order=[str],
            rotate=[(int, str, str)],
            root_order=[int],
        )
        _choose(self, taxa=TAXA, rooting=ROOTINGS, view=VIEWS, solver=SOLVERS)
        _bound(self, burn_in=(0, 0.99), min_support=(0, 100), time_limit=(0, 1e9))
        if self.layers not in ("clades", "lengths") and not (type(self.layers) is int and self.layers >= 2):
            raise InputError(f"layers must be clades, lengths or a whole number from 2, not {self.layers!r}.")


@dataclass(frozen=True, kw_only=True)
class Style:
    """How a drawing looks and at what size it is printed. None of it changes the layout."""

    marks: str = "conflicts"
    supports: bool = False
    italic: bool = False
    grey: bool = False
    legend: bool = True
    colours: Mapping[int, str] | Sequence[tuple[int, str]] = ()  # by tree number, as #rrggbb
    table: Sequence[Sequence[str]] = ()  # a header, then a line for each taxon, its name first
    follow: Sequence[str] = ()  # taxa whose paths to the roots are lit
    light_rows: Sequence[str] = ()
    light_clade: Sequence[str] = ()  # taxa whose paths to each other are lit
    preset: str = "auto"
    width_mm: float | None = None
    height_mm: float | None = None
    text_pt: float | None = None
    dpi: float | None = None
    outlines: bool = False
    pages: bool = False  # let a PDF run over several pages
    window: Sequence[float] = ()  # only a part: left and right in columns, top and bottom in rows

    def __post_init__(self) -> None:
        _freeze(
            self,
            colours=[(int, str)],
            table=[[str]],
            follow=[str],
            light_rows=[str],
            light_clade=[str],
            window=[float],
        )
        _choose(self, marks=MARKS, preset=PRESETS)
        _bound(self, width_mm=(20, 5000), height_mm=(20, 5000), text_pt=(1, 100), dpi=(10, 10_000))
        for colour in dict(self.colours).values():
            if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
                raise InputError(f"A colour is written like #0072b2, not {colour!r}.")
        w = self.window
        if w and not (len(w) == 4 and w[0] < w[1] and w[2] < w[3]):
            raise InputError("window must be four numbers: left, right, top and bottom, each pair rising.")


def _frozen(value: Any, shape: Any) -> Any:
    """Return `value` as nested tuples. A shape is a type, [shape] for any number, or a tuple of shapes."""
    if isinstance(shape, type):
        kind: Any = {int: Integral, float: Real}.get(shape, shape)
        if not isinstance(value, kind) or (shape is float and not math.isfinite(value)):
            raise TypeError
        return shape(value)
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise TypeError
    items = list(value.items() if isinstance(value, Mapping) else value)
    shapes = shape * len(items) if isinstance(shape, list) else shape
    return tuple(_frozen(item, inner) for item, inner in zip(items, shapes, strict=True))


def _spelled(shape: Any) -> str:
    if isinstance(shape, type):
        return {int: "tree number", float: "number", str: "text"}[shape]
    inner = ", ".join(map(_spelled, shape))
    return f"[{inner}, ...]" if isinstance(shape, list) else f"({inner})"


def _freeze(owner: Options | Style, **shapes: Any) -> None:
    for field in fields(owner):
        value = getattr(owner, field.name)
        if field.type is bool and not isinstance(value, bool):
            raise InputError(f"{field.name} must be True or False, not {value!r:.60}.")
        if shape := shapes.get(field.name):
            try:
                object.__setattr__(owner, field.name, _frozen(value, shape))
            except (TypeError, ValueError):
                raise InputError(f"{field.name} must be like {_spelled(shape)}, not {value!r:.60}.") from None


def _choose(owner: Options | Style, **choices: tuple[str, ...]) -> None:
    for name, allowed in choices.items():
        if getattr(owner, name) not in allowed:
            raise InputError(f"{name} must be one of {', '.join(allowed)}, not {getattr(owner, name)!r:.60}.")


def _bound(owner: Options | Style, **ranges: tuple[float, float]) -> None:
    for name, (least, most) in ranges.items():
        value = getattr(owner, name)
        if value is None and getattr(type(owner), name) is None:
            continue
        if not (isinstance(value, Real) and least <= float(value) <= most):
            raise InputError(
                f"{name} must be a number from {least:g} to the limit of {most:g}, not {value!r}."
            )
