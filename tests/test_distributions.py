from itertools import islice

import numpy as np
import pytest
from scipy import stats

import desteach as ds

PAIRS = [
    (ds.Exponential(mean=8), stats.expon(scale=8)),
    (ds.Exponential(rate=0.125), stats.expon(scale=8)),
    (ds.Uniform(low=2, high=5), stats.uniform(2, 3)),
    (ds.Gamma(mean=4, sd=2), stats.gamma(4, scale=1)),
    (ds.Gamma(mean=3, sd=6), stats.gamma(0.25, scale=12)),
]


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_against_scipy(ours, theirs):
    x, u = np.linspace(-1, 20, 43), np.linspace(0, 1, 21)
    assert (ours.mean, ours.sd) == pytest.approx((theirs.mean(), theirs.std()))
    assert ours.cdf(x) == pytest.approx(theirs.cdf(x))
    assert ours.ppf(u) == pytest.approx(theirs.ppf(u))
    assert type(ours.cdf(3)) is type(ours.ppf(0.5)) is float
    assert stats.kstest(ours.sample(5000, seed=1), theirs.cdf).pvalue > 0.001
    assert list(islice(ours.stream(seed=3), 100)) == ours.sample(100, seed=3).tolist()


def test_constant():
    eight = ds.Constant(8)
    assert (eight.mean, eight.sd, eight.ppf(0.3)) == (8, 0, 8)
    assert eight.cdf([7.9, 8]).tolist() == [0, 1]
    assert eight.sample(2).tolist() == [8, 8]


def test_a_seed_gives_numpys_uniforms_and_named_streams_are_independent():
    uniform = ds.Uniform(low=0, high=1)
    assert uniform.sample(5, seed=7).tolist() == np.random.default_rng(7).random(5).tolist()
    a, b = (list(islice(uniform.stream(7, name), 2000)) for name in "ab")
    assert abs(np.corrcoef(a, b)[0, 1]) < 0.08


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ds.Exponential(8), "Name the parameters"),
        (lambda: ds.Exponential(), "needs mean"),
        (lambda: ds.Exponential(mean=1, rate=1), "not both"),
        (lambda: ds.Exponential(rate=0), "rate must be above zero"),
        (lambda: ds.Gamma(mean=1, sd=-1), "sd must be above zero"),
        (lambda: ds.Gamma(mean=float("nan"), sd=1), "mean must be a finite"),
        (lambda: ds.Uniform(low=5, high=2), "below high"),
        (lambda: ds.Constant("8"), "finite number"),
        (lambda: ds.Constant(8).ppf(95), "pass 0.95"),
        (lambda: ds.Constant(8).sample(2.5), "whole number"),
        (lambda: ds.Constant(8).sample(2, seed=-1), "seed"),
    ],
)
def test_bad_parameters_are_refused_by_name(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()
