"""Exercises whose numbers come from the student's ID.

Filled-in sheets depend on these numbers. So no `draw` and no `is_instructive` may ever change.
"""

from dataclasses import replace
from functools import lru_cache

from desteach.checks.problems import machinery, randomness, statistics, studies
from desteach.checks.problems.parts import Dice, Problem, Statement, plain_id, random_for

PROBLEMS: dict[str, type[Problem]] = {
    **machinery.PROBLEMS,
    **randomness.PROBLEMS,
    **statistics.PROBLEMS,
    **studies.PROBLEMS,
}
SAME_NUMBERS = {"03-indicators": "03-table"}


def numbers_for(exercise_id: str, student: object) -> Problem:
    return _drawn(SAME_NUMBERS.get(exercise_id, exercise_id), plain_id(student))


@lru_cache(maxsize=256)
def _drawn(exercise_id: str, student: str) -> Problem:
    kind, dice = PROBLEMS[exercise_id], Dice(random_for(student, exercise_id))
    while student:
        if (drawn := kind.draw(dice)) != kind() and drawn.is_instructive():
            return drawn
    return kind()


def problem(exercise_id: str, student: object = "") -> Statement:
    """The numbers of an exercise of the course, for the student with this ID."""
    if exercise_id not in PROBLEMS:
        raise ValueError(
            f"{exercise_id!r} has no numbers of its own. Those that do: {', '.join(PROBLEMS)}."
        )
    whose = f"For the ID {plain_id(student)}:" if plain_id(student) else "With no ID:"
    return replace(numbers_for(exercise_id, student).statement(), heading=whose)
