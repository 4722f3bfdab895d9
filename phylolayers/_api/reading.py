"""What the files hold."""

from typing import Any, Unpack

from .._exchange.sources import gathered, gathered_with_tables, settled
from .._findings import topologies as _topologies
from .._messages.notes import InputError, Note, note_of
from .._options import Options, Style
from .._prepare.choice import usable_trees
from .._prepare.names import naming_of
from .._prepare.survey import as_compared
from .._reading.trees import Reading
from .._trees.sets import sets_of
from .._trees.tree import full_support
from .._trees.words import trees_called
from .common import inputs_of
from .keywords import Keywords


def info(*sources: object, **options: Unpack[Keywords]) -> dict[str, Any]:
    """Say what was read, without comparing anything.

    A source is the path of a file, folder or archive, a text, bytes, an open file, a tree of Biopython, ETE,
    DendroPy, toytree or tskit, or a list of these. Trees are numbered from 1, in the order given.

    Returns a dictionary with the "notes" on what was assumed, those of them that are "warnings", and the
    "trees". Each has its "number", "name", "file", "taxa" and whether it is "rooted". Its "supports" are as
    the file has them, one for each inner branch that has any. They were read from "support_from", one of
    its "readings" or "none"; "measure" says what they are where the file tells, and "scale" is full support.

    Each of the "sets" has a "name", the numbers of its "trees" and a "kind": "analysis", "sample", "genes" or
    "windows". The keyword `kind` overrules the evidence, and `burn_in` applies to the note on an MCMC's runs.

    Raises `InputError` for a source that cannot be read or holds no tree.

    >>> (tree,) = phylolayers.info("((a,b)95,(c,d)80,e);")["trees"]
    >>> tree["supports"], tree["rooted"]
    ([95, 80], False)
    """
    try:
        found, changes = gathered_with_tables(sources, {**options})
    except InputError as error:
        if note_of(error).kind != "unclear-table":
            raise
        # The command has no flag that could say what the table is for.
        raise InputError(f"{note_of(error).cause} Leave it out here.", "no-tree") from None
    inputs, chosen, _ = settled(inputs_of(found), Options(), Style(), changes)
    if len(inputs.trees) == 1 and (taxon := naming_of(inputs.trees, Options()).repeated(inputs.trees[0])):
        raise InputError(
            f"{inputs.trees[0].file}, tree 1: it repeats the taxon “{taxon}”. "
            "Give each leaf a name of its own, or add a species tree if this is a gene family."
        )
    trees = [
        {
            "number": number,
            "name": tree.name,
            "file": tree.file,
            "rooted": tree.rooted,
            "taxa": list(tree.taxa),
            "supports": [
                int(value) if value == int(value) else value for value in tree.support if value is not None
            ],
            "support_from": tree.reading,
            "readings": list(tree.readings),
            "measure": tree.measures[tree.reading].name if tree.reading in tree.measures else "",
            "scale": None if tree.reading == "none" else full_support(tree),
        }
        for number, tree in enumerate(inputs.trees, 1)
    ]
    sets = [
        {"name": own.name, "kind": own.kind, "method": own.method, "trees": list(own.numbers)}
        for own in sets_of(inputs.trees, chosen.kind)
    ]
    notes = _notes(inputs, chosen, may_repeat=True)
    if families := [n for n, tree in enumerate(inputs.trees, 1) if len(set(tree.taxa)) < len(tree.taxa)]:
        cause = f"A taxon is repeated in {trees_called(families)}"
        cause += ", which only concordance and a tanglegram can use."
        notes.append(Note(cause, "repeats", warning=True))
    warnings = [note for note in notes if Note.of(note).warning]
    return {"trees": trees, "sets": sets, "notes": notes, "warnings": warnings}


def _notes(inputs: Reading, options: Options, may_repeat: bool = False) -> list[str]:
    return [
        *inputs.notes,
        *usable_trees(inputs.trees, options, naming_of(inputs.trees, options), may_repeat)[1],
    ]


def topologies(*sources: object, **options: Unpack[Keywords]) -> dict[str, Any]:
    """Group trees by topology.

    Sources are as for `info`. Keywords are fields of `Options`, of which those on names, burn-in, rooting,
    supports and zero lengths apply. Rooted trees differ if their roots do, unless an outgroup or the midpoint
    is to replace the roots.

    Returns a dictionary with the "groups" of tree numbers, commonest first, after `drop` and `min_support` as
    in a drawing. For the commonest 500, "clustered" has one tree of each, with like ones together, and the
    matrix "rf" their normalised unrooted Robinson-Foulds distances in that order. "notes" says what was
    assumed.

    Raises `InputError` for a source or value that cannot be used, and `TypeError` for an unknown keyword.

    >>> phylolayers.topologies("((a,b),c);((a,c),b);((b,a),c);")["groups"]
    [[1, 3], [2]]
    """
    inputs, chosen, _ = settled(inputs_of(gathered(sources)), Options(), Style(), {**options})
    collection = as_compared(inputs.trees, chosen)
    heat_map = _topologies.heat_map(collection, chosen)
    return {
        "groups": [list(group) for group in _topologies.topologies(collection, chosen)],
        "clustered": list(heat_map.numbers),
        "rf": heat_map.rf.round(6).tolist(),
        "notes": _notes(inputs, chosen),
    }
