"""Downloads and previews. Large ones are made in a process of their own, so that they hold up nobody.

Within one process, Matplotlib draws one figure at a time and all threads share one processor.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar, cast

from .._exchange import export
from .._messages.notes import InputError
from .._render.presets import PRESETS
from .._stored.trees import Json
from .._study import Study
from .._system import limits

_T = TypeVar("_T")
FIGURES = ("pdf", *(kind for kind in export.PRINTED if kind != "pdf"), "html")
_FILE_NAMES = {"json": "comparison", "csv": "conflicts", "nwk": "trees", "nex": "trees"}
# Up to these sizes an export takes about as long as a process takes to start.
_FEW_LEAVES = 1200  # of all trees together, as drawn
_FEW_NODES = 100_000  # of a layout, which grows with the trees' depth too
_FEW_TAXA = 5000  # of all trees together, which files of data list even where they are folded
_FEW_PIXELS = 20_000_000
_ROW_MM = 4.5  # where the page is as tall as the rows need
_NICENESS = 3  # any nicer, and a machine that is inferring trees would starve it
_SLOTS = threading.BoundedSemaphore(limits.EXPORTS_AT_ONCE)
# Not multiprocessing: it would fork a server's threads, or else run the server's main module again.
_CHILD = [sys.executable, "-P", "-m", __name__]


def data_kinds(study: Study) -> dict[str, str]:
    """Return the label of each download that is no figure."""
    kinds = {"json": "Save comparison", "nwk": "Newick", "nex": "NEXUS"}
    kinds |= {name: own.label for name, own in export.tables_of(study).items()}
    return kinds | ({"csv": label} if (label := study.view.controls.csv) else {})


def file(study: Study, wanted: Json) -> tuple[str, bytes, Sequence[str]]:
    """Return a download's name, which takes nothing from a user's file, its content and notes on it."""
    kind = wanted["kind"]
    if wanted.keys() - {"kind", "time"}:
        return *study.view.download(study, kind, wanted), []
    if kind in export.KINDS:
        return f"{_FILE_NAMES.get(kind, 'figure')}.{kind}", *exported(study, kind)
    data = export.table(study, kind)  # it refuses any other name
    return f"{kind}.csv", data, []


def exported(study: Study, kind: str) -> tuple[bytes, Sequence[str]]:
    """Return the file and notes on it, or raise InputError."""
    large = _draws_much(study)
    if kind in ("png", "tiff"):
        large = large or _pixels(study) > _FEW_PIXELS
    elif kind not in export.PRINTED:
        large = large or sum(len(tree.taxa) for tree in study.comparison.trees) > _FEW_TAXA
    return _made(export.exported, study, kind, large)


def previewed(study: Study, kind: str) -> tuple[bytes, str, list[str]]:
    """Return the first page of that file as a PNG, its size in words, and all notes on it."""
    return _made(_preview, study, kind, _draws_much(study))


def _preview(study: Study, kind: str) -> tuple[bytes, str, list[str]]:
    from .._render.printing import preview  # Matplotlib takes a second to load

    scene = study.scene()
    image, size, notes = preview(scene, study.style, kind)
    return image, size, [*scene.notes, *notes]


def _draws_much(study: Study) -> bool:
    leaves = sum(len(tree.taxa) for tree in study.layout.trees)
    return leaves > _FEW_LEAVES or study.layout.size > _FEW_NODES


def _pixels(study: Study) -> float:
    style, preset = study.style, PRESETS[study.style.preset]
    height = style.height_mm or min(preset.most_height_mm, _ROW_MM * study.row_count)
    return (style.width_mm or preset.width_mm) * height * ((style.dpi or preset.dpi) / 25.4) ** 2


def _made(make: Callable[[Study, str], _T], study: Study, kind: str, apart: bool) -> _T:
    can_fit = study.options.fit != "page"
    with limits.enough_memory(can_fit):
        if not apart:
            return make(study, kind)
        with _SLOTS:
            answer = _asked(pickle.dumps((make, study, kind, can_fit), pickle.HIGHEST_PROTOCOL), can_fit)
    if isinstance(answer, InputError):
        raise answer
    return cast(_T, answer)


def _asked(question: bytes, can_fit: bool) -> object:
    """Pickles pass only between this process and its own child, through pipes."""
    try:
        child = subprocess.run(
            _CHILD,
            input=question,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            timeout=limits.PAGE_SECONDS,
            check=True,
        )
    except subprocess.TimeoutExpired:
        cause = f"This export is past the page's limit of {limits.PAGE_SECONDS} s. The command line has none."
    except subprocess.CalledProcessError:
        cause = (
            "The export ended before it was done. The server may have run out of memory; its log has more."
        )
    except OSError as error:
        cause = f"The server could not start the export: {error.strerror}."
    else:
        return pickle.loads(child.stdout)
    return InputError(cause, "limit", limits.smaller_picture(can_fit))


def _answer() -> None:
    # Whatever a library prints must not get into the answer.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as out:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        if hasattr(os, "nice"):
            os.nice(_NICENESS)
        try:
            with limits.enough_memory():
                make, study, kind, can_fit = pickle.load(sys.stdin.buffer)
            with limits.enough_memory(can_fit):
                answer = make(study, kind)
        except InputError as error:
            answer = error
        pickle.dump(answer, out, pickle.HIGHEST_PROTOCOL)


if __name__ == "__main__":
    try:
        _answer()
    except (KeyboardInterrupt, BrokenPipeError):  # the server has been ended
        sys.exit(1)
