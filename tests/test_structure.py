import ast
import subprocess
import sys

import pytest

from tests.published import ROOT

CORE = {"engine", "randomness"}
MAY_IMPORT = {
    "engine": set(),
    "randomness": set(),
    "models": CORE,
    "analysis": CORE,
    "checks": CORE | {"analysis", "models"},
    "widgets": CORE | {"analysis", "models", "checks"},
    "grading": CORE | {"analysis", "models", "checks", "", "__version__"},  # and the bare package,
}


def imports(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "use absolute imports"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", [p.parent.name for p in ROOT.glob("desteach/*/__init__.py")])
def test_imports_point_one_way(part):
    found = [name for file in (ROOT / "desteach" / part).rglob("*.py") for name in imports(file)]
    assert {".".join(name[1:2]) for name in found if name[0] == "desteach"} <= MAY_IMPORT[part] | {
        part
    }
    assert part == "widgets" or not {name[0] for name in found} & {"ipywidgets", "matplotlib"}


def test_start_needs_only_the_standard_library():
    assert {name[0] for name in imports(ROOT / "start.py")} <= sys.stdlib_module_names


def test_importing_desteach_and_its_checks_loads_nothing_heavy():
    code = "import sys, desteach; desteach.checks; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "desteach.checks" in loaded
    assert not {"scipy", "sympy", "matplotlib", "ipywidgets", "IPython"} & set(loaded)
