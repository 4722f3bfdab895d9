"""The search for the fewest moved taxa.

The trees take turns, and between turns the rows are shuffled as far as the trees leave them free:
without that, the turns soon stall. When they stall all the same, the search starts afresh.
"""

import numpy as np

from ..._solvers.budget import Budget
from .reordering import reordered
from .sharing import Cost, Sharing, Task
from .start import start
from .turn import Effort, take_turn

_IDLE_STARTS = 6  # fresh starts in a row that may gain nothing
_DISCORDANT = 0.6  # the share of moved taxa beyond which stirring loses more than it finds
_IDLE_ROUNDS, _TAXA_PER_IDLE_ROUND = 7, 150  # a descent's patience; larger trees gain in rarer steps
# The work allowed, in the units of `Effort`, is a base and a rate for each leaf of each tree.
_SMALL_BASE, _SMALL_RATE = 50_000, 1_000  # small trees, which must answer at once
_MIDDLE_RATE, _MIDDLE_MOST = 160, 11_000_000
_LARGE_BASE, _LARGE_RATE = 2_000_000, 20  # the least that the others get
_GROWTH_WITH_TREES = 0.4  # an exponent: more trees need more turns, but each turn gains less
_BEAMS = ((20_000, 60), (120_000, 30))  # below this many leaves, the states that a fork keeps
_NARROWEST_BEAM = 16
_REORDER_WORK, _REORDER_WORK_PER_TREE = 400, 100  # besides one for each row of each tree


def search(task: Task, floor: Cost, budget: Budget) -> Sharing:
    """Return the best sharing found in a fixed amount of work, or the first that reaches the `floor`."""
    effort, hopeful = _effort(task, budget), not any(floor)
    cost, best = _descent(task, start(task, 0, hopeful, effort), floor, effort)
    attempt = idle = 0
    while cost > floor and idle < _IDLE_STARTS and not effort.spent():
        attempt, idle = attempt + 1, idle + 1
        now, sharing = _descent(task, start(task, attempt, hopeful, effort), floor, effort)
        if now < cost:
            cost, best, idle = now, sharing, 0
    return best


def _effort(task: Task, budget: Budget) -> Effort:
    """Small trees get work in proportion to their size; large ones get enough for a dozen turns or so."""
    leaves = sum(len(shape.taxa) for shape in task.shapes)
    ample = max(_LARGE_BASE + _LARGE_RATE * leaves, min(_MIDDLE_RATE * leaves, _MIDDLE_MOST))
    allowed = min(_SMALL_BASE + _SMALL_RATE * leaves, ample)
    growth = max(1, len(task.shapes) / 2) ** _GROWTH_WITH_TREES
    beam = next((width for below, width in _BEAMS if leaves < below), _NARROWEST_BEAM)
    return Effort(int(allowed * growth * task.diligence), beam, budget, np.random.default_rng(0))


def _descent(task: Task, sharing: Sharing, floor: Cost, effort: Effort) -> tuple[Cost, Sharing]:
    """Take turns until several rounds of them gain nothing. Once one round has not, stir for a while."""
    trees = len(task.shapes)
    patience = trees * (_IDLE_ROUNDS + len(task.shapes[0].taxa) // _TAXA_PER_IDLE_ROUND)
    best, cost, turn, idle = sharing, sharing.cost(task), 0, 0
    while cost > floor and idle < patience and not effort.spent():
        sharing = reordered(task.shapes, sharing, effort.rng)
        effort.work += _REORDER_WORK + trees * (_REORDER_WORK_PER_TREE + sharing.rows)
        tree = turn % trees
        others = [other for other in range(trees) if other != tree]
        stirred = trees <= idle < patience / 2 and cost.moved < _DISCORDANT * task.weight.sum()
        sharing = take_turn(task, sharing, tree, others, effort, early=turn < 2 * trees, stirred=stirred)
        turn, idle = turn + 1, idle + 1
        if (now := sharing.cost(task)) < cost:
            best, cost, idle = sharing, now, 0
    return cost, best
