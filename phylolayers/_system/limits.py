"""Every size limit, in one place. A refusal for size has the word "limit" in it.

The solvers, which import nothing of ours, keep the limits of their own tables and grids.
"""

import errno
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from .._messages.notes import InputError, Remedy

FILE_BYTES = 256 * 1024**2  # after unpacking
TREES_PER_FILE = 1_000_000
TAXA_PER_TREE = 250_000
TREES_DRAWN = 12
LAYERED_VERTICES = 40_000_000  # of all trees, once long branches are subdivided
MARKS = 100_000  # of each kind; past it, a sample of the crossings is marked
CONSENSUS_TAXA = 4_000  # of genes that lack some of them; such a consensus needs a matrix of all pairs
IMAGE_PIXELS = 150_000_000

# What the page's server keeps and does at once. The last four hold for each worker.
STORE_BYTES = 2 * 1024**3
STORE_SECONDS = 7 * 24 * 3600  # after the last use
IN_USE_SECONDS = 3600  # after its last use, a file is safe from a full store for this long
PAGE_SECONDS = 600  # the longest search or export that a page can ask for
MEMORY_NODES = 4_000_000  # of the trees and layouts that stay in memory
LAYOUTS_AT_ONCE = 4
SEARCHES_AT_ONCE = 3  # a visitor has two at most, and so never holds them all
EXPORTS_AT_ONCE = 2  # large ones, each in a process of its own

# How the loader of libraries and the starter of threads say that they got no memory.
_NO_MEMORY = ("failed to map segment", "cannot allocate memory", "can't start new thread", "bad_alloc")


def smaller_picture(can_fit: bool) -> list[Remedy]:
    return [Remedy("Fit it to the page", {"fit": "page"})] if can_fit else []


@contextmanager
def enough_memory(can_fit: bool = True) -> Iterator[None]:
    """Turn a lack of memory into an InputError. `can_fit` is false where fitting would be no way on."""
    try:
        yield
    except (MemoryError, OSError, ImportError, RuntimeError) as error:
        # The frames hold the arrays that filled the memory, and a notebook would keep them with the error.
        if isinstance(error, MemoryError):
            traceback.clear_frames(error.__traceback__)
        elif getattr(error, "errno", None) != errno.ENOMEM and not any(
            words in str(error).lower() for words in _NO_MEMORY
        ):
            raise
        cause = "This is past the limit of the memory that is free."
        if not can_fit:
            cause += " Take fewer trees or taxa, or a machine with more memory."
        raise InputError(cause, "memory", smaller_picture(can_fit)) from None
