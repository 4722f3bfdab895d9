"""Fuzz the readers: nothing but InputError may escape, and every tree read must survive being written.

    pip install atheris
    python benchmarks/fuzz_reader.py CORPUS_FOLDER -max_total_time=600 -max_len=2000 -timeout=10

Put a few small files of each format, archives and tables too, in the folder first. The fuzzer adds to it.
"""

import contextlib
import io
import sys
import zipfile

import atheris

with atheris.instrument_imports(include=["phylolayers._reading", "phylolayers._prepare"]):
    from phylolayers._exchange.tables import TableFile, Tables
    from phylolayers._messages.notes import InputError
    from phylolayers._options import TABLES, Options, Style
    from phylolayers._prepare.genes import genes_of
    from phylolayers._prepare.known import Known
    from phylolayers._prepare.table_kinds import is_table, table_kind
    from phylolayers._reading.draft import Fault
    from phylolayers._reading.newick import read_any_newick, read_newick
    from phylolayers._reading.trees import joined, read_bytes
    from phylolayers._reading.writing import to_newick, to_nexus

TREES = read_bytes(b"((a,b),c,0101);(d,e,f);", "trees")


def essence(tree, supports):
    return tree.parent, tree.taxon, tree.length, tree.rooted, tree.support if supports else None


def outcome(reader, text):
    try:
        return reader(text, 0)
    except Fault as fault:
        return str(fault)


def zipped(data):
    """Checksums stop nearly all changed archives early, so also pack each input into a sound one."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, part in zip(("a.tre", "b/a.txt"), data.split(b"\n\n"), strict=False):
            archive.writestr(name, part)
    return out.getvalue()


def try_tables(data):
    for key in TABLES:
        with contextlib.suppress(InputError):
            found = Tables(TREES, Options(), Style(), {key: TableFile(data, "table")})
            assert key != "table" or len(set(map(len, found.values[key]))) == 1
    if is_table(data, "table"):
        table_kind(data, "table", Known(TREES.trees, Options()))


def try_readers(data):
    try_tables(data)
    if data.startswith(b"("):
        text = data.decode(errors="replace")
        assert outcome(read_newick, text) == outcome(read_any_newick, text)
    with contextlib.suppress(InputError):
        joined([read_bytes(zipped(data), "zip")])
    try:
        trees = read_bytes(data, "trees").trees
    except InputError:
        return
    genes_of(trees, Options(min_support=50), leave_out=[1])
    for tree in trees:
        assert [taxon is None for taxon in tree.taxon] == [bool(below) for below in tree.children]
    for tree in trees:  # one by one, since the trees of a file have a say in each other's supports
        for text in (to_newick(tree), to_nexus([tree])):
            again = read_bytes(text.encode(), "again")
            kinds = {getattr(note, "kind", "") for note in again.notes}
            if kinds.isdisjoint({"guessed-ancestors"}):
                # Supports off every scale are left out anew, with a note.
                sure = kinds.isdisjoint({"odd-support", "no-supports"})
                assert essence(again.trees[0], sure) == essence(tree, sure), text


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_readers)
    atheris.Fuzz()
