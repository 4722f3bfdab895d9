import io

import openpyxl
import pytest

import phylolayers
from phylolayers._exchange.sources import gathered
from phylolayers._messages.notes import InputError
from phylolayers._options import Options
from phylolayers._prepare import tables
from phylolayers._prepare.known import Known
from phylolayers._prepare.values import are_amounts
from tests.trees import from_nested

TAXA = ["Bär", "Bos taurus", "a", "b", "c", "a b", "c, d", "e", "a 1", "host1", "host2"]
KNOWN = Known([from_nested(TAXA), from_nested(["p", "q", "r", "parasite1", "parasite2"])], Options())


def matched(reader):
    return lambda data, file, known=KNOWN: reader(data, file, known)[0]


read_pairs, read_names, read_links, read_table, *_ = map(matched, tables.READERS.values())
TABLE = (("taxon", "diet", "mass"), ("Bär", "", "1.5"), ("Bos taurus", "grass", ""), ("c", "fish", "20"))
LINKS = (("a 1", "p"), ("a 1", "q"), ("b", "q"))


@pytest.mark.parametrize(
    "text",
    [
        "taxon,diet,mass\nBär,,1.5\nBos taurus,grass,\nc,fish,20",
        'taxon, diet, mass\r\nBär,,"1,5"\r\n"Bos taurus",grass\r\nc ,fish,20\r\n',
        "sep=;\ntaxon;diet;mass\nBär;;1,5\nBos taurus;grass;\nc;fish;20",
        "Traits, 2020\n\ntaxon;diet;mass\nBär;;1,5\n;;\nBos taurus;grass;\nc;fish;20",
        "Traits, 2020\ntaxon,diet,mass\nBär,,1.5\nBos taurus,grass,\nc,fish,20",
        "Traits\t\t\t\n\t\t\t\n\ttaxon\tdiet\tmass\n\tBär\t\t1,5\n\tBos taurus\tgrass\t\n\tc\tfish\t20",
        '"","taxon","diet","mass"\n"1","Bär","",1.5\n"2","Bos taurus","grass",\n"3","c","fish",20',
        "diet,taxon,mass\n,Bär,1.5\ngrass,Bos taurus,\nfish,c,20\n,,",
        "taxon,diet,mass\nBär,,1.5\nBos taurus,grass,\nc,fish,20\nTotal,,21.5",
        "taxon|diet|mass|\nBär||1.5|\nBos taurus|grass||\nc|fish|20|\nc|fish|20|",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_table_as_it_may_be_saved(text, encoding):
    assert read_table(text.encode(encoding), "t.csv") == TABLE


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("t;v\na;1.234,5\nb;NA\nc;−2", ["1234.5", "NA", "-2"]),
        ('t,v\na,"1,234.5"\nb,7', ["1234.5", "7"]),
        ("t;v\na;1,234\nb;7", ["1.234", "7"]),
        ("t;v\na;1,5\nb;red, small", ["1,5", "red, small"]),
        ("t,v\na,x;y;z\nb,x;w;v", ["x;y;z", "x;w;v"]),
        ("t     v\na b   x y\nc     z", ["x y", "z"]),
        ('"v" "w"\n"a" "x y" 1\n"b" "z" 2', ["x y", "z"]),
        ('"v"\n"a"\t"x"\n"b"\t"z"', ["x", "z"]),
    ],
)
def test_values(text, values):
    assert [line[1] for line in read_table(text.encode(), "t.csv")[1:]] == values


@pytest.mark.parametrize(
    "text",
    [
        "a b\nc, d\ne",
        "\ufeffTaxon\r\n 'a b' \r\n\r\n\"c, d\"\r\ne\r\n",
        "# my order\na b;\nc, d;\n;\ne;",
        "taxon\tgroup\na b\t1\nc, d\t1\ne\t2",
        'a b,"c, d",e',
    ],
)
def test_names(text):
    assert read_names(text.encode(), "t.txt") == ("a b", "c, d", "e")


@pytest.mark.parametrize(
    "text",
    [
        "a,x\nb,y",
        "Old name;New name\na;x\nb;y\nc;",
        "Renamed in May\n\nfrom\tto\twhy\na\tx\ttypo\nb\ty\t",
        "to,from\nx,a\ny,b",
        "a x\nb   y",
    ],
)
def test_pairs(text):
    assert read_pairs(text.encode(), "t.csv") == (("a", "x"), ("b", "y"))


@pytest.mark.parametrize(
    "text",
    [
        "a 1,p\na 1,q\nb,q\nb,q",
        "Host;Parasite\na 1;p\na 1;q\nb;q",
        "host,parasite,count\na 1,p,3\na 1,q,1\nb,p,0\nb,q,1",
        ",p,q,Total\na 1,1,1,2\nb,NaN,1,1\nTotal,1,2,3",
        "a 1:p\na 1:q\nb:q",
        ",p ,q ,r\na 1,1,1,0\nb,0,1,0",
        "Lice;;\nhost;p;q\na 1;0,5;x\nb;;TRUE",
        '"p" "q"\n"a 1" 1 1\n"b" 0 1',
        "#NEXUS\nbegin distribution;\nrange p : 'a 1', q: 'a 1' b;\nend;",
    ],
)
def test_links(text):
    assert read_links(text.encode(), "t.csv") == LINKS


def test_taxa_that_are_called_host_are_no_header():
    assert read_links(b"host1,parasite1\nhost2,parasite2", "t") == (
        ("host1", "parasite1"),
        ("host2", "parasite2"),
    )


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_names, "", "is empty"),
        (read_names, ";;\n", "only blank cells"),
        (read_pairs, "a\nb", "must have two columns"),
        (read_pairs, "u,v,w\nx,y,z", "no column that names taxa"),
        (read_pairs, "a,x\na,y", "renames “a” to both “x” and “y”"),
        (read_pairs, "from,to", "renames nothing"),
        (read_links, ",p,q\na,0,0", "has no links"),
        (read_links, ",p,q\na,0,1\nb,1,maybe", "line 3: the cell “maybe”"),
        (read_table, "t,v", "needs a header"),
        (read_table, ",,\n", "only blank cells"),
        (read_table, "t,v\na,1\n\nb,1,5\nc,2", "line 4 has more cells"),
        (read_table, "taxon,v\na,1,5\nb,2,5\nc,2,5", "line 2 has more cells"),
        (read_table, "t,v\na,1\na,2", "line 3: “a” has a line already"),
        (read_table, 't,v\na,"x\nb,y', "line 2: a quote opens"),
        (read_table, "t\tv\na\t1,234", "“1,234” could mark decimals or thousands"),
    ],
)
def test_bad_tables(reader, text, message):
    with pytest.raises(InputError, match=f"^t.csv.*{message}"):
        reader(text.encode(), "t.csv")


def test_the_gophers_and_their_lice(reference):
    folder = reference / "trees/sets/gopher_louse"
    known = Known(gathered(sorted(folder.glob("*.newick"))).trees, Options())
    links = read_links((folder / "GopherLice_HafnerMatrix.csv").read_bytes(), "m", known)
    assert len(links) == 17
    assert ("Thomomys bottae", "Thomomydoecus minor") in links


def test_of_two_columns_with_all_taxa_the_one_titled_so_is_taken():
    assert read_table(b"sister,Species,diet\nb,a,fish\na,b,grass", "t.csv")[1] == ("a", "b", "fish")


def test_wells_are_no_numbers():
    assert not are_amounts("well", {"1E1", "2E4", "3E11"})
    assert are_amounts("rate", {"1E-05", "2E+04", "3.1E4"})


def test_formulas_that_were_never_computed_get_a_note():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for line in [("taxon", "mass", "double"), ("a", 1.5, "=2*B2"), ("b", 2.5, "=2*B3")]:
        book.active.append(line)
    book.save(out)
    assert (
        "no values under “double”. If a column has formulas"
        in tables.read_table(out.getvalue(), "t", KNOWN)[1][1]
    )


@pytest.mark.parametrize(("encoding", "said"), [("utf-8", False), ("mac_roman", True)])
def test_an_assumed_encoding_gets_a_note(encoding, said):
    table = io.BytesIO("taxon,site\ra,Réunion\rb,Côte".encode(encoding))
    notes = phylolayers.info("((a,b),c,d);", table=table)["notes"]
    assert any("read as Windows-1252" in note for note in notes) == said


@pytest.mark.parametrize("taxa", ["fedcba", "654321"])
def test_our_own_rows_read_back_as_an_order(taxa, tmp_path):
    trees = ["((({},{}),{}),(({},{}),{}));".format(*taxa)] * 2
    drawing = phylolayers.draw(*trees, leaf_order=list(taxa), fold_clades=[list(taxa[:2])])
    (tmp_path / "rows.csv").write_text(drawing.table("rows"))
    known = Known(gathered(trees).trees, Options())
    order = read_names((tmp_path / "rows.csv").read_bytes(), "rows.csv", known)
    assert set(order[:2]) == set(taxa[:2])
    assert order[2:] == tuple(taxa[2:])
