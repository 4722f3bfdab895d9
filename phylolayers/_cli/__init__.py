"""The command line. It loads nothing heavy until a command runs."""

import argparse
import gc
import io
import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, redirect_stdout
from pathlib import Path
from typing import NoReturn

from .._messages.notes import OUR_FAULT, InputError, note_of
from .._messages.words import counted, counted_taxa, printable
from .._options import SETTINGS, flags
from .._options.kinds import spell_numbers
from .._options.settings import Stage
from .._system.files import read_file, unwritable, write_file
from .._system.limits import enough_memory
from .._system.progress import tell
from .._version import __version__
from . import ages, concordance, differences, supports, windows
from .common import changes_of, check_output, options_up_to, say
from .status import status_line

_BAD_INPUT, _OUR_FAULT, _INTERRUPTED = 2, 3, 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _named_file(text: str) -> tuple[str, str]:
    name, _, file = text.partition("=")
    if not (name and file):
        raise argparse.ArgumentTypeError(f"expected something like rows=rows.csv, not {text!r}")
    return name, file


def _parser() -> tuple[_Parser, dict[str, _Parser]]:
    parser = _Parser(
        prog="phylolayers",
        description="Overlay phylogenetic trees on one leaf axis, with the provably fewest crossings. "
        "With no command, the page opens.",
    )
    parser.add_argument("--version", action="version", version=f"phylolayers {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND")

    def command(name: str, run: Callable[[argparse.Namespace], None], about: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        added.set_defaults(run=run)
        return added

    serve = command("serve", _serve, "open the page")
    serve.add_argument(
        "files", nargs="*", metavar="FILE", type=Path, help="trees or a saved comparison to start with"
    )
    serve.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    serve.add_argument("--port", type=int, help="default: 8050, or the next free one")
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")

    draw = command("draw", _draw, "write a figure, a table or a saved comparison")
    draw.usage = "phylolayers draw FILE... -o OUT [options]"
    draw.add_argument("files", nargs="+", metavar="FILE", type=Path, help="trees, or one saved comparison")
    endings = "svg, pdf, png, tiff, eps, html; json (a saved comparison), csv (conflicts), nwk, nex (trees)"
    draw.add_argument(
        "-o", "--output", required=True, action="append", metavar="OUT", help=f"ends in {endings}"
    )
    draw.add_argument(
        "--save-table",
        action="append",
        default=[],
        type=_named_file,
        metavar="NAME=FILE",
        help="also write a CSV table: rows (each taxon's row), differences, moves, groups, branches or genes",
    )
    draw.add_argument("--caption", action="store_true", help="print a caption and a methods sentence")
    flags.add_flags(draw, SETTINGS)

    answers = {"differences": differences, "concordance": concordance, "supports": supports, "ages": ages}
    for name, module in answers.items():
        module.add_arguments(command(name, module.run, module.ABOUT))

    windows.add_arguments(command("windows", windows.run, windows.ABOUT))

    info = command("info", _info, "say what was read")
    flags.add_flags(info, ("kind", "burn_in"))
    topologies = command("topologies", _topologies, "group many trees by topology")
    flags.add_flags(topologies, options_up_to(Stage.SURVEY))
    for reader in (info, topologies):
        reader.add_argument("files", nargs="+", metavar="FILE", type=Path)
        reader.add_argument("--json", action="store_true", help="print everything, as JSON")

    solve = command("solve", _solve, "order the layers of a problem given as JSON")
    solve.add_argument("problem", metavar="PROBLEM.json")
    flags.add_flags(solve, ("solver", "time_limit"))
    return parser, commands.choices


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser, commands = _parser()
    try:
        if words[:1] in (["-h"], ["--help"], ["--version"]):
            with _printing():
                parser.parse_args(words)
        name = words.pop(0) if words and words[0] in commands else "serve"
        with _printing():
            given = commands[name].parse_intermixed_args(words)
        with enough_memory(can_fit=False), nullcontext() if name == "serve" else _working():
            given.run(given)
    except InputError as error:
        say([f"phylolayers: {flags.with_flags(note_of(error))}"])
        return _OUR_FAULT if note_of(error).kind == OUR_FAULT else _BAD_INPUT
    except KeyboardInterrupt:
        say(["phylolayers: interrupted."])
        return _INTERRUPTED
    return 0


@contextmanager
def _working() -> Iterator[None]:
    # NumPy would start a thread for each core, which we do not use, and reserve memory for each.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # By default the collector goes through the trees, which are all alive, again and again.
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        with _printing(), status_line():
            yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def _printing() -> Iterator[None]:
    """Print all at the end, where a failure can only be that of standard output."""
    text = io.StringIO()
    try:
        with redirect_stdout(text):
            yield
    finally:
        try:
            print(text.getvalue(), end="", flush=True)
        except OSError as error:
            # Python would try again, and complain, as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):  # the reader, such as `head`, has had enough
                raise unwritable("standard output", error) from None


def _solving(crossings: int, bound: int) -> None:
    tell(f"Solving: {crossings:,} crossings, lower bound {bound:,}")


def _serve(given: argparse.Namespace) -> None:
    from .._web.serving import serve

    serve(given.files, given.host, given.port, not given.no_browser)


def _draw(given: argparse.Namespace) -> None:
    from .._api.drawing import draw
    from .._exchange.export import kind_of

    for out in given.output:
        check_output(out, given.files if kind_of(out) != "json" else [])
    for _, out in given.save_table:
        check_output(out, given.files)
    drawing = draw(given.files, progress=_solving, **changes_of(given))
    tell("Writing")
    tables = [(out, drawing.table(name)) for name, out in given.save_table]
    notes = drawing.save(*given.output)
    for out, text in tables:
        write_file(out, text.encode("utf-8-sig"))
    say([*drawing.notes, *notes, f"{drawing.headline()}.", drawing.summary()])
    if given.caption:
        print(drawing.caption(), drawing.methods(), sep="\n\n")


def _info(given: argparse.Namespace) -> None:
    from .._api.reading import info

    found = info(given.files, **changes_of(given))
    say(found["notes"])
    if given.json:
        print(json.dumps(found))
        return
    for tree in found["trees"]:
        supports = counted(len(tree["supports"]), "support")
        if tree["readings"]:
            supports += f" from {tree['support_from']} (readings: {', '.join(tree['readings'])})"
        about = f"{counted_taxa(len(tree['taxa']))}, {'rooted' if tree['rooted'] else 'unrooted'}, {supports}"
        print(printable(f"{tree['number']:>4}  {tree['name']} ({tree['file']}): {about}"))
    for own in found["sets"]:
        if len(own["trees"]) > 1:
            kind = " ".join(filter(None, [own["method"].replace("mcmc", "MCMC"), own["kind"]]))
            print(printable(f"Set {own['name']}: {kind}, trees {spell_numbers(own['trees'])}"))


def _topologies(given: argparse.Namespace) -> None:
    from .._api.reading import topologies

    found = topologies(given.files, **changes_of(given))
    say(found["notes"])
    if given.json:
        print(json.dumps(found))
        return
    for group in found["groups"]:
        print(f"{counted(len(group), 'tree'):>12}: {spell_numbers(group)}")


def _solve(given: argparse.Namespace) -> None:
    from .._api.problems import solve

    data = read_file(given.problem)
    try:
        try:
            problem = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not JSON: {error}.") from None
        answer = solve(problem, progress=_solving, **changes_of(given))
    except InputError as error:
        if note_of(error).kind == OUR_FAULT:
            raise
        raise InputError(f"{given.problem}: {error}") from None
    print(json.dumps(answer))
