"""Time the solvers on layered problems with known answers.

    python benchmarks/solvers.py known.jsonl

Each line of the file has a `kind`, a `problem` as `phylolayers solve` takes it, and either its `minimum`
(null if the constraints contradict each other) or a `name` and a `best_known` count.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import time
from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from phylolayers._solvers.budget import Budget
from phylolayers._solvers.dispatch import solve
from phylolayers._solvers.named import solve_named
from phylolayers._solvers.problem import Ints, Problem, SolverError

TIME_LIMIT = 60
DOT_TIME_LIMIT = 600
REPEATS = 21


def measure(problems: Path) -> list[tuple[str, str]]:
    """Return (work, result) for each kind of small problem, and for each large one."""
    import highspy  # noqa: F401  (so that no one problem is charged for loading it)

    small = defaultdict(list)
    large = []
    for line in filter(str.strip, problems.read_text(encoding="utf-8").splitlines()):
        known = json.loads(line)
        start = time.perf_counter()
        try:
            answer = solve_named(known["problem"], budget=Budget.of(TIME_LIMIT))
        except SolverError:
            answer = None
        seconds = time.perf_counter() - start
        if "minimum" in known:
            small[known["kind"]].append((_as_known(answer, known["minimum"]), seconds))
        elif answer is None:
            large.append((known["name"], "refused"))
        else:
            proof = "proven optimal" if answer["optimal"] else f"bound {answer['lower_bound']:,}"
            counts = f"{answer['crossings']:,} crossings, {proof} (best known {known['best_known']:,})"
            large.append((known["name"], f"{counts}, {seconds:.2f} s"))
    rows = []
    for kind, runs in small.items():
        right, seconds_each = zip(*runs, strict=True)
        result = f"{sum(right)} as known, slowest {max(seconds_each) * 1000:.0f} ms"
        rows.append((f"{len(runs)} small `{kind}` problems", result))
    return rows + large


def against_dot(problem: Problem) -> tuple[str, str]:
    """Return (work, result) for two-trees and Graphviz `dot` on one layered graph.

    `dot` must keep the orders that the problem fixes. It is stopped after its ordering phase, the part that
    does the solver's job.
    """
    work = f"`two-trees` against `dot`, {sum(sum(graph.sizes) for graph in problem.graphs):,} vertices"
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        solution = solve(problem, "two-trees")
        times.append(time.process_time() - start)
    seconds = statistics.median(times)
    ours = f"{solution.crossings:,} crossings in {seconds * 1000:.1f} ms"
    if not shutil.which("dot"):
        return work, f"{ours}; `dot` is not installed"
    command, source = ["dot", "-Gphase=2", "-Tdot_json"], "\n".join(_dot_source(problem))
    start = sum(os.times()[2:4])  # the processor time of children
    try:
        output = subprocess.check_output(command, input=source, text=True, timeout=DOT_TIME_LIMIT)
    except subprocess.TimeoutExpired:
        return work, f"{ours}; `dot` gave no answer in {DOT_TIME_LIMIT} s"
    theirs = sum(os.times()[2:4]) - start
    place = {node["name"]: int(node["order"]) for node in json.loads(output)["objects"] if "order" in node}
    kept = all(
        sorted(names, key=place.__getitem__) in (names, names[::-1]) for names in _fixed_layers(problem)
    )
    return work, (
        f"{ours}; `dot` {_crossings(problem, place):,}{'' if kept else ' (with a fixed order broken)'} in "
        f"{theirs:.1f} s, {theirs / seconds:,.0f} times as long"
    )


def _as_known(answer: dict[str, Any] | None, minimum: int | None) -> bool:
    return minimum is None if answer is None else answer["optimal"] and answer["crossings"] == minimum


def _names(layer: int, order: Ints) -> list[str]:
    own = np.zeros_like(order)
    for graph in np.unique(order):
        own[order == graph] = np.arange(np.count_nonzero(order == graph))
    return [f"v{graph}_{layer}_{vertex}" for graph, vertex in zip(order, own, strict=True)]


def _fixed_layers(problem: Problem) -> list[list[str]]:
    top = [] if problem.top is None else [_names(problem.layers - 1, problem.top)]
    return [_names(0, problem.leaves), *top]


def _edges(problem: Problem, gap: int) -> Iterator[tuple[str, str]]:
    for g, graph in enumerate(problem.graphs):
        if gap < len(graph.lower):
            for lower, upper in zip(graph.lower[gap], graph.upper[gap], strict=True):
                yield f"v{g}_{gap}_{lower}", f"v{g}_{gap + 1}_{upper}"


def _dot_source(problem: Problem) -> Iterator[str]:
    yield "digraph { node [shape=point]"
    for names in _fixed_layers(problem):
        yield "{ rank=same; edge [style=invis]"
        yield from (f"{one} -> {other}" for one, other in pairwise(names))
        yield "}"
    for gap in range(problem.layers - 1):
        yield from (f"{upper} -> {lower}" for lower, upper in _edges(problem, gap))
    yield "}"


def _crossings(problem: Problem, place: dict[str, int]) -> int:
    total = 0
    for gap in range(problem.layers - 1):
        seen: list[int] = []
        for _, upper in sorted((place[u], place[v]) for u, v in _edges(problem, gap)):
            total += len(seen) - bisect_right(seen, upper)
            insort(seen, upper)
    return total


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("problems", type=Path)
    for row in measure(parser.parse_args().problems):
        print(*row, sep=": ")
