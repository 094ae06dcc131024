"""What the sheets share in making cases and slips."""

from collections.abc import Callable
from random import Random
from typing import Any, TypeVar

from desteach.checks.slips import Slip
from desteach.checks.verdict import NOT_ATTEMPTED as NOT_ATTEMPTED
from desteach.checks.verdict import STILL_THERE as STILL_THERE

Case = tuple[Any, ...]
Function = Callable[..., Any]
Sampler = Callable[[Callable[[], float]], float]
Process = Callable[..., list[float]]
F = TypeVar("F", bound=Function)


def draws(rng: Random, count: int, low: float, high: float, unit: float = 0.25) -> list[float]:
    """Multiples of `unit` from `low` to `high`. Quarters add up with no rounding error."""
    choices = round((high - low) / unit) + 1
    return [round(low + unit * int(rng.random() * choices), 9) for _ in range(count)]


def unmended(original: F, advice: str) -> Slip[F]:
    """A planted bug that is still there."""
    return Slip(STILL_THERE, original, f"The bug is still there, or a part of it is. {advice}")
