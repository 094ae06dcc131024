"""Fitting one family, and judging the fit."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from math import floor, inf, log10

import numpy as np

from desteach.data.fitting.families import Family
from desteach.data.fitting.rounding import Rounding
from desteach.randomness import Distribution, Floats, Pareto, Uniform
from desteach.randomness.streams import generator

RESAMPLES = 199
MOST_TESTED = 2_000  # of more values than this, the test takes a random sample
MOST_REFINED = 20_000  # with more distinct values than this, rounding no longer matters
CANNOT_FIT = (ValueError, ArithmeticError)


@dataclass(frozen=True)
class Candidate:
    name: str
    distribution: Distribution
    aic: float
    distance: float  # the largest gap between its cdf and the data's
    p: float
    fitted: int  # how many parameters were estimated

    @property
    def code(self) -> str:
        """The line of Python that makes the distribution."""
        return f"ds.{self.distribution!r}"


def candidate(family: Family, x: Floats, rounding: Rounding, seed: int) -> Candidate | None:
    """None if the family cannot describe such data at all."""
    values, counts = np.unique(x, return_counts=True)

    def misfit(parameters: list[float]) -> float:
        try:
            return -rounding.log_likelihood(family.make(*parameters), values, counts.astype(float))
        except CANNOT_FIT:
            return inf

    with suppress(*CANNOT_FIT), np.errstate(all="ignore"):
        if not family.suits(rounding.typical(x)):
            return None
        best = family.estimate(rounding.typical(x))
        if family.is_smooth and len(values) <= MOST_REFINED and _is_rough(best, rounding):
            best = _refined(best, misfit)
        elif not family.is_smooth and not rounding.is_count:
            best = _with_wider_limits(family, best, x, rounding)
        law = _written_briefly(family, best, x)
        aic = 2 * len(best) + 2 * misfit(best)
        p = _p_value(family, family.make(*best), x, rounding, seed)
        return Candidate(family.name, law, aic, rounding.distance(law, x), p, len(best))
    return None


def _is_rough(parameters: list[float], rounding: Rounding) -> bool:
    return bool(rounding.step or rounding.floor) or len(parameters) > 2


def _refined(start: list[float], misfit: Callable[[list[float]], float]) -> list[float]:
    from scipy.optimize import minimize

    size = np.maximum(abs(np.array(start)), 1e-3 * abs(start[-1]))

    def moved(shift: Floats) -> list[float]:
        return list(start + size * shift)

    simplex = np.vstack([np.zeros(len(start)), -0.02 * np.eye(len(start))])
    options = {"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-6}
    found = minimize(lambda s: misfit(moved(s)), simplex[0], method="Nelder-Mead", options=options)
    return moved(found.x)


def _with_wider_limits(
    family: Family, best: list[float], x: Floats, rounding: Rounding
) -> list[float]:
    """A limit of the range has to take in the whole interval of the value that lies on it."""
    half = rounding.step / 2 or 1e-12 * float(abs(x).max())
    law = family.make(*best)
    if isinstance(law, Uniform):
        return [0.0 if x.min() == 0 else law.low - half, law.high + half]
    assert isinstance(law, Pareto)
    return family.estimate(np.append(rounding.typical(x), max(law.low - half, law.low / 2)))


def _written_briefly(family: Family, parameters: list[float], x: Floats) -> Distribution:
    """With four digits, or more where the data's spread is small beside its mean."""

    def rounded(value: float) -> float:
        is_a_place = x.std() < abs(value) and x.min() - x.std() <= value <= x.max() + x.std()
        size = x.std() if is_a_place else abs(value)
        return round(value, 3 - floor(log10(size))) if value else 0.0

    with suppress(*CANNOT_FIT):
        return family.make(*map(rounded, parameters))
    return family.make(*parameters)


def _p_value(family: Family, law: Distribution, x: Floats, rounding: Rounding, seed: int) -> float:
    """How often data that does come from `law` is as far from its own fit as x is from its.

    Each made-up sample is rounded as x was and fitted anew, so the p-value allows both for ties
    and for the parameters having been estimated. A table of the usual test does neither.
    """
    rng = generator(seed, family.name)
    if len(x) > MOST_TESTED:
        x = rng.choice(x, MOST_TESTED, replace=False)

    def distance(sample: Floats) -> float:
        try:
            return rounding.distance(
                family.make(*family.estimate(rounding.typical(sample))), sample
            )
        except CANNOT_FIT:  # all its values are equal, say
            return 0.0

    samples = rounding.apply(law.sample(RESAMPLES * len(x), source=rng) * 1.0)
    observed = distance(x)
    as_far = sum(distance(sample) >= observed - 1e-12 for sample in samples.reshape(RESAMPLES, -1))
    return (1 + as_far) / (1 + RESAMPLES)
