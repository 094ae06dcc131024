"""Checking what a model is given, and turning it into durations."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from itertools import repeat
from math import inf, nan
from reprlib import repr as brief
from typing import Any

import numpy as np

from desteach.engine.errors import is_number
from desteach.randomness import Distribution, as_distribution, is_distribution

Durations = Distribution | Iterable[float]


class Times:
    """Durations for a model to use one by one: drawn from a distribution, or replayed."""

    def __init__(self, name: str, source: Durations) -> None:
        self.name = name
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

    def stream(self, seed: int | None, name: str) -> Iterator[float]:
        if self.distribution is None:
            return iter(self.replayed)
        if self.distribution.sd == 0:
            return repeat(self.distribution.mean)
        return self.distribution.stream(seed, name)

    def require_progress(self) -> None:
        if self.distribution is not None and self.distribution.mean == 0:
            raise ValueError(
                f"{self.name} is always zero, so arrivals would never end. Use a gap above zero."
            )

    def ran_out(self, customer: int) -> ValueError:
        return ValueError(
            f"Customer {customer} needs a service time, but {self.name} lists only "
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
    for position, value in enumerate(source):
        if not is_number(value) or not 0 <= float(value) < inf:
            raise ValueError(
                f"{name}[{position}] is {brief(value)}. Every duration must be a number from 0 up."
            )
    return tuple(map(float, source))


def clock_time(name: str, value: float | None) -> float:
    """A time at which something ends. None means never."""
    if value is None:
        return inf
    if not is_number(value) or not float(value) >= 0:
        raise ValueError(f"{name} must be a clock time from 0 up, but it is {value!r}.")
    return float(value)


def duration(name: str, value: float) -> float:
    if not is_number(value) or not 0 < float(value) < inf:
        raise ValueError(f"{name} must be a duration above zero, but it is {value!r}.")
    return float(value)


def mean(values: Iterable[float]) -> float:
    """The mean, which is NaN and not zero when there is nothing to average."""
    array = np.fromiter(values, dtype=float)
    return float(array.mean()) if array.size else nan
