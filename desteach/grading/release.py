"""Generating a folder of blank sheets from a folder of solutions."""

import hashlib
import json
from pathlib import Path

from desteach.grading import notebooks
from desteach.grading.blanking import blank
from desteach.grading.notebooks import Notebook, NotebookError

FORMAT = 1


def release(solutions: Path, out: Path, *, check: bool = False) -> list[Path]:
    """Write the sheets that are missing or stale, and list them. With `check`, only list them.

    Nothing is written unless every sheet can be, and a sheet that was worked in is never replaced.
    """
    sources = sorted(solutions.glob("[!.]*.ipynb"))
    if not sources:
        raise NotebookError(
            f"There are no notebooks in {solutions}. Name the folder with --solutions."
        )
    if out.resolve() == solutions.resolve():
        raise NotebookError(
            "The sheets would replace the solutions. Name another folder with --out."
        )
    stale = {}
    for source in sources:
        sheet, target = sheet_for(source), out / source.name
        existing = notebooks.read(target) if target.exists() else None
        if existing == sheet:
            continue
        if existing and not check and not _is_untouched(existing):
            raise NotebookError(
                f"{target} has been changed since it was released, and may hold someone's work. "
                "Move it away, or name another folder with --out. Nothing was written."
            )
        stale[target] = sheet
    if not check:
        for target, sheet in stale.items():
            notebooks.write(target, sheet)
    return list(stale)


def sheet_for(source: Path) -> Notebook:
    solution = notebooks.read(source)
    try:
        sheet = blank(solution)
    except NotebookError as error:
        raise NotebookError(f"{source}: {error}") from None
    sheet.metadata["desteach"] = {"format": FORMAT, "sheet": source.stem, "blank": _digest(sheet)}
    return sheet


def _digest(notebook: Notebook) -> str:
    cells = [[cell.cell_type, cell.source] for cell in notebook.cells]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def _is_untouched(sheet: Notebook) -> bool:
    return bool(sheet.metadata.get("desteach", {}).get("blank") == _digest(sheet))
