import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference():
    """A folder of third-party files, with `trees/` and `problems/`, that the project does not ship."""
    folder = os.environ.get("PHYLOLAYERS_REFERENCE")
    if not folder:
        pytest.skip("set PHYLOLAYERS_REFERENCE to a folder with trees/ and problems/")
    return Path(folder)


def needs(found, remedy):
    """Skip a test whose tool is missing, except in CI, where every test must run."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(remedy)
    return found


@pytest.fixture(scope="session", autouse=True)
def _own_store(tmp_path_factory):
    os.environ["PHYLOLAYERS_STORE"] = str(tmp_path_factory.mktemp("store"))
