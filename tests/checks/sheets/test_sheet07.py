from math import log, sqrt

import numpy as np
from scipy import stats

from tests.checks.sheets.harness import SheetTests, first_below

ANSWERS = {
    "07-values": [
        (None, "walk, gap, load = 6.5, 0.53, 2.86"),
        ("high for width", "walk = 5.4"),
        ("rate for mean", "gap = 27.63"),
        ("density inverted", "load = 3.92"),
        ("half lost", "load = 1.98"),
    ],
    "07-repair": [
        (
            "forbidden call",
            "def repair_time(r): return ds.Beta(alpha=3, beta=1, low=0, high=2).ppf(r())",
        ),
        (None, "def repair_time(r): return 2 * max(r(), r(), r())"),
        ("density inverted", "def repair_time(r): return sqrt(8 * r() / 3)"),
        ("square root", ("** (1 / 3)", "** 0.5")),
        ("wrong scale", ("2 * random()", "8 * random()")),
        ("cdf for inverse", "def repair_time(r): return r() ** 3 / 8"),
    ],
    "07-table": [
        (None, "def party_size(r): return ([6] * 2 + [4] * 5 + [2] * 9 + [1] * 4)[int(20 * r())]"),
        ("not cumulative", ("(2, 0.65), (4, 0.90)", "(2, 0.45), (4, 0.25)")),
        ("new uniform each time", ("if u <", "if random() <")),
    ],
    "07-rejection": [
        (None, "def share_sold(r): return sorted([r(), r(), r(), r()])[2]"),
        (None, ("1.8 *", "12 *")),
        ("ceiling too low", ("1.8 * ", "")),
        ("ceiling too low", ("1.8 * ", "1.7 * ")),
        (None, ("1.8 * random()", "16 / 9 * (1 - random())")),
        ("kept the misses", ("y <", "y >")),
        ("height returned", ("return x", "return y")),
        ("no return", ("while True", "if True")),
    ],
    "07-mixture": [
        (None, "def job_time(r): return 20 - 10 * r() if r() > 0.7 else -2 * log(r())"),
        ("shares swapped", ("random() < 0.7", "random() > 0.7")),
        (
            "uniform used twice",
            "def job_time(r):\n    u = r()\n    return -2 * log(1 - u) if u < 0.7 else 10 + 10 * u",
        ),
    ],
    "07-ceiling": [
        (None, "uniforms_per_value = 3.18"),
        ("ceiling too low", "best_ceiling = 0.125"),
        ("wasteful", "best_ceiling = 1"),
        ("darts for uniforms", "uniforms_per_value = 1.6"),
    ],
    "07-slots": [
        (
            None,
            "import numpy as np\ndef from_classes(u, e, c): return np.interp(u * sum(c), np.cumsum([0, *c]), e)",
        ),
        ("u not rescaled", ("(u - below) / share", "u")),
        (
            "forbidden call",
            "def from_classes(u, e, c): return ds.Empirical(edges=e, counts=c).ppf(u)",
        ),
        ("figure not from the function", "slot = 30"),
    ],
}


def inversions(n):
    low, high, u1, per_hour, u2, divisor, _, _, u3 = n
    return low + u1 * (high - low), -60 / per_hour * log(1 - u2), sqrt(2 * divisor * u3)


def slots(n):
    lengths = stats.rv_histogram((n.given.counts, n.given.edges), density=False).ppf(
        n.given.uniforms
    )
    shares = {slot: np.mean(lengths > slot) for slot in n[:5]}
    return lambda u, e, c: np.interp(u * sum(c), np.cumsum([0, *c]), e), *first_below(shares, n[5])


SOLVERS = {
    "07-slots": slots,
    "07-values": inversions,
}


class TestSheet(SheetTests):
    pass
