"""Which of the numbers on a file's forks are its supports. All trees of the file have a say."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from .._trees.tree import Measure, is_blank
from .draft import Memo, number
from .labels import Ids, Labels, Texts, Values
from .measures import LEAST, MOST, ONE, Tally, is_support_key, measure_of, rank_of, roles_of, scale_of

PLACES = ("first", "second", "third", "fourth", "fifth", "last")
_IDS = "the numbers on its forks look like node ids"
_PHYPARTS = "the numbers on its forks are PhyParts's counts of genes for and against, or certainties"
_ALWAYS_DOUBTED = {
    "prefix": "the numbers that start its fork labels may be part of the names",
    "length": "its branch lengths may be counts of trees, as in a PHYLIP consensus",
}


@dataclass
class Supports:
    """Every column of one tree that could be its supports, and the choice among them."""

    clade_names: Mapping[int, str]
    readings: dict[str, Values] = field(default_factory=dict)
    measures: dict[str, Measure] = field(default_factory=dict)
    ranks: dict[str, int] = field(default_factory=dict)  # of the readings that may be chosen
    doubts: dict[str, str] = field(default_factory=dict)  # why a reading is not chosen
    texts: dict[str, Texts] = field(default_factory=dict)  # of readings from labels such as 83.2/53
    odd: dict[str, list[float]] = field(default_factory=dict)  # values off the scale, which were left out
    guesses: dict[str, str] = field(default_factory=dict)  # what is uncertain: "ids", "column" or "scale"

    @property
    def chosen(self) -> str:
        return min(
            (key for key in self.ranks if key not in self.doubts), key=self.ranks.__getitem__, default="none"
        )


def find_supports(labels: Sequence[Labels], file: str) -> list[Supports]:
    """Return the supports of each tree of a file."""
    trees = [Supports(own.clade_names, dict(own.columns)) for own in labels]
    for tree, own in zip(trees, labels, strict=True):
        tree.ranks = {key: rank_of(key) for key in own.columns if is_support_key(key) or key in own.declared}
        tree.doubts = {key: doubt for key, doubt in _ALWAYS_DOUBTED.items() if key in own.columns}
    for source in ("label", "bracket"):
        # Trees with labels of different widths come from different programs.
        by_width = defaultdict(list)
        for tree, own in zip(trees, labels, strict=True):
            if texts := list(filter(None, own.written.get(source, ()))):
                slashes = max(text.count("/") for text in set(texts)) if "/" in "".join(texts) else 0
                by_width[slashes + 1].append((tree, own))
        for width, alike in by_width.items():
            if width == 1:
                _read_single(alike, source)
            else:
                _read_several([(tree, own.written[source]) for tree, own in alike], source, width, file)
    having = defaultdict(list)
    for tree in trees:
        if ".concon.tre" in file and "label" in tree.readings:
            tree.doubts["label"] = _PHYPARTS
        for key in tree.readings:
            having[key].append(tree)
    for key, alike_trees in having.items():
        _put_on_scale(alike_trees, key, file)
    return trees


def _read_single(trees: Sequence[tuple[Supports, Labels]], source: str) -> None:
    values = Memo[str | None, float | None](lambda text: number(text.removesuffix("%")) if text else None)
    # One tree whose numbers cannot be ids speaks for those whose numbers only happen to look like them.
    verdicts = {own.ids[source] for _, own in trees}
    all_ids = Ids.NO not in verdicts and max(verdicts) >= Ids.LIKELY
    for tree, own in trees:
        tree.readings[source] = values.of_all(own.written[source])
        tree.ranks[source] = rank_of(source)
        if all_ids or own.ids[source] == Ids.SURE:
            tree.doubts[source] = _IDS
            if Ids.SURE not in verdicts:
                tree.guesses[source] = "ids"
            if source == "label":
                ids = {
                    node: text for node, text in enumerate([own.root_label, *own.written[source][1:]]) if text
                }
                tree.clade_names = {**ids, **tree.clade_names}


def _read_several(trees: Sequence[tuple[Supports, Texts]], source: str, width: int, file: str) -> None:
    """Split "83.2/0.9/53" into the columns first, second and last."""
    counts = Counter(chain.from_iterable(texts for _, texts in trees))
    width = min(width, len(PLACES))
    parts = {text: [number(part.removesuffix("%")) for part in text.split("/")] for text in counts if text}
    tallies: list[Tally] = [Counter() for _ in range(width)]
    for text, values in parts.items():
        if len(values) >= width:
            values[width - 1 :] = values[-1:]
            for tally, value in zip(tallies, values, strict=True):
                if value is not None:
                    tally[value] += counts[text]
    tops = [scale_of(tally).top for tally in tallies]
    parts = {
        text: values if len(values) == width else _placed(values, tops) for text, values in parts.items()
    }
    roles = roles_of(tallies, file)
    prefix = "" if source == "label" else f"{source}-"
    for at, place in enumerate([*PLACES[: width - 1], "last"]):
        key, value_of = prefix + place, {text: values[at] for text, values in parts.items()}
        for tree, texts in trees:
            column = tuple(map(value_of.get, texts))  # type: ignore[arg-type]
            if is_blank(column):
                continue
            tree.readings[key], tree.measures[key] = column, Measure(0, roles.names[at])
            if at == roles.chosen:
                tree.ranks[key], tree.texts[key] = rank_of(source), texts
                if not roles.sure:
                    tree.guesses[key] = "column"


def _placed(values: Sequence[float | None], tops: Sequence[float]) -> list[float | None]:
    """Put a label with too few numbers in the last columns whose scales they fit."""

    def fits(start: int) -> bool:
        pairs = zip(values, tops[start:], strict=False)
        return all(not value or (value <= ONE) == (top == 1) for value, top in pairs)

    spare = len(tops) - len(values)
    start = next(filter(fits, range(spare, -1, -1)), spare)
    return [*[None] * start, *values, *[None] * (spare - start)]


def _tally(columns: Iterable[Values]) -> Tally:
    tally = Counter(chain.from_iterable(columns))
    del tally[None]
    return tally  # type: ignore[return-value]


def _put_on_scale(trees: Sequence[Supports], key: str, file: str) -> None:
    """Give the trees one scale for a reading, except those that plainly come from another program."""
    by_kind = defaultdict(list)
    for tree in trees:
        by_kind[_plain_top(tree.readings[key])].append(tree)
    if by_kind.keys() == {0, 1} and scale_of(_tally(tree.readings[key] for tree in by_kind[0])).top == 1:
        by_kind = defaultdict(list, {1: list(trees)})
    for alike in by_kind.values():
        tally = _tally(tree.readings[key] for tree in alike)
        scale = scale_of(tally)
        odd = {value for value in tally if not LEAST <= value <= scale.top * ONE}
        measure = Measure(scale.top, measure_of(key, scale.top, file))
        for tree in alike:
            if not scale.top:
                tree.doubts.setdefault(key, f"the numbers on its forks are not all between 0 and {MOST:,}")
                tree.measures.pop(key, None)
                continue
            tree.measures[key] = (
                Measure(scale.top, tree.measures[key].name) if key in tree.measures else measure
            )
            if not scale.sure:
                tree.guesses.setdefault(key, "scale")
            if odd and key not in tree.doubts and (own := odd.intersection(tree.readings[key])):
                tree.odd[key] = sorted(own)
                tree.readings[key] = tuple([None if value in own else value for value in tree.readings[key]])


def _plain_top(column: Values) -> int:
    """Return 1 where a tree's own values are plainly probabilities, and else 0."""
    if any(map(ONE.__lt__, filter(None, column))) or not (values := set(filter(None, column))):
        return 0
    return int(values != {1} or (0 not in column and column.count(1) > 1))
