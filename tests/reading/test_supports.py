import pytest

from .views import given, only, read


def forks(x, y, root=""):
    return f"((a:1,b:1){x},(c:1,d:1){y},e:1){root};"


@pytest.mark.parametrize(
    ("text", "reading", "supports"),
    [
        (forks("95:1", "7:1"), "label", [95, 7]),
        (forks("0.95", "1"), "label", [0.95, 1]),
        (forks("1", "1"), "label", [1, 1]),
        (forks("0", "1"), "label", [0, 1]),
        (forks("95%", "80%"), "label", [95, 80]),
        (forks("99", "100", "98"), "label", [99, 100]),
        (forks("1000", "873"), "label", [1000, 873]),
        (forks("95", "Primates"), "label", [95]),
        (forks("'100'", "'95'"), "label", [100, 95]),
        (forks("'100.0:p__X; c__Y':1", "47.0:1", "d__Z"), "label", [100, 47]),
        (forks("83.2/53", "/71"), "last", [53, 71]),
        (forks("83.2/0.9/53", "9/0.3/NA"), "last", [53]),
        (forks("Node2/83.2/53", "Node3/0/12", "Node1"), "last", [53, 12]),
        (forks("Node2/53", "Node3/12", "Node1"), "label", [53, 12]),
        (forks(":1[100]", ":1[66]", "[0.25]"), "bracket", [100, 66]),
        (forks(":1:73", ":1:52:0.5"), "colon", [73, 52]),
        (
            forks("[&height=2,posterior=0.5,r={1,2}]:1", "[&posterior=1.0]:1", "[&posterior=1]"),
            "posterior",
            [0.5, 1],
        ),
        (forks('[&prob=9.5e-001,prob(percent)="95"]:1[&length_mean=1]', "[&prob=1]"), "prob", [0.95, 1]),
        (forks("'[q1=0.6;q2=0.3;pp1=0.9;pp2=0.1]':1", "'[q1=0.4;pp1=0.5]':1"), "pp1", [0.9, 0.5]),
        (forks("'[q1=0.6;q2=0.3;q3=0.1]':1", "'[q1=0.4;q2=0.3;q3=0.3]':1"), "q1", [0.6, 0.4]),
        (forks("'[CULength=2;localPP=0.9;q1=0.5]'", ""), "localPP", [0.9]),
        (forks("n1:1[&&NHX:S=x:B=88]", "n2:1[&&NHX:D=Y]"), "B", [88]),
        (forks("[&label=95,!color=#ff0000]:1", '[&label="80"]:1'), "label", [95, 80]),
        (forks('[&gCF="75",label="83/39"]:1', '[&gCF="5",label="1/2"]:1'), "last", [39, 2]),
        (
            forks('[&"Consensus support(%)"=75]', "[&Consensus support(%)=50]"),
            "Consensus support(%)",
            [75, 50],
        ),
        (forks("7[&bootstrap=95]", "8[&bootstrap=80]", "6"), "bootstrap", [95, 80]),
    ],
)
def test_every_spelling(text, reading, supports):
    tree = only(text)
    assert (tree.reading, given(tree.support)) == (reading, supports)
    assert tree.readings[reading] == tree.support
    assert tree.support[0] is None


@pytest.mark.parametrize(
    ("text", "offered"),
    [
        (forks("", ""), {}),
        (forks("Primates", "NODE_0000002", "root"), {}),
        (forks("", "", "[0.1111]"), {}),
        (forks("[&height=2,rate=0.5]", "[&date=99.5]"), {}),
        (forks(":1[I7]", ":1[I8]"), {}),
        (forks("7", "8", "6"), {"label": [7, 8]}),
        (forks("1", "2", "0"), {"label": [1, 2]}),
        (forks("1", "2"), {"label": [1, 2]}),
        (forks("3", "6", "8"), {"label": [3, 6]}),
        (forks("'14'", "'29'"), {"label": [14, 29]}),
        (forks("9604", "314295"), {"label": [9604, 314295]}),
        (forks("2003.5", "1999.25"), {"label": [2003.5, 1999.25]}),
        (forks("99__UHKKJ", "87__hubci"), {"prefix": [99, 87]}),
        (forks("[&mine=61]", "[&mine=70]"), {"mine": [61, 70]}),
        ("((a:[3],b:[3]):[2],c:[3]):[1];", {"bracket": [2]}),
        ("(((a:100.0,b:100.0):61.0,c:100.0):90.0,d:100.0);", {"length": [90, 61]}),
    ],
)
def test_what_is_no_support_is_at_most_offered(text, offered):
    reading = read(text)
    (tree,) = reading.trees
    assert (tree.reading, given(tree.support)) == ("none", [])
    assert {key: given(column) for key, column in tree.readings.items()} == offered
    assert [remedy.changes for note in reading.notes for remedy in note.remedies] == [
        {"support_from": ((0, key),)} for key in offered
    ]


def test_many_numbers_that_never_repeat_are_ids():
    def ladder(labels):
        return "(" * 41 + "t" + "".join(f",t{n}){label}" for n, label in enumerate(labels)) + ",u);"

    assert only(ladder(range(61, 101))).reading == "none"
    assert only(ladder([100, *range(62, 101)])).reading == "label"


def test_both_of_two_supports_are_kept():
    reading = read(forks("83.2/53", "0/7") * 3)
    tree = reading.trees[0]
    assert given(tree.support_text) == ["83.2/53", "0/7"]
    assert given(tree.readings["first"]) == [83.2, 0]
    (note,) = reading.notes
    assert "the last number of each fork's label (bootstrap values)" in note.cause
    assert [remedy.changes for remedy in note.remedies] == [{"support_from": ((0, "first"),)}]
    assert not note.warning


def test_clade_names_are_kept_apart_from_supports():
    assert given(only(forks("'100.0:p__X; c__Y'", "47.0", "d__Z")).clade_name) == ["d__Z", "p__X; c__Y"]
    assert given(only(forks('[&label="old\tworld"]', '[&!name="new"]')).clade_name) == ["old world", "new"]
    assert given(only(forks("7", "8", "6")).clade_name) == ["6", "7", "8"]
