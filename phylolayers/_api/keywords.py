"""The options as keywords, for type checkers. `python -m docs.keywords` writes this file."""

# ruff: noqa
# fmt: off
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict


class StyleKeywords(TypedDict, total=False):
    marks: Literal["conflicts", "all", "none"]
    numbers: bool
    moves: bool | None
    colour_by: str
    colour_clades: Sequence[tuple[int, str, str]]
    supports: bool
    conflict_supports: bool
    fold_counts: bool
    arcs: bool
    remarks: bool
    analysis_order: Sequence[int]
    hide_below: float
    strong_support: float
    cells: bool | None
    break_axis: bool
    region: str
    smooth: float | None
    names: bool
    italic: bool
    grey: bool
    legend: bool
    colours: Mapping[int, str] | Sequence[tuple[int, str]]
    table: object  # also a path, an open file or a data frame
    names_from: str
    ignore_case: bool
    strips: Sequence[str]
    follow: Sequence[str]
    light_rows: Sequence[str]
    light_clade: Sequence[str]
    preset: Literal["auto", "nature-single", "nature-double", "plos", "slide"]
    width_mm: float | None
    height_mm: float | None
    text_pt: float | None
    dpi: float | None
    outlines: bool
    pages: bool
    window: Sequence[float]


class MostKeywords(StyleKeywords, total=False):
    trees: Sequence[int]
    tree_names: Mapping[int, str] | Sequence[tuple[int, str]]
    kind: Literal["auto", "analysis", "sample", "genes", "windows"]
    burn_in: float
    consensus: bool
    support_from: Mapping[int, str] | Sequence[tuple[int, str]]
    support_scale: Mapping[int, float] | Sequence[tuple[int, float]]
    name_rule: str
    exact_names: bool
    rename: object  # also a path, an open file or a data frame
    species: object  # also a path, an open file or a data frame
    species_from: str
    copies: Literal["auto", "individuals", "paralogues"]
    taxa: Literal["all", "common"]
    drop: Sequence[str]
    rooting: Literal["auto", "as-written", "midpoint"]
    outgroup: Sequence[str]
    min_support: float
    contract_zero: bool
    focus: Sequence[str]
    fold: bool
    fit: Literal["page"] | int | None
    group_by: str
    keep: Sequence[str]
    only: Sequence[str]
    row_names: Mapping[str, str] | Sequence[tuple[str, str]]
    difference: int | None
    fold_clades: Sequence[Sequence[str]]
    open_clades: Sequence[Sequence[str]]
    view: Literal["overlay", "tanglegram", "concordance", "supports", "ages", "windows"]
    reference: int | None
    branch: int | None
    duplications: bool
    clades: object  # also a path, an open file or a data frame
    clade_column: str
    grid: bool
    cladogram: bool
    unit: str | Mapping[int, str] | Sequence[tuple[int, str]]
    youngest_date: str
    scatter: bool
    positions: object  # also a path, an open file or a data frame
    open_window: int | None
    links: object  # also a path, an open file or a data frame
    matrix: Literal["none", "path_correlation", "rf"]
    layers: Literal["clades", "lengths"] | int
    scale_depths: bool | None
    leaf_order: object  # also a path, an open file or a data frame
    rotate: Sequence[tuple[int, str, str]]
    root_order: Sequence[int]
    solver: Literal["auto", "two-trees", "two-trees-table", "three-layers", "general"]
    time_limit: float


class Keywords(MostKeywords, total=False):  # `concordance` has this one as a parameter of its own
    quartets: bool
