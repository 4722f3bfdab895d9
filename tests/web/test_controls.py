"""Whatever the page offers does something: each control that is shown is changed, in each view."""

import json
import random
from dataclasses import replace

import pytest

from phylolayers._messages.findings import Asked
from phylolayers._messages.notes import InputError
from phylolayers._options import value_of
from phylolayers._pipeline import with_moves
from phylolayers._reading.writing import to_newick
from phylolayers._render.screen import picture
from phylolayers._web import acting, export_dialog, exports, menu, options_panel, summary, toolbar
from phylolayers._web.state import State, part_of
from phylolayers._web.studies import Studies

from ..trees import random_tree, regrafted, taxa
from .site import ONE, THREE, TWO

BARE = "((((a,b),c),d),((e,f),(g,h)));"
SPECIES = "((((A,B),C),D),E);"
TIPS = "(((((A_1,A_2),({}_1,{}_2)),({}_1,{}_2)),(D_1,D_2)),(E_1,E_2));"
DATED = "((((ant:{0},bee:{0}):{1},cat:2):1,dog:3):37,(elk:2,fox:2):38);"
MANY = random_tree(random.Random(1), [f"Genus_sp{chr(97 + n // 26)}{chr(97 + n % 26)}" for n in range(60)])
STRAINS = random_tree(random.Random(1), taxa(30))
FILES = {
    "bare": {"one": BARE, "two": BARE.replace("a,b),c", "a,c),b")},
    "same": {"one": BARE, "two": BARE},
    "analyses": {"one": ONE, "two": TWO, "three": THREE, "t.csv": "taxon,diet\nant,a\nbee,a\ncat,b\n"},
    "untidy": {
        "one": ONE.replace("ant", "red_ant").replace("95:0.5", ":0").replace("fox:1", "fox:9"),
        "two": TWO.replace("ant", "'red ant'").replace("hen", "owl"),
    },
    "crowded": {"one": to_newick(MANY), "two": to_newick(regrafted(random.Random(2), MANY, 5))},
    "dated": {"one": DATED.format(1, 1), "two": DATED.format(0.5, 1.5)},
    "strains": {name: to_newick(regrafted(random.Random(name), STRAINS, 2)) for name in ("HA", "NA", "PB1")},
    "genes": {"species": ONE, "genes": (ONE + TWO + THREE) * 5},
    "windows": {"species": ONE, "windows": (ONE + TWO + THREE) * 5},
    "individuals": {"species": SPECIES, "genes": TIPS.format(*"BBCC") * 5 + TIPS.format(*"CCBB") * 3},
    "paralogues": {"species": SPECIES, "genes": "((((A,B),(A,B)),C),(D,E));((((A,C),B),D),E);" * 2},
    "a family": {"species": SPECIES, "gene": "((((A,B),(A,B)),C),(D,E));"},
    "links": {"hosts": SPECIES, "lice": "(((v,x),w),(y,z));", "l.tsv": "A\tv\nB\tw\nC\tx\nD\ty\n"},
}
OFFERED = {
    "bare": "Overlay Tanglegram Supports",
    "same": "Overlay Tanglegram Supports",
    "analyses": "Overlay Tanglegram Concordance Supports",
    "untidy": "Overlay Tanglegram Supports",
    "crowded": "Overlay Tanglegram Supports",
    "dated": "Overlay Tanglegram Supports Ages",
    "strains": "Overlay Tanglegram Concordance Supports",
    "genes": "Overlay Tanglegram Concordance",
    "windows": "Overlay Tanglegram Concordance Windows",
    "individuals": "",
    "paralogues": "Overlay Tanglegram Concordance",
    "a family": "Tanglegram Concordance",
    "links": "",
}
# For a control with many values, some to try. The others are switches.
VALUES = {
    "layers": ["lengths", 3, "clades"],
    "taxa": ["common"],
    "strong_support": [20, 100],
    "hide_below": [99],
    "cells": [True, False],
    "smooth": [3, 5],
    "unit": [[[0, "100 Myr"]]],
    "youngest_date": ["66 Ma", "2019-07-02"],
    "rooting": ["midpoint", "as-written"],
    "scale_depths": [True, False],
    "marks": ["all"],
    "support_scale": [[[0, 1000]]],
    "min_support": [0.99],
}
ASKS_FOR_A_FILE = {"table", "links", "clades", "species", "positions", "leaf_order", "rename"}


@pytest.fixture(scope="module")
def studies():
    return Studies()


def opened(studies, folder, files):
    for name, text in files.items():
        (folder / name).write_text(text)
    start = studies.uploads.start([folder / name for name in files])
    return State.of({**start, "visitor": "c" * 32, "room": 40})


def patched(state, patch):
    """As assets/page.js does."""
    parts = {part: {**getattr(state, part), **patch.get(part, {})} for part in ("options", "style")}
    for name, entries in patch.get("more", {}).items():
        parts[part_of(name)][name] = [*state.listed(name), *entries]
    state = replace(state, tables=state.tables | patch.get("tables", {}))
    return replace(state, **{p: {n: v for n, v in own.items() if v is not None} for p, own in parts.items()})


def buttons(parts):
    """Return the text and the patch of each button that edits and is not on already."""
    for part in parts:
        for own in (part, *part._traverse()):
            on = getattr(own, "aria-pressed", "") == "true" or "on" in getattr(own, "className", "").split()
            if hasattr(own, "data-edit") and not on:
                yield own.children, json.loads(getattr(own, "data-edit"))


def study_at(studies, state):
    study = studies.shown(state).study
    return with_moves(study) if study.shows_moves else study


def seen(studies, state):
    """Return the picture, the headline and the list. A refusal is no result."""
    try:
        study = study_at(studies, state)
        return picture(study.scene(), study.comparison), study.headline, study.view.findings(study, Asked())
    except InputError:
        return None


def tools(studies, state):
    shown = studies.shown(state)
    return toolbar.tools(state, shown.study, shown.loaded, studies.can_fold(state, shown.study))


def group(parts, label):
    return [own for own in parts if getattr(own, "aria-label", "") == label]


def screens(studies, state):
    """Yield each view that is offered, each of its kinds of figure, and its first numbered part."""
    for view in [state, *(patched(state, p) for _, p in buttons(group(tools(studies, state), "View")))]:
        study = studies.shown(view).study  # it does not refuse
        yield view
        yield from (patched(view, p) for _, p in buttons(group(tools(studies, view), "Kind of figure")))
        if study.view.controls.rows and seen(studies, part := patched(view, _first_part(study))):
            yield part


def _first_part(study):
    return {"options": {"difference" if study.roles.picked else "branch": 1}}


def idle(studies, state):
    """Return the controls that are shown and change nothing."""
    shown, now = studies.shown(state), seen(studies, state)
    study = shown.study

    def acts(patches):
        return any(seen(studies, patched(state, patch)) not in (now, None) for patch in patches)

    names = acting.acting(state, shown, options_panel.NAMES) - ASKS_FOR_A_FILE
    if study.is_part:  # the page leaves a part when the trees change
        names = {name for name in names if part_of(name) == "style" or name == "layers"}
    values = VALUES | {"outgroup": [[taxon] for taxon in study.comparison.trees[0].taxa[:3]]}
    tried = {
        name: [
            {part_of(name): {name: v}}
            for v in values.get(name) or [not value_of(name, study.options, study.style)]
        ]
        for name in names | ({"min_support"} if acting.has_slider(study) and not study.is_part else set())
    }
    parts = [*tools(studies, state), *options_panel.filled(state, shown)["grouping"]["children"]]
    for tree in study.layout.trees[:1]:
        for ends in (tree.taxa[-1:], tree.taxa[-2:]):
            parts += menu.clicked(state, menu.Clicked(study, study.layout.numbers[0], ends), "branch")[1]
    tried |= {f"{text} {patch}": [patch] for text, patch in buttons(parts)}
    return [name for name, patches in tried.items() if not acts(patches)]


@pytest.mark.parametrize("case", FILES)
def test_each_control_that_is_shown_changes_the_result(studies, tmp_path, case):
    state = opened(studies, tmp_path, FILES[case])
    views = [own.children for part in group(tools(studies, state), "View") for own in part.children]
    assert views == OFFERED[case].split()
    found = {
        str(own.options | own.style): names
        for own in screens(studies, state)
        if (names := idle(studies, own))
    }
    assert not found, json.dumps(found, indent=1)


@pytest.mark.parametrize("case", ["crowded", "dated", "genes"])
def test_each_switch_of_the_export_changes_the_file(studies, tmp_path, case):
    def printed(state):
        return exports.exported(studies.shown(state).study, "pdf")[0]

    state = opened(studies, tmp_path, FILES[case])
    for view in [state, *(patched(state, p) for _, p in buttons(group(tools(studies, state), "View")))]:
        now, style = printed(view), studies.shown(view).study.style
        assert printed(view) == now
        for name in acting.acting(view, studies.shown(view), export_dialog.SWITCHES):
            assert printed(patched(view, {"style": {name: not getattr(style, name)}})) != now, (
                name,
                view.options,
            )


def test_a_control_is_shown_where_it_acts(studies, tmp_path):
    def shown(case, **options):
        state = patched(opened(studies, tmp_path, FILES[case]), {"options": options})
        return acting.acting(state, studies.shown(state), options_panel.NAMES)

    assert {"taxa", "exact_names", "contract_zero", "supports"} <= shown("untidy")
    assert "numbers" in shown("bare") - shown("same")
    assert {"taxa", "exact_names", "contract_zero"} <= shown("untidy", taxa="common", contract_zero=False)
    assert {"unit", "youngest_date"} <= shown("dated")
    assert "scale_depths" in shown("analyses", layers="lengths")
    assert "italic" in shown("crowded") - shown("bare")


@pytest.mark.parametrize("view", ["overlay", "tanglegram"])
def test_only_a_proven_drawing_reads_as_proven(studies, tmp_path, view):
    state = patched(opened(studies, tmp_path, FILES["analyses"]), {"options": {"view": view}})
    shown = studies.shown(state)
    for gap in (0, 1):
        layout = replace(shown.study.layout, lower_bound=shown.study.layout.crossings - gap)
        said = summary.properties(state, replace(shown, study=replace(shown.study, layout=layout)))
        text = str(said["children"])
        assert said["data-optimal"] == str(not gap).lower()
        assert [word in text for word in ("proven", "proof that", "optimal")] == [not gap] * 3


@pytest.mark.parametrize("count", [0, 1])
def test_with_too_few_trees_no_view_is_offered(studies, tmp_path, count):
    state = opened(studies, tmp_path, FILES["bare"])
    state = replace(state, files=state.files[:count])
    assert seen(studies, state) is None and not toolbar.tools(state, None, studies.loaded(state))
