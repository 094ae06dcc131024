import pytest

from desteach.cli import main

MODEL = """
import sys, simpy
from settings import STAY

def guest(env, desk):
    yield desk.request()
    yield env.timeout(STAY)
    {last}

if __name__ == "__main__":
    env = simpy.Environment()
    desk = simpy.Resource(env, 2)
    env.process(guest(env, desk))
    env.run(until=10)
    print("done", *sys.argv[1:])
"""


def watch(folder, *more, last="pass"):
    (folder / "settings.py").write_text("STAY = 4", "utf-8")
    (folder / "my model.py").write_text(MODEL.format(last=last), "utf-8")
    return main(["watch", str(folder / "my model.py"), *more])


def test_a_script_runs_as_itself_and_then_gets_its_findings_and_figures(tmp_path, capsys):
    assert watch(tmp_path, "--args", "-n", "3") == 0
    said = " ".join(capsys.readouterr().out.split())
    assert said.startswith("done -n 3")
    assert "never releases the desk, which it requested on line 6" in said
    assert "desk 2 0.500" in said


def test_a_crash_shows_its_own_traceback_and_still_gets_its_page(tmp_path, capsys):
    assert watch(tmp_path, "--out", str(tmp_path / "run.html"), last="1 / 0") == 1
    said = capsys.readouterr()
    assert "line 8" in said.err and "runpy" not in said.err
    assert "failed at time 4, with ZeroDivisionError" in said.out
    assert "mount(" in (tmp_path / "run.html").read_text("utf-8")


def test_only_a_page_of_its_own_that_nobody_edited_is_replaced(tmp_path, capsys):
    out = "--out", str(page := tmp_path / "run.html")
    assert (watch(tmp_path, *out), watch(tmp_path, *out, last="print()")) == (0, 0)
    page.write_bytes(edited := page.read_bytes().replace(b"<h1>", b"<h1>Mine"))
    assert watch(tmp_path, *out) == 1
    assert page.read_bytes() == edited and "Name another file" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "said"),
    [("x = 1", "Nothing was recorded"), ("x = (", "SyntaxError"), (None, "no Python script")],
)
def test_a_file_that_runs_no_model(tmp_path, capsys, text, said):
    if text:
        (tmp_path / "m.py").write_text(text, "utf-8")
    assert main(["watch", str(tmp_path / "m.py")]) == 1
    assert said in "".join(capsys.readouterr())
