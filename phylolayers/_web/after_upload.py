"""What a batch of uploads does to the state."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from .._messages.notes import InputError, note_of
from .._prepare.spelling import plain
from .._study import Study
from .._system.limits import TREES_DRAWN
from .._views import view_for
from .controls import button, message
from .state import File, Json, State, edits
from .tree_panel import drawn_numbers
from .uploads import SAVED_ALONE, Uploads

_MOST_ERRORS = 20
_USES = {
    "table": "Traits of the taxa",
    "links": "Host and parasite links",
    "rename": "New names",
    "species": "Species of the tips",
}


def after_upload(
    uploads: Uploads, state: State, study: Study | None, kind: str, batch: Sequence[Json]
) -> tuple[Json, list[Any]]:
    """Return the patch for a batch of uploads, and a message for each file that could not be used."""
    results = [own for result in batch for own in result.get("results", [result])]
    failed = [str(result["error"]) for result in results if "error" in result]
    good = [result for result in results if "error" not in result]
    saved = [result for result in good if "state" in result]
    if saved and len(good) > 1:
        failed += [f"{result['name']}: {SAVED_ALONE}" for result in saved]
        good, saved = [result for result in good if "state" not in result], []
    if len(failed) > _MOST_ERRORS:
        failed[_MOST_ERRORS:] = [f"{len(failed) - _MOST_ERRORS:,} more files could not be used."]
    said = [message(error, "error", dismisses="errors") for error in failed]
    if saved:
        return {"reset": True, **saved[0]["state"], "tab": "answer"}, said
    files = [result for result in good if "table" not in result and kind == "trees"]
    patch = _with_trees(state, study, files) if files else {}
    alone: Json = {"reset": True, "files": files, "tables": {}, "options": {}, "tab": "answer"}
    unrelated = bool(files) and not patch.get("reset") and _share_nothing(uploads, state, files)
    if files:
        state = _with_files(state, patch["files"])
    for table in (result for result in good if result not in files):
        try:
            if not (use := uploads.kind_of(state, table) if kind == "trees" else kind):
                said.append(_question(table))
                continue
            added = _with_table(use, table)
            uploads.tables(replace(state, tables=added["tables"]))  # so that a bad one changes nothing
        except InputError as error:
            said.append(message(note_of(error), "error", dismisses="errors"))
            continue
        for part, values in added.items():
            patch[part] = patch.get(part, {}) | values
            alone[part] |= values
    # A parasite's tree that comes to its host's, with their links, belongs there.
    if unrelated and not (state.tree_count == 2 and "links" in {*state.tables, *patch.get("tables", {})}):
        way = button("Replace the open trees", {"data-dismiss": "errors", **edits(**alone)}, "small")
        text = "The new trees share no taxa with those that were open."
        said.insert(0, message(text, "miss", asks=[way], dismisses="errors"))
    return patch, said


def _with_files(state: State, files: Sequence[Json]) -> State:
    return replace(state, files=tuple(File(**{**file, "without": tuple(file["without"])}) for file in files))


def _share_nothing(uploads: Uploads, state: State, files: Sequence[Json]) -> bool:
    try:
        trees = uploads.inputs(_with_files(state, [*map(asdict, state.files), *files])).trees
    except InputError:  # the picture will say which file is gone
        return False
    parts = trees[: state.tree_count], trees[state.tree_count :]
    old, new = ({taxon for tree in part for taxon in tree.taxa} for part in parts)
    return set(map(plain, old)).isdisjoint(map(plain, new))


def _with_table(kind: str, table: Json) -> Json:
    options: Json = dict.fromkeys(
        {
            "table": ["group_by"],
            "clades": ["grid", "clade_column", "branch"],
            "species": ["species_from", "branch"],
        }.get(kind, ())
    )
    options |= view_for([kind])
    return {"tables": {kind: {"id": table["id"], "name": table["name"]}}, "options": options}


def _question(table: Json) -> Any:
    ways = [
        button(label, {"data-dismiss": "errors", **edits(**_with_table(kind, table))}, "small")
        for kind, label in _USES.items()
    ]
    return message(f"{table['name']} is a table. What does it hold?", "miss", asks=ways, dismisses="errors")


def _with_trees(state: State, study: Study | None, files: Sequence[Json]) -> Json:
    if state.example or not state.files:
        kept = {} if state.example else dict(state.tables)
        return {"reset": True, "files": files, "tables": kept, "options": {}, "tab": "answer"}
    old, added = state.tree_count, sum(file["count"] for file in files)

    def shifted(number: int) -> int:
        return number + added if number > old else number  # the consensus stays last

    patch = {**state.renumbered(shifted), "files": [*map(asdict, state.files), *files], "trail": []}
    options = patch["options"] | dict.fromkeys(["only", "difference", "branch"])
    picks = not study or study.roles.picked
    if picks and (state.listed("trees") or (state.options.get("view") and old + added > TREES_DRAWN)):
        # New trees join the picture, unless they are many.
        drawn = [*map(shifted, drawn_numbers(state, study)), *range(old + 1, old + added + 1)]
        if len(drawn) <= TREES_DRAWN:
            options["trees"] = sorted(drawn)
    return {**patch, "options": options}
