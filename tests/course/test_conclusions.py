"""The lessons' conclusions, from their own code, with seeds that they do not use and longer runs.

Those that a cell checks against an exact value, or that an explorer's test holds, are not repeated.
"""

import ast
import functools
from math import inf

import nbformat
import numpy as np
import pytest
from pytest import approx

import desteach as ds
from desteach.models import demo_models
from tests.published import ROOT
from tools import pharmacy_log

FRESH = 987_000


def seeds(n):
    return range(FRESH, FRESH + n)


@functools.cache
def lesson(number, *variables):
    """Its imports and functions, and the first assignment to each of these variables."""
    [path] = (ROOT / "lessons").glob(f"{number:02}_*")
    code = "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code")
    names = {}
    for node in ast.parse(code.replace('"data/', f'"{path.parent.as_posix()}/data/')).body:
        target = ast.unparse(node.targets[0]) if isinstance(node, ast.Assign) else None
        is_wanted = target in variables and target not in names
        if is_wanted or isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef):
            exec(ast.unparse(node), names)
    return type("Lesson", (), names)


def wait(gap, service, customers=400_000, **options):
    return ds.models.queue(gap, service, customers=customers, seed=FRESH, **options).mean_wait


def test_01_either_machine_about_halves_the_wait():
    gap = ds.Exponential(mean=5)
    assert wait(gap, ds.Exponential(mean=4)) == approx(16, rel=0.06)
    assert wait(gap, ds.Constant(4)) == approx(8, rel=0.06)


def test_05_less_patience_loses_more_cars_and_shortens_the_waits():
    def day(patience):
        times = ds.Exponential(mean=4).stream(FRESH, "a"), ds.Uniform(low=2, high=5).stream(FRESH)
        run = lesson(5).gas_station(*times, patience, until=100_000)
        return run.station.turned_away + run.station.reneged, -run.waits.mean

    assert (np.diff([day(patience) for patience in (1, 2, 4, 6, 10)], axis=0) < 0).all()


def test_06_randu_has_all_three_pumps_out_about_five_times_too_often():
    us = ds.LCG.preset("randu", seed=FRESH + 1).random(15_000_000).reshape(-1, 3)
    assert (us < 0.02).all(axis=1).mean() / 0.02**3 == approx(5, abs=1.2)


def test_09_the_rush_makes_the_waits_about_ten_times_as_long():
    def of(arrivals):
        return wait(60 * np.asarray(arrivals.gaps), ds.Exponential(mean=3), None)

    rush = ds.sampling.thinning(lesson(9).rate, 30, 8 * 1500, FRESH)
    steady = ds.sampling.poisson_process(rate=90 / 8, until=8 * 1500, seed=FRESH)
    assert 6.5 < of(rush) / of(steady) < 13


def test_10_a_bank_with_the_shortest_line_is_already_mostly_pooled():
    rng, lines, waits, now = np.random.default_rng(FRESH), [[] for _ in range(4)], [], 0
    for gap, service in rng.exponential((1.25, 4), (100_000, 2)):
        now += gap
        lines = [[end for end in line if end > now] for line in lines]
        line = min(lines, key=len)
        waits.append(max(line, default=now) - now)
        line.append(now + waits[-1] + service)
    assert 3 < np.mean(waits) < 6  # against 16 with a blind choice, and 3 with one line


def test_12_adas_day_has_a_mean_wait_of_about_12():
    times = ds.Exponential(mean=5), ds.Exponential(mean=4)
    days = [ds.models.queue(*times, customers=96, seed=seed).mean_wait for seed in seeds(3000)]
    assert np.mean(days) == approx(12, abs=0.7)


def test_13_the_wrong_gaps_give_about_013_and_sometimes_get_away_with_it():
    def blocked(seed):
        times = ds.Poisson(mean=1), ds.Exponential(mean=8)
        return ds.models.queue(
            *times, 10, capacity=10, customers=10_000, seed=seed
        ).blocked_fraction

    studies = [ds.confidence_interval(ds.replicate(blocked, 10, seed)) for seed in seeds(8)]
    assert np.mean([study.mean for study in studies]) == approx(0.13, abs=0.004)
    assert sum(0.1217 in study for study in studies) < 6


def test_14_the_bed_and_the_shorter_stays_each_save_about_10_hours_and_together_13():
    def hours(**design):
        return 24 * ds.models.hospital(**design, patients=60_000, warm_up=50, seed=FRESH).mean_wait

    shorter = ds.Uniform(low=1.8, high=5.4)
    saved = hours() - np.array([hours(beds=10), hours(stay=shorter), hours(beds=10, stay=shorter)])
    assert saved == approx([10, 10, 13], abs=2)


def test_15_twice_the_discs_save_little_and_the_large_warehouse_is_among_the_worst():
    own = lesson(15)
    times = [np.mean(own.disc_unit(own.random_files(60_000, n, FRESH), n)) for n in (3, 6)]
    assert times == approx([26, 22], abs=1.2)
    rules = (20, 60), (25, 65), (20, 80), (0, 40), (60, 100)
    costs = np.array([own.store(*rule, 2400, FRESH).cost for rule in rules])
    assert costs[:3].max() < 1.04 * costs.min() and costs[3:].min() > 1.15 * costs.min()


@pytest.mark.parametrize(
    ("design", "slower", "low", "high"),
    [
        ((10, 2, 75), 0, 70, 90),
        ((10, 2, 80), 1, 99, 100),
        ((12, 2, 80), 0, 0, 80),
        ((12, 2, 90), 0, 99, 100),
        ((12, 3, 80), 1, 98.5, 100),
    ],
)
def test_17_the_share_on_time_in_later_weeks(design, slower, low, high):
    runs = [lesson(17).by_week(*design, seed, slower)[10:] for seed in seeds(8 if low == 70 else 2)]
    assert low < np.mean(runs) < high


def test_18_five_risk_beds_meet_the_target_and_lengthen_the_wait_by_a_few_hours():
    found = np.mean([[lesson(18).study(seed, n) for n in (3, 4, 5)] for seed in seeds(10)], axis=0)
    assert found[:, 0] == approx([100 * ds.theory.erlang_b(n, 2) for n in (3, 4, 5)], abs=0.7)
    assert 2 < found[2, 1] - found[0, 1] < 6


@pytest.mark.parametrize(("places", "sd", "parts"), [(1, 10, 4.5), (4, 10, 36 / 7), (1, 2, 5.8)])
def test_19_steadier_times_gain_more_than_a_rack(places, sd, parts):
    """With exponential times it is 6 (places + 2) / (places + 3)."""
    in_simpy = [lesson(19).workshop(seed, places, sd) for seed in seeds(15)]
    in_the_demo = [demo_models.workshop(seed, places, sd)["parts per hour"] for seed in seeds(50)]
    assert [np.mean(in_simpy), np.mean(in_the_demo)] == approx([parts] * 2, abs=0.06)


def test_20_the_log_is_the_generated_one():
    assert pharmacy_log.PATH.read_text(encoding="utf-8") == "".join(pharmacy_log.lines())


def test_20_the_van_decides_whether_the_target_is_met_and_costs_more_than_its_share():
    own = lesson(20, "log", "gap", "service")
    waits = [np.mean([own.a_day(s, m)["mean wait"] for s in seeds(1500)]) for m in (0, 10, 20, 25)]
    assert waits[0] == approx(5, abs=0.4) and waits[1] < 6 < 1.5 * waits[0] < waits[3]
    assert waits[2] - waits[0] > 2.3 * (waits[1] - waits[0])
    in_the_demo = [demo_models.pharmacy(seed, 25)["mean wait"] for seed in seeds(1000)]
    assert np.mean(in_the_demo) == approx(waits[3], abs=0.5)


def test_21_what_pairs_and_a_control_gain_for_a_queue():
    cart = lesson(21).cart
    waits, controls = np.array([[*cart(seed).values()] for seed in seeds(4000)]).T
    partners = np.array([cart(ds.sampling.antithetic(seed))["wait"] for seed in seeds(4000)])
    assert 0.8 < ((waits + partners) / 2).std() * 2**0.5 / waits.std() < 0.9
    corrected = ds.analysis.control_variate(waits, controls, -1)
    assert corrected.half_width / ds.confidence_interval(waits).half_width == approx(0.7, abs=0.04)


def test_21_about_50_muffins_are_best():
    own = lesson(21, "demand")
    demands = own.demand.sample(200_000, FRESH).round()
    assert max(range(30, 70), key=lambda n: own.profits(n, demands).mean()) in (49, 50)


def test_22_the_winners_interval_holds_in_about_two_contests_of_three():
    winners = [results[winner] for results, winner in map(lesson(22).contest, seeds(3000))]
    assert np.mean([120 in ds.confidence_interval(row) for row in winners]) == approx(
        2 / 3, abs=0.04
    )


def test_22_no_rule_costs_what_the_careless_search_promises():
    rules = [(s, S) for s in (20, 25, 30) for S in (60, 70)]
    cheapest = inf
    for rule in rules:
        cheapest = min(cheapest, np.mean([lesson(22).cost(seed, *rule) for seed in seeds(100)]))
    assert 115 < cheapest < 120


def test_23_only_a_second_librarian_is_clearly_enough():
    own = lesson(23, "timed", "fit", "question", "designs")
    means = [np.mean([own.run(seed, design) for seed in seeds(2000)]) for design in own.designs]
    assert means == approx([12.7, 10.1, 0.4], abs=0.7)
