"""Jackson's network and machine repair, against closed forms and against their Markov chains."""

from itertools import product

import numpy as np
import pytest

import desteach as ds


def steady_shares(states, moves):
    """`moves(state)` gives each next state with its rate."""
    place, rates = {s: k for k, s in enumerate(states)}, np.zeros((len(states),) * 2)
    for state in states:
        for other, rate in moves(state):
            if other in place and other != state:
                rates[place[state], place[other]] += rate
    balance = (rates - np.diag(rates.sum(axis=1))).T
    balance[0] = 1
    return np.linalg.solve(balance, np.eye(len(states))[0])


def test_a_network_with_feedback_agrees_with_its_markov_chain():
    def moves(state):
        a, b = state
        first, second = 4 * min(a, 1), 1.5 * min(b, 2)
        yield from [((a + 1, b), 1), ((a, b + 1), 0.3), ((a - 1, b + 1), 0.6 * first)]
        yield from [((a - 1, b), 0.4 * first), ((a + 1, b - 1), 0.25 * second)]
        yield (a, b - 1), 0.75 * second

    states = list(product(range(24), repeat=2))
    present = steady_shares(states, moves) @ np.array(states)
    network = ds.theory.jackson([1, 0.3], [4, 1.5], [[0, 0.6], [0.25, 0]], [1, 2])
    assert [station.L for station in network.stations] == pytest.approx(present, rel=1e-5)
    assert pytest.approx(present.sum() / 1.3, rel=1e-5) == network.W


def test_stations_in_a_row_and_one_that_nobody_reaches():
    network = ds.theory.jackson([1, 0, 0], [2, 3, 9], [[0, 1, 0], [0, 0, 0], [1, 0, 0]])
    assert (network.rates, network.W) == ([1, 1, 0], pytest.approx(1 / (2 - 1) + 1 / (3 - 1)))
    assert "In all: L = 1.5, W = 1.5" in repr(network)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1], [3], [[1]]), "go round for ever"),
        (([1], [1.5], [[0.5]]), "Station 0 gets jobs at the rate 2. The queue is unstable"),
        (([1, 0], [3, 3], [[0, 70], [0, 0]]), "Row 0 of routing"),
        (([1, 0], [3, 3], [[0, 1], [0]]), "2 rows of 2"),
        (([1], [3, 3], [[0]]), "give 1 service_rates"),
        (([0], [3], [[0]]), "above 0"),
    ],
)
def test_a_network_that_makes_no_sense_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        ds.theory.jackson(*arguments)


@pytest.mark.parametrize(("machines", "repairers"), [(1, 1), (8, 1), (9, 3), (4, 6)])
def test_machine_repair_agrees_with_its_markov_chain(machines, repairers):
    def moves(n):
        return [(n + 1, (machines - n) * 0.1), (n - 1, min(n, repairers) * 0.4)]

    down = steady_shares(range(machines + 1), moves) @ np.arange(machines + 1)
    hall = ds.theory.machine_repair(machines, 0.1, 0.4, repairers)
    failures = 0.1 * (machines - down)
    assert (hall.down, hall.running) == pytest.approx((down, machines - down))
    assert hall.utilization == pytest.approx(failures / 0.4 / repairers)
    assert hall.Wq == pytest.approx(down / failures - 1 / 0.4, abs=1e-9)  # by Little's law


def test_one_repairer_is_erlangs_formula_turned_round():
    hall = ds.theory.machine_repair(5000, 1 / 4000, 1)
    assert hall.running == pytest.approx(4000 * (1 - ds.theory.erlang_b(5000, 4000)))
