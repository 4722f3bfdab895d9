"""Which number is the support, and on what scale, for whole files."""

import pytest

from phylolayers._trees.tree import full_support

from .views import given, nexus, read


def ladder(labels):
    return (
        "(" * (len(labels) + 1)
        + "t"
        + "".join(f",t{n}){label}:1" for n, label in enumerate(labels))
        + ",u,v);"
    )


def supports(tree):
    return given(tree.support)[::-1]


def warnings(reading):
    return [note.kind for note in reading.notes if getattr(note, "warning", False)]


@pytest.mark.parametrize(
    ("labels", "file", "values", "measure"),
    [
        ("83.2/53 100/100", "x", [53, 100], "bootstrap values"),
        ("83.2/0.91/53 100/1/100", "x", [53, 100], "bootstrap values"),
        ("100/71.4 92/40.5", "x", [100, 92], "bootstrap values"),
        ("100/71.4/38.2 92/40/33.1", "x", [100, 92], "bootstrap values"),
        ("100/75/38.2 92/40/33.1", "x", [100, 92], "bootstrap values"),
        ("99.1/100/71.4 80.2/92/40.5", "x", [100, 92], "bootstrap values"),
        ("99.1/100/75 80.2/92/40", "x", [100, 92], "bootstrap values"),
        ("100/100/71.4 100/99/40.5", "x", [100, 99], "bootstrap values"),
        ("99.1/100/71.4/38.2 80.2/92/40.5/33.1", "x", [100, 92], "bootstrap values"),
        ("99.1/1/100/71.4 80.2/0.9/92/40.5", "x", [100, 92], "bootstrap values"),
        ("1/71.4/38.2 0.8/NA/33.1", "x", [1, 0.8], "posterior probabilities"),
        ("100/75 92/50", "run.cf.tree", [100, 92], "bootstrap values"),
        ("100/75 92/50", "run.treefile", [75, 50], "bootstrap values"),
        ("100/1 60/0.96 70", "x", [1, 0.96], "posterior probabilities"),
        ("1/100 0.96/60 0.7 80", "x", [100, 60, 80], "bootstrap values"),
        ("71.4 40.5", "run.cf.tree", [71.4, 40.5], "concordance factors"),
        (
            "'[q1=0.7;pp1=0.98]'/75/30.1 '[q1=0.4;pp1=0.5]'/50/40",
            "x",
            [0.98, 0.5],
            "local posterior probabilities",
        ),
        ("NODE_00000010.95 NODE_00000021.00", "x", [0.95, 1], ""),
    ],
)
def test_the_support_among_several_numbers(labels, file, values, measure):
    reading = read(ladder(labels.split()), file)
    (tree,) = reading.trees
    assert (supports(tree), tree.measures[tree.reading].name, warnings(reading)) == (values, measure, [])


def test_astrals_label_inside_a_comment():
    labels = [f"""[&gCF="{cf}",label="'[q1=0.5;pp1={pp}]'"]""" for cf, pp in ((70, 0.9), (20, 0.4))]
    (tree,) = read(nexus("tree t = " + ladder(labels))).trees
    assert (supports(tree), given(tree.readings["gCF"])) == ([0.9, 0.4], [20, 70])


def test_whole_numbers_far_below_a_bootstrap_are_doubted():
    reading = read(ladder([f"{100 - n}/{40 + n}" for n in range(8)]))
    assert (supports(reading.trees[0])[0], warnings(reading)) == (100, ["doubtful-support"])


@pytest.mark.parametrize(
    ("labels", "top", "values", "warned"),
    [
        ("104 97 104", 104, [104, 97, 104], ["doubtful-scale"]),
        ("500 431 500", 500, [500, 431, 500], []),
        ("-1 700 1000", 1000, [700, 1000], []),
        ("2000 1500 2000", 2000, [2000, 1500, 2000], []),
        ("0.9 0.5 1 80", 1, [0.9, 0.5, 1], ["odd-support"]),
        ("100 100 60 4711", 100, [100, 100, 60], ["odd-support"]),
    ],
)
def test_scales_and_odd_values(labels, top, values, warned):
    reading = read(ladder(labels.split()))
    assert (full_support(reading.trees[0]), supports(reading.trees[0]), warnings(reading)) == (
        top,
        values,
        warned,
    )


@pytest.mark.parametrize(
    ("trees", "tops"),
    [
        (["7 4 9", "99 91 100"], [100, 100]),
        (["0 1 0", "99 91 100"], [100, 100]),
        (["90 40 70", "1000 912 1000"], [1000, 1000]),
        (["0.9 1 0.6", "1 1 1", "99 91 100"], [1, 1, 100]),
    ],
)
def test_a_file_is_judged_as_a_whole(trees, tops):
    reading = read("".join(ladder(labels.split()) for labels in trees))
    assert [(len(supports(tree)), full_support(tree)) for tree in reading.trees] == [(3, top) for top in tops]
    assert not warnings(reading)
