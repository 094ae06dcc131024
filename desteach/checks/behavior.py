"""Judging a student's function by what it returns on many inputs."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from math import isclose
from random import Random
from reprlib import repr as brief
from typing import Any, TypeVar

from desteach.checks.answers import Known, as_number, as_numbers
from desteach.checks.calling import call
from desteach.checks.verdict import NOT_ATTEMPTED, CheckFailed
from desteach.engine.trace.formats import show

Result = float | Sequence[float]
Function = Callable[..., Result]
F = TypeVar("F", bound=Function)
Case = tuple[Any, ...]


def behaves_like(
    name: str,
    function: object,
    right: Function,
    cases: Sequence[Case],
    slips: Sequence[Known[Function]],
    otherwise: str,
    if_it_fails: str = "",
) -> None:
    """Compare `function` with `right`. Put a small case first: the first that fails is shown.

    A slip is named only if it explains the student's results on every case. `if_it_fails` is
    advice for a function that crashes or never ends.
    """
    results = []
    for case in cases:
        occasion = f"`{name}({', '.join(map(_written, case))})`"
        result = call(name, function, deepcopy(case), occasion, if_it_fails)
        results.append(_as_result(result, right(*case), occasion))
    wrong = [(c, got) for c, got in zip(cases, results, strict=True) if not _same(got, right(*c))]
    if not wrong:
        return
    case, got = wrong[0]
    gives = (
        f"`{name}({', '.join(map(_written, case))})` gives `{_written(got)}`, but should give "
        f"`{_written(right(*case))}`."
    )
    general: list[Known[Function]] = [
        Known("rounded", lambda *args: _rounded(right(*args)), "Do not round the result."),
        Known("empty", lambda *_: [], "Nothing is ever added to the list that you return."),
        Known("constant", lambda *_: got, "It gives the same whatever its arguments are."),
    ]
    for slip in (*slips, *general):
        if all(_same(r, slip.leads_to(*args)) for args, r in zip(cases, results, strict=True)):
            raise CheckFailed(f"{gives} {slip.reason}", slip.name)
    wanted = right(*case)
    if isinstance(got, Sequence) and isinstance(wanted, Sequence) and got:
        shared = min(len(got), len(wanted))
        if _same(got[:shared], wanted[:shared]):
            size = "long" if len(got) > shared else "short"
            raise CheckFailed(f"{gives} It starts right, but is too {size}. {otherwise}", "length")
    raise CheckFailed(f"{gives} {otherwise}")


def unmended(original: F, advice: str) -> Known[F]:
    """A planted bug that is still there."""
    reason = (
        f"It behaves just as it did on the blank sheet, whatever you may have changed. {advice}"
    )
    return Known(NOT_ATTEMPTED, original, reason)


def _rounded(result: Result) -> Result:
    return [round(x, 1) for x in result] if isinstance(result, Sequence) else round(result, 1)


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
    return bool(value) if isinstance(right, bool) else value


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
    return str(value) if isinstance(value, int) else show(float(value))


def draws(rng: Random, count: int, low: float, high: float, unit: float = 0.25) -> list[float]:
    """Multiples of `unit` from `low` to `high`. Quarters add up with no rounding error."""
    choices = round((high - low) / unit) + 1
    return [round(low + unit * int(rng.random() * choices), 9) for _ in range(count)]
