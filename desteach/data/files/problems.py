"""What can be wrong with a data file, and how to say where."""

import re
from collections.abc import Sequence

LISTED = 8
AMOUNTS = re.compile(r"(?:\d+(?:[.,]\d+)? ?[^\W\d_]{2,}\.? ?)+")
KNOWN_UNIT = re.compile(r"ms|days?|hours?|hrs?|min(ute)?s?|sec(ond)?s?|[ap]m", re.I)


class DataError(ValueError):
    """A file cannot be read as it is. If it is only ambiguous, `setting` has `choices`."""

    def __init__(self, message: str, setting: str = "", choices: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.setting, self.choices = setting, tuple(choices)


class DataWarning(UserWarning):
    """A file was read, but some of its rows were skipped or look wrong."""


def ambiguous(cause: str, setting: str, choices: Sequence[str]) -> DataError:
    options = [f"{setting}={quoted(choice)}" for choice in choices[: 2 * LISTED]]
    more = " and so on" * (len(choices) > len(options))
    return DataError(f"{cause} Choose with {' or '.join(options)}{more}.", setting, choices)


def unknown_unit(number: int, text: str) -> DataError | None:
    words = re.findall(r"[^\W\d_]+", text) if len(text) < 60 and AMOUNTS.fullmatch(text) else []
    if not (unknown := [word for word in words if not KNOWN_UNIT.fullmatch(word)]):
        return None
    return DataError(
        f"{quoted(text)} in row {number} has the unit {quoted(unknown[0])}, which I do not know. "
        "Replace the units by h, min and s, as in 2 min 30 s."
    )


def quoted(text: str) -> str:
    """Short, on one line, and with nothing that a terminal would act on."""
    plain = "".join(c if c.isprintable() else " " for c in text[:200])
    return f'"{plain if len(plain) <= 60 else plain[:59] + "…"}"'


def row_list(rows: Sequence[int]) -> str:
    more = f" and {len(rows) - LISTED:,} more" * (len(rows) > LISTED)
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:LISTED]))}{more}"
