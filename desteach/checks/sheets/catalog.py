"""Finding exercises by their ids. One check loads its own sheet only, which saves time."""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

FILES = {path.stem[-2:]: path.stem for path in sorted(Path(__file__).parent.glob("*[0-9][0-9].py"))}


def on_the_sheet_of(exercise_id: object, table: str = "EXERCISES") -> dict[str, Any]:
    """That sheet's checks, or its PAPERS for exams, by id."""
    file = FILES.get(str(exercise_id)[:2])
    return getattr(import_module(f"{__package__}.{file}"), table, {}) if file else {}


@cache
def every(table: str = "EXERCISES") -> dict[str, Any]:
    return {name: f for number in FILES for name, f in on_the_sheet_of(number, table).items()}


def problem_of(exercise_id: object) -> Any:
    """The kind of `Problem` that gives its numbers, or None if they are the same for everyone."""
    check = on_the_sheet_of(exercise_id).get(str(exercise_id))
    return getattr(check, "__annotations__", {}).get("given")
