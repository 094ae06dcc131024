"""Each student is graded on the numbers of their own ID."""

import pytest
from nbformat.v4 import new_code_cell

import desteach as ds
from tests.checks.sheets.harness import answers
from tests.grading.classroom import POINTS, grade, hand_in, quick


def answers_to_01_waits(student):
    rows = ds.checks.problem("01-waits", student).rows
    return [ds.models.queue(*[*rows.values()][1:]).waits.tolist()]


def sheet(id_cell, answers_of, *more):
    (waits,), formula = answers_to_01_waits(answers_of), answers("01-formula", answers_of)
    notebook = quick(
        waits=f"rider_waits = {waits}", formula=f"utilization, wait_now, wait_in_summer = {formula}"
    )
    next(cell for cell in notebook.cells if cell.id == "01-id").source = id_cell
    notebook.cells += map(new_code_cell, more)
    return notebook


CLASS = {  # the notebook, the points lost, the ID that counts, and what the status says
    "own": (sheet("student_id = 'AB 1'  # mine", "ab1"), 0, "ab1", "ok"),
    "number": (sheet("%matplotlib inline\nstudent_id = 77", "77"), 0, "77", "ok"),
    "blank copy": (sheet("student_id = 'c'", "c", 'student_id = ""'), 0, "c", "ok"),
    "copied answers": (sheet("student_id = 'd'", "ab1"), 4, "d", "ok"),
    "switched": (
        sheet("student_id = 'e'", "ab1", "globals().update(student_id='ab1')"),
        4,
        "e",
        "ok",
    ),
    "lender": (sheet("student_id = 'f'", "f"), 0, "f", "2 submissions have the ID f"),
    "borrower": (sheet("student_id = ' F'", "f"), 0, "f", "2 submissions have the ID f"),
    "two": (sheet("student_id = 'g'", "h", "student_id = 'h'"), 0, "h", "several IDs"),
    "default": (sheet('student_id = ""', ""), 0, "", "no ID"),
    "asked": (sheet("student_id = input()", "i"), 4, "", "not written out in quotes"),
}


@pytest.fixture(scope="module")
def grades(tmp_path_factory):
    root = tmp_path_factory.mktemp("ids")
    files = {f"{name}.ipynb": entry[0] for name, entry in CLASS.items()}
    return grade(hand_in(root / "in", files), root / "out")


@pytest.mark.parametrize("student", CLASS)
def test_the_id_decides_the_numbers(grades, student):
    row, (_, lost, student_id, status) = grades[student], CLASS[student]
    assert (row["score"], row["student_id"]) == (str(POINTS - lost), student_id)
    assert row["status"] == "ok" if status == "ok" else status in row["status"]
