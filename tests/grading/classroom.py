"""Making submissions, and grading them with the command."""

import csv
import re
from copy import deepcopy

import nbformat

from desteach.cli import main
from tests.published import ROOT

SHEET, POINTS = "01_why_simulate", 14
SHEETS = sorted(path.stem for path in (ROOT / "solutions").glob("*.ipynb"))


def filled(name=SHEET):
    """The blank sheet with the solution's answers typed in."""
    solution, sheet = (
        nbformat.read(ROOT / f / f"{name}.ipynb", 4) for f in ("solutions", "exercises")
    )
    for full, cell in zip(solution.cells, sheet.cells, strict=True):
        if cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = re.sub(r" *###.*\n?", "", full.source)
    return sheet


def cell(notebook, grade_id):
    return next(
        c for c in notebook.cells if c.metadata.get("nbgrader", {}).get("grade_id") == grade_id
    )


def quick(**changes):
    """Sheet 01, all right, with these answer cells changed. {} stands for the right answer."""
    notebook = deepcopy(filled())
    cell(notebook, "01-decide-answer").source = "choice, its_mean_wait = 'C', 4.72"
    for name, text in changes.items():
        answer = cell(notebook, f"01-{name.replace('_', '-')}-answer")
        answer.source = text.replace("{}", answer.source)
    return notebook


def hand_in(folder, files):
    for name, content in files.items():
        (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            content if isinstance(content, bytes) else nbformat.writes(content).encode()
        )
    return folder


def rows(file):
    with file.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def grade(source, out, *more):
    assert (
        main(
            ["grade", str(source), "--out", str(out), "--solutions", str(ROOT / "solutions"), *more]
        )
        == 0
    )
    return {row["student"]: row for row in rows(out / "grades.csv")}
