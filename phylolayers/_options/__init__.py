"""Every option, declared once for the page, the command line, the library and saved files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from .._messages.brief import brief
from . import kinds, times
from .settings import Flag, Stage, check, option, settings_of

SURVEY, PREPARE, FOLD, PLAN, SOLVE, LOOK = Stage
GROUPS = TREES, ROOTS, ROWS, LAYOUT, SUPPORTS, TIME, WINDOWS, APPEARANCE, PRINT = (
    "trees and taxa",
    "roots and supports",
    "rows",
    "layout",
    "the supports view",
    "dated trees",
    "the windows view",
    "look",
    "print",
)
ViewName = Literal["overlay", "tanglegram", "concordance", "supports", "ages", "windows"]
Solver = Literal["auto", "two-trees", "two-trees-table", "three-layers", "general"]
Preset = Literal["auto", "nature-single", "nature-double", "plos", "slide"]
VIEWS, SOLVERS, PRESETS = map(get_args, (ViewName, Solver, Preset))
ByTree = Mapping[int, str] | Sequence[tuple[int, str]]
Renames = Mapping[str, str] | Sequence[tuple[str, str]]


@brief
@dataclass(frozen=True, kw_only=True)
class Options:
    """What is compared and how it is laid out. Trees are numbered from 1, in the order given.

    Each field is an option of `phylolayers draw`; the manual's page "Options" explains them all. Lists and
    dictionaries are stored as tuples, so an `Options` is immutable and hashable, and one name stands for a
    list of one. Raises `InputError` for a value of the wrong kind.

        >>> phylolayers.Options(outgroup="Platypus", min_support=70).outgroup
        ('Platypus',)
    """

    trees: Sequence[int] = option(
        kinds.TREES, PREPARE, TREES, "which trees to draw; default: all, or a few typical ones among many"
    )
    tree_names: ByTree = option(
        kinds.by_tree("NAME"), PREPARE, TREES, "call tree N by this name", flag="tree-name"
    )
    kind: Literal["auto", "analysis", "sample", "genes", "windows"] = option(
        kinds.choice("auto", "analysis", "sample", "genes", "windows"),
        SURVEY,
        TREES,
        "what the files and folders with several trees hold; default: from the evidence",
    )
    burn_in: float = option(
        kinds.number("SHARE", 0, 0.99, 0),
        SURVEY,
        TREES,
        "leave out this share of each MCMC run, from its start, such as 0.25",
    )
    consensus: bool = option(
        kinds.switch(), PREPARE, TREES, "add the majority consensus, numbered after the last tree"
    )
    support_from: ByTree = option(
        kinds.by_tree("KEY", every_tree=True),
        SURVEY,
        ROOTS,
        "which values are the supports, or none; `info` lists them",
    )
    support_scale: Mapping[int, float] | Sequence[tuple[int, float]] = option(
        kinds.by_tree("TOP", every_tree=True, value=float),
        SURVEY,
        ROOTS,
        "the value that means full support, such as the number of replicates",
    )
    name_rule: str = option(
        kinds.text("RULE"),
        SURVEY,
        TREES,
        "cut names so that they match: no-number, no-R, before:X, before-last:X, after:X, after-last:X, "
        "field:N:X, first:N:X or trim:N:M:X",
    )
    exact_names: bool = option(
        kinds.switch(), SURVEY, TREES, "match names only where they are spelled exactly alike"
    )
    rename: Renames = option(
        kinds.table([(str, str)]),
        SURVEY,
        TREES,
        "a table of names, and the names that they should have",
        also=Flag("same", kinds.PAIRS, "rename one taxon"),
    )
    species: Mapping[str, Any] | Sequence[tuple[str, str]] = option(
        kinds.SPECIES, PREPARE, TREES, "which species or group each tip belongs to: ASTRAL's map, or a table"
    )
    species_from: str = option(
        kinds.text("COLUMN"),
        PREPARE,
        TREES,
        "take the species from this column of that file, or of the table",
    )
    copies: Literal["auto", "individuals", "paralogues"] = option(
        kinds.choice("auto", "individuals", "paralogues"),
        PREPARE,
        TREES,
        "what several tips of a species are; default: individuals with a map, else from the evidence",
    )
    taxa: Literal["all", "common"] = option(
        kinds.choice("all", "common"), PREPARE, TREES, "all taxa (default), or those that every tree has"
    )
    drop: Sequence[str] = option(kinds.TAXA, SURVEY, TREES, "leave these taxa out")
    rooting: Literal["auto", "as-written", "midpoint"] = option(
        kinds.choice("auto", "as-written", "midpoint"),
        SURVEY,
        ROOTS,
        "auto (default) roots unrooted trees to agree with the others",
    )
    outgroup: Sequence[str] = option(kinds.TAXA, SURVEY, ROOTS, "root every tree on these taxa")
    min_support: float = option(
        kinds.number("X", 0, 100, 0),
        SURVEY,
        ROOTS,
        "contract branches with less support: 0.7 and 70 mean the same",
    )
    contract_zero: bool = option(
        kinds.switch(True),
        SURVEY,
        ROOTS,
        "contract inner branches that have no length to speak of (default)",
    )
    focus: Sequence[str] = option(
        kinds.TAXA, PREPARE, TREES, "draw only the smallest shared clade that holds these taxa"
    )
    fold: bool = option(kinds.switch(), FOLD, ROWS, "fold all that holds no conflict")
    fit: Literal["page"] | int | None = option(
        kinds.count_or(["page"], 4, None),
        FOLD,
        ROWS,
        "at most N rows, or as many as the preset's page holds; it folds first, then sets taxa aside",
    )
    group_by: str = option(
        kinds.text("COLUMN"), FOLD, ROWS, "each folded row holds one value of this column of the table"
    )
    keep: Sequence[str] = option(kinds.TAXA, FOLD, ROWS, "never set these taxa aside")
    only: Sequence[str] = option(kinds.TAXA, FOLD, ROWS, "draw only these taxa, such as those of one row")
    row_names: Renames = option(kinds.PAIRS, FOLD, ROWS, "give a folded row another name", flag="row-name")
    difference: int | None = option(
        kinds.ordinal(), FOLD, ROWS, "draw this difference alone, with the rest folded"
    )
    fold_clades: Sequence[Sequence[str]] = option(
        kinds.CLADES, FOLD, ROWS, "fold the smallest shared clade that holds these taxa", flag="fold-clade"
    )
    open_clades: Sequence[Sequence[str]] = option(
        kinds.CLADES, FOLD, ROWS, "open the smallest shared clade that holds these taxa", flag="open-clade"
    )
    view: ViewName = option(kinds.choice(*VIEWS), PREPARE, LAYOUT, "the kind of picture; default: overlay")
    reference: int | None = option(
        kinds.ordinal(numbered=True),
        PREPARE,
        TREES,
        "the tree that moves and concordance are measured against; default: the first, or "
        "for concordance the consensus where all trees come from one file",
    )
    branch: int | None = option(
        kinds.ordinal(),
        FOLD,
        LAYOUT,
        "overlay the rivals of this branch; in the ages view zoom to it, and in the windows view follow it; "
        "1 is the most disputed",
    )
    quartets: bool = option(
        kinds.switch(), PREPARE, LAYOUT, "in the concordance view, pies show the shares of quartets"
    )
    duplications: bool = option(
        kinds.switch(), FOLD, LAYOUT, "in the concordance view, mark the duplications of gene families"
    )
    clades: Mapping[Any, Any] | Sequence[Any] = option(
        kinds.NAMED_CLADES,
        PREPARE,
        SUPPORTS,
        "named clades to look for: DiscoVista's file, or a table of taxa in which each value names one",
        also=Flag("clade", kinds.NAMED_CLADE, "name one clade"),
    )
    clade_column: str = option(kinds.text("COLUMN"), PREPARE, SUPPORTS, "take clades from this column alone")
    grid: bool = option(
        kinds.switch(True), FOLD, SUPPORTS, "draw named clades as a grid, in place of the tree (default)"
    )
    cladogram: bool = option(
        kinds.switch(), FOLD, SUPPORTS, "draw the reference, or a chain of trees, without lengths"
    )
    unit: str | ByTree = option(
        times.UNITS,
        PREPARE,
        TIME,
        "the time that a length of 1 stands for, such as '100 Myr' or years, in all trees or in tree N",
    )
    youngest_date: str = option(
        times.DATE,
        PREPARE,
        TIME,
        "the youngest tip's date: 2019-07-02 for a calendar axis, or a fossil's '66 Ma'",
    )
    scatter: bool = option(kinds.switch(), FOLD, TIME, "in the ages view, plot age against age")
    positions: Sequence[Sequence[Any]] = option(
        kinds.POSITIONS,
        PREPARE,
        WINDOWS,
        "a line for each window, with its chromosome, start and end; or BED",
    )
    open_window: int | None = option(
        kinds.ordinal(numbered=True), FOLD, WINDOWS, "overlay the window with this tree on the reference"
    )
    links: Sequence[tuple[str, str]] = option(
        kinds.table([(str, str)]),
        PREPARE,
        LAYOUT,
        "for a tanglegram of hosts and parasites: pairs, or a matrix",
    )
    matrix: Literal["none", "path_correlation", "rf"] = option(
        kinds.choice("none", "path_correlation", "rf"),
        FOLD,
        LAYOUT,
        "in the tanglegram view, draw the matrix of the trees' likeness by this measure",
    )
    layers: Literal["clades", "lengths"] | int = option(
        kinds.count_or(["clades", "lengths"], 2, "clades"),
        PLAN,
        LAYOUT,
        "place forks by clades (default) or by lengths, or cut the trees to N layers",
    )
    scale_depths: bool | None = option(
        kinds.switch(None),
        PLAN,
        LAYOUT,
        "by lengths, give all trees the same depth; default: for undated trees that differ greatly",
    )
    leaf_order: Sequence[str] = option(
        kinds.table([str]), FOLD, LAYOUT, "your order of the taxa: a list, or a table with their places"
    )
    rotate: Sequence[tuple[int, str, str]] = option(
        kinds.ROTATIONS, FOLD, LAYOUT, "turn the fork of tree N at which A and B meet"
    )
    root_order: Sequence[int] = option(
        kinds.ORDER, SOLVE, LAYOUT, "top to bottom, by tree number; default: best"
    )
    solver: Solver = option(
        kinds.choice(*SOLVERS), SOLVE, LAYOUT, "how the layers are ordered; default: auto"
    )
    time_limit: float = option(
        kinds.number("SECONDS", 0, 1e9, 60),
        SOLVE,
        LAYOUT,
        "return the best answer and its bound by then; default: 60",
    )

    def __post_init__(self) -> None:
        check(self)


def _fits(options: Options) -> bool:
    return bool(options.fit or options.difference)


def _folds(options: Options) -> bool:
    return bool(_fits(options) or options.fold or options.fold_clades or options.group_by or options.branch)


def _fits_page(options: Options) -> bool:
    return options.fit == "page"


@brief
@dataclass(frozen=True, kw_only=True)
class Style:
    """How a drawing looks and at what size it is printed. It changes the layout only through folded rows.

    Each field is an option of `phylolayers draw`. Raises `InputError` for a value of the wrong kind.

        >>> phylolayers.Style(preset="nature-double", colours={1: "#0072b2"}).colours
        ((1, '#0072b2'),)
    """

    marks: Literal["conflicts", "all", "none"] = option(
        kinds.choice("conflicts", "all", "none"),
        LOOK,
        APPEARANCE,
        "which crossings are marked; default: conflicts",
    )
    numbers: bool = option(
        kinds.switch(True), LOOK, APPEARANCE, "number the differences and the moves on the picture (default)"
    )
    moves: bool | None = option(
        kinds.switch(None), LOOK, APPEARANCE, "colour the groups that moved; default: in a tanglegram"
    )
    colour_by: str = option(
        kinds.text("COLUMN"),
        LOOK,
        APPEARANCE,
        "colour a chain's links by this column of the table or the tips, or by none; default: by lineage",
    )
    colour_clades: Sequence[tuple[int, str, str]] = option(
        kinds.ROTATIONS,
        LOOK,
        APPEARANCE,
        "colour a chain's links by the clade of tree N in which A and B meet",
        flag="colour-clade",
    )
    supports: bool = option(kinds.switch(), LOOK, APPEARANCE, "write supports on all branches")
    conflict_supports: bool = option(
        kinds.switch(True), LOOK, APPEARANCE, "write each tree's support where the trees conflict (default)"
    )
    fold_counts: bool = option(
        kinds.switch(True), LOOK, APPEARANCE, "count the conflicts inside each folded row, after ≠ (default)"
    )
    arcs: bool = option(kinds.switch(True), LOOK, APPEARANCE, "join the rows of one name by an arc (default)")
    remarks: bool = option(
        kinds.switch(True),
        LOOK,
        APPEARANCE,
        "say below the picture what it leaves out, and if its root is arbitrary (default)",
    )
    analysis_order: Sequence[int] = option(
        replace(kinds.TREES, metavar="2,1,3"), LOOK, SUPPORTS, "left to right, each by the number of a tree"
    )
    hide_below: float = option(
        kinds.number("X", 0, 100, 0),
        LOOK,
        SUPPORTS,
        "write – for values below this: 0.5 and 50 mean the same",
    )
    strong_support: float = option(
        kinds.number("X", 0, 100, 90), LOOK, SUPPORTS, "the least support that counts as strong; default: 90"
    )
    cells: bool | None = option(
        kinds.switch(None), LOOK, SUPPORTS, "a row of cells in place of numbers; default: from five analyses"
    )
    break_axis: bool = option(
        kinds.switch(True),
        LOOK,
        TIME,
        "shorten the old end of the axis, or a chain's longest branches, if they squeeze the rest (default)",
    )
    region: str = option(
        kinds.text("CHR[:FROM-TO]"), LOOK, WINDOWS, "draw one chromosome, or a part of it such as X:1-500000"
    )
    smooth: float | None = option(
        kinds.number("SPAN", 0, 1e12),
        LOOK,
        WINDOWS,
        "a running mean over this many bases, or 0 for raw weights; default: by the number of windows",
    )
    names: bool = option(
        kinds.switch(True),
        FOLD,
        APPEARANCE,
        "draw the names (default); without them any number of rows fits the page",
    )
    italic: bool = option(
        kinds.switch(),
        LOOK,
        APPEARANCE,
        "set species' names in italics; strain codes, sp. and families stay upright",
    )
    grey: bool = option(kinds.switch(), LOOK, APPEARANCE, "tell the trees apart by dashes, not by colour")
    legend: bool = option(kinds.switch(True), FOLD, APPEARANCE, "draw a legend (default)", when=_fits_page)
    colours: ByTree = option(kinds.COLOURS, LOOK, APPEARANCE, "the colour of tree N", flag="colour")
    table: Sequence[Sequence[str]] = option(
        kinds.table([[str]]),
        FOLD,
        APPEARANCE,
        "a line for each taxon, for colour strips, groups and display names; its values can stand for taxa",
        when=_folds,
    )
    names_from: str = option(
        kinds.text("COLUMN"), FOLD, APPEARANCE, "show this column's values as the taxa's names", when=_folds
    )
    ignore_case: bool = option(
        kinds.switch(),
        FOLD,
        APPEARANCE,
        "match the table's names and values whatever their case",
        when=_folds,
    )
    strips: Sequence[str] = option(
        kinds.COLUMNS, FOLD, APPEARANCE, "the columns that get colour strips, or none", when=_folds
    )
    follow: Sequence[str] = option(
        kinds.TAXA, FOLD, APPEARANCE, "light the paths from these taxa to the roots", when=_fits
    )
    light_rows: Sequence[str] = option(
        kinds.TAXA, LOOK, APPEARANCE, "mark the rows of these taxa as at stake"
    )
    light_clade: Sequence[str] = option(kinds.TAXA, LOOK, APPEARANCE, "light the paths between these taxa")
    preset: Preset = option(
        kinds.choice(*PRESETS),
        FOLD,
        PRINT,
        "page and text size; auto (default) grows with the drawing",
        when=_fits_page,
    )
    width_mm: float | None = option(
        kinds.number("W", 20, 5000), FOLD, PRINT, "the exact width", when=_fits_page
    )
    height_mm: float | None = option(
        kinds.number("H", 20, 5000), FOLD, PRINT, "the exact height", when=_fits_page
    )
    text_pt: float | None = option(kinds.number("PT", 1, 100), FOLD, PRINT, "the text size", when=_fits_page)
    dpi: float | None = option(kinds.number("N", 10, 10_000), LOOK, PRINT, "the resolution of a PNG or TIFF")
    outlines: bool = option(kinds.switch(), LOOK, PRINT, "turn text into outlines")
    pages: bool = option(kinds.switch(), LOOK, PRINT, "let a PDF run over several pages")
    window: Sequence[float] = option(
        kinds.WINDOW, LOOK, PRINT, "only a part: left and right in columns, top and bottom in rows"
    )

    def __post_init__(self) -> None:
        check(self)


SETTINGS = settings_of(Options) | settings_of(Style)
TABLES = tuple(name for name, setting in SETTINGS.items() if setting.kind.from_file)


def value_of(name: str, options: Options, style: Style) -> Any:
    return getattr(options if hasattr(options, name) else style, name)


def with_changes(options: Options, style: Style, changes: Mapping[str, Any]) -> tuple[Options, Style]:
    """Apply changes to whichever of the two has each field."""
    if unknown := changes.keys() - SETTINGS.keys():
        raise TypeError(f"{min(unknown)!r} is no field of Options or Style")
    own = {name: value for name, value in changes.items() if hasattr(options, name)}
    return replace(options, **own), replace(style, **{n: v for n, v in changes.items() if n not in own})


def stage_key(stage: Stage, options: Options, style: Style) -> tuple[Any, ...]:
    """Return all values on which the result of a stage depends."""
    return tuple(
        (name, value_of(name, options, style))
        for name, setting in SETTINGS.items()
        if setting.stage <= stage and (setting.when is None or setting.when(options))
    )
