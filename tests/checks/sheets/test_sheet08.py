from math import sqrt
from statistics import fmean

from scipy import stats

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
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
            "from scipy import stats\ndef distance(x, m): return stats.kstest(x, "
            "stats.expon(scale=m).cdf).statistic",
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
}
SHORT_CUTS = {
    "08-decide": "best_family, chance_over_60 = 'lognormal', 0.023",
}


SOLVERS = {
    "08-moments": lambda n: (fmean(n[:3]), sqrt(n[3]) * n[4], stats.gamma.std(n[5], scale=n[6])),
}


class TestSheet(SheetTests):
    pass
