"""Rules that cut names down to their taxa, such as `before:@`, and finding one that makes trees match."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from .._messages.notes import InputError
from .spelling import plain

RULES = "no-number, no-R, before:X, before-last:X, after:X, after-last:X, field:N:X, first:N:X or trim:N:M:X"
_RULE = re.compile(
    r"(no-number|no-R)|(before|after|before-last|after-last):(.+)|(field|first):([1-9]\d?):(.+)"
    r"|trim:([1-9]):([1-9]):(.+)"
)
_PREFIXES = {"no-number": re.compile(r"^(\d+[_.|-])?(_R_)?"), "no-R": re.compile("^_R_")}
_SEPARATORS = "@|_ .-/#:+~"
_ENDS = (*"_|@ -#", "_|", "_@", "_-", " |")
_NO_WORD = re.compile(r"[\W\d]*")
_MOST_FIELDS = 6
_FEWEST_MATCHES = 3

NameSets = Sequence[Collection[str]]


def _cutter(rule: str) -> Callable[[str], str]:
    if not (found := _RULE.fullmatch(rule)):
        raise InputError(f"“{rule}” is no rule for names. Use {RULES}, where X parts a name, as _ or @ does.")
    prefix, side, mark, kind, count, separator, head, tail, marks = found.groups()
    if marks:  # any of them parts the fields
        mark = f"[{re.escape(marks)}]"
        field = f"[^{re.escape(marks)}]*+"
        ends = re.compile(f"(?:{field}{mark}){{{head}}}(.+?)(?:{mark}{field}){{{tail}}}")
        return lambda name: middle[1] if (middle := ends.fullmatch(name)) else name
    if prefix:
        return lambda name: _PREFIXES[prefix].sub("", name)
    if side:
        split = str.rsplit if side.endswith("last") else str.split
        return lambda name: split(name, mark, 1)[0 if side.startswith("before") else -1]
    stop = int(count)
    start = stop - 1 if kind == "field" else 0
    return lambda name: separator.join(name.split(separator)[start:stop])


def ruled_names(rule: str, sets: NameSets) -> dict[str, str]:
    """Return the names that a rule changes. It spares a tree whose names are what it makes of others."""
    cut = _cutter(rule)
    names = set().union(*sets)
    changed = {name: new for name in names if (new := cut(name).strip()) and new != name}
    if rule == "no-R":
        return changed
    form = {name: plain(name) for name in names.union(changed.values())}
    results, written = {form[new] for new in changed.values()}, {form[name] for name in names}
    done = {name for name in names if form[name] in results}
    to_do = {name for name, new in changed.items() if form[new] in written}
    spared = done.union(*(own for own in sets if len(done.intersection(own)) > len(to_do.intersection(own))))
    return {name: new for name, new in changed.items() if name not in spared}


@dataclass(frozen=True)
class Suggestion:
    rule: str
    example: tuple[str, str]  # a name, and what becomes of it


def suggested_rule(sets: NameSets, may_repeat: bool = False) -> Suggestion | None:
    """Return the rule that gives the trees most taxa in common, if that is far more than they have now."""
    if len(sets) < 2:
        return None
    before, _, _ = _fit(sets, {})
    smaller = sum(map(len, sets)) - max(map(len, sets)) + sorted(map(len, sets))[-2]  # as many as could match
    if before >= smaller:
        return None
    best: tuple[tuple[int, int, int], str, dict[str, str]] | None = None
    for rule in _candidates(sets, by_fields=2 * before < smaller):
        if changed := ruled_names(rule, sets):
            fit = _fit(sets, changed, may_repeat)
            if best is None or fit > best[0]:
                best = fit, rule, changed
    if best is None:
        return None
    (after, _, _), rule, changed = best
    # Of the many tips of families, only one a species can match.
    far_more = after >= 2 * _FEWEST_MATCHES and (may_repeat or 2 * (after - before) >= smaller - before)
    if not (far_more or (rule == "no-R" and after > before)):
        return None
    name = min(changed, key=lambda name: (not any(map(str.isalpha, changed[name])), name))
    return Suggestion(rule, (name, changed[name]))


def _fit(sets: NameSets, changed: Mapping[str, str], may_repeat: bool = False) -> tuple[int, int, int]:
    """Return the taxa that another tree has too, minus the trees that repeat one, and the letters kept."""
    forms = [{plain(changed.get(name, name)) for name in own} for own in sets]
    uses = Counter(form for own in forms for form in own)
    # Bare numbers and dates match by chance, in trees that have nothing to do with each other.
    shared = {form: n for form, n in uses.items() if n > 1 and not (changed and _NO_WORD.fullmatch(form))}
    repeating = sum(len(own) < len(names) for own, names in zip(forms, sets, strict=True))
    return (
        sum(shared.values()) if may_repeat or repeating < len(sets) else 0,
        -repeating,
        sum(map(len, shared)),
    )


def _candidates(sets: NameSets, by_fields: bool) -> Iterator[str]:
    """Yield the rules worth trying, the plainest first."""
    for rule in ("no-R", "no-number"):
        if any(_PREFIXES[rule].sub("", name) != name for own in sets for name in own):
            yield rule
    for mark in _SEPARATORS if by_fields else "":
        # The fields that most names of some tree have.
        fields = 1 + max(sorted(name.count(mark) for name in own)[len(own) // 2] for own in sets)
        if fields > 1:
            yield from (f"before:{mark}", f"after:{mark}")
        if fields > 2 or (fields > 1 and any(name.count(mark) > 1 for own in sets for name in own)):
            yield from (f"before-last:{mark}", f"after-last:{mark}")
        for count in range(2, min(fields, _MOST_FIELDS)):
            yield from (f"field:{count}:{mark}", f"first:{count}:{mark}")
    # An accession before the name and a gene after it.
    longest = sorted(max(sets, key=lambda own: sum(map(len, own))), key=lambda name: (len(name), name))
    name = longest[len(longest) // 2]
    for marks in _ENDS if by_fields else ():
        if sum(map(name.count, marks)) > 1 and all(mark in name for mark in marks):
            yield from (f"trim:{head}:{tail}:{marks}" for head in (1, 2) for tail in (1, 2))
