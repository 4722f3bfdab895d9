import gzip
import random

import pytest

from phylolayers._messages.notes import InputError
from phylolayers._system import limits

from .views import nexml, nexus, phyloxml, read, shape

NETWORK = "((a,(b)#H1),(#H1:1::0.3,c));"
NODES = '<node id="r"/><node id="f"/><node id="a" label="a"/><node id="b" label="b"/>'
LEAVES = "<clade><name>a</name></clade><clade><name>b</name></clade>"
XML = phyloxml(f"<phylogeny><clade>{LEAVES}</clade></phylogeny>")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (" \r\n", "is empty"),
        (random.Random(1).randbytes(500), "binary"),
        ("(Волк,b);".encode("cp1251"), "column 2: the text is neither UTF-8 nor Windows-1252"),
        (b"PK\x03\x04....", "zip or tar archive"),
        (rb"{\rtf1 ((a,b),c);}", "rich text"),
        (gzip.compress(b"((a,b),c);", mtime=0)[:-9], "gzip file that is damaged or cut short"),
        ("(a,b);".encode("utf-16")[:-1], "UTF-16 text that is damaged"),
        (">a (x,(y))\nACGT\n>b\nAC-T\n", "FASTA alignment"),
        (" 2 4\na  ACGT\nb  AC-T\n", "PHYLIP alignment"),
        ("#NEXUS\nbegin data; matrix a AC b AG; end;", "NEXUS alignment"),
        ("#NEXUS\nbegin splits; matrix 1 2,; end;", "network of splits"),
        ("<!DOCTYPE html>\n<html><meta charset=utf-8><p>(a,b);", "web page"),
        ("Dear Ann (and Bob), no tree today.", "holds no tree"),
        ('{"nodes": {}}', "holds no tree"),
        ("(a,b);\n((a,b),(c", "tree 2, line 2, column 10: the file is cut short"),
        ("(a,b);\ngene2 ((a,b),c", "tree 2, .* cut short"),
        ("((a,b),c;\n(a,b);", "tree 1, line 1, column 9: .* 1 of its brackets still open"),
        ("(a,b)),c);", "column 6: the tree goes on"),
        ("(a,b),(c,d);", "the tree goes on"),
        ("a,(b,c);", "a comma comes before"),
        ("(a,b);\nb),c);\n(a,b);", "tree 2, line 2, .* never began"),
        ("((a,b)(c,d));", "column 7: a bracket opens"),
        ("(Bos (cow),b,(c,d));", "names that hold brackets"),
        ("(a,b)(c,d);", "End the tree with a semicolon"),
        ("(a,,b);", "column 4: a leaf has no name"),
        ("(a:1 b:2,c);", "“1 b” is not a number"),
        ("(a:1_0,c);", "“1_0” is not a number"),
        ("('a,b);", "quote opens"),
        ("('a,'b',c);", "follows a quoted name"),
        ("('a' 'b',c);", "follows a quoted name"),
        ("(a[x,b);", "column 3: a comment opens"),
        ("((a:0,1,b:0,2):0,3,c:0,4);", "decimal commas"),
        ("((a:0,1,b:0,2)0,95:0,3,c:0,4):0,0;", "decimal commas"),
        (NETWORK, "tree 1, line 1, column 1: it is a network"),
        ("((a,(b)#1),(#1,c));", "it is a network"),
        (
            f"<phyloxml><phylogeny><clade>{'<clade><name>a</name></clade>' * 2}</clade></phylogeny>"
            "</phyloxml>",
            "repeats the taxon “a”",
        ),
        (nexus("translate 1 a, 2 b; tree t = (1,2,3);"), "“3” stands for no taxon"),
        (nexus("translate 1 a, 1 b; tree t = (1,2);"), "has “1” twice"),
        ("#NEXUS\nbegin trees; \ntree u =", "tree 1, line 3, .* cut short"),
        ("#NEXUS\nbegin trees; translate 1 a, 2", "cut short"),
        (XML[:-20], "XML is damaged or cut short .* line 2"),
        (XML.replace("<name>b</name>", ""), "a leaf has no name"),
        (nexml(NODES, ["rf", "fa", "fb", "ra"]), "it is a network"),
        (nexml(NODES, ["ra", "fb"]), "do not join"),
        (nexml(NODES, ["rq"]), "ends at no node"),
        ('{"tree": {"children": [{"name": "a"},', "JSON is damaged or cut short"),
        ('{"tree": {"children": [1, 2]}}', "not a list of nodes"),
        ('{"meta": ' + "[" * 100_000, "too deeply nested"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_the_message_names_the_file_and_the_cause(text, message):
    with pytest.raises(InputError, match=f"^in.tre.*{message}") as caught:
        read(text)
    assert len(str(caught.value)) < 260


def test_trees_are_numbered_across_files_without_the_skipped():
    with pytest.raises(InputError, match="tree 6, line 3"):
        read(f"(a,b);\n{NETWORK}\n(a,", first_number=5)


def test_networks_are_skipped_beside_good_trees_and_families_are_kept():
    reading = read(f"(a,a);\n(a,b);\n{NETWORK}\n{NETWORK}\n(b,c);")
    assert [(tree.name, shape(tree)) for tree in reading.trees] == [
        ("in 1", "(a,a)"),
        ("in 2", "(a,b)"),
        ("in 5", "(b,c)"),
    ]
    (network,) = reading.notes
    assert "tree 3 (line 3, column 1) was skipped, with 1 more like it, since it is a network" in network


@pytest.mark.parametrize(
    "text", ["(('a b':0.5,c[&x=1]:1)95:2,d:3)", XML, '{"tree":{"children":[{"name":"a"}]}}']
)
def test_no_part_of_a_file_passes_for_a_tree(text):
    assert read(text).trees
    for end in range(len(text)):
        with pytest.raises(InputError):
            read(text[:end])


def test_xml_entities_load_nothing(tmp_path):
    outside = tmp_path / "outside.txt"
    outside.write_text("outside")
    doctype = f'<!DOCTYPE phyloxml [<!ENTITY x SYSTEM "{outside.as_uri()}">]>\n'
    with pytest.raises(InputError, match="entities, which are never loaded"):
        read(XML.replace("\n", doctype).replace(">a<", ">&x;<"))


def test_the_limit_on_bytes_counts_them_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    assert read(gzip.compress(b"(a,b);".ljust(1000))).trees
    with pytest.raises(InputError, match="limit"):
        read(gzip.compress(b"(a,b);".ljust(1001)))


@pytest.mark.parametrize(
    "star",
    [
        lambda names: f"({','.join(names)});",
        lambda names: XML.replace(LEAVES, "".join(f"<clade><name>{name}</name></clade>" for name in names)),
        lambda names: '{"tree":{"children":[' + ",".join(f'{{"name":"{name}"}}' for name in names) + "]}}",
    ],
)
def test_the_limit_on_taxa(monkeypatch, star):
    monkeypatch.setattr(limits, "TAXA_PER_TREE", 4)
    assert read(star("abcd")).trees[0].taxa == tuple("abcd")
    with pytest.raises(InputError, match="limit of 4 taxa"):
        read(star("abcde"))


def test_the_limit_on_trees(monkeypatch):
    monkeypatch.setattr(limits, "TREES_PER_FILE", 3)
    assert len(read("(a,b);\n" * 3).trees) == 3
    with pytest.raises(InputError, match="limit of 3 trees"):
        read("(a,b);\n" * 4)
