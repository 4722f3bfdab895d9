"""Wherever the positions come from, each window gets its own."""

import io

import openpyxl
import pytest

import phylolayers

REFERENCE, AB, AC = "(((a,b),c),d);", "(((a:1,b:1):1,c:2):1,d:3);", "(((a:1,c:1):1,b:2):1,d:3);"
THREE = [
    (2, "X", 1, 50000),
    (None, "X", 50001, 100000),
    (3, "X", 100001, 150000),
    (None, "X", 150001, 200000),
]
TREES = [AB, "NA", AC, "NoTree"]


def lines(form, head=""):
    made = (form.format(c=c, s=s, e=e, t=tree) for (_, c, s, e), tree in zip(THREE, TREES, strict=True))
    return head + "\n".join(made) + "\n"


def places(*sources, **options):
    found = phylolayers.windows(REFERENCE, *sources, **options)
    return [(own.tree, own.chromosome, own.start, own.end) for own in found.windows]


def written(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    "text",
    [
        lines("{c}:{s}-{e}\t{t}"),
        lines("{c}\t{s}\t{e}\t{t}"),
        lines("{c}_{s}_{e}\t{t}"),
        lines("{t}\t0.5\t{e}\t{s}\t{c}", "Newick\tGC\tEnd\tStart\tScaffold\n"),
        lines('"{c}",{s},{e},77,"{t}",(sic)', '"CHROM","window_start","window_end","sites","tree","note"\n'),
        lines("{c},{s},{e},{t},7", "chr,start,stop,tree,sites\n"),
        lines("{c} {s} {e} {t}", "chr start end tree\n").replace("100000", "1e+05"),
    ],
)
def test_a_tree_on_each_line(text, tmp_path):
    file = written(tmp_path, "trees.txt", text)
    assert places(file) == THREE
    assert phylolayers.info(file)["sets"][0]["kind"] == "windows"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("data.tsv", lines("{c}\t{s}\t{e}\t9\t50", "scaffold\tstart\tend\tmid\tsites\n")),
        ("data.csv", lines("{e},{c},{s}", "end,chromosome,start\n")),
        ("data.bed", lines("{c}\t{s}\t{e}", "track name=windows\n# made here\n")),
    ],
)
def test_a_table_beside_the_trees(name, text, tmp_path):
    table, trees = written(tmp_path, name, text), "\n".join(TREES)
    assert places(trees, positions=table) == places(trees, table) == THREE
    assert phylolayers.windows(REFERENCE, trees, table).runs[0].start == 100000 + name.endswith("bed")


def test_a_table_must_fit_the_trees(tmp_path):
    trees = "\n".join(TREES)
    assert places(trees, positions=[("X", 0, 5), ("X", 5, 9)])[1:3] == [(None,) * 4, (3, "X", 5, 9)]
    with pytest.raises(phylolayers.InputError, match=r"has 3 lines, but there are 2 windows.*2 without"):
        places(trees, positions=[own[1:] for own in THREE[:3]])
    for text, cause in [
        ("chr,start,end\nX,1,far", "line 2: “far”"),
        ("X\t9\t5", "ends before"),
        ("a,b", "no positions"),
    ]:
        with pytest.raises(phylolayers.InputError, match=f"bad.csv.*{cause}"):
            places(trees, positions=written(tmp_path, "bad.csv", text))


def test_files_are_placed_by_their_names(tmp_path):
    for folder, names in (("loci", ["gene1", "gene2"]), ("parts", ["chr2_1_5000", "chr2_5001_10000"])):
        (tmp_path / folder).mkdir()
        for name, tree in zip(names, (AB, AC), strict=True):
            written(tmp_path / folder, f"{name}.treefile", tree)
    bed = written(tmp_path, "genes.bed", "X\t70\t90\tgene2\nX\t95\t99\tgene7\nY\t10\t30\tgene1\n")
    assert places(tmp_path / "loci", positions=bed) == [(2, "Y", 10, 30), (3, "X", 70, 90)]
    assert places(tmp_path / "loci") == [(2, None, None, None), (3, None, None, None)]
    assert places(tmp_path / "parts") == [(2, "chr2", 1, 5000), (3, "chr2", 5001, 10000)]


def test_numbers_that_count_the_windows_are_no_positions():
    assert {own[1:] for own in places("".join(f"window_{n} {AB}\n" for n in range(1, 30)))} == {(None,) * 3}


def test_a_table_that_has_only_the_middles(tmp_path):
    file = written(tmp_path, "t.tsv", f"gene\tchr\tmid\ttree\ng1\t1\t2537\t{AB}\ng2\t1\t7741\t{AC}\n")
    assert places(file) == [(2, "1", 2537, None), (3, "1", 7741, None)]


def test_a_workbook_that_has_only_the_ends():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Chromosome", "Window", "NewickTree", "TopologyID"])
    for end, tree in ((1000, AB), (2000, "NoTree"), (3000, AC), (4000, AC), (4321, AC)):
        book.active.append([1, end, tree, "Tree1"])
    book.save(data)
    assert places(data.getvalue())[:2] == [(2, "1", None, 1000), (None, "1", None, 2000)]
    (run,) = phylolayers.windows(REFERENCE, data.getvalue()).runs
    assert (run.start, run.end, run.windows) == (2000, 4321, 3)


def test_the_trees_of_a_tree_sequence_count_by_their_spans(tmp_path):
    tskit = pytest.importorskip("tskit")
    tables = tskit.TableCollection(100)
    for time in (0, 0, 0, 0, 1, 2, 3):
        tables.nodes.add_row(flags=int(not time), time=time)
    for left, right, sister, third in ((0, 90, 1, 2), (90, 100, 2, 1)):
        for parent, child in ((4, 0), (4, sister), (5, 4), (5, third), (6, 5), (6, 3)):
            tables.edges.add_row(left, right, parent, child)
    tables.sort()
    tables.tree_sequence().dump(tmp_path / "arg.trees")
    for source in (tables.tree_sequence(), tmp_path / "arg.trees"):
        found = phylolayers.windows("(((n0,n1),n2),n3);", source)
        assert [(own.start, own.end) for own in found.windows] == [(0, 90), (90, 100)]
        assert found.means == pytest.approx((0.9, 0.1, 0))
        assert phylolayers.info(source)["sets"][0]["kind"] == "windows"
    with pytest.raises(phylolayers.InputError, match="damaged"):
        phylolayers.info((tmp_path / "arg.trees").read_bytes()[:300])
    assert phylolayers.windows(REFERENCE, f"[90]{AB}\n[10]{AC}").means == pytest.approx((0.9, 0.1, 0))


@pytest.mark.parametrize("after", [".", "_"])
def test_files_in_a_shells_order_take_the_lines_of_their_numbers(after, tmp_path):
    numbers = sorted(range(1, 13), key=lambda number: f"{number}{after}")
    files = [tmp_path / f"window{number}{after}best.nwk" for number in numbers]
    for file in files:
        file.write_text("((a,b),c,d);")
    lines = [("chr1", 10 * at + 1, 10 * at + 10) for at in range(12)]
    found = phylolayers.windows("((a,b),c,d);", files, positions=lines, reference=1)
    assert [own.end for own in found.windows] == [10 * number for number in numbers]
    assert any("order of the alphabet" in own for own in found.warnings)
    chosen = phylolayers.windows("((a,b),c,d);", files[::-1], positions=lines, reference=1)
    assert [own.end for own in chosen.windows] == [line[2] for line in lines] and not chosen.warnings
