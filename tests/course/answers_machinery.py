"""Sheets 01 to 04."""

ANSWERS = {
    "01-waits": [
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
            "def mean_profit(s, ds): return round(5 * sum(min(s, d) for d in ds) / len(ds) - 2 * s, 2)",
        ),
        ("total for mean", ("return mean(5", "return sum(5")),
        ("sold more than the stock", ("min(stock, demand) -", "demand -")),
        ("leftovers for free", ("2 * stock for", "2 * min(stock, demand) for")),
        ("rounded", "right = mean_profit\ndef mean_profit(*a): return round(right(*a), 1)"),
    ],
    "01-decide": [
        (None, "choice, its_mean_wait = ' c', 4.9"),
        ("judged by the mean", "choice = 'B'"),
        ("not the cheapest", "choice = 'D'"),
        ("time in system", "its_mean_wait = 8.3"),
        ("one seed twice", "its_mean_wait = 3.87"),
        ("formula misapplied", "its_mean_wait = 9.26"),
    ],
    "01-method": [
        (None, "method['sign'] = 'Try'"),
        ("hotline", "method['hotline'] = 'simulate'"),
        ("ward", "method['ward'] = 'try'"),
        ("form", "method['ward'] = 'guess'"),
    ],
    "02-table": [
        (
            None,
            "table = '\\n'.join(';'.join(r.split()).replace('-', '') for r in table.splitlines())",
        ),
        ("timer left at zero", ("3   3        4", "3   0        4")),
        ("timer left at zero", ("7   2        -", "7   2        0")),
        ("counted down too soon", ("3   3        4", "3   3        3")),
        ("swapped cells", ("3   3        4    -", "3 3 - 4")),
        ("skipped a row", ("5   1        2    -\n", "")),
    ],
    "02-count-work": [
        (None, "steps, calculations, wasted_steps = 60 / 0.5, 360.0, 92"),
        ("step of one", "steps = 60"),
        ("a timer left out", "calculations = 240"),
        ("useful steps", "wasted_steps = 28"),
        ("changes for steps", "wasted_steps = 77"),
    ],
    "02-noticed-at": [
        (None, "def noticed_at(x, h): return x + -x % h"),
        ("rounded down", ("ceil", "floor")),
        ("rounded to nearest", ("math.ceil", "round")),
        ("late on a tick", "def noticed_at(x, h): return (x // h + 1) * h"),
        ("steps for time", (") * step", ")")),
    ],
    "02-clock-times": [
        (
            None,
            "def clock_times(ps, u): yield from sorted({p * k for p in ps for k in range(1, 99) if p * k <= u})",
        ),
        ("end left out", ("<= until", "< until")),
        ("start included", ("list(periods), []", "list(periods), [0]")),
        ("past the end", ("while min(due) <= until", "t = 0\n    while t < until")),
        (
            "tie visited twice",
            "def clock_times(ps, u): return sorted(p * k for p in ps for k in range(1, 99) if p * k <= u)",
        ),
        ("endless", ("time + period if", "time if")),
    ],
    "02-drift": [
        (
            None,
            "def noticed_calls(g, h): return [-(-sum(g[:i+1]) // h) * h for i in range(len(g))]",
        ),
        ("one call per step", ("while left <= 0", "if left <= 0")),
        ("true times", ("noticed.append(t)", "noticed.append(t + left)")),
    ],
    "02-choose-step": [
        (None, "best_step, steps_taken = 1 / 10, 480 / 0.1"),
        ("too coarse", "best_step = 0.25"),
        ("too fine", "best_step = 0.05"),
        ("calculations for steps", "steps_taken = 14400"),
    ],
    "03-table": [
        (None, "table = table.upper().replace('.', ',').replace('INF', '∞').replace('8,7', '-')"),
        ("started a service while busy", ("2.7  3.1", "2.7  2.6")),
        ("left tD set when idle", ("5.8  inf", "5.8  4.4")),
        (
            "admitted after closing",
            ("after hours  9.1  5   5   0  8.7  inf", "arrival 8.7 6 4 2 inf 9.1"),
        ),
    ],
    "03-indicators": [
        (None, "mean_time_inside, overtime, mean_number_inside = 1.92, 1.1, 1.05"),
        (None, "mean_number_inside = 1.06"),
        ("wait only", "mean_time_inside = 0.62"),
        ("end for overtime", "overtime = 9.1"),
        ("plain mean", "mean_number_inside = 1.3"),
        ("divided by T", "mean_number_inside = 1.2"),
        ("rounding", "mean_time_inside = 1.9"),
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
    "04-b-or-c": [
        (None, "kind = {event: letter.lower() for event, letter in kind.items()}"),
        ("the night shift begins", "kind['the night shift begins'] = 'C'"),
        ("unloading starts", "kind['unloading starts'] = 'B'"),
    ],
    "04-table": [
        (None, "table = table.lower().replace(' - ', ' idle ')"),
        ("swapped cells", ("6   X2  Y1", "6   Y1  X2")),
        ("stopped within an instant", ("6   X2  Y1", "6   Y1, X2  -")),
        ("stopped within an instant", ("5   -   -       -   X1", "5 - - X1 -")),
        ("skipped a row", ("11  -   X3      -   X2   -   -    1      1\n", "")),
    ],
    "04-c-phase": [
        (
            None,
            "def c_phase(cs):\n"
            "    for can, act in cs:\n"
            "        if can():\n"
            "            print(act.__name__, act())\n"
            "            return c_phase(cs)",
        ),
        ("stopped too soon", ("started = True\n                break", "pass")),
        ("not from the top", ("                break\n", "")),
        ("action not called", "def c_phase(cs): [act for can, act in cs if can()]"),
        ("condition not tested", "def c_phase(cs): [act() for can, act in cs if can]"),
    ],
    "04-garage": [
        (
            None,
            (
                "len(shop.queue) > 0 and shop.free_mechanics > 0 and shop.free_lifts > 0",
                "all([shop.queue, shop.free_mechanics, shop.free_lifts])",
            ),
        ),
        ("lifts ignored", (" and shop.free_lifts > 0", "")),
        ("mechanics ignored", ("shop.free_mechanics -= 1", "pass")),
        (
            "end never scheduled",
            ("sim.schedule(shop.queue.pop(0), end_repair)", "shop.queue.pop(0)"),
        ),
        ("lift counted twice", ("pop(0), end", "pop(0) + 2, end")),
        ("empty", ("return len(", "len(")),
        ("endless", ("queue.pop(0)", "queue[0]")),
    ],
    "04-car-wash": [
        (None, ("site.wet > 0 and not site.dryer_busy", "not (site.dryer_busy or site.wet == 0)")),
        ("waits for both", ("not site.dryer_busy", "not site.dryer_busy and not site.washer_busy")),
        ("dryer never busy", (" and not site.dryer_busy", "")),
    ],
    "04-upgrade": [
        (None, "upgrade, new_mean_time = 'Router', 6.98"),
        ("biggest saving", "upgrade = 'op1'"),
        ("wrong path", "upgrade = 'op2'"),
        ("before the upgrade", "new_mean_time = 16.98"),
    ],
}
