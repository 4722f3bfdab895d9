import io
import random
from dataclasses import replace

import pytest
from Bio import Phylo

from phylolayers._reading.writing import to_newick, to_nexus
from tests.trees import ladder, random_tree, taxa

from .views import content, given, only, read


def awkward_name(rng):
    return "".join(
        rng.choices([*"ab12 _'\"()[],:;#$&=/\\*é中", "#H1", "[&R]", "[&&NHX"], k=rng.randint(1, 5))
    ).strip()


def decorated(rng):
    names = dict.fromkeys(["x", "y", *filter(None, (awkward_name(rng) for _ in range(rng.randint(0, 9))))])
    tree = random_tree(rng, names, widest=4, name=awkward_name(rng) or "t")
    scale = rng.choice([lambda: rng.randint(0, 9), lambda: rng.randint(0, 100), rng.random])
    forks = [node > 0 and taxon is None for node, taxon in enumerate(tree.taxon)]
    return replace(
        tree,
        length=tuple(rng.choice([None, 0, rng.gauss(0, 1), 1e-9]) for _ in forks),
        support=tuple(scale() if fork and rng.random() < 0.9 else None for fork in forks),
        clade_name=tuple("Clade (x)" if fork and rng.random() < 0.2 else None for fork in forks),
        rooted=rng.random() < 0.5,
    )


def test_writing_and_reading_again_keeps_the_tree():
    rng = random.Random(1)
    for _ in range(500):
        trees = [decorated(rng), decorated(rng)]
        for text in ("".join(map(to_newick, trees)), to_nexus(trees)):
            again = read(text).trees
            assert [(content(t), t.clade_name) for t in again] == [
                (content(t), t.clade_name) for t in trees
            ], text
        names = [tree.name for tree in trees]
        yields = names in (["1", "2"], [names[0]] * 2)  # such names yield to the file's
        assert [tree.name for tree in again] == (["in 1", "in 2"] if yields else names)


@pytest.mark.parametrize(
    "text",
    [
        "((a:1,'b c':0.25)83.2/53:1e-07,(d,e)0/7,f);\n",
        "[&U] ((a,b)'100:p__X',c)root;\n",
        "(((a)),'7');\n",
    ],
)
def test_the_text_is_plain(text):
    assert to_newick(only(text)) == text


def test_the_chosen_support_is_the_one_written():
    tree = only("((a,b)83.2/53,c,d);")
    assert to_newick(replace(tree, support=tree.readings["first"])) == "((a,b)83.2,c,d);\n"


def test_a_clade_name_does_not_make_a_network():
    tree = only("((a,b)x,('#H1',c));")
    named = replace(tree, clade_name=tuple(name and "#H1" for name in tree.clade_name))
    assert content(only(to_newick(named))) == content(tree)


def test_node_ids_do_not_become_supports():
    assert given(only(to_newick(only("((a,b)'14',(c,d)'29',e);"))).support) == []


@pytest.mark.parametrize(("kind", "write"), [("newick", to_newick), ("nexus", lambda tree: to_nexus([tree]))])
def test_biopython_reads_it(kind, write):
    other = Phylo.read(io.StringIO(write(only("((a:1,b:2)95:3,c:4);"))), kind)
    assert [(leaf.name, leaf.branch_length) for leaf in other.get_terminals()] == [
        ("a", 1),
        ("b", 2),
        ("c", 4),
    ]
    assert other.root[0].confidence == 95


def test_any_depth():
    tree = ladder(taxa(3000))
    assert content(only(to_newick(tree))) == content(tree)
