"""Background searches and work ahead of need. Two `Searches` on one store stand for two workers."""

import subprocess
import sys
import time

import pytest

from phylolayers._web import searches
from phylolayers._web.searches import Found, Searches
from phylolayers._web.store import Store

SILENCE = 0.5


@pytest.fixture
def workers(tmp_path, monkeypatch):
    monkeypatch.setenv("PHYLOLAYERS_STORE", str(tmp_path))
    monkeypatch.setattr(searches, "_SILENCE", SILENCE)
    monkeypatch.setattr(searches, "_GLANCE", 0.02)
    monkeypatch.setattr(searches, "_REDRAW", 0)
    return Searches(Store()), Searches(Store())


def until(holds):
    deadline = time.monotonic() + 30
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def found(cost, bound=0, cut_short=False):
    return Found(cost, bound, lambda: {"cost": cost}, cut_short)


class Endless:
    """Reports one answer, and returns a better one when its budget ends."""

    def __init__(self):
        self.starts = self.ends = 0

    def __call__(self, budget, report):
        self.starts += 1
        report(found(9))
        until(budget.spent)
        self.ends += 1
        return found(8, cut_short=True)


def test_a_stage_that_never_asks_the_budget_is_started_once(workers):
    starts = []

    def deaf(budget, report):
        starts.append(1)
        time.sleep(3 * SILENCE)
        return found(1, 1)

    until(lambda: sum(worker.pursue("a", "moves", "k", deaf, 30).done for worker in workers) == 2)
    assert len(starts) == 1
    assert workers[1].result("k") == {"cost": 1}


def test_a_page_that_asks_seldom_still_gets_its_search_finished(workers, monkeypatch):
    monkeypatch.setattr(searches, "_PATIENCE", (0.05, 30, 30))
    work, worker = Endless(), workers[0]
    worker.pursue("a", "moves", "k", work, 30)
    until(lambda: not worker.running)
    assert not worker.progress("k").done
    worker.pursue("a", "moves", "k", work, 0.4)
    until(lambda: not worker.running)
    assert (work.starts, worker.progress("k").done) == (2, True)


def test_a_search_that_kills_its_worker_is_taken_over_but_not_forever(workers, monkeypatch):
    monkeypatch.setattr(searches, "_PATIENCE", (30, 30))
    fatal = (
        "import os, time; from phylolayers._web import searches, store\n"
        f"searches._SILENCE = {SILENCE}; worker = searches.Searches(store.Store())\n"
        "while not worker.pursue('a', 'moves', 'k', lambda *_: os._exit(9), 30).done: time.sleep(0.02)"
    )
    assert [subprocess.run([sys.executable, "-c", fatal], timeout=60).returncode for _ in "12"] == [9, 9]
    work = Endless()
    until(lambda: workers[0].pursue("a", "moves", "k", work, 30).done)
    assert work.starts == 0
    assert workers[1].progress("k").failed


def test_two_topics_run_together_and_any_worker_sees_and_stops_them(workers):
    one, other = workers
    layout, moves = Endless(), Endless()
    one.pursue("a", "layout", "l", layout, 30)
    one.pursue("a", "moves", "m", moves, 30)
    until(lambda: other.result("l") == other.result("m") == {"cost": 9})
    other.stop("m")
    until(lambda: other.progress("m").done)
    assert (other.result("m"), other.progress("m").cost, layout.ends) == ({"cost": 8}, 8, 0)
    other.leave("a", "layout")
    until(lambda: not one.running)
    assert not other.progress("l").done


def test_a_visitor_may_leave_a_search_and_return_any_number_of_times(workers):
    worker, work = workers[0], Endless()
    for turn in range(1, 6):
        until(lambda: worker.pursue("a", "moves", "k", work, 30) and work.starts == turn)  # noqa: B023
        worker.pursue("a", "moves", "other", lambda *_: found(0), 30)
        until(lambda: not worker.running)
        assert worker.result("k") == {"cost": 8}  # the worse first answer of a new start is not kept
    assert not worker.progress("k").done


def test_a_search_that_fails_is_done(workers):
    until(lambda: workers[0].pursue("a", "moves", "k", lambda *_: 1 / 0, 30).done)
    assert workers[0].progress("k").failed
