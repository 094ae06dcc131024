from itertools import product
from math import ceil

from scipy import stats

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "22-by-hand": [
        (None, "intervals, may_miss, more_runs = 15, 0.33, 97"),
        ("both orders", "intervals = 30"),
        ("shared by designs", "may_miss = 0.83"),
        ("runs in all", "more_runs = 117"),
    ],
    "22-runs": [
        (None, ("stats.t.ppf(1 - 0.05", "stats.t.isf(0.05")),
        ("two-sided", ("0.05", "0.025")),
        ("divided by n", (", ddof=1", "")),
        ("wrong", ("max(first, ", "max(0, ")),
    ],
    "22-curse": [
        (
            None,
            (
                "np.mean([designs[best](seed) for seed in range(n, 2 * n)])",
                "ds.replicate(designs[best], 3 * n).values.mean()",
            ),
        ),
        ("seeds not fresh", ("range(n, 2 * n)", "range(2 * n)")),
        ("bug still there", ("range(n, 2 * n)", "range(n)")),
        ("wrong winner", ("best = min(", "best = max(")),
    ],
    "22-search": [
        (None, ("return rule\n", "return list(rule)\n")),
        ("one move", ("rule = best", "return best")),
        (
            "no diagonals",
            ("for b in (-step, 0, step)]", "for b in (-step, 0, step) if a * b == 0]"),
        ),
        ("rule not allowed", (" if 0 <= s < S", "")),
    ],
    "22-rule": [
        (None, "rule, saving = list(rule), [round(end, 2) for end in saving]"),
        ("seeds not fresh", ("range(100, 130)", "range(10)")),
        ("wrong way round", "saving = -saving.high, -saving.low"),
        ("rule not from the function", "rule = (25, 60)"),
    ],
}
NEEDS = {"22-rule": ["22-search"]}


def search(score, start, step):
    known = {}
    while True:
        for a, b in product((-step, 0, step), repeat=2):
            if 0 <= start[0] + a < start[1] + b:
                rule = start[0] + a, start[1] + b
                known[rule] = known[rule] if rule in known else score(rule)
        if start == (start := min(known, key=known.get)):
            return start


def rule(n):
    cost = n.given.cost
    best = search(lambda rule: sum(cost(seed, *rule) for seed in range(10)), (10, 40), 5)
    runs = ([cost(seed, *each) for seed in range(100, 130)] for each in ((10, 40), best))
    return search, best, stats.ttest_rel(*runs).confidence_interval()


def by_hand(n):
    designs, first, sd, zone, t = n
    assert abs(t - stats.t.isf(0.05 / (designs - 1), first - 1)) < 0.0051
    pairs = sum(range(int(designs)))
    return pairs, 5 / pairs, ceil((t * sd / zone) ** 2) - first


SOLVERS = {"22-by-hand": by_hand, "22-rule": rule}


class TestSheet(SheetTests):
    pass
