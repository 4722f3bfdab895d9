"""Look for false pictures for longer than the tests can.

python -m benchmarks.fuzz_pictures SECONDS [FIRST_SEED]   random trees under random options
python -m benchmarks.fuzz_pictures --fit FILE...          these trees at every fit from 10 to 120
"""

import sys
import time
import traceback
from collections import Counter
from itertools import count, takewhile

import phylolayers
from phylolayers._exchange.sources import gathered
from tests.pictures import check_picture, try_case

MOST_TREES = 8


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
    """The trees are taken as they are written, so that the picture must have all their clades."""
    trees, tally = gathered(files).trees, Counter()
    as_written = {"rooting": "as-written", "contract_zero": False, "exact_names": True}
    as_written["trees"] = range(1, min(len(trees), MOST_TREES) + 1)
    for fit in range(10, 121):
        try:
            study = phylolayers.draw(files, fit=fit, time_limit=10, **as_written)._study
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
