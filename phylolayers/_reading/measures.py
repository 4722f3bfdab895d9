"""What a column of numbers measures, and on what scale. It is judged on all trees of a file together."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from .tree_names import without_folders

Tally = Counter[float]  # how many forks have each value

MOST = 1000  # PhyML, PHYLIP and Clustal write counts of replicates
ONE = 1.001  # posteriors can be rounded to just above 1
LEAST = -1e-6  # and to just below 0
_USUAL_REPLICATES = (200, 250, 500, 1000, 2000, 5000, 10_000)

BOOTSTRAP = "bootstrap values"
POSTERIOR = "posterior probabilities"
LOCAL_POSTERIOR = "local posterior probabilities"
SH_ALRT = "SH-aLRT values"
FACTOR = "concordance factors"

# The keys that hold supports, in lower case and the likeliest first, with what they measure.
_KEYS = {
    **dict.fromkeys(("posterior", "prob"), POSTERIOR),
    **dict.fromkeys(("pp1", "localpp"), LOCAL_POSTERIOR),
    "support": "",
    **dict.fromkeys(("bootstrap", "b", "bs", "bp", "boot", "bootstraps"), BOOTSTRAP),
    "ufboot": "ultrafast bootstrap values",
    "pp": POSTERIOR,
    **dict.fromkeys(("confidence", "probability"), ""),
    "posterior probability": POSTERIOR,
    **dict.fromkeys(("consensus support(%)", "label", "bracket", "colon"), ""),
    "sh-alrt": SH_ALRT,
    "alrt": "aLRT values",
    "q1": "quartet shares",
    "gcf": f"gene {FACTOR}",
    "cf": FACTOR,
    "scf": f"site {FACTOR}",
}
_RANKS = {key: rank for rank, key in enumerate(_KEYS)}
_FACTOR_FILE = re.compile(r"(?<![a-z])([gs]?cf|scfl|concord\w*)(?![a-z])(?!.*\.nex$)", re.IGNORECASE)
_BY_FILE = (  # the file's name, whether its values end at 1, and their measure
    (r"\.cf\.tree$", False, FACTOR),
    (r"astral|aster", True, LOCAL_POSTERIOR),
    (r"fasttree", True, "SH-like local supports"),
    (r"bayes|beast|\.con(\.tre)?$", True, POSTERIOR),
    (r"ufboot", False, "ultrafast bootstrap values"),
    (r"RAxML_bipartitions|\.raxml\.support|\.contree$|boot", False, BOOTSTRAP),
)


def is_support_key(key: str) -> bool:
    return key.lower() in _KEYS


def rank_of(key: str) -> int:
    """Return a key's place among those that hold supports. Others come last."""
    return _RANKS.get(key.lower(), len(_RANKS))


def measure_of(key: str, top: float, file: str) -> str:
    """Name what a key's values measure, as far as the key or the file's name tells."""
    if key not in ("label", "bracket"):
        return _KEYS.get(key.lower(), "")
    if top > 100:
        return "counts of replicates"
    base = without_folders(file)
    names = (name for hint, to_one, name in _BY_FILE if to_one == (top == 1) and re.search(hint, base, re.I))
    return next(names, "")


@dataclass(frozen=True)
class Scale:
    top: float  # 0 where the values are no supports at all
    sure: bool = True


def scale_of(tally: Tally) -> Scale:
    """Find the value of full support. A few values above it are odd, and do not stretch it."""
    total = tally.total()
    few = max(1, total // 50)
    values = Counter({value: count for value, count in tally.items() if value >= LEAST})
    # PhyML writes -1 for a branch that it could not test. Other negative numbers measure something else.
    if not values or total - values.total() - tally[-1] > few:
        return Scale(0)

    def above(top: float) -> int:
        return sum(count for value, count in values.items() if value > top)

    fractions = sum(count for value, count in values.items() if 0 < value < 1)
    if not above(ONE) or (above(ONE) <= few and fractions >= 2 and fractions > above(ONE)):
        return Scale(1)
    if not above(100) or (above(100) <= few and (values[100] >= 2 or total - above(100) >= 10)):
        return Scale(100)
    most = max(values)
    if most > MOST and not (most in _USUAL_REPLICATES and values[most] > 1):
        rest = Counter({value: count for value, count in values.items() if value <= MOST})
        return scale_of(rest) if above(MOST) <= few < rest.total() else Scale(0)
    usual = min(count for count in _USUAL_REPLICATES if count >= most)
    # Some branches nearly always have every replicate, so a largest value that recurs is their number.
    near = 0.98 if values[most] > 1 else 0.8
    return Scale(usual if most >= near * usual else most, sure=most == usual)


@dataclass(frozen=True)
class Roles:
    """The parts of a label such as 83.2/100/71.4."""

    names: Sequence[str]  # what each measures
    chosen: int
    sure: bool


def roles_of(tallies: Sequence[Tally], file: str) -> Roles:
    """Tell IQ-TREE's tests, which precede the bootstrap, from its concordance factors, which follow it.

    Bootstraps are whole numbers and posteriors end at 1. SH-aLRT values and factors mostly have decimals.
    """
    shape = "".join(map(_letter, tallies))
    means = [sum(value * count for value, count in own.items()) / max(own.total(), 1) for own in tallies]
    named = bool(_FACTOR_FILE.search(without_folders(file)))
    # Where whole numbers leave a tie, factors show by running far below the bootstrap.
    lower = [at > 0 and shape[at - 1] == "W" and means[at] < means[at - 1] - 15 for at in range(len(shape))]
    factors, sure = 0, True
    if re.search("[WP].*DD$|[^D]WD$", shape) and not shape.endswith("DPWD"):
        factors = 1 if shape.endswith("WWD") and len(shape) == 3 and means[1] >= means[0] - 5 else 2
    elif re.search("[WP]D$|DP?WW$", shape):
        factors = 1
    elif re.search("[WP]W$", shape) and not shape.endswith("DPW"):
        if named:
            factors = 2 if len(shape) > 2 and (lower[-2] or shape[-3:] == "PWW") else 1
        elif lower[-1] and tallies[-1].total() >= 8:
            factors, sure = 1, False
    elif shape.endswith("DD"):
        factors, sure = (min(2, len(shape)) if named else 0), len(shape) == 2 and named

    tests = len(shape) - factors
    names = [FACTOR] * len(shape)
    for at in range(tests):
        bootstrap = BOOTSTRAP if at == tests - 1 or "W" not in shape[at + 1 : tests] else ""
        probability = "aBayes values" if at and shape[0] == "D" else POSTERIOR
        with_decimals = SH_ALRT if at == 0 < tests - 1 else ""
        names[at] = {"W": bootstrap, "P": probability, "D": with_decimals}.get(shape[at], "")
    if factors == 2:
        names[tests:] = f"gene {FACTOR}", f"site {FACTOR}"
    return Roles(names, max((at for at in range(tests) if tallies[at]), default=0), sure)


def _letter(tally: Tally) -> str:
    """Return P for probabilities, W for whole numbers, D for those with decimals, and - for none."""
    if not tally:
        return "-"
    if scale_of(tally).top == 1:
        return "P"
    decimals = sum(count for value, count in tally.items() if value != int(value))
    return "D" if decimals > tally.total() // 50 else "W"
