import csv
import json
from pathlib import Path

import pytest

from phylolayers._messages.notes import InputError

from .views import given, nexml, nexus, only, phyloxml, read, shape

TAXA = "#NEXUS\nbegin taxa; dimensions ntax=3; taxlabels a 'b c'[&!color=#ff0000] d; end;\n"


@pytest.mark.parametrize(
    "text",
    [
        nexus("translate 1 a, 2 'b c', 3 d;\ntree t = ((1,2),3);"),
        nexus("TRANSLATE [x;y] 1 a [one],\n2 b c,\n3 d,\n;\nTREE [1] * t [&lnP=-1] = [&W 1] ((1,2)1,3);"),
        nexus("translate\n1 a\n2 'b c'\n3 d\ntree t=((1,2),3)"),
        nexus("[tree old = (x,y);]\n[it's [nested]]\nutree 't' = ((a,'b c'),d);"),
        TAXA + "begin trees; tree t = ((1,2),3); end;",
        TAXA + "begin trees; translate 3 a, 1 d, 2 'b c'; tree t = ((3,2),d); end;",
        TAXA + "begin trees; tree t = ((a,'b c'),d); end;\nbegin figtree; set trees.order=false; end;",
        "#NEXUS\nbegin taxa; title one; taxlabels a 'b c' d; end;"
        "begin taxa; title two; taxlabels x y z; end;"
        "begin trees; link taxa = one; tree t = ((1,2),3); end;",
        "#NEXUS\nbegin data; matrix\ntree AC(GT)\nO'Hara ACG\n; end;\n"
        "begin trees; tree t = ((a,b c),d); end;",
        "#NEXUS\nbegin data; dimensions ntax=3; matrix\na AC\n'b c' AG\nd AT\n\na C\n'b c' G\nd T\n; end;"
        "begin trees; tree t = ((1,2),3); end;",
        "My trees\n\n#nexus\nbegin trees;\ntree t = ((a,'b c'),d);",
    ],
)
def test_nexus(text):
    tree = only(text)
    assert (shape(tree), tree.name) == ("((a,b c),d)", "t")


def test_each_nexus_block_has_its_own_table():
    text = nexus("translate 1 a, 2 b;\ntree x = [&U] (1,2);") + nexus("tree 'y = z' = [&R] (1,2,3);")
    assert [(shape(t), t.name, t.rooted) for t in read(text).trees] == [
        ("(a,b)", "x", False),
        ("(1,2,3)", "y = z", True),
    ]


def test_nexus_without_its_end_gets_a_note():
    assert "cut short" in read("#NEXUS\nbegin trees;\ntree t = (a,b);\n").notes[0]
    assert read(nexus("tree t = (a,b);")).notes == ()


def test_jane():
    text = (
        "#NEXUS\nBEGIN HOST;\nTREE * Host1 = ((a,b),c);\nENDBLOCK;\nBEGIN PARASITE;\n"
        "TREE * Para1 = (x,(y,z));\nENDBLOCK;\nBEGIN DISTRIBUTION;\nRANGE x: a, y: b, z: c;\nEND;"
    )
    assert [(t.name, shape(t)) for t in read(text).trees] == [("Host1", "((a,b),c)"), ("Para1", "(x,(y,z))")]


def test_phyloxml():
    tree = only(
        phyloxml(
            '<phylogeny rooted="false"><name>cox1</name><clade><clade branch_length="0.5"><name>AB</name>'
            '<confidence type="probability">0.9</confidence><confidence type="bootstrap">7</confidence>'
            "<clade><name>a &amp; b</name><branch_length>0.25</branch_length></clade>"
            "<clade><sequence><name>adh</name></sequence>"
            "<taxonomy><scientific_name>Bos\n taurus</scientific_name></taxonomy></clade></clade>"
            "<clade><name>c</name></clade></clade></phylogeny>"
        )
    )
    assert (shape(tree), tree.name, tree.rooted) == ("((a & b,Bos taurus),c)", "cox1", False)
    assert tree.length == (None, 0.5, 0.25, None, None)
    assert (given(tree.support), given(tree.readings["probability"])) == ([7], [0.9])
    assert given(tree.clade_name) == ["AB"]


def test_xml_is_read_in_the_encoding_that_it_declares():
    text = phyloxml("<phylogeny><clade><clade><name>Волк</name></clade></clade></phylogeny>")
    assert only(text.replace('"1.0"', '"1.0" encoding="KOI8-R"').encode("koi8-r")).taxa == ("Волк",)


def test_nexml():
    nodes = (
        '<node id="z" label="n" otu="o1"/><node id="y" otu="o2"/><node id="x" label="c"/>'
        '<node id="w" label="d"/><node id="r" root="true"/>'
        '<node id="f"><meta property="cdao:has_Support_Value" content="88"/></node>'
    )
    otus = '<otu id="o1" label="Bos taurus"/><otu id="o2"/>'
    tree = only(nexml(nodes, ["fz", "fy", "rf", "rx", "rw"], otus))
    assert (shape(tree), tree.name, tree.rooted) == ("((Bos taurus,o2),c,d)", "first", True)
    assert (tree.length, given(tree.support)) == ((None, 2, 0, 1, 3, 4), [88])


@pytest.mark.parametrize(
    ("name", "attrs", "depth", "wrap"),
    [
        ("name", "node_attrs", lambda d: {"div": d}, lambda root: {"meta": {"a": [1]}, "tree": root}),
        ("name", "node_attrs", lambda d: {"num_date": {"value": 2000 + d}}, lambda root: {"tree": [root]}),
        ("strain", "attr", lambda d: {"div": d}, lambda root: root),
    ],
)
def test_nextstrain(name, attrs, depth, wrap):
    def node(label, at, *children):
        return {name: label, attrs: depth(at)} | ({"children": children} if children else {})

    root = node("N0", 0, node("N1", 0.1, node("a", 0.3), node("b", 0.1)), node("c", 1), node("d", 2))
    tree = only(json.dumps(wrap(root), indent=1))
    assert (shape(tree), tree.rooted, tree.reading) == ("((a,b),c,d)", True, "none")
    assert tree.length == pytest.approx((None, 0.1, 0.2, 0, 1, 2))


def test_newick_inside_json():
    assert shape(only('{"newick": "((a,b),c);", "supporting_studies": []}')) == "((a,b),c)"


DEPTH = 3000


def deep_newick(tag=""):
    return "(" * DEPTH + "t" + "".join(f",t{n}){tag}" for n in range(DEPTH)) + ";"


def deep_phyloxml():
    leaves = "".join(f"<clade><name>t{n}</name></clade></clade>" for n in range(DEPTH))
    return phyloxml(f"<phylogeny>{'<clade>' * DEPTH}<clade><name>t</name></clade>{leaves}</phylogeny>")


def deep_nexml():
    nodes = "".join(f'<node id="f{n}"/><node id="t{n}" label="t{n}"/>' for n in range(DEPTH))
    edges = [(f"f{n}", f"f{n - 1}" if n else "t") for n in range(DEPTH)]
    return nexml(nodes + '<node id="t" label="t"/>', edges + [(f"f{n}", f"t{n}") for n in range(DEPTH)])


def deep_json():
    leaves = "".join(f',{{"name":"t{n}"}}]}}' for n in range(DEPTH))
    return '{"tree":' + '{"children":[' * DEPTH + '{"name":"t"}' + leaves + "}"


@pytest.mark.parametrize(
    "make",
    [
        deep_newick,
        lambda: deep_newick("[&&NHX:B=9]"),
        lambda: nexus(f"tree t = {deep_newick()}"),
        deep_phyloxml,
        deep_nexml,
        deep_json,
    ],
)
def test_any_depth(make):
    tree = only(make())
    assert tree.parent[: DEPTH + 1] == tuple(range(-1, DEPTH))
    assert tree.taxa == ("t", *(f"t{n}" for n in range(DEPTH)))


def test_the_examples():
    folder = Path(__file__).parents[2] / "data"
    for example in json.loads((folder / "examples.json").read_text(encoding="utf-8")):
        files = [folder / file for file in example["files"] if not file.endswith((".csv", ".tsv"))]
        trees = [tree for file in files for tree in read(file.read_bytes()).trees]
        assert len(trees) > 1
        species = {frozenset(taxon.rstrip("_0123456789") for taxon in tree.taxa) for tree in trees}
        assert len(species if example["id"] == "genome" else {frozenset(tree.taxa) for tree in trees}) == 1
        assert {tree.reading for tree in trees} <= {"none", "label"}


def test_the_reference_files(reference):
    readings = {
        "raxml_branchlabels.tre": "bracket",
        "astral_quoted_annotations.tre": "pp1",
        "beast_mcc.tree": "posterior",
        "mrbayes_con.tre": "prob",
        "splitstree_rich_newick.tree": "colon",
        "fasttree_qiime2.nwk": "label",
        "gtdb_ar53_r207.tree": "label",
    }
    with (reference / "trees/index.tsv").open(encoding="utf-8") as index:
        entries = [entry for entry in csv.DictReader(index, delimiter="\t") if entry["trees"]]
    assert entries
    for entry in entries:
        path = reference / "trees" / entry["path"]
        if "refuse" in entry["right_reading"]:
            with pytest.raises(InputError, match="network"):
                read(path.read_bytes())
            continue
        trees = read(path.read_bytes()).trees
        assert (len(trees), len(trees[0].taxa)) == (int(entry["trees"]), int(entry["taxa_in_first"])), path
        if path.parent.name == "dialects":
            assert trees[0].reading == readings.get(path.name, "none"), path
