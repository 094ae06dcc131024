import math
import random
from itertools import islice

import numpy as np
import pytest
from scipy import integrate, stats

import desteach as ds
from desteach.randomness import as_distribution

MIXTURE = ds.Hyperexponential(probabilities=[0.8, 0.2], rates=[0.8333, 5])
TABLE = ds.Discrete(values=[3, 1, 2], probabilities=[0.1, 0.6, 0.3])
PAIRS = [
    (ds.Exponential(mean=8), stats.expon(scale=8)),
    (ds.Exponential(rate=0.125), stats.expon(scale=8)),
    (ds.Uniform(low=2, high=5), stats.uniform(2, 3)),
    (ds.Gamma(mean=4, sd=2), stats.gamma(4, scale=1)),
    (ds.Gamma(mean=3, sd=6), stats.gamma(0.25, scale=12)),
    (ds.Gamma(shape=16, scale=0.5), stats.gamma(16, scale=0.5)),
    (ds.Erlang(mean=6, k=3), stats.erlang(3, scale=2)),
    (
        ds.Lognormal(mean=math.exp(1.5), sd=math.sqrt(math.e**4 - math.e**3)),
        stats.lognorm(1, scale=math.e),
    ),
    (ds.Weibull(shape=2, scale=math.sqrt(2)), stats.rayleigh()),
    (ds.Normal(mean=-1, sd=3), stats.norm(-1, 3)),
    (ds.TruncatedNormal(mean=0, sd=2), stats.halfnorm(scale=2)),
    (ds.TruncatedNormal(mean=4, sd=2, low=2, high=8), stats.truncnorm(-1, 2, 4, 2)),
    (ds.Triangular(low=2, mode=3, high=7), stats.trapezoid(0.2, 0.2, 2, 5)),
    (ds.Beta(alpha=3, beta=1, low=1, high=5), stats.powerlaw(3, 1, 4)),
    (ds.Pareto(mean=3, k=3), stats.lomax(3, 2, 2)),
    (ds.Hyperexponential(probabilities=[0.3, 0.7], rates=[2, 2]), stats.expon(scale=0.5)),
    (
        ds.Empirical(edges=[0, 5, 15], counts=[14, 6]),
        stats.rv_histogram(([14, 6], [0, 5, 15]), density=False),
    ),
    (ds.Poisson(mean=3), stats.poisson(3)),
    (ds.Binomial(n=10, p=0.2), stats.binom(10, 0.2)),
    (ds.IntegerUniform(low=1, high=6), stats.randint(1, 7)),
    (TABLE, stats.rv_discrete(values=([1, 2, 3], [0.6, 0.3, 0.1]))),
    (ds.Empirical(data=[1, 9, 1, 4]), stats.rv_discrete(values=([1, 4, 9], [0.5, 0.25, 0.25]))),
]
EVERY = [ours for ours, _ in PAIRS] + [
    MIXTURE,
    ds.Constant(8),
    ds.Density(lambda x: 8 * x, low=0, high=0.5),
    as_distribution(stats.logistic(3)),
    as_distribution(stats.geom(0.3)),
]


@pytest.mark.parametrize(("ours", "theirs"), PAIRS, ids=[str(ours) for ours, _ in PAIRS])
def test_against_scipy(ours, theirs):
    x, u = np.linspace(-1, 20, 43) + 0.01 * (not ours.is_discrete), np.linspace(0.013, 0.993, 21)
    assert (ours.mean, ours.sd) == pytest.approx((theirs.mean(), theirs.std()))
    assert ours.support == pytest.approx(theirs.support())
    assert ours.ppf([0, 1]) == pytest.approx(theirs.support())
    assert ours.cdf(x) == pytest.approx(theirs.cdf(x))
    assert ours.pdf(x) == pytest.approx(theirs.pmf(x) if ours.is_discrete else theirs.pdf(x))
    assert ours.ppf(u) == pytest.approx(theirs.ppf(u))
    assert type(ours.cdf(3)) is type(ours.ppf(0.5)) is type(ours.pdf(3)) is float
    assert ours.sample(9, seed=1) == pytest.approx(theirs.ppf(np.random.default_rng(1).random(9)))
    assert eval(f"ds.{ours!r}").mean == pytest.approx(ours.mean)


@pytest.mark.parametrize("law", EVERY, ids=str)
def test_one_at_a_time_is_the_same_as_a_block(law):
    assert list(islice(law.stream(seed=3), 100)) == law.sample(100, seed=3).tolist()
    for source in (
        lambda: np.random.default_rng(3),
        lambda: random.Random(3),
        lambda: ds.LCG(a=5, c=3, m=16, seed=7),  # it gives 0 as well
        lambda: ds.Digits("00 60 99 " * 14),
    ):
        one = source()
        block = law.sample(40, source=source())
        assert [law.draw(one) for _ in range(40)] == block.tolist()
        assert np.isfinite(block).all()
        assert law.support[0] <= block.min() <= block.max() <= law.support[1]


def test_a_probability_of_60_percent_gets_the_digits_00_to_59():
    assert np.bincount(TABLE.sample(100, source=ds.Digits(range(100)))).tolist() == [0, 60, 30, 10]
    tenths = ds.Discrete(values=range(10), probabilities=[0.1] * 10)
    for law in (tenths, ds.IntegerUniform(low=0, high=9)):
        assert law.sample(10, source=ds.Digits("0123456789", width=1)).tolist() == [*range(10)]
        assert law.ppf([0.1, 0.3, 0.8]).tolist() == [0, 2, 7]
    assert ds.Uniform(low=2, high=5).sample(2, source=[0.27, 0.5]) == pytest.approx([2.81, 3.5])


def test_a_mixture_of_exponentials():
    u = np.array([1e-9, 0.1, 0.5, 0.9, 1 - 1e-9])
    x = MIXTURE.ppf(u)
    assert 0.8 * np.exp(-0.8333 * x) + 0.2 * np.exp(-5 * x) == pytest.approx(1 - u, rel=1e-9)
    second = integrate.quad(lambda x: x**2 * MIXTURE.pdf(x), 0, np.inf)[0]
    assert (MIXTURE.mean, MIXTURE.variance) == pytest.approx((1, second - 1), rel=2e-4)
    wide = ds.Hyperexponential(probabilities=[0.999, 0.001], rates=[1e4, 1e-4])
    assert wide.cdf(wide.ppf(u[1:])) == pytest.approx(u[1:])


def test_an_infinite_variance_is_infinite():
    assert ds.Pareto(mean=8, k=1.05).sd == ds.Pareto(mean=8, k=2).variance == math.inf
    assert ds.Pareto(mean=8, k=2.05).sd == pytest.approx(
        stats.pareto(2.05, 0, 8 * 1.05 / 2.05).std()
    )
    assert as_distribution(stats.t(2)).sd == as_distribution(stats.cauchy()).sd == math.inf


def test_constant():
    eight = ds.Constant(8)
    assert (eight.mean, eight.sd, eight.ppf(0.3)) == (8, 0, 8)
    assert eight.cdf([7.9, 8]).tolist() == [0, 1]
    assert eight.sample(2).tolist() == [8, 8]


def test_a_distribution_from_scipy_works_where_ours_do():
    ours, theirs = (
        ds.models.queue(gaps, service, customers=200, seed=1).waits
        for gaps, service in (
            (ds.Exponential(mean=5), ds.Poisson(mean=4)),
            (stats.expon(scale=5), stats.poisson(4)),
        )
    )
    assert theirs == pytest.approx(ours)
    assert ds.models.call_center_a(gaps=stats.uniform(2, 2), seed=1).calls
    with pytest.raises(ValueError, match=r"norm\(5, 1\) can be negative"):
        ds.models.queue([1], stats.norm(5, 1))
    if hasattr(stats, "Uniform"):
        assert as_distribution(stats.Uniform(a=2, b=4)).sample(1, source=[0.25]) == [2.5]


def test_named_streams_are_independent_and_disturb_no_other():
    uniform = ds.Uniform(low=0, high=1)
    assert uniform.sample(5, seed=7).tolist() == np.random.default_rng(7).random(5).tolist()
    a, b = (list(islice(uniform.stream(7, name), 2000)) for name in "ab")
    assert abs(np.corrcoef(a, b)[0, 1]) < 0.08
    streams = ds.Streams(7)
    assert [(streams["new"].random(), streams["a"].random())[1] for _ in range(9)] == a[:9]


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
        (lambda: ds.Erlang(mean=1, k=2.5), "k must be a whole number"),
        (lambda: ds.Pareto(mean=1, k=1), "k must be above 1"),
        (lambda: ds.Triangular(low=1, mode=5, high=3), "mode"),
        (lambda: ds.TruncatedNormal(mean=1, sd=1, high=-1), "below high"),
        (lambda: ds.Beta(alpha=0, beta=1), "alpha must be above zero"),
        (lambda: ds.Binomial(n=5, p=20), "write 0.2"),
        (lambda: ds.IntegerUniform(low=6, high=1), "high must be a whole number from 6"),
        (lambda: ds.Poisson(mean=-1), "mean must be above zero"),
        (lambda: ds.Hyperexponential(probabilities=[0.5, 0.4], rates=[1, 2]), "add up to 0.9"),
        (lambda: ds.Hyperexponential(probabilities=[1], rates=[1, 2]), "Give one each"),
        (lambda: ds.Hyperexponential(probabilities=[1], rates=[0]), "rates must be above zero"),
        (lambda: ds.Discrete(values=[1, 2], probabilities=[1.5, -0.5]), "negative"),
        (lambda: ds.Discrete(values=["a"], probabilities=[1]), "values must be a list of numbers"),
        (lambda: ds.Empirical(data=[]), "data needs at least 1"),
        (lambda: ds.Empirical(data=[1, math.nan]), r"data\[1\] is nan"),
        (lambda: ds.Empirical(edges=[0, 1], counts=[1, 2]), "need 3 edges"),
        (lambda: ds.Empirical(edges=[1, 0], counts=[1]), "edges must be above"),
        (lambda: as_distribution(stats.gamma), "needs its parameters"),
        (lambda: as_distribution(stats.gamma(-1)), "does not accept"),
        (lambda: as_distribution(ds.Gamma), "must be a distribution"),
        (lambda: ds.Constant("8"), "finite number"),
        (lambda: ds.Constant(8).ppf(95), "pass 0.95"),
        (lambda: ds.Constant(8).sample(2.5), "whole number"),
        (lambda: ds.Constant(8).sample(2, seed=-1), "seed"),
        (lambda: TABLE.sample(2, seed=1, source=[0.1, 0.2]), "not both"),
        (lambda: TABLE.sample(2, source=[27, 43]), r"Digits\("),
        (lambda: TABLE.sample(2, source=[0.5]), "ran out"),
        (lambda: TABLE.sample(2, source=ds.Digits("123")), "ran out after 1"),
        (lambda: TABLE.draw([0.5]), "moves on"),
        (lambda: ds.Digits("0.27"), "as text"),
    ],
)
def test_bad_parameters_are_refused_by_name(make, words):
    with pytest.raises((TypeError, ValueError), match=words):
        make()
