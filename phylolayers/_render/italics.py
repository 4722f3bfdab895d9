"""Which words of a name are set in italics: the genus and its epithets."""

import re
from collections.abc import Container, Iterable

Spans = tuple[tuple[int, int], ...]  # the start and the stop of each part of a text

_WORD = re.compile(r"[^\s,;()]+")
_GENUS = re.compile(r"[A-Z][a-zë]+|[A-Z]\.")
_EPITHET = re.compile(r"[a-zë]{2,}(-[a-zë]+)?|[a-z]-[a-zë]+")
_LATIN = re.compile(r"([aeiosx]|um|[eo][nr])$")
_ABOVE_GENUS = re.compile(
    r"(aceae|[^t]ales|i[dn]ae|oide(a|ae)|ineae|phyceae|phyt(a|ina)|opsida|myc(ota|etes)|formes)$"
)
_BEFORE_EPITHET = {"cf", "aff", "nr", "x", "×", "subsp", "ssp", "var", "f", "fo", "forma", "pv"}
_NO_EPITHET = re.compile(
    "spp?|nov|etc?|al|ex|and|or|of|in|with|to|as|the|plus|others?|more|parts?|taxa|taxon|group|clade|complex|"
    "lineage|sensu|(sub)?str|strain|isolate|clone|voucher|sample|cv|cultivar|(sero|bio)var|hybrid|type|phage|"
    "bacterium|archaeon|(endo)?symbiont|genome|gene|chloroplast|plastid|mitochondrion|(fe)?male|de|v[ao]n"
)


def italic_spans(text: str, genera: Container[str] | None = None) -> Spans:
    """Find the Latin names in a label whose words are parted by blanks.

    A genus is a capitalised word at the start or before an epithet, and one of `genera` if those are given.
    """
    if "virus" in text.lower():
        return ()
    words, spans = list(_WORD.finditer(text)), list[tuple[int, int]]()
    texts = [word[0] for word in words]
    epithets = -1  # that the last genus has had so far; -1 once its name has ended
    for at, word in enumerate(texts):
        before = texts[at - 1] if at else ""
        if epithets >= 0 and word.rstrip(".") in _BEFORE_EPITHET:
            continue
        if epithets >= 0 and _is_epithet(word):
            # A third word may as well be a tissue or a place.
            if not (
                before.rstrip(".") in _BEFORE_EPITHET
                or not epithets
                or (epithets == 1 and _LATIN.search(word))
            ):
                epithets = -1
                continue
            epithets += 1
        elif before != "Candidatus" and _is_genus(word, texts[at + 1 : at + 2], not at, genera):
            epithets = 0
        else:
            epithets = -1
            continue
        start, stop = words[at].span()
        joined = spans and text[spans[-1][1] : start].isspace()
        spans.append((spans.pop()[0] if joined else start, stop))
    return tuple(spans)


def _is_epithet(word: str) -> bool:
    return bool(_EPITHET.fullmatch(word)) and word not in _BEFORE_EPITHET and not _NO_EPITHET.fullmatch(word)


def _is_genus(word: str, following: list[str], first: bool, genera: Container[str] | None) -> bool:
    if not _GENUS.fullmatch(word):
        return False
    named = any(map(_is_epithet, following))
    if word.endswith("."):
        return named
    if genera is not None and word not in genera:
        return False
    qualified = any(own.rstrip(".") in {"sp", "spp", *_BEFORE_EPITHET} for own in following)
    return named or (not _ABOVE_GENUS.search(word) and (first or qualified or genera is not None))


def genera_of(names: Iterable[str]) -> set[str]:
    """Return the words that may be a genus in the label of a row that holds taxa of these names."""
    spaced = (name.replace("_", " ") for name in names)
    return {name[start:stop].split()[0] for name in spaced for start, stop in italic_spans(name)}
