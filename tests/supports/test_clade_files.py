import pytest

from phylolayers import InputError, draw, supports
from phylolayers._cli import main

TREES = "(((a,b-1),c),(d,e),(f,g));", "(((a,c),b-1),(d,e),f);"
HEAD = "Clade Name\tClade Definition\tSection Letter\tComponents\tShow\tComments\n"
DISCOVISTA = HEAD + (
    'pair\t"a+""b-1"""\tNone\t\t1\t\n'
    "G\tg\tNone\t\t0\n"
    "the-three\tb-1+a+c\tNone\t\t1\n"
    "two\tthe-three-b-1\tNone\t\t1\n"
    "d/e/g\td+e+G\tNone\td+G\t1\n"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_discovistas_definitions_are_read_also_among_the_trees(encoding, tmp_path):
    path = tmp_path / "clades.txt"
    path.write_bytes(DISCOVISTA.replace("\n", "\r\n").encode(encoding))
    found = supports(*TREES, path)
    assert {own.name: "".join(own.taxa) for own in found.clades} == {
        "pair": "ab-1",
        "G": "g",
        "the-three": "ab-1c",
        "two": "ac",
        "d/e/g": "deg",
    }
    assert ["d/e/g in tree 2" in note for note in found.warnings] == [True]
    assert draw(*TREES, clades=path).rows == ("pair", "the-three", "two", "d/e/g")


def test_each_value_of_a_table_names_a_clade(tmp_path):
    path = tmp_path / "taxa.csv"
    path.write_text("family,tip,order,mass\nX,a,P,1.5\nX,c,P,2.5\nY,d,P,1.5\nY,e,X,3.25\nZ,f,X,7.1\n")
    names = [own.name for own in supports(*TREES, clades=path).clades]
    assert names == ["X (family)", "Y", "P", "X (order)"]
    first, _ = supports(*TREES, clades=path, clade_column="Family").clades
    assert [said.state for said in first.verdicts] == ["contradicts", "has"]
    with pytest.raises(InputError, match="no column “genus”"):
        supports(*TREES, clades=path, clade_column="genus")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD, "defines no clade"),
        (HEAD + "x\ta+c\nx\td+e\n", "line 3: “x” is defined twice"),
        (HEAD + "x\t\n", "line 2: give a name and a definition"),
        ("taxon\tgroup\na\tX\nc\tY\nd\tZ\n", "names no clade"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(text, words, tmp_path):
    (tmp_path / "clades.tsv").write_text(text)
    with pytest.raises(InputError, match=rf"clades\.tsv.*{words}"):
        supports(*TREES, clades=tmp_path / "clades.tsv")


@pytest.mark.parametrize(
    "formula",
    ['"All""-""d""-""e"', '"All-""d""-""e"""', '"""All""-""d""-""e"""', 'All-"d"-"e"', '"a""+""b-1""+""c"""'],
)
def test_a_definition_is_read_however_it_is_quoted(formula, tmp_path):
    path = tmp_path / "clades.txt"
    path.write_text(f'{HEAD}All\t"a""+""b-1""+""c""+""d""+""e"\tNone\t\t0\nX\t{formula}\tNone\tNone\t1\n')
    found = supports(*TREES, clades=path)
    assert (found.clades[1].taxa, found.warnings) == (("a", "b-1", "c"), ())


def test_the_grids_headline_counts_only_analyses_that_can_tell():
    def headline(**clades):
        return draw(*TREES, clades=clades).headline()

    assert headline(X=["f", "g"]) == "X is found by 1 of 1 analysis that has the taxa"
    assert headline(X=["f"]) == "No analysis has the taxa to tell whether X is a clade"
    assert headline(X=["f", "g"], Y=["f"]) == (
        "Of 2 named clades, 1 is found by every analysis that has the taxa, 0 by some and 0 by none; "
        "1 cannot be judged"
    )


def test_a_value_of_the_table_stands_for_its_taxa_in_a_named_clade():
    table = [("taxon", "family"), ("a", "P"), ("c", "P"), ("d", "Q")]
    (clade,) = supports(*TREES, table=table, clades={"X": ["P", "b-1"]}).clades
    assert clade.taxa == ("a", "b-1", "c")


def test_display_names_reach_the_headline_of_the_rivals():
    table = [("taxon", "display name"), ("a", "Ant"), ("b-1", "Bee"), ("c", "Cod")]
    drawing = draw(*TREES, view="supports", branch=1, table=table)
    assert drawing.headline() == "In place of Ant + Bee, tree 2 has Ant + Cod"


def test_our_own_table_of_clades_reads_back(tmp_path):
    trees = [tree.replace("c", "'=1+1'") for tree in TREES]
    first = supports(*trees, clades={"=X": ["a", "b-1", "=1+1"], "Y, Z": ["d", "e"]})
    first.save(tmp_path / "own.clades.csv")
    again = supports(*trees, tmp_path / "own.clades.csv")
    assert [(own.name, own.taxa) for own in again.clades] == [
        ("=X", ("=1+1", "a", "b-1")),
        ("Y, Z", ("d", "e")),
    ]


def test_the_key_says_that_a_dash_may_be_a_hidden_value(tmp_path, capsys):
    (tmp_path / "two.nwk").write_text("((a,b)55,(c,d)90,e);" * 2)
    assert main(["supports", str(tmp_path / "two.nwk"), "--hide-below", "60"]) == 0
    assert "– is unresolved, or below 60%;" in capsys.readouterr().out
