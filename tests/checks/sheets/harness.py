"""The tests that every sheet gets. Its own test file supplies the data:

ANSWERS     For each exercise, a list of (the slip that the check should name, or None for a right
            answer; a change to the solution's answer cell). A change is either code to run after
            the solution, or a pair (old text, new text).
SHORT_CUTS  Code to stand in for a solution that takes long to run.
SOLVERS     For each exercise with personal numbers, a function from the numbers in its text to its
            answers. It uses SimPy, scipy or plain arithmetic, and nothing of the checks.
"""

import functools
import re
from importlib import import_module
from itertools import pairwise
from math import sqrt
from statistics import fmean, stdev

import nbformat

import desteach as ds
from desteach.checks.sheets import numbers_for
from desteach.checks.sheets.catalog import every, problem_of
from tests.checks.judging import judged
from tests.published import ROOT

EXERCISES, PAPERS, PROBLEMS = every(), every("PAPERS"), [*filter(problem_of, every())]
CLASS = [f"s{number}" for number in range(100)]


def data(name, exercise):
    return getattr(import_module(f"{__package__}.test_sheet{exercise[:2]}"), name, {})


@functools.cache
def cells(folder):
    notebooks = (nbformat.read(path, 4) for path in (ROOT / folder).glob("*.ipynb"))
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


def answers(exercise, student):
    """Worked out from the text that the student sees."""
    text = repr(ds.checks.problem(exercise, student))
    numbers = re.findall(r"[0-9]+(?:\.[0-9]+)?", text.partition("\n")[2])
    return data("SOLVERS", exercise)[exercise]([float(number) for number in numbers])


def interval(values, t):
    return fmean(values), round(t * round(stdev(values), 2) / sqrt(len(values)), 2)


def passes(exercise, given, student):
    return judged(ds.checks.exercise, exercise, *given, student=student).slip is None


class SheetTests:
    def pytest_generate_tests(self, metafunc):
        number, wanted = metafunc.module.__name__[-2:], metafunc.fixturenames
        if "change" in wanted:
            entries = [(e, *each) for e, own in metafunc.module.ANSWERS.items() for each in own]
            metafunc.parametrize(("exercise", "slip", "change"), entries)
        elif "exercise" in wanted:
            metafunc.parametrize("exercise", [e for e in EXERCISES if e[:2] == number])

    def test_an_answer_gets_the_right_diagnosis(self, exercise, slip, change):
        solution = cells("solutions")[f"{exercise}-answer"]
        solution = data("SHORT_CUTS", exercise).get(exercise, solution)
        if isinstance(change, tuple):
            assert change[0] in solution
        answer = solution.replace(*change) if isinstance(change, tuple) else f"{solution}\n{change}"
        assert slip_of(exercise, answer, cells("solutions")[exercise]) == slip

    def test_an_untouched_cell_is_not_attempted(self, exercise, capsys):
        blank = cells("exercises")
        assert slip_of(exercise, blank[f"{exercise}-answer"], blank[exercise]) == "not attempted"
        assert "Not attempted yet" in capsys.readouterr().out

    def test_two_wrong_answers_and_another_right_one_are_tried(self, exercise):
        slips = {slip for slip, _ in data("ANSWERS", exercise)[exercise]}
        assert None in slips
        assert len(slips - {None, "form", "crash"}) >= 2

    def test_personal_numbers_have_a_solver_and_a_copied_answer_fails(self, exercise):
        assert (exercise in PROBLEMS) == (exercise in data("SOLVERS", exercise))
        if exercise in PROBLEMS:
            some = CLASS[:30] if exercise.endswith("table") else CLASS  # a table is slow to mark
            own = {student: answers(exercise, student) for student in ["", *some]}
            assert [student for student in own if not passes(exercise, own[student], student)] == []
            assert sum(passes(exercise, own[a], b) for a, b in pairwise(some)) <= 0.07 * len(some)
            assert sum(passes(exercise, own[""], student) for student in some) <= 0.07 * len(some)

    def test_the_key_of_an_exam_passes_the_check(self, exercise):
        assert (exercise in PAPERS) == (exercise in PROBLEMS and exercise != "10-pooling")
        for student in CLASS[:10] if exercise in PAPERS else ():
            paper = PAPERS[exercise](numbers_for(exercise, student))
            assert passes(exercise, [*paper.asks.values()] or [paper.worked], student)
            assert paper.worked and len(paper.worked) <= (paper.grid or 99)
