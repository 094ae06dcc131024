"""The checks behind the course's own exercise sheets."""

from difflib import get_close_matches
from importlib import import_module
from inspect import signature
from pkgutil import iter_modules
from random import Random

from desteach.checks.problems import numbers_for
from desteach.checks.problems.parts import plain_id
from desteach.checks.verdict import Verdict, deliver, verdict_of

# Filled-in sheets call these by id, with these arguments in this order. Neither may ever change.
EXERCISES = {
    name: check
    for module in iter_modules(__path__)
    for name, check in import_module(f"{__name__}.{module.name}").EXERCISES.items()
}


def exercise(exercise_id: str, *answers: object, seed: int = 0, student: object = "") -> None:
    """Check an exercise of the course.

    `seed` picks the inputs on which code is tried, and `student` is the ID that gave the numbers.
    """
    if exercise_id not in EXERCISES:
        close = get_close_matches(str(exercise_id), EXERCISES, n=1)
        cure = f"Did you mean {close[0]!r}?" if close else "Is the sheet newer than your desteach?"
        raise ValueError(f"There is no exercise {exercise_id!r}. {cure}")
    check = EXERCISES[exercise_id]
    parameters = signature(check).parameters
    names = [name for name in parameters if name not in ("rng", "given")]
    if len(answers) != len(names):
        raise TypeError(f"Call it as exercise({', '.join([repr(exercise_id), *names])}).")

    options: dict[str, object] = {"rng": Random(seed)} if "rng" in parameters else {}
    if "given" in parameters:
        options["given"] = numbers_for(exercise_id, student)

    def judge(**other: object) -> Verdict:
        return verdict_of(lambda: check(*answers, **options | other))

    verdict = judge()
    is_doubtful = "given" in options and verdict.slip is not None and plain_id(student)
    if is_doubtful and judge(given=numbers_for(exercise_id, "")).slip is None:
        verdict = Verdict(
            "That is the answer for the numbers with no ID. Run the cell that shows this "
            "exercise's numbers again, to see your own.",
            "numbers of no ID",
        )
    deliver(verdict)
