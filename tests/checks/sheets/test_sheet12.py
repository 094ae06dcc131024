from statistics import fmean

import numpy as np
from matplotlib import pyplot
from scipy import stats

from tests.checks.sheets.harness import SheetTests, interval

ANSWERS = {
    "12-kind": [
        (None, "needs_warm_up['router'] = True"),
        (None, "needs_warm_up['router'] = 'Yes'"),
        ("bakery", "needs_warm_up['bakery'] = 'yes'"),
        ("router", "needs_warm_up['router'] = 'no'"),
    ],
    "12-means": [
        (None, "half_width = 6.25"),
        ("warm-up kept", "means = [2.75, 10, 7]"),
        ("naive", "half_width = 1.8"),
    ],
    "12-lag-one": [
        (
            None,
            "import numpy as np\ndef lag_one(x):\n    d = np.array(x) - np.mean(x)\n    return "
            "d[1:] @ d[:-1] / (d @ d)",
        ),
        ("not centered", ("x - center", "x")),
        (
            "wrapped round",
            ("d[i + 1] for i in range(len(d) - 1)", "d[i - 1] for i in range(len(d))"),
        ),
    ],
    "12-mser": [
        ("forbidden call", "def best_cut(x): return ds.analysis.mser(x, 1)"),
        (
            None,
            "import numpy as np\ndef best_cut(x): return np.argmin([np.var(x[d:]) / len(x[d:]) "
            "for d in range(len(x) // 2 + 1)])",
        ),
        ("variance only", ("len(kept) ** 2", "len(kept)")),
        ("not divided", (" / len(kept) ** 2", "")),
        ("second half", ("len(values) // 2 + 1", "len(values) - 1")),
    ],
    "12-batches": [
        (
            None,
            "import numpy as np\ndef batch_means(x, b): return np.reshape(x, (b, -1)).mean(axis=1)",
        ),
        ("overlapping", ("k * size : (k + 1) * size", "k : k + size")),
        (
            "count for size",
            "def batch_means(x, b): return [mean(x[k : k + b]) for k in range(0, len(x), b)]",
        ),
    ],
    "12-long-run": [
        (None, "result = tuple(result)"),
        (
            None,
            "result = ds.confidence_interval(ds.replicate(lambda s: ds.models.queue(*parcels, "
            "customers=20_000, warm_up=1000, seed=s).mean_wait, 50))",
        ),
        ("naive", "result = ds.confidence_interval(run.waits)"),
        ("too short", "result = ds.analysis.batch_means(run.waits[:20_000])"),
        (
            "biased",
            "result = ds.confidence_interval(ds.replicate(lambda s: ds.models.queue(*parcels, "
            "customers=100, seed=s).mean_wait, 900))",
        ),
    ],
    "12-welch": [
        (None, ("plt.plot(waits.mean(axis=0))", "ds.analysis.welch(waits, 40).plot(ax)")),
        ("wrong axis", ("axis=0", "axis=1")),
        ("one run", ("waits.mean(axis=0)", "waits[3]")),
        ("warm-up too short", "warm_up = 50"),
    ],
    "12-steady": [
        (None, "found = tuple(round(end, 2) for end in found)"),
        ("warm-up kept", ("[warm_up:]", "")),
        (
            "naive",
            (
                "[warm_up:].mean() for seed in range(runs)]",
                "[warm_up:] for seed in range(runs)]\n    means = np.ravel(means)",
            ),
        ),
        ("warm-up too short", ("(500, 40, 10_000)", "(0, 350, 1000)")),
        ("too wide", ("40, 10_000", "10, 5_000")),
        ("verdict", "verdict = 'no'"),
    ],
}


def batches(n):
    means = [fmean(n[k : k + 3]) for k in (3, 6, 9)]
    return means, interval(means, 4.303)[1]


def welch(n):
    ax = pyplot.figure().subplots()
    ax.scatter(range(1500), sum(n.given.waits_of(seed, 1500) for seed in range(200)) / 200)
    ax.set(xlabel="parcel", ylabel="wait")
    pyplot.close("all")
    return ax, 600


def steady(n):
    def long_run(waits_of, warm_up, runs, parcels):
        means = [np.mean(waits_of(100 + seed, parcels)[warm_up:]) for seed in range(runs)]
        return stats.t.interval(0.95, runs - 1, np.mean(means), stats.sem(means))

    low, high = found = long_run(n.given.waits_of, *(plan := (600, 40, 30_000)))
    return long_run, plan, found, "yes" if high < n[3] else "no" if low > n[3] else "cannot tell"


SOLVERS = {
    "12-welch": welch,
    "12-steady": steady,
    "12-means": batches,
}


class TestSheet(SheetTests):
    pass
