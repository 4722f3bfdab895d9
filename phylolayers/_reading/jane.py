"""The links in a NEXUS file of Jane or TreeMap."""

import re

from .tokens import BLANK, comments, unquoted

_RANGE = re.compile(rf"begin\s++distribution\s*+;{BLANK}range\s([^;]*)", re.IGNORECASE)


def jane_links(text: str) -> list[tuple[str, str]]:
    """Return each host with its parasite; none for any other file."""
    found = _RANGE.search(text)
    entries = [entry.partition(":") for entry in comments.sub("", found[1]).split(",")] if found else []
    return [
        (unquoted(host), unquoted(parasite))
        for parasite, _, hosts in entries
        for host in re.findall(r"'[^']*'|\S+", hosts)
    ]
