"""Checking what a model is given, and turning it into durations."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Set
from itertools import islice, repeat
from math import inf, nan
from reprlib import repr as brief
from typing import Any

import numpy as np

from desteach.engine.errors import is_number
from desteach.randomness import Distribution, Floats, as_distribution, is_distribution
from desteach.randomness.streams import Seed, generator

Durations = Distribution | Iterable[float]


class Times:
    """Durations for a model to use one by one: drawn from a distribution, or replayed."""

    def __init__(
        self, name: str, source: Durations, each: str = "a service time", who: str = "Customer"
    ) -> None:
        self.name, self._each, self._who = name, each, who
        self.distribution = as_distribution(source) if is_distribution(source) else None
        self.replayed: tuple[float, ...] = ()
        if self.distribution is None:
            self.replayed = _checked_list(name, source)
        elif self.distribution.support[0] < 0:
            raise ValueError(
                f"{name}={self.distribution} can be negative, and a duration cannot. Choose a "
                "distribution that stays at or above zero, such as TruncatedNormal(..., low=0)."
            )

    @property
    def is_endless(self) -> bool:
        return self.distribution is not None

    @property
    def is_continuous(self) -> bool:
        """If so, its times never tie, and need no tidying."""
        return self.distribution is not None and not self.distribution.is_discrete

    def stream(self, seed: Seed, name: str) -> Iterator[float]:
        if self.distribution is None:
            return iter(self.replayed)
        if self.distribution.sd == 0:
            return repeat(self.distribution.mean)
        return self.distribution.stream(seed, name)

    def each(self, seed: Seed) -> Iterator[float]:
        """One value for each customer, and an error for a customer too many."""
        yield from self.stream(seed, self.name)
        raise self.ran_out(len(self.replayed) + 1)

    def blocks(self, seed: Seed, name: str) -> Callable[[int], Floats]:
        """A function that gives the next n values of `stream`, or all that are left."""
        if (law := self.distribution) is None:
            values = iter(self.replayed)
            return lambda n: np.fromiter(islice(values, n), float)
        source = generator(seed, name)
        return lambda n: np.asarray(law.sample(n, source=source), dtype=float)

    def require_progress(self) -> None:
        if self.distribution is not None and self.distribution.mean == 0:
            raise ValueError(
                f"{self.name} is always zero, so arrivals would never end. Use a gap above zero."
            )

    def ran_out(self, customer: int) -> ValueError:
        return ValueError(
            f"{self._who} {customer} needs {self._each}, but {self.name} lists only "
            f"{len(self.replayed)}. Add more, or end the run sooner."
        )


def _checked_list(name: str, source: Any) -> tuple[float, ...]:
    if is_number(source):
        raise TypeError(
            f"{name}={source} does not say how the times vary. Use Constant({source}), a "
            f"distribution such as Exponential(mean={source}), or a list of times to replay."
        )
    if not isinstance(source, Collection) or isinstance(source, str | bytes | Mapping | Set):
        raise TypeError(
            f"{name} must be a distribution, such as Exponential(mean=5), or a list of times, "
            f"but it is {brief(source)}."
        )
    array = source if isinstance(source, np.ndarray) else np.empty((0, 0))
    if array.ndim == 1 and array.dtype.kind == "f" and np.all((array >= 0) & (array < inf)):
        return tuple(array.ravel().tolist())
    for position, value in enumerate(source):
        if not is_number(value) or not 0 <= float(value) < inf:
            raise ValueError(
                f"{name}[{position}] is {brief(value)}. Every duration must be a number from 0 up."
            )
    return tuple(map(float, source))


def clock_time(name: str, value: float | None, may_be_never: bool = True) -> float:
    """A time at which something ends. None means never."""
    if may_be_never and value in (None, inf):
        return inf
    if value is None or not is_number(value) or not 0 <= float(value) < inf:
        raise ValueError(f"{name} must be a clock time from 0 up, but it is {value!r}.")
    return float(value)


def duration(name: str, value: float) -> float:
    if not is_number(value) or not 0 < float(value) < inf:
        raise ValueError(f"{name} must be a duration above zero, but it is {value!r}.")
    return float(value)


def probability(name: str, value: float) -> float:
    if not is_number(value) or not 0 <= float(value) <= 1:
        raise ValueError(f"{name} must be from 0 to 1, but it is {value!r}. For 20%, write 0.2.")
    return float(value)


def mean(values: Iterable[Any]) -> float:
    """The mean, which is NaN and not zero when there is nothing to average."""
    array = values if isinstance(values, np.ndarray) else np.fromiter(values, dtype=float)
    return float(array.mean()) if array.size else nan
