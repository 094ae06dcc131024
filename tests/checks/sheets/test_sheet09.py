from math import exp

import numpy as np
from scipy import stats

from tests.checks.sheets.harness import SheetTests, first_below

ANSWERS = {
    "09-quiet": [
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
            "def arrival_times(r, rate, until):\n    n, p = 0, r()\n    while p > exp(-rate * "
            "until):\n        n, p = n + 1, p * r()\n    return sorted(until * r() for _ in "
            "range(n))",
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
            "def arrival_times(r, rate, until): return sorted(until * r() for _ in "
            "range(round(rate * until)))",
        ),
    ],
    "09-counts": [
        (
            None,
            "def counts(ts, w, until): return [sum(k * w < t < (k + 1) * w for t in ts) for k in "
            "range(int(until / w))]",
        ),
        ("empty windows left out", ("return result", "return [n for n in result if n]")),
        ("a window too many", ("round(until / window)", "(round(until / window) + 1)")),
    ],
    "09-rush": [
        (None, ("/ 30", "/ 50")),
        (
            None,
            "def one_day(r):\n    times = []\n    for hour in range(8):\n        t = hour\n       "
            " while (t := t - log(r()) / rate(hour)) < hour + 1:\n            times.append(t)\n   "
            " return times",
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
    "09-mechanics": [
        (
            None,
            "def thin(ts, us, r, top): return (t for t, u in zip(ts, us) if u * top < (r * 99)[int(t)])",
        ),
        ("kept the misses", ("if u <", "if u >=")),
        ("not the best", "mechanics, its_mean_wait = 5, rush.mean_wait(riders, 5)"),
        ("figure not from the function", "its_mean_wait = 1"),
    ],
}
SHORT_CUTS = {
    "09-staff": "for_a_steady_day, for_the_rush = 2, 4",
}


def help_desk(n):
    none, two = (n[0] * minutes / 60 for minutes in n[2:])
    return 60 / n[0], round(exp(-none), 3), round(stats.poisson.pmf(2, two), 3)


def thinning(n):
    rates = n[0], n[3], n[5]
    return [[t for t, u in zip(n[8:14], n[14:], strict=True) if u * n[7] < rates[int(t)]]]


def mechanics(n):
    def thin(times, uniforms, rates, ceiling):
        hours = np.array(times, dtype=int) % len(rates)
        return np.array(times)[np.array(uniforms) * ceiling < np.array(rates)[hours]]

    riders = thin(n.given.candidates, n.given.uniforms, n[-8:], n[0])
    return thin, *first_below({k: n.given.mean_wait(riders, k) for k in range(1, 7)}, n[1])


SOLVERS = {
    "09-mechanics": mechanics,
    "09-quiet": help_desk,
    "09-thin": thinning,
}


class TestSheet(SheetTests):
    pass
