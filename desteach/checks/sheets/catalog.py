"""Finding exercises by their ids. One check loads its own sheet only, which saves time."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

FILES = {path.stem[-2:]: path.stem for path in sorted(Path(__file__).parent.glob("*[0-9][0-9].py"))}


def on_the_sheet_of(exercise_id: object, table: str = "EXERCISES") -> dict[str, Any]:
    """That sheet's checks, or another of its tables, by id. Those of earlier editions come last."""
    file = FILES.get(str(exercise_id)[:2])
    return {} if file is None else _table(file, table) | _table(f"retired.{file}", table)


def is_retired(exercise_id: str) -> bool:
    return exercise_id not in _table(FILES[exercise_id[:2]], "EXERCISES")


@cache
def _table(module: str, table: str) -> dict[str, Any]:
    name = f"{__package__}.{module}"
    return getattr(import_module(name), table, {}) if find_spec(name) else {}


@cache
def every(table: str = "EXERCISES") -> dict[str, Any]:
    return {name: f for number in FILES for name, f in on_the_sheet_of(number, table).items()}


def problem_of(exercise_id: object) -> Any:
    """The kind of `Problem` that gives its numbers, or None if they are the same for everyone."""
    check = on_the_sheet_of(exercise_id).get(str(exercise_id))
    return getattr(check, "__annotations__", {}).get("given")
