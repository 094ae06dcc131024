"""Grading speed against nbgrader, and how it grows with the class.

python -m benchmarks.grading
"""

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.grading.classroom import filled, hand_in, rows
from tests.published import ROOT

SHEET, FEW, MANY = "03_event_list", 30, 300


def timed(folder: Path, *commands: list[str]) -> float:
    """The commands run side by side."""
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    running = [subprocess.Popen([sys.executable, "-m", *c], cwd=folder, **quiet) for c in commands]
    if any(process.wait() for process in running):
        sys.exit(f"{commands[0]} failed")
    return time.perf_counter() - start


def ours(folder: Path, count: int) -> tuple[float, float]:
    """The seconds, and the memory in MB of the largest process so far."""
    hand_in(folder / f"in{count}", {f"s{k}/{SHEET}.ipynb": filled(SHEET) for k in range(count)})
    command = ["desteach", "grade", f"in{count}", "--out", f"out{count}", "--jobs", "2"]
    seconds = timed(folder, [*command, "--solutions", str(ROOT / "solutions")])
    assert all(row["score"] == row["max_score"] for row in rows(folder / f"out{count}/grades.csv"))
    return seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def theirs(folder: Path) -> float:
    """nbgrader uses one core, so it gets two courses of half the class each."""
    commands = []
    for half in range(2):
        course = folder / f"course{half}"
        (course / "source/work").mkdir(parents=True)
        shutil.copy(ROOT / f"solutions/{SHEET}.ipynb", course / "source/work")
        hand_in(
            course / "submitted",
            {f"s{k}/work/{SHEET}.ipynb": filled(SHEET) for k in range(FEW // 2)},
        )
        options = ["work", f"--CourseDirectory.root={course}", "--CourseDirectory.course_id=des"]
        timed(course, ["nbgrader", "generate_assignment", *options])
        commands.append(["nbgrader", "autograde", *options])
    return timed(folder, *commands)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        (few, memory), (many, more_memory) = (ours(Path(scratch), n) for n in (FEW, MANY))
        ratio = theirs(Path(scratch)) / few
    print(f"{FEW} submissions: {few:.1f} s, {ratio:.1f} times as fast as nbgrader")
    print(f"{MANY}: {many / few:.1f} times the time, {more_memory / memory:.2f} times the memory")


if __name__ == "__main__":
    main()
