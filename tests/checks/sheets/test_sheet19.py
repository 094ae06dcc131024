from tests.checks.sheets.harness import SheetTests, namespace_after

ANSWERS = {
    "19-rates": [
        (None, "bench_rate, utilization, at_tester = 8, 80, 2"),
        ("one rework only", "bench_rate = 7.5"),
        ("one repairer", "utilization = 1.6"),
        ("load for number", "at_tester = 0.67"),
    ],
    "19-running": [
        (
            None,
            "from math import prod\ndef running(m, up, r, c):\n    w = [prod((m - j) * r / up / min(j + 1, c) for j in range(n)) for n in range(m + 1)]\n    return sum((m - n) * x for n, x in enumerate(w)) / sum(w)",
        ),
        ("one fast mechanic", ("min(n + 1, mechanics)", "mechanics")),
        ("down for running", ("return machines - ", "return ")),
        (
            "forbidden call",
            "def running(m, u, r, c): return ds.theory.machine_repair(m, 1 / u, 1 / r, c).running",
        ),
    ],
    "19-bugs": [
        (None, ("turn.cancel()", "turn.cancel(); washer.release(turn)")),
        ("no drying", ("yield env.timeout(4)", "env.timeout(4)")),
        ("wrong", ("turn.cancel()", "pass")),
        ("wrong", ("env.process(rinse(turn))", "yield env.process(rinse(turn))")),
    ],
    "19-own-line": [
        ("rule left out", ("env.timeout(9)", "env.timeout(9000)")),
        ("rule left out", ("priority=0 if rush[i] else 1", "priority=1")),
        ("wrong time", ("env.timeout(5)", "env.timeout(6)")),
    ],
    "19-places": [
        (None, "fewest_places, its_share = float(fewest_places), round(its_share, 3)"),
        ("figure not from the function", "fewest_places = 1"),
        ("function not right", "def my_print_shop(*case): return case[0]"),
    ],
}
NEEDS = {"19-places": ["19-own-line"]}


def rates(n):
    outside, faulty, failing, repair, test = n
    rate = sum(outside * faulty / 100 * (failing / 100) ** k for k in range(60))
    return rate, rate * repair / 120, rate / (60 / test - rate)


SOLVERS = {"19-rates": rates}


def test_the_recorder_finds_each_bug_that_is_left_alone():
    for change, kind in (
        (("turn.cancel()", "pass"), "never released"),
        (("turn.cancel()", "washer.release(turn)"), "never released"),
        (("yield env.timeout(4)", "env.timeout(4)"), "never yielded"),
        (("env.process(rinse(turn))", "rinse(turn)"), "never started"),
    ):
        found = namespace_after("19-bugs", change)["rec"].findings
        assert kind in [finding.kind for finding in found]


class TestSheet(SheetTests):
    pass
