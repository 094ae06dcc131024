import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from desteach.cli import main

SECRET = "### BEGIN SOLUTION\nx = 'secret'\n### END SOLUTION"


def cell(source, name="a", make=new_code_cell, **flags):
    grading = {"schema_version": 3, "grade_id": name, **(flags or {"solution": True})}
    return make(source, metadata={"nbgrader": grading})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "solutions").mkdir()
    return tmp_path


def solution(*cells, name="s"):
    nbformat.write(new_notebook(cells=list(cells)), f"solutions/{name}.ipynb")


def released(*cells):
    solution(*cells)
    assert main(["release"]) == 0
    with open("exercises/s.ipynb", encoding="utf-8") as file:
        text = file.read()
    assert "secret" not in text
    return [c.source for c in nbformat.reads(text, 4).cells]


def test_each_kind_of_answer_gets_its_blank():
    test = "check(x, f)\n### BEGIN HIDDEN TESTS\nassert 'secret'\n### END HIDDEN TESTS"
    assert released(
        cell("### BEGIN SOLUTION\nsecret = 1\nx = secret\n### END SOLUTION"),
        cell("def f():\n    ### BEGIN SOLUTION\n    return 'secret'\n    ### END SOLUTION", "b"),
        cell('t = """\n### BEGIN SOLUTION\nsecret\n### END SOLUTION\n"""', "c"),
        cell("The secret.", "d", new_markdown_cell),
        cell("print('secret')", "e"),
        cell(test, "f", grade=True, points=1),
    ) == [
        "x = ...",
        "def f():\n    raise NotImplementedError  # Replace this line with your code.",
        't = """\n# Type your rows here.\n"""',
        "*Write your answer here.*",
        "# Write your code here.",
        "check(x, f)",
    ]


@pytest.mark.parametrize(
    "source",
    [
        SECRET.lower(),
        SECRET.replace("### ", "#"),
        SECRET.replace("\n", " \r\n"),
        SECRET.replace(" ", "  "),
    ],
)
def test_a_marker_that_is_typed_loosely_still_hides(source):
    assert released(cell(f"y = 1\n{source}"), new_code_cell("x")) == ["y = 1\nx = ...", "x"]


def test_outputs_and_metadata_do_not_leak():
    answer = cell(SECRET)
    answer.outputs, answer.metadata["note"] = [new_output("stream", text="secret")], "secret"
    assert released(answer) == ["# Write your code here."]


def test_a_marking_scheme_does_not_leak():
    task = "Discuss.\n=== BEGIN MARK SCHEME ===\nsecret\n=== END MARK SCHEME ==="
    assert released(cell(task, "a", new_markdown_cell, task=True, points=2)) == ["Discuss."]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ([cell("### BEGIN SOLUTION\nx = 1")], "cell 1 lacks its ### END SOLUTION"),
        ([cell("x = 1\n### END SOLUTION")], "out of place"),
        ([cell(f"### BEGIN SOLUTION\n{SECRET}")], "cannot be nested"),
        ([new_code_cell(SECRET)], "not marked as an answer cell"),
        ([cell(SECRET), cell(SECRET)], "cell 2 needs a grade_id of its own"),
    ],
)
def test_a_faulty_solution_is_explained_and_nothing_is_written(cells, words, folder, capsys):
    solution(cell(SECRET), name="fine")
    solution(*cells)
    assert main(["release"]) == 1
    message = capsys.readouterr().err
    assert "s.ipynb" in message
    assert words in message
    assert not (folder / "exercises").exists()


@pytest.mark.parametrize(
    "content", ["", "{", "[]", "{}", '{"nbformat": 4, "cells": 3}', '{"nbformat": 9}']
)
def test_a_file_that_is_no_notebook(content, folder, capsys):
    (folder / "solutions/s.ipynb").write_text(content, "utf-8")
    assert main(["release"]) == 1
    assert "not a readable notebook" in capsys.readouterr().err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_notebook_saved_by_another_editor(encoding, folder):
    text = nbformat.writes(new_notebook(cells=[new_markdown_cell("Rødby ∞")]))
    (folder / "solutions/s.ipynb").write_text(text, encoding=encoding, newline="\r\n")
    assert main(["release"]) == 0
    assert nbformat.read("exercises/s.ipynb", 4).cells[0].source == "Rødby ∞"


def test_a_stale_sheet_is_reported_and_then_replaced():
    released(cell(SECRET))
    assert main(["release", "--check"]) == 0
    solution(cell(SECRET), new_markdown_cell("More."))
    assert main(["release", "--check"]) == main(["release", "--check"]) == 1
    assert main(["release"]) == main(["release", "--check"]) == 0


def test_nobodys_work_is_overwritten(folder, capsys):
    released(cell(SECRET))
    sheet = folder / "exercises/s.ipynb"
    sheet.write_text(
        sheet.read_text("utf-8").replace("# Write your code here.", "x = 'mine'"), "utf-8"
    )
    assert main(["release"]) == 1
    assert "may hold someone's work" in capsys.readouterr().err
    assert "mine" in sheet.read_text("utf-8")
    assert main(["release", "--out", "solutions"]) == 1
    assert "secret" in (folder / "solutions/s.ipynb").read_text("utf-8")


def test_no_solutions(capsys):
    assert main(["release"]) == 1
    assert "--solutions" in capsys.readouterr().err
