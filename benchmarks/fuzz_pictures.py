"""Look for false pictures for longer than the tests can.

python -m benchmarks.fuzz_pictures SECONDS [FIRST_SEED]   random trees under random options
python -m benchmarks.fuzz_pictures --fit FILE...          these trees at every fit from 10 to 120
"""

import sys
import time
import traceback
from collections import Counter
from dataclasses import replace
from itertools import count, takewhile

import phylolayers
from phylolayers._sources import gathered
from phylolayers._web.opening import MOST_OVERLAID
from tests.pictures import check_picture, try_case


def fuzz(seconds, first_seed=0):
    tally, end = Counter(), time.monotonic() + seconds
    for seed in takewhile(lambda _: time.monotonic() < end, count(first_seed)):
        try:
            tally[try_case(seed) or "refused"] += 1
        except Exception:
            print(f"seed {seed}:", traceback.format_exc(-2), flush=True)
            tally["FAILED"] += 1
    return tally


def sweep(files):
    """Names are matched exactly, so that the trees as read can be compared with the picture."""
    trees, tally = gathered(files).trees, Counter()
    chosen = range(1, min(len(trees), MOST_OVERLAID + 2) + 1)
    trees = [replace(tree, rooted=False) for tree in trees]  # a root may be moved
    for fit in range(10, 121):
        try:
            study = phylolayers.draw(files, fit=fit, trees=chosen, exact_names=True, time_limit=10)._study
            check_picture(study, trees)
            tally["true"] += 1
        except Exception:
            print(f"--fit {fit}:", traceback.format_exc(-2), flush=True)
            tally["FAILED"] += 1
    return tally


if __name__ == "__main__":
    result = sweep(sys.argv[2:]) if sys.argv[1] == "--fit" else fuzz(*map(int, sys.argv[1:]))
    print(dict(result))
    sys.exit("FAILED" in result)
