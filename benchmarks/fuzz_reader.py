"""Fuzz the readers: nothing but InputError may escape, and every tree read must survive being written.

    pip install atheris
    python benchmarks/fuzz_reader.py CORPUS_FOLDER -max_total_time=600 -max_len=2000 -timeout=10

Put a few small files of each format in the folder first. The fuzzer adds to it.
"""

import contextlib
import sys

import atheris

with atheris.instrument_imports(include=["phylolayers._reading"]):
    from phylolayers._errors import InputError
    from phylolayers._reading import tables
    from phylolayers._reading.trees import read_bytes
    from phylolayers._reading.writing import to_newick, to_nexus


def essence(trees):
    return [(tree.parent, tree.taxon, tree.length, tree.support, tree.rooted) for tree in trees]


def try_readers(data):
    for reader in (tables.read_names, tables.read_pairs, tables.read_links):
        with contextlib.suppress(InputError):
            reader(data, "table")
    with contextlib.suppress(InputError):
        assert len(set(map(len, tables.read_table(data, "table")))) == 1
    try:
        trees = read_bytes(data, "trees").trees
    except InputError:
        return
    for tree in trees:
        assert [taxon is None for taxon in tree.taxon] == [bool(below) for below in tree.children]
    for text in ("".join(map(to_newick, trees)), to_nexus(trees)):
        assert essence(read_bytes(text.encode(), "again").trees) == essence(trees), text


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_readers)
    atheris.Fuzz()
