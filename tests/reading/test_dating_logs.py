import pytest

from phylolayers import InputError

from .views import given, only, read, shape

NUMBERED = "((1_Aa, 2_B_b) 5 , 3_Cc) 4 ;\n\n"
TIMES = "((Aa: 0.1, B_b: 0.1): 0.2, Cc: 0.3);\n\n"
INTERVALS = "((Aa: 0.1, B_b: 0.1) [&95%HPD={0.05, 0.2}]: 0.2, Cc: 0.3) [&95%HPD={0.2, 0.4}];\n\n"
MCMCTREE = f"""MCMCTREE (paml version 4.9j, October 2019) all.phy
ln Lmax (unconstrained) = -14828.18
((Aa, B_b), Cc);
Species tree for FigTree.  Branch lengths = posterior mean times; 95% CIs = labels
{NUMBERED}{TIMES}{INTERVALS}rategram locus 1:
((Aa: 0.7, B_b: 0.9): 0.8, Cc: 0.6);

Posterior means (95% Equal-tail CI) (95% HPD CI) HPD-CI-width

t_n4          0.3000 ( 0.2000,  0.4000) ( 0.2000,  0.4000)  0.2000  (Jnode  4)
"""
R8S = """(This may not be a good idea (really, no
p[ 1]\t 0.000546
[PHYLO DESCRIPTION of tree first]

tree first = ((a:12,b:30):7,c:41);
[Printing tree 1]

[TREE DESCRIPTION of tree first]

tree first = ((a:1.0,b:1.0)N1:2.0,c:3.0)N0;
[RATO DESCRIPTION of tree first]

tree first = ((a:0.1,b:0.3):0.2,c:0.1);
"""


@pytest.mark.parametrize("text", [MCMCTREE, NUMBERED + TIMES + INTERVALS, MCMCTREE.replace("\n", "\r\n")])
def test_mcmctree_gives_one_tree_with_its_intervals(text):
    tree = only(text)
    assert shape(tree) == "((Aa,B_b),Cc)" and given(tree.length) == [0.2, 0.1, 0.1, 0.3]
    assert tree.about_node(1) == {"95%HPD": "{0.05, 0.2}"} and tree.name == "in"


def test_a_numbered_copy_is_passed_over_with_a_note():
    reading = read("Times at nodes\n\n" + NUMBERED + TIMES)
    assert [shape(tree) for tree in reading.trees] == ["((Aa,B_b),Cc)"]
    assert "passed over" in reading.notes[0]


@pytest.mark.parametrize(
    "text", [NUMBERED * 2, TIMES * 2, TIMES + NUMBERED, NUMBERED + TIMES.replace("Aa", "Dd"), MCMCTREE * 2]
)
def test_other_trees_are_no_copies(text):
    assert len(read(text).trees) == 2


def test_r8s_gives_its_chronogram():
    tree = only(R8S)
    assert (tree.name, given(tree.length)) == ("first", [2, 1, 1, 3])


@pytest.mark.parametrize(
    "remark",
    [
        "\t(small values (< 0.001) are ignored)",
        "(rates (per site), if any, are scaled)",
        "Smoothing (chosen by cross-validation (CV))",
    ],
)
def test_remarks_may_hold_remarks(remark):
    assert shape(only(f"Dating run\n{remark}\n\ntree dated = ((A:1,B:1):1,C:2);\n{remark}\n")) == "((A,B),C)"


@pytest.mark.parametrize("damaged", ["(A (B,C));", "(A:1,B:1 (C:1,D:1):1)", "(A (B,C),D)"])
def test_a_damaged_tree_is_no_remark(damaged):
    with pytest.raises(InputError, match="missing comma"):
        read(f"((A,B),C);\n{damaged}\n")


def test_a_fault_after_a_numbered_tree_names_the_right_tree():
    with pytest.raises(InputError, match="tree 2"):
        read(NUMBERED + "((a,b),c;")
