"""What must be said of the sets before they are used: doubtful kinds, burn-in, and whether runs agree."""

from collections.abc import Iterator, Sequence

from .._clades.collection import Collection, burnt_files
from .._findings.runs import run_agreement
from .._messages.notes import Note, Remedy
from .._messages.words import listed
from .._options import Options
from .._reading.kinds import step_of
from .._trees.sets import BOOTSTRAP, GENES, MCMC, SAMPLE, WINDOWS, TreeSet, described, sets_of
from .._trees.tree import Tree
from .._trees.words import sources
from .names import Naming

USUAL_BURN_IN = 0.25  # as in MrBayes
_CONVERGED = 0.05  # MrBayes's manual calls a deviation up to this adequate
_LATE_START = 0.05  # of a run's length; a sample that starts later has lost its burn-in


def set_notes(trees: Sequence[Tree], kept: Sequence[int], options: Options, naming: Naming) -> list[str]:
    """Return the notes on all sets, of whose trees burn-in has `kept` some."""
    sets = [own for own in sets_of(trees, options.kind) if not own.alone]
    runs = [own for own in sets if own.method == MCMC]
    notes: list[str] = []
    if options.burn_in:
        notes += _burnt_for_nothing(trees, sets, options)
    elif early := [own for own in runs if any(_from_start(trees, run, options) for run in own.files)]:
        which = sources(trees[run[0] - 1] for own in early for run in own.files)
        cause = f"No burn-in was left out, so trees from the start of the MCMC count too{which}."
        remedy = Remedy("Leave out the first 25%", {"burn_in": USUAL_BURN_IN})
        notes.append(Note(cause, "no-burn-in", [remedy], warning=True))
    if not options.trees or options.consensus or options.view == "concordance":
        notes += [_doubt(trees, own) for own in sets if own.doubtful]
    notes += _weighted(trees, sets)
    stay, collection = set(kept), Collection(trees, naming.taxa)
    for own in runs:
        if len(own.files) > 1:
            notes += _on_runs(collection, own.name, [[n for n in run if n in stay] for run in own.files])
    return notes


def _from_start(trees: Sequence[Tree], run: Sequence[int], options: Options) -> bool:
    """Say whether trees from the start of a run are in use."""
    first, last = trees[run[0] - 1], trees[run[-1] - 1]
    if options.trees and not options.consensus:
        used = set(options.trees).intersection(run[: max(1, int(_LATE_START * len(run)))])
        if not used:
            return False
    start, stop = step_of(first), step_of(last)
    if start is None or stop is None:
        return first.place - 1 <= _LATE_START * last.place
    return start <= max(_LATE_START * stop, (stop - start) / max(len(run) - 1, 1))


def _burnt_for_nothing(trees: Sequence[Tree], sets: Sequence[TreeSet], options: Options) -> Iterator[Note]:
    burnt = {run[0] for run in burnt_files(trees, options.kind) if len(run) * options.burn_in >= 1}
    wrong = [
        own
        for own in sets
        if (own.method == BOOTSTRAP or (own.kind in (GENES, WINDOWS) and not own.guessed))
        and any(run[0] in burnt for run in own.files)
    ]
    if wrong:
        which = sources(trees[own.numbers[0] - 1] for own in wrong)
        cause = f"Burn-in is for MCMC samples, and was taken from {described(wrong)}{which}."
        yield Note(cause, "odd-burn-in", [Remedy("Take no burn-in", {"burn_in": 0})], warning=True)


def _doubt(trees: Sequence[Tree], own: TreeSet) -> Note:
    one_file = len(own.files) == 1
    where = trees[own.numbers[0] - 1].file if one_file else own.name
    other, kind = ("a sample", SAMPLE) if one_file else ("analyses", "analysis")
    cause = f"{where}: its {len(own.numbers):,} trees were taken for genes, but may be {other}."
    remedies = [
        Remedy(f"Read them as {other}", {"kind": kind}),
        Remedy("Keep them as genes", {"kind": GENES}),
    ]
    return Note(cause, "doubtful-kind", remedies, warning=True)


def _weighted(trees: Sequence[Tree], sets: Sequence[TreeSet]) -> Iterator[Note]:
    """MrBayes's .trprobs lists each topology once."""
    for own in sets:
        first, last = trees[own.numbers[0] - 1], trees[own.numbers[-1] - 1]
        if own.kind == SAMPLE and first.about_tree().get("W") != last.about_tree().get("W"):
            cause = (
                f"{first.file}: each tree counts once, whatever its weight, so shares are not probabilities."
            )
            yield Note(f"{cause} Give the runs' own files.", "weights", warning=True)


def _on_runs(collection: Collection, name: str, runs: Sequence[Sequence[int]]) -> Iterator[Note]:
    if not all(runs) or not (found := run_agreement(collection, runs)):
        return
    apart = found.average > _CONVERGED
    cause = (
        f"The {len(runs)} runs of {name} {'have not converged' if apart else 'agree'}: the average standard "
        f"deviation of split frequencies is {found.average:.4f}."
    )
    if len(set(found.shares)) > 1:
        shares = listed(f"{share:.2f}" for share in found.shares)
        cause += f" They differ most on the branch to {listed(found.taxa, 4)}: {shares}."
    yield Note(cause, "runs", warning=apart)
