"""The page's cache never serves a stale picture."""

import threading

import pytest

from phylolayers import Options, Style
from phylolayers._exchange.saved import dumps
from phylolayers._exchange.sources import gathered
from phylolayers._options import SETTINGS, VIEWS, with_changes
from phylolayers._options.settings import Stage
from phylolayers._pipeline import run
from phylolayers._solvers.budget import UNLIMITED
from phylolayers._study import Solving
from phylolayers._views import BY_NAME
from phylolayers._web.stage_cache import StageCache
from phylolayers._web.state import State
from phylolayers._web.store import Store

TREES = """
    (((a:1,b:2)95:1,c:1)40:0,((d:1,e:3)88:2,((f:1,i_j:1)99:1,(g:1,h:1)99:1)100:1)70:1);
    (((a:1,c:1)90:1,d:2)75:1,((b:1,e:1)61:1,((f:2,'i j':1)80:1,(g:1,h:1)97:1)100:9)80:1);
    (((a:1,b:1)83:1,(d:1,e:1)90:1)99:1,((f:1,i_j:1)90:1,(g:1,h:1)70:1)100:1);
    ((((a:1,b:1)83:1,c:1)50:1,e:1)99:1,d:1,((f:1,i_j:1)90:1,(g:1,h:1)70:1)100:1);
"""
TABLE = [("taxon", "kind"), *((taxon, "x" if taxon < "f" else "y") for taxon in "abcdefgh")]
SUPPORTS = {"view": "supports", "kind": "analysis"}
# For each option that affects a layout: a value, and the settings under which that value matters.
CHANGES = {
    "trees": ([1, 2], {}),
    "tree_names": ({1: "first"}, {}),
    "burn_in": (0.25, {}),
    "consensus": (True, {}),
    "support_from": ({0: "none"}, {}),
    "exact_names": (True, {}),
    "rename": ({"a": "z"}, {}),
    "species": ({"g": "h"}, {"view": "concordance"}),
    "species_from": ("kind", {}),
    "copies": ("paralogues", {"view": "concordance", "species": {"g": "h"}}),
    "quartets": (True, {"view": "concordance"}),
    "duplications": (True, {"view": "concordance", "species": {"g": "h"}, "copies": "paralogues"}),
    "taxa": ("common", {}),
    "drop": (["a"], {}),
    "rooting": ("midpoint", {}),
    "outgroup": (["h"], {}),
    "min_support": (85, {}),
    "contract_zero": (not Options().contract_zero, {}),
    "support_scale": ({0: 200}, {"min_support": 45}),
    "name_rule": ("before:_", {}),
    "focus": (["f", "g"], {}),
    "fold": (True, {}),
    "fold_clades": ([["g", "h"]], {}),
    "open_clades": ([["f", "g"]], {"fold": True}),
    "fit": (6, {}),
    "group_by": ("kind", {"table": TABLE}),
    "keep": (["b"], {"fit": 5}),
    "only": (list("abcde"), {}),
    "row_names": ({"g": "pair"}, {"fold": True}),
    "difference": (1, {}),
    "table": (TABLE, {"fold": True}),
    "names_from": ("kind", {"fold": True, "table": TABLE}),
    "ignore_case": (True, {"fold": True, "table": [(name.upper(), kind) for name, kind in TABLE]}),
    "strips": (["none"], {"fit": "page", "height_mm": 40, "table": TABLE}),
    "follow": (["b"], {"fit": 5}),
    "preset": ("slide", {"fit": "page"}),
    "width_mm": (90, {"fit": "page"}),
    "height_mm": (40, {"fit": "page"}),
    "text_pt": (30, {"fit": "page"}),
    "legend": (False, {"fit": "page", "height_mm": 40}),
    "names": (False, {"fit": "page", "height_mm": 40}),
    "branch": (1, {"view": "concordance"}),
    "kind": ("sample", {"view": "supports"}),
    "clades": ({"ab": ["a", "b"]}, SUPPORTS),
    "clade_column": ("x", SUPPORTS | {"clades": [("ab", ["a", "b"], "x"), ("gh", ["g", "h"], "y")]}),
    "grid": (False, SUPPORTS | {"clades": {"ab": ["a", "b"]}}),
    "cladogram": (True, SUPPORTS),
    "reference": (2, {}),
    "view": ("tanglegram", {}),
    "links": ([("a", "b"), ("d", "d")], {"view": "tanglegram", "trees": [1, 2]}),
    "matrix": ("rf", {"view": "tanglegram"}),
    "unit": ("100 Myr", {}),
    "youngest_date": ("2019-07-02", {}),
    "scatter": (True, {"view": "ages", "unit": "years"}),
    "positions": ([("X", at, at + 5) for at in range(4)], {"view": "windows"}),
    "open_window": (2, {"view": "windows"}),
    "layers": (3, {}),
    "scale_depths": (True, {"layers": "lengths"}),
    "leaf_order": (["h", "g", "a"], {}),
    "rotate": ([(1, "a", "h")], {}),
    "root_order": ([2, 4, 1, 3], {}),
    "solver": ("general", {"trees": [1, 2]}),
    "time_limit": (0, {}),
}


def saved(changes, *cache):
    options, style = with_changes(Options(), Style(), changes)
    return dumps(run(gathered([TREES]), options, style, Solving(UNLIMITED), *cache))


@pytest.fixture
def cache():
    return StageCache(Store(), State("0" * 32, (), {}, {}, {}), threading.BoundedSemaphore(1))


@pytest.mark.parametrize("name", [name for name, own in SETTINGS.items() if own.stage < Stage.LOOK])
def test_a_cached_run_equals_a_fresh_one_after_an_option_changes(name, cache):
    value, setting = CHANGES[name]
    saved(setting, cache)
    assert saved({**setting, name: value}, cache) == saved({**setting, name: value})


def test_a_change_repeats_only_the_stages_from_its_own(cache):
    made = []

    def watched(stage, options, style, make):
        return cache(stage, options, style, lambda: made.append(stage) or make())

    saved({}, watched)
    for changes, stages in [
        ({"italic": True}, []),
        ({"root_order": [4, 3, 2, 1]}, [Stage.SOLVE]),
        ({"fold": True}, [Stage.FOLD, Stage.PLAN, Stage.SOLVE]),
    ]:
        made.clear()
        saved(changes, watched)
        assert made == stages


def test_every_view_is_offered():
    assert tuple(BY_NAME) == VIEWS
