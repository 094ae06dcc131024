from itertools import accumulate

import numpy as np

from tests.checks.sheets.harness import SheetTests, first_below

ANSWERS = {
    "01-riders": [
        (None, "import numpy; rider_waits = numpy.array([0.0, 3, 1, 2, 0, 0])"),
        ("time in system", "rider_waits = [4, 6, 3, 6, 1, 2]"),
        ("start times", "rider_waits = [2, 6, 9, 11, 15, 17]"),
        ("negative wait", "rider_waits = (0, 3, 1, 2, 0, -1)"),
        ("no backlog", "rider_waits = [0, 3, 0, 1, 0, 0]"),
        ("form", "rider_waits = [0, 3, 1]"),
    ],
    "01-formula": [
        (None, "utilization, wait_now, wait_in_summer = 75, '13,5', 40.5"),
        (None, "utilization = '75%'"),
        ("upside down", "utilization = 1.33"),
        ("rate for mean", "utilization = 0.45"),
        ("time in system", "wait_now = 18"),
        ("in proportion", "wait_in_summer = 16.2"),
        ("form", "utilization = 0,75"),
    ],
    "01-idle-time": [
        ("forbidden call", "def idle_time(g, s): return ds.models.queue(g, s).end_time - sum(s)"),
        (None, "def idle_time(g, s): return max(sum(g[:i+1]) - sum(s[:i]) for i in range(len(g)))"),
        ("totals only", "def idle_time(g, s): return sum(g) - sum(s)"),
        ("riders' waits", ("max(arrival - departure, 0)", "max(departure - arrival, 0)")),
        ("first gap left out", ("return idle", "return idle - gaps[0]")),
        ("no backlog", ("max(arrival, departure) + service", "arrival + service")),
        ("no return", ("return idle", "print(idle)")),
        ("constant", "def idle_time(g, s): return 7"),
        ("crash", "def idle_time(g, s): return g[99]"),
        ("crash", "def idle_time(g, s): raise SystemExit"),
        ("endless", "def idle_time(g, s):\n    while True:\n        g = s"),
        ("form", "def idle_time(g): return 0"),
        ("form", "idle_time = 5"),
    ],
    "01-averages": [
        (
            None,
            "def mean_profit(s, ds): return round(5 * sum(min(s, d) for d in ds) / len(ds) - 2 * "
            "s, 2)",
        ),
        ("total for mean", ("return mean(5", "return sum(5")),
        ("sold more than the stock", ("min(stock, demand) -", "demand -")),
        ("leftovers for free", ("2 * stock for", "2 * min(stock, demand) for")),
        ("rounded", "right = mean_profit\ndef mean_profit(*a): return round(right(*a), 1)"),
    ],
    "01-decide": [
        (None, "choice = 'Stand C'"),
        (None, "choice, its_mean_wait = ' c', 4.9"),
        ("judged by the mean", "choice = 'B'"),
        ("not the cheapest", "choice = 'D'"),
        ("time in system", "its_mean_wait = 8.3"),
        ("one seed twice", "its_mean_wait = 3.87"),
        ("formula misapplied", "its_mean_wait = 9.26"),
    ],
    "01-method": [
        (None, "method['ward'] = 'simulation'"),
        (None, "method['sign'] = 'Try'"),
        ("hotline", "method['hotline'] = 'simulate'"),
        ("ward", "method['ward'] = 'try'"),
        ("form", "method['ward'] = 'guess'"),
    ],
    "01-stand": [
        (
            None,
            "import numpy as np\ndef waits_of(g, r):\n    walk = np.cumsum(np.append(0, np.subtract(r[:-1], g[1:])))\n    return walk - np.minimum.accumulate(walk)\ndef share_waiting(g, r, x): return (waits_of(g, r) > x).mean()\nchoice = 'Stand C'",
        ),
        ("at the limit", ("> limit", ">= limit")),
        ("figure not from the function", "its_share = 0.25"),
        ("misses the target", "choice, its_share = 'B', shares['B']"),
        ("not the best", "choice, its_share = 'D', shares['D']"),
    ],
}
SHORT_CUTS = {
    "01-decide": "choice, its_mean_wait = 'C', 4.72",
}


def waits(n):
    free, result = 0, []
    for time, repair in zip(accumulate(n[6:12]), n[12:], strict=True):
        result.append(max(free - time, 0))
        free = time + result[-1] + repair
    return [result]


def formula(n):
    spring, summer = (round(riders * n[2] / 60, 2) for riders in n[:2])
    return spring, *(rho / (1 - rho) * n[2] for rho in (spring, summer))


def share_waiting(gaps, repairs, limit):
    walk = np.cumsum(np.array([0, *repairs[:-1]]) - [0, *gaps[1:]])
    return np.mean(walk - np.minimum.accumulate(walk) > limit + 1e-9)


def stand(n):
    shares = {k: share_waiting(n.given.gaps, own, n[0]) for k, own in n.given.repairs.items()}
    return share_waiting, *first_below(shares, n[1])


SOLVERS = {
    "01-stand": stand,
    "01-riders": waits,
    "01-formula": formula,
}


class TestSheet(SheetTests):
    pass
