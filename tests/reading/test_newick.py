import gzip

import pytest

from .views import content, given, only, read, shape

CLEAN = "((Bär:0.125,'Homo sapiens':0.25)95:0.5,(Löwe:1e-3,d:2)80:0.75,e:3);\n"


@pytest.mark.parametrize(
    ("text", "taxa"),
    [
        ("(Homo sapiens , Pan_paniscus);", ["Homo sapiens", "Pan_paniscus"]),
        ("('a b ','O''Hara',\"c, d\");", ["a b", "O'Hara", "c, d"]),
        ("('x;(y):[z]',b);", ["x;(y):[z]", "b"]),
        (r"('O\'Hara','d'Urville');", ["O'Hara", "d'Urville"]),
        ("(O'Hara,5'UTR,3'UTR);", ["O'Hara", "5'UTR", "3'UTR"]),
        ("(‘Homo sapiens’,b);", ["Homo sapiens", "b"]),
        (
            "('Nostoc_azollae'_0708:1,[Clostridium]_scindens:1);",
            ["'Nostoc_azollae'_0708", "[Clostridium]_scindens"],
        ),
        ("([it's (odd); [nested]] a [x,y] : [z] 1 , b[[);]);", ["a", "b"]),
        ("(1:0.5,(2:0.1,007:0.1):0.4);", ["1", "2", "007"]),
        ("(5150_1#7,(5150_2#7,x#H1));", ["5150_1#7", "5150_2#7", "x#H1"]),
        ("('a)b');", ["a)b"]),
        ("('a\tb',c\x1b);", ["a b", "c"]),
        ("[" + "long, " * 999 + "](a,b);", ["a", "b"]),
        ("(isolate #1,isolate #2);", ["isolate #1", "isolate #2"]),
        ("((a #1,b) $2,c: 0.1 #0.25);", ["a", "b", "c"]),
        (" 3 1\n((a#1,b)'B(0.06,0.08)',c)'<1.0';", ["a", "b", "c"]),
        (
            "(Homo\nsapiens,Pan paniscus,\nc,\nGorilla gorilla\n);",
            ["Homo sapiens", "Pan paniscus", "c", "Gorilla gorilla"],
        ),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_names_are_as_written(text, taxa):
    assert list(only(text).taxa) == taxa


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("((a,b),c);", [None] * 5),
        ("((a:-0.5,b:1E-2):.5,c:):0;", [0, 0.5, -0.5, 0.01, None]),
        ("((a:1,b:nan):2:95,c:3{4});", [None, 2, 1, None, 3]),
        ("((a:[&rate=9]1,b[&x={1,2}]: 2) [&95%={0.3, 0.9}]: 3,c:4);", [None, 3, 1, 2, 4]),
    ],
)
def test_lengths(text, lengths):
    assert list(only(text).length) == lengths


@pytest.mark.parametrize(
    ("text", "rooted"),
    [
        ("((a,b),c);", True),
        ("(a,b,c);", False),
        ("(((a,b),c));", True),
        ("((a,b,c));", False),
        ("[&R] (a,b,c);", True),
        ("[&u]\n((a,b),c);", False),
    ],
)
def test_rooted(text, rooted):
    assert only(text).rooted is rooted


@pytest.mark.parametrize(
    "text",
    [
        "((a,b),c);(a,(b,c));",
        "((a,b),c)\n(a,(b,c))",
        "((a,b),c):0.0\n[&R] (a,(b,c));;\n",
        "((a,b),c)[0.5000];\n(a,(b,c))[0.5000];",
        "  3  2\n\n((a,b),c); // Lee et al. (1995)\n(a,(b,c));\n\n// end of file (really)",
        "Bob's trees (ML, 100 replicates)\n(c) 2020\n((a,b),c)\nSecond, by parsimony\n(a,(b,c));",
        "Species trees (ML, rooted);\n(2 trees, n = 2, seed: 12, x)\n((a,b),c);\n(a,(b,c));",
        "Of the ((x,y),z) type\nRates: (0.25,0.1) (0.75,1.3)\n((a,b),c);\n(a,(b,c));",
        "# made with ((x,y),z);\n((a,b),c);\n(a,(b,c));",
        "[ tree 1 lh=-12.5 ]((a,b),c);\n[ tree 2 lh=-13 ](a,(b,c));",
        "ms 3 2 -T -r 1 9\n1 2 3\n\n//\n[4]((a:1,b:1):1,c:2);\n[5](a:2,(b:1,c:1):1);\nsegsites: 1\n010\n",
        '[1] "((a,b),c);"\n[2] "(a,(b,c));"',
        "\ufeff((a,b),c);\n\ufeff(a,(b,c));\n\x1a",
        "3 4\na ACGT\nb ACGT\nc ACGA\n\n2\n((a,b),c);\n(a,(b,c));",
    ],
)
def test_trees_are_found_among_other_text(text):
    assert [shape(tree) for tree in read(text).trees] == ["((a,b),c)", "(a,(b,c))"]


@pytest.mark.parametrize(
    ("text", "file", "names"),
    [
        ("(a,b);", "runs/cox1.treefile", ["cox1"]),
        ("(a,b);(a,b);", "C:\\runs\\genes.nwk.gz", ["genes 1", "genes 2"]),
        ("(a,b);", "RAxML_bipartitions.mtG", ["mtG"]),
        ("(a,b);", "v1.2", ["v1.2"]),
        ("cox1\t(a,b);\ntree nad2 = (a,b);\n>ITS\n(a,b);", "x", ["cox1", "nad2", "ITS"]),
        ("cox1 (a,b,c)\nnad2 = (a, b, c);", "x", ["cox1", "nad2"]),
        ("(a,b)[&&NHX:GN=ycf3];", "x", ["ycf3"]),
    ],
)
def test_tree_names(text, file, names):
    trees = read(text, file).trees
    assert [tree.name for tree in trees] == names
    assert {tree.file for tree in trees} == {file}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_saved_forms_give_the_same_tree(encoding, line_end, pack):
    reading = read(pack(CLEAN.replace(",", ",\n").replace("\n", line_end).encode(encoding)))
    assert content(reading.trees[0]) == content(only(CLEAN))
    assert any("Windows-1252" in note for note in reading.notes) == (encoding == "cp1252")


@pytest.mark.parametrize("width", range(1, len(CLEAN)))
def test_lines_wrap_anywhere(width):
    wrapped = "\n".join(CLEAN[at : at + width] for at in range(0, len(CLEAN), width))
    assert content(only(wrapped)) == content(only(CLEAN))


def test_joined_files_may_differ_in_encoding():
    trees = read("(Bär,b);".encode() + "(Bär,Šíp);".encode("cp1252")).trees
    assert [tree.taxa for tree in trees] == [("Bär", "b"), ("Bär", "Šíp")]


def test_nhx_tags_cannot_rewire_the_tree():
    tree = only("((a[&&NHX:up=x],b[&&NHX:name=y:GO=1,2]):1[&&NHX:children=z:dist=7:B=90],c);")
    assert (shape(tree), given(tree.length), given(tree.support)) == ("((a,b),c)", [1], [90])
