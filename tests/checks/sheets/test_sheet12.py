from statistics import fmean

from tests.checks.sheets.harness import SheetTests, interval

ANSWERS = {
    "12-kind": [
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
}


def batches(n):
    means = [fmean(n[k : k + 3]) for k in (3, 6, 9)]
    return means, interval(means, 4.303)[1]


SOLVERS = {
    "12-means": batches,
}


class TestSheet(SheetTests):
    pass
