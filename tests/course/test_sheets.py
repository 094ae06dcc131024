import functools
import re

import nbformat
import pytest
from nbgrader.nbgraderformat import MetadataValidator

import desteach as ds
from desteach.checks.sheets import EXERCISES
from desteach.grading.release import release
from tests.course.answers import ANSWERS, SHORT_CUTS
from tests.published import ROOT

SHEETS = sorted(path.name for path in (ROOT / "solutions").glob("*.ipynb"))


@functools.cache
def cells(folder):
    notebooks = (nbformat.read(ROOT / folder / name, 4) for name in SHEETS)
    return {
        c.metadata.nbgrader.grade_id: c.source
        for nb in notebooks
        for c in nb.cells
        if c.metadata.get("nbgrader")
    }


def slip_of(exercise, answer, check):
    source = cells("solutions")
    given = [source[f"{exercise[:2]}-setup-given"], source.get(f"{exercise}-given", "")]
    try:
        exec("\n".join([*given, answer, check]), {"student_id": ""})
    except ds.checks.CheckFailed as failure:
        return failure.slip
    return None


@pytest.mark.parametrize(
    ("exercise", "slip", "change"),
    [(e, *entry) for e, entries in ANSWERS.items() for entry in entries],
)
def test_an_answer_gets_the_right_diagnosis(exercise, slip, change):
    solution = SHORT_CUTS.get(exercise, cells("solutions")[f"{exercise}-answer"])
    if isinstance(change, tuple):
        assert change[0] in solution
    answer = solution.replace(*change) if isinstance(change, tuple) else f"{solution}\n{change}"
    assert slip_of(exercise, answer, cells("solutions")[exercise]) == slip


@pytest.mark.parametrize("exercise", ANSWERS)
def test_an_untouched_cell_is_not_attempted(exercise, capsys):
    blank = cells("exercises")
    assert slip_of(exercise, blank[f"{exercise}-answer"], blank[exercise]) == "not attempted"
    assert "Not attempted yet" in capsys.readouterr().out


def test_every_exercise_has_a_check_two_wrong_answers_and_another_right_one():
    on_sheets = {
        name.removesuffix("-answer") for name in cells("solutions") if name.endswith("-answer")
    }
    assert on_sheets == set(ANSWERS) == set(EXERCISES) - {"00-first-check"}
    for entries in ANSWERS.values():
        slips = {slip for slip, _ in entries}
        assert None in slips
        assert len(slips - {None, "form", "crash"}) >= 2


def test_the_blank_sheets_are_up_to_date():
    assert release(ROOT / "solutions", ROOT / "exercises", check=True) == []
    assert sorted(path.name for path in (ROOT / "exercises").glob("*.ipynb")) == SHEETS


@pytest.mark.parametrize("name", SHEETS)
def test_a_blank_sheet_leaks_nothing(name):
    solution, sheet = (
        nbformat.read(ROOT / folder / name, 4) for folder in ("solutions", "exercises")
    )
    region = re.compile(r"### BEGIN (SOLUTION|HIDDEN TESTS)\n(.*?)### END \1", re.S)
    secrets = 0
    for full, blank in zip(solution.cells, sheet.cells, strict=True):
        public = {line.strip() for line in region.sub("", full.source).splitlines()}
        for _, body in region.findall(full.source):
            hidden = {line.strip() for line in body.splitlines()} - public - {""}
            assert not hidden & {line.strip() for line in blank.source.splitlines()}
            secrets += len(hidden)
        assert "###" not in blank.source
        assert not blank.get("outputs")
    assert secrets > 10


@pytest.mark.parametrize("folder", ["solutions", "exercises"])
@pytest.mark.parametrize("name", SHEETS)
def test_a_sheet_has_the_agreed_form(folder, name):
    sheet = nbformat.read(ROOT / folder / name, 4)
    nbformat.validate(sheet)
    MetadataValidator().validate_nb(sheet)
    prose = "\n".join(cell.source for cell in sheet.cells if cell.cell_type == "markdown")
    points = [
        c.metadata.nbgrader.points
        for c in sheet.cells
        if c.metadata.get("nbgrader", {}).get("grade")
    ]
    assert 4 <= len(points) <= 6
    assert [int(p) for p in re.findall(r"^## .*\((\d+) points\)", prose, re.M)] == points
    assert prose.count("<summary>Hint</summary>") == len(points)


def test_a_wrong_call_of_a_check_is_explained():
    with pytest.raises(ValueError, match="Did you mean '03-table'"):
        ds.checks.exercise("03-tabel", "")
    with pytest.raises(TypeError, match="steps, calculations, wasted_steps"):
        ds.checks.exercise("02-count-work", 1)


def test_the_check_of_lesson_00_does_what_the_lesson_says():
    for answer, slip in ((0.25, "rate for mean"), (..., "not attempted")):
        with pytest.raises(ds.checks.CheckFailed) as caught:
            ds.checks.exercise("00-first-check", answer)
        assert caught.value.slip == slip
        assert len(caught.value._render_traceback_()) == 1
