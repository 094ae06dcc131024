"""The arguments that settle what a file leaves open."""

import unicodedata
from dataclasses import dataclass

from desteach.randomness.arguments import whole_number

CHOICES = {
    "clock": ("h:mm", "m:ss"),
    "dates": ("dmy", "mdy", "ymd"),
    "decimal": (".", ","),
    "kind": ("times", "durations"),
}


@dataclass(frozen=True)
class Settings:
    column: str | int | None = None  # a name, a number from 1, or "date+time"
    sheet: str | int | None = None
    where: str | None = None  # "label=value"
    clock: str | None = None
    dates: str | None = None
    decimal: str | None = None
    kind: str | None = None
    header_row: int | None = None  # 0 if there is none

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                listed = " or ".join(f'"{choice}"' for choice in choices)
                raise ValueError(f"{name} must be {listed}, but it is {value!r}.")
        if self.where is not None and (not isinstance(self.where, str) or "=" not in self.where):
            raise ValueError(f'Write where="label=value", such as "day=Mon", not {self.where!r}.')
        if self.header_row is not None:
            whole_number("header_row", self.header_row, 0, 1000)

    @property
    def names(self) -> list[str]:
        """The words that the user expects to find in the file."""
        column = self.column.split("+") if isinstance(self.column, str) else []
        return column + (self.where.split("=", 1) if self.where else [])


def folded(name: str) -> str:
    """Names match whatever their case, spacing and way of writing accents."""
    return " ".join(unicodedata.normalize("NFKC", name).replace("_", " ").casefold().split())
