"""start.py, with real venv and pip, on a stand-in project that needs no network."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.published import ROOT

BACKEND = """
import os, pathlib, zipfile

MODULES = "desteach jupyterlab ipykernel ipywidgets matplotlib numpy scipy pytest nbval hypothesis playwright nbgrader voila jupyterlite_core myst_nb"

def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    if os.environ.get("OFFLINE"):
        raise SystemExit("no network")
    name = "standin-1-py3-none-any.whl"
    with zipfile.ZipFile(pathlib.Path(wheel_directory, name), "w") as wheel:
        for module in MODULES.split():
            wheel.writestr(f"{module}.py", f"import sys; print('ran {module}', sys.argv[1:], sys.prefix)")
        wheel.writestr("standin-1.dist-info/METADATA", "Metadata-Version: 2.1\\nName: standin\\nVersion: 1\\n")
        wheel.writestr("standin-1.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n")
        wheel.writestr("standin-1.dist-info/RECORD", "")
    return name
"""


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "My Documents & más"
    root.mkdir()
    shutil.copy(ROOT / "start.py", root)
    (root / "backend.py").write_text(BACKEND, "utf-8")
    (root / "requirements.txt").write_text("", "utf-8")
    build = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    (root / "pyproject.toml").write_text(build, "utf-8")
    return root


def start(project, *arguments, offline=False):
    variables = os.environ | {"PIP_NO_INDEX": "1", "PYTHONUTF8": "1", "OFFLINE": "1" * offline}
    command = [sys.executable, str(project / "start.py"), *arguments]
    ran = subprocess.run(
        command, cwd=project.parent, env=variables, capture_output=True, encoding="utf-8"
    )
    return ran.returncode, ran.stdout + ran.stderr


def test_from_a_failed_first_start_to_a_second_one_with_no_network(project):
    (project / ".venv/bin").mkdir(parents=True)  # interrupted while the environment was being made
    code, output = start(project, offline=True)
    assert code == 1
    assert "run the same command again" in output
    assert "Traceback" not in output.split("The install failed")[1]

    code, output = start(project, "--no-browser")
    arguments = ["lab", str(project / "my-course"), "--no-browser"]
    assert (code, output.splitlines()[-1]) == (0, f"ran desteach {arguments} {project / '.venv'}")

    code, output = start(project, offline=True)
    assert (code, len(output.splitlines())) == (0, 1)

    assert start(project, "test", offline=True)[0] == 1  # the test tools are not there yet
    (project / "requirements.txt").write_text("# changed", "utf-8")
    code, output = start(project, offline=True)
    assert code == 0
    assert "used as it is" in output

    assert "ran pytest ['-k', 'a b']" in start(project, "test", "-k", "a b")[1]
    assert "Installing" not in start(project, offline=True)[1]
    assert "ran desteach ['demo', '--port', '1']" in start(project, "demo", "--port", "1")[1]
    assert f"ran desteach {['site', str(project / 'site')]}" in start(project, "site")[1]
    assert "ran desteach ['site', 'here']" in start(project, "site", "here")[1]


def test_a_damaged_or_moved_environment_is_repaired(project):
    start(project)
    next(project.glob(".venv/**/site-packages/numpy.py")).unlink()
    assert "Installing" in start(project)[1]
    assert list(project.glob(".venv/**/site-packages/numpy.py"))
    moved = project.rename(project.with_name("elsewhere"))
    code, output = start(moved)
    assert code == 0
    assert output.endswith(f"{moved / '.venv'}\n")


def test_an_unknown_word_installs_nothing(project):
    code, output = start(project, "tset")
    assert code == 1
    assert "python start.py test" in output
    assert not (project / ".venv").exists()
