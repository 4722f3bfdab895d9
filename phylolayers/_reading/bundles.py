"""The trees of a folder or an archive, in which each gene counts once."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from itertools import takewhile

from .._messages.notes import InputError, Note, note_of
from .._messages.words import counted, listed, printable
from .._system import limits
from .._trees.sets import SAMPLE
from .._trees.tree import Origin
from .archives import Members, over_the_limit
from .neighbours import analysis_of, is_single, joining_runs, origin, sorted_folder, unfinished, with_origin
from .outputs import by_runs, is_hidden, is_tree_file, natural, without_reports
from .reading import Reading, merged_notes
from .text import unpacked
from .tree_names import without_folders

Reader = Callable[[bytes, str, int, int], Reading]

_TABLES = (".csv", ".tsv", ".xlsx")
_MOST_TABLES = 4  # more are a program's output


class _Bundle:
    """The members that were read so far. Together they are held to the limits of one file."""

    def __init__(self, members: Members, name: str, first_number: int, read: Reader) -> None:
        self.members, self.name, self.first_number, self.reader = members, name, first_number, read
        self.readings: dict[str, Reading] = {}
        self.skipped: dict[str, str] = {}  # with the cause
        self.treeless: list[str] = []
        self.size = self.count = 0

    def read(self, paths: Sequence[str]) -> None:
        contents = self._unpacked(paths)
        for done, path in enumerate(paths):
            try:
                number = self.first_number + self.count
                reading = self.reader(contents.pop(path), self._file(path), number, len(paths) - done)
            except InputError as error:
                self._note(path, error)
                continue
            self.readings[path] = reading
            self.count += len(reading.trees)
            if self.count > limits.TREES_PER_FILE:
                raise InputError(
                    f"{self.name} is over the limit of {limits.TREES_PER_FILE:,} trees. Keep fewer."
                )

    def _file(self, path: str) -> str:
        return f"{self.name}/{printable(path)}"

    def _unpacked(self, paths: Sequence[str]) -> dict[str, bytes]:
        """Refuse by the listed sizes, and then by those of packed members, before anything is parsed."""
        if self.size + sum(self.members[path].size for path in paths) > limits.FILE_BYTES:
            raise over_the_limit(self.name)
        contents = {}
        for path in paths:
            contents[path] = unpacked(self.members[path].read(), self._file(path))
            self.size += len(contents[path])
            if self.size > limits.FILE_BYTES:
                raise over_the_limit(self.name)
        return contents

    def _note(self, path: str, error: InputError) -> None:
        kind = note_of(error).kind
        if kind == "skipped-tree" or (kind == "empty" and is_tree_file(path)):
            self.skipped[path] = note_of(error).cause
        elif kind in ("empty", "no-tree"):
            self.treeless.append(path)
        elif is_tree_file(path) or kind == "limit":
            raise error
        else:
            self.skipped[path] = note_of(error).cause


def read_bundle(members: Members, name: str, first_number: int, read: Reader, title: str = "") -> Reading:
    """Read the members that hold results, and say what they are and what was passed over.

    `title` is the folder's own name, where `name` does not end in it.
    """
    members, top = _without_top(members)
    title = "/".join(filter(None, [title or without_folders(name), top]))
    name = "/".join(filter(None, [name, printable(top)]))
    paths, reports = without_reports(list(members))
    runs = by_runs({path: members[path].size for path in paths})
    bundle = _Bundle(members, name, first_number, read)
    bundle.read(runs.results)
    files = {path: reading.trees for path, reading in bundle.readings.items()}
    sorting = sorted_folder(files, name, printable(title), {own.run for own in runs.samples.values()}, paths)

    samples = [] if sorting.has_genes else _wanted([*sorting.samples, *runs.samples], len(sorting.origins))
    bundle.read([path for path in samples if path not in files])
    kept = {}
    for path in sorted(bundle.readings.keys() & {*sorting.origins, *samples}, key=natural):
        trees = bundle.readings[path].trees
        method = origin(trees).method or (runs.samples[path].role if path in runs.samples else "")
        own = sorting.origins.get(path) or Origin(SAMPLE, method, name=origin(trees).name)
        kept[path] = replace(bundle.readings[path], trees=tuple(with_origin(trees, own)))
    if not kept:
        why = next(iter(bundle.skipped.values()), "Give Newick, NEXUS, phyloXML or NeXML files.")
        raise InputError(f"{name} holds no tree. {why}", "no-tree")

    notes: list[str] = []
    if skipped := bundle.skipped:
        cause = f"{name}: {counted(len(skipped), 'file was', 'files were')} skipped ({listed(skipped, 2)})."
        notes.append(Note(printable(f"{cause} {next(iter(skipped.values()))}"), "skipped-tree", warning=True))
    if sorting.suspects:
        cause = f"{name}: genes may count twice, if others are there again in {listed(sorting.suspects, 2)}."
        notes.append(Note(printable(f"{cause} If so, give one version."), "counted-twice", warning=True))
    if sorting.has_genes:
        single = all(is_single(reading.trees) for reading in kept.values())
        notes += _on_unfinished(name, *unfinished(kept, [*sorting.samples, *runs.samples] if single else []))
    told = {*kept, *skipped, *bundle.treeless, *sorting.copies}
    further = [path for path in paths if path not in told]
    tables = [path for path in bundle.treeless if path.lower().endswith(_TABLES) and members[path].size]
    tables = tables if len(tables) <= _MOST_TABLES else []
    treeless = [path for path in (*reports, *bundle.treeless) if path not in tables]
    notes += _passed_over(name, treeless, "with no trees to compare")
    notes += _passed_over(name, further, "with replicates, samples or further trees of the same runs")
    notes += _passed_over(name, sorting.copies, "whose trees are there once more")
    trees = tuple(tree for reading in kept.values() for tree in reading.trees)
    if tables:
        notes.append(
            Note(printable(f"{name}: a table is used if it fits the trees: {listed(tables)}."), "tables")
        )
    contents = tuple((f"{name}/{printable(path)}", members[path].read()) for path in tables)
    return Reading(trees, (*notes, *merged_notes(list(kept.values()))), contents)


def _without_top(members: Members) -> tuple[Members, str]:
    """An archive of a folder has one level more than the folder. Split off what all paths start with."""
    paths = [path for path in members if not is_hidden(path)]
    levels = zip(*(path.split("/")[:-1] for path in paths), strict=False)
    top = "/".join(level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels))
    return {path.removeprefix(f"{top}/"): members[path] for path in paths}, top


def _wanted(samples: Sequence[str], others: int) -> list[str]:
    """Without genes, keep the samples, unless there are several and as many trees that summarise them."""
    joining = joining_runs(samples)
    samples = [path for path in samples if path not in joining]
    return [] if 2 < len(set(map(analysis_of, samples))) <= others else samples


def _on_unfinished(name: str, lost: Sequence[str], early: Sequence[str]) -> Iterable[Note]:
    if lost:
        cause = f"{name}: a gene with only a sample is not counted ({listed(lost, 3)}). Add its summary tree."
        yield Note(printable(cause), "unfinished", warning=True)
    if early:
        cause = f"{name}: a gene counts by a tree that is not its run's result ({listed(early, 3)})."
        yield Note(printable(f"{cause} Check that the run had finished."), "unfinished", warning=True)


def _passed_over(name: str, paths: Collection[str], why: str) -> Iterable[Note]:
    cause = f"{name}: passed over {counted(len(paths), 'file')} {why}: {listed(paths, 3)}."
    return [Note(printable(cause), "passed-over")] if paths else []
