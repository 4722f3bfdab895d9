"""Trees that belong together, and what they are. Reading weighs the evidence, and trees keep the verdict."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .._messages.words import counted, listed
from .tree import Origin, Tree

ANALYSIS, SAMPLE, GENES, WINDOWS = "analysis", "sample", "genes", "windows"
BOOTSTRAP, MCMC = "bootstrap", "mcmc"
_SAMPLES = {BOOTSTRAP: "bootstrap", MCMC: "posterior"}
_NOUNS = {ANALYSIS: ("analysis", "analyses"), GENES: ("gene", "genes"), WINDOWS: ("window", "windows")}


@dataclass(frozen=True)
class TreeSet:
    name: str
    numbers: tuple[int, ...]  # rising; the runs of one MCMC are one set
    kind: str = ANALYSIS  # or sample, genes or windows
    method: str = ""  # of a sample, where it is known: "bootstrap" or "mcmc"
    files: tuple[tuple[int, ...], ...] = ()  # the same numbers by file, which for an MCMC is by run
    alone: bool = False  # it is one tree, perhaps with a copy
    copies: int = 0  # trees that their file has once more
    guessed: bool = False  # nothing told its kind
    doubtful: bool = False  # and another kind is about as likely


def sets_of(trees: Sequence[Tree], kind: str = "auto") -> list[TreeSet]:
    """Return the sets in the order of their first trees. `kind` overrules the evidence on the larger."""
    groups: dict[object, list[tuple[int, ...]]] = defaultdict(list)
    for file in by_file(trees):
        origin = trees[file[0] - 1].origin
        groups[(origin.kind, origin.group) if origin and origin.group else file[0]].append(file)
    return _named_apart([_set_of(trees, files, kind) for files in groups.values()])


def by_file(trees: Sequence[Tree]) -> list[tuple[int, ...]]:
    """Return the numbers of each file's trees. Two files may have one name, but the places start again."""
    files: list[list[int]] = []
    for number, tree in enumerate(trees, 1):
        last = trees[number - 2]
        if not files or tree.file != last.file or (tree.origin and tree.place <= last.place):
            files.append([])
        files[-1].append(number)
    return list(map(tuple, files))


def _set_of(trees: Sequence[Tree], files: Sequence[tuple[int, ...]], kind: str) -> TreeSet:
    numbers = tuple(number for file in files for number in file)
    first = trees[numbers[0] - 1]
    copies = sum(trees[number - 1].copy for number in numbers) if first.origin else 0
    if len(numbers) - copies <= 1:
        return TreeSet(first.name or first.file, numbers, files=tuple(files), alone=True, copies=copies)
    # Earlier releases kept no origin, and counted every file's trees as genes.
    origin = first.origin or Origin(GENES, guessed=True)
    if kind != "auto":
        origin = Origin(kind, origin.method if kind == SAMPLE else "", name=origin.name)
    name, doubts = origin.name or first.file, (origin.guessed, origin.doubtful)
    return TreeSet(name, numbers, origin.kind, origin.method, tuple(files), False, copies, *doubts)


def _named_apart(sets: Sequence[TreeSet]) -> list[TreeSet]:
    """A run's tree and its sample would have one name."""
    uses = Counter(own.name for own in sets)
    sets = [
        replace(own, name=f"{own.name} {_SAMPLES.get(own.method, own.kind)}")
        if uses[own.name] > 1 and own.kind != ANALYSIS
        else own
        for own in sets
    ]
    uses = Counter(own.name for own in sets)
    return [replace(own, name=f"{own.name} #{own.numbers[0]}") if uses[own.name] > 1 else own for own in sets]


def came_alone(trees: Sequence[Tree]) -> list[int]:
    """Return the numbers of the trees that are a set by themselves."""
    return [own.numbers[0] for own in sets_of(trees) if own.alone]


def described(sets: Sequence[TreeSet]) -> str:
    """Say in a few words what the sets are: "a species tree and 424 genes"."""
    sizes: Counter[str] = Counter()
    for own in sets:
        sizes[own.kind] += max(1, len(own.numbers) - own.copies)
    parts = []
    if count := sizes[ANALYSIS]:
        one, several = ("species tree", "") if sizes[GENES] or sizes[WINDOWS] else _NOUNS[ANALYSIS]
        lone = "a tree" if one == ANALYSIS else f"a {one}"
        parts.append(lone if count == 1 else counted(count, one, several))
    parts += [counted(sizes[kind], *_NOUNS[kind]) for kind in (GENES, WINDOWS) if sizes[kind]]
    samples = [own for own in sets if own.kind == SAMPLE]
    if len(samples) > 2:
        return listed([*parts, f"{len(samples):,} samples with {sizes[SAMPLE]:,} trees in all"])
    for own in samples:
        sample = f"{_SAMPLES.get(own.method, '')} sample".lstrip()
        runs = f" in {len(own.files)} runs" if own.method == MCMC and len(own.files) > 1 else ""
        parts.append(f"a {sample} of {len(own.numbers):,} trees{runs}")
    return listed(parts)
