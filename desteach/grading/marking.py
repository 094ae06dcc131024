"""Marking one notebook. If its process hangs or dies, it is run again without that step."""

import json
import queue
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from time import monotonic
from typing import IO, Any

from desteach.checks.verdict import NOT_ATTEMPTED
from desteach.grading import notebooks
from desteach.grading.answer_key import ID, AnswerKey
from desteach.grading.matching import own_code, own_id, recognize
from desteach.grading.notebooks import NotebookError
from desteach.grading.sandbox import Sandbox

MOST_RESTARTS, MOST_CELLS, MOST_STEPS = 8, 2_000, 200_000
STARTING_TIME = 60  # seconds for Python itself, on a busy machine
BUDGET = 10  # timeouts, for one whole run


@dataclass
class Mark:
    exercise: str
    points: float
    share: float = 0.0
    slip: str = "not reached"
    message: str = "The notebook could not be run as far as this."

    @property
    def score(self) -> float:
        return round(self.share * self.points, 2)


@dataclass
class Marks:
    sheet: str  # empty if the file could not be graded
    marks: list[Mark] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)
    student_id: str = ""  # as typed on the sheet

    @property
    def score(self) -> float:
        return round(sum(mark.score for mark in self.marks), 2)

    @property
    def points(self) -> float:
        return sum(mark.points for mark in self.marks)


def mark(content: bytes, keys: list[AnswerKey], sandbox: Sandbox, timeout: float) -> Marks:
    try:
        notebook = notebooks.parse(content, "it")
    except NotebookError:
        is_cut = content.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"{")
        return Marks("", flags=["it is cut off or damaged" if is_cut else "it is not a notebook"])
    if len(notebook.cells) > MOST_CELLS:
        return Marks("", flags=[f"it has more than {MOST_CELLS:,} cells"])
    if (key := recognize(notebook, keys)) is None:
        return Marks("", flags=["it is a notebook, but none of the sheets"])
    cells, remarks = own_code(notebook, key)
    student_id, doubts = own_id(notebook, key)
    marks = [Mark(exercise.id, exercise.points) for exercise in key.exercises]
    result = Marks(key.name, marks, remarks + doubts, student_id)
    result.flags += [f"{name} has to be marked by hand" for name in key.by_hand]
    job: dict[str, object] = {
        "cells": cells,
        "exercises": [asdict(exercise) for exercise in key.exercises],
    }
    job["fixed"] = {} if key.default_id is None else {ID: student_id or key.default_id}
    skip: list[str] = []
    while step := _run(job | {"skip": skip}, result, sandbox, timeout):
        if step in skip or len(skip) == MOST_RESTARTS:
            result.flags.append("the rest could not be run")
            break
        skip.append(step)
    result.flags = list(dict.fromkeys(result.flags))
    return result


def _run(job: dict[str, Any], result: Marks, sandbox: Sandbox, timeout: float) -> str | None:
    """Returns the step at which the process stopped, or None if it got through."""
    marks = {mark.exercise: mark for mark in result.marks}
    job["passed"] = [name for name, mark in marks.items() if mark.share == 1]
    step = "the start"
    with sandbox.worker() as process:
        assert process.stdin and process.stdout
        with suppress(OSError), process.stdin as pipe:
            pipe.write(json.dumps(job).encode())
        try:
            for message in _messages(process.stdout, timeout):
                if message.get("done"):
                    return None
                step = str(message.get("step", step))[:200]
                if "problem" in message and len(result.flags) < 20:
                    result.flags.append(str(message["problem"])[:300])
                if str(message.get("mark")) in marks:
                    _keep_the_better(marks[message["mark"]], message)
            fate = "crashed"
        except queue.Empty:
            fate = f"ran for over {timeout:g} seconds"
    result.flags.append(f"{step} {fate}")
    for name, mark in marks.items():
        if step.startswith(f"check {name} "):
            _keep_the_better(mark, {"share": 0, "slip": "stopped", "message": f"Its check {fate}."})
    return step


def _keep_the_better(mark: Mark, new: dict[str, Any]) -> None:
    share = new.get("share")
    share = share if isinstance(share, int | float) and 0 <= share <= 1 else 0
    if share > mark.share or (share == mark.share and mark.slip in ("not reached", NOT_ATTEMPTED)):
        mark.share, mark.slip, mark.message = share, str(new.get("slip")), str(new.get("message"))


def _messages(pipe: IO[bytes], timeout: float) -> Iterator[dict[str, Any]]:
    lines: queue.Queue[bytes] = queue.Queue()

    def listen() -> None:
        with pipe:
            for _ in range(MOST_STEPS):
                lines.put(line := pipe.readline(20_000))
                if not line:
                    return
        lines.put(b"")

    threading.Thread(target=listen, daemon=True).start()
    line = lines.get(timeout=STARTING_TIME)
    deadline = monotonic() + BUDGET * timeout
    while line:
        message = None
        with suppress(ValueError, RecursionError):
            message = json.loads(line)
        if isinstance(message, dict):
            yield message
        line = lines.get(timeout=max(min(timeout, deadline - monotonic()), 0.001))
