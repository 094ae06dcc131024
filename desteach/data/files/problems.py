"""What can be wrong with a data file, and how to say where."""

from collections.abc import Sequence

LISTED = 8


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


def quoted(text: str) -> str:
    """Short, on one line, and with nothing that a terminal would act on."""
    plain = "".join(c if c.isprintable() else " " for c in text[:200])
    return f'"{plain if len(plain) <= 60 else plain[:59] + "…"}"'


def row_list(rows: Sequence[int]) -> str:
    more = f" and {len(rows) - LISTED:,} more" * (len(rows) > LISTED)
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:LISTED]))}{more}"
