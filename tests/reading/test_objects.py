import io
import subprocess
import sys

import pytest
from Bio import Phylo

from phylolayers._messages.notes import InputError
from phylolayers._reading.ete import ete3
from phylolayers._reading.objects import from_object

from .views import content, given, nexus, only, shape

TEXTS = [
    "((a,b),(c,d));",
    "((a:1,b:1)95:1,(c:0.5,d:2)80:1,e:1);",
    "((a,b)1:0.5,((c,d)0.7:1.0,e):2,f);",
    "((a:1,b:1)1:1,c:1);",
]


def converted(obj):
    (tree,) = from_object(obj, "mine").trees
    return tree


def biopython(text, kind="newick"):
    return Phylo.read(io.StringIO(text), kind)


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("parse", [biopython, lambda t: biopython(t).root, lambda t: ete3().Tree(t)])
def test_an_object_gives_what_its_text_gives(text, parse):
    tree = converted(parse(text))
    assert (content(tree), tree.name) == (content(only(text)), "mine")


@pytest.mark.parametrize("parse", [biopython, lambda text: ete3().Tree(text)])
def test_supports_that_are_node_ids(parse):
    assert given(converted(parse("((a,b)7,(c,d)8,e)6;")).support) == []


def test_biopython_nexus_keeps_quotes_and_invents_zeros():
    tree = converted(biopython(nexus("tree t = [&R] (('a b',c)[&posterior=0.5],d,e);"), "nexus"))
    assert (shape(tree), tree.name, tree.rooted) == ("((a b,c),d,e)", "t", True)
    assert (given(tree.length), given(tree.support)) == ([], [0.5])


def test_biopython_phyloxml():
    assert given(converted(biopython(TEXTS[1]).as_phyloxml()).support) == [95, 80]


def test_ete_defaults_are_not_taken_after_copying_or_rerooting():
    copied = converted(ete3().Tree("((a:0.3,b:1)95:0.2,(c:1.5,d:1):0.1);").copy())
    assert (given(copied.support), given(copied.length)) == ([95], [0.2, 0.3, 1, 0.1, 1.5, 1])
    rerooted = ete3().Tree("((a,b),(c,d),e);")
    rerooted.set_outgroup("a")
    for tree in map(converted, (rerooted, rerooted.copy())):
        assert (given(tree.length), given(tree.support)) == ([], [])


def test_ete_nhx_features():
    assert given(converted(ete3().Tree("((a:1,b:1):1[&&NHX:B=90],c:1);")).support) == [90]


def test_other_objects_and_repeats():
    assert from_object("(a,b);", "mine") is None
    with pytest.raises(InputError, match=r"mine.* repeats the taxon “a”"):
        converted(biopython("(a,a);"))


def test_rerooting_and_nhx_leave_the_slow_top_of_ete3_unloaded():
    script = """
import sys, phylolayers
drawing = phylolayers.draw("((a,b)[&&NHX:B=90],c,d);", "((a,c),b,d);", outgroup="a")
print(drawing.incompatible_clades, "ete3" in sys.modules, "scipy.stats" in sys.modules)
tree = drawing.trees("ete3")[1]
print(isinstance(tree, sys.modules["ete3"].Tree))
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output.split() == ["2", "False", "False", "True"]
