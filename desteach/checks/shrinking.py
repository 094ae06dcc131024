"""Making an input on which a function fails as small as it will go.

Nobody has told us which inputs are allowed, so a smaller one keeps whatever all the given cases
have in common: lists that grow in step, rising order, distinct values, a fixed first value, one
list below another, and the range of the values. What is no list stays as it is.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, permutations
from math import ceil, floor, isfinite
from random import Random
from time import monotonic
from typing import Any

import numpy as np

Case = tuple[Any, ...]
MOST_TRIES, MOST_SECONDS = 2_000, 2  # only the example depends on these, and never the verdict
STARTS = 4  # of the cases that fail


def is_list(argument: object) -> bool:
    return type(argument) in (list, tuple) or (
        isinstance(argument, np.ndarray) and argument.ndim > 0
    )


def _is_amount(value: object) -> bool:
    is_real = isinstance(value, int | float | np.integer | np.floating)
    return is_real and not isinstance(value, bool) and isfinite(value)  # type: ignore[arg-type]


def _with(case: Case, lists: dict[int, Sequence[Any]]) -> Case:
    """The case with some of its lists replaced, each by one of its own type."""

    def like(old: Any, new: Sequence[Any]) -> Any:
        return np.array(new, dtype=old.dtype) if isinstance(old, np.ndarray) else type(old)(new)

    return tuple(like(old, lists[k]) if k in lists else old for k, old in enumerate(case))


def nudged(case: Case) -> Iterator[Case]:
    """The case with each number in its lists moved by a hair, one way and then the other."""
    for sign in (1e-9, -1e-9):
        rng = Random(0)
        yield tuple(
            [v * (1 + sign * rng.random()) if _is_amount(v) else v for v in argument]
            if is_list(argument)
            else argument
            for argument in case
        )


@dataclass(frozen=True)
class Habits:
    """What one argument, a list of numbers, is like in all the cases."""

    low: float
    high: float
    rises: bool
    is_distinct: bool
    first: float | None

    @classmethod
    def of(cls, lists: list[list[float]]) -> "Habits":
        values, firsts = [v for each in lists for v in each], [each[0] for each in lists if each]
        steps = sum(max(len(each) - 1, 0) for each in lists)
        return cls(
            low=min(*values, 1) if max(values) >= 1 else min(values),
            high=max(values),
            rises=steps > 2 and all(each == sorted(each) for each in lists),
            is_distinct=steps > 20
            and not any(v % 1 for v in values)
            and all(len({*each}) == len(each) for each in lists),
            first=firsts[0] if len(firsts) > 1 and len({*firsts}) == 1 else None,
        )

    def allow(self, values: Sequence[float]) -> bool:
        return (
            (not self.rises or list(values) == sorted(values))
            and (not self.is_distinct or len({*values}) == len(values))
            and (self.first is None or not len(values) or values[0] == self.first)
        )

    def simpler(self, value: float) -> list[float]:
        """The plainest first: small whole numbers, and then fewer decimals."""
        options = [0, 1, -1, 2, -2, 3, 4, 5, int(value / 2), int(value) - 1, floor(value)]
        options = [v for v in options if abs(v) < abs(value) or (v == 1 and 0 < value < 1)]
        rounded = [ceil(value), round(value, 1), round(value, 2)] if value % 1 else []
        rounded = [v for v in rounded if _digits(v) < _digits(value)]
        return [v for v in dict.fromkeys([*options, *rounded]) if self.low <= v <= self.high]


def _digits(value: float) -> int:
    return next((places for places in range(3) if value == round(value, places)), 3)


class Shrinker:
    def __init__(self, cases: Sequence[Case], fails: Callable[[Case], bool]) -> None:
        self._fails, self._tried = fails, dict[str, bool]()
        self._deadline = monotonic() + MOST_SECONDS
        places = range(min(map(len, cases)))
        self._lists = [k for k in places if all(is_list(case[k]) for case in cases)]
        self._fewest = {k: min(1, *(len(case[k]) for case in cases)) for k in self._lists}
        self._habits = {
            k: Habits.of([list(case[k]) for case in cases])
            for k in self._lists
            if any(len(case[k]) for case in cases)
            and all(_is_amount(value) for case in cases for value in case[k])
        }
        in_step: dict[tuple[int, ...], list[int]] = {}
        for k in self._lists:
            growth = tuple(len(case[k]) - len(cases[0][k]) for case in cases)
            in_step.setdefault(growth, []).append(k)
        self._groups = list(in_step.values())
        self._below = [  # such as each arrival, and that customer's departure
            (j, k)
            for j, k in permutations(self._habits, 2)
            if sum(len(case[j]) for case in cases) > 5
            and all(len(case[j]) == len(case[k]) and _is_below(case[j], case[k]) for case in cases)
        ]

    def smallest(self, failing: Sequence[Case]) -> Case:
        if not self._lists:
            return failing[0]
        return min(map(self._shrunk, sorted(failing, key=self._size)[:STARTS]), key=self._size)

    def _size(self, case: Case) -> tuple[int, int, float]:
        values = [value for k in self._habits for value in case[k]]
        length = sum(len(case[k]) for k in self._lists)
        return length, sum(map(_digits, values)), sum(map(abs, values))

    def _shrunk(self, case: Case) -> Case:
        while smaller := next(filter(self._still_fails, self._neighbors(case)), None):
            case = smaller
        return case

    def _still_fails(self, case: Case) -> bool:
        if not all(habits.allow(case[k]) for k, habits in self._habits.items()):
            return False
        if not all(_is_below(case[j], case[k]) for j, k in self._below):
            return False
        key = repr([list(case[k]) if k in self._lists else v for k, v in enumerate(case)])
        if key not in self._tried:
            self._tried[key] = self._fails(case)
        return self._tried[key]

    def _neighbors(self, case: Case) -> Iterator[Case]:
        for neighbor in self._candidates(case):
            if len(self._tried) > MOST_TRIES or monotonic() > self._deadline:
                return
            yield neighbor

    def _candidates(self, case: Case) -> Iterator[Case]:
        for group in self._groups:
            count = min(len(case[k]) for k in group)
            for kept in _selections(count, max(self._fewest[k] for k in group)):
                lists = {k: [*(case[k][i] for i in kept), *case[k][count:]] for k in group}
                yield _with(case, dict(lists))
        for k, habits in self._habits.items():
            for place, value in enumerate(case[k]):
                for other in habits.simpler(value):
                    yield _with(case, {k: [*case[k][:place], other, *case[k][place + 1 :]]})


def _is_below(first: Sequence[float], second: Sequence[float]) -> bool:
    return all(a < b for a, b in zip(first, second, strict=True))


def _selections(count: int, fewest: int) -> Iterator[Sequence[int]]:
    """Which entries to keep: a very few, or all but a stretch, from long stretches to short."""
    for size in range(fewest, min(count, 3)):
        yield from islice(combinations(range(count), size), 30)
    length = count // 2
    while length:
        for start in reversed(range(0, count, length)):
            yield [i for i in range(count) if not start <= i < start + length]
        length //= 2
