from itertools import product

import numpy as np
from scipy import stats

from tests.checks.sheets.harness import SheetTests, first_below

ANSWERS = {
    "20-chi": [
        (None, "statistic, degrees = 10.6, 3.0"),
        ("not divided", "statistic = 106"),
        ("fitting forgotten", "degrees = 5"),
    ],
    "20-bootstrap": [
        (
            None,
            "import random\ndef bootstrap(v, f):\n    rng = random.Random(1)\n    a = sorted(f(rng.choices(v, k=len(v))) for _ in range(1000))\n    return a[25], a[974]",
        ),
        (
            None,
            "from scipy import stats\ndef bootstrap(v, f): return stats.bootstrap([v], f, n_resamples=1000, method='percentile', random_state=1).confidence_interval",
        ),
        ("not put back", ("size=len(values)", "size=len(values), replace=False")),
        ("not a resample", ("size=len(values)", "size=50")),
        ("wrong ends", ("[0.025, 0.975]", "[0.05, 0.95]")),
        ("too few", "def bootstrap(v, f): return 0.8 * f(v), 1.2 * f(v)"),
    ],
    "20-replay": [
        (None, "logged_wait, replayed_wait = round(logged_wait, 2), round(replayed_wait, 2)"),
        ("not replayed", "replayed_wait = logged_wait"),
        (
            "time in system",
            ("logged.append(start - arrival)", "logged.append(start + service - arrival)"),
        ),
    ],
    "20-hold-ups": [
        (
            None,
            "def hold_ups(a, s, b): return np.array(b) - np.maximum(a, np.append(0, np.add(b, s)[:-1]))",
        ),
        ("wait", ("max(arrival, end)", "arrival")),
        ("idle time", ("max(arrival, end)", "end")),
    ],
    "20-mend": [
        (None, ("return starts", "return np.round(starts, 2)")),
        ("obvious model", ("if is_due and", "if False and")),
        ("wrong", ("+ 20,", "+ 21,")),
        (
            "fits the log only",
            "def my_counter(a, s): return next((d.starts for d in log.days if d.arrivals == a), a)",
        ),
    ],
    "20-faster": [
        (None, "its_mean_wait = round(its_mean_wait, 2)"),
        ("figure not from the function", "cut = 30"),
        ("not the best", ("cut = 15", "cut = 30")),
        ("misses the target", ("cut = 15", "cut = 0")),
    ],
}
NEEDS = {"20-faster": ["20-mend"]}


def counter(habit, when, away):
    def model(arrivals, services):
        starts, free = [], 0
        for k, (arrival, service) in enumerate(zip(arrivals, services, strict=True), 1):
            starts.append(arrival + away * (habit == "idle") if arrival > free else free)
            free = starts[-1] + service
            is_alone = k < len(arrivals) and arrivals[k] > free
            if {"count": k % when == 0, "long": service > when, "errand": is_alone}.get(habit):
                free += away
        return starts

    return model


def with_a_van(arrivals, services):
    starts, free = [], 0
    for arrival, service in zip(arrivals, services, strict=True):
        if max(starts, default=0) < 200 <= max(arrival, free):
            free = max(free, 200) + 20
        starts.append(max(arrival, free))
        free = starts[-1] + service
    return starts


def found_in(days):
    """The log is enough to tell the rule."""
    rules = product(("count", "long", "idle", "errand"), range(1, 15), range(1, 12))
    models = [with_a_van, *(counter(*rule) for rule in rules)]
    return next(
        m for m in models if all(np.allclose(m(d.arrivals, d.services), d.starts) for d in days)
    )


def mean_wait(days, model, cut=0):
    waits = [
        np.subtract(model(d.arrivals, np.multiply(d.services, 1 - cut / 100)), d.arrivals)
        for d in days
    ]
    return np.concatenate(waits).mean()


def faster(n):
    model = found_in(n.given.days)
    return model, *first_below(
        {cut: mean_wait(n.given.days, model, cut) for cut in range(0, 31, 5)}, n[-1]
    )


SOLVERS = {
    "20-chi": lambda n: (stats.chisquare(n[-6:]).statistic, 3 if "gamma" in n.given.text else 4),
    "20-replay": lambda n: [
        mean_wait(n.given.days, m) for m in (found_in(n.given.days), counter("", 1, 0))
    ],
    "20-mend": lambda n: [found_in(n.given.days)],
    "20-faster": faster,
}


class TestSheet(SheetTests):
    pass
