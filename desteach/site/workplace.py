"""The course to work in: JupyterLite, with the lessons and the blank sheets."""

import json
import sys
from importlib.metadata import distribution
from pathlib import Path

from desteach.site.running import run_tool

EXTENSIONS = {  # by the package that installs it
    "jupyterlite-pyodide-kernel": "@jupyterlite/pyodide-kernel-extension",
    "jupyterlab_widgets": "@jupyter-widgets/jupyterlab-manager",
    "anywidget": "anywidget",
}
CONFIG = {
    "appName": "desteach",
    "exposeAppInBrowser": True,
    "defaultKernelName": "python",
    "litePluginSettings": {
        "@jupyterlite/pyodide-kernel-extension:kernel": {
            "pyodideUrl": "./pyodide/pyodide.js",
            "disablePyPIFallback": True,
        }
    },
}
# These would take the left and right arrow keys away from a slider.
HEADING_KEYS = {"ArrowLeft": "above-or-collapse", "ArrowRight": "below-or-expand"}
SETTINGS = {
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 5},
    # Keep every cell in the page, for the browser's search and for links to a section.
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none"},
    "@jupyterlab/shortcuts-extension:shortcuts": {
        "shortcuts": [
            {
                "command": f"notebook:move-cursor-heading-{name}",
                "keys": [key],
                "selector": ".jp-Notebook.jp-mod-commandMode:not(.jp-mod-readWrite) :focus",
                "disabled": True,
            }
            for key, name in HEADING_KEYS.items()
        ]
    },
}


def build_workplace(course: Path, target: Path, scratch: Path) -> None:
    scratch.mkdir()
    build = {
        "apps": ["lab"],
        "contents": [str(course)],
        "output_dir": str(target),
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": True,
        "federated_extensions": [str(_folder_of(*each)) for each in EXTENSIONS.items()],
    }
    for name, content in {
        "jupyter_lite_config.json": {"LiteBuildConfig": build},
        "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": CONFIG},
        "overrides.json": SETTINGS,
    }.items():
        (scratch / name).write_text(json.dumps(content), encoding="utf-8")
    run_tool("JupyterLite", [sys.executable, "-m", "jupyterlite_core", "build"], scratch)


def _folder_of(package: str, extension: str) -> Path:
    ending = f"share/jupyter/labextensions/{extension}/package.json"
    found = (f for f in distribution(package).files or () if f.as_posix().endswith(ending))
    return Path(next(found).locate()).resolve().parent
