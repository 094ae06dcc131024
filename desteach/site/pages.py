"""The course to read: the lessons with their stored outputs, and the manual, by Sphinx."""

import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from posixpath import normpath

from nbformat.v4 import new_markdown_cell

from desteach.grading import notebooks
from desteach.grading.notebooks import Notebook
from desteach.places import MATERIAL
from desteach.site.players import PLAYER, page_name
from desteach.site.running import run_tool

HERE = Path(__file__).parent
LIVE = "../../work/lab/index.html?path="  # from a page, which is one folder deep
LINK = re.compile(r"(?<!!)\[([^\]]+)\]\((?!https?:|#)([^)#\s]+)(#[^)\s]*)?\)")
FRAME = (
    '<iframe class="ds-player" loading="lazy" title="This run, step by step" '
    'src="../../players/{}"></iframe>'
)
STILL = (
    '<p class="ds-still">That explorer is only a picture here. <a href="{}">Open the page live</a> '
    "to move its controls.</p>"
)
INDEX = """# desteach

A course in discrete-event simulation. Begin with [lesson 0](lessons/00_start_here.ipynb), or go
<a href="../index.html">back to the front page</a>.

```{{toctree}}
:caption: Lessons
:maxdepth: 1

{lessons}
```

```{{toctree}}
:caption: The manual
:maxdepth: 1

{manual}
```
"""


def build_pages(target: Path, scratch: Path) -> None:
    shutil.copytree(HERE / "sphinx", scratch)
    shutil.copytree(MATERIAL / "lessons/figures", scratch / "lessons/figures")
    shutil.copytree(MATERIAL / "docs", scratch / "docs")
    lessons = [path for path in sorted(MATERIAL.glob("lessons/*.ipynb")) if path.stem != "demos"]
    manual = re.findall(
        r"^\| \[.*?\]\((docs/.*?)\)", (MATERIAL / "README.md").read_text("utf-8"), re.M
    )
    pages = {f"lessons/{path.name}" for path in lessons} | {*manual}
    for path in lessons:
        notebooks.write(scratch / "lessons" / path.name, _as_a_page(path, pages))
    for name in manual:
        text = _with_links((scratch / name).read_text("utf-8"), "docs", pages)
        (scratch / name).write_text(text, "utf-8")
    names = "\n".join(f"lessons/{path.stem}" for path in lessons)
    (scratch / "index.md").write_text(
        INDEX.format(lessons=names, manual="\n".join(manual)), "utf-8"
    )
    sphinx = [sys.executable, "-m", "sphinx", "--quiet", "--doctree-dir", ".doctrees"]
    run_tool("Sphinx", [*sphinx, ".", str(target)], scratch)
    _keep_only_the_mathjax_that_is_used(target / "_static/mathjax")


def _as_a_page(path: Path, pages: set[str]) -> Notebook:
    lesson = notebooks.read(path)
    live = f"{LIVE}lessons/{path.name}"
    title, _, rest = lesson.cells[0].source.partition("\n")
    button = f'<p><a class="ds-live" href="{live}">Open this page live</a></p>'
    lesson.cells[0].source = f"{title}\n\n{button}\n{rest}"
    lesson.cells = list(_cells(lesson, path, live))
    for cell in lesson.cells:
        if cell.cell_type == "markdown":
            cell.source = _with_links(cell.source, "lessons", pages)
    return lesson


def _cells(lesson: Notebook, path: Path, live: str) -> Iterator[Notebook]:
    is_predicting = False  # a prediction has been asked for, and its answer is still to come
    for place, cell in enumerate(lesson.cells):
        if cell.cell_type == "markdown":
            marks = re.findall(r"\*\*Predict\.\*\*|<summary>Answer", cell.source)
            is_predicting = marks[-1].startswith("**") if marks else is_predicting
            yield cell
        elif PLAYER.search(cell.source):
            cell.outputs = [output for output in cell.outputs if output.output_type == "stream"]
            frame = FRAME.format(page_name(path, place))
            fold = (
                f"<details><summary>Predict first, and then open the run</summary>{frame}</details>"
            )
            yield from (cell, new_markdown_cell(fold if is_predicting else frame))
        else:
            cell.metadata["tags"] = ["hide-output"] * is_predicting
            for output in cell.outputs:
                if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                    cell.metadata["mystnb"] = {"image": {"alt": alt}}
            yield cell
            if "ds.widgets." in cell.source:
                yield new_markdown_cell(STILL.format(live))


def _with_links(text: str, folder: str, pages: set[str]) -> str:
    """A sheet opens live, and a link to a file that the site lacks becomes plain text."""

    def link(match: re.Match[str]) -> str:
        words, target, section = match[1], normpath(f"{folder}/{match[2]}"), match[3] or ""
        if target in pages:
            return f"[{words}]({match[2]}{section.lower()})"
        is_live = target.startswith(("exercises/", "lessons/")) and target.endswith(".ipynb")
        return f'<a href="{LIVE}{target}">{words}</a>' if is_live else words

    return LINK.sub(link, text)


def _keep_only_the_mathjax_that_is_used(folder: Path) -> None:
    for path in folder.glob("*.js"):
        if path.name != "tex-chtml.js":
            path.unlink()
