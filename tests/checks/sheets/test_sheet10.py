from math import factorial

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "10-kendall": [
        (None, "notation = 'm / d / 2 / 7 / FIFO'"),
        ("waiting room only", "notation = 'M/D/2/5'"),
        ("swapped", "notation = 'D/M/2/7'"),
        ("capacity", "notation = 'M/D/2'"),
    ],
    "10-clinic": [
        (None, "time_in_clinic, number_waiting = 45, 4"),
        ("blocked counted", "time_in_clinic = 36"),
        ("number in service", "number_waiting = 2"),
    ],
    "10-lines": [
        (None, "wait_apart, wait_pooled, chance_of_waiting = 15, 3.79, 0.57"),
        ("time in system", "wait_apart = 20"),
        ("utilization", "chance_of_waiting = 0.75"),
    ],
    "10-time-shares": [
        (
            None,
            "import numpy as np\ndef time_shares(t, n, end): return np.bincount(n, np.diff([*t, "
            "end])) / end",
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
    "10-own-desk": [
        ("rule left out", ("not urgent[call]", "0")),
        ("one too few", ("agents + 3", "agents + 2")),
    ],
    "10-staff": [
        (None, "fewest_agents, its_share = float(fewest_agents), round(its_share, 3)"),
        ("figure not from the function", "fewest_agents = 5"),
        ("function not right", "def my_hotline(*case): return case[0]"),
    ],
}
NEEDS = {"10-staff": ["10-own-desk"]}
SHORT_CUTS = {
    "10-agents": "for_the_mean, for_nine_in_ten = 8, 9",
}


def clinic(n):
    rate = n[0] * (1 - n[1] / 100) / 60
    return n[2] / rate, round(n[2] - rate * n[3], 2)


def pooling(n):
    rho = n[0] * n[1] / 60
    last = (3 * rho) ** 3 / 6 / (1 - rho)
    chance = last / (last + sum((3 * rho) ** k / factorial(k) for k in range(3)))
    return rho / (1 - rho) * n[1], chance * n[1] / (3 - 3 * rho), round(chance, 3)


SOLVERS = {
    "10-clinic": clinic,
    "10-lines": pooling,
}


class TestSheet(SheetTests):
    pass
