"""`tree_node` enters ete3 by a way that is not public. This test tells when a new ete3 changes that."""

import inspect
import subprocess
import sys

from phylolayers._reading.ete import ete3, tree_node

BROKEN = "ete3 has changed. Mend tree_node in _reading/ete.py, or let it return ete3().TreeNode."


def test_the_side_door_gives_the_public_class_without_the_rest():
    script = (
        "import sys; from phylolayers._reading.ete import tree_node;"
        "tree = tree_node()('((a,b),c);'); tree.set_outgroup('a');"
        "print(tree.children[0].name, {'ete3', 'scipy.stats'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.stdout == "a set()\n", f"{BROKEN}\n{done.stderr}"
    assert inspect.getfile(tree_node()) == inspect.getfile(ete3().TreeNode), BROKEN
