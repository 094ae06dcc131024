"""A student's own copy of the course, and JupyterLab opened on it."""

import hashlib
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from desteach.grading import notebooks
from desteach.grading.notebooks import write_whole

PACKAGE = Path(__file__).resolve().parent
FOLDERS = ("lessons", "exercises")
FIRST_LESSON = "lessons/00_start_here.ipynb"
RECORD = ".desteach-copied.json"  # the digest of each file as it was copied


def copy_course(folder: Path, source: Path = PACKAGE.parent) -> list[Path]:
    """Copy in what is missing, and update what the student has not changed.

    Returns the files that were kept as they are although the course has a newer version.
    """
    if not (source / FIRST_LESSON).is_file():
        raise FileNotFoundError(
            "The lessons are not beside this installation of desteach. Clone the project and run "
            "'python start.py' in it."
        )
    folder.mkdir(parents=True, exist_ok=True)
    try:
        record = dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        record = {}  # so every file that is there counts as the student's
    kept = []
    for original in sorted(file for name in FOLDERS for file in (source / name).rglob("*")):
        name = original.relative_to(source).as_posix()
        if not original.is_file() or "/." in name:
            continue
        copy, content = folder / name, _for_student(original)
        new = _digest(content)
        present = _digest(copy.read_bytes()) if copy.exists() else None
        if present not in (None, new, record.get(name)):
            kept += [copy] if record.get(name) != new else []
            continue
        if present != new:
            write_whole(copy, content)
        record[name] = new
    write_whole(folder / RECORD, json.dumps(record, indent=1).encode())
    return kept


def _for_student(original: Path) -> bytes:
    """A lesson comes without its stored outputs, which would answer its "Predict" questions."""
    if original.suffix != ".ipynb":
        return original.read_bytes()
    notebook = notebooks.read(original)
    notebooks.clear_outputs(notebook)
    return notebooks.as_bytes(notebook)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def lab_arguments(folder: Path, extra: Sequence[str] = ()) -> list[str]:
    """JupyterLab keeps its token, listens on this computer only, and asks the network nothing."""
    settings = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.root_dir": folder.resolve(),
        "LabApp.default_url": f"/lab/tree/{FIRST_LESSON}",
        "LabApp.app_settings_dir": PACKAGE / "lab_settings",
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
    }
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # as in a container
    options = [f"--{name}={value}" for name, value in settings.items()]
    return [*options, *["--allow-root"] * is_root, *extra]


def open_lab(folder: Path, extra: Sequence[str] = ()) -> None:
    from jupyterlab.labapp import LabApp

    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's kernel, which has desteach
    os.environ["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )
    LabApp.launch_instance(lab_arguments(folder, extra))
