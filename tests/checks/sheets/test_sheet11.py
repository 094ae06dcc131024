from scipy import stats

from tests.checks.sheets.harness import SheetTests, interval

ANSWERS = {
    "11-by-hand": [
        (None, "half_width = 4.05"),
        ("normal for t", ("2.776", "1.96")),
        ("no root of n", (" / sqrt(5)", "")),
        ("n degrees", ("2.776", "2.571")),
    ],
    "11-runs": [
        (None, "runs_in_all = 158"),
        ("not squared", "runs_in_all = 60"),
        ("factor only", "runs_in_all = 9"),
    ],
    "11-interval": [
        ("forbidden call", "def interval(x, level): return ds.confidence_interval(x, level)"),
        (
            None,
            "def interval(x, level): return stats.t.interval(level, len(x) - 1, mean(x), "
            "stats.sem(x))",
        ),
        ("one tail", ("1 - (1 - level) / 2", "level")),
        ("level ignored", ("1 - (1 - level) / 2", "0.975")),
        ("divide by n", ("stdev(values)", "stats.tstd(values, ddof=0)")),
    ],
    "11-indicator": [
        (
            None,
            "def longest_stay(s):\n    r = late_shift(s)\n    return r.times_in_system.max() if "
            "r.arrivals else None",
        ),
        ("empty as zero", ("default=nan", "default=0")),
        ("wait for stay", ("times_in_system", "waits")),
        ("seed unused", ("late_shift(seed)", "late_shift(1)")),
        ("crash", (", default=nan", "")),
    ],
    "11-pooled": [
        (None, "def mean_stay(s): return sum(map(sum, s)) / sum(map(len, s))"),
        ("shifts for riders", "def mean_stay(s): return mean(mean(x) for x in s if x)"),
        ("per shift", "def mean_stay(s): return sum(map(sum, s)) / len(s)"),
    ],
    "11-promise": [
        ("verdict", "low, high, verdict = 0.148, 0.168, 'no'"),
        (None, "low, high = 16.9, 18.8"),
        ("too few runs", "low, high = 0.12, 0.23"),
        ("wrong side", "low, high = 0.816, 0.834"),
        ("verdict", "verdict = 'yes'"),
    ],
    "11-bad-days": [
        (
            None,
            "def chance_of(f, n): return tuple(ds.analysis.chance_interval(ds.replicate(f, n)))\nfound = [100 * end for end in chance_of(shop.is_bad, runs)]\nverdict = 'yes' if found[1] < 15 else False if found[0] > 15 else 'cannot tell'",
        ),
        (
            "rare event",
            "import warnings\ndef chance_of(f, n):\n    with warnings.catch_warnings(action='ignore'):\n        return ds.confidence_interval([f(s) for s in range(n)])",
        ),
        ("seeds", "def chance_of(f, n): return 0.16, 0.18"),
        ("interval not from the function", "found = (0.148, 0.168)"),
        ("too few runs", ("3500", "500")),
        ("verdict", "verdict = 'yes'"),
    ],
}
SHORT_CUTS = {
    "11-promise": "low, high, verdict = 0.167, 0.185, 'no'",
}


def bad_days(n):
    def chance_of(is_bad, runs):
        return stats.binomtest(sum(map(is_bad, range(runs))), runs).proportion_ci(method="wilson")

    low, high = found = chance_of(n.given.is_bad, 4400)
    return chance_of, 4400, found, "yes" if high < n[2] else "no" if low > n[2] else "cannot tell"


SOLVERS = {
    "11-bad-days": bad_days,
    "11-by-hand": lambda n: interval(n[5:], 2.776),
    "11-runs": lambda n: [n[0] * (n[1] / n[2]) ** 2],
}


class TestSheet(SheetTests):
    pass
