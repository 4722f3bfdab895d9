import csv
import io
import json
import random
from dataclasses import replace
from itertools import combinations

import pytest
from Bio import Phylo

import phylolayers
from phylolayers import InputError, draw, supports
from phylolayers._cli import main
from phylolayers._findings.supports import Opinion, State, judging
from phylolayers._findings.supports.rivals import Cut
from phylolayers._reading.writing import to_newick
from phylolayers._report.supports import words

from ..trees import clades, less_resolved, random_tree, regrafted, taxa
from .naive import verdict

ML = "(((a:1,b:1)95:1,c:1)70:1,(d:1,e:1)100:1,(f:1,g:1)60:1);"
BAYES = "((((a:1,c:1)0.87:1,b:1)0.996:1,(d:1,e:1)1:1):1,f:1,g:1);"
PARSIMONY = "((a,b,c),(d,e),f);"
AS_WRITTEN = {"rooting": "as-written", "contract_zero": False}


def relative(rng, source):
    """Another analysis: moved, less resolved, on other taxa, and with some supports missing."""
    tree = less_resolved(rng, regrafted(rng, source, rng.randint(0, 3)), 0.2)
    strangers = set(rng.sample(tree.taxa, rng.randint(0, 3)))
    forks = [not taxon and rng.random() < 0.85 for taxon in tree.taxon]
    return replace(
        tree,
        taxon=tuple(f"other_{name}" if name in strangers else name for name in tree.taxon),
        support=(None, *(rng.choice([35, 50, 70, 88, 100]) if fork else None for fork in forks[1:])),
    )


@pytest.mark.parametrize("seed", range(40))
def test_verdicts_on_branches_and_named_clades_follow_the_definition(seed):
    rng = random.Random(seed)
    source = random_tree(rng, taxa(rng.randint(11, 24)), 3)
    trees = [relative(rng, source) for _ in range(4)]
    named = {f"c{n}": rng.sample(source.taxa, rng.randint(1, 5)) for n in range(4)}
    named |= {f"d{n}": sorted(clade) for n, clade in enumerate(clades(source)[:6])}
    found = supports(*map(to_newick, trees), clades=named, **AS_WRITTEN)
    every = frozenset(trees[0].taxa)
    inner = {frozenset([c, every - c]) for c in clades(trees[0]) if 1 < len(c) < len(every) - 1}
    assert {frozenset([frozenset(b.taxa), every.difference(b.taxa)]) for b in found.branches} == inner
    assert len(found.branches) == len(inner)
    for splits, within in ((found.branches, every), (found.clades, None)):
        for split in splits:
            for tree, said in zip(trees, split.verdicts, strict=True):
                state, support = verdict(tree, split.taxa, within)
                assert (said.state, said.support) == (state, support and pytest.approx(support / 100))
    against = [
        max((v.support or 0 for v in b.verdicts if v.state == "contradicts"), default=-1)
        for b in found.branches
    ]
    assert against == sorted(against, reverse=True)


@pytest.mark.parametrize("seed", range(10))
def test_a_sample_gives_the_share_of_its_trees(seed):
    rng = random.Random(seed)
    source = random_tree(rng, taxa(12))
    sample = [regrafted(rng, source, rng.randint(0, 2)) for _ in range(15)]
    named = {"some": sorted(clades(sample[0])[1])}
    found = supports(to_newick(source), "".join(map(to_newick, sample)), kind="sample", clades=named)
    assert [own.trees for own in found.analyses] == [(1,), tuple(range(2, 17))]
    for split in (*found.branches, *found.clades):
        states = [verdict(tree, split.taxa)[0] for tree in sample]
        share = (
            ("sample", pytest.approx(states.count("has") / 15))
            if "absent" not in states
            else ("absent", None)
        )
        assert (split.verdicts[1].state, split.verdicts[1].support) == share


def test_a_sample_alone_is_judged_on_its_consensus_with_mean_lengths(tmp_path):
    sample = "((a:1,b:1):1,c:1,d:1);((a:1,b:3):2,c:1,d:1);((a:1,c:1):9,b:2,d:1);"
    found = supports(sample, kind="sample")
    assert (found.reference, found.branches[0].verdicts[0].support) == (4, pytest.approx(2 / 3))
    found.save(tmp_path / "tree.nwk")
    tree = Phylo.read(tmp_path / "tree.nwk", "newick")
    assert (tree.distance("a", "b"), tree.distance("a", "d")) == (3, 3.5)


@pytest.mark.parametrize("seed", range(20))
def test_the_taxa_that_break_a_clade_are_the_fewest_that_do(seed):
    rng = random.Random(seed)
    tree, group = random_tree(rng, taxa(10)), set(rng.sample(taxa(10), 4))
    strays, intruders = Cut(tree, group).breach()
    sides = [side for clade in clades(tree) for side in (clade, set(tree.taxa) - clade)]
    assert group.issuperset(strays) and group.isdisjoint(intruders)
    assert group.difference(strays).union(intruders) in sides
    assert len(strays) + len(intruders) == min(len(group ^ side) for side in sides)


def labels(tmp_path, *sources, **options):
    supports(*sources, **options).save(tmp_path / "tree.nwk")
    tree = Phylo.read(tmp_path / "tree.nwk", "newick")
    return {
        "".join(sorted(tip.name for tip in c.get_terminals())): c.name
        for c in tree.get_nonterminals()
        if c.name
    }


def test_labels_have_each_analysis_on_its_own_scale_in_the_users_order(tmp_path):
    trees, options = (ML, BAYES, PARSIMONY), {"rooting": "as-written"}
    expected = {"ab": "95/x0.87/-", "abc": "70/0.99/+", "de": "100/1.0/+", "fg": "60/+/NA"}
    assert labels(tmp_path, *trees, **options) == expected
    assert labels(tmp_path, *trees, analysis_order=[3, 1], **options)["ab"] == "-/95/x0.87"
    assert labels(tmp_path, *trees, hide_below=90, **options)["abc"] == "-/0.99/+"
    assert labels(tmp_path, *trees, reference=3, **options)["abc"] == "70/0.99"


@pytest.mark.parametrize(
    ("share", "top", "text"),
    [
        (1, 1, "1.0"),
        (0.996, 1, "0.99"),
        (0.5, 1, "0.50"),
        (0.997, 100, "99"),
        (0.832, 100, "83"),
        (0.95, 1000, "950"),
    ],
)
def test_only_full_support_looks_full(share, top, text):
    assert words.value(share, top) == text


def test_the_command_the_function_the_tables_and_the_picture_give_one_answer(tmp_path, capsys):
    files = []
    for name, text in {"ml": ML, "bayes": BAYES, "=1+1": PARSIMONY}.items():
        files.append(tmp_path / f"{name}.nwk")
        files[-1].write_text(text)
    out = [tmp_path / name for name in ("b.csv", "g.clades.csv", "t.nex")]
    words_ = ["supports", *map(str, files), "--clade", "AB=a,b"]
    assert main([*words_, "--json", *(word for path in out for word in ("-o", str(path)))]) == 0
    printed, found = json.loads(capsys.readouterr().out), supports(files, clades={"AB": ["a", "b"]})
    assert printed["analyses"][1] == {"name": "bayes", "trees": [2], "measure": found.analyses[1].measure}
    assert [[v["support"] for v in b["verdicts"]] for b in printed["branches"]] == [
        [v.support for v in b.verdicts] for b in found.branches
    ]
    assert printed["branches"][0]["name"] == printed["clades"][0]["name"] == "AB"
    branches, grid = (list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig")))) for path in out[:2])
    assert (branches[0]["bayes: verdict"], branches[0]["bayes: support"]) == ("contradicts", "0.87")
    assert (grid[0]["ml: grade"], grid[0]["bayes: taxa that break it"]) == ("strong support", "b strays")
    assert "'=1+1: verdict" in grid[0] and 'label="95/x0.87/-"' in out[2].read_text()
    drawing = draw(files, view="supports", clades={"AB": ["a", "b"]})
    assert drawing.rows == ("AB",) and drawing.table("clades") == out[1].read_bytes().decode("utf-8-sig")
    assert main(words_) == 0
    assert "95  [0.87]   –  AB" in capsys.readouterr().out


def test_the_headline_says_what_holds():
    def headline(*trees, **options):
        return draw(*trees, view="supports", **options).headline()

    assert headline(ML, ML) == "4 of 4 branches hold in both analyses"
    assert headline(ML, BAYES) == "3 of 4 branches hold in both analyses; 1 is contradicted, none strongly"
    assert headline(ML, BAYES, strong_support=0.85).endswith("1 is contradicted, 1 strongly")
    assert headline(ML, PARSIMONY).endswith("every analysis that has the taxa; none is contradicted")


@pytest.mark.parametrize("options", [{}, {"branch": 1}, {"clades": {"AB": ["a", "b"]}}, {"fit": 4}])
def test_a_saved_picture_opens_the_same(options, tmp_path):
    drawing = draw(ML, BAYES, PARSIMONY, view="supports", **options)
    drawing.save(tmp_path / "a.json", tmp_path / "a.svg", tmp_path / "a.html")
    again = draw(tmp_path / "a.json")
    again.save(tmp_path / "b.json", tmp_path / "b.svg")
    assert not again.warnings and again.caption() == drawing.caption()
    for kind in ("json", "svg"):
        assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()


def test_a_branch_opens_as_an_overlay_of_its_rivals():
    third = ML.replace("(a:1,b:1)95:1,c:1", "(c:1,b:1)55:1,a:1")
    drawing = draw(
        ML, BAYES, third, BAYES, view="supports", branch=1, tree_names={1: "ML", 2: "B", 3: "X", 4: "C"}
    )
    trees = drawing._study.comparison.trees
    assert [tree.name for tree in trees] == [
        "Reference, a + b: ML 95",
        "a + c: B 0.87, C 0.87",
        "b + c: X 55",
    ]
    assert all({"a", "b", "c"} in clades(tree) for tree in trees) and drawing.optimal
    assert {frozenset(pair) for pair in combinations("abc", 2)} <= {c for tree in trees for c in clades(tree)}
    with pytest.raises(InputError, match="No analysis contradicts branch 2"):
        draw(ML, BAYES, view="supports", branch=2)


def test_bad_input_is_named():
    with pytest.raises(InputError, match="at least two trees"):
        supports(ML)
    with pytest.raises(InputError, match="Too few taxa in common"):
        supports(ML, "((w,x),(y,z));")
    assert "Too few taxa in common" in " ".join(supports(ML, BAYES, "((w,x),(y,z));").warnings)
    with pytest.raises(InputError, match="No tree has a taxon of the named clades"):
        supports(ML, BAYES, clades={"x": ["nobody", "else"]})
    assert "nobody" in supports(ML, BAYES, clades={"x": ["a", "b", "nobody"]}).warnings[0]


@pytest.mark.parametrize("wrong", [Opinion(State.HAS, 0.87), Opinion(State.CONTRADICTS, 0.5)])
def test_a_wrong_verdict_is_never_shown(wrong, monkeypatch):
    true = judging._opinions
    monkeypatch.setattr(judging, "_opinions", lambda *given: [wrong for _ in true(*given)])
    with pytest.raises(InputError, match="wrong verdict"):
        phylolayers.supports(ML, BAYES)


def test_a_tree_with_its_replicates_and_two_runs_needs_no_summary(tmp_path):
    def run(*trees):
        lines = (f"tree gen.{n}00 = [&U] {text}" for n, text in enumerate(trees))
        return "\n".join(["#NEXUS", "[ID: 1]", "begin trees;", *lines, "end;"])

    ab, ac, start = "((a,b),c,(d,e));", "((a,c),b,(d,e));", "((a,e),c,(d,b));"
    texts = {
        "x.fa.treefile": ab,
        "x.fa.ufboot": ab * 7 + ac * 3,
        "x.nex.run1.t": run(start, ab, ac, ac),
        "x.nex.run2.t": run(start, ac, ac, ac),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    files = [tmp_path / name for name in texts]
    assert [own.name for own in supports(files).analyses] == ["x", "x bootstrap", "x posterior"]
    assert "burn-in" in " ".join(supports(files).warnings)
    assert labels(tmp_path, files, burn_in=0.25) == {"ab": "70/0.17", "de": "100/1.0"}


def test_two_programs_on_one_alignment_go_by_their_names_and_no_table_is_overwritten(tmp_path, capsys):
    files = [tmp_path / name for name in ("x.fa.treefile", "x.nex.con.tre", "clades.csv")]
    for path, text in zip(files, (ML, BAYES, "taxon,group\na,X\nb,X\nc,Y\n"), strict=True):
        path.write_text(text)
    assert [own.name for own in supports(files[:2]).analyses] == ["IQ-TREE", "MrBayes"]
    one, two, table = map(str, files)
    assert main(["supports", one, two, "--clades", table, "-o", table]) == 2
    assert "one of the input files" in capsys.readouterr().err
