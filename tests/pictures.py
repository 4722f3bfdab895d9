"""Random trees under random options, taken to the finished scene and judged with sets alone."""

import json
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, groupby

import phylolayers
from phylolayers import InputError
from phylolayers._exchange.report import report
from phylolayers._exchange.saved import dumps, loads
from phylolayers._messages.notes import OUR_FAULT, note_of
from phylolayers._pipeline import as_shown
from phylolayers._reading.writing import to_newick

from .concordance.naive import contradicts, sides
from .drawings import check_layout
from .folding import naive
from .supports.naive import verdict
from .trees import clades, shuffled

VIEWS = ("overlay", "overlay", "tanglegram", "concordance", "rivals", "linked", "supports", "contenders")


def case(seed):
    """Return trees with lengths and supports, and keywords for `draw`."""
    rng = random.Random(seed)
    trees = [_measured(rng, tree) for tree in naive.awkward_trees(seed, rng.choice([9, 14, 24, 40]))]
    view, own = rng.choice(VIEWS), trees[0].taxa
    options = {"view": view, "rooting": rng.choice(["as-written", "as-written", "auto", "midpoint"])}
    ways = {
        "fit": (0.55, lambda: rng.randint(4, len(own) + 2)),
        "fold": (0.2, lambda: True),
        "group_by": (0.15, lambda: "kind"),
        "keep": (0.15, lambda: rng.sample(own, 2)),
        "only": (0.1, lambda: rng.sample(own, len(own) * 2 // 3)),
        "drop": (0.15, lambda: rng.sample(own, 2)),
        "outgroup": (0.15, lambda: rng.sample(own, rng.randint(1, 2))),
        "focus": (0.05, lambda: rng.sample(own, 3)),
        "taxa": (0.1, lambda: "common"),
        "min_support": (0.2, lambda: rng.choice([30, 70])),
        "contract_zero": (0.5, lambda: False),
        "difference": (0.1, lambda: 1),
        "fold_clades": (0.1, lambda: [own[:2]]),
        "open_clades": (0.1, lambda: [own[-2:]]),
        "layers": (0.3, lambda: rng.choice(["lengths", "lengths", 3, 5])),
        "leaf_order": (0.1, lambda: rng.sample(own, len(own) // 2)),
        "rotate": (0.1, lambda: [(1, *rng.sample(own, 2))]),
        "reference": (0.2, lambda: 2),
        "moves": (0.3, lambda: True),
        "supports": (0.3, lambda: True),
    }
    options |= {name: make() for name, (chance, make) in ways.items() if rng.random() < chance}
    if "group_by" in options:
        options["table"] = naive.table_for(seed, trees[0])
    if view in ("supports", "contenders"):
        options["kind"] = "analysis"
    if view == "rivals":
        options |= {"view": "concordance", "branch": rng.randint(1, 2)}
    elif view == "contenders":
        options |= {"view": "supports", "branch": rng.randint(1, 2)}
    elif view == "linked":
        trees = trees[:2]
        if rng.random() < 0.7:
            trees[1] = replace(trees[1], taxon=tuple(name and f"p{name}" for name in trees[1].taxon))
        links = [(rng.choice(own), rng.choice(trees[1].taxa)) for _ in own]
        options |= {"view": "tanglegram", "links": links}
    elif view not in ("concordance", "supports") and rng.random() < 0.5 and "only" not in options:
        options["root_order"] = rng.sample(range(1, len(trees) + 1), len(trees))
    return trees, options | _looks(rng, seed, trees[0], view)


def _looks(rng, seed, tree, view):
    marks = ("numbers", "conflict_supports", "fold_counts", "arcs", "remarks", "legend", "break_axis")
    ways = {name: (0.1, {name: False}) for name in marks} | {"names": (0.2, {"names": False})}
    ways |= {name: (0.1, {name: True}) for name in ("italic", "grey")}
    if view == "tanglegram":
        ways |= {
            "names": (0.5, {"names": False}),
            "matrix": (0.15, {"matrix": rng.choice(["rf", "path_correlation"])}),
            "colour_by": (0.3, {"colour_by": "kind", "table": naive.table_for(seed, tree)}),
            "colour_clades": (0.3, {"colour_clades": [(1, *rng.sample(tree.taxa, 2))]}),
        }
    return {
        name: value for chance, own in ways.values() if rng.random() < chance for name, value in own.items()
    }


def _measured(rng, tree):
    length = [None, *(rng.choice([0, 0.5, 1, 1, 2, 3, 5, 8]) for _ in tree.parent[1:])]
    support = [None, *(None if taxon else rng.choice([20, 50, 80, 100, 100]) for taxon in tree.taxon[1:])]
    return replace(tree, length=tuple(length), support=tuple(support), rooted=len(tree.children[0]) == 2)


def study_of(trees, options):
    """Return the study with all that its picture needs, or None where the input is rightly refused."""
    try:
        return as_shown(phylolayers.draw("".join(map(to_newick, trees)), **options)._study)
    except InputError as error:
        assert note_of(error).kind != OUR_FAULT, error
        return None


def try_case(seed):
    """Assert all that a picture promises. Return its view's title, or None for a refusal."""
    trees, options = case(seed)
    if not (study := study_of(trees, options)):
        return None
    check_picture(study, trees)
    saved = dumps(study)
    again = loads(saved, "saved.json")
    assert not again.passing_notes and dumps(again) == saved
    if seed % 10 == 0:
        assert b'data-file="comparison.json"' in report(study)[0]
    rng = random.Random(seed)
    turned = study_of([shuffled(rng, tree) for tree in trees], options)
    assert _answer(turned) == _answer(study), "the rotation of the files changes the answer"
    return study.view.title


def _answer(study):
    document = json.loads(dumps(study))
    return {key: document[key] for key in document.keys() - {"inputs", "checksum"}}, study.moves


def check_picture(study, trees):
    """Judge the scene against the trees of the files."""
    scene, comparison, options = study.scene(), study.comparison, study.options
    columns = [list(names) for _, names in groupby(scene.names, key=lambda name: name.column)]
    for at, branches in enumerate(scene.trees):
        ys = branches.y[branches.first[:-1]] if branches.leads_to is None else branches.leads_to
        for label, leaf in branches.tree.leaf_of.items():
            names = columns[at if len(columns) > 1 else 0]
            assert min(names, key=lambda name: abs(name.y - ys[leaf])).taxon == label
        if not options.branch and branches.number <= len(trees):
            _check_tree(study, branches.tree, trees[branches.number - 1])
    if options.view == "overlay" and study.layout.size < 300:
        check_layout(json.loads(dumps(study)))
    if isinstance(options.fit, int) and not options.branch:
        assert all(len(names) <= options.fit for names in columns)
    if options.view == "supports":
        _check_analyses(study, trees)
    elif options.view == "concordance":
        _check_rivals(study.layout.found, trees)
    elif not comparison.links and len(trees[0].taxa) < 100:
        naive.check_rows(comparison)
    for each in study.moves or ():
        _check_moves(each, *(comparison.trees[comparison.numbers.index(number)] for number in each.trees))


def _check_tree(study, drawn, source):
    """Every clade of the drawn tree is in the file, and none is lost but by an option."""
    options, folds = study.options, study.comparison.folds
    rows = {row: set(folds[row].taxa if row in folds else [row]) & set(source.taxa) for row in drawn.taxa}
    shown = frozenset().union(*rows.values())
    assert all(rows.values()) and len(shown) == sum(map(len, rows.values()))
    own = {frozenset().union(*map(rows.get, clade)) for clade in clades(drawn)}
    true = {clade & shown for clade in clades(source)}
    if options.rooting == "midpoint" or options.outgroup or (options.rooting == "auto" and not source.rooted):
        own, true = ({*each, *(shown - clade for clade in each)} for each in (own, true))
    # A row may be several children of one fork, and then its siblings may be all that is left.
    whole_rows = {frozenset(row) for row in rows.values()}
    assert all(clade in true or clade in whole_rows or shown - clade in whole_rows for clade in own if clade)
    if not (options.contract_zero or options.min_support or isinstance(options.layers, int)):
        inside = (
            any(c <= row for row in whole_rows) or any(shown - c <= row for row in whole_rows)
            for c in true - own
        )
        assert all(inside)


def _check_rivals(found, trees):
    every = frozenset(found.reference.taxa)
    for branch in found.branches:
        near = frozenset(found.reference.clade(branch.node))
        assert bool(branch.rivals) == bool(branch.disagreeing)
        for rival, number in ((own, n) for own in branch.rivals for n in own.genes):
            own, has = sides(trees[number - 1], every)
            side = own.intersection(found.clade(rival))
            assert side in has and contradicts(side, near & own, own - near)


def _check_analyses(study, trees):
    """No verdict claims more than the file has, and an overlaid rival is a split of an analysis."""
    found = study.layout.found
    every = frozenset(found.reference.taxa)
    for branch in found.branches:
        for analysis, said in zip(found.analyses, branch.opinions, strict=True):
            state = verdict(trees[analysis.numbers[0] - 1], found.side(branch), every)[0]
            contracts = study.options.contract_zero or study.options.min_support
            assert said.state == state or (contracts and said.state == "unresolved")
    for rival in study.comparison.trees[1:]:
        own = [clade for clade in clades(rival) if 1 < len(clade) < len(rival.taxa) - 1]
        assert any(all(verdict(tree, c, set(rival.taxa))[0] == "has" for c in own) for tree in trees)


def _check_moves(found, one, other):
    common = set(one.taxa) & set(other.taxa)
    sets = [{*found.stay, "above the root"}, *map(set, found.groups)]
    assert Counter(taxon for own in sets for taxon in own) == Counter([*common, "above the root"])
    both = [{clade & common for clade in clades(tree)} for tree in (one, other)]
    for own in sets:
        assert not any(naive.clash(a & own, b & own) for a in both[0] for b in both[1])
    for clade in both[0] | both[1]:
        assert not any(a & clade and a - clade and b & clade and b - clade for a, b in combinations(sets, 2))
