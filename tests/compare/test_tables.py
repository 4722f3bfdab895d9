"""Tables as a lab keeps them, from the file to what is drawn."""

import io
import json
import random
import zipfile

import openpyxl
import pandas as pd
import pytest

import phylolayers
from phylolayers import InputError
from phylolayers._cli import main
from phylolayers._messages.notes import Note
from phylolayers._prepare.traits import traits_in
from phylolayers._reading import workbook
from phylolayers._render.strips import annotations
from phylolayers._web.after_upload import after_upload
from phylolayers._web.state import State
from phylolayers._web.studies import Studies

TAXA = ["Aus_alba", "Bus_bella", "Cus_cana", "Dus_dura", "Eus_erecta", "Fus_fusca"]
FAMILIES = ["Alphidae", "Alphidae", "Betidae", "Betidae", "Gammidae", "Gammidae"]
MASSES = ["1.5", "2.25", "10.5", "12.5", "3.5", "4.75"]
LINES = list(zip(TAXA, FAMILIES, MASSES, strict=True))
HEADER = ("taxon", "family", "mass")
HOSTS = "((Hawk_a,Hawk_b),(Owl_c,Owl_d)); ((Louse_w,Louse_x),(Louse_y,Louse_z));"
LINKS = [("Hawk_a", "Louse_w"), ("Hawk_a", "Louse_x"), ("Hawk_b", "Louse_x"), ("Owl_c", "Louse_y")]


def trees(names=TAXA):
    return "((({0},{1}),({2},{3})),({4},{5})); ((({0},{2}),({1},{3})),({4},{5}));".format(*names)


def text(lines, mark=","):
    return io.StringIO("\n".join(mark.join(map(str, line)) for line in lines))


def book(*sheets, merged=(), formats=()):
    made, out = openpyxl.Workbook(), io.BytesIO()
    for at, lines in enumerate(sheets):
        sheet = made.create_sheet(f"sheet {at + 1}")
        for line in lines:
            sheet.append(line)
    for cells in merged:
        sheet.merge_cells(cells)
    for column, form in dict(formats).items():
        for cell in sheet[column]:
            cell.number_format = form
    made.save(out)
    return io.BytesIO(out.getvalue())


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return io.BytesIO(out.getvalue())


def drawn(table=(), source=None, **options):
    return phylolayers.draw(source or trees(), table=table, time_limit=0, **options)


def columns(drawing, taxa=TAXA):
    found = traits_in(drawing._study.comparison, drawing.style).columns
    return {title: [own.get(taxon, "") for taxon in taxa] for title, own in found.items()}


def strips(drawing):
    return {strip.title: strip for strip in annotations(drawing._study.comparison, drawing.style).strips}


def remedy(notes, words):
    (note,) = (Note.of(note) for note in notes if words in note)
    return note.remedies[0].changes


@pytest.mark.parametrize(
    "table",
    [
        lambda: text([("family", "Species", "mass"), *((f, t, m) for t, f, m in LINES)]),
        lambda: text(
            [("Table S1. Samples", "", ""), ("By the lab", 2021, ""), ("Bicho", *HEADER[1:]), *LINES]
        ),
        lambda: text([HEADER, ("", "", "g"), *((t, f, m.replace(".", ",")) for t, f, m in LINES)], ";"),
        lambda: text([("#id", *HEADER[1:]), ("#q2:types", "categorical", "numeric"), *LINES], "\t"),
        lambda: text([("", *HEADER[1:]), *LINES]),
        lambda: text([HEADER[1:], *LINES], "\t"),
        lambda: text([HEADER, *((f'"{n}"', *line) for n, line in enumerate(LINES, 1))], " "),
        lambda: text(
            [HEADER, ("Zus_z", "Zetidae", "ca. 3"), *LINES[:3], HEADER, *LINES[3:], ("Total", "", 35)]
        ),
        lambda: text([("Bicho", *HEADER[1:]), ("Unknown sample", "Betidae", 3), *LINES]),
        lambda: text([("", *line, "") for line in (HEADER, ["---"] * 3, *LINES)], "|"),
        lambda: text(zip(HEADER, *LINES, strict=True)),
        lambda: book([["Notes"], ["See the next"]], [[taxon] for taxon in TAXA], [HEADER, *LINES]),
        lambda: book([("Sample information", None, "Morphology"), ("Species name", *HEADER[1:]), *LINES]),
        lambda: book([("taxon", "Traits"), (None, *HEADER[1:]), *LINES], merged=["A1:A2", "B1:C1"]),
        lambda: book([HEADER, *LINES], merged=["B2:B3", "B4:B5", "B6:B7"]),
        lambda: pd.DataFrame(LINES, columns=HEADER)[["mass", "family", "taxon"]][::-1],
        lambda: pd.DataFrame(LINES, columns=HEADER).set_index(["family", "taxon"]),
    ],
)
def test_the_table_is_found_wherever_it_stands(table):
    drawing = drawn(table())
    assert columns(drawing) == {"family": FAMILIES, "mass": MASSES}
    assert strips(drawing)["mass"].numeric and not drawing.warnings
    assert any("took the taxa from column" in note for note in drawing.notes)


@pytest.mark.parametrize("seed", range(40))
def test_no_line_is_lost_in_any_layout(seed):
    rng = random.Random(seed)
    strangers = [(f"Xus_x{letter}", "Betidae", "7.5") for letter in "abc"[: rng.randrange(4)]]
    order, headed = rng.sample(range(3), 3), rng.random() < 0.7
    body = rng.sample(LINES + strangers, len(LINES + strangers))
    lines = [[line[at] for at in order] for line in [("Bicho", "familia", "masa")] * headed + body]
    lines = [["Measured in May", "", ""]] * rng.randrange(3) + lines
    table = drawn(book(lines) if seed % 8 == 0 else text(lines, rng.choice(",;\t"))).style.table
    assert [(line[0], set(line)) for line in table[1:]] == [(line[0], set(line)) for line in body]
    assert ("masa" in table[0]) == headed


def test_the_sheet_is_named_and_stays_so_until_the_table_is_replaced(tmp_path):
    drawn(book([["Notes"]], [HEADER, *LINES])).save(tmp_path / "a.json")
    again = phylolayers.draw(tmp_path / "a.json", fold=True)
    assert "The table, sheet “sheet 2”: took the taxa from column “taxon”." in again.notes
    assert columns(again)["family"] == FAMILIES
    assert "sheet" not in " ".join(phylolayers.draw(tmp_path / "a.json", table=text([HEADER, *LINES])).notes)


@pytest.mark.parametrize(
    ("tips", "cells", "formats"),
    [
        (range(101, 107), [f"{n}.0" for n in range(101, 107)], {}),
        ([f"0{n}" for n in range(101, 107)], range(101, 107), {"B": "0000"}),
        ([f"0{n}" for n in range(101, 107)], range(101, 107), {}),
        (range(1, 7), [3, 1, 2, 6, 5, 4], {}),
    ],
)
def test_tips_that_are_numbers(tips, cells, formats):
    lines = [("", "id", "family"), *zip(range(1, 7), cells, FAMILIES, strict=True)]
    by_number = {int(float(cell)): family for cell, family in zip(cells, FAMILIES, strict=True)}
    drawing = drawn(book(lines, formats=formats), trees(tips))
    assert columns(drawing, list(map(str, tips))) == {"family": [by_number[int(tip)] for tip in tips]}


def test_the_row_names_of_r_may_be_the_tips():
    table = text([('""', '"family"'), *((f'"{n}"', f'"{own}"') for n, own in enumerate(FAMILIES, 1))])
    assert columns(drawn(table, trees(range(1, 7))), "123456") == {"family": FAMILIES}


@pytest.mark.parametrize(
    ("values", "kept"), [("HA NA PB2", True), ("ZA NA BW", True), ("M NA F", False), ("1 NA 2", False)]
)
def test_na_is_a_value_among_codes_and_else_gets_a_note(values, kept):
    drawing = drawn(text([("taxon", "v"), *zip(TAXA, values.split() * 2, strict=True)]))
    assert strips(drawing)["v"].values.get("Bus_bella") == ("NA" if kept else None)
    assert ("Took NA for a value in “v”" if kept else "no value: NA in “v”") in " ".join(drawing.notes)


def test_r_quotes_an_na_that_is_meant():
    table = '"","region","state"\n"Aus_alba","NA","CA"\n"Bus_bella","Europe",NA\n"Cus_cana",NA,"NY"'
    found = columns(drawn(io.StringIO(table)), TAXA[:3])
    assert found == {"region": ["NA", "Europe", ""], "state": ["CA", "", "NY"]}


@pytest.mark.parametrize(
    ("title", "values"), [("v", "2.1 2.9 2.10"), ("Subclade", "2.1 2.2 3.5"), ("v", "01.5 02.5 10.5")]
)
def test_codes_that_look_like_numbers_are_categories(title, values):
    strip = strips(drawn(text([("taxon", title), *zip(TAXA, values.split() * 2, strict=True)])))[title]
    assert [key.text for key in strip.keys] == values.split() and len(set(strip.colours.values())) == 3


def test_a_format_adds_zeros_but_never_rounds():
    lines = [("taxon", "v"), *zip(TAXA, [2.1, 2.125, 3] * 2, strict=True)]
    assert columns(drawn(book(lines, formats={"B": "0.00"})))["v"][:3] == ["2.10", "2.125", "3.00"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (("Aus_alba", "alphidae", 1.5), "differ only in spelling"),
        (("aus Alba", "Alphidae", 1.5), "letter case"),
        (("Aus_albba", "Alphidae", 1.5), "another spelling"),
    ],
)
def test_a_slip_gets_a_warning_whose_remedy_mends_it(line, words, tmp_path):
    drawing = drawn(text([HEADER, line, *LINES[1:]]))
    assert columns(drawing)["family"] != FAMILIES
    drawing.save(tmp_path / "a.json")
    phylolayers.draw(tmp_path / "a.json", **remedy(drawing.warnings, words)).save(tmp_path / "b.json")
    mended = phylolayers.draw(tmp_path / "b.json")
    assert columns(mended)["family"] == FAMILIES and not mended.warnings
    assert "Found no taxon" not in " ".join(mended.notes)


def test_a_table_that_matches_nothing_is_a_warning():
    source = trees([f"{taxon}@g1" for taxon in TAXA])
    changes = remedy(drawn(text([HEADER, *LINES]), source).warnings, "matches no taxon")
    assert columns(drawn(text([HEADER, *LINES]), source, **changes))["family"] == FAMILIES


@pytest.mark.parametrize(
    "lineage", ["d__Bacteria; p__P; f__{}; g__", "k__Bacteria|f__{}", "D_0__Bacteria;D_1__P;D_4__{}"]
)
@pytest.mark.parametrize("form", ["tsv", "bare csv", "qza"])
def test_lineages_give_ranks(lineage, form):
    lines = [("Xus", lineage.format("X")), *((taxon, lineage.format(family)) for taxon, family, _ in LINES)]
    table = text(lines) if form == "bare csv" else text([("Feature ID", "Taxon"), *lines], "\t")
    if form == "qza":
        folder = "0a1b2c3d-0000-4000-8000-0123456789ab"
        table = zipped({f"{folder}/metadata.yaml": "type: x", f"{folder}/data/taxonomy.tsv": table.read()})
    drawing = phylolayers.draw(trees(), table, group_by="Family", time_limit=0)
    assert columns(drawing)["family"] == FAMILIES and "Gammidae (2 taxa)" in drawing.groups
    assert list(strips(drawing)) == ["family"]


def test_itol_ranges_colour_their_clades():
    head = "TREE_COLORS\nSEPARATOR COMMA\nDATA\n"
    ranges = "Aus_alba|Bus_bella,range,#00ff00,NA\nAus_alba|Dus_dura,range,#ff0000,Left"
    assert columns(drawn(io.StringIO(head + ranges))) == {"group": ["NA", "NA", "Left", "Left", "", ""]}
    with pytest.raises(InputError, match="no coloured range"):
        drawn(io.StringIO(head + "Aus_alba,label,#ff0000,bold"))


@pytest.mark.parametrize(
    ("title", "expected"), [("order", TAXA[::-1]), ("Plot position", TAXA[::-1]), ("mass", TAXA)]
)
def test_a_column_of_places_orders_the_taxa(title, expected):
    table = text([(title, "taxon"), *zip([12, 11, 10, 9, 2, 1], TAXA, strict=True)])
    assert list(drawn(leaf_order=table).options.leaf_order) == expected


@pytest.mark.parametrize(
    "links",
    [
        lambda: text([("Site", "Host", "Parasite"), *(("n", *link) for link in LINKS)]),
        lambda: text([(louse, 2020, "x", host) for host, louse in LINKS]),
        lambda: book([["About"]], [("Host", "Parasite"), *LINKS], merged=["A2:A3"]),
        lambda: text([("host", "louse 1", "louse 2"), ("Hawk_a", "Louse_w", "Louse_x"), *LINKS[2:]]),
        lambda: text(
            [
                ("Lice of birds",),
                ("site", "host", "Louse_w", "Louse_x", "Louse_y", "remark"),
                *[
                    ("u", "Hawk_a", 1, 2, 0, "old"),
                    ("u", "Hawk_b", 0, 1, 0, ""),
                    ("v", "Owl_c", "", "", "x", ""),
                ],
            ]
        ),
    ],
)
def test_links_are_the_columns_that_match_the_trees(links):
    for drawing in (phylolayers.draw(HOSTS, links=links()), phylolayers.draw(HOSTS, links())):
        assert sorted(drawing._study.comparison.links) == LINKS and not drawing.warnings


def test_a_link_without_its_host_is_a_warning():
    (warning,) = phylolayers.draw(HOSTS, links=text([*LINKS, ("", "Louse_z")])).warnings
    assert "blank on line 5" in warning


JANE = """#NEXUS
begin host; tree host = ((A,B),C); endblock;
begin parasite; tree parasite = ((p,q),r); endblock;
begin distribution; range p:A, q:C, r:B; endblock;"""


def test_a_jane_file_brings_its_links():
    assert set(phylolayers.draw(JANE)._study.comparison.links) == {("A", "p"), ("C", "q"), ("B", "r")}


@pytest.mark.parametrize(
    "lines",
    [
        [("segment", "accession", "note", "strain")]
        + [(n, f"MK{n}{at}", f"tube {n}-{at}", taxon) for at, taxon in enumerate(TAXA) for n in (4, 6)],
        [("virus", "HA", "NA"), *((taxon, f"MK4{at}", f"MK6{at}") for at, taxon in enumerate(TAXA))],
        [(taxon, f"MK{n}{at}") for at, taxon in enumerate(TAXA) for n in (4, 6)],
    ],
)
def test_new_names_are_the_column_that_makes_the_trees_match(lines):
    source = [trees([f"MK{n}{at}" for at in range(6)]).split()[n == 6] for n in (4, 6)]
    drawing = drawn(text([HEADER, *LINES]), source, rename=text(lines))
    assert set(drawing.rows) == set(TAXA) and columns(drawing)["family"] == FAMILIES


def test_a_list_of_old_spellings_is_never_turned_round():
    assert set(drawn(rename=text([("Aus_albus", "Aus_alba"), ("Bus_b", "Bus_bella")])).rows) == set(TAXA)


def test_a_value_stands_for_its_taxa(tmp_path, capsys):
    def table():
        return text([(*HEADER, "class"), *((*line, "Betidae" if line[0] < "E" else "x") for line in LINES)])

    drawing = drawn(table(), outgroup="gammidae", drop=["family=Betidae"], keep=["Aus_alba", "x"])
    assert (drawing.options.outgroup, drawing.options.drop) == (tuple(TAXA[4:]), tuple(TAXA[2:4]))
    assert drawing.options.keep == ("Aus_alba", *TAXA[4:]) and not drawing.warnings
    widest = drawn(table(), focus="Betidae")
    assert widest.options.focus == tuple(TAXA[:4]) and "also mean 2 by “family”" in " ".join(widest.notes)
    (tmp_path / "t.csv").write_text(table().read())
    (tmp_path / "t.nwk").write_text(trees() * 2)
    for command in ("differences", "concordance"):
        given = [str(tmp_path / "t.nwk"), "--table", str(tmp_path / "t.csv"), "--drop", "Gammidae", "--json"]
        assert main([command, *given]) == 0
        said = capsys.readouterr()
        assert "Eus_erecta" not in str(json.loads(said.out).get("branches")) and "2 taxa" in said.err


def test_species_names_are_offered_for_codes(tmp_path, capsys):
    codes, names = ["AB", "CD", "EF", "GH", "IJ", "KL"], [own.replace("_", " ") for own in TAXA]
    lines = [("Code", "family", "Species"), *zip(codes, FAMILIES, [*names[:5], names[4]], strict=True)]
    changes = remedy(drawn(text(lines), trees(codes)).notes, "species' names")
    drawing = drawn(text(lines), trees(codes), **changes)
    shown = annotations(drawing._study.comparison, drawing.style).names
    assert [shown[code] for code in codes[3:]] == ["Dus dura", "Eus erecta (IJ)", "Eus erecta (KL)"]
    assert "Aus alba" in drawing.table("differences") and list(strips(drawing)) == ["family"]
    assert "species' names" not in " ".join(drawn(text([HEADER, *LINES])).notes)
    with pytest.raises(InputError, match="no column “Name” to take names from"):
        drawn(text(lines), trees(codes), names_from="Name")


def nextstrain():
    tips = [{"name": t, "node_attrs": {"div": 1, "family": {"value": f}}} for t, f, _ in LINES]
    forks = [{"name": f"NODE_{at}", "children": tips[at : at + 2]} for at in (0, 2, 4)]
    return json.dumps({"version": "v2", "tree": {"name": "root", "children": forks}})


@pytest.mark.parametrize(
    "source",
    [
        trees([f'{t}[&family="{f}",rate=0.{n},height_range={{1,2}}]' for n, (t, f, _) in enumerate(LINES)]),
        trees([f"{taxon}:1[&&NHX:family={family}:D=N]" for taxon, family, _ in LINES]),
        [nextstrain(), trees()],
    ],
)
def test_what_trees_say_of_their_tips_gives_columns(source, tmp_path):
    drawn((), source, group_by="family", outgroup="Gammidae").save(tmp_path / "a.json")
    drawing = phylolayers.draw(tmp_path / "a.json")
    assert columns(drawing) == {"family": FAMILIES} and "Gammidae (2 taxa)" in drawing.groups
    assert list(strips(drawing)) == ["family"] and not strips(drawn((), source, strips="none"))


@pytest.mark.parametrize("name", ["rows", "groups"])
def test_our_own_tables_read_back(name):
    names = ["=1+1", "-x", "@a;=b", "'=q", "Total", "NA"]
    source = trees(["'" + own.replace("'", "''") + "'" for own in names])
    written = phylolayers.draw(source).table(name)
    assert '"=1+1"' not in written
    again = drawn(io.StringIO(written), source, leaf_order=io.StringIO(written))
    assert {line[0] for line in again.style.table[1:]} == set(again.options.leaf_order) == set(names)


def test_empty_rows_never_reach_the_parser():
    with zipfile.ZipFile(book([HEADER, *LINES])) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    rows = [f'<row r="{n}" s="1"/><row r="{n + 1}"><c r="A{n + 1}" s="0"/></row>' for n in range(8, 5000, 2)]
    rows.append('<row r="1048576"><c r="A1048576"><v>7</v></c><c r="B1048576"/></row></sheetData>')
    sheet = "xl/worksheets/sheet2.xml"
    data = zipped(parts | {sheet: parts[sheet].replace(b"</sheetData>", "".join(rows).encode())}).read()
    assert zipfile.ZipFile(workbook._without_empty_rows(data, "t")[0]).read(sheet).count(b"<row") == 8
    assert list(workbook.workbook_sheets(data, "t")["sheet 1"]) == [*range(1, 8), 1048576]


def test_an_archive_that_holds_a_workbook_is_none():
    archive = zipped({"study/a.nwk": trees(), "study/samples.xlsx": book([HEADER, *LINES]).read()})
    assert len(phylolayers.info(archive)["trees"]) == 2


def on_the_page(files, **options):
    studies, state = Studies(), State("0" * 32, (), {}, {}, {})
    batch = [studies.uploads.add(state.visitor, "trees", name, data) for name, data in files.items()]
    patch, said = after_upload(studies.uploads, state, None, "trees", batch)
    chosen = {key: value for key, value in patch["options"].items() if value is not None} | options
    state = State.of({**patch, "visitor": state.visitor, "options": chosen, "style": {}})
    return studies.shown(state).study, said


def test_the_page_reads_as_the_library_does():
    data = book([["Notes"]], [("family", "Species"), *zip(FAMILIES, TAXA, strict=True)]).read()
    study, _ = on_the_page({"t.nwk": trees().encode(), "t.xlsx": data}, outgroup=["Gammidae"])
    assert (study.style.table, study.options.outgroup) == (
        drawn(io.BytesIO(data)).style.table,
        tuple(TAXA[4:]),
    )
    assert "t.xlsx, sheet “sheet 2”: took the taxa from column “Species”." in study.notes
    assert len(on_the_page({"jane.nex": JANE.encode()})[0].comparison.links) == 3


def test_the_plants_are_rooted_on_a_value_of_their_table(reference):
    files = [
        reference / "cases/plants" / name for name in ("astral33.tree", "plastid.tree", "annotations.csv")
    ]
    drawing = phylolayers.draw(files, outgroup="Chromista", focus="Hornworts", time_limit=0)
    assert len(drawing.options.outgroup) > 30 and not any("spelling" in own for own in drawing.warnings)
    assert remedy(drawing.notes, "species' names") == {"names_from": "Species"}
