"""The JSON file of a drawing: its coordinates for other programs, and all that is needed to reopen it.

Every later version must open what this one writes. Add keys freely, with a default for files that lack them;
to change the meaning of one, raise FORMAT and convert the older files here.
"""

import json
import re
from dataclasses import asdict, fields

from ._errors import InputError
from ._findings.distances import distances
from ._options import Options, Style
from ._stored.checksum import checksum, encoded, fits_first_release, with_fractions
from ._stored.comparison import comparison_from, comparison_json, groups_json
from ._stored.trees import Json, inputs_from, inputs_json
from ._study import Study
from ._version import __version__
from ._views import view_of

__all__ = ["dumps", "encoded", "is_saved", "loads"]

FORMAT = 1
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
        "distances": [asdict(distance) for distance in distances(study.comparison)],
        "options": _plain(study.options),
        "style": _plain(study.style),
        "comparison": comparison_json(study.comparison),
        "inputs": inputs_json(study.inputs),
    }
    return encoded({**document, "checksum": checksum(document)}) + b"\n"


def loads(data: bytes, file: str) -> Study:
    """Reopen a saved comparison without solving anything."""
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
        view = view_of(options)
        return Study(
            inputs_from(document["inputs"]),
            options,
            Style(**document["style"]),
            comparison_from(document["comparison"]),
            view,
            view.reopened(document),
        )
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(damaged % f"it is cut short or garbled at character {error.pos:,}") from None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise InputError(damaged % "a part of it is missing or does not fit the rest") from None


def _plain(value: Options | Style) -> Json:
    return {field.name: getattr(value, field.name) for field in fields(value)}
