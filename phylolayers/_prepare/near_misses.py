"""Names that differ between trees, yet are probably one taxon. They are only ever suggested.

Each name is filed under a few keys, and only names under one key are compared, so the work is linear.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, takewhile
from operator import eq

from .._messages.words import counted, listed
from .._trees.comparison import NearMiss
from .spelling import plain

_WORD = re.compile(r"\d+|[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")
_NUMBER = re.compile(r"\d+")
_SHORTEST_TYPO = 5  # letters; shorter names one letter apart are codes
_LONGEST_TYPO = 200
_PHYLIP_WIDTH = 10

Trees = Mapping[str, int]  # for each name, a bit for each tree that has it
Match = tuple[str, str]
Words = tuple[str, ...]


def near_misses(name_sets: Sequence[Collection[str]]) -> list[NearMiss]:
    """Suggest matches among the trees' names. Accepting all of them never merges two taxa of one tree.

    The suggestion is the name that more trees have, or else the one without the suffix.
    """
    trees: dict[str, int] = defaultdict(int)
    for index, names in enumerate(name_sets):
        for name in names:
            trees[name] |= 1 << index
    everywhere = (1 << len(name_sets)) - 1
    loose = sorted(name for name in trees if trees[name] != everywhere)
    if not _apart(loose, trees):
        return []
    words = {name: _words(name) for name in trees}
    letters = {name: "".join(words[name]) for name in loose}
    kinds = {
        "letter case": _under_one_key(((plain(name).casefold(), name) for name in loose), trees),
        "punctuation or accents": _under_one_key(((letters[n], n) for n in loose if letters[n]), trees),
        "suffix": _suffixes(words, loose, trees),
        "typo": _typos(letters, words, trees),
    }
    found: dict[str, NearMiss] = {}
    reach: dict[str, int] = {}  # of each suggestion, the trees that would have it
    for reason, matches in kinds.items():
        for match in _unambiguous(matches, trees):
            keep, name = sorted(
                match,
                key=lambda n: (n not in reach, -trees[n].bit_count(), len(n) * (reason == "suffix"), n),
            )
            if not (name in found or name in reach or keep in found or reach.get(keep, 0) & trees[name]):
                reach[keep] = reach.get(keep, trees[keep]) | trees[name]
                found[name] = NearMiss(name, keep, reason)
    return [found[name] for name in sorted(found)]


def spelled_out(misses: Sequence[NearMiss], advice: bool = True) -> str:
    """Return a sentence that lists near misses."""
    pairs = listed((f"“{miss.name}” for “{miss.suggestion}”" for miss in misses), 3)
    count = counted(len(misses), "name may be another spelling", "names may be other spellings")
    return f"{count} of a taxon: {pairs}." + (" Rename to match them." if advice else "")


def _words(name: str) -> Words:
    if not name.isascii():
        name = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    # Numbers are fenced, so that 1/23 and 12/3 stay different once the words are joined.
    return tuple([f"<{word}>" if word.isdigit() else word.casefold() for word in _WORD.findall(name)])


def _apart(names: Iterable[str], trees: Trees) -> bool:
    """Say whether any two of the names never share a tree."""
    return any(not one & other for one, other in combinations({trees[name] for name in names}, 2))


def _under_one_key(filed: Iterable[tuple[str, str]], trees: Trees) -> Iterator[Match]:
    """Pair the names under each key. A key that fits two taxa of one tree tells nothing."""
    groups: dict[str, dict[str, None]] = defaultdict(dict)
    for key, name in filed:
        groups[key][name] = None
    for group in groups.values():
        seen = 0
        for name in group:
            if seen & trees[name]:
                break
            seen |= trees[name]
        else:
            yield from combinations(group, 2)


def _suffixes(words: Mapping[str, Words], loose: Sequence[str], trees: Trees) -> Iterator[Match]:
    """Pair names of which one is the start of the other, or that differ only in a tag at the end."""
    tails = Counter((trees[name], words[name][-count:]) for name in loose for count in (1, 2, 3))

    def stems(name: str) -> Iterator[str]:
        parts = words[name]
        yield from ("".join(parts[:count]) for count in range(max(1, len(parts) - 6), len(parts) + 1))
        yield name[:_PHYLIP_WIDTH]

    def tagged(name: str, shared: int) -> bool:
        """Say whether the words after the shared ones name a gene or an accession, and not a species."""
        tail = words[name][shared:]
        accession = shared > 1 and len(tail) > 1 and tail[0].isalpha() and not tail[1].isalpha()
        return accession or tails[trees[name], tail] > 2

    filed = ((stem, name) for name in words for stem in stems(name) if len(stem) > 2)
    for match in _under_one_key(filed, trees):
        short, long = sorted(match, key=lambda name: (len(words[name]), len(name), name))
        shared = sum(takewhile(bool, map(eq, words[short], words[long])))
        cut_off = len(short) == _PHYLIP_WIDTH and long.startswith(short) and short[-1].isalpha()
        if cut_off or (shared and (shared == len(words[short]) or all(tagged(n, shared) for n in match))):
            yield short, long


def _typos(letters: Mapping[str, str], words: Mapping[str, Words], trees: Trees) -> Iterator[Match]:
    """Pair names that are one slip apart. Numbers and final letters tell samples apart, so are no slips."""
    groups = defaultdict(list)
    for name, text in letters.items():
        if len(text) <= _LONGEST_TYPO and sum(map(str.isalpha, text)) >= _SHORTEST_TYPO - 1:
            groups[tuple(_NUMBER.findall(text))].append(name)
    for names in groups.values():
        if not _apart(names, trees):
            continue
        filed = (
            (letters[name][:at] + letters[name][at + 1 :], name)
            for name in names
            for at in range(len(letters[name]) + 1)
        )
        for one, other in _under_one_key(filed, trees):
            changed = set(words[one]).symmetric_difference(words[other])
            if max(map(len, changed), default=0) >= _SHORTEST_TYPO:
                yield one, other


def _unambiguous(matches: Iterable[Match], trees: Trees) -> list[Match]:
    """Keep the matches in which neither name could as well be another taxon of the same tree."""
    distinct = sorted({(min(match), max(match)) for match in matches})
    seen: dict[str, int] = defaultdict(int)
    torn = set()
    for match in distinct:
        for name, other in (match, match[::-1]):
            if seen[name] & trees[other]:
                torn.add(name)
            seen[name] |= trees[other]
    return [match for match in distinct if torn.isdisjoint(match)]
