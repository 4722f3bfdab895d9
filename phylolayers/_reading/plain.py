"""Newick trees in a plain text file, among titles, counts and whatever else a program prints."""

import re
from collections.abc import Iterator
from dataclasses import replace

from .dating_logs import logged_trees, without_copies
from .draft import Draft, Fault
from .newick import NewickReader
from .tokens import COMMENT, OPEN_COMMENT, comments, file_text, rooting_flag, tree_text, unquoted

_OPENING = re.compile(r"[\[(]")
_PAML_COUNT = re.compile(r"\s*+\d++(?:[ \t]++\d++)?[ \t]*+\n\s*+\(")
_FLAT = re.compile(r"\(([^()]*)\)([^()]*)")  # brackets with none inside, and what follows them
_WITH_LENGTHS = re.compile(r"\([^:,]++:\s*+[-\d.eE+]++\s*+,[^:,]++:\s*+[-\d.]")
_WORDS_AFTER = re.compile(r"\)\s++[^\W\d][^();]*+$")
_OF_A_TREE = re.compile(r"""[;'"\[]|:\s*+[-\d.]++(?:[eE][-+]?\d++)?\s*+,|,\s*+\(|\)[^\s(),]*+,\S""")
_INNER_ASIDE = re.compile(r"\([^()]*[^\s(),] \(")
_TREE_END = re.compile(r"\)[^()\s]*[ \t]*;[ \t]*$", re.MULTILINE)
_NO_TREE = re.compile(
    r"""(?:^|[,;\t])[ "]*+(?:n/?a|nan|none|null|no[ _]?(?:tree|data)|failed)[ ";]*+(?:$|[,\t]|(?<=;))""",
    re.IGNORECASE,
)
_CELLS = re.compile(r'(.*)([,;\t]) *+"')  # of a table, before a tree in quotes
_HEAD_LINE = re.compile(rf"({COMMENT})|^(#.*|\S*(?:ms|scrm)\w* \d+ \d+ -.*)", re.MULTILINE)  # or ms's command
_WEIGHT = re.compile(r"\[[\d.]+\]")  # PHYLIP writes a tree's where the root's comment would be
_LOOK_AHEAD = 2000


def plain_trees(text: str, read_newick: NewickReader) -> Iterator[Draft]:
    """Yield each tree, with the rooting flag and the name that stand before it."""
    yield from without_copies(logged_trees(text, read_newick) or _trees(text, read_newick))


def _trees(text: str, read_newick: NewickReader) -> Iterator[Draft]:
    paml = bool(_PAML_COUNT.match(text))
    head = ""
    ended = ";" in text
    done = seen = at = 0  # the ends of the last tree, the last tree or remark, and the last comment
    while found := _OPENING.search(text, at):
        start = found.start()
        if found[0] == "[":
            if not (comment := comments.match(text, start)):
                raise Fault(OPEN_COMMENT, start)
            at = comment.end()
            continue
        before = text[seen:start]
        *above, prefix = comments.sub("", before).rsplit("\n", 2)
        prefix = prefix.lstrip("; \t").strip()
        line = text[start : start + _LOOK_AHEAD].partition("\n")[0]
        alone = not done and text.find("(", start + len(line)) < 0
        if _is_prose(prefix, line, alone) or (ended and not alone and _is_aside(line)):
            seen = at = text.find("\n", start) + 1 or len(text)
            continue
        _refuse_remnant(text, done, start)
        if prefix.endswith(","):
            raise Fault("a comma comes before the tree's first bracket. Add the missing “(”.", start)
        yield from _gaps(text[done:start], after_tree=bool(done))
        if cells := _CELLS.fullmatch(prefix):
            prefix = " ".join(map(unquoted, cells[1].split(cells[2])))
        own = _own_comments(before, after_tree=bool(done)) if "[" in before else []
        if not done:
            found_above = [
                comment or f"[{remark.lstrip('#')}]" for comment, remark in _HEAD_LINE.findall(text, 0, start)
            ]
            head = file_text(comment for comment in found_above if comment not in own)
        draft, done = read_newick(text, start, paml)
        seen = at = done
        if draft.node_texts and _WEIGHT.fullmatch(draft.node_texts[0]):
            own.append(draft.node_texts[0])
        title = above[-1] if above and above[-1].startswith(">") else ""
        name = unquoted(re.sub(r"^(?:>|u?tree\s+(?=.*=))", "", prefix or title, flags=re.I).strip(" \t=:"))
        yield replace(
            draft,
            name=name if any(map(str.isalpha, name)) else draft.name,
            written_name=name,
            rooted=rooting_flag(before),
            file_text=head,
            tree_text=tree_text(own),
        )
    if done:
        _refuse_remnant(text, done, len(text))
        yield from _gaps(text[done:] + "\n", after_tree=True)


def _own_comments(before: str, after_tree: bool) -> list[str]:
    """Return a tree's own comments: not those on the last tree's line, nor the prose that heads the file."""
    if after_tree:
        return comments.findall(before, before.find("\n") + 1)
    line_start = before.rfind("\n") + 1
    return [own[0] for own in comments.finditer(before) if own.start() >= line_start or own[0][1] == "&"]


def _gaps(between: str, after_tree: bool) -> list[Draft]:
    """Find the whole lines between two trees that stand for a window or gene without one."""
    lines = between.split("\n")[int(after_tree) : -1]
    marks = filter(None, map(_NO_TREE.search, lines))
    return [Draft(absent=True, written_name=own.string[: own.start()].strip()) for own in marks]


def _is_prose(prefix: str, line: str, alone: bool) -> bool:
    """Say whether the bracket that starts `line`, after `prefix`, belongs to a remark.

    A damaged tree is no remark, so that it gets its message. `alone` says that no other line has a bracket.
    """
    if prefix.startswith("#"):
        return True
    if len(line) == _LOOK_AHEAD:
        return False
    if prefix.startswith(("//", ">")) and not line.rstrip().endswith(";"):
        return True
    if line.count("(") != line.count(")") or _WITH_LENGTHS.match(line):
        return False
    flat = _FLAT.match(line)
    if not flat or re.search("['\"[]", flat[1]):
        return bool(prefix and _WORDS_AFTER.search(line))
    inside, after = flat.groups()
    if ";" in after:  # a tree, unless it reads like "Species trees (ML, rooted);"
        title = " " in prefix and not prefix.endswith(("=", ":"))
        return bool(prefix) and ("," not in inside or (title and " " in inside))
    if flat.end() < len(line):  # more brackets follow: further remarks, or a tree that lacks its first
        return not after.lstrip().startswith(",") and (bool(prefix) or "," not in inside)
    return "," not in inside or (" " in prefix + inside and (bool(prefix) or not alone))


def _is_aside(line: str) -> bool:
    """Say whether a line is a remark that holds another: "(small values (< 0.001) are ignored)"."""
    whole = len(line) < _LOOK_AHEAD and line.count("(") == line.count(")")
    return whole and not _OF_A_TREE.search(line) and bool(_INNER_ASIDE.match(line))


def _refuse_remnant(text: str, start: int, end: int) -> None:
    """The end of a tree among the text between trees means that its start was lost."""
    if not _TREE_END.search(text, start, end):
        return
    between = comments.sub(lambda comment: " " * len(comment[0]), text[start:end])
    for found in _TREE_END.finditer(between):
        line = between[between.rfind("\n", 0, found.start()) + 1 : found.end()]
        if line.count(")") > line.count("(") and not line.lstrip().startswith(("#", "//")):
            raise Fault(
                "a tree ends here that never began. Restore its start, or remove the rest.",
                start + found.start(),
            )
