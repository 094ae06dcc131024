"""Starting JupyterLab and Voilà. Both keep a token, and listen on this computer only."""

import os
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from desteach.course import FIRST_LESSON, MATERIAL, PACKAGE


def open_lab(folder: Path, extra: Sequence[str] = ()) -> None:
    from jupyterlab.labapp import LabApp

    settings = {
        "ServerApp.ip": "127.0.0.1",
        "ServerApp.root_dir": folder.resolve(),
        "LabApp.default_url": f"/lab/tree/{FIRST_LESSON}",
        "LabApp.app_settings_dir": PACKAGE / "lab_settings",
        # It asks the network nothing.
        "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "LabApp.extension_manager": "readonly",
    }
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # as in a container
    _prefer_this_kernel()
    LabApp.launch_instance([*_options(settings), *["--allow-root"] * is_root, *extra])


def open_demos(extra: Sequence[str] = ()) -> None:
    if not find_spec("voila"):
        raise FileNotFoundError(
            "The lecture view needs Voilà. Run 'python start.py demo' in a clone of the project, "
            "or 'pip install voila'."
        )
    from voila.app import Voila

    _prefer_this_kernel()
    # Voilà's page links to an icon font on the web, and a stalled request would hold it up.
    policy = "style-src 'self' 'unsafe-inline'; font-src 'self' data:; frame-ancestors 'self'"
    headers = {"headers": {"Content-Security-Policy": policy}}
    options = _options({"Voila.ip": "127.0.0.1", "Voila.tornado_settings": headers})
    Voila.launch_instance([str(MATERIAL / "lessons/demos.ipynb"), "--token", *options, *extra])


def _options(settings: dict[str, object]) -> list[str]:
    return [f"--{name}={value}" for name, value in settings.items()]


def _prefer_this_kernel() -> None:
    """It is the one that has desteach."""
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    os.environ["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )
