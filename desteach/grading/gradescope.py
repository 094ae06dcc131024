"""A Gradescope autograder for one sheet: building its zip, and what runs inside it."""

import json
import zipfile
from pathlib import Path

from desteach.grading import notebooks
from desteach.grading.answer_key import grading_of, load_keys
from desteach.grading.blanking import blank
from desteach.grading.collecting import collect
from desteach.grading.grade import grade_all
from desteach.grading.notebooks import NotebookError
from desteach.grading.reports import said
from desteach.grading.sandbox import Sandbox
from desteach.places import PACKAGE

SETUP = """#!/usr/bin/env bash
set -e
apt-get update
apt-get install -y python3.11 python3.11-venv bubblewrap
python3.11 -m venv /autograder/venv
/autograder/venv/bin/pip install -r /autograder/source/requirements.txt
"""
RUN = """#!/usr/bin/env bash
root="$(cd "$(dirname "$0")" && pwd)"
cd "$root/source"
code="import sys; from desteach.grading.gradescope import run; run(sys.argv[1])"
exec "$root/venv/bin/python" -c "$code" "$root"
"""
TIMEOUT = 60


def build(solution: Path, target: Path) -> None:
    """The zip has the checks, but none of the answers."""
    from importlib.metadata import requires

    if target.exists():
        raise NotebookError(f"{target} exists already. Move it away, or name another with --out.")
    notebook = notebooks.read(solution)
    for cell, blanked in zip(notebook.cells, blank(notebook).cells, strict=True):
        cell.source = blanked.source if grading_of(cell).get("solution") else cell.source
    notebooks.clear_outputs(notebook)
    needed = [line for line in requires("desteach") or () if "extra ==" not in line]
    with zipfile.ZipFile(target, "x", zipfile.ZIP_DEFLATED) as archive:
        for name, script in (("setup.sh", SETUP), ("run_autograder", RUN)):
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100755 << 16
            archive.writestr(member, script)
        archive.writestr("requirements.txt", "\n".join(needed))
        archive.writestr(f"solutions/{solution.name}", notebooks.as_bytes(notebook))
        for file in sorted(PACKAGE.rglob("*")):
            if file.is_file() and not {"__pycache__", "material"} & {
                *file.relative_to(PACKAGE).parts
            }:
                archive.write(file, file.relative_to(PACKAGE.parent).as_posix())


def run(folder: str) -> None:
    root = Path(folder)
    keys, results = load_keys(root / "source/solutions"), root / "results"
    sandbox = Sandbox(private=[root / "source/solutions", results])
    try:
        grades = grade_all(collect(root / "submission"), keys, results, sandbox, 1, TIMEOUT)
    except NotebookError as error:
        outcome: dict[str, object] = {"score": 0, "output": str(error)}
    else:
        best = max(grades, key=lambda grade: (grade.marks.score, bool(grade.marks.sheet)))
        tests = [
            {
                "name": mark.exercise,
                "score": mark.score,
                "max_score": mark.points,
                "output": said(mark),
            }
            for mark in best.marks.marks
        ]
        student_id = best.marks.student_id or "none"
        outcome = {
            "score": best.marks.score,
            "output": f"{best.submission.file} (ID: {student_id}): {best.status}",
            "tests": tests,
        }
    outcome |= {"output_format": "text", "test_output_format": "text"}
    notebooks.write_whole(results / "results.json", json.dumps(outcome).encode())
