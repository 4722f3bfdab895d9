"""The options as flags: for the parser, the shown command, remedies and the manual."""

import argparse
import os
import shlex
import subprocess
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from .._messages.notes import Note, Remedy, worded
from . import GROUPS, SETTINGS, Options, Style, value_of
from .kinds import Kind
from .settings import Flag


def flag_name(name: str, flag: Flag) -> str:
    return "--" + (flag.name or name.replace("_", "-"))


def _grouped(names: Collection[str]) -> Iterator[tuple[str, list[tuple[str, Flag]]]]:
    for group in GROUPS:
        own = [(name, setting) for name, setting in SETTINGS.items() if setting.group == group]
        if flags := [(name, flag) for name, setting in own if name in names for flag in setting.flags]:
            yield group, flags


def _reader(kind: Kind) -> Callable[[str], Any]:
    def checked(text: str) -> Any:
        try:
            return kind.read(text)
        except ValueError:
            expected = f"expected something like {kind.example}, not {text!r}"
            raise argparse.ArgumentTypeError(expected) from None

    return checked


def add_flags(parser: argparse.ArgumentParser, names: Collection[str]) -> None:
    """Flags that are not given stay out of the result, so a saved comparison keeps its own values."""
    for title, flags in _grouped(names):
        group = parser.add_argument_group(title)
        for name, flag in flags:
            kind = flag.kind
            how: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
            if kind.metavar:
                how = {"type": _reader(kind), "metavar": kind.metavar, "choices": kind.choices}
                how["action"] = "append" if kind.repeats else "store"
            spelled = flag_name(name, flag)
            group.add_argument(spelled, dest=spelled, default=argparse.SUPPRESS, help=flag.help, **how)


def given_values(given: argparse.Namespace) -> dict[str, list[Any]]:
    """Return, for each option that was given, the values of its flags."""
    found = vars(given)
    values = {
        name: [found[spelled] for flag in setting.flags if (spelled := flag_name(name, flag)) in found]
        for name, setting in SETTINGS.items()
    }
    return {name: own for name, own in values.items() if own}


def _words(name: str, flag: Flag, value: Any) -> list[str]:
    spelled, kind = flag_name(name, flag), flag.kind
    if not kind.metavar:
        return [spelled if value else spelled.replace("--", "--no-", 1)]
    words = []
    for text in map(kind.spell, value if kind.repeats else [value]):
        words += [f"{spelled}={text}"] if text.startswith("-") else [spelled, text]
    return words


def _joined(words: Sequence[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _as_flags(remedy: Remedy) -> str:
    ways = []
    for name, value in remedy.changes.items():
        flag = SETTINGS[name].flags[-1]
        unsets = flag.kind.metavar and value in (None, "", (), [])
        ways.append(f"no {flag_name(name, flag)}" if unsets else _joined(_words(name, flag, value)))
    if remedy.asks:
        flag = SETTINGS[remedy.asks].flags[0]
        ways.append(f"{flag_name(remedy.asks, flag)} {flag.kind.metavar}")
    return " ".join(ways)


def with_flags(text: str) -> str:
    """Word a note or an error for the command line."""
    note = Note.of(text)
    return ("Warning: " if note.warning else "") + worded(note.cause, note.remedies, _as_flags)


def command_line(
    files: Sequence[str], out: str, options: Options, style: Style, tables: Mapping[str, str]
) -> str:
    """Return the command that draws with these values. `tables` names the files that some came from."""
    words = ["phylolayers", "draw", *(f"./{file}" if file.startswith("-") else file for file in files)]
    words += ["-o", out]
    for _, flags in _grouped(SETTINGS):
        for name, flag in flags:
            if flag.kind.from_file:
                words += _words(name, flag, tables[name]) if name in tables else []
            elif (value := value_of(name, options, style)) != flag.kind.default:
                words += _words(name, flag, value)
    return _joined(words)


def manual_table() -> str:
    """Return every option as Markdown."""
    lines = ["| Flag | In Python | Meaning |", "|---|---|---|"]
    for title, flags in _grouped(SETTINGS):
        lines.append(f"| **{title.capitalize()}** | | |")
        for name, flag in flags:
            usage = " ".join([flag_name(name, flag), flag.kind.metavar]).strip()
            if flag.kind.default is True:
                usage += "`, `" + usage.replace("--", "--no-", 1)
            cells = f"`{usage}`", f"`{name}`", f"{flag.help[0].upper()}{flag.help[1:]}."
            lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    return "\n".join(lines)
