"""What one tree's forks carry: numbers that may be supports, and names of clades."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TypeVar

from .draft import Draft, number
from .measures import LEAST, MOST, is_support_key
from .tokens import annotations

_T = TypeVar("_T")
Values = tuple[float | None, ...]  # by node
Texts = tuple[str | None, ...]

_NEVER = re.compile(
    r"height|length|rate|date|age\b|^age|time|^div$|index|id$|^nd$|^!|^(S|T|D|N)$", re.IGNORECASE
)
_NUMBER = r"\d++(?:\.\d*+)?+(?:[eE][-+]?\d{1,2})?+"
_ONLY_NUMBERS = re.compile(r"(?:\d{1,20}+(?:\.\d*+)?+(?:[eE]-\d++)?+[/,])*+")
_WITH_NAME = re.compile(rf"((?:[\d.]*+/)*+{_NUMBER})\s*:\s*(.+)")  # GTDB's 100.0:p__Firmicutes
_WITH_SUFFIX = re.compile(rf"({_NUMBER})__\w+")  # TreeKnit's 99__UHKKJ
_AFTER_NODE_NAME = re.compile(r"(NODE_\d{7})(\d{1,3}\.\d+)")  # TreeTime's NODE_00000120.95
_APPENDED = re.compile(r"""\]['"]?((?:/[\w.+-]*+)++)$""")  # IQ-TREE's factors after ASTRAL's annotations
_ABSENT = ("", "na", "nan", "-nan", "-", "--", "?", "*")
_UNLIKELY_BY_CHANCE = 30  # supports that all differ


class Ids(IntEnum):
    """How much the numbers on a tree's forks look like ids. Ids are whole and never repeat."""

    NO = 0
    MAYBE = 1
    LIKELY = 2
    SURE = 3


@dataclass(frozen=True)
class Labels:
    """The root has no support, so it is blank in every column."""

    written: Mapping[str, Texts]  # numbers such as "83.2/53", from the "label" and from a "bracket"
    ids: Mapping[str, Ids]  # by the same keys
    columns: Mapping[str, Values] = field(default_factory=dict)  # numbers that stand under a key
    clade_names: Mapping[int, str] = field(default_factory=dict)
    root_label: str = ""
    declared: Sequence[str] = ()  # keys that the format itself calls supports


def column(values: Mapping[int, _T], size: int) -> tuple[_T | None, ...]:
    return (None, *map(values.get, range(1, size)))


def labels_of(draft: Draft, leaf: Sequence[bool]) -> Labels:
    """Sort the forks' labels and annotations into numbers and names."""
    columns = {"length": column(counts, len(leaf))} if (counts := _lengths_as_counts(draft, leaf)) else {}
    if not (draft.tags or draft.quoted):
        texts = draft.labels_apart[1]
        filled = list(filter(None, texts))
        distinct = set(filled)
        if not distinct:
            return Labels({}, {}, columns)
        if _ONLY_NUMBERS.fullmatch(",".join([*distinct, ""])):
            ids = Ids.NO
            if len(distinct) == len(filled):
                ids = as_ids({node: text for node, text in enumerate(texts) if text}, leaf)
            return Labels({"label": (None, *texts[1:])}, {"label": ids}, columns, root_label=texts[0] or "")
    return _one_by_one(draft, leaf, columns)


def _one_by_one(draft: Draft, leaf: Sequence[bool], columns: dict[str, Values]) -> Labels:
    keyed: dict[str, dict[int, float]] = defaultdict(dict)
    written: dict[str, dict[int, str]] = {"label": {}, "bracket": {}}
    names: dict[int, str] = {}
    on_leaves = {key for node, tags in draft.tags.items() if leaf[node] for key in tags}
    for node, label in enumerate(draft.label):
        if leaf[node] or not (label or node in draft.tags):
            continue
        label, tags = _unpacked(label, draft.tags.get(node, {}))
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
            if node and (value := number(text)) is not None:
                keyed[key][node] = value

    for key, values in keyed.items():
        known = is_support_key(key) or key in draft.support_keys
        likely = key not in on_leaves and not _NEVER.search(key) and _within(values, 100)
        if key != "none" and (known or likely):
            columns[key] = column(values, len(leaf))
    on_label = written["label"].keys()
    quoted = draft.quoted.issuperset(on_label) and on_label.isdisjoint(names)
    ids = {
        "label": as_ids(written["label"], leaf, quoted),
        "bracket": Ids.SURE if "bracket" in on_leaves else as_ids(written["bracket"], leaf),
    }
    texts = {source: column(found, len(leaf)) for source, found in written.items() if found}
    return Labels(texts, ids, columns, names, written["label"].get(0, ""), draft.support_keys)


def _unpacked(label: str, given: Mapping[str, str]) -> tuple[str, dict[str, str]]:
    """Return a fork's label and annotations, with those that stand inside the label taken out of it."""
    tags = dict(given)
    for _ in ("the fork's own label", "the one that FigTree or IQ-TREE put in a comment"):
        if "=" in label and not _WITH_NAME.match(label) and (pairs := annotations(label)):
            if appended := _APPENDED.search(label):
                factors = appended[1].split("/")[1:]
                pairs |= dict(zip(("gCF", "sCF") if len(factors) > 1 else ("CF",), factors, strict=False))
            label, tags = "", pairs | tags
        label = label or tags.pop("label", "")
    return label, tags


def as_ids(texts: Mapping[int, str], leaf: Sequence[bool], quoted: bool = False) -> Ids:
    """Judge the numbers on a tree's forks, by node."""
    if not texts or not all(text.isdecimal() and len(text) < 20 for text in texts.values()):
        return Ids.NO
    values = set(map(int, texts.values()))
    count, least, most, on_root = len(values), min(values), max(values), 0 in texts
    if count < len(texts):
        return Ids.NO
    if least > MOST or (most > 100 and (count >= _UNLIKELY_BY_CHANCE or (on_root and most % 100))):
        return Ids.SURE
    if quoted and most != 100:  # as TimeTree writes them
        return Ids.SURE
    # Numbered in some walk of the tree, with the leaves or without.
    taxa = sum(leaf)
    if most > len(leaf) + 1 or count - on_root < len(leaf) - taxa - 1:
        return Ids.LIKELY if count >= _UNLIKELY_BY_CHANCE else Ids.NO
    if count >= 6 and (on_root or most - least < count + 1):
        return Ids.SURE
    likely = count >= 3 or (count == 2 and (on_root or most > 1)) or least == taxa + 2
    return Ids.LIKELY if likely else Ids.MAYBE


def split_label(label: str) -> tuple[str, str]:
    """Return a label's numbers, as written, and its name."""
    if not label or number(label.removesuffix("%")) is not None:
        return label, ""
    if found := _WITH_NAME.fullmatch(label):
        return found[1], found[2]
    if found := _AFTER_NODE_NAME.fullmatch(label):
        return found[2], found[1]
    name = label.partition("/")[0] if re.match(r"Node\d+/", label) else ""  # IQ-TREE's Node7/83.2/53
    numbers = label[len(name) + 1 :] if name else label
    parts = [part for part in numbers.split("/") if part.lower() not in _ABSENT]
    if all(number(part) is not None for part in parts):
        return numbers if parts else "", name
    return "", label


def _within(values: Mapping[int, float], most: float) -> bool:
    return all(LEAST <= value <= most for value in values.values())


def _lengths_as_counts(draft: Draft, leaf: Sequence[bool]) -> dict[int, float]:
    """A consensus of N trees may have each branch's count as its length, so that leaves have N."""
    if (draft.length[-1] or 0) <= 1:
        return {}
    tips = Counter(length for length, at_tip in zip(draft.length, leaf, strict=True) if at_tip)
    ((total, tips_with_it),) = tips.most_common(1)
    if not total or total < 10 or tips_with_it < tips.total() - 1:
        return {}
    forks = {node: v for node, v in enumerate(draft.length) if node and not leaf[node] and v is not None}
    return forks if _within(forks, total) else {}
