"""The `desteach` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from desteach import __version__, course, fit_command, grade_command, servers
from desteach.grading import gradescope
from desteach.grading.notebooks import NotebookError
from desteach.grading.release import release


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a console may lack the letters of a name
        sys.stdout.reconfigure(errors="replace")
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
    lab.set_defaults(run=_lab, instructor=False)
    init = commands.add_parser("init", help="copy the course to a folder")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--instructor", action="store_true", help="add the solutions")
    init.set_defaults(run=_init)
    demo = commands.add_parser("demo", help="open every explorer, in large type, for a lecture")
    demo.set_defaults(run=_demo)
    for server, port in ((lab, 8888), (demo, 8866)):
        server.add_argument("--no-browser", action="store_true", help="print the address only")
        server.add_argument("--port", type=int, help=f"default: {port}, or the next that is free")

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


def _init(options: argparse.Namespace) -> int:
    for kept in course.copy_course(options.folder, instructor=options.instructor):
        print(f"Kept your {kept}. The course has a newer version: rename yours to get it.")
    print(f"Your copy of the course is in {options.folder.resolve()}.")
    return 0


def _lab(options: argparse.Namespace) -> int:
    _init(options)
    print("Your work is saved there. To stop, press Ctrl+C twice.", flush=True)
    servers.open_lab(options.folder, _for_server(options))
    return 0


def _demo(options: argparse.Namespace) -> int:
    servers.open_demos(_for_server(options))
    return 0


def _for_server(options: argparse.Namespace) -> list[str]:
    port = [] if options.port is None else [f"--port={options.port}"]
    return ["--no-browser"] * options.no_browser + port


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
