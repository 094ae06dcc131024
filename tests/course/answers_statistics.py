"""Sheets 05 and 10 to 14."""

ANSWERS = {
    "05-terms": [
        (None, "role['Noor'] = 'Permanent Entity'"),
        ("Noor", "role['Noor'] = 'temporary entity'"),
        ("the line", "role['the line'] = 'attribute'"),
    ],
    "05-by-hand": [
        (None, "mean_wait = '1,25'"),
        ("not cancelled", "reneged = 3"),
        ("all cars", "mean_wait = 0.71"),
        ("reneging counted", "mean_wait = (0 + 4 + 4.5 + 1.5 + 1 + 0) / 6"),
    ],
    "05-ranked": [
        (
            None,
            "def make_queue(sim): return ds.Set(sim, rank=lambda j: j.minutes - 1e9 * j.urgent)",
        ),
        ("urgent last", ("not job.urgent", "job.urgent")),
        ("urgency ignored", ("not job.urgent, ", "")),
        ("not ranked", "def make_queue(sim): return ds.Set(sim)"),
        ("crash", ("job.minutes", "job.time")),
    ],
    "05-arrival-time": [
        (None, "def waits(g, s): return ds.models.queue(g, s).waits"),
        ("wait equals the clock", ("arrived=sim.now", "arrived=0")),
        (
            "stamped at the start",
            ("rider = line.pop()\n", "rider = line.pop()\n            rider.arrived = sim.now\n"),
        ),
        ("time in system", ("- rider.arrived", "- rider.arrived + rider.minutes")),
    ],
    "05-reneging": [
        (
            None,
            (
                "        line.remove(rider)\n        shop.lost += 1",
                "        shop.lost += rider in line\n        line.remove(rider)",
            ),
        ),
        ("crash", ("sim.cancel(rider.notice)", "pass")),
        ("still served", ("line.remove(rider)", "pass")),
        ("served counted", ("return shop.lost", "return len(gaps) - shop.lost")),
    ],
    "05-forecourt": [
        (None, "its_mean_wait = 4.1"),
        ("too few", "places = 2"),
        ("too many", "places = 4"),
    ],
    "10-kendall": [
        (None, "notation = 'm / d / 2 / 7 / FIFO'"),
        ("waiting room only", "notation = 'M/D/2/5'"),
        ("swapped", "notation = 'D/M/2/7'"),
        ("capacity", "notation = 'M/D/2'"),
    ],
    "10-little": [
        (None, "time_in_clinic, number_waiting = 45, 4"),
        ("blocked counted", "time_in_clinic = 36"),
        ("number in service", "number_waiting = 2"),
    ],
    "10-pooling": [
        (None, "wait_apart, wait_pooled, chance_of_waiting = 15, 3.79, 0.57"),
        ("time in system", "wait_apart = 20"),
        ("utilization", "chance_of_waiting = 0.75"),
    ],
    "10-time-shares": [
        (
            None,
            "import numpy as np\ndef time_shares(t, n, end): return np.bincount(n, np.diff([*t, end])) / end",
        ),
        ("plain count", ("(stop - start) / end", "1 / len(levels)")),
        ("last stretch left out", ("[*times[1:], end]", "times[1:]")),
        ("not divided", (" / end", "")),
    ],
    "10-formula": [
        (None, "def mean_wait(r, m, s): return r * m / (1 - r * m) * m * (1 + (s / m) ** 2) / 2"),
        (
            "square of the sum",
            ("(mean_service**2 + sd_service**2)", "(mean_service + sd_service) ** 2"),
        ),
        ("doubled", ("(mean_service**2 + sd_service**2)", "2 * sd_service**2")),
    ],
    "10-agents": [
        (None, "for_the_mean = 8.0"),
        ("too few", "for_nine_in_ten = 8"),
        ("load for servers", "for_the_mean = 6"),
    ],
    "11-by-hand": [
        (None, "half_width = 4.05"),
        ("normal for t", ("2.776", "1.96")),
        ("no root of n", (" / sqrt(5)", "")),
        ("n degrees", ("2.776", "2.571")),
    ],
    "11-runs": [
        (None, "runs_in_all = 158"),
        ("not squared", "runs_in_all = 60"),
        ("factor only", "runs_in_all = 9"),
    ],
    "11-interval": [
        (
            None,
            "def interval(x, level): return stats.t.interval(level, len(x) - 1, mean(x), stats.sem(x))",
        ),
        ("one tail", ("1 - (1 - level) / 2", "level")),
        ("level ignored", ("1 - (1 - level) / 2", "0.975")),
        ("divide by n", ("stdev(values)", "stats.tstd(values, ddof=0)")),
    ],
    "11-indicator": [
        (
            None,
            "def longest_stay(s):\n    r = late_shift(s)\n    return r.times_in_system.max() if r.arrivals else None",
        ),
        ("empty as zero", ("default=nan", "default=0")),
        ("wait for stay", ("times_in_system", "waits")),
        ("seed unused", ("late_shift(seed)", "late_shift(1)")),
        ("crash", (", default=nan", "")),
    ],
    "11-pooled": [
        (None, "def mean_stay(s): return sum(map(sum, s)) / sum(map(len, s))"),
        ("shifts for riders", "def mean_stay(s): return mean(mean(x) for x in s if x)"),
        ("per shift", "def mean_stay(s): return sum(map(sum, s)) / len(s)"),
    ],
    "11-promise": [
        (None, "low, high = 16.9, 18.8"),
        ("too few runs", "low, high = 0.12, 0.23"),
        ("wrong side", "low, high = 0.816, 0.834"),
        ("verdict", "verdict = 'yes'"),
    ],
    "12-kind": [
        (None, "needs_warm_up['router'] = 'Yes'"),
        ("bakery", "needs_warm_up['bakery'] = 'yes'"),
        ("router", "needs_warm_up['router'] = 'no'"),
    ],
    "12-by-hand": [
        (None, "half_width = 6.25"),
        ("warm-up kept", "means = [2.75, 10, 7]"),
        ("naive", "half_width = 1.8"),
    ],
    "12-lag-one": [
        (
            None,
            "import numpy as np\ndef lag_one(x):\n    d = np.array(x) - np.mean(x)\n    return d[1:] @ d[:-1] / (d @ d)",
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
            "import numpy as np\ndef best_cut(x): return np.argmin([np.var(x[d:]) / len(x[d:]) for d in range(len(x) // 2 + 1)])",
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
            "result = ds.confidence_interval(ds.replicate(lambda s: ds.models.queue(*parcels, customers=20_000, warm_up=1000, seed=s).mean_wait, 50))",
        ),
        ("naive", "result = ds.confidence_interval(run.waits)"),
        ("too short", "result = ds.analysis.batch_means(run.waits[:20_000])"),
        (
            "biased",
            "result = ds.confidence_interval(ds.replicate(lambda s: ds.models.queue(*parcels, customers=100, seed=s).mean_wait, 900))",
        ),
    ],
    "13-erlang-b": [
        (None, "def erlang_b(c, a): return 1 if c == 0 else 1 / (1 + c / a / erlang_b(c - 1, a))"),
        ("sum stops early", ("sum(terms)", "sum(terms[:-1])")),
        ("one server short", ("servers + 1", "servers")),
    ],
    "13-system": [
        (
            None,
            "def blocked_fraction(gaps, services, c):\n    sim, s, t = ds.Simulation(), dict(busy=0, lost=0), 0\n    def leave(): s['busy'] -= 1\n    def come(x):\n        if s['busy'] == c: s['lost'] += 1\n        else:\n            s['busy'] += 1\n            sim.schedule(x, leave)\n    for g, x in zip(gaps, services): sim.schedule_at(t := t + g, come, x)\n    sim.run()\n    return s['lost'] / len(gaps)",
        ),
        ("gaps for times", ("now += gap", "now = gap")),
        ("duration for time", ("now + service", "service")),
        ("a server too many", ("[0] * servers", "[0] * (servers + 1)")),
        ("blocked per served", ("/ len(gaps)", "/ (len(gaps) - blocked)")),
    ],
    "13-samplers": [
        (
            None,
            "def erlang_gap(r): return -log(r() * r()) / 2\ndef own_service(r): return 16 * r()",
        ),
        (
            "counts for gaps",
            "def poisson_gap(r):\n    n, p = 0, r()\n    while p > 0.36788:\n        n, p = n + 1, p * r()\n    return n",
        ),
        ("rate for mean", ("/ rate", "* rate")),
        (
            "too little variance",
            "def bursty_gap(r): return 0.8 * poisson_gap(r) / 0.8333 + 0.2 * poisson_gap(r) / 5",
        ),
        ("stage for sum", (")) / 2", "))")),
        ("not scaled to the mean", ("8 * (k - 1) / k", "1")),
        ("wrong mean", ("else 15", "else 16")),
    ],
    "13-interval": [
        (None, "def interval(x): return ds.confidence_interval(x)"),
        (
            "normal and divide by n",
            ("stats.t.ppf(0.975, len(values) - 1) * stdev(values)", "1.96 * np.std(values)"),
        ),
        ("t fixed", ("stats.t.ppf(0.975, len(values) - 1)", "2.262")),
    ],
    "13-seeds": [
        (
            None,
            "def inputs(g, s, run, n):\n    r = np.random.default_rng(run).random\n    return [g(r) for _ in range(n)], [s(r) for _ in range(n)]",
        ),
        (
            "shared between runs",
            "def inputs(g, s, run, n):\n    a, b = (np.random.default_rng(k * (run + 1)).random for k in (17, 34))\n    return [g(a) for _ in range(n)], [s(b) for _ in range(n)]",
        ),
        (
            "shared in a run",
            "def inputs(g, s, run, n):\n    a, b = (np.random.default_rng(run).random for _ in 'ab')\n    return [g(a) for _ in range(n)], [s(b) for _ in range(n)]",
        ),
        ("not repeatable", ("seed=run", "")),
    ],
    "13-results": [
        (None, "typical_mean, reason = 3.9, 'C'"),
        ("Pareto 1.05", "results['Pareto 1.05'] = (0.118, 0.125)"),
        ("Erlang", "results['Erlang'] = results['exponential']"),
        ("true mean", "typical_mean = 8"),
        ("reason d", "reason = 'd'"),
    ],
    "14-paired": [
        (None, "change, half_width = -3, 1.76"),
        ("wrong way round", "change = 3"),
        (
            "unpaired",
            "half_width = 2.776 * sqrt((variance([12, 20, 8, 25, 15]) + variance([10, 16, 7, 21, 11])) / 5)",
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
            "def differences(a, b, n):\n    return [-a(s) + b(s) for s in range(100, 100 + 7 * n, 7)]",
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
}
