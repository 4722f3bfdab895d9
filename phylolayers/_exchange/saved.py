"""The JSON file of a drawing: its coordinates for other programs, and all that is needed to reopen it.

Every later version must open what this one writes. Add keys freely, with a default for files that lack them;
to change the meaning of one, convert the older files here. Raise FORMAT whenever the last release could not
open the new files, so that it asks for an upgrade and does not call them damaged.
"""

import json
import re
from contextlib import suppress
from dataclasses import asdict, fields, replace

from .._checks.mistake import Mistake
from .._checks.trees import check_rows
from .._findings.distances import distances
from .._messages.notes import InputError, Note
from .._options import Options, Style
from .._pipeline import prepared, run
from .._solvers.budget import Budget
from .._stored.checksum import checksum, encoded, fits_first_release, with_fractions
from .._stored.comparison import comparison_from, comparison_json, groups_json
from .._stored.trees import Json, inputs_from, inputs_json
from .._study import Solving, Study
from .._version import __version__
from .._views import view_of

__all__ = ["dumps", "encoded", "is_saved", "loads"]

FORMAT = 2
_AS_SAVED = re.compile(rb"\d\.0[,\]]")  # no tool has dropped the decimal points of whole numbers
_MARK = re.compile(r'"program"\s*:\s*"phylolayers"')


def is_saved(data: bytes) -> bool:
    """Tell a saved comparison, even a damaged one, from a file of trees."""
    encoding = json.detect_encoding(data)
    starts = data[:100].decode(encoding, "ignore").lstrip().startswith("{")
    return starts and bool(_MARK.search(data.decode(encoding, "ignore")))


def dumps(study: Study) -> bytes:
    document = {
        "format": FORMAT,
        "program": "phylolayers",
        "version": __version__,
        **study.view.saved(study.layout),
        **groups_json(study.comparison),
        "distances": [asdict(pair) for pair in distances(study.comparison)],
        "options": _plain(study.options),
        "style": _plain(study.style),
        "comparison": comparison_json(study.comparison),
        "inputs": inputs_json(study.inputs),
    }
    return encoded({**document, "checksum": checksum(document)}) + b"\n"


def loads(data: bytes, file: str) -> Study:
    """Reopen a saved comparison. Nothing is solved, unless it fails its checks."""
    damaged = f"{file}: this saved comparison is damaged: %s. Use another copy, or draw the tree files again."
    try:
        document = json.loads(data)
        version = document["format"]
        if version > FORMAT:
            raise InputError(
                f"{file}: this comparison was saved by a newer phylolayers, in format {version}; this one "
                f"reads up to format {FORMAT}. Upgrade phylolayers."
            )
        expected = document.pop("checksum")
        if not data.startswith(b'{"format":') or not _AS_SAVED.search(data):
            document = with_fractions(document)
        if expected != checksum(document) and not fits_first_release(document, expected):
            raise InputError(damaged % "it was changed after it was saved")
        options = Options(**document["options"])
        style, comparison = Style(**document["style"]), comparison_from(document["comparison"])
        view = view_of(options).for_trees(comparison, style)
        study = Study(
            inputs_from(document["inputs"]),
            options,
            style,
            comparison,
            view,
            view.reopened(document),
        )
        if document["comparison"].get("dated"):
            timeline = prepared(study.inputs, options, study.style).timeline
            study = replace(study, comparison=replace(study.comparison, timeline=timeline))
        fault = _fault(study)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(damaged % f"it is cut short or garbled at character {error.pos:,}") from None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise InputError(damaged % "a part of it is missing or does not fit the rest") from None
    if not fault and version == 1:
        study, fault = _from_format_1(study)
    if not fault:
        return study
    cause = f"{file}: the saved picture was wrong, and was laid out again. Replace any figure made from it"
    note = Note(f"{cause}: {fault}.", "wrong-picture", warning=True)
    return replace(_laid_out_again(study), passing_notes=(note,))


def _laid_out_again(saved: Study) -> Study:
    """A difference or a branch that was drawn alone may be no more, and then the whole is drawn."""

    def drawn(options: Options) -> Study:
        solving = Solving(Budget.of(options.time_limit))
        return run(saved.inputs, options, saved.style, solving, adapts_order=True)

    if saved.options.branch or saved.options.difference:
        with suppress(InputError):
            study = drawn(saved.options)
            if study.view.opened(study) == saved.view.opened(saved):
                return study
    return drawn(replace(saved.options, branch=None, difference=None))


def _fault(study: Study) -> str:
    try:
        check_rows(study.comparison)
        study.view.check(study.comparison, study.layout, study.options)
    except Mistake as mistake:
        return mistake.what
    return ""


def _from_format_1(study: Study) -> tuple[Study, str]:
    """Prepare the trees again, since version 0.1.0 mistook some lengths for none, and missed some rivals."""
    try:
        now = prepared(study.inputs, study.options, study.style)
    except InputError:
        return study, ""
    comparison = replace(study.comparison, agree_once=now.agree_once)
    return replace(study, comparison=comparison), study.view.outdated(study, now)


def _plain(value: Options | Style) -> Json:
    return {field.name: getattr(value, field.name) for field in fields(value)}
