"""What never makes a name that of another taxon."""

import re
import unicodedata

_CURLY = str.maketrans("‘’“”", "''\"\"", "\u00ad\u200b\u2060\ufeff")  # and marks that cannot be seen
_MANGLED = re.compile(r"[/|:;,()\[\]]")  # which programs turn into underscores, some or all of them
_QUOTED = re.compile(r"""(['"])(.+)\1""")


def plain(name: str) -> str:
    """Return a name without what never makes another taxon: quotes, word breaks and Unicode form."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name.translate(_CURLY))
    name = " ".join(_MANGLED.sub(" ", name).replace("_", " ").split())
    while name.endswith(("'", '"')) and (quoted := _QUOTED.fullmatch(name)):
        name = quoted[2].strip()
    return name.replace("''", "'")


def caseless(name: str) -> str:
    return plain(name).casefold()
