"""Which of the numbers on a tree's forks are its supports."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .draft import Draft, number
from .tokens import annotations

Column = dict[int, float]

# The keys that hold supports, in lower case and the likeliest first.
_PREFERRED = (
    *("posterior", "prob", "pp1", "localpp", "support", "bootstrap", "b", "bs", "bp", "boot", "bootstraps"),
    *("ufboot", "pp", "confidence", "probability", "posterior probability", "consensus support(%)"),
    *("last", "label", "bracket-last", "bracket", "colon", "sh-alrt", "alrt", "q1", "gcf", "scf"),
)
_NEVER = re.compile(
    r"height|length|rate|date|age\b|^age|time|^div$|index|id$|^nd$|^!|^(S|T|D|N)$", re.IGNORECASE
)
_MOST = 1000  # PhyML, PHYLIP and Clustal write counts of replicates
_NUMBER = r"\d+(?:\.\d*)?(?:[eE][-+]?\d+)?"
_WITH_NAME = re.compile(rf"((?:[\d.]*/)*{_NUMBER})\s*:\s*(.+)")  # GTDB's 100.0:p__Firmicutes
_WITH_SUFFIX = re.compile(rf"({_NUMBER})__\w+")  # TreeKnit's 99__UHKKJ
_ABSENT = ("", "na", "nan", "-nan", "-", "?", "*")


@dataclass(frozen=True)
class Supports:
    """Every column that could be the supports, and the choice among them. All are by node."""

    readings: Mapping[str, Column]
    chosen: str
    texts: Mapping[int, str]
    clade_names: Mapping[int, str]
    doubt: str  # why the likeliest reading was not chosen


def find_supports(draft: Draft, leaf: Sequence[bool]) -> Supports:
    """Sort the forks' labels and annotations into supports and clade names. The root has no support."""
    columns: dict[str, Column] = defaultdict(dict)
    written: dict[str, dict[int, str]] = {"label": {}, "bracket": {}}
    names: dict[int, str] = {}
    on_leaves = {key for node, tags in draft.tags.items() if leaf[node] for key in tags}
    for node, label in enumerate(draft.label):
        if leaf[node] or not (label or node in draft.tags):
            continue
        tags = dict(draft.tags.get(node, ()))
        if "=" in label and not _WITH_NAME.match(label) and (pairs := annotations(label)):
            label, tags = "", tags | pairs
        label = label or tags.pop("label", "")  # FigTree's name for the label that it read
        numbers, name = split_label(label)
        if name := name or tags.get("!name", ""):
            names[node] = name
        if numbers:
            written["label"][node] = numbers
        elif prefix := _WITH_SUFFIX.fullmatch(label):
            tags["prefix"] = prefix[1]
        if numbers := split_label(tags.pop("bracket", ""))[0]:
            written["bracket"][node] = numbers
        for key, text in tags.items():
            if (value := number(text)) is not None:
                columns[key][node] = value

    known = {key for key in columns if key.lower() in _PREFERRED or key in draft.support_keys}
    readings = {
        key: column
        for key, column in columns.items()
        if key in known or not (key in on_leaves or _NEVER.search(key) or not _within(column, 100))
    }
    doubts = {"prefix": "the numbers that start its fork labels may be part of the names"}
    for source, texts in written.items():
        readings |= _columns(source, texts)
        on_all_nodes = source == "bracket" and source in on_leaves
        quoted = source == "label" and draft.quoted.issuperset(texts.keys() - names.keys())
        if on_all_nodes or are_node_ids(texts, leaf, quoted and not texts.keys() & names.keys()):
            doubts[source] = "the numbers on its forks look like node ids"
    if "label" in doubts:
        names = written["label"] | names
    if counts := _lengths_as_counts(draft, leaf):
        readings["length"] = counts
        doubts["length"] = "its branch lengths may be counts of trees, as in a PHYLIP consensus"

    below_root = {key: {node: v for node, v in column.items() if node} for key, column in readings.items()}
    readings = {key: column for key, column in below_root.items() if column and key != "none"}
    for key, column in readings.items():
        if not _within(column, _MOST):
            doubts.setdefault(key, f"the numbers on its forks are not all between 0 and {_MOST:,}")
    ranked = [key for preferred in _PREFERRED for key in readings if key.lower() == preferred]
    ranked += [key for key in draft.support_keys if key in readings]
    chosen = next((key for key in ranked if key not in doubts), "none")
    spelled = written["bracket" if chosen.startswith("bracket") else "label"]
    texts = {node: text for node, text in spelled.items() if node and "/" in text and chosen.endswith("last")}
    doubt = next((doubts[key] for key in readings if key in doubts), "") if chosen == "none" else ""
    return Supports(readings, chosen, texts, names, doubt)


def are_node_ids(texts: Mapping[int, str], leaf: Sequence[bool], quoted: bool = False) -> bool:
    """Say whether forks' numbers identify them. Ids are whole and never repeat; supports soon do."""
    if not texts or not all(text.isdecimal() and len(text) < 20 for text in texts.values()):
        return False
    values = set(map(int, texts.values()))
    count, least, most, on_root = len(values), min(values), max(values), 0 in texts
    if count < len(texts):
        return False
    if most > _MOST or count >= 30 or (most > 100 and on_root and most % 100):
        return True
    if quoted and most != 100:  # as TimeTree writes them
        return True
    # Numbered in some walk of the tree, with the leaves or without.
    taxa = sum(leaf)
    if most > len(leaf) + 1 or count - on_root < len(leaf) - taxa - 1:
        return False
    return count >= 3 or (count == 2 and (on_root or most > 1)) or least == taxa + 2


def split_label(label: str) -> tuple[str, str]:
    """Return a label's numbers, as written, and its name."""
    if not label or number(label.removesuffix("%")) is not None:
        return label, ""
    if found := _WITH_NAME.fullmatch(label):
        return found[1], found[2]
    name = label.partition("/")[0] if re.match(r"Node\d+/", label) else ""  # IQ-TREE's Node7/83.2/53
    numbers = label[len(name) + 1 :] if name else label
    parts = [part for part in numbers.split("/") if part.lower() not in _ABSENT]
    if all(number(part) is not None for part in parts):
        return numbers if parts else "", name
    return "", label


def _columns(source: str, texts: Mapping[int, str]) -> dict[str, Column]:
    """Split "83.2/0.9/53" into the columns first, second and last."""
    several = any("/" in text for text in texts.values())
    prefix = "" if source == "label" else f"{source}-"
    columns: dict[str, Column] = defaultdict(dict)
    for node, text in texts.items():
        parts = text.removesuffix("%").split("/")
        keys = [*("first", "second", "third", "fourth", "fifth")[: len(parts) - 1], "last"]
        for key, part in zip(keys, [*parts[: len(keys) - 1], parts[-1]], strict=True):
            if (value := number(part)) is not None:
                columns[prefix + key if several else source][node] = value
    return columns


def _within(column: Column, most: float) -> bool:
    # Programs round a probability of zero to a little below it.
    return all(-1e-6 <= value <= most for value in column.values())


def _lengths_as_counts(draft: Draft, leaf: Sequence[bool]) -> Column:
    """A consensus of N trees may have each branch's count as its length, so that leaves have N."""
    if (draft.length[-1] or 0) <= 1:
        return {}
    tips = Counter(length for length, at_tip in zip(draft.length, leaf, strict=True) if at_tip)
    ((total, tips_with_it),) = tips.most_common(1)
    forks = {node: v for node, v in enumerate(draft.length) if node and not leaf[node] and v is not None}
    fits = total and total >= 10 and tips_with_it >= tips.total() - 1 and _within(forks, total)
    return forks if fits else {}
