"""Whom a mean leaves out, models on a generator, and the textbooks' variations."""

import math

import pytest
import simpy
from hypothesis import given
from hypothesis import strategies as st

import desteach as ds


@pytest.mark.parametrize("trace", [False, True])
def test_those_who_still_wait_are_shown(trace):
    run = ds.models.queue([1] * 10, [100] + [1] * 9, until=50, trace=trace)
    assert (run.mean_wait, run.still_waiting, run.still_in_service) == (0, 9, 1)
    assert "9  (when the run ended: their waits are not counted in any mean)" in repr(run)
    assert "still" not in repr(ds.models.queue([1] * 10, [100] + [1] * 9))


@pytest.mark.parametrize(
    ("run", "name", "count"),
    [
        (ds.models.call_center_a(), "still_inside", 2),  # 8 arrivals and 6 completions
        (ds.models.call_center_b(), "still_inside", 1),  # X3
        (ds.models.gas_station(gaps=[1] * 9, fueling=[9.5] * 9, cars=3), "still_waiting", 2),
        (ds.models.ferries(1, sailing=ds.Constant(999), until=300), "overdue", 3),
    ],
)
def test_every_model_says_whom_its_means_leave_out(run, name, count):
    assert getattr(run, name) == count
    assert "not counted in any mean" in repr(run)


def test_an_overloaded_hospital_and_disc_unit_say_so():
    ward = ds.models.hospital(beds=2, at_risk=0, patients=200, seed=1)
    assert ward.still_waiting == pytest.approx(2 * ward.end_time - 200, rel=0.15)
    assert "not counted in any mean" in repr(ds.models.disc_unit(arrival_rate=1, until=500, seed=1))


def test_a_list_that_is_too_short_for_the_customers_is_reported():
    with pytest.warns(RuntimeWarning, match="100 customers, but interarrival lists only 2"):
        ds.models.queue([1, 1], [1, 1], customers=100)


@pytest.mark.parametrize("trace", [False, True])
def test_a_queue_on_an_lcg_takes_a_gap_and_then_a_service(trace):
    u = [x / 25 for x in (7, 3, 12, 23, 17, 18)]  # the published outputs
    generator = ds.LCG(a=4, c=0, m=25, seed=8)
    laws = ds.Exponential(mean=2), ds.Uniform(low=0, high=1)
    run = ds.models.queue(*laws, servers=3, customers=3, seed=generator, trace=trace)
    gaps = [-2 * math.log(1 - each) for each in u[::2]]
    assert run.customers.arrived == pytest.approx([sum(gaps[: k + 1]) for k in range(3)])
    assert run.times_in_system == pytest.approx(u[1::2])
    assert generator.next_int() == 22  # it has read nothing ahead


@pytest.mark.parametrize(
    "model",
    [
        lambda seed: ds.models.gas_station(cars=30, seed=seed),
        lambda seed: ds.models.hospital(patients=30, seed=seed),
        lambda seed: ds.models.disc_unit(until=200, seed=seed),
        lambda seed: ds.models.inventory(until=5, seed=seed),
        lambda seed: ds.models.ferries(until=500, seed=seed),
        lambda seed: ds.models.call_center_a(gaps=ds.Exponential(mean=2), seed=seed),
    ],
)
def test_every_model_runs_on_an_lcg(model):
    first, again, other = (repr(model(ds.LCG.preset("minstd", k))) for k in (77, 77, 123456789))
    assert first == again != other


def test_assigning_a_seed_starts_a_generator_again():
    generator = ds.LCG(a=4, c=0, m=25, seed=1)
    generator.seed = 8
    assert generator.next_int() == 7


def test_digits_that_run_from_01_to_00():
    orders = ds.Discrete(values=[1, 2, 3], probabilities=[0.6, 0.3, 0.1])
    digits = ds.Digits("01 60 61 90 91 00", first=1)
    assert orders.sample(6, source=digits).tolist() == [1, 1, 2, 2, 3, 3]


@given(st.lists(st.tuples(*[st.integers(1, 9)] * 3), min_size=1, max_size=15))
def test_unequal_servers_agree_with_simpy(customers):
    gaps, quick, slow = zip(*customers, strict=True)
    env, visits = simpy.Environment(), {}
    free = simpy.PriorityStore(env)
    free.items = [0, 1]

    def customer(k):
        yield env.timeout(sum(gaps[: k + 1]) + 0.25)  # so that it comes after a departure at a tie
        server = yield free.get()
        start = math.floor(env.now)
        visits[k] = ("quick", "slow")[server], start
        yield env.timeout(start + (quick, slow)[server][k] + 0.1 * server - env.now)
        free.put(server)

    for k in range(len(gaps)):
        env.process(customer(k))
    env.run()
    run = ds.models.unequal_servers(gaps, {"quick": quick, "slow": slow})
    assert [*zip(run.served_by, run.customers.started, strict=True)] == [
        *map(visits.get, range(len(gaps)))
    ]


def test_two_servers_of_one_speed_are_an_ordinary_queue():
    service = ds.Exponential(mean=1.2)
    run = ds.models.unequal_servers(
        ds.Exponential(mean=1), {"a": service, "b": service}, customers=20_000, seed=1
    )
    assert run.mean_wait == pytest.approx(ds.theory.mmc(1, 1 / 1.2, 2).Wq, rel=0.1)
    assert run.utilization_by_server["a"] > 0.62 > 0.58 > run.utilization_by_server["b"]


def test_an_inventory_with_a_starting_stock_and_an_order_on_its_way():
    run = ds.models.inventory(
        5, 9, gaps=[1] * 4, sizes=[2, 3, 1, 2], lead_time=[1.5] * 9, review=2, until=4,
        start=3, on_order={1.5: 1}, first_review=0,
    )  # fmt: skip
    # At 0 the position is 3 + 1, so it orders 5. At 2 it is 4 again.
    assert {time: level for time, level, _ in run.history} == {
        0: 3,
        1: 1,
        1.5: 7,
        2: 4,
        3: 3,
        3.5: 8,
        4: 6,
    }
    assert run.orders == 2


def test_a_stock_exactly_at_s_is_not_below_it():
    options = {"gaps": [0.01] * 3, "sizes": [0.1] * 3, "until": 1.5}
    assert ds.models.inventory(0.3, 0.6, **options).orders == 0  # 0.6 - 0.1 - 0.1 - 0.1 is less
    assert ds.models.inventory(9, 9, start=0, review=0.1, until=0.8, first_review=0.8).orders == 0


def test_a_ferry_exactly_five_minutes_late_is_on_time():
    fixed = {"sailing": ds.Constant(45.1), "loading": ds.Constant(26.7), "train_ferries": 0}
    run = ds.models.ferries(1, channel=4.1, leg=75, until=100, **fixed)
    assert (run.delays.tolist(), run.on_time) == ([5], 1)


def test_a_list_can_have_one_lead_time_for_each_order():
    options = {"gaps": [1] * 4, "sizes": [2] * 4, "review": 2, "until": 6}
    run = ds.models.inventory(5, 11, lead_time=[1], lead_time_for="order", **options)
    assert run.history[-1] == (5, 11, 0)  # ordered at the second review


def test_overtime_ends_with_the_last_departure():
    assert ds.models.queue([1] * 3, [1] * 3, until=20, close_at=10).overtime == 0
    assert ds.models.queue([1] * 3, [4] * 3, until=20, close_at=10).overtime == 3


def test_a_share_counts_those_who_are_still_inside():
    ward = ds.models.hospital(patients=10, at_risk=1, risk_stay=ds.Constant(100), seed=1)
    pump = ds.models.gas_station(gaps=ds.Constant(1), fueling=ds.Constant(100), cars=5)
    assert (ward.rejected_fraction, pump.turned_away_fraction) == (10 / 13, 5 / 8)
