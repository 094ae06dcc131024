"""The process in which one submission runs. It reads a job, and reports one line at a time.

Cells run in the student's order. A check is tried as soon as a cell supplies one of its names, and
again at the end, so that it does not matter where an answer stands or whether a name is reused.
"""

import json
import os
import sys
import types
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import desteach
from desteach import checks
from desteach.checks.verdict import NOT_ATTEMPTED
from desteach.grading.student_code import Sink, fresh_names, statements

MEMORY, LARGEST_FILE = 2 * 1024**3, 100 * 1024**2
MOST_TRIES = 3  # before the one at the end
CHECKS = {name: getattr(checks, name) for name in ("event_table", "exercise", "sampler")}
Json = dict[str, Any]


class Run:
    def __init__(self, job: Json, report: Callable[[Json], None]) -> None:
        self.job, self.report = job, report
        sys.modules["__main__"] = module = types.ModuleType("__main__")
        self.names = fresh_names(vars(module))
        self.passed, self.tries = set(job["passed"]), dict[str, int]()
        self.untried_since: set[str] = {exercise["id"] for exercise in job["exercises"]}

    def attempt(self, step: str, action: Callable[[], object]) -> BaseException | None:
        """A step that has stopped this process before is left out."""
        if step in self.job["skip"]:
            return Skipped()
        self.report({"step": step})
        sys.stdout = sys.stderr = Sink()
        try:
            action()
        except BaseException as error:
            return error.with_traceback(None)
        return None

    def run(self, label: str, source: str, names: Json) -> list[BaseException]:
        codes: list[types.CodeType] = []
        errors = [self.attempt(label, lambda: codes.extend(statements(source, f"<{label}>")))]
        for place, code in enumerate(codes, 1):
            errors.append(self.attempt(f"{label}, statement {place}", partial(exec, code, names)))
        return [error for error in errors if error is not None]

    def run_given(self, exercise: Json, names: Json) -> None:
        """The given code holds the default ID, which must not replace the student's."""
        names |= self.job["fixed"]
        for source in exercise["given"]:
            self.run("given code", source, names)
            names |= self.job["fixed"]

    def everything(self) -> None:
        self.switch_checks(on=False)
        for exercise in self.job["exercises"]:
            self.run_given(exercise, self.names)
        too_early = [(n, code) for n, code in self.job["cells"] if self.cell(n, code, False)]
        for number, code in too_early:
            self.cell(number, code, is_last_try=True)
        for exercise in self.job["exercises"]:
            if exercise["id"] in self.untried_since:
                self.check(exercise, "end")

    def cell(self, number: int, source: str, is_last_try: bool) -> bool:
        """Returns whether it lacked a name, which a later cell may yet define."""
        before = dict(self.names)
        errors = self.run(f"cell {number}", source, self.names)
        lacks_a_name = any(isinstance(error, NameError) for error in errors)
        if is_last_try or not lacks_a_name:
            for error in [e for e in errors if not isinstance(e, HARMLESS)][:1]:
                self.report({"problem": f"cell {number} raised {_described(error)}"})
        bound = {
            name for name, value in self.names.items() if before.get(name, before) is not value
        }
        for exercise in self.job["exercises"]:
            name, needs = exercise["id"], set(exercise["needs"])
            is_ready = needs & bound and needs <= self.names.keys()
            if is_ready and self.tries.get(name, 0) < MOST_TRIES:
                self.tries[name] = self.tries.get(name, 0) + 1
                self.check(exercise, f"cell {number}")
            elif needs & bound or bound - self.job_needs:
                self.untried_since.add(name)
        return lacks_a_name

    @property
    def job_needs(self) -> set[str]:
        return {name for exercise in self.job["exercises"] for name in exercise["needs"]}

    def check(self, exercise: Json, when: str) -> None:
        name = exercise["id"]
        self.untried_since.discard(name)
        if name in self.passed or any(
            step.startswith(f"check {name} ") for step in self.job["skip"]
        ):
            return
        names = self.names | {
            alias: desteach for alias in ("ds", "desteach") if alias in self.names
        }
        self.run_given(exercise, names)
        self.switch_checks(on=True)

        def failure(source: str) -> BaseException | None:
            def action() -> None:
                for code in statements(source, "<check>"):
                    exec(code, names)

            return self.attempt(f"check {name} after {when}", action)

        share, slip, message = 1.0, "", ""
        if (error := failure(exercise["whole"])) is not None:
            has_hidden = exercise["whole"].strip() != exercise["visible"].strip()
            share, slip, message = _verdict(failure(exercise["visible"]) if has_hidden else error)
        self.switch_checks(on=False)
        self.passed |= {name} if share == 1 else set()
        self.report({"mark": name, "share": share, "slip": slip, "message": message[:2000]})

    def switch_checks(self, on: bool) -> None:
        """A student's own calls of a check would only cost time."""
        vars(desteach)["checks"] = checks
        for name, function in CHECKS.items():
            setattr(checks, name, function if on else lambda *args, **options: None)


class Skipped(Exception):
    pass


HARMLESS = (Skipped, NotImplementedError, SystemExit)


def _verdict(visible: BaseException | None) -> tuple[float, str, str]:
    """For an answer that failed. Only what the visible check says may reach the student."""
    if visible is None:
        return 0, "hidden check", "It passes the check on the sheet, but fails on further inputs."
    if isinstance(visible, checks.CheckFailed):
        return min(visible.score, 0.99), visible.slip, visible.message
    if isinstance(visible, NameError):
        return 0, NOT_ATTEMPTED, f"There is no `{visible.name}`."
    if isinstance(visible, NotImplementedError):
        return 0, NOT_ATTEMPTED, "It still raises NotImplementedError."
    return 0, "wrong" if isinstance(visible, AssertionError) else "crash", _described(visible)


def _described(error: BaseException) -> str:
    with suppress(Exception):
        return f"{type(error).__name__}: {str(error)[:200]}".rstrip(": ")
    return type(error).__name__


def main() -> None:
    job = json.loads(sys.stdin.buffer.read())
    channel = os.fdopen(
        os.dup(1), "w", encoding="ascii"
    )  # so that nothing that is printed can pass for a result
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    if sys.platform != "win32":
        import resource

        for kind, most in (
            (resource.RLIMIT_AS, MEMORY),
            (resource.RLIMIT_FSIZE, LARGEST_FILE),
            (resource.RLIMIT_CORE, 0),
        ):
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))

    def report(message: Json) -> None:
        channel.write(json.dumps(message) + "\n")
        channel.flush()

    Run(job, report).everything()
    report({"done": True})
    os._exit(0)  # without waiting for any thread of the student's
