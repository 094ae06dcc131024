"""The data files and modules that lie beside the solutions, and go out with the sheets."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from desteach.grading.notebooks import NotebookError

EDITIONS = "editions"  # the solutions of sheets that were handed out earlier
ANSWERS = "answers"  # files that a student is to write. Only the solution itself gets them
MOST_FILES, MOST_BYTES = 2_000, 100_000_000
MARKED = re.compile(rb"#\s*BEGIN[\s_]+(SOLUTION|HIDDEN[\s_]+TEST|MARK[\s_]+SCHEME)", re.I)
WRITES = re.compile(r'"\s*%%(?:write)?file\s+(?:-a\s+)?([^\s"\\]+)')
Files = dict[str, bytes]  # by path, with / between its parts


def supplies_in(folder: Path, private: Sequence[Path] = ()) -> Files:
    """All but what may hold an answer: an export of a solution, or a file that a cell writes."""
    solutions = sorted(folder.glob("[!.]*.ipynb"))
    texts = (path.read_bytes().decode("utf-8", "replace") for path in solutions)
    withheld = {name.removeprefix("./") for text in texts for name in WRITES.findall(text)}
    withheld |= {f"{path.stem}.{kind}" for path in solutions for kind in ("html", "pdf")}
    skipped = {path.resolve() for path in (*private, folder / ANSWERS, folder / EDITIONS)}
    found = files_in(folder, skipped)
    return {n: data for n, data in found.items() if n not in withheld and not MARKED.search(data)}


def files_in(folder: Path, skipped: set[Path]) -> Files:
    files, size = Files(), 0
    for path in _walk(folder, skipped):
        size += path.stat().st_size
        if size > MOST_BYTES or len(files) == MOST_FILES:
            raise NotebookError(
                f"Beside the solutions in {folder} there are over {MOST_FILES:,} files or "
                f"{MOST_BYTES // 10**6} MB. All of them would go to the students: keep there only "
                "what the sheets need."
            )
        files[path.relative_to(folder).as_posix()] = path.read_bytes()
    return files


def _walk(folder: Path, skipped: set[Path]) -> Iterator[Path]:
    """A folder with notebooks or a Python environment in it is no part of an assignment."""
    for path in sorted(folder.glob("[!.]*")):
        if path.resolve() in skipped or path.name == "__pycache__" or path.suffix == ".ipynb":
            continue
        if path.is_file():
            yield path
        elif not ((path / "pyvenv.cfg").exists() or any(path.rglob("*.ipynb"))):
            yield from _walk(path, skipped | {path.resolve()})
