"""A slip is a wrong answer that the author of a check has foreseen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import shorten
from typing import Any, Generic, TypeVar

T = TypeVar("T", covariant=True)


@dataclass(frozen=True)
class Slip(Generic[T]):
    """Its name on the class page, the answer that it leads to, and what to tell the student."""

    name: str
    leads_to: T
    reason: str


Slips = Mapping[Any, str] | Sequence[Slip[Any]]


def listed_slips(slips: Slips) -> list[Slip[Any]]:
    """One that is given as {wrong answer: what to say} is named after what it says."""
    if isinstance(slips, Mapping):
        slips = [Slip(shorten(str(say), 60, placeholder="…"), to, say) for to, say in slips.items()]
    if not all(isinstance(slip, Slip) and isinstance(slip.reason, str) for slip in slips):
        raise TypeError(
            'Give slips as {wrong answer: "what to say"}, or as a list of '
            'Slip("name", wrong answer, "what to say").'
        )
    return list(slips)
