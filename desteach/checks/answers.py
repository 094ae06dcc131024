"""Judging an answer that is a number, a list or a choice."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import islice
from math import isclose
from reprlib import repr as brief
from typing import Generic, TypeVar

import numpy as np

from desteach.checks.tables.cells import Cell, squeeze
from desteach.checks.verdict import NOT_ATTEMPTED, CheckFailed
from desteach.engine.errors import is_number

T = TypeVar("T")
LONGEST_LIST = 100_000
CLOSE = 0.03  # an answer that is off by less than this share may have been rounded on the way


@dataclass(frozen=True)
class Known(Generic[T]):
    """A known slip: its name, the answer that it leads to, and what to tell the student."""

    name: str
    leads_to: T
    reason: str


def require_attempt(name: str, answer: object) -> None:
    if answer is ... or answer is None:
        raise CheckFailed(f"Give `{name}` a value, and run its cell again.", NOT_ATTEMPTED)
    parts = list(answer.values()) if isinstance(answer, Mapping) else answer
    if isinstance(parts, list | tuple) and any(part is ... for part in parts):
        raise CheckFailed(
            f"Replace every `...` in `{name}`, and run its cell again.", NOT_ATTEMPTED
        )


def as_number(answer: object) -> float | None:
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if isinstance(answer, str):
        cell = Cell(answer.removesuffix("%"))
        return cell.number / (100 if answer.endswith("%") else 1) if cell.is_number else None
    return float(answer) if is_number(answer) else None  # type: ignore[arg-type]


def as_numbers(answer: object) -> list[float] | None:
    if not isinstance(answer, Iterable) or isinstance(answer, str | Mapping | Set):
        return None
    if isinstance(answer, np.ndarray) and answer.ndim != 1:
        return None
    values = [as_number(value) for value in islice(answer, LONGEST_LIST)]
    return None if None in values else [value for value in values if value is not None]


def is_near(answer: float, right: float, within: float | None = None) -> bool:
    """A count must be exact. Anything else may be rounded to two decimals, or be 0.5% off."""
    if within is not None:
        return abs(answer - right) <= within * abs(right)
    if isinstance(right, int):
        return isclose(answer, right, abs_tol=1e-9)
    return isclose(answer, right, abs_tol=0.00501, rel_tol=0.005)


def number(
    name: str,
    answer: object,
    right: float,
    slips: Sequence[Known[float]],
    otherwise: str,
    within: float | None = None,
) -> None:
    """`within` is a relative tolerance, for an answer that is an estimate."""
    value = _one_number(name, answer)
    if is_near(value, right, within):
        return
    slip = next((slip for slip in slips if is_near(value, slip.leads_to, within)), None)
    is_close = value == round(right, 1) or is_near(value, right, CLOSE)
    is_rounded = is_close and within is None and type(right) is not int
    raise _not_right(name, value, slip, is_rounded, otherwise)


def _one_number(name: str, answer: object) -> float:
    require_attempt(name, answer)
    value = as_number(answer)
    if value is None:
        aside = " Python writes decimals with a point." if isinstance(answer, tuple) else ""
        raise CheckFailed(
            f"`{name}` should be one number, but it is `{brief(answer)}`.{aside}", "form"
        )
    return value


def _not_right(
    name: str, value: float, slip: Known[float] | None, is_close: bool, otherwise: str
) -> CheckFailed:
    if slip is not None:
        return CheckFailed(f"`{name}` is {value:g}. {slip.reason}", slip.name)
    if is_close:
        reason = f"Round only at the very end, and keep enough decimals. If you did: {otherwise}"
        return CheckFailed(f"`{name}` is {value:g}, which is close. {reason}", "rounding")
    return CheckFailed(f"`{name}` is {value:g}, which is not right. {otherwise}")


def numbers(
    name: str,
    answer: object,
    right: Sequence[float],
    slips: Sequence[Known[Sequence[float]]],
    item: str,
    otherwise: str,
) -> None:
    require_attempt(name, answer)
    values = as_numbers(answer)
    if values is None or len(values) != len(right):
        found = f"is `{brief(answer)}`" if values is None else f"has {len(values)}"
        raise CheckFailed(
            f"`{name}` should be a list of {len(right)} numbers, one for each {item}, but it "
            f"{found}.",
            "form",
        )
    wrong = [i for i, pair in enumerate(zip(values, right, strict=True)) if not is_near(*pair)]
    if not wrong:
        return
    where = f"The first wrong value is that of {item} {wrong[0] + 1}."
    for slip in slips:
        if all(map(is_near, values, slip.leads_to)):
            raise CheckFailed(f"{where} {slip.reason}", slip.name)
    raise CheckFailed(f"{where} {otherwise}")


def probability(
    name: str,
    answer: object,
    right: float,
    slips: Sequence[Known[float]],
    otherwise: str,
    within: float = 0,
) -> None:
    """It may be a percentage, or be rounded to three decimals, or to two if it is large."""
    value = _one_number(name, answer)

    def stands_for(exact: float, within: float = 0) -> bool:
        return any(
            abs(share - exact) <= max(0.00071, within * exact)
            or (exact > 0.1 and share == round(share, 2) and abs(share - exact) <= 0.00501)
            for share in ([value, value / 100] if value > 1 else [value])
        )

    if stands_for(right, within):
        return
    slip = next((slip for slip in slips if stands_for(slip.leads_to, within)), None)
    raise _not_right(name, value, slip, stands_for(right, CLOSE) and not within, otherwise)


def option(name: str, answer: object, options: Sequence[str]) -> str:
    """Which of the options the answer is, in any letter case."""
    require_attempt(name, answer)
    for each in options:
        if isinstance(answer, str) and squeeze(answer) == squeeze(each):
            return each
    listed = ", ".join(f'"{each}"' for each in options)
    raise CheckFailed(f"`{name}` should be one of {listed}, but it is `{brief(answer)}`.", "form")


def sorting(name: str, answer: object, key: Mapping[str, tuple[str, str]]) -> None:
    """Judge a dict that puts each item in a class. `key` gives each item's class, and a nudge."""
    require_attempt(name, answer)
    if not isinstance(answer, Mapping) or set(answer) != set(key):
        raise CheckFailed(f"`{name}` should be a dict with the keys {', '.join(key)}.", "form")
    classes = sorted({right for right, _ in key.values()})
    chosen = {item: option(f'{name}["{item}"]', answer[item], classes) for item in key}
    for item, (right, nudge) in key.items():
        if chosen[item] != right:
            raise CheckFailed(f'Think again about "{item}". {nudge}', item)
