"""What a whole command costs, and Markdown tables of that."""

import os
import subprocess
import sys
from typing import NamedTuple

# A child inherits its parent's peak of memory, so a small process stands between.
_PROBE = """
import resource, subprocess, sys, time
if cap := int(sys.argv[1]):
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
started = time.perf_counter()
status = subprocess.run(sys.argv[2:]).returncode
wall, used = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
print(f"\\n{status} {used.ru_utime + used.ru_stime} {wall} {used.ru_maxrss / 1024}", file=sys.stderr)
"""
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MPLBACKEND": "Agg"}


class Cost(NamedTuple):
    processor: float  # seconds, in user and system mode and with all children
    wall: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.processor:.1f} ({self.wall:.1f})"

    def times(self, other: "Cost") -> str:
        return f"{self.processor / other.processor:.1f} ({self.wall / other.wall:.1f})"


def measured(*command: object, runs: int = 1, cap: int = 0) -> Cost:
    """Return the least of some runs. `cap` is in bytes of address space, as by `ulimit -v`."""
    own = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"} | _ONE_THREAD
    words, costs = list(map(str, command)), []
    for _ in range(runs):
        probe = [sys.executable, "-S", "-c", _PROBE, str(cap), *words]
        ran = subprocess.run(probe, capture_output=True, text=True, env=own, check=True)
        *said, last = ran.stderr.splitlines()
        status, processor, wall, megabytes = map(float, last.split())
        if status:
            sys.exit("\n".join([f"{' '.join(words)} failed:", *said]))
        costs.append(Cost(processor, wall, megabytes, ran.stdout))
    return min(costs)


def ours(*words: object, runs: int = 1, cap: int = 0) -> Cost:
    return measured(sys.executable, "-m", "phylolayers", *words, runs=runs, cap=cap)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def head(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")
