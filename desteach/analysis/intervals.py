"""Confidence intervals from independent results."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, floor, isfinite, log10, sqrt
from typing import Any

import numpy as np

from desteach.randomness import Floats, arguments


@dataclass(frozen=True)
class Interval:
    estimate: float
    low: float
    high: float
    level: float
    n: int
    warning: str = ""

    @property
    def mean(self) -> float:
        return self.estimate

    @property
    def half_width(self) -> float:
        return (self.high - self.low) / 2

    def __contains__(self, value: float) -> bool:
        return bool(self.low <= value <= self.high)

    def __iter__(self) -> Iterator[float]:
        return iter((self.low, self.high))

    def written(self) -> list[str]:
        """The estimate and the two ends, with no more digits than the width deserves."""
        width = self.half_width
        form = f"z.{max(1 - floor(log10(width)), 0)}f" if width and isfinite(width) else "z.4g"
        return [format(value, form) for value in (self.estimate, self.low, self.high)]

    def __repr__(self) -> str:
        estimate, low, high = self.written()
        text = f"{estimate} ({100 * self.level:g}% interval: {low} to {high}, n = {self.n:,})"
        return f"{text}\nWARNING. {self.warning}" if self.warning else text


def results(name: str, values: Any, least: int = 2) -> Floats:
    """Numbers from runs. One that is undefined is neither dropped nor taken as zero."""
    if hasattr(values, "indicators"):
        values = values.values
    undefined = 0
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        undefined = int(np.isnan(values).sum())
    elif isinstance(values, list | tuple):
        undefined = sum(v is None or (isinstance(v, float) and v != v) for v in values)
    if undefined:
        raise ValueError(
            f"{undefined:,} of the {len(values):,} {name} are undefined (NaN), as a mean is on an "
            "empty evening. Decide what they stand for. To leave them out, pass only the others: "
            "the result of replicate has them as .defined."
        )
    return arguments.numbers(name, values, least)


def checked_level(level: float) -> float:
    if not 0 < arguments.finite("level", level) < 1:
        raise ValueError(f"level must be between 0 and 1, but it is {level:g}. For 95%, pass 0.95.")
    return level


def t_quantile(level: float, degrees: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(degrees, 1 - (1 - checked_level(level)) / 2))


def confidence_interval(values: object, level: float = 0.95) -> Interval:
    """Student's t interval for the mean of independent values, such as one from each run."""
    x = results("values", values)
    half = t_quantile(level, len(x) - 1) * float(x.std(ddof=1)) / sqrt(len(x))
    mean = float(x.mean())
    return Interval(mean, mean - half, mean + half, level, len(x))


def quantile_interval(values: object, q: float, level: float = 0.95) -> Interval:
    """An interval for the q quantile, between two of the sorted values. It assumes no shape."""
    from scipy.stats import binom

    x, tail = np.sort(results("values", values)), (1 - checked_level(level)) / 2
    if not 0 < arguments.finite("q", q) < 1:
        raise ValueError(f"q must be between 0 and 1, but it is {q:g}. For the median, pass 0.5.")
    needed = ceil(np.log(tail) / np.log(max(q, 1 - q)))
    if len(x) < needed:
        raise ValueError(
            f"An interval for the {q:g} quantile needs at least {needed:,} values, and there are "
            f"{len(x):,}. Make more runs."
        )
    # How many values fall below the true quantile is binomial.
    first, last = int(binom.ppf(tail, len(x), q)), int(binom.isf(tail, len(x), q))
    estimate = float(np.quantile(x, q, method="inverted_cdf"))
    return Interval(
        estimate, float(x[max(first - 1, 0)]), float(x[min(last, len(x) - 1)]), level, len(x)
    )


def runs_needed(
    values: object,
    *,
    half_width: float | None = None,
    relative: float | None = None,
    level: float = 0.95,
) -> int:
    """How many runs in all would give this precision, judging by the pilot runs in `values`.

    Give a `half_width`, or one `relative` to the mean, such as 0.05.
    """
    x = results("values", values)
    if (half_width is None) == (relative is None):
        raise TypeError("Give either half_width=, or relative= for a share of the mean.")
    if half_width is None:
        if not x.mean():
            raise ValueError(
                "The mean is zero, so no precision is relative to it. Give half_width."
            )
        half_width = arguments.positive("relative", relative) * abs(float(x.mean()))
    ratio = float(x.std(ddof=1)) / arguments.positive("half_width", half_width)
    n = max(2, floor((t_quantile(level, 1e18) * ratio) ** 2))  # the normal's answer is a little low
    while n < 1e12 and t_quantile(level, n - 1) * ratio > sqrt(n):
        n += 1
    return n
