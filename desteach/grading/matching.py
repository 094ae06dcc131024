"""Which sheet a notebook is, and which of its cells are the student's own code."""

import re
from collections import Counter

from desteach.grading.answer_key import ID, AnswerKey, grading_of, ids_in, names_in, text_of
from desteach.grading.notebooks import Notebook


def recognize(notebook: Notebook, keys: list[AnswerKey]) -> AnswerKey | None:
    """By the ids and the texts that only one sheet has. The file's name plays no part."""
    marks = [key.texts | key.supplied | key.answers for key in keys]
    shared = Counter(mark for own in marks for mark in own)
    found = {text_of(cell) for cell in notebook.cells}
    found |= {str(grading_of(cell).get("grade_id")) for cell in notebook.cells}
    found |= {
        word for cell in notebook.cells for word in re.findall(r"""["']([\w-]+)["']""", cell.source)
    }
    hits = [sum(shared[mark] == 1 for mark in own & found) for own in marks]
    if max(hits) >= 2:
        return keys[hits.index(max(hits))]
    # With nothing else left, the names that it defines may still tell.
    bound = {name for cell in notebook.cells for name in names_in(cell.source)[1]}
    needs = [{name for exercise in key.exercises for name in exercise.needs} for key in keys]
    fitting = [k for k, own in zip(keys, needs, strict=True) if 2 * len(own & bound) > len(own)]
    return fitting[0] if len(fitting) == 1 else None


def own_code(notebook: Notebook, key: AnswerKey) -> tuple[list[tuple[int, str]], list[str]]:
    """The cells to run, each with its number, and any remarks on them."""
    needed = {name for exercise in key.exercises for name in exercise.needs}
    cells, remarks = [], []
    for number, cell in enumerate(notebook.cells, 1):
        name, is_untouched = str(grading_of(cell).get("grade_id")), text_of(cell) in key.texts
        # A copy of a locked cell keeps its id, also if the student then writes an answer in it.
        has_answer = bool(names_in(cell.source)[1] & needed)
        if text_of(cell) in key.checks or (name in key.supplied and not has_answer):
            continue
        if cell.get("cell_type") == "code":
            cells.append((number, cell.source))
        elif name in key.answers or (has_answer and not is_untouched):
            cells.append((number, cell.source))
            remarks.append(f"cell {number} was text, and was run as code")
    return cells, remarks


def own_id(notebook: Notebook, key: AnswerKey) -> tuple[str, list[str]]:
    """The ID that the student typed, or "" if they left the default, and any remarks on it."""
    if key.default_id is None:
        return "", []
    found = list(ids_in(cell.source for cell in notebook.cells if cell.get("cell_type") == "code"))
    typed = list(dict.fromkeys(each for each in found if each and each != key.default_id))
    remarks = [f"its {ID} is not written out in quotes"] * (None in found and not typed)
    remarks += [f"it has several IDs, and was graded as {typed[-1]}"] if len(typed) > 1 else []
    return typed[-1] if typed else "", remarks
