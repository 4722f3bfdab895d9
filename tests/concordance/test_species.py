"""Individuals and paralogues, against their definitions."""

import csv
import json
import random
from collections import Counter
from itertools import product

import pytest

from phylolayers import InputError, concordance, draw, info
from phylolayers._clades.families import Family
from phylolayers._cli import main
from phylolayers._exchange.sources import gathered
from phylolayers._messages.findings import Asked
from phylolayers._prepare.species import by_name

SPECIES = "(((Aa,Bb),(Cc,Dd)),((Ee,Ff),(Gg,Hh)));"
REST = ",((Ee,Ff),(Gg,Hh)));"
GENES = f"(((A1,Bb),(Cc,Dd)){REST}" + f"((((A1,A2),Cc),(Bb,Dd)){REST}" * 2
FAMILY = "((((Aa,Bb),(Aa,Bb)),(Cc,(Dd,Dd))),((Ee,Ff),(Gg,Hh)));"


def nested(rng, tips):
    parts = list(tips)
    while len(parts) > 1:
        rng.shuffle(parts)
        parts.append((parts.pop(), parts.pop()))
    return parts[0]


def newick(tree):
    return str(tree).replace("'", "").replace(" ", "") + ";"


def tips(tree):
    return [tree] if isinstance(tree, str) else [tip for child in tree for tip in tips(child)]


def forks(tree):
    return [] if isinstance(tree, str) else [tree, *(fork for child in tree for fork in forks(child))]


def splits(tree):
    return {frozenset(tips(fork)) for fork in forks(tree)}


def has(tree, one, other):
    return any({c & {*one, *other}} & {frozenset(one), frozenset(other)} for c in splits(tree))


def branch(found, *taxa):
    return next(own for own in found.branches if own.taxa == taxa)


@pytest.mark.parametrize(
    "text",
    [
        "A1 Aa\nA2 Aa\n",
        "Aa\tA1\nAa\tA2\n",
        "Aa:A1,A2\nBb:Bb\n",
        "Aa 2 A1 A2\nBb 1 Bb\n",
        "species,individual\nAa,A1\nAa,A2\n",
        "site,sample,taxon\nnorth,A1,Aa\nsouth,A2,Aa\n",
    ],
)
def test_every_form_of_map_gives_the_true_count(text, tmp_path):
    (file := tmp_path / "map.txt").write_text(text)
    loose = [] if text.startswith("site") else [concordance(SPECIES, GENES, file)]
    for found in [concordance(SPECIES, GENES, species=file), *loose]:
        assert (branch(found, "Aa", "Bb").concordant, branch(found, "Aa", "Bb").decisive) == (1, 3)
        assert (branch(found, "Aa").concordant, branch(found, "Aa").decisive) == (2, 2)
        assert not found.warnings and "3 of the 5 branches" in found.summary()


@pytest.mark.parametrize("options", [{"species": {"Aa": ["A1", "A2"]}}, {"rename": {"A1": "Aa", "A2": "Aa"}}])
def test_a_dictionary_or_a_renaming_drops_no_species(options):
    assert branch(concordance(SPECIES, GENES, **options), "Aa", "Bb").decisive == 3


def test_a_column_is_chosen_and_a_tip_has_one_species(tmp_path):
    (file := tmp_path / "map.csv").write_text("tip,old,new\nA1,Aa,Cc\nA2,Aa,Cc\n")
    assert branch(concordance(SPECIES, GENES, species=file, species_from="new"), "Cc").decisive == 3
    drawing = draw(SPECIES, GENES, table=file, species_from="old", view="concordance")
    assert "Each species is one row" in drawing.caption() and "Aa" in drawing.rows
    file.write_text("A1,Aa\nA2,Aa\nA1,Bb\n")
    with pytest.raises(InputError, match="gives “A1” to both"):
        concordance(SPECIES, GENES, species=file)


@pytest.mark.parametrize(
    ("tip", "species"),
    [
        ("Canis_lupus_XP_0012.1", "Canis_lupus"),
        ("Canis_lupus_dingo_g7", "Canis_lupus_dingo"),
        ("Canis_lupus.main", "Canis_lupus"),
        ("ENSCAFP0001_canis_lupus", "Canis_lupus"),
        ("t1_12", "t1"),
        ("t12", None),
        ("Outgroup_12", None),
        ("Canis_lupusoides", None),
    ],
)
def test_a_tip_belongs_to_the_longest_name_at_its_start_or_end(tip, species):
    assert by_name(["Canis_lupus", "Canis_lupus_dingo", "t1", "12"])(tip) == species


def test_names_tell_the_species_and_the_evidence_what_copies_are():
    def named(*pairs):
        return "".join(f"((((Aa{a},Aa{b}),Cc),(Bb,Dd)){REST}" for a, b in pairs)

    assert concordance(SPECIES, named((".main", ".0"), (".main", ".0"))).duplications
    assert concordance(SPECIES, named(("_g1", "_g2"), ("_g3", "_g4"), ("_g5", "_g6"))).duplications
    assert branch(concordance(SPECIES, named(("_1", "_2"), ("_1", "_2"))), "Aa").concordant == 2
    assert branch(concordance(SPECIES, named(("", ""), ("", "")), copies="individuals"), "Aa").concordant == 2
    (warning,) = concordance(SPECIES, named(("_1", "_2"), ("_1", "_2")).replace("Aa_2", "X", 1)).warnings[:1]
    assert "1 tip belongs to no species, and was left out: X" in warning


@pytest.mark.parametrize("seed", range(12))
def test_individuals_are_counted_by_the_definitions(seed):
    rng = random.Random(seed)
    groups = {name: [f"{name.lower()}{n}" for n in range(rng.randint(1, 3))] for name in "ABC"}
    groups["D"] = [f"d{n}" for n in range(rng.choice([2, 10]))]
    everyone = [tip for own in groups.values() for tip in own]
    genes = [nested(rng, everyone) for _ in range(4)] + [
        nested(rng, [nested(rng, g) for g in groups.values()])
    ]
    genes = [nested(rng, [tip for tip in everyone if tip != "d1"]), *genes]
    weights = Counter()
    for gene in genes:
        quartets = list(product(*([tip for tip in own if tip in tips(gene)] for own in groups.values())))
        for a, b, c, d in quartets:
            pair = "AB" if has(gene, (a, b), (c, d)) else "AC" if has(gene, (a, c), (b, d)) else "AD"
            weights[pair] += 1 / len(quartets) / len(genes)
    text = "".join(map(newick, genes))
    found = concordance("(((A,B),C),D);", text, species=groups, quartets=True)
    inner, *own = found.branches
    assert inner.quartets[0] == pytest.approx(weights["AB"])
    assert sorted(inner.quartets[1:]) == pytest.approx(sorted([weights["AC"], weights["AD"]]))
    assert {each.taxa[0] for each in own} == {name for name in groups if len(groups[name]) > 1}
    for each in own:
        sides = [(set(groups[each.taxa[0]]) & set(tips(gene)), set(tips(gene)), gene) for gene in genes]
        assert each.concordant == sum(
            len(one) > 1 and has(gene, one, whole - one) for one, whole, gene in sides
        )
    built = concordance(text, species=groups, quartets=True)
    assert built.branches[0].quartets[0] == pytest.approx(max(weights.values()))


def test_groups_may_be_numbered_like_the_tips():
    groups = {"1": ["1", "2"], "2": ["3", "4"], "3": ["5"], "4": ["6", "7"]}
    found = concordance("((1,2),(3,4));", "(((1,2),(3,4)),5,(6,7));" * 2, species=groups)
    assert [own.concordant for own in found.branches] == [2] * 4


def test_a_reference_of_individuals_must_keep_each_species_together():
    species = {"A1": "Aa", "A2": "Aa"}
    assert (
        branch(concordance(SPECIES.replace("Aa", "(A1,A2)"), GENES, species=species), "Aa", "Bb").concordant
        == 1
    )
    with pytest.raises(InputError, match="tips of Aa are no clade"):
        concordance(SPECIES.replace("Aa", "A1").replace("Hh", "(Hh,A2)"), GENES, species=species)


def test_a_species_is_one_row_that_says_how_often_it_is_a_clade(tmp_path):
    genes = GENES + f"(((A1,Bb),((A2,Cc),Dd)){REST}"
    drawing = draw(SPECIES, genes, species={"Aa": ["A1", "A2"]}, view="concordance")
    assert sorted(drawing.rows) == ["Aa", "Bb", "Cc", "Dd", "Ee", "Ff", "Gg", "Hh"]
    drawing.save(tmp_path / "rows.svg")
    assert "(clade in 67%)" in (tmp_path / "rows.svg").read_text()


def cost(tree):
    total = 0
    for one, other in ([set(tips(child)) for child in fork] for fork in forks(tree)):
        total += (1 + (one != one | other) + (other != one | other)) * bool(one & other)
    return total


def rootings(one, other):
    yield one, other
    if not isinstance(one, str):
        yield from rootings(one[0], (one[1], other))
        yield from rootings(one[1], (one[0], other))


def every_root(tree):
    return [*rootings(*tree), *rootings(*tree[::-1])]


def duplications(tree):
    return sorted(sorted(set(tips(fork))) for fork in forks(tree) if set(tips(fork[0])) & set(tips(fork[1])))


@pytest.mark.parametrize("seed", range(25))
def test_a_family_is_rooted_where_it_costs_least_however_it_is_written(seed):
    rng = random.Random(seed)
    tree = nested(rng, rng.choices("abcdefg", k=rng.randint(4, 14)))
    least, answers = min(map(cost, every_root(tree))), []
    for written in rng.sample(every_root(tree), 3):
        (read,) = gathered([newick(written)]).trees
        family = Family(read, keeps_root=False)
        pieces = [piece for piece, _ in family.pieces(read.is_leaf, 1)]
        assert family.sides[family.top].cost == least
        assert all(len(set(piece.taxa)) == len(piece.taxa) for piece in pieces)
        assert sorted(tip for piece in pieces for tip in piece.taxa) == sorted(tips(tree))
        found = sorted(sorted(set().union(*own)) for own in family.duplications())
        assert found in [duplications(own) for own in every_root(tree) if cost(own) == least]
        clades = (sorted({tuple(sorted(own.clade(n))) for n in range(len(own.parent))}) for own in pieces)
        answers.append((found, sorted(clades)))
    assert answers[0] == answers[1] == answers[2]


@pytest.mark.parametrize("seed", range(5))
def test_duplications_belong_to_the_smallest_clade_that_holds_them(seed):
    rng = random.Random(seed)
    species = nested(rng, "abcdef")
    families = [nested(rng, rng.choices("abcdefX", k=rng.randint(4, 12))) for _ in range(15)]
    clades, expected = sorted([*splits(species), *map(frozenset, "abcdef")], key=len), Counter()
    for one, other in (
        [set(tips(child)) - {"X"} for child in fork] for own in families for fork in forks(own)
    ):
        if one & other:
            expected[next(clade for clade in clades if one | other <= clade)] += 1
    found = concordance(newick(species), "".join(map(newick, families)), rooting="as-written")
    assert {frozenset(own.taxa): own.count for own in found.duplications} == {c: expected[c] for c in clades}
    assert len(found.genes) == 15


def test_both_copies_of_a_doubled_family_count_with_their_supports(tmp_path, capsys):
    (tmp_path / "species.nwk").write_text("((a,b),(c,d));")
    (tmp_path / "genes.nwk").write_text("(((a,b)99,(c,d)99)99,((a,c)20,(b,d)20)99);(a,a,b);")
    files = [str(tmp_path / name) for name in ("species.nwk", "genes.nwk")]
    for more, counts in (([], (1, [1, 0], 0)), (["--min-support", "50"], (1, [0, 0], 1))):
        main(["concordance", *files, "--json", *more])
        printed = json.loads(capsys.readouterr().out)
        (own,) = printed["branches"]
        assert (own["concordant"], own["alternatives"], own["unresolved"]) == counts
        assert printed["genes"] == 2 and [rival["genes"] for rival in own["rivals"]] == [[2]] * counts[1][0]
        assert {"".join(d["taxa"]): d["count"] for d in printed["duplications"] if d["count"]} == {
            "abcd": 1,
            "a": 1,
        }


def test_a_click_on_duplications_lists_their_families_and_draws_one():
    drawing = draw(SPECIES, FAMILY * 2 + SPECIES, view="concordance", duplications=True)
    study = drawing._study
    assert sorted(pie.text for pie in study.scene().pies) == ["2", "2"]
    assert [key.text for key in study.scene().legend[1]] == ["Duplications:", "2"]
    study = draw(
        SPECIES,
        FAMILY * 2 + SPECIES,
        view="concordance",
        duplications=True,
        **study.view.picked(study, "rivals", 1).changes,
    )._study
    entry = study.view.findings(study, Asked()).entries[0]
    assert entry.selected and entry.lines == ["2 duplications in 2 families"]
    changes = {key: value for key, value in entry.parts[0][1].buttons[1].does.changes.items() if value}
    assert (
        draw(SPECIES, FAMILY * 2 + SPECIES, **changes)._study.headline
        == "11 tips beside 8 species, with 2 duplications"
    )
    table = study.view.download(study, "families", {"clade": 1})[1].decode("utf-8-sig")
    assert [(line["tree"], line["species"]) for line in csv.DictReader(table.splitlines())] == [
        ("2", "Aa; Bb"),
        ("3", "Aa; Bb"),
    ]
    with pytest.raises(InputError, match="no duplications to show"):
        draw(SPECIES, SPECIES * 2, view="concordance", duplications=True)


@pytest.mark.parametrize("turned", [False, True])
def test_a_family_is_linked_to_its_species_with_its_duplications_marked(turned):
    scene = draw(*[SPECIES, FAMILY][:: -1 if turned else 1], view="tanglegram")._study.scene()
    drawn = scene.trees[not turned]
    at = {(drawn.x[first], drawn.y[first]): node for node, first in enumerate(drawn.first[:-1])}
    marked = [sorted(tip[:2] for tip in drawn.tree.clade(at[own.x, own.y])) for own in scene.symbols]
    assert sorted(marked) == [["Aa", "Aa", "Bb", "Bb"], ["Dd", "Dd"]]


def test_a_subspecies_leaves_an_ordinary_tanglegram_as_it_is():
    assert not draw(
        SPECIES, SPECIES.replace("Aa", "(Aa,Aa_minor)"), view="tanglegram"
    )._study.comparison.links


@pytest.mark.parametrize("view", ["overlay", "supports"])
def test_views_that_cannot_use_a_family_say_so(view):
    with pytest.raises(InputError, match=r"Tree 2 was skipped, since it repeats a taxon.*tanglegram"):
        draw(SPECIES, FAMILY, view=view)
    assert "Tree 2 was skipped" in draw(SPECIES, FAMILY, SPECIES, view=view).warnings[0]


def test_a_tree_that_repeats_a_name_is_refused_alone_and_as_the_reference():
    with pytest.raises(InputError, match="tree 1: it repeats the taxon “a”"):
        info("((a,b),'a ');")
    assert "repeated in tree 2" in info(SPECIES, FAMILY)["warnings"][0]
    with pytest.raises(InputError, match="is no reference"):
        concordance(SPECIES, FAMILY, reference=2)
    assert concordance(FAMILY, SPECIES).reference == 2


def test_the_genes_of_families_are_no_misspellings():
    def family(start):
        names = [f"{genus}_alba" for genus in ["Acer", "Betula", "Carex", "Dryas", "Erica", "Acer"]]
        return newick(
            nested(random.Random(start), [f"{name}_XP_{start + n}" for n, name in enumerate(names)])
        )

    species = "((Acer_alba,Betula_alba),Carex_alba,(Dryas_alba,Erica_alba));"
    for call in (
        lambda: draw(species, family(100)),
        lambda: draw(family(100), family(200)),
        lambda: concordance(family(100) + family(200) + family(300)),
    ):
        with pytest.raises(InputError, match=r"tanglegram'|by species") as raised:
            call()
        assert "spelling" not in str(raised.value)
    assert not [note for note in concordance(species, family(100) + family(200)).notes if "spelling" in note]


def test_pies_show_quartets():
    scene = draw(
        "((a,b),(c,d));", "((a,b),c,d);" * 3 + "((a,c),b,d);", view="concordance", quartets=True
    )._study.scene()
    assert [(pie.shares, pie.text) for pie in scene.pies] == [((0.75, 0.25, 0), "75/25/0")]


@pytest.mark.parametrize(
    ("genes", "options"),
    [
        (GENES, {"species": {"Aa": ["A1", "A2"]}, "quartets": True}),
        (GENES, {"species": {"Aa": ["A1", "A2"]}, "branch": 1}),
        (FAMILY * 2, {"duplications": True, "fit": 5}),
        (FAMILY + FAMILY.replace("Bb", "Cc", 2).replace("(Cc,(", "(Bb,("), {"branch": 1}),
        (FAMILY, {"view": "tanglegram"}),
    ],
)
def test_a_saved_picture_opens_the_same(genes, options, tmp_path):
    first = draw(SPECIES, genes, **{"view": "concordance"} | options)
    first.save(tmp_path / "saved.json", tmp_path / "first.svg")
    again = draw(tmp_path / "saved.json")
    again.save(tmp_path / "again.svg")
    assert (tmp_path / "first.svg").read_bytes() == (tmp_path / "again.svg").read_bytes()
    assert first.caption() == again.caption() and first.notes == again.notes
    assert first._study.view.findings(first._study, Asked()) == again._study.view.findings(
        again._study, Asked()
    )


def test_the_fungal_families_have_the_shares_of_astral_pro(reference):
    folder = reference / "cases" / "families"
    found = concordance(folder / "fungi.species.nwk", folder / "fungi.families.nwk.gz", quartets=True)
    assert len(found.genes) == 7180
    everyone = {taxon for own in found.duplications for taxon in own.taxa}
    for line in csv.DictReader((folder / "fungi.astral_pro.tsv").read_text().splitlines(), delimiter="\t"):
        side = set(line.pop("taxa").split(","))
        own, *others = next(
            own for own in found.branches if set(own.taxa) in (side, everyone - side)
        ).quartets
        assert [own, *sorted(others, reverse=True)] == pytest.approx(
            list(map(float, line.values())), abs=0.015
        )


def test_hybpipers_copies_need_no_species_tree():
    genes = "(((a.main,a.0),b),(c,d.1));((a,b),(c,d.1));((a,(b.main,b.0)),(c,d.1));"
    found = concordance(genes, outgroup=["c"])
    assert [(own.concordant, set(own.taxa) in ({"a", "b"}, {"c", "d.1"})) for own in found.branches] == [
        (3, True)
    ]
    assert not found.warnings


def test_a_saved_file_has_its_quartets_and_duplications(tmp_path):
    drawing = draw(SPECIES, FAMILY * 2, view="concordance", quartets=True)
    drawing.save(tmp_path / "saved.json")
    before, after = (own._study.layout.found for own in (drawing, draw(tmp_path / "saved.json")))
    assert after.branches == before.branches and after.branches[0].quartets == (1, 0, 0)
    assert [len(own.families) for own in after.duplicated] == [2, 2]


def test_duplications_older_than_a_focus_are_not_its_own(tmp_path, capsys):
    (tmp_path / "species.nwk").write_text(SPECIES)
    (tmp_path / "genes.nwk").write_text(f"({SPECIES[:-1]},{SPECIES[:-1]});" * 2)
    main(["concordance", str(tmp_path / "species.nwk"), str(tmp_path / "genes.nwk"), "--focus", "Aa,Dd"])
    assert "  2: before the root\n" in capsys.readouterr().out
