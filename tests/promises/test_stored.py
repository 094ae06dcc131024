"""The second promise: what users stored with a release opens whole, and still grades."""

import hashlib
import shutil
from dataclasses import astuple
from pathlib import Path

import pytest

from desteach.checks.sheets import numbers_for
from desteach.cli import main
from tests.grading.classroom import rows

RELEASES = [folder.parent for folder in sorted(Path(__file__).parent.glob("*/handed_in"))]
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def assert_same_grades(then, now):
    """A later release may add columns, at the end."""
    for name in ("grades.csv", "scores.csv"):
        old, new = rows(then / name), rows(now / name)
        assert list(new[0])[: len(old[0])] == list(old[0])
        assert [{column: row[column] for column in old[0]} for row in new] == old


def test_filled_in_sheets_get_the_marks_that_they_got(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["grade", str(release / "handed_in"), "--out", "results"]) == 0
    assert_same_grades(release / "results", tmp_path / "results")


def test_an_instructors_own_sheet_is_graded_again_into_its_old_folder(
    release, tmp_path, monkeypatch
):
    monkeypatch.chdir(shutil.copytree(release / "own", tmp_path / "own"))
    assert main(["grade", "handed_in", "--out", "results"]) == 0
    assert_same_grades(release / "own/results", Path("results"))
    assert not [*Path("results").rglob("*.edited-*")]


def test_an_instructors_own_sheet_is_not_stale(release, monkeypatch):
    monkeypatch.chdir(release / "own")
    assert main(["release", "--check"]) == 0


def test_an_id_gets_the_numbers_that_it_got(release):
    students = ["", *(f"s{number}" for number in range(100))]
    for line in (release / "numbers.txt").read_text("utf-8").splitlines():
        exercise, digest = line.split()
        drawn = [astuple(numbers_for(exercise, student)) for student in students]
        assert hashlib.sha256(repr(drawn).encode()).hexdigest()[:16] == digest, exercise
