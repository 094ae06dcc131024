"""The instructor's copy of a sheet: its checks, its points and its given code."""

import ast
import builtins
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from desteach.checks.ids import plain_id
from desteach.grading import notebooks
from desteach.grading.blanking import blank
from desteach.grading.notebooks import Notebook, NotebookError

ID = "student_id"  # the grader reads it from the student's text, and sets it for every check


@dataclass(frozen=True)
class Exercise:
    id: str
    points: float
    given: list[str]  # the code that the sheet supplies between the last check and this one
    visible: str  # the check as the student saw it
    whole: str  # with its hidden part
    needs: list[str]  # the names that the student has to supply


@dataclass(frozen=True)
class AnswerKey:
    name: str
    exercises: list[Exercise]
    by_hand: list[str]  # exercises with points that no check can give
    supplied: set[str]  # the ids of the cells that are the instructor's
    answers: set[str]  # the ids of the cells that are the student's code
    texts: set[str]  # the text of each cell of the blank sheet
    checks: set[str]  # that of each check
    default_id: str | None  # None if no check depends on the student's ID

    @property
    def points(self) -> float:
        return sum(exercise.points for exercise in self.exercises)


def text_of(cell: Notebook) -> str:
    return " ".join(cell.source.split())


def grading_of(cell: Notebook) -> dict[str, object]:
    grading = cell.get("metadata", {}).get("nbgrader")
    return grading if isinstance(grading, dict) else {}


def load_keys(folder: Path) -> list[AnswerKey]:
    keys = [_key(path) for path in sorted(folder.glob("[!.]*.ipynb"))]
    if not (keys := [key for key in keys if key.exercises]):
        raise NotebookError(
            f"There is no solution with a check in {folder}. Name the folder with --solutions."
        )
    return keys


def _key(path: Path) -> AnswerKey:
    solution = notebooks.read(path)
    try:
        sheet = blank(solution)
    except NotebookError as error:
        raise NotebookError(f"{path}: {error}") from None
    exercises, by_hand, given = list[Exercise](), list[str](), list[str]()
    supplied, answers, provided = set[str](), set[str](), {*vars(builtins), ID}
    for full, cell in zip(solution.cells, sheet.cells, strict=True):
        grading = grading_of(cell)
        name, is_code = str(grading.get("grade_id")), cell.cell_type == "code"
        if grading.get("task") or (
            grading.get("grade") and (grading.get("solution") or not is_code)
        ):
            by_hand.append(name)
        elif grading.get("grade"):
            points = grading.get("points")
            if not isinstance(points, int | float) or not 0 <= points < 1e6:
                raise NotebookError(f"{path}: the check {name} needs its points, from 0 up.")
            used, bound = names_in(full.source)
            needs = sorted(used - bound - provided)
            exercises.append(Exercise(name, points, given, cell.source, full.source, needs))
            supplied.add(name)
            given = []
        elif is_code and not grading.get("solution"):
            given.append(cell.source)
            provided |= names_in(cell.source)[1] if grading.get("locked") else set()
            supplied |= {name} if grading.get("locked") else set()
        if is_code and grading.get("solution"):
            answers.add(name)
    texts = {text_of(cell) for cell in sheet.cells}
    checks = {" ".join(exercise.visible.split()) for exercise in exercises}
    code = [cell.source for cell in solution.cells if cell.cell_type == "code"]
    default_id = None
    if any(ID in names_in(source)[0] for source in code):
        default_id = next((found for found in ids_in(code) if found is not None), "")
    return AnswerKey(path.stem, exercises, by_hand, supplied, answers, texts, checks, default_id)


def ids_in(sources: Iterable[str]) -> Iterator[str | None]:
    """Each ID that these cells assign, with None for one that is not plain text or a number."""
    for source in sources:
        for text in re.findall(rf"^\s*{ID}\s*(?::\s*\w+\s*)?=(?!=)(.{{0,500}})", source, re.M):
            try:
                statement = ast.parse(text.strip()).body[0]
                yield plain_id(ast.literal_eval(statement.value))
            except (SyntaxError, ValueError, TypeError, AttributeError, IndexError):
                yield None


def names_in(code: str) -> tuple[set[str], set[str]]:
    """The names that the code reads, and those that it binds at its top level."""
    try:
        tree = ast.parse(code)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return set(), set()
    used = {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    bound = set()
    for statement in tree.body:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            bound.add(statement.name)
        elif isinstance(statement, ast.Import | ast.ImportFrom):
            bound |= {(alias.asname or alias.name).split(".")[0] for alias in statement.names}
        else:
            names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
            bound |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
    return used, bound
