"""What the user gets in place of an answer that failed its check."""

from collections.abc import Iterator
from contextlib import contextmanager

from .._messages.notes import OUR_FAULT, InputError, Remedy
from .._options import Options

_OFF = {"fit": None, "group_by": "", "difference": None}


class Mistake(InputError):
    """It is an InputError so that every program that catches those gets the message."""

    def __init__(self, what: str, *ways_on: Remedy) -> None:
        cause = (
            f"phylolayers checked its own answer and found it wrong, so it is not shown: {what}. This is our "
            "fault, not that of your files. Please report it."
        )
        super().__init__(cause, OUR_FAULT, ways_on)
        self.what, self.args = what, (what, *ways_on)  # from which a pickle makes it again

    def __str__(self) -> str:
        return str(self._note)


def require(holds: object, what: str) -> None:
    if not holds:
        raise Mistake(what)


@contextmanager
def offering(*ways_on: Remedy) -> Iterator[None]:
    """Give a mistake its ways on, unless it has some."""
    try:
        yield
    except Mistake as mistake:
        raise (mistake if mistake.args[1:] else Mistake(mistake.what, *ways_on)) from None


def other_pictures(options: Options) -> list[Remedy]:
    """Return changes that lead to a picture by another road."""
    ways = []
    if isinstance(options.fit, int):
        ways.append(Remedy(f"Fit to {options.fit + 1:,} rows", {"fit": options.fit + 1}))
    if options.fit or options.fold or options.group_by or options.difference:
        used = {name: off for name, off in _OFF.items() if getattr(options, name)}
        # Where `fold` is not said, the page would choose the same rows again.
        ways.append(Remedy("Draw every taxon", {"fold": False, **used}))
    if options.branch:
        ways.append(Remedy("Draw the whole reference", {"branch": None}))
    other = "a tanglegram" if options.view == "overlay" else "an overlay"
    return [*ways, Remedy(f"Draw {other}", {"view": other.split()[1]})]
