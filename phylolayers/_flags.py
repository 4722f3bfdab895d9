"""The flags of `draw`: how each is read into an option, and how an option is spelled as one."""

import argparse
import csv
import io
import os
import re
import shlex
import subprocess
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from . import _options
from ._options import Options, Style

_MOST_NUMBERS = 100_000


@dataclass(frozen=True)
class Flag:
    field: str
    help: str
    metavar: str = ""  # none for a switch
    read: Callable[[str], Any] = str
    spell: Callable[[Any], str] = str
    choices: Sequence[str] | None = None
    repeats: bool = False
    name: str = ""

    @property
    def flag(self) -> str:
        return "--" + (self.name or self.field).replace("_", "-")


def _reader(example: str, read: Callable[[str], Any]) -> Callable[[str], Any]:
    def checked(text: str) -> Any:
        try:
            return read(text)
        except (ValueError, csv.Error):
            raise argparse.ArgumentTypeError(f"expected something like {example}, not {text!r}") from None

    return checked


def _numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for part in text.split(","):
        first, last = map(int, part.split("-") if "-" in part else (part, part))
        if not 0 <= last - first < _MOST_NUMBERS:
            raise ValueError
        numbers += range(first, last + 1)
    return numbers


def spell_numbers(numbers: Iterable[int]) -> str:
    """Return "1,2,5-7"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else _commas(run) for run in runs)


def split_names(text: str) -> list[str]:
    """Split at commas; a name that has one goes in double quotes."""
    return [
        name.strip()
        for line in csv.reader(text.splitlines(), skipinitialspace=True)
        for name in line
        if name.strip()
    ]


def _commas(items: Iterable[object]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="").writerow(items)
    return out.getvalue()


def _numbered(text: str) -> tuple[int, str]:
    number, value = text.split("=", 1)
    return int(number), value


def _pair(text: str) -> tuple[str, str]:
    one, other = split_names(text)
    return one, other


def _rotation(text: str) -> tuple[int, str, str]:
    number, pair = _numbered(text)
    return number, *_pair(pair)


def _choice(field: str, choices: Sequence[str], about: str) -> Flag:
    return Flag(field, about, "|".join(choices), choices=choices)


def _number(field: str, metavar: str, about: str) -> Flag:
    return Flag(field, about, metavar, _reader("1.5", float), "{:.10g}".format)


def _taxa(field: str, about: str, repeats: bool = False, name: str = "") -> Flag:
    return Flag(field, about, "A,B", _reader("A,B", split_names), _commas, repeats=repeats, name=name)


def _by_tree(field: str, name: str, value: str, about: str) -> Flag:
    spell = "{0[0]}={0[1]}".format
    return Flag(field, about, f"N={value}", _reader(f"2={value}", _numbered), spell, repeats=True, name=name)


def _file(field: str, about: str) -> Flag:
    return Flag(field, about, "FILE", Path)


SOLVING = (
    _choice("solver", _options.SOLVERS, "default: auto"),
    _number("time_limit", "SECONDS", "return the best drawing and its bound by then; default: 60"),
)
GROUPING = (
    _number("burn_in", "SHARE", "leave out this share of each file's trees, such as 0.25"),
    Flag("exact_names", "match names only where they are spelled exactly alike"),
    _file("rename", "two columns: a name, and the name that it should have"),
    Flag("same", "rename one taxon", "OLD,NEW", _reader("OLD,NEW", _pair), _commas, repeats=True),
)
GROUPS: dict[str, Sequence[Flag]] = {
    "trees and taxa": (
        Flag("trees", "which trees to draw", "1,2,5-7", _reader("1,2,5-7", _numbers), spell_numbers),
        _by_tree("tree_names", "tree_name", "NAME", "call tree N by this name"),
        Flag("consensus", "add the majority consensus, numbered after the last tree"),
        *GROUPING,
        _choice("taxa", _options.TAXA, "all taxa (default), or those that every tree has"),
        _taxa("drop", "leave these taxa out"),
        _taxa("focus", "draw only the smallest shared clade that holds these taxa"),
    ),
    "roots and supports": (
        _choice("rooting", _options.ROOTINGS, "auto (default) roots unrooted trees to agree with the others"),
        _taxa("outgroup", "root every tree on these taxa"),
        Flag(
            "support_from",
            "which values are the supports, or none; `info` lists them",
            "[N=]KEY",
            lambda text: _numbered(text) if re.match(r"\d+=", text) else (0, text),
            lambda pair: f"{pair[0]}=" * bool(pair[0]) + str(pair[1]),
            repeats=True,
        ),
        _number("min_support", "X", "contract branches with less support: 0.7 and 70 mean the same"),
        Flag("contract_zero", "contract branches of length zero"),
    ),
    "layout": (
        _choice("view", _options.VIEWS, "default: overlay"),
        _file("links", "for a tanglegram of hosts and parasites: pairs, or a matrix"),
        Flag(
            "root_order",
            "top to bottom, by tree number; default: best",
            "best|2,1,3",
            _reader("best or 2,1,3", lambda text: [] if text == "best" else _numbers(text)),
            _commas,
        ),
        Flag(
            "layers",
            "place forks by clades (default) or by lengths, or cut the trees to N layers",
            "clades|lengths|N",
            lambda text: int(text) if text.isdecimal() else text,
        ),
        Flag("scale_depths", "with --layers lengths, give all trees the same depth"),
        _file("leaf_order", "your order of the taxa, one a line"),
        Flag(
            "rotate",
            "turn the fork of tree N at which A and B meet",
            "N=A,B",
            _reader("2=A,B", _rotation),
            lambda turn: f"{turn[0]}={_commas(turn[1:])}",
            repeats=True,
        ),
        Flag("fold", "fold the subtrees on which all trees agree"),
        _taxa("fold_clades", "fold the smallest shared clade that holds these taxa", True, "fold_clade"),
        _taxa("open_clades", "open that clade", True, "open_clade"),
        *SOLVING,
    ),
    "look": (
        _choice("marks", _options.MARKS, "which crossings are marked; default: conflicts"),
        Flag("supports", "write supports on the branches"),
        Flag("italic", "set the names of taxa in italics"),
        Flag("grey", "tell the trees apart by dashes, not by colour"),
        Flag("legend", "draw a legend (default)"),
        _by_tree("colours", "colour", "#RRGGBB", "the colour of tree N"),
        _file("table", "a CSV or TSV table of taxa, for colour strips and display names"),
        _taxa("follow", "light the paths from these taxa to the roots"),
        _taxa("light_rows", "mark the rows of these taxa as at stake"),
        _taxa("light_clade", "light the paths between these taxa"),
    ),
    "print": (
        _choice("preset", _options.PRESETS, "page and text size; auto (default) grows with the drawing"),
        _number("width_mm", "W", "the exact width"),
        _number("height_mm", "H", "the exact height"),
        _number("text_pt", "PT", "the text size"),
        _number("dpi", "N", "the resolution of a PNG or TIFF"),
        Flag("outlines", "turn text into outlines"),
        Flag("pages", "let a PDF run over several pages"),
        Flag(
            "window",
            "only a part: left and right in columns, top and bottom in rows",
            "L,R,T,B",
            _reader("0,9,10,40", lambda text: [float(part) for part in text.split(",")]),
            _commas,
        ),
    ),
}
FLAGS = [flag for flags in GROUPS.values() for flag in flags]


def add_flags(group: Any, flags: Iterable[Flag]) -> None:
    """Flags that are not given stay out of the result, so a saved comparison keeps its own values."""
    for flag in flags:
        how: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
        if flag.metavar:
            action = "append" if flag.repeats else "store"
            how = {"action": action, "type": flag.read, "metavar": flag.metavar, "choices": flag.choices}
        group.add_argument(flag.flag, dest=flag.field, default=argparse.SUPPRESS, help=flag.help, **how)


def command_line(
    files: Sequence[str], out: str, options: Options, style: Style, tables: Mapping[str, str]
) -> str:
    """Return the command that draws with these values. `tables` names the files that some came from."""
    words = ["phylolayers", "draw", *("./" * file.startswith("-") + file for file in files), "-o", out]
    for flag in FLAGS:
        field = "rename" if flag.field == "same" else flag.field
        owner = options if hasattr(options, field) else style
        value = getattr(owner, field)
        if flag.read is Path:
            values = [tables[field]] if field in tables else []
        elif value == getattr(type(owner), field):
            continue
        elif not flag.metavar:
            words.append(flag.flag if value else flag.flag.replace("--", "--no-"))
            continue
        else:
            values = [flag.spell(one) for one in (value if flag.repeats else [value])]
        for text in values:
            words += [f"{flag.flag}={text}"] if text.startswith("-") else [flag.flag, text]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
