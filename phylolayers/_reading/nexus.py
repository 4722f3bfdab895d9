"""The trees of a NEXUS file, in whichever blocks they stand."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from .._trees.annotations import from_comments
from .ancestors import SAID
from .dating_logs import time_scale
from .draft import Draft, Fault, shown
from .newick import NewickReader
from .tokens import (
    BLANK,
    COMMENT,
    OPEN_COMMENT,
    QUOTED,
    comments,
    file_text,
    repeated,
    rooting_flag,
    tree_text,
    unquoted,
)

_WORD_QUOTED = rf"(?<![\w'])(?:{QUOTED})"
_COMMAND = re.compile(repeated(r"[\s;]++", COMMENT, "#nexus") + r"(\w*)", re.IGNORECASE)
_NAME = repeated(COMMENT, _WORD_QUOTED, r"[^=;\[\s]++", r"\s++")
_TREE_HEAD = re.compile(rf"({_NAME})=({BLANK})")
# A command that lacks its semicolon must not swallow the block or the tree after it.
_COMMAND_END = re.compile(
    rf"{COMMENT}|{_WORD_QUOTED}|(;|\[|\n(?=[ \t]*+(?:u?tree\s[^;=\n]{{0,200}}=|begin\s++\w++\s*+;)))",
    re.IGNORECASE,
)
_WORD = re.compile(rf"{COMMENT}|({QUOTED}|[^\s,\[]+|,)")
_TAXON_COUNT = re.compile(r"ntax\s*=\s*(\d{1,9})", re.IGNORECASE)
_LINE_LABEL = re.compile(rf"^[ \t]*+({QUOTED}|[^\s\[]++)[ \t]++\S", re.MULTILINE)
_LINE_ENDS_COMMAND = re.compile(r";[ \t]*+$", re.MULTILINE)
_NOTHING_MORE = re.compile(r"[\s;]*+\Z")
_BLOCK = re.compile(
    r"^[ \t]*+(?:#nexus|begin\s++(?:trees|taxa|data|host)\s*+;)", re.IGNORECASE | re.MULTILINE
)


def nexus_start(text: str) -> int | None:
    """Return where NEXUS text starts, below any title, or None if the text is something else."""
    found = _BLOCK.search(text, 0, 100_000)
    if not found or not re.compile(r"\b(?:begin|u?tree)\s", re.IGNORECASE).search(text, found.start()):
        return None
    return 0 if text.lstrip().startswith("[") else found.start()


def nexus_trees(text: str, at: int, read_newick: NewickReader) -> Iterator[Draft]:
    """Yield each tree, with its taxa's full names."""
    labels: list[str] = []
    titled: dict[str, list[str]] = {}  # the labels of each TAXA block that has a title
    names: dict[str, str] = {}
    of_taxa: dict[str, str] = {}  # what the TAXA blocks say, by label
    head: list[str] = []  # the comments between the commands before the first tree
    about_file = ""
    title, count, any_tree = "", 0, False
    while (found := _COMMAND.match(text, at)) and found.start(1) < len(text):
        command, start = found[1].lower(), found.end()
        if command in ("tree", "utree", "network"):
            try:
                draft, at = _tree(text, start, _comments_above(found[0]), read_newick)
            except Fault:
                if not any_tree or _LINE_ENDS_COMMAND.search(text, start):
                    raise
                yield Draft(unfinished=True, offset=found.start(1))
                return
            about_file = about_file if any_tree else file_text([*head, *time_scale(text, at)])
            any_tree = True
            last = _NOTHING_MORE.match(text, at)
            remarks = ["stops without its END, so it may be cut short."] if last else []
            draft = _with_taxa_texts(_translated(draft, names), of_taxa)
            yield replace(draft, file_text=about_file, remarks=[*draft.remarks, *remarks])
            continue
        head += comments.findall(found[0])
        at = _command_end(text, start)
        if command == "begin":
            names, title = _by_place(labels), ""
        elif command == "title":
            title = unquoted(text[start:at]).casefold()
        elif command == "taxlabels":
            labels = titled[title] = [unquoted(word) for word in _words(text, start, at) if word != ","]
            of_taxa |= _taxa_texts(text[start:at])
            names = _by_place(labels)
        elif command == "dimensions" and (size := _TAXON_COUNT.search(text, start, at)):
            count = int(size[1])
        elif command == "matrix" and not labels:
            labels = _matrix_labels(text[start:at], count)
        elif command == "link":
            labels = titled.get(unquoted(text[start:at].partition("=")[2]).casefold(), labels)
            names = _by_place(labels)
        elif command == "translate" and at < len(text):
            names = {label: label for label in labels} | _translation(text, start, at)
        at += 1


def _comments_above(lead: str) -> list[str]:
    """Return the comments before a command, without those that end the line of the last one."""
    return comments.findall(lead, lead.find("\n") + 1)


def _tree(text: str, start: int, above: Sequence[str], read_newick: NewickReader) -> tuple[Draft, int]:
    head = _TREE_HEAD.match(text, start)
    if not head or not text.startswith("(", head.end()):
        raise Fault(
            "a TREE command holds no tree. The file may be cut short; else write TREE name = (…);", start
        )
    draft, end = read_newick(text, head.end(), False)
    words = [word.lstrip("*") for word in _words(text, *head.span(1))]  # a star marks the default tree
    name = " ".join(map(unquoted, words)).strip()
    remarks = ["gives its trees weights, which were ignored."] if "[&W" in head[2].upper() else []
    own = [word[0] for word in _WORD.finditer(head[0]) if not word[1]]
    draft = replace(draft, name=name, rooted=rooting_flag(head[0]), tree_text=tree_text([*above, *own]))
    return replace(draft, remarks=[*draft.remarks, *remarks]), end


def _taxa_texts(labels: str) -> dict[str, str]:
    """FigTree writes [&key=value] after a taxon's label. Other comments, such as [1], may precede it."""
    found: dict[str, list[str]] = {}
    label = ""
    for word in _WORD.finditer(labels):
        if word[1]:
            label = unquoted(word[1])
        elif word[0].startswith("[&"):
            found.setdefault(label, []).append(word[0])
    return {label: from_comments(own) for label, own in found.items()}


def _with_taxa_texts(draft: Draft, of_taxa: Mapping[str, str]) -> Draft:
    """Put what is said of a taxon before what the tree says of its tip, which so has the last word."""
    if not of_taxa or draft.network:
        return draft
    texts = list(draft.node_texts) or [""] * len(draft.parent)
    for node, label in enumerate(draft.label):
        is_taxon = draft.leaf[node] or SAID in draft.tags.get(node, ())
        if is_taxon and label in of_taxa and texts[node] != of_taxa[label]:
            texts[node] = f"{of_taxa[label]}\n{texts[node]}".rstrip()
    return replace(draft, node_texts=texts)


def _command_end(text: str, start: int) -> int:
    for found in _COMMAND_END.finditer(text, start):
        if found[1] == "[":
            raise Fault(OPEN_COMMENT, found.start())
        if found[1]:
            return found.start()
    return len(text)


def _words(text: str, start: int, end: int) -> list[str]:
    return [word for word in _WORD.findall(text, start, end) if word]


def _matrix_labels(matrix: str, count: int) -> list[str]:
    """A DATA block names its taxa in its matrix. Trust the lines' first words if they are as many."""
    labels = list(dict.fromkeys(map(unquoted, _LINE_LABEL.findall(matrix))))
    return labels if len(labels) == count else []


def _by_place(labels: Sequence[str]) -> dict[str, str]:
    """Without a table, a number stands for the taxon at that place, unless it is a taxon's name."""
    places = {str(place): label for place, label in enumerate(labels, 1)}
    return places | {label: label for label in labels}


def _translation(text: str, start: int, end: int) -> dict[str, str]:
    words = _words(text, start, end)
    entries: list[list[str]] = [[]]
    for word in words:
        if word == ",":
            entries.append([])
        else:
            entries[-1].append(unquoted(word))
    if "," not in words:
        lines = comments.sub("", text[start:end]).split("\n")
        entries = [[unquoted(word) for word in _words(line, 0, len(line))] for line in lines]
    table: dict[str, str] = {}
    for key, *name in filter(None, entries):
        if key in table or not name:
            problem = "twice" if name else "without a name"
            raise Fault(f"the TRANSLATE table has {shown(key)} {problem}. Mend that entry.", start)
        table[key] = " ".join(name)
    return table


def _translated(draft: Draft, names: Mapping[str, str]) -> Draft:
    if not names or draft.network:
        return draft
    labels, tags = list(draft.label), dict(draft.tags)
    for node in np.flatnonzero(draft.leaf).tolist():
        if (label := labels[node]) in names:
            labels[node] = names[label]
        elif label.isdigit():
            raise Fault(
                f"the number {shown(label)} stands for no taxon. Add it to the TRANSLATE table.", draft.offset
            )
    # A declared taxon that is no leaf, but a node with one child, is a sampled ancestor.
    if single := np.flatnonzero(np.bincount(draft.above[1:]) == 1).tolist():
        taken = set(compress(labels, draft.leaf))
        for node in single:
            if (name := names.get(labels[node])) and name not in taken:
                labels[node], tags[node] = name, tags.get(node, {}) | {SAID: "true"}
    return replace(draft, label=labels, tags=tags)
