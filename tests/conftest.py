import os
from pathlib import Path

import pytest

from phylolayers._reading.trees import read_bytes

_PAIRS = {
    "mammals": ["song_mammals_genes/song_mammals.424.gene.tre"],
    "flu": ["h3n2_newyork_ha_na/tree_ha.nwk", "h3n2_newyork_ha_na/tree_na.nwk"],
    "wol": ["wol_1k_models/concat.al1k.xboot.nwk", "wol_1k_models/pmsf.cons.ufboot.nwk"],
}


@pytest.fixture(scope="session")
def reference():
    """A folder of third-party files, with `trees/` and `problems/`, that the project does not ship."""
    folder = os.environ.get("PHYLOLAYERS_REFERENCE")
    if not folder:
        pytest.skip("set PHYLOLAYERS_REFERENCE to a folder with trees/ and problems/")
    return Path(folder)


@pytest.fixture(scope="session")
def real_pair(reference):
    """Read the first two trees of a real set."""

    def read(name):
        paths = [reference / "trees/sets" / file for file in _PAIRS[name]]
        return [tree for path in paths for tree in read_bytes(path.read_bytes(), path.name).trees][:2]

    return read


def needs(found, remedy):
    """Skip a test whose tool is missing, except in CI, where every test must run."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(remedy)
    return found


@pytest.fixture(scope="session", autouse=True)
def _own_store(tmp_path_factory):
    os.environ["PHYLOLAYERS_STORE"] = str(tmp_path_factory.mktemp("store"))
