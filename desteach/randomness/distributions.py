"""Distributions of durations. Each is sampled by inversion: a uniform u becomes ppf(u)."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from math import isfinite, sqrt
from numbers import Real
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from desteach.randomness.streams import generator

Floats = NDArray[np.float64]
LARGEST_BLOCK = 4096


class Distribution(ABC):
    """Parameters are given by name only, because a rate is so easily taken for a mean."""

    mean: float
    sd: float
    _parameters: dict[str, float]
    _example: str

    @abstractmethod
    def _cdf(self, x: Floats) -> Floats: ...
    @abstractmethod
    def _ppf(self, u: Floats) -> Floats: ...

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: Floats | list[float]) -> Floats: ...
    def cdf(self, x: ArrayLike) -> float | Floats:
        """The probability of a value no greater than x."""
        return _like_input(self._cdf(np.asarray(x, dtype=float)))

    @overload
    def ppf(self, u: float) -> float: ...
    @overload
    def ppf(self, u: Floats | list[float]) -> Floats: ...
    def ppf(self, u: ArrayLike) -> float | Floats:
        """The inverse of the cdf: the value that a share u of all values do not exceed."""
        shares = np.asarray(u, dtype=float)
        if not np.all((shares >= 0) & (shares <= 1)):
            raise ValueError("ppf takes probabilities from 0 to 1. For 95%, pass 0.95.")
        with np.errstate(divide="ignore"):
            return _like_input(self._ppf(shares))

    def sample(self, n: int, seed: int | None = None) -> Floats:
        """An array of n values. The same seed gives the same values."""
        if not isinstance(n, int | np.integer) or n < 0:
            raise ValueError(f"n must be a whole number from 0 up, but it is {n!r}.")
        return self._ppf(generator(seed).random(n))

    def stream(self, seed: int | None = None, name: str = "") -> Iterator[float]:
        """Values without end, one for each `next()`.

        Give each source of randomness in a model its own `name`: they can then share a seed and
        still be independent. With no name, the values are those of `sample`.
        """
        return self._draw_from(generator(seed, name))

    def _draw_from(self, uniforms: np.random.Generator) -> Iterator[float]:
        block = 16  # blocks are faster than single draws, and give the same values
        while True:
            yield from self._ppf(uniforms.random(block)).tolist()
            block = min(2 * block, LARGEST_BLOCK)

    def _accept(self, unnamed: tuple[object, ...], **parameters: Any) -> list[float]:
        kind = type(self).__name__
        if unnamed:
            raise TypeError(f"Name the parameters of {kind}, as in {self._example}.")
        for name, value in parameters.items():
            if value is None:
                raise TypeError(f"{kind} needs {name}=..., as in {self._example}.")
            if not isinstance(value, Real) or not isfinite(value):
                raise ValueError(f"{kind}: {name} must be a finite number, but it is {value!r}.")
        self._parameters = {name: float(value) for name, value in parameters.items()}
        return list(self._parameters.values())

    def _require_positive(self) -> None:
        for name, value in self._parameters.items():
            if value <= 0:
                raise ValueError(
                    f"{type(self).__name__}: {name} must be above zero, but it is {value:g}. "
                    "For a value that never varies, use Constant."
                )

    def __repr__(self) -> str:
        parameters = ", ".join(f"{name}={value:g}" for name, value in self._parameters.items())
        return f"{type(self).__name__}({parameters})"


def _like_input(values: Floats) -> float | Floats:
    return float(values) if np.ndim(values) == 0 else values


class Constant(Distribution):
    """Always the same value."""

    _example = "Constant(8)"

    def __init__(self, value: float) -> None:
        (self.mean,) = self._accept((), value=value)
        self.sd = 0.0

    def _cdf(self, x: Floats) -> Floats:
        return np.heaviside(x - self.mean, 1.0)

    def _ppf(self, u: Floats) -> Floats:
        return np.full_like(u, self.mean)


class Uniform(Distribution):
    """Any value from `low` to `high`, none more likely than another."""

    _example = "Uniform(low=2, high=5)"

    def __init__(
        self, *unnamed: object, low: float | None = None, high: float | None = None
    ) -> None:
        self.low, self.high = self._accept(unnamed, low=low, high=high)
        if self.low >= self.high:
            raise ValueError(
                f"Uniform: low ({low}) must be below high ({high}). Swap them, or use Constant."
            )
        self.mean = (self.low + self.high) / 2
        self.sd = (self.high - self.low) / sqrt(12)

    def _cdf(self, x: Floats) -> Floats:
        return np.clip((x - self.low) / (self.high - self.low), 0, 1)

    def _ppf(self, u: Floats) -> Floats:
        return self.low + u * (self.high - self.low)


class Exponential(Distribution):
    """The gap between arrivals that come purely by chance. Give its `mean` or its `rate`."""

    _example = "Exponential(mean=8), or Exponential(rate=0.125) for the same thing"

    def __init__(
        self, *unnamed: object, mean: float | None = None, rate: float | None = None
    ) -> None:
        if mean is not None and rate is not None:
            raise TypeError("Exponential takes a mean or a rate, not both: each is 1 / the other.")
        (given,) = self._accept(unnamed, **({"mean": mean} if rate is None else {"rate": rate}))
        self._require_positive()
        self.mean, self.rate = (given, 1 / given) if rate is None else (1 / given, given)
        self.sd = self.mean

    def _cdf(self, x: Floats) -> Floats:
        return -np.expm1(-np.maximum(x, 0) / self.mean)

    def _ppf(self, u: Floats) -> Floats:
        return -self.mean * np.log1p(-u)


class Gamma(Distribution):
    """A positive duration with any `mean` and `sd`. With sd = mean it is the exponential."""

    _example = "Gamma(mean=4, sd=2)"

    def __init__(
        self, *unnamed: object, mean: float | None = None, sd: float | None = None
    ) -> None:
        self.mean, self.sd = self._accept(unnamed, mean=mean, sd=sd)
        self._require_positive()
        self.shape, self.scale = (self.mean / self.sd) ** 2, self.sd**2 / self.mean

    def _cdf(self, x: Floats) -> Floats:
        from scipy.special import gammainc  # scipy is slow to import, so it waits until needed

        return np.asarray(gammainc(self.shape, np.maximum(x, 0) / self.scale))

    def _ppf(self, u: Floats) -> Floats:
        from scipy.special import gammaincinv

        return np.asarray(gammaincinv(self.shape, u) * self.scale)
