"""The `desteach` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from desteach import __version__, course, fit_command, grade_command
from desteach.grading import gradescope
from desteach.grading.notebooks import NotebookError
from desteach.grading.release import release


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    try:
        return int(options.run(options))
    except (NotebookError, OSError) as error:
        print(f"desteach: {error}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="desteach", description="Learn discrete-event simulation."
    )
    parser.add_argument("--version", action="version", version=f"desteach {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    lab = commands.add_parser("lab", help="copy the course to a folder and open it in JupyterLab")
    lab.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default="my-course",
        metavar="DIR",
        help="default: my-course",
    )
    lab.add_argument("--no-browser", action="store_true", help="print the address only")
    lab.add_argument("--port", type=int, help="default: 8888, or the next that is free")
    lab.set_defaults(run=_lab)

    sheets = commands.add_parser("release", help="generate blank sheets from solutions")
    sheets.add_argument(
        "--solutions", type=Path, default="solutions", metavar="DIR", help="default: solutions"
    )
    sheets.add_argument(
        "--out", type=Path, default="exercises", metavar="DIR", help="default: exercises"
    )
    sheets.add_argument(
        "--check", action="store_true", help="write nothing, and fail if any is stale"
    )
    sheets.set_defaults(run=_release)

    fit_command.add_arguments(commands.add_parser("fit", help="fit distributions to a data file"))
    grade_command.add_arguments(commands.add_parser("grade", help="grade a class's notebooks"))

    autograder = commands.add_parser(
        "gradescope", help="build a Gradescope autograder for one sheet"
    )
    autograder.add_argument("solution", type=Path, metavar="SOLUTION", help="its solution notebook")
    autograder.add_argument("--out", type=Path, default="autograder.zip", metavar="ZIP")
    autograder.set_defaults(run=_gradescope)
    return parser


def _gradescope(options: argparse.Namespace) -> int:
    gradescope.build(options.solution, options.out)
    print(f"Wrote {options.out}.")
    return 0


def _lab(options: argparse.Namespace) -> int:
    for kept in course.copy_course(options.folder):
        print(f"Kept your {kept}. The course has a newer version: rename yours to get it.")
    print(
        f"Your work is saved in {options.folder.resolve()}. To stop, press Ctrl+C twice.",
        flush=True,
    )
    extra = ["--no-browser"] if options.no_browser else []
    course.open_lab(
        options.folder, extra + ([] if options.port is None else [f"--port={options.port}"])
    )
    return 0


def _release(options: argparse.Namespace) -> int:
    stale = release(options.solutions, options.out, check=options.check)
    for sheet in stale:
        print(
            f"{sheet} is out of date: run 'desteach release'."
            if options.check
            else f"Wrote {sheet}"
        )
    if not stale:
        print(f"The sheets in {options.out} are up to date.")
    return 1 if stale and options.check else 0
