from scipy import stats

from tests.checks.sheets.harness import SheetTests, namespace_after

ANSWERS = {
    "13-erlang-b": [
        ("forbidden call", "erlang_b = ds.theory.erlang_b"),
        (None, "def erlang_b(c, a): return 1 if c == 0 else 1 / (1 + c / a / erlang_b(c - 1, a))"),
        ("sum stops early", ("sum(terms)", "sum(terms[:-1])")),
        ("one server short", ("servers + 1", "servers")),
    ],
    "13-system": [
        (
            None,
            "def blocked_fraction(gaps, services, c):\n    sim, s, t = ds.Simulation(), "
            "dict(busy=0, lost=0), 0\n    def leave(): s['busy'] -= 1\n    def come(x):\n        "
            "if s['busy'] == c: s['lost'] += 1\n        else:\n            s['busy'] += 1\n       "
            "     sim.schedule(x, leave)\n    for g, x in zip(gaps, services): sim.schedule_at(t "
            ":= t + g, come, x)\n    sim.run()\n    return s['lost'] / len(gaps)",
        ),
        ("gaps for times", ("now += gap", "now = gap")),
        ("duration for time", ("now + service", "service")),
        ("a server too many", ("[0] * servers", "[0] * (servers + 1)")),
        ("blocked per served", ("/ len(gaps)", "/ (len(gaps) - blocked)")),
    ],
    "13-samplers": [
        ("shares swapped", ("< 0.8", "> 0.8")),
        (
            None,
            "def erlang_gap(r): return -log(r() * r()) / 2\ndef own_service(r): return 16 * r()",
        ),
        (
            "counts for gaps",
            "def poisson_gap(r):\n    n, p = 0, r()\n    while p > 0.36788:\n        n, p = n + "
            "1, p * r()\n    return n",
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
        ("forbidden call", "def interval(x): return ds.confidence_interval(x)"),
        (None, "def interval(x): return stats.t.interval(0.95, len(x) - 1, mean(x), stats.sem(x))"),
        (
            "normal and divide by n",
            ("stats.t.ppf(0.975, len(values) - 1) * stdev(values)", "1.96 * np.std(values)"),
        ),
        ("t fixed", ("stats.t.ppf(0.975, len(values) - 1)", "2.262")),
    ],
    "13-seeds": [
        (
            None,
            "def inputs(g, s, run, n):\n    r = np.random.default_rng(run).random\n    return "
            "[g(r) for _ in range(n)], [s(r) for _ in range(n)]",
        ),
        (
            "shared between runs",
            "def inputs(g, s, run, n):\n    a, b = (np.random.default_rng(k * (run + 1)).random "
            "for k in (17, 34))\n    return [g(a) for _ in range(n)], [s(b) for _ in range(n)]",
        ),
        (
            "shared in a run",
            "def inputs(g, s, run, n):\n    a, b = (np.random.default_rng(run).random for _ in "
            "'ab')\n    return [g(a) for _ in range(n)], [s(b) for _ in range(n)]",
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
    "13-study": [
        (None, ("range(10)", "range(5, 15)")),
        ("same run", ("service, run,", "service, 0,")),
        ("wrong length", ("range(10)", "range(3)")),
        ("wrong", ("gaps, services = inputs", "services, gaps = inputs")),
    ],
    "13-report": [
        (None, "agree = {name.upper() for name in agree}"),
        ("wrong sampler", "cases['bursty'] = cases['exponential']"),
        ("interval not from the function", "results['Pareto 1.05'] = (0.0004, 0.0038)"),
        ("verdict", "agree = list(cases)"),
    ],
}
NEEDS = {
    "13-study": ["13-erlang-b", "13-system", "13-samplers", "13-interval", "13-seeds"],
    "13-report": ["13-erlang-b", "13-system", "13-samplers", "13-interval", "13-seeds", "13-study"],
}
SHORT_CUTS = {
    "13-results": "results = {k: (v - 0.004, v + 0.004) for k, v in zip(['exponential', 'Erlang', 'bursty', 'constant', 'Pareto 2.05', 'Pareto 1.05', 'own'], [0.12, 0.093, 0.139, 0.122, 0.118, 0.003, 0.122])}; typical_mean, reason = 3.2, 'c'",
}


def report(n):
    names = namespace_after("13-report", ("10, 5000", f"{n[0]:.0f}, {n[1]:.0f}"))
    exact = stats.poisson.pmf(n[0], 8) / stats.poisson.cdf(n[0], 8)
    agree = [name for name, (low, high) in names["results"].items() if low <= exact <= high]
    return names["study"], names["cases"], names["results"], agree


SOLVERS = {
    "13-report": report,
}


class TestSheet(SheetTests):
    pass
