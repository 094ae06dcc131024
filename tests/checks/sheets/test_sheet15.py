import simpy

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "15-files": [
        (None, "finish_times = (7.0, 14.0, 10.0)"),
        ("in order of asking", "finish_times = [7, 11, 14]"),
        ("no channel queue", "finish_times = [7, 7, 8]"),
    ],
    "15-stock": [
        (None, "orders = [o and 50 - p for o, p in zip([0, 1, 0, 1], [32, 12, 42, 15])]"),
        ("level for position", "orders = [0, 38, 46, 35]"),
        ("fixed amount", "orders = [0, 30, 0, 30]"),
    ],
    "15-nearest": [
        (
            None,
            "def nearest_first(h, c):\n    if not c: return []\n    n = sorted(c, key=lambda x: "
            "(x - h) ** 2)\n    return n[:1] + nearest_first(n[0], n[1:])",
        ),
        ("head not moved", "def nearest_first(h, c): return sorted(c, key=lambda x: abs(x - h))"),
        ("signed distance", ("abs(cylinder - head)", "cylinder - head")),
    ],
    "15-costs": [
        (
            None,
            "def stock_cost(x, m): return sum(max(a, -5 * a) * b for a, b in zip(x, m)) / sum(m)",
        ),
        ("negative cost", ("5 * max(-level, 0) for", "5 * min(level, 0) for")),
        ("total", ("zip(costs, months)) / sum(months)", "zip(costs, months))")),
    ],
    "15-rule": [
        (None, "its_cost = 124"),
        ("too little", "choice = 'A'"),
        ("old lead time", "its_cost = 145"),
    ],
    "15-own-dock": [
        ("order", ("outside.pop(0)", "outside.pop()")),
        ("rule left out", ("schedule(2,", "schedule(0,")),
    ],
    "15-bays": [
        (None, "fewest_bays, its_mean_time = float(fewest_bays), round(its_mean_time, 3)"),
        ("figure not from the function", "fewest_bays = 5"),
        ("function not right", "def my_dock(*case): return case[0]"),
    ],
}
NEEDS = {"15-bays": ["15-own-dock"]}
SHORT_CUTS = {
    "15-rule": "choice, its_cost = 'C', 123",
}


def discs(n):
    env, ends = simpy.Environment(), [0] * 3
    channel = simpy.PriorityResource(env)

    def file(k):
        yield env.timeout(n[3 + k] + n[9 + k])
        with channel.request(priority=n[6 + k]) as turn:
            yield turn
            yield env.timeout(n[12 + k])
        ends[k] = env.now

    for k in range(3):
        env.process(file(k))
    env.run()
    return [ends]


def reviews(n):
    s, top, position, orders = *n[:3], []
    for demand in n[5:]:
        position -= demand
        orders.append(top - position if position < s else 0)
        position += orders[-1]
    return [orders]


SOLVERS = {
    "15-files": discs,
    "15-stock": reviews,
}


class TestSheet(SheetTests):
    pass
