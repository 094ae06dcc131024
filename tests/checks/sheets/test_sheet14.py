import numpy as np
from matplotlib import pyplot
from scipy import stats

from tests.checks.sheets.harness import SheetTests, interval

ANSWERS = {
    "14-pairs": [
        (None, "change, half_width = -3, 1.76"),
        ("wrong way round", "change = 3"),
        (
            "unpaired",
            "half_width = 2.776 * sqrt((variance([12, 20, 8, 25, 15]) + variance([10, 16, 7, 21, "
            "11])) / 5)",
        ),
    ],
    "14-effects": [
        (None, "clerk_effect, kiosk_effect, interaction = -10, -4, 2"),
        ("one at a time", "clerk_effect = -12"),
        ("not halved", "interaction = 4"),
    ],
    "14-differences": [
        (
            None,
            "def differences(a, b, n):\n    return [-a(s) + b(s) for s in range(100, 100 + 7 * n, "
            "7)]",
        ),
        ("not common", ("run_b(seed)", "run_b(seed + n)")),
        ("seed repeated", ("run_b(seed) - run_a(seed)", "run_b(1) - run_a(1)")),
        ("wrong way round", ("run_b(seed) - run_a(seed)", "run_a(seed) - run_b(seed)")),
    ],
    "14-f-ratio": [
        (None, "from scipy import stats\ndef f_ratio(g): return stats.f_oneway(*g).statistic"),
        ("n left out", ("len(groups[0]) * ", "")),
        ("groups for runs", ("len(groups[0])", "len(groups)")),
    ],
    "14-in-step": [
        (None, ('streams["repairs"]', 'streams["gaps"]')),
        (
            "drawn only if served",
            (
                '        repair = ds.Exponential(mean=12).draw(streams["repairs"])\n        if min(free_at) <= now:\n',
                '        if min(free_at) <= now:\n            repair = ds.Exponential(mean=12).draw(streams["repairs"])\n',
            ),
        ),
        ("seed unused", ("streams = ds.Streams(seed)", "streams = ds.Streams(1)")),
    ],
    "14-cheapest": [
        (None, "choice, its_change = 'c', -11.3"),
        ("misses the target", "choice = 'A'"),
        ("not the cheapest", "choice = 'D'"),
        ("days for hours", "its_change = -0.42"),
    ],
    "14-plot": [
        (None, ("errorbar(name, saved.mean, yerr", "errorbar(saved.mean, name, xerr")),
        ("no interval", ("yerr=saved", "yerr=2 * saved")),
        ("no estimate", ("stands.now, offer", "offer, stands.now")),
    ],
    "14-offer": [
        (None, 'choice, its_change = "offer b", (-11.8, -7.0)'),
        ("interval not from the function", "its_change = ds.confidence_interval([-9, -10] * 10)"),
        ("misses the target", ('"B"', '"A"')),
        ("not the best", ('"B"', '"D"')),
    ],
}
NEEDS = {"14-plot": ["14-differences"], "14-offer": ["14-differences"]}
SHORT_CUTS = {
    "14-cheapest": "choice, its_change = 'C', -9.5",
}


def effects(n):
    neither, kiosk, clerk, both = n
    signs = (-1, -1, 1, 1), (-1, 1, -1, 1), (1, -1, -1, 1)
    return [(a * neither + b * kiosk + c * clerk + d * both) / 2 for a, b, c, d in signs]


def differences(run_a, run_b, n):
    return np.array([[run_a(seed), run_b(seed)] for seed in range(50, 50 + n)]) @ [-1, 1]


def intervals(n):
    found = {name: differences(n.given.now, run, 20) for name, run in n.given.offers.items()}
    return {name: stats.ttest_1samp(d, 0).confidence_interval() for name, d in found.items()}


def plot(n):
    ax = pyplot.figure().subplots()
    for name, ends in intervals(n).items():
        ax.plot([name], [np.mean(ends)], "o", [name, name], ends, "-")
    ax.set(xlabel="offer", ylabel="change")
    pyplot.close("all")
    return differences, ax


def offer(n):
    return differences, *next(pair for pair in intervals(n).items() if pair[1][1] < -n[0])


SOLVERS = {
    "14-plot": plot,
    "14-offer": offer,
    "14-pairs": lambda n: interval([b - a for a, b in zip(n[5:10], n[10:], strict=True)], 2.776),
    "14-effects": effects,
}


class TestSheet(SheetTests):
    pass
