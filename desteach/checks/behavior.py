"""Judging a student's function by what it returns on many inputs."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from math import isclose
from random import Random
from reprlib import repr as brief
from typing import Any

from desteach.checks.answers import Known, as_number, as_numbers
from desteach.checks.calling import call
from desteach.checks.verdict import CheckFailed
from desteach.engine.trace.formats import show

Result = float | Sequence[float]
Function = Callable[..., Result]
Case = tuple[Any, ...]


def behaves_like(
    name: str,
    function: object,
    right: Function,
    cases: Sequence[Case],
    slips: Sequence[Known[Function]],
    otherwise: str,
) -> None:
    """Compare `function` with `right`. Put a small case first: the first that fails is shown.

    A slip is named only if it explains the student's results on every case.
    """
    results = []
    for case in cases:
        occasion = f"`{name}({', '.join(map(_written, case))})`"
        result = call(name, function, deepcopy(case), occasion)
        results.append((case, occasion, _as_result(result, right(*case), occasion)))
    for case, occasion, result in results:
        if not _same(result, right(*case)):
            gives = f"{occasion} gives `{_written(result)}`, which is not right."
            for slip in slips:
                if all(_same(got, slip.leads_to(*args)) for args, _, got in results):
                    raise CheckFailed(f"{gives} {slip.reason}", slip.name)
            if all(_same(got, result) for _, _, got in results):
                reason = "It gives the same for every input: work it out from the arguments."
                raise CheckFailed(f"{gives} {reason}", "constant")
            raise CheckFailed(f"{gives} {otherwise}")


def _as_result(result: object, right: Result, occasion: str) -> Result:
    wants_list = isinstance(right, Sequence)
    value = as_numbers(result) if wants_list else as_number(result)
    if result is None:
        raise CheckFailed(
            f"{occasion} returns nothing. End the function with `return`: printing is not enough.",
            "no return",
        )
    if value is None:
        wanted = "a list of numbers" if wants_list else "one number"
        raise CheckFailed(f"{occasion} should give {wanted}, but gives `{brief(result)}`.", "form")
    return value


def _same(got: Result, right: Result) -> bool:
    """Equal, or rounded to two decimals."""
    if isinstance(got, Sequence) and isinstance(right, Sequence):
        return len(got) == len(right) and all(map(_same, got, right))
    if isinstance(got, Sequence) or isinstance(right, Sequence):
        return False
    return isclose(got, right, abs_tol=0.00501)


def _written(value: Any) -> str:
    if isinstance(value, Sequence):
        return f"[{', '.join(map(_written, value))}]"
    return show(value)


def draws(rng: Random, count: int, low: float, high: float, unit: float = 0.25) -> list[float]:
    """Multiples of `unit` from `low` to `high`. Quarters add up with no rounding error."""
    choices = round((high - low) / unit) + 1
    return [round(low + unit * int(rng.random() * choices), 9) for _ in range(count)]
