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
