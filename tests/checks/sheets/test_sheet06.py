from itertools import accumulate

import numpy as np
from scipy import stats

from tests.checks.sheets.harness import SheetTests, first_below

ANSWERS = {
    "06-digits": [
        (None, "parties = (1.0, 2, 4, 3, 1, 2, 4, 2)"),
        ("one number too many", "parties = [1, 1, 4, 2, 1, 2, 3, 2]"),
        ("counted from 01", "parties = [1, 1, 4, 2, 4, 2, 3, 2]"),
        ("not cumulative", "parties = [1, 2, 4, 4, 1, 4, 4, 4]"),
    ],
    "06-by-hand": [
        (None, "g = ds.LCG(2, 3, 20, 4); outputs = [g.next_int() for _ in range(6)]"),
        ("seed as output", "outputs = [4, 11, 5, 13, 9, 1]"),
        ("no remainder", "outputs = [11, 25, 53, 109, 221, 445]"),
        ("seed left out", "tail = 1"),
        ("tail counted", "period = 6"),
    ],
    "06-lcg": [
        ("forbidden call", "def uniforms(a, c, m, x, n): return ds.LCG(a, c, m, x).random(n)"),
        (
            "overflow",
            "import numpy as np\nold = uniforms\ndef uniforms(a, c, m, x, n): return old(a, c, m, np.int64(x), n)",
        ),
        (
            None,
            "def uniforms(a, c, m, x, n):\n    for _ in range(n):\n        x = divmod(a * x + c, "
            "m)[1]\n        yield x / m",
        ),
        ("not divided", ("append(x / m)", "append(x)")),
        ("divided by m - 1", ("x / m)", "x / (m - 1))")),
        ("length", ("range(n)", "range(n + 1)")),
        ("state not kept", ("a * x", "a * seed")),
        ("state in floats", ("= seed, []", "= float(seed), []")),
        (
            "uniform as state",
            ("% m\n        result.append(x / m)", "% m / m\n        result.append(x)"),
        ),
    ],
    "06-chi-square": [
        (
            None,
            "import numpy as np, scipy.stats\ndef chi_square(us, k): return "
            "scipy.stats.chisquare(np.histogram(us, k, (0, 1))[0])[0]",
        ),
        ("not squared", (" ** 2", "")),
        ("not divided", (" / expected for", " for")),
        ("empty bin left out", ("in counts)", "in counts if count)")),
        ("expected count rounded", ("len(us) / bins", "len(us) // bins")),
    ],
    "06-full-period": [
        (
            None,
            "def has_full_period(a, c, m):\n    x, seen = 0, set()\n    while x not in seen:\n    "
            "    seen.add(x)\n        x = (a * x + c) % m\n    return len(seen) == m and x == 0",
        ),
        ("4 always required", ("m % 4 == 0 and ", "")),
        ("4 divides m required", ("m % 4 == 0 and", "m % 4 != 0 or")),
        (
            "third instead of second",
            "old = has_full_period\ndef has_full_period(a, c, m): return gcd(c, m) == 1 and a % 4 "
            "== 1 if m % 4 == 0 else old(a, c, m)",
        ),
        ("first condition lost", ("gcd(c, m) != 1 or ", "")),
    ],
    "06-choose": [
        (None, "verdicts['C'] = 'GOOD'"),
        ("A", "verdicts['A'] = 'good'"),
        ("B", "verdicts['B'] = 'good'"),
        ("modulus for period", "shortest_period = 2**31"),
    ],
    "06-pairs": [
        (None, "generator = 'generator c'"),
        (
            "pairs overlap",
            "def pairs_test(us, b):\n    c = [0] * b * b\n    for x, y in zip(us, us[1:]):\n        c[int(x * b) * b + int(y * b)] += 1\n    e = sum(c) / b / b\n    return sum((k - e) ** 2 / e for k in c)",
        ),
        ("misses the target", "generator, its_statistic = 'A', statistics['A']"),
    ],
}
SHORT_CUTS = {
    "06-choose": "verdicts = dict(A='short', B='dependent', C='good', D='dependent'); shortest_period = 2**19",
}


def generator(n):
    a, c, m, *xs = n
    for _ in range(6):
        xs.append((a * xs[-1] + c) % m)
    tail = next(k for k, x in enumerate(xs) if xs.count(x) > 1)
    return xs[1:], tail, xs.index(xs[tail], tail + 1) - tail


def pairs_test(us, bins):
    counts = np.histogram2d(us[::2], us[1::2], bins, [(0, 1)] * 2)[0]
    return stats.chisquare(counts.ravel()).statistic


def pairs(n):
    found = {name: pairs_test(us, 10) for name, us in n.given.uniforms.items()}
    return pairs_test, *first_below(found, stats.chi2.ppf(0.999, 99))


SOLVERS = {
    "06-pairs": pairs,
    "06-digits": lambda n: [[1 + sum(d >= cut for cut in accumulate(n[12:])) for d in n[:8]]],
    "06-by-hand": generator,
}


class TestSheet(SheetTests):
    pass
