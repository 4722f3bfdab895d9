import csv
import io
import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import phylolayers
from phylolayers import Options, Style
from phylolayers._cli import _parser, main
from phylolayers._cli.common import changes_of
from phylolayers._exchange.sources import settled
from phylolayers._options import flags
from phylolayers._reading.trees import Reading

from .drawings import check_layout


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("one.nwk").write_text("(((a,b)95,c)40,(d,e)88);")
    Path("two.nwk").write_text("(((a,c)90,b)75,(d,e)99);\n((a,b),(c,(d,e)));")

    def run(command):
        status = main(shlex.split(command))
        return status, *capsys.readouterr()

    return run


def test_draw_numbers_trees_across_files(run):
    status, out, err = run("draw one.nwk -o out.json two.nwk --trees 1,3 --root-order 3,1")
    layout = json.loads(Path("out.json").read_text())
    assert (status, out) == (0, "")
    assert "optimal. Root order 3,1 (given)." in err
    assert [(tree["number"], tree["name"]) for tree in layout["trees"]] == [(3, "two 2"), (1, "one")]
    assert (
        layout["distances"][0] | {"trees": [1, 3], "common_taxa": 5, "rf": 0, "rooted_rf": 2}
        == layout["distances"][0]
    )
    check_layout(layout)


def test_info_says_what_was_read(run):
    first = json.loads(run("info one.nwk two.nwk --json")[1])["trees"][0]
    assert first | {"number": 1, "file": "one.nwk", "rooted": True, "taxa": list("abcde")} == first
    assert sorted(first["supports"]) == [40, 88, 95]
    assert "3  two 2 (two.nwk): 5 taxa, rooted, 0 supports" in run("info one.nwk two.nwk")[1]


def test_topologies_are_grouped(run):
    assert run("topologies one.nwk two.nwk one.nwk")[1].splitlines()[0].strip() == "2 trees: 1,4"
    assert len(json.loads(run("topologies one.nwk two.nwk --json")[1])["rf"]) == 3


def test_solve_answers_on_standard_output(run):
    graphs = [
        {"layers": [["a", "b"], ["r"]], "edges": [["a", "r"], ["b", "r"]]},
        {"layers": [["x", "y"], ["s"]], "edges": [["x", "s"], ["y", "s"]]},
    ]
    Path("p.json").write_text(json.dumps({"graphs": graphs, "leaves": list("axby"), "top": ["s", "r"]}))
    assert json.loads(run("solve p.json --solver two-trees-table")[1]) == {
        "orders": [list("axby"), ["s", "r"]],
        "crossings": 3,
        "lower_bound": 3,
        "optimal": True,
        "solver": "two-trees-table",
        "cut_short": False,
    }


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("draw one.nwk -o out.svg", "one.nwk"),
        ("draw one.nwk none.nwk -o out.svg", "none.nwk: cannot be read"),
        ("draw one.nwk . -o out.svg", "cut.nwk"),
        ("draw one.nwk cut.nwk -o out.svg", "cut.nwk"),
        ("draw twice.nwk -o out.svg", "skipped"),
        ("draw two.nwk -o out.xyz", "names no format"),
        ("draw two.nwk -o two.nwk", "one of the input files"),
        ("draw two.nwk -o none/out.svg", "no folder"),
        ("draw two.nwk -o out.svg --trees 1,9", "9"),
        ("draw two.nwk -o out.svg --trees x", "like 1,2,5-7"),
        ("draw two.nwk -o out.svg --root-order 1,1", "each drawn tree once"),
        ("draw two.nwk -o out.svg --layers 1", "layers must be"),
        ("draw two.nwk -o out.svg --time-limit nan", "time_limit"),
        ("draw two.nwk -o out.svg --colour 1=red", "#0072b2"),
        ("draw two.nwk -o out.svg --outgroup zebra", "zebra"),
        ("draw one.nwk two.nwk -o out.svg --solver two-trees", "two"),
        ("draw two.nwk -o out.svg -o big.png --dpi 9999 --width-mm 900", "limit"),
        ("solve one.nwk", "one.nwk: this is not JSON"),
        ("serve cut.nwk --no-browser", "cut.nwk"),
    ],
)
def test_bad_input_gets_a_short_message_and_leaves_the_output_alone(run, command, words):
    Path("cut.nwk").write_text("((a,b),(c")
    Path("twice.nwk").write_text("((a,b),(c,d));\n((a,a),(c,d));")
    Path("out.svg").write_text("before")
    before = sorted(Path().iterdir())
    status, out, err = run(command)
    assert (status, out) == (2, "")
    assert words in err and err.count("\n") == 1
    assert (Path("out.svg").read_text(), sorted(Path().iterdir())) == ("before", before)


def test_the_caption_says_what_was_done_and_what_optimal_means(run):
    out = run("draw one.nwk two.nwk -o out.nwk --min-support 50 --outgroup d,e --caption")[1]
    for words in ("one", "two 1", "50", "outgroup", "these rows, layers and root order", "arXiv:2302.11952"):
        assert words in out


@pytest.mark.parametrize("ending", ["nwk", "nex"])
def test_trees_export_as_drawn(run, ending):
    run(f"draw one.nwk two.nwk --trees 1,2 --drop e --root-order 2,1 -o out.json -o out.{ending}")
    layout = json.loads(Path("out.json").read_text())
    for tree, placed in zip(phylolayers.info(f"out.{ending}")["trees"], layout["trees"], strict=True):
        leaves = sorted((node["y"][0], node["taxon"]) for node in placed["nodes"] if node["taxon"])
        assert tree["taxa"] == [taxon for _, taxon in leaves]
        assert tree["supports"] == [node["support"] for node in placed["nodes"] if node["support"]] != []


def test_no_name_becomes_a_formula_in_the_table(run):
    Path("odd.nwk").write_text("(('=1+1','@b')90,('-c','+d'));(('=1+1','-c')80,('@b','+d'));")
    run("draw odd.nwk -o out.csv --tree-name 1==cmd")
    lines = list(csv.reader(io.StringIO(Path("out.csv").read_text(encoding="utf-8-sig"))))
    assert sum(line[0] == "clade" for line in lines) == 4
    assert "'=cmd (90)" in [line[3] for line in lines]
    assert not [
        part
        for line in lines
        for cell in line
        for part in cell.split(";")
        if part.strip()[:1] in list("=+-@")
    ]


def test_the_shown_command_reads_back():
    options = Options(
        trees=[1, 2, 3, 7], tree_names={2: "a b=c"}, burn_in=0.25, support_from={0: "pp1", 2: "none"},
        rename={"x, y": "z"}, outgroup=['-a "b"', "c,d"], fold_clades=[["a", "b"], ["c", "d"]], layers=4,
        rotate=[(1, "a", "b")], root_order=[7, 1, 2, 3], fold=True,
        view="supports", clades={"a b": ["a", "c,d"], "e": ["e", "f"]},
    )  # fmt: skip
    style = Style(legend=False, colours={1: "#102030"}, width_mm=88.5, window=[0, 2, -0.5, 9])
    words = shlex.split(flags.command_line(["a tree.nwk"], "f.pdf", options, style, {}))
    given = _parser()[1]["draw"].parse_intermixed_args(words[2:])
    assert settled(Reading((), ()), Options(), Style(), changes_of(given))[1:] == (options, style)


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["draw", "--help"]])
def test_help_loads_nothing_heavy(words):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "phylolayers", *words], capture_output=True, text=True
    )
    assert done.returncode == 0 and "phylolayers" in done.stdout
    assert not {"numpy", "dash", "Bio"} & {line.split("|")[-1].strip() for line in done.stderr.splitlines()}


def test_ctrl_c_ends_a_solve_without_a_traceback(run, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("phylolayers._views.overlay.solve_plan", interrupted)
    assert run("draw two.nwk -o out.svg") == (130, "", "phylolayers: interrupted.\n")
    assert not Path("out.svg").exists()


def test_newick_keeps_the_trees_in_their_own_order_unless_one_is_given(run):
    run("draw one.nwk two.nwk --trees 1,2 -o out.nwk -o out.json")
    assert [tree["number"] for tree in json.loads(Path("out.json").read_text())["trees"]] == [2, 1]
    supports = [sorted(tree["supports"]) for tree in phylolayers.info("out.nwk")["trees"]]
    assert supports == [[40, 88, 95], [75, 90, 99]]


def test_tables_are_saved_by_name(run):
    status, *_ = run(
        "draw one.nwk two.nwk --trees 1,2 -o out.svg --save-table moves=m.csv --save-table rows=r.csv"
    )
    assert status == 0
    assert len(Path("m.csv").read_text().splitlines()) == 2
    assert len(Path("r.csv").read_text().splitlines()) == 6
    status, _, err = run("draw one.nwk two.nwk -o other.svg --save-table branches=b.csv")
    assert status == 2 and "no table 'branches'" in err and not Path("other.svg").exists()


@pytest.mark.parametrize("out", ["folder.svg", "none/x.svg", "x" * 300 + ".svg"])
def test_an_output_that_cannot_be_written_is_refused_before_reading(run, out):
    Path("folder.svg").mkdir()
    status, _, err = run(f"draw missing.nwk -o {out}")
    assert (status, "cannot be written" in err) == (2, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_under_standard_output_gives_a_message():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "phylolayers", "info", "data/tiny"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 2
    assert done.stderr.endswith("standard output: cannot be written: No space left on device.\n")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this cap")
def test_windows_under_a_cap_on_memory_answer_or_name_the_limit(tmp_path):
    (tmp_path / "windows.nwk").write_text("((a,b),c,d);((a,c),b,d);((a,b),c,d);" * 700)
    script = """
import resource, sys
import phylolayers._api.concordance, phylolayers._api.windows
from phylolayers._cli import main
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + int(sys.argv[1]) * 2**20, -1))
sys.exit(main(sys.argv[2:]))
"""
    for name, room, status in (("windows", 28, 0), ("concordance", 50, 2)):
        command = [sys.executable, "-c", script, str(room), name, tmp_path / "windows.nwk"]
        ran = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert (ran.returncode, "past the limit" in ran.stderr) == (status, bool(status)), ran.stderr
