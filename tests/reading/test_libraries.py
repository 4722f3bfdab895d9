import io

import dendropy
import pandas as pd
import pytest
import tskit

import phylolayers
from phylolayers import InputError, Options, Style
from phylolayers._exchange.sources import gathered, gathered_with_tables, settled
from phylolayers._reading.to_objects import to_biopython, to_ete3

from .views import content, given, only, shape

TEXT = "((a:1,b:2)95:0.5,(c:1,d:1)80:0.25,e:1);"


@pytest.mark.parametrize(
    "source",
    [
        lambda: dendropy.Tree.get(data=TEXT, schema="newick"),
        lambda: dendropy.TreeList.get(data=TEXT, schema="newick"),
        lambda: io.StringIO(TEXT),
        lambda: io.BytesIO(TEXT.encode()),
        lambda: to_biopython(only(TEXT)),
        lambda: to_ete3(only(TEXT)),
    ],
)
def test_other_sources_give_the_same_tree(source):
    (tree,) = gathered([source()]).trees
    assert content(tree) == content(only(TEXT))


def test_tskit():
    tree = tskit.Tree.generate_comb(3, span=50)
    for source in (tree, tree.tree_sequence):
        (read,) = gathered([source]).trees
        assert (shape(read), given(read.length), read.name) == (
            "(n0,(n1,n2))",
            [2, 1, 1, 1],
            "positions 0-50",
        )
    with pytest.raises(InputError, match="3 roots"):
        phylolayers.info(tree.tree_sequence.decapitate(0.5))


def test_data_frames():
    given = gathered(["(a,b,x);"]), Options(), Style()
    frame = pd.DataFrame({"taxon": ["a", "b"], "mass": [1.5, None]})
    for table in (frame, frame.set_index("taxon"), frame.set_index("taxon")["mass"]):
        assert settled(*given, {"table": table})[2].table == (
            ("taxon", "mass"),
            ("a", "1.5"),
            ("b", ""),
        )
    assert settled(*given, {"links": pd.DataFrame([("a", "x")])})[1].links == (("a", "x"),)


@pytest.mark.parametrize(
    ("table", "kind"),
    [
        ("taxon;place\na;Asia (China, Japan)\nb;Peru\nc;Peru", "table"),
        ("a,x\nb,y\nc,y", "links"),
        (",x,y\na,1,0\nb,0,1", "links"),
        ("p,1\nq,2", None),
    ],
)
def test_a_table_among_the_trees(table, kind):
    sources = [table, "(a,b,c);", "(x,y,z);"]
    with pytest.raises(InputError, match="is a table"):
        gathered(sources)
    if kind:
        assert list(gathered_with_tables(sources, {})[1]) == [kind]
    else:
        with pytest.raises(InputError, match="not clear"):
            gathered_with_tables(sources, {})


def test_named_trees_between_tabs_are_no_table():
    assert [tree.name for tree in gathered(["cox1\t(a,b,c)\nnad2\t(a,c,b)"]).trees] == ["cox1", "nad2"]
