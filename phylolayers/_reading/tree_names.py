"""Names by which people recognise their trees: mostly those of the files, without what all of them share."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from .._trees.sets import BOOTSTRAP
from .._trees.tree import Tree

TREE_ENDINGS = (
    "newick|nwk|nw|new|tre|trees?|treefile|contree|ufboot|outtree|bionj|bestTree|support|nex|nexus|nxs|con|t|nhx"
    "|ph|phb|dnd|phyloxml|nexml|supportFBP|supportTBE|bootstraps|boottrees|treelist|trprobs"
)
_ENDINGS = re.compile(
    rf"(\.(fasta|fas?|fna|faa|aln|phy|raxml))*(\.({TREE_ENDINGS}|phy|xml|json|txt|tnt|csv|tsv|xlsx|zip|tar|tgz))+$"
    r"|(\.phy(lip)?)?_phyml_(boot_)?trees?(\.txt)?$",
    re.IGNORECASE,
)
# What programs call every tree that they write.
_STOCK = re.compile(
    r"(?!(?-i:tree \d+$))((u|ml|nj|mp|mcc|map|best|my|imported|default|consensus|summary)?[ _]?tree"
    r"|paup|untitled|unnamed|default|con|con_50_majrule|con_all_compat|majrule|tnt|tagged_tree)?[ _.#-]*\d*",
    re.IGNORECASE,
)
_NO_FILE = re.compile(r"tree \d+")  # what a text or an object is called
_LONG = 30  # letters
_BREAKS = re.compile(r"([ _./\\-]+)")


def without_folders(file: str) -> str:
    """A backslash parts folders only in a path of Windows, and is a letter like any other elsewhere."""
    return file.replace("\\" if file[1:3] == ":\\" else os.sep, "/").rpartition("/")[2]


def unpacked_name(file: str) -> str:
    return re.sub(r"\.(gz|bz2|xz)$", "", file)


def _base(file: str) -> str:
    return unpacked_name(without_folders(file))


def stem_of(file: str) -> str:
    base = _base(file)
    return re.sub(r"^RAxML_[A-Za-z]+\.", "", _ENDINGS.sub("", base)) or base


def has_file(tree: Tree) -> bool:
    return not _NO_FILE.fullmatch(tree.file)


def is_stock(name: str) -> bool:
    """Say whether a name at most counts the trees."""
    return bool(_STOCK.fullmatch(name) or _NO_FILE.fullmatch(name))


def names_in_file(given: Sequence[str], places: Sequence[int], file: str) -> list[str]:
    """Name one file's trees. A stock name, or one that repeats, yields to the file's and the place there."""
    stem, uses = stem_of(file), Counter(given)
    alone = list(places) == [1]
    counting = list(given) == list(map(str, places))  # other numbers, such as years, mean something
    names = []
    for name, place in zip(given, places, strict=True):
        stock = counting if name.isdigit() else not name or (name[0].isalpha() and _STOCK.fullmatch(name))
        if (stock and not (name and _NO_FILE.fullmatch(file))) or 1 < uses[name] == len(given):
            names.append(stem if alone else f"{stem} {place}")
        else:
            names.append(name if uses[name] == 1 else f"{name} #{place}")
    return names


def told_apart(trees: Sequence[Tree], program_of: Callable[[str], str]) -> tuple[Tree, ...]:
    """Shorten the names that come from files, and put the file's name on those that several files use."""
    stems = {file: stem_of(file) for file in dict.fromkeys(tree.file for tree in trees)}
    sizes = Counter(tree.file for tree in trees)
    users = Counter(name for name, _ in {(tree.name, tree.file) for tree in trees})

    def ending(tree: Tree) -> str | None:
        """Return what follows the file's name in the tree's, or None if the tree keeps a name of its own."""
        stem = stems[tree.file]
        if _NO_FILE.fullmatch(tree.file):
            return None
        if tree.name == stem or tree.name.startswith(f"{stem} "):
            return tree.name[len(stem) :]
        if users[tree.name] > 1:
            return f" {tree.name}" if sizes[tree.file] > 1 else ""
        return None

    endings = [ending(tree) for tree in trees]
    used = {tree.file: stems[tree.file] for tree, end in zip(trees, endings, strict=True) if end is not None}
    # A run's tree keeps the name that its replicates would share.
    uses = Counter(used.values())
    replicates = {tree.file for tree in trees if tree.origin and tree.origin.method == BOOTSTRAP}
    used |= {file: f"{used[file]} {BOOTSTRAP}" for file in replicates & used.keys() if uses[used[file]] > 1}
    # One alignment under two programs gives names that differ in their endings alone.
    alike = len(used) > 1 and len(set(used.values())) == 1
    programs = {file: program_of(file) for file in used} if alike else {}
    short = programs if alike and len(set(programs.values()) - {""}) == len(used) else short_names(used)
    names = [
        tree.name if end is None else short[tree.file] + end for tree, end in zip(trees, endings, strict=True)
    ]
    return tuple(
        tree if name == tree.name else replace(tree, name=name)
        for tree, name in zip(trees, names, strict=True)
    )


def short_names(stems: Mapping[str, str]) -> dict[str, str]:
    """Return a name for each file that tells it from the others."""
    return _without_implied(_without_shared(_distinct(stems)))


def _without_implied(names: Mapping[str, str]) -> dict[str, str]:
    """From long names, drop each word that all have, or that always comes with an earlier one."""
    if len(names) < 3 or max(map(len, names.values())) <= _LONG:
        return dict(names)
    pieces = {file: ["", *_BREAKS.split(name)] for file, name in names.items()}
    owners = defaultdict(set)
    for file, own in pieces.items():
        for word in own[1::2]:
            owners[word].add(file)
    marks = {word: frozenset(files) for word, files in owners.items()}
    everywhere, short = frozenset(names), {}
    for file, own in pieces.items():
        seen, kept = {everywhere}, []
        for gap, word in zip(own[::2], own[1::2], strict=True):
            # A word that no other name has may be the one that people know it by.
            if marks[word] not in seen or len(marks[word]) == 1 or word.isdigit():
                kept += [gap, word]
            seen.add(marks[word])
        short[file] = "".join(kept[1:])
    readable = all(any(map(str.isalpha, name)) for name in short.values())
    return short if readable and len(set(short.values())) == len(set(names.values())) else dict(names)


def _distinct(stems: Mapping[str, str]) -> dict[str, str]:
    """Where files have one stem, tell them apart by their endings or else by their folders."""
    alike = defaultdict(list)
    for file, stem in stems.items():
        alike[stem].append(file)
    names = dict(stems)
    for stem, files in alike.items():
        if len(files) == 1:
            continue
        bases = {file: _base(file) for file in files}
        if len(set(bases.values())) == len(files):
            names |= bases
        else:
            names |= {file: f"{own} {stem}" for file, own in _without_shared({f: f for f in files}).items()}
    return names


def _without_shared(names: Mapping[str, str]) -> dict[str, str]:
    """Drop the words with which all names start or end, as long as each name keeps a letter."""
    if len(set(names.values())) < 2:
        return dict(names)
    pieces = [_BREAKS.split(name) for name in names.values()]  # words, with what parts them in between

    def shared(lists: Sequence[Sequence[str]]) -> int:
        return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*lists, strict=False))))

    starts, ends = shared([own[::2] for own in pieces]), shared([own[::-2] for own in pieces])
    for start, end in ((starts, ends), (starts - 1, ends), (starts, ends - 1), (0, ends)):
        short = ["".join(own[2 * start : max(len(own) - 2 * end, 0)]) for own in pieces]
        readable = all(any(map(str.isalpha, name)) for name in short)
        if min(start, end) >= 0 and readable and len(set(short)) == len(set(names.values())):
            return dict(zip(names, short, strict=True))
    return dict(names)
