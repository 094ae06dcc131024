from itertools import accumulate

import numpy as np

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "03-table": [
        (None, "table = table.upper().replace('.', ',').replace('INF', '∞').replace('8,7', '-')"),
        ("started a service while busy", ("2.7  3.1", "2.7  2.6")),
        ("left tD set when idle", ("5.8  inf", "5.8  4.4")),
        (
            "admitted after closing",
            ("after hours  9.1  5   5   0  8.7  inf", "arrival 8.7 6 4 2 inf 9.1"),
        ),
    ],
    "03-read": [
        (None, "mean_time_inside, overtime, mean_number_inside = 2.1, 1.1, 1.15"),
        (None, "mean_number_inside = 1.154"),
        ("wait only", "mean_time_inside = 0.74"),
        ("end for overtime", "overtime = 9.1"),
        ("plain mean", "mean_number_inside = 1.3"),
        ("divided by T", "mean_number_inside = 1.3125"),
        ("rounding", "mean_time_inside = 2.13"),
    ],
    "03-time-average": [
        (None, "import numpy as np\ndef time_average(t, n, e): return np.diff(t + [e]) @ n / e"),
        ("plain mean", "def time_average(t, n, e): return sum(n) / len(n)"),
        ("last stretch left out", ("enumerate(levels)", "enumerate(levels[:-1])")),
        ("area for mean", (") / end", ")")),
    ],
    "03-small-bar": [
        (None, ("if bar.n < room:", "if not bar.n + 1 > room:")),
        (None, ("departures.append(sim.now)", "departures.append(round(sim.now, 2))")),
        (
            None,
            "def small_bar(gaps, services, room):\n"
            "    t, out = 0, []\n"
            "    for gap in gaps:\n"
            "        t += gap\n"
            "        if len(out) < room or out[-room] < t:\n"
            "            out.append(max(out[-1:] + [t]) + services.pop(0))\n"
            "    return out",
        ),
        ("one too many", ("bar.n < room", "bar.n <= room")),
        ("room ignored", ("bar.n < room", "True")),
        ("queue never served", ("if bar.n > 0", "if False")),
        ("forgot the next arrival", ("        expect_customer()\n", "")),
        (
            "stops when full",
            (
                "expect_customer()\n        if bar.n < room:",
                "if bar.n < room:\n            expect_customer()",
            ),
        ),
        ("time for delay", ("schedule(next(services)", "schedule(sim.now + next(services)")),
        ("empty", ("departures.append(sim.now)", "pass")),
        ("crash", ("next(services), departure)", "next(services), departure())")),
    ],
    "03-waits": [
        (None, ("append(sim.now)", "append(sum(gaps[: i + 1]))")),
        ("wait equals the clock", ("append(sim.now)", "append(0)")),
        ("time in system", ("sim.now - bar", "services[len(waits)] + sim.now - bar")),
    ],
    "03-closing-time": [
        (None, "closing_time = 8.0"),
        ("too late", "closing_time = 12"),
        ("too early", "closing_time = 7"),
        ("counted the latecomers", "customers_served = 14"),
    ],
    "03-own-bar": [
        ("one too many", ("inside < 4", "inside <= 4")),
        ("rule left out", ("% 3 == 0", "< 0")),
        ("ties", (", priority=1", "")),
        ("unserved left out", ("return left", "return [t for t in left if t]")),
        ("wrong", ("sim.now < T", "sim.now <= T")),
    ],
    "03-last-call": [
        (None, "closing_time, last_leaves = float(closing_time), round(last_leaves, 3)"),
        ("figure not from the function", "closing_time = 55"),
        ("function not right", "def my_bar(*case): return case[0]"),
    ],
}
NEEDS = {"03-last-call": ["03-own-bar"]}


def evening(n):
    arrivals, leaves = [round(t, 1) for t in accumulate(n[6:12])], []
    for time, service in zip(arrivals[:5], n[12:17], strict=True):
        leaves.append(round(max([time, *leaves]) + service, 1))
    return arrivals, leaves


def matinee(n):
    (arrivals, leaves), rows = evening(n), []
    for t in sorted(arrivals[:5] + leaves):
        came, left = (sum(time <= t for time in times) for times in (arrivals[:5], leaves))
        event, due = "departure" if t in leaves else "arrival", leaves[left] if came > left else "-"
        rows.append(f"{event} {t} {came} {left} {came - left} {arrivals[came]} {due}")
    return ["\n".join(rows)]


def indicators(n):
    times, levels = n[1:12], n[12:]
    total = np.diff(times) @ levels[:-1]
    return total / 5, times[-1] - 8, total / times[-1]


SOLVERS = {
    "03-table": matinee,
    "03-read": indicators,
}


class TestSheet(SheetTests):
    pass
