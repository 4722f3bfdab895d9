"""The trees of a folder or an archive, in which each gene counts once."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from .._messages.errors import InputError, note_of
from .._messages.notes import Note
from .._messages.words import counted, listed, printable
from .._system import limits
from .._trees.sets import SAMPLE
from .archives import Members, over_the_limit
from .neighbours import analysis_of, joining_runs, origin, sorted_folder, with_origin
from .outputs import by_runs, is_tree_file, natural, without_reports
from .reading import Reading, merged_notes
from .text import unpacked

Reader = Callable[[bytes, str, int, int], Reading]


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
                    f"{self.name} is over the limit of {limits.TREES_PER_FILE:,} trees. Keep a sample of them."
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


def read_bundle(members: Members, name: str, first_number: int, read: Reader) -> Reading:
    """Read the members that hold results, and say what they are and what was passed over."""
    paths, reports = without_reports(list(members))
    runs = by_runs({path: members[path].size for path in paths})
    bundle = _Bundle(members, name, first_number, read)
    bundle.read(runs.results)
    files = {path: reading.trees for path, reading in bundle.readings.items()}
    sorting = sorted_folder(files, name, set(runs.samples.values()), paths)

    samples = [] if sorting.has_genes else _wanted([*sorting.samples, *runs.samples], len(sorting.origins))
    bundle.read([path for path in samples if path not in files])
    kept = {}
    for path in sorted(bundle.readings.keys() & {*sorting.origins, *samples}, key=natural):
        trees = bundle.readings[path].trees
        own = sorting.origins.get(path) or replace(origin(trees), kind=SAMPLE, guessed=False, doubtful=False)
        kept[path] = replace(bundle.readings[path], trees=tuple(with_origin(trees, own)))
    if not kept:
        why = next(iter(bundle.skipped.values()), "Give Newick, NEXUS, phyloXML or NeXML files.")
        raise InputError(f"{name} holds no tree. {why}", "no-tree")

    notes: list[str] = []
    if skipped := bundle.skipped:
        cause = f"{name}: {counted(len(skipped), 'file was', 'files were')} skipped ({listed(skipped, 2)})."
        notes.append(Note(printable(f"{cause} {next(iter(skipped.values()))}"), "skipped-tree", warning=True))
    if partly := sorting.partly_copies:
        cause = (
            f"{name}: many genes seem to count twice, since {listed(partly, 2)} repeats them among others."
        )
        notes.append(
            Note(printable(f"{cause} Give that, or the other files."), "counted-twice", warning=True)
        )
    told = {*kept, *skipped, *bundle.treeless, *sorting.copies}
    further = [path for path in paths if path not in told]
    notes += _passed_over(name, [*reports, *bundle.treeless], "with no trees to compare")
    notes += _passed_over(name, further, "with replicates, samples or further trees of the same runs")
    notes += _passed_over(name, sorting.copies, "whose trees are there once more")
    trees = tuple(tree for reading in kept.values() for tree in reading.trees)
    return Reading(trees, (*notes, *merged_notes(list(kept.values()))))


def _wanted(samples: Sequence[str], others: int) -> list[str]:
    """Without genes, keep the samples, unless there are several and as many trees that summarise them."""
    joining = joining_runs(samples)
    samples = [path for path in samples if path not in joining]
    return [] if 2 < len(set(map(analysis_of, samples))) <= others else samples


def _passed_over(name: str, paths: Collection[str], why: str) -> Iterable[Note]:
    cause = f"{name}: passed over {counted(len(paths), 'file')} {why}: {listed(paths, 3)}."
    return [Note(printable(cause), "passed-over")] if paths else []
