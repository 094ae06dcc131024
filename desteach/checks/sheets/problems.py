"""What every problem has: the usual numbers, a way to draw others, and a way to state them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Self

from desteach.engine.trace.table import html_text

Wholes = tuple[int, ...]
Reals = tuple[float, ...]


class Dice:
    """Built on `random()` alone, the one method that Python promises never to change."""

    def __init__(self, rng: Random) -> None:
        self._random = rng.random

    def whole(self, low: int, high: int, step: int = 1) -> int:
        return low + step * int(self._random() * ((high - low) // step + 1))

    def wholes(self, count: int, low: int, high: int, step: int = 1) -> Wholes:
        return tuple(self.whole(low, high, step) for _ in range(count))

    def parts(self, count: int, low: int, high: int, of: int) -> Reals:
        """From `low` to `high` halves, tenths or other parts `of` one."""
        return tuple(k / of for k in self.wholes(count, low, high))

    def shuffled(self, values: Sequence[int]) -> Wholes:
        return tuple(sorted(values, key=lambda _: self._random()))


@dataclass(frozen=True, repr=False)
class Statement:
    """In `text`, **bold** and `code` are marked as in Markdown. The first row heads the table."""

    text: str = ""
    rows: dict[str, Sequence[float | str]] = field(default_factory=dict)
    heading: str = ""

    def _cells(self) -> list[list[str]]:
        return [
            [name, *(v if isinstance(v, str) else f"{v:g}" for v in values)]
            for name, values in self.rows.items()
        ]

    def __repr__(self) -> str:
        width = max(map(len, self.rows), default=0)
        lines = [n.ljust(width) + "".join(v.rjust(6) for v in row) for n, *row in self._cells()]
        return "\n".join(filter(None, [self.heading, self.text.replace("**", ""), *lines]))

    def _repr_html_(self) -> str:
        text = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", html_text(self.text))
        text = re.sub(r"`(.+?)`", r"<code>\1</code>", text).replace("\n", "<br>")
        rows = "".join(
            f'<tr><th scope="row" style="text-align:left">{name}</th>'
            + "".join(f'<td style="min-width:2.2em">{value}</td>' for value in values)
            + "</tr>"
            for name, *values in self._cells()
        )
        table = f'<table style="font-size:inherit;margin:6px 0 0">{rows}</table>' * bool(rows)
        return (
            '<div style="border:1px solid rgba(128,128,128,0.5);border-radius:6px;padding:8px 12px;'
            f'max-width:62em"><div style="font-size:0.85em">{html_text(self.heading)}</div>'
            f"{text}{table}</div>"
        )


class Problem:
    """A dataclass, whose defaults are the numbers for a sheet with no ID."""

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        raise NotImplementedError

    def is_instructive(self) -> bool:
        """Whether these numbers bring out what the exercise is about. If not, it draws again."""
        return True

    def statement(self) -> Statement:
        raise NotImplementedError


def counted(values: Sequence[object]) -> range:
    return range(1, len(values) + 1)


def listed(values: Sequence[float]) -> str:
    *most, last = (f"{value:g}" for value in values)
    return f"{', '.join(most)} and {last}"
