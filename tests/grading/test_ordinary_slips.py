"""What instructors and students do without thinking, and must not be misgraded for."""

import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from desteach.cli import main
from tests.grading.classroom import Assignment, hand_in, rows

PLAIN = [("given", "import os"), ("answer", "x = 4"), ("check", "assert x == 4", 2)]
ESSAY = [*PLAIN, ("essay", "Because.", 10, "why")]


def scores(found):
    return {who: row["score"] for who, row in found.items()}


@pytest.mark.parametrize(
    "saves",
    ["open('w.csv', 'w').write('3')", "Path('w.csv').write_text('3')", "table.to_csv('./w.csv')"],
)
def test_a_file_that_the_solution_saves_is_not_handed_out(tmp_path, saves):
    work = Assignment(tmp_path, [("answer", saves), PLAIN[2]], {"w.csv": b"3", "data.csv": b"1"})
    assert work.release() == 0
    assert [path.name for path in work.sheets.glob("*.csv")] == ["data.csv"]


def test_one_that_it_saves_by_a_computed_name_stops_the_grading(tmp_path, capsys):
    cells = [("answer", "open('w' + '.csv', 'w').write('3')"), ("check", "open('w.csv');", 2)]
    work = Assignment(tmp_path, cells, {"w.csv": b"3"})
    assert work.run({"ann.ipynb": work.sheet()}) == 1
    assert "writes to w.csv" in capsys.readouterr().err


def test_no_answer_leaks_by_an_export_a_decorated_marker_or_a_picture(tmp_path):
    hidden = (
        "assert x\n# --- BEGIN HIDDEN TESTS ---\nassert x != 'secret'\n# --- END HIDDEN TESTS ---"
    )
    scheme = "Draw it.\n**BEGIN MARK SCHEME**\nsecret ![](attachment:a.png)\n**END MARK SCHEME**"
    cells = [("answer", "x = len('secret')"), ("check", hidden, 1), ("task", scheme, 1)]
    work = Assignment(tmp_path, cells, {"hw.md": b"x = len('secret')\nassert x != 'secret'"})
    hand_in(work.solutions, {"hw.csv": b"1,2"})
    solution = nbformat.read(work.solutions / "hw.ipynb", 4)
    solution.cells[2].attachments = {"a.png": {"image/png": "secretAA"}}
    hand_in(work.solutions, {"hw.ipynb": solution})
    assert work.release() == 0
    assert (work.sheets / "hw.csv").exists()
    assert not any(b"secret" in path.read_bytes() for path in work.sheets.iterdir())
    target = tmp_path / "g.zip"
    assert main(["gradescope", str(work.solutions / "hw.ipynb"), "--out", str(target)]) == 0
    with zipfile.ZipFile(target) as archive:
        assert archive.read("solutions/hw.ipynb").count(b"secret") == 1  # the hidden check


def test_a_starter_module_is_replaced_by_each_students_own(tmp_path):
    cells = [("given", "import model"), ("check", "assert model.X == 4", 2)]
    work = Assignment(tmp_path, cells, {"model.py": b"X = 0", "answers/model.py": b"X = 4"})
    sheet = work.sheet()
    found = work.grade({"ann/hw.ipynb": sheet, "ann/model.py": b"X = 4", "bo/hw.ipynb": sheet})
    assert scores(found) == {"ann": "2", "bo": "0"}


def test_an_essay_is_marked_wherever_it_stands(tmp_path):
    work = Assignment(tmp_path, ESSAY)
    blank, above, far = (work.sheet(c1="x = 4") for _ in range(3))
    above.cells.insert(3, new_markdown_cell("My reason."))
    far.cells.insert(0, new_markdown_cell("My reason."))
    final = work.sheet(c1="x = 5", why="My reason.")
    files = {"blank/hw.ipynb": blank, "above/hw.ipynb": above, "far/hw.ipynb": far}
    found = work.grade(files | {"two/hw.ipynb": blank, "two/hw_final.ipynb": final})
    waiting = {who for who, row in found.items() if row["unmarked"] == "10"}
    assert waiting == {"above", "far", "two"}
    [page] = (work.out / "answers").rglob("*.html")
    assert page.read_text(encoding="utf-8").count("My reason.") == 3


def test_an_import_that_is_added_to_a_given_cell_counts(tmp_path):
    work = Assignment(tmp_path, PLAIN)
    sheet = work.sheet(c0="import os\nimport math", c1="x = math.sqrt(16)")
    assert scores(work.grade({"ann.ipynb": sheet})) == {"ann": "2"}


def test_editions_that_differ_only_in_their_data_are_both_tried(tmp_path):
    check = ("check", "assert x == int(open('n.txt').read())", 2)
    work = Assignment(
        tmp_path, [("answer", "x = int(open('n.txt').read())"), check], {"n.txt": b"1"}
    )
    sheet = work.sheet(c0="x = 1")
    del sheet.metadata["desteach"]
    assert work.release("--new-edition", "hw") == 0
    hand_in(work.solutions, {"n.txt": b"2"})
    row = work.grade({"ann.ipynb": sheet})["ann"]
    assert (row["score"], row["edition"]) == ("2", "1")
    assert "several editions" in row["status"]


def test_the_edition_on_a_sheet_outweighs_a_stray_word_and_a_deleted_exercise(tmp_path):
    work = Assignment(tmp_path, PLAIN)
    first = work.sheet(c1="x = {'median': 4}['median']")
    assert work.release("--new-edition", "hw") == 0
    work.write([*PLAIN, ("answer", "m = 1"), ("check", "assert m == 1", 8, "median")])
    second = work.sheet(c1="x = 4")
    del second.cells[-2:]
    found = work.grade({"first.ipynb": first, "second.ipynb": second})
    assert [row["max_score"] for row in found.values()] == ["2", "10"]


def test_last_weeks_sheet_is_not_graded_and_a_renamed_one_is(tmp_path):
    old = Assignment(tmp_path / "old", [("given", "import re"), PLAIN[1], ("check", "assert x", 2)])
    work = Assignment(tmp_path, PLAIN)
    sheets = {"old.ipynb": old.sheet(), "renamed.ipynb": work.sheet()}
    for sheet in sheets.values():
        sheet.metadata.desteach.sheet = "week1"
    assert scores(work.grade(sheets)) == {"old": "", "renamed": "2"}


@pytest.mark.parametrize(
    "pair",
    [
        ("late/carl.ipynb", "late/dan.ipynb"),
        ("Copy of hw.ipynb", "Copy of hw (1).ipynb"),
        ("lab_1_2024001_eve.ipynb", "lab_1_2024002_fay.ipynb"),
    ],
)
def test_two_students_beside_an_ordinary_one_are_not_merged(tmp_path, pair):
    work = Assignment(tmp_path, PLAIN)
    right, wrong = work.sheet(), work.sheet(c1="x = 0")
    wrong.cells.append(new_code_cell("pass"))
    assert work.run({"ann.ipynb": right, pair[0]: right, pair[1]: wrong}) == 0
    assert len(rows(work.out / "grades.csv")) == 3


@pytest.mark.parametrize(
    ("folder", "book"),
    [
        ("ann/", "Student,ID,Grade\nann,1,"),
        (
            "Group 2-Ann Lee_103_assignsubmission_file_/",
            "Identifier,Full name,Group,Grade\nParticipant 103,Ann Lee,Group 2,",
        ),
    ],
)
def test_a_printout_and_a_groups_name_keep_no_grade_from_the_gradebook(tmp_path, folder, book):
    work = Assignment(tmp_path, PLAIN)
    hand_in(tmp_path, {"book.csv": book.encode()})
    files = {f"{folder}hw.ipynb": work.sheet(), f"{folder}hw.ipynb - Colab.pdf": b"%PDF"}
    work.grade(files, "--gradebook", str(tmp_path / "book.csv"))
    assert rows(work.out / "gradebook.csv")[0]["Grade"] == "2"


def test_a_score_with_no_exercise_is_not_dropped(tmp_path, capsys):
    work = Assignment(tmp_path, PLAIN)
    hand_in(work.out, {"marks.csv": b"student,exercise,score\nann,,1"})
    assert work.run({"ann.ipynb": work.sheet()}) == 0
    assert "Row 2" in capsys.readouterr().out
