"""Files beside a solution, answers that a person marks, and editions."""

import csv
import io
import shutil

import nbformat
import pytest

from tests.grading.classroom import Assignment, hand_in, rows

READS = [
    ("given", "import helper\ndata = open('data/n.txt').read()"),
    ("answer", "import mine\nn = helper.twice(int(data)) + mine.ONE"),
    ("check", "assert n == helper.twice(int(open('data/n.txt').read())) + 1 == 7", 2),
]
FILES = {
    "helper.py": b"def twice(x): return 2 * x",
    "data/n.txt": b"3",
    "answers/mine.py": b"ONE = 1",
}


def test_files_go_out_with_the_sheet_but_none_that_holds_an_answer(tmp_path, capsys):
    secrets = {"hw.html": b"export", "x.py": b"### BEGIN SOLUTION", "made.py": b"by a cell"}
    work = Assignment(tmp_path, [*READS, ("answer", "%%writefile made.py\nx = 1")], FILES | secrets)
    assert (work.release("--check"), work.release(), work.release("--check")) == (1, 0, 0)
    out = {path.relative_to(work.sheets).as_posix() for path in work.sheets.rglob("[!.]*.*")}
    assert out == {"hw.ipynb", "helper.py", "data/n.txt"}
    hand_in(work.solutions, {"data/n.txt": b"4"})
    assert work.release() == 0
    hand_in(tmp_path, {"sheets/data/n.txt": b"my work", "solutions/data/n.txt": b"5"})
    assert work.release() == 1
    assert (work.sheets / "data/n.txt").read_bytes() == b"my work"


def test_a_students_files_are_there_and_replace_none_of_the_instructors(tmp_path):
    work = Assignment(tmp_path, READS, FILES)
    own = {"hw.ipynb": work.sheet(), "mine.py": b"ONE = 1"}
    swapped = own | {"data/n.txt": b"0", "helper.py": b"", "helper/__init__.py": b""}
    overwrites = "open('data/n.txt', 'w').write('x')\nn = 7"
    people = {"own": own, "swapped": swapped, "lacks": {"hw.ipynb": work.sheet()}}
    people["overwrites"] = {"hw.ipynb": work.sheet(c1=overwrites)}
    found = work.grade(
        {f"{who}/{n}": data for who, files in people.items() for n, data in files.items()}
    )
    assert {who: row["score"] for who, row in found.items()} == dict.fromkeys(people, "2") | {
        "lacks": "0"
    }
    assert "changed the sheet's file data/n.txt" in found["overwrites"]["status"]


MIXED = [
    ("answer", "x = 4"),
    ("check", "assert x == 4", 4),
    ("essay", "Because.", 4, "why"),
    ("plot", "import matplotlib.pyplot as plt\nplt.plot([1, 2]);", 2, "plot"),
]
BOOK = "Student,ID,Grade\nann,1,{}\n=bo,2,{}\n"


def enter(path, marks, encoding="utf-8", separator=","):
    entries = rows(path)
    for entry in entries:
        entry["score"], entry["comment"] = marks.get(
            (entry["student"], entry["exercise"]), ("", "")
        )
    writer = csv.DictWriter(out := io.StringIO(), list(entries[0]), delimiter=separator)
    writer.writeheader()
    writer.writerows(entries)
    path.write_bytes(out.getvalue().encode(encoding))


@pytest.mark.parametrize(
    ("encoding", "separator"), [("utf-8", ","), ("cp1252", ";"), ("utf-16", "\t")]
)
def test_marks_that_are_entered_reach_the_totals_the_feedback_and_the_gradebook(
    tmp_path, capsys, encoding, separator
):
    work, book = Assignment(tmp_path, MIXED), tmp_path / "book.csv"
    book.write_text(BOOK.format("", ""), "utf-8")
    files = {
        "ann.ipynb": work.sheet(),
        "=bo.ipynb": work.sheet(c0="x = 4", why="<script>$x$</script>"),
    }
    first = work.grade(files, "--gradebook", str(book))
    assert [first["ann"][c] for c in ("score", "max_score", "unmarked")] == ["4", "10", "6"]
    assert first["'=bo"]["unmarked"] == "4"  # the plot is as it was handed out
    assert (work.out / "gradebook.csv").read_text("utf-8") == BOOK.format("", "")
    assert "held back until the marks for why, plot are in" in capsys.readouterr().out
    plot, why = (page.read_text("utf-8") for page in sorted((work.out / "answers").iterdir()))
    assert plot.count('src="data:image/png') == 1
    assert "Because." in why and "&lt;script&gt;$x$" in why and "<script" not in why

    marks = {("ann", "why"): ("2,5", "Très <b>bien"), ("ann", "plot"): ("2", "")}
    enter(path := work.out / "marks.csv", marks, encoding, separator)
    entered = path.read_bytes()
    second = work.grade(files, "--gradebook", str(book))
    assert (second["ann"]["score"], second["ann"]["status"]) == ("8.5", "ok")
    assert (work.out / "gradebook.csv").read_text("utf-8") == BOOK.format(8.5, "")
    assert "Très &lt;b&gt;bien" in (work.out / second["ann"]["feedback"]).read_text("utf-8")
    assert path.read_bytes() == entered

    third = work.grade({"王.ipynb": work.sheet(), "ann.ipynb": work.sheet(c0="x = 4", why="New.")})
    assert (third["王"]["unmarked"], third["ann"]["score"]) == ("6", "8.5")
    assert "why was marked for another answer" in third["ann"]["status"]
    assert work.grade({})["ann"]["score"] == "8.5"


@pytest.mark.parametrize(("score", "cause"), [("5", "gives 5 of 4"), ("good", "the score 'good'")])
def test_a_slip_in_the_marks_is_named_and_nothing_is_lost(tmp_path, capsys, score, cause):
    work = Assignment(tmp_path, [("essay", "Because.", 4, "why"), ("task", "Tidy work.", 1)])
    assert work.grade({"ann.ipynb": work.sheet()})["ann"]["unmarked"] == "5"
    enter(work.out / "marks.csv", {("ann", "why"): (score, "kept")})
    assert work.run({}) == 1
    assert "Row 2 of" in (said := capsys.readouterr().err) and cause in said
    assert rows(work.out / "marks.csv")[0]["comment"] == "kept"


def test_a_sheet_of_one_written_answer_is_recognized(tmp_path):
    work = Assignment(tmp_path, [("essay", "Because.", 4, "why")])
    assert work.grade({"ann.ipynb": work.sheet()})["ann"]["notebook"] == "hw"


def test_a_sheet_is_graded_on_the_edition_that_was_handed_out(tmp_path):
    same = [("given", "n = int(open('n.txt').read())"), ("answer", "x = 2 * n")]
    work = Assignment(
        tmp_path,
        [*same, ("check", "assert x == 2 * n", 1, "a"), ("check", "assert x == 2", 2, "old")],
        {"n.txt": b"1"},
    )
    old, bare = work.sheet(), work.sheet()
    bare.metadata = {}
    assert (work.release("--new-edition", "hw"), work.release("--new-edition", "lost")) == (0, 1)
    hand_in(work.solutions, {"n.txt": b"5"})
    work.write(
        [*same, ("check", "assert x == 2 * n", 3, "a"), ("check", "assert x == 10", 4, "new")]
    )
    new, relabeled = work.sheet(), work.sheet()
    relabeled.metadata.desteach["edition"] = 1
    assert not (work.sheets / "editions").exists()
    files = {"old": old, "bare": bare, "new": new, "relabeled": relabeled}
    found = work.grade({f"{name}.ipynb": sheet for name, sheet in files.items()})
    assert {
        name: (row["score"], row["max_score"], row["edition"]) for name, row in found.items()
    } == {
        **dict.fromkeys(("old", "bare"), ("3", "3", "1")),
        **dict.fromkeys(("new", "relabeled"), ("7", "7", "2")),
    }
    shutil.rmtree(work.solutions / "editions")
    found = work.grade({})
    assert [found[name]["score"] for name in ("old", "bare", "new")] == ["", "", "7"]
    assert "an edition of hw that is not among the solutions" in found["bare"]["status"]
    assert nbformat.read(work.sheets / "hw.ipynb", 4).metadata.desteach.edition == 2
