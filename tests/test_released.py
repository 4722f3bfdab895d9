import functools
from pathlib import Path

import pytest

import phylolayers
from phylolayers._exchange.saved import FORMAT

from .surface import surface

# Each release's version and saved format, the latest last.
RELEASES = {"c7f20ab": ("0.1.0", 1), "49f2ebd": ("0.1.0", 1)}
VIEWS = ("overlay.", "tanglegram.", "fitted.", "concordance.", "rivals.")
today = functools.cache(surface)


def promised(release):
    return set((Path(__file__).parent / f"released/{release}.txt").read_text(encoding="utf-8").splitlines())


@pytest.mark.parametrize("release", RELEASES)
def test_nothing_that_was_released_has_gone(release):
    assert len(promised(release)) > 300
    assert promised(release) - today() == set()


def test_a_file_with_new_keys_has_a_new_format():
    """A release calls a file damaged if it has an option or a field that the release does not know."""
    release, (_, last_format) = list(RELEASES.items())[-1]
    new_keys = {key for key in today() - promised(release) if key.startswith(VIEWS)}
    assert last_format < FORMAT or not new_keys


def test_the_version_is_no_releases_and_is_the_one_to_cite():
    assert phylolayers.__version__ not in {version for version, _ in RELEASES.values()}
    assert (
        f"\nversion: {phylolayers.__version__}\n" in (Path(__file__).parents[1] / "CITATION.cff").read_text()
    )
