from math import pi, sqrt
from statistics import fmean

import numpy as np
from scipy import stats

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "21-by-hand": [
        (None, "x, value = -1.05, 41.56"),
        ("sine", "x = 1.45"),
        ("variance for sd", "value = 50 + 64 * x"),
    ],
    "21-integral": [
        (None, "def integral(f, a, b, us): return (b - a) * f(a + (b - a) * np.array(us)).mean()"),
        ("no width", ("return (b - a) * ", "return ")),
        ("sum for mean", (" / len(us)", "")),
    ],
    "21-normal": [
        (
            None,
            "from math import sin\ndef normal(r, mean, sd): return mean + sd * sqrt(-2 * log(r())) * sin(2 * pi * r())",
        ),
        ("no root", ("sqrt(-2", "(-2")),
        (
            "other method",
            "from statistics import NormalDist\ndef normal(r, m, sd): return NormalDist(m, sd).inv_cdf(r())",
        ),
        ("angle too small", ("2 * pi * ", "")),
        (
            "other uniforms",
            "rng = np.random.default_rng(1)\ndef normal(r, mean, sd): return rng.normal(mean, sd)",
        ),
        ("forbidden call", "def normal(r, mean, sd): return ds.Normal(mean=mean, sd=sd).ppf(r())"),
    ],
    "21-pairs": [
        (
            None,
            "def pair_results(f, us): return np.mean([f(np.array(us)), f(1 - np.array(us))], axis=0)",
        ),
        ("wrong partner", ("f(1 - u)", "f(-u)")),
        ("sum for mean", (") / 2 for", ") for")),
    ],
    "21-control": [
        (
            None,
            (
                "slope, _ = np.polyfit(controls, results, 1)",
                "slope = np.cov(controls, results)[0, 1] / np.var(controls, ddof=1)",
            ),
        ),
        ("added", ("- slope", "+ slope")),
        ("mean of the sample", ("- true_mean", "- np.mean(controls)")),
    ],
    "21-order": [
        (None, "its_profit = round(its_profit, 1)"),
        ("no refund", ("refund * (bought", "0 * (bought")),
        ("not the best", "best_order = 50; its_profit = profits[50]"),
        ("figure not from the function", "best_order = 50"),
    ],
}


def by_hand(n):
    x = (sqrt(stats.chi2(2).ppf(n[1])) * np.exp(2j * pi * n[0])).real
    return x, n[2] + n[3] * x


def mean_profit(bought, demands, cost, price, refund):
    return (price - cost) * bought - (price - refund) * fmean(max(bought - d, 0) for d in demands)


def order(n):
    profits = {bought: mean_profit(bought, n.given.demands, *n[:3]) for bought in range(20, 121, 5)}
    return mean_profit, max(profits, key=profits.get), max(profits.values())


SOLVERS = {"21-by-hand": by_hand, "21-order": order}


class TestSheet(SheetTests):
    pass
