"""The checksum of a saved comparison. It holds when a JSON tool respells numbers, as `jq` does 3.0 as 3."""

import hashlib
import json
import re
from itertools import product
from typing import Any

from .trees import Json

# All numbers under these keys are fractions, whether or not they are spelled so.
_FRACTIONS = {"x", "y", "length", "support", "readings", "depth", "depths", "tips", "window"}
_FRACTIONS |= {"normalised_rf", "normalised_rooted_rf", "path_correlation"}
# These were saved as they were given, 70 or 70.0.
_EITHER = {
    "options": ("burn_in", "min_support", "time_limit"),
    "style": ("width_mm", "height_mm", "text_pt", "dpi"),
}
_HUGE = re.compile(rb"[,:\[]-?\d{17,300}(?=[,\]}])")


def encoded(document: object, sort_keys: bool = False) -> bytes:
    return json.dumps(document, separators=(",", ":"), allow_nan=False, sort_keys=sort_keys).encode()


def checksum(document: Json) -> str:
    text = encoded(document, sort_keys=True)
    for end in (b",", b"]", b"}"):
        text = text.replace(b".0" + end, end).replace(b"-0" + end, b"0" + end)
    text = _HUGE.sub(lambda found: found[0][:1] + repr(float(found[0][1:])).encode(), text)
    return hashlib.sha256(text).hexdigest()


def with_fractions(value: Any, inside: bool = False) -> Any:
    """Give back their decimal points to the numbers that had them when they were saved."""
    if isinstance(value, dict):
        return {key: with_fractions(own, inside or key in _FRACTIONS) for key, own in value.items()}
    if isinstance(value, list):
        return [with_fractions(own, inside) for own in value]
    return float(value) if inside and type(value) is int else value


def fits_first_release(document: Json, expected: str) -> bool:
    """The first release summed the numbers as it spelled them, so try each spelling that it had."""
    parts = {key: encoded(value, sort_keys=True) for key, value in document.items()}
    for spelled in product(*(_spellings(document[part], names) for part, names in _EITHER.items())):
        parts |= dict(zip(_EITHER, spelled, strict=True))
        text = b",".join(encoded(key) + b":" + parts[key] for key in sorted(parts))
        if hashlib.sha256(b"{" + text + b"}").hexdigest() == expected:
            return True
    return False


def _spellings(values: Json, names: tuple[str, ...]) -> list[bytes]:
    whole = [name for name in names if type(values.get(name)) is int]
    return [
        encoded(values | {name: kind(values[name]) for name, kind in zip(whole, kinds, strict=True)}, True)
        for kinds in product((int, float), repeat=len(whole))
    ]
