"""What people have at hand: archives, folders, workbooks, TNT's trees and unfinished runs."""

import gzip
import io
import tarfile
import zipfile

import openpyxl
import pytest

from phylolayers import InputError
from phylolayers._exchange.sources import gathered
from phylolayers._messages.notes import Note
from phylolayers._reading.trees import joined

from .test_tables import read_names, read_table
from .views import given, nexus, only, read, shape

TREE = "((a:1,b:1)90:1,c:1,d:1);"
FILES = {
    "g10.treefile": TREE,
    "g2.treefile": TREE,
    "g2.contree": TREE,
    "g2.iqtree": f"Tree in newick format:\n\n{TREE}\n",
    "g3.treefile": "",
    "notes.txt": "Ask about the outgroup.",
    "__MACOSX/._g2.treefile": "\0\5",
}


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return out.getvalue()


def tarred(files, mode="w:gz"):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode=mode) as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return out.getvalue()


def kinds(reading):
    return [(note.kind, note.warning) for note in map(Note.of, reading.notes)]


@pytest.mark.parametrize("form", ["folder", "zip", "w", "w:gz", "w:bz2", "w:xz"])
def test_each_gene_of_a_bundle_counts_once(form, tmp_path):
    path = tmp_path / "genes"
    if form == "folder":
        for name, text in FILES.items():
            (path / name).parent.mkdir(exist_ok=True)
            (path / name).write_text(text)
    else:
        path.write_bytes(zipped(FILES) if form == "zip" else tarred(FILES, form))
    reading = gathered([path])
    assert [tree.name for tree in reading.trees] == ["g2", "g10"]
    assert kinds(reading)[:3] == [("skipped-tree", True), ("passed-over", False), ("passed-over", False)]
    assert "MACOSX" not in " ".join(reading.notes)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped({"a.tre": TREE + " " * 30_000}), "limit"),
        (zipped({f"{n}.tre.gz": gzip.compress((TREE + " " * 9000).encode()) for n in range(3)}), "limit"),
        (tarred({"a.tre": TREE + " " * 30_000}), "limit"),
        (zipped({"a.tre": TREE, "b.tre": TREE[:9]}), "in.tre/b.tre, tree 2.*cut short"),
        (zipped({"a.zip": zipped({"a.tre": TREE})}), "holds no tree"),
        (zipped({"a.tre": TREE})[:-30], "cut short"),
        (tarred({"a.tre": TREE, "b.tre": TREE}, "w")[:1100], "cut short"),
    ],
    ids=range(7),
)
def test_bad_archives_are_refused(data, words, monkeypatch):
    monkeypatch.setattr("phylolayers._system.limits.FILE_BYTES", 20_000)
    with pytest.raises(InputError, match=words):
        read(data)


def test_notes_stay_few():
    reading = joined([read(f"((a,b){n + 101},(c,d){n + 101},e);", f"g{n}.tre") for n in range(40)])
    assert len(reading.notes) == 4
    assert "g0.tre (like 39 other files)" in reading.notes[0]


@pytest.mark.parametrize(
    ("files", "given_name", "names"),
    [
        (["ML tree of HA.nex.tree", "ML tree of NA.nex.tree"], "ML_tree", ["HA", "NA"]),
        (["its.con.tre", "matK.nex"], "TREE1", ["its", "matK"]),
        (["its.nex", "matK.nex"], "grasses", ["its", "matK"]),
        (["gene_1_aln.nex", "gene_2_aln.nex"], "con_50_majrule", ["gene_1", "gene_2"]),
        (["runs/cold/out.tre", "runs/warm/out.tre"], "tree_1", ["cold", "warm"]),
        (["cox1.treefile", "cox1.contree"], "tree_1", ["treefile", "contree"]),
        (["HA.tre", "HA.trimmed.tre"], "tree_1", ["HA", "HA.trimmed"]),
    ],
)
def test_trees_are_named_as_people_know_them(files, given_name, names):
    readings = [read(nexus(f"tree {given_name} = {TREE}"), file) for file in files]
    assert [tree.name for tree in joined(readings).trees] == names


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (f"NA\n{TREE}\nNA\n{TREE}\nNA", ["in 2", "in 4"]),
        (f'Chr,Window,Tree\n2L,500,"{TREE}"\n2L,900,NoTree\n"2R","5","{TREE}"', ["2L 500", "2R 5"]),
        (f'2L;500;"{TREE}";x\n2L;900;NoTree;y\n', ["2L 500"]),
    ],
)
def test_windows_keep_their_places(text, names):
    reading = read(text)
    assert [tree.name for tree in reading.trees] == names
    assert ("gaps", False) in kinds(reading)


def test_a_run_may_stop_anywhere_in_its_last_tree():
    head, last = "#NEXUS\nbegin trees;\ntree s0 = (a,b,c);\n", "tree s1 = [&R] (('a'[&r=0.9]:1,b:1):1,c:1"
    for size in range(4, len(last) + 1):
        reading = read(head + last[:size])
        assert (len(reading.trees), kinds(reading)) == (1, [("skipped-tree", True)]), size
    with pytest.raises(InputError, match="cut short"):
        read(TREE + TREE[:9])


@pytest.mark.parametrize(
    ("text", "shapes"),
    [
        (
            "tread 'tree(s), from x;y'\n(a (b (c d )))*\n(a ((b c )d ));\nproc-;",
            ["(a,(b,(c,d)))", "(a,((b,c),d))"],
        ),
        ("tread\n('a b' ('c (x)' d ))*\n", ["(a b,(c (x),d))"]),
        ("tread\n(0 (2 1 ));\nproc/;", ["(0,(2,1))"]),
        ("xread\n2 3\nant 01\nbee 11\nfly 00\n;\ntread (0 (2 1 ));", ["(ant,(fly,bee))"]),
    ],
)
def test_tnt(text, shapes):
    assert [shape(tree) for tree in read(text).trees] == shapes


def test_tnt_tags_and_damage():
    assert given(only("tread (a ((b c )=87 (d e )=100 )=[4] );").support) == [0, 87, 100]
    with pytest.raises(InputError, match="cut short"):
        read("tread (a (b c )")


@pytest.mark.parametrize(
    ("text", "expected", "said"),
    [
        ("(((a:2)Fos[&index=3]:1,b:3):1,c:4);", "(((Fos,a),b),c)", [("ancestors", False)]),
        (nexus("translate 1 a, 2 b, 3 Fos; tree t = ((1:1)3:1,2:2);"), "((Fos,a),b)", [("ancestors", False)]),
        ("(((a:2)Fos:1,b:3):1,c:4);", "(((Fos,a),b),c)", [("guessed-ancestors", True)]),
        ("(((a:2)Homo:1,b:3)Apes:1,c:4);", "(((a),b),c)", [("unary-names", True)]),
        ("(((a)Homo,b)Apes,c);", "(((a),b),c)", []),
        ("(((a:1)NODE_01:1,b:1):1,c:1);", "(((a),b),c)", []),
    ],
)
def test_sampled_ancestors(text, expected, said):
    reading = read(text)
    assert (shape(reading.trees[0]), kinds(reading)) == (expected, said)


def test_a_workbook_is_read_as_its_text():
    book, out = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet("data")
    for row in (["Masses, 2020"], [], ["taxon", "mass", "place"], ["a", 1.5, "x, y"], ["b", 2, None]):
        sheet.append(row)
    book.save(out)
    assert read_table(out.getvalue(), "t") == (
        ("taxon", "mass", "place"),
        ("a", "1.5", "x, y"),
        ("b", "2", ""),
    )
    with pytest.raises(InputError, match="damaged"):
        read_table(out.getvalue()[:-50], "t")


@pytest.mark.parametrize(("name", "mark"), [("TAB", "\t"), ("COMMA", ","), ("SPACE", " ")])
def test_itol_colour_strips(name, mark):
    lines = "DATASET_LABEL|Host\nLEGEND_COLORS|#00F\nLEGEND_LABELS|pig\n"
    lines += "DATA\n#x\na|rgba(255,0,0,0.5)|hen\nb|#0000ff"
    text = f"DATASET_COLORSTRIP\nSEPARATOR {name}\n{lines.replace('|', mark)}"
    assert read_table(text.encode(), "t") == (
        ("taxon", "Host", "Host__colour"),
        ("a", "hen", "#ff0000"),
        ("b", "pig", "#0000ff"),
    )


@pytest.mark.parametrize(
    "text",
    [
        '"","x"\n"1","b"\n"2","a"\n',
        '"x"\n"1" "b"\n"2" "a"\n',
        '"x"\n"b"\n"a"\n',
        ",0\n7,b\n3,a",
        ",x\n1.0,b\n2.0,a",
        ",x,why\n1,b,\n2,a,old",
    ],
)
def test_an_order_from_r_or_pandas(text):
    assert read_names(text.encode(), "t") == ("b", "a")


def test_a_first_line_without_its_last_value_stays():
    assert read_table(b"a,x\nb,y,1\nc,z,2\n", "t")[1:] == (("a", "x", ""), ("b", "y", "1"), ("c", "z", "2"))
