"""A sheet that cannot be graded rightly is refused, and partial credit is nbgrader's."""

import nbformat
import pytest
from nbformat.v4 import new_output
from nbgrader.utils import determine_grade

from tests.grading.classroom import Assignment, graded, rows

ANSWER = ("answer", "x = 4")


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([ANSWER, ("check", "assert x == 5", 1)], "c1 earns 0 of 1: AssertionError"),
        ([("given", "open('lost.csv')"), ("check", "assert data", 1)], "given cell c0 raised FileNot"),
        ([ANSWER, ("check", "assert x\nx", 5)], "end that line with a semicolon"),
        ([ANSWER, ("check", "x", 1)], "no score from 0 to 1"),
        ([ANSWER, ("check", "### BEGIN HIDDEN TESTS\n1 / 0\n### END HIDDEN TESTS", 1)], "hidden part fails"),
        ([("answer", "open('made' + '.txt', 'w').write('4')"), ("check", "assert open('made.txt').read()", 1)], "delete it"),
    ],
)  # fmt: skip
def test_a_solution_that_does_not_earn_full_marks_stops_everything(tmp_path, capsys, cells, cause):
    work = Assignment(tmp_path, cells, {"made.txt": b"left over"})
    assert work.run({"a.ipynb": work.sheet()}) == 1
    assert cause in capsys.readouterr().err
    assert not (work.out / "grades.csv").exists()


@pytest.mark.parametrize(
    ("check", "language", "cause"),
    [
        ("### AUTOTEST x", "python", "AUTOTEST"),
        ("assert x\n### HASHED AUTOTEST x", "python", "AUTOTEST"),
        ("# to do", "python", "every answer would pass"),
        ("stopifnot(x)", "R", "only Python"),
    ],
)
def test_what_we_do_not_support_is_refused(tmp_path, capsys, check, language, cause):
    work = Assignment(tmp_path, [ANSWER, ("check", check, 1)])
    notebook = nbformat.read(work.solutions / "hw.ipynb", 4)
    notebook.metadata.kernelspec = {"name": "k", "display_name": "k", "language": language}
    nbformat.write(notebook, work.solutions / "hw.ipynb")
    assert work.run({"a.ipynb": notebook}) == 1
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    "check",
    [
        "x",
        "score = 0\n### BEGIN HIDDEN TESTS\nscore += x\n### END HIDDEN TESTS\nscore",
        "assert x is not ...\n### BEGIN HIDDEN TESTS\nimport numpy\nnumpy.float64(x)\n### END HIDDEN TESTS",
    ],
)  # fmt: skip
def test_the_last_value_of_a_check_is_its_score_as_in_nbgrader(tmp_path, check):
    work, values = Assignment(tmp_path, [ANSWER, ("check", check, 4)]), [0, 2.5, 4]
    found = work.grade({f"{v}.ipynb": work.sheet(c0=f"x = {v}") for v in [*values, 9, -1]})
    for value in values:
        theirs = graded(check, "c1", grade=True, solution=False, points=4)
        theirs.outputs = [new_output("execute_result", {"text/plain": str(value)})]
        assert float(found[str(value)]["score"]) == determine_grade(theirs)[0]
    assert [(found[v]["score"], found[v]["unmarked"]) for v in ("9", "'-1")] == [("0", "4")] * 2


def test_a_check_that_shows_false_is_failed_and_a_semicolon_shows_nothing(tmp_path):
    work = Assignment(tmp_path, [ANSWER, ("check", "x == 4", 1), ("check", "x;", 2)])
    assert work.grade({"a.ipynb": work.sheet(c0="x = 0")})["a"]["score"] == "2"


def test_each_of_several_answers_gets_its_share(tmp_path):
    check = "import desteach as ds\n" + "\n".join(f"ds.checks.number({n}, 1)" for n in "abc")
    work = Assignment(tmp_path, [("answer", "a = b = c = 1"), ("check", check, 3)])
    found = work.grade(
        {"first.ipynb": work.sheet(c0="a, b, c = 0, 1, 1"), "one.ipynb": work.sheet(c0="b = 1")}
    )
    assert (found["first"]["score"], found["one"]["score"]) == ("2", "1")


def test_an_error_in_a_given_cell_is_the_instructors(tmp_path):
    given = "student_id = globals().get('student_id', '')\nn = 12 // (3 - len(student_id))"
    cells = [
        ("answer", "student_id = ''"),
        ("given", given),
        ("answer", "x = n"),
        ("check", "assert x == n", 2),
    ]
    work = Assignment(tmp_path, cells)
    row = work.grade({"a.ipynb": work.sheet(c0="student_id = 'abc'", c2="x = n")})["a"]
    assert "the instructor's given cell c1 raised ZeroDivisionError" in row["status"]
    assert row["unmarked"] == "2"
    assert [each["slip"] for each in rows(work.out / "scores.csv")] == ["fault of the sheet"]


def test_a_given_cell_that_an_answer_breaks_is_the_students(tmp_path):
    cells = [("answer", "def f(): return 1"), ("given", "y = f()"), ("check", "assert y == 1", 2)]
    work = Assignment(tmp_path, cells)
    row = work.grade({"a.ipynb": work.sheet(c0="def f(): return 1 / 0")})["a"]
    assert (row["score"], row["unmarked"]) == ("0", "0")
    assert "With your answer, the given cell c1" in (work.out / row["feedback"]).read_text("utf-8")


def test_a_missing_library_is_installed_and_the_command_is_run_again(tmp_path, monkeypatch):
    work = Assignment(tmp_path / "course", [ANSWER, ("check", "assert x == 4", 1)])
    files = {"a.ipynb": work.sheet(c0="from rare_library import x")}
    (library := tmp_path / "libraries").mkdir()
    monkeypatch.setenv("PYTHONPATH", str(library))
    assert "No module named 'rare_library'" in work.grade(files)["a"]["status"]
    (library / "rare_library.py").write_text("x = 4", "utf-8")
    assert work.grade(files)["a"]["score"] == "1"
