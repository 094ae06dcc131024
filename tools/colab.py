"""Colab's pinned widget packages, for the tests: `python -m tools.colab`.

It first has pip confirm that desteach can be installed beside them, with none of them upgraded.
"""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(sys.prefix, "colab")
# From Colab's package list of August 2026.
PINS = ["ipywidgets==7.7.1", "ipykernel==6.17.1", "ipython==7.34.0", "anywidget==0.9.21"]


def main() -> None:
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    requirements = Path(__file__).resolve().parent.parent / "requirements.txt"
    subprocess.run([*pip, "--dry-run", "--ignore-installed", "-r", requirements, *PINS], check=True)
    more = [
        "ipython-genutils",
        "backcall",
        "pickleshare",
        "decorator",
    ]  # which the new ones dropped
    subprocess.run([*pip, "--no-deps", "--upgrade", "--target", FOLDER, *PINS, *more], check=True)


if __name__ == "__main__":
    main()
