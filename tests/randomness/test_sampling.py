import math

import numpy as np
import pytest
from scipy import stats

import desteach as ds
from desteach import sampling


def test_composition():
    parts = [ds.Uniform(low=0, high=10), stats.uniform(100, 10)]
    by_hand = sampling.composition(parts, [0.6, 0.4], 2, source=ds.Digits("59 50 60 10"))
    assert by_hand.steps == [(0.59, 0, 0.5, 5), (0.6, 1, 0.1, 101)]
    fast, slow = ds.Exponential(rate=5), ds.Exponential(rate=1)
    values = sampling.composition([fast, slow], [0.2, 0.8], 5000, seed=1).values
    test = stats.kstest(values, lambda x: 1 - 0.2 * np.exp(-5 * x) - 0.8 * np.exp(-x))
    assert test.pvalue > 0.001


def test_acceptance_rejection():
    by_hand = sampling.acceptance_rejection(lambda x: x, 0, 2, 2, 1, source=[0.25, 0.5, 0.75, 0.5])
    assert by_hand.steps == [(0.5, 1, 0.5, False), (1.5, 1, 1.5, True)]
    run = sampling.acceptance_rejection(lambda x: 6 * x * (1 - x), 0, 1, 2, 5000, seed=1)
    assert stats.kstest(run.values, stats.beta(2, 2).cdf).pvalue > 0.001
    assert 5000 / len(run.steps) == pytest.approx(1 / 2, abs=0.02)
    same = sampling.acceptance_rejection(stats.beta(2, 2), 0, 1, 2, 20, seed=1)
    assert same.values.tolist() == run.values[:20].tolist()


def test_poisson_gaps_and_counts():
    run = sampling.poisson_process(rate=3, until=5000, seed=1)
    assert stats.kstest(run.gaps, stats.expon(scale=1 / 3).cdf).pvalue > 0.001
    counts = run.counts(2)
    assert (len(counts), counts.sum()) == (2500, len(run.times))
    assert (counts.mean(), counts.var()) == pytest.approx((6, 6), rel=0.08)
    assert run.steps[0].gap == pytest.approx(-math.log(1 - run.steps[0].u) / 3)
    one_by_one = sampling.poisson_process(rate=3, until=200, source=np.random.default_rng(1))
    assert one_by_one.steps == run.steps[: len(one_by_one.steps)]


def test_renewal_counts_vary_as_the_gaps_do():
    regular = sampling.renewal_process(ds.Constant(0.1), until=3)
    assert regular.counts(0.3).tolist() == [3] * 10
    counts = sampling.renewal_process(stats.erlang(4, scale=0.25), 100_000, seed=1).counts(50)
    assert counts.var() / counts.mean() == pytest.approx(1 / 4, rel=0.12)


def test_thinning():
    run = sampling.thinning(lambda t: 2 * t, ceiling=200, until=100, seed=1)
    assert len(run.times) == pytest.approx(100**2, rel=0.03)
    assert stats.kstest(run.times, lambda t: (t / 100) ** 2).pvalue > 0.001
    assert [dart.x for dart in run.steps if dart.y < 2 * dart.x] == run.times.tolist()


@pytest.mark.parametrize(
    ("run", "words"),
    [
        (lambda: sampling.thinning(lambda t: t, 5, 10, seed=1), "above the ceiling"),
        (lambda: sampling.thinning(lambda t: -1, 5, 10), "rate is negative"),
        (lambda: sampling.thinning(3, 5, 10), "function of time"),
        (lambda: sampling.poisson_process(rate=1, until=1e12), "over 2,000,000 arrivals"),
        (lambda: sampling.renewal_process(ds.Constant(0), 1), "over 2,000,000 arrivals"),
        (lambda: sampling.renewal_process(ds.Normal(mean=5, sd=1), 1), "can be negative"),
        (lambda: sampling.acceptance_rejection(lambda x: 2, 0, 1, 1, 5), "above the ceiling"),
        (lambda: sampling.acceptance_rejection(lambda x: 0, 0, 1, 1, 5), "Only 0 of"),
        (lambda: sampling.composition([ds.Constant(1)], [0.5], 5), "add up to 1"),
    ],
)
def test_bad_arguments(run, words):
    with pytest.raises((TypeError, ValueError), match=words):
        run()
