"""Sheets 06 to 09."""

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
        (
            None,
            "def uniforms(a, c, m, x, n):\n    for _ in range(n):\n        x = divmod(a * x + c, m)[1]\n        yield x / m",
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
            "import numpy as np, scipy.stats\ndef chi_square(us, k): return scipy.stats.chisquare(np.histogram(us, k, (0, 1))[0])[0]",
        ),
        ("not squared", (" ** 2", "")),
        ("not divided", (" / expected for", " for")),
        ("empty bin left out", ("in counts)", "in counts if count)")),
        ("expected count rounded", ("len(us) / bins", "len(us) // bins")),
    ],
    "06-full-period": [
        (
            None,
            "def has_full_period(a, c, m):\n    x, seen = 0, set()\n    while x not in seen:\n        seen.add(x)\n        x = (a * x + c) % m\n    return len(seen) == m and x == 0",
        ),
        ("4 always required", ("m % 4 == 0 and ", "")),
        ("4 divides m required", ("m % 4 == 0 and", "m % 4 != 0 or")),
        (
            "third instead of second",
            "old = has_full_period\ndef has_full_period(a, c, m): return gcd(c, m) == 1 and a % 4 == 1 if m % 4 == 0 else old(a, c, m)",
        ),
        ("first condition lost", ("gcd(c, m) != 1 or ", "")),
    ],
    "06-choose": [
        (None, "verdicts['C'] = 'GOOD'"),
        ("A", "verdicts['A'] = 'good'"),
        ("B", "verdicts['B'] = 'good'"),
        ("modulus for period", "shortest_period = 2**31"),
    ],
    "07-by-hand": [
        (None, "walk, gap, load = 6.5, 0.53, 2.86"),
        ("high for width", "walk = 5.4"),
        ("rate for mean", "gap = 27.63"),
        ("density inverted", "load = 3.92"),
        ("half lost", "load = 1.98"),
    ],
    "07-repair": [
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
    "08-match": [
        (None, "family['flats'] = 'poisson'"),
        ("flats", "family['flats'] = 'exponential'"),
        ("tubes", "family['tubes'] = 'Poisson'"),
    ],
    "08-moments": [
        (None, "guess_mean, stages_sd, gamma_sd = 25, 6, 10"),
        ("mode for mean", "guess_mean = 15"),
        ("stage for sum", "stages_sd = ds.Erlang(mean=3, k=4).sd"),
        ("scale under the root", "gamma_sd = 6.32"),
    ],
    "08-read": [
        (None, "mean_seconds = 405.9"),
        ("hours for minutes", ('"m:ss"', '"h:mm"')),
        ("missing counted", "repairs_timed = 8"),
    ],
    "08-aic": [
        (None, "def exponential_aic(x): return 2 + 2 * len(x) * (1 + log(sum(x) / len(x)))"),
        ("no penalty", ("2 * 1 - 2", "-2")),
        ("values for parameters", ("2 * 1", "2 * len(data)")),
        ("rate for mean", ("exp(-x / mean) / mean)", "mean) - x * mean + 0 * log(1)")),
    ],
    "08-distance": [
        (
            None,
            "from scipy import stats\ndef distance(x, m): return stats.kstest(x, stats.expon(scale=m).cdf).statistic",
        ),
        (
            "foot only",
            (
                "i / len(data) - model, model - (i - 1) / len(data))",
                "abs(model - (i - 1) / len(data)))",
            ),
        ),
        ("not sorted", ("sorted(data)", "data")),
    ],
    "08-decide": [
        (None, "best_family, chance_over_60 = 'Lognormal', '2.3%'"),
        ("wrong family", "best_family = 'gamma'"),
        ("wrong side", "chance_over_60 = 0.977"),
        ("data for model", "chance_over_60 = sum(t > 60 for t in overhauls) / len(overhauls)"),
    ],
    "09-calculate": [
        (None, "chance_of_none, chance_of_two = 22.3, 0.257"),
        ("rate for mean", "mean_gap = 0.25"),
        ("past counted", "chance_of_none = 0.018"),
        ("wrong window", "chance_of_two = 0.251"),
        ("at most", "chance_of_two = 0.544"),
    ],
    "09-thin": [
        (None, "kept = (2.7, 0.4, 1.3, 1.8)"),
        ("kept the misses", "kept = [0.9, 2.2]"),
        ("not divided", "kept = [0.4, 0.9, 1.3, 1.8, 2.2, 2.7]"),
    ],
    "09-arrivals": [
        (
            None,
            "def arrival_times(r, rate, until):\n    n, p = 0, r()\n    while p > exp(-rate * until):\n        n, p = n + 1, p * r()\n    return sorted(until * r() for _ in range(n))",
        ),
        ("rate for mean", ("/ rate", "* rate")),
        ("past the end", ("return times", "return [*times, t]")),
        ("wrong rate", ("return times", "return times[:-1]")),
        ("start included", ("times = []", "times = [0]")),
        ("wrong gaps", ("-log(1 - random())", "2 * random()")),
        (
            "gaps for times",
            "def arrival_times(r, rate, until): return [-log(r()) / rate for _ in range(20)]",
        ),
        (
            "wrong counts",
            "def arrival_times(r, rate, until): return sorted(until * r() for _ in range(round(rate * until)))",
        ),
    ],
    "09-counts": [
        (
            None,
            "def counts(ts, w, until): return [sum(k * w < t < (k + 1) * w for t in ts) for k in range(int(until / w))]",
        ),
        ("empty windows left out", ("return result", "return [n for n in result if n]")),
        ("a window too many", ("round(until / window)", "(round(until / window) + 1)")),
    ],
    "09-rush": [
        (None, ("/ 30", "/ 50")),
        (
            None,
            "def one_day(r):\n    times = []\n    for hour in range(8):\n        t = hour\n        while (t := t - log(r()) / rate(hour)) < hour + 1:\n            times.append(t)\n    return times",
        ),
        ("not thinned", ("< rate(t) / 30", "< rate(t)")),
        ("kept the misses", ("< rate(t) / 30", "> rate(t) / 30")),
        ("thinned twice", ("random()) / 30", "random()) / rate(t)")),
    ],
    "09-staff": [
        (None, "for_the_rush = 4.0"),
        ("too few", "for_a_steady_day = 1"),
        ("steady for rush", "for_the_rush = 2"),
    ],
}
