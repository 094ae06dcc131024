import simpy

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "18-by-hand": [
        (None, "leaving_days = (16.0, 9, 13, 5, 11, 18)"),
        ("in order of leaving", "leaving_days = [5, 9, 11, 13, 16, 18]"),
        ("survivor first", "leaving_days = [12, 9, 16, 5, 11, 18]"),
    ],
    "18-test": [
        (
            None,
            "arrivals = tuple(t + 0.5 for t in arrivals); expected = [t + 0.5 for t in expected]; survives = [0, 0, 1, 0, 1]",
        ),
        ("expected wrong", ("26, 29", "29, 24")),
        ("tie", ("[1, 2, 3, 6, 9]", "[1, 2, 3, 5, 9]")),
        (
            "bug not caught",
            "arrivals, risk_stays, stays = [1, 2, 3, 4, 6], [0, 3, 4, 0, 3], [6, 2, 2, 1, 5]; survives, expected = [1, 1, 1, 1, 0], [7, 10, None, 8, 9]",
        ),
        ("form", "stays = stays[1:]"),
    ],
    "18-crews": [
        (None, ("while len(firm.line) > 0 and", "while firm.line and")),
        ("one start only", ("while len", "if len")),
        ("bug still there", ("firm.free += crews[i]", "firm.free += 1")),
        ("no waiting", "def moving_firm(a, c, h, movers): return [x + y for x, y in zip(a, h)]"),
    ],
    "18-own-shuttle": [
        ("part of a rule left out", ("schedule(4,", "schedule(0,")),
        ("rule left out", ("schedule(8,", "schedule(8000,")),
        ("wrong time", ("schedule(3,", "schedule(4,")),
    ],
    "18-seats": [
        (None, "fewest_seats, its_share = float(fewest_seats), round(its_share, 3)"),
        ("figure not from the function", "fewest_seats = 4"),
        ("function not right", "def my_shuttle(*case): return case[0]"),
    ],
}
NEEDS = {"18-seats": ["18-own-shuttle"]}


def hospital(numbers):
    rows, env = numbers.given.rows, simpy.Environment()
    risk_bed, bed, left = simpy.Resource(env), simpy.Resource(env), [0] * 6

    def patient(i):
        yield env.timeout(rows["Arrives on day"][i])
        goes_on = not (rows["Risk stay"][i] and risk_bed.count)
        for place, stay in ((risk_bed, rows["Risk stay"][i]), (bed, rows["Ordinary stay"][i])):
            if goes_on and stay:
                with place.request() as turn:
                    yield turn
                    yield env.timeout(stay)
                goes_on = rows["Survives it"][i] != "no"
        left[i] = env.now

    for i in range(6):
        env.process(patient(i))
    env.run()
    return [left]


SOLVERS = {"18-by-hand": hospital}


class TestSheet(SheetTests):
    pass
