"""Exercises whose numbers come from the student's ID."""

import re

import pytest

import desteach as ds
from tests.checks.sheets.harness import CLASS, PAPERS, answers


def test_case_spaces_and_quotes_make_no_difference():
    def shown(student):
        return repr(ds.checks.problem("03-table", student))

    assert shown(" AB 12 ") == shown("ab12") != shown("ab13")
    assert shown(1234) == shown("1234")
    first, second, other = (ds.checks.random_for("ab12", e).random() for e in ("a", "a", "b"))
    assert first == second != other


def test_an_id_stays_text_and_a_bad_one_is_explained():
    assert "<i>" not in ds.checks.problem("01-riders", "<i>$x$")._repr_html_()
    for bad in (..., None, 1.5, "x" * 101):
        with pytest.raises(ValueError, match="Write your ID in quotes"):
            ds.checks.problem("01-riders", bad)
    with pytest.raises(ValueError, match="no numbers of its own"):
        ds.checks.problem("01-averages")


@pytest.mark.parametrize(
    ("exercise", "student", "given", "slip", "words"),
    [
        ("01-riders", "ab12", [[0, 3, 1, 2, 0, 0]], "numbers of no ID", "to see your own"),
        ("01-formula", "", [0.75, 13.3, 40.5], "rounding", "Round only at the very end"),
        ("09-quiet", "", [4, 0.018, 0.257], "past counted", "is 0.018. "),
        ("17-estimate", "", [1.25, 15], "leg for round trip", "is 1.25. "),
        ("12-means", "", [[8, 11, 6], 3.61], "n for its root", "number of batches"),
    ],
)
def test_a_message_quotes_what_was_typed(exercise, student, given, slip, words):
    with pytest.raises(ds.checks.CheckFailed, match=words) as caught:
        ds.checks.exercise(exercise, *given, student=student)
    assert caught.value.slip == slip


def test_a_queue_written_back_to_front_is_named():
    student, table = next((s, t) for s in CLASS if "," in (t := answers("04-table", s)[0]))
    with pytest.raises(ds.checks.CheckFailed) as caught:
        ds.checks.exercise("04-table", re.sub(r"(\w+),(\w+)", r"\2,\1", table), student=student)
    assert caught.value.slip == "wrong order"


def test_practice_has_fresh_numbers_its_own_check_and_no_points(capsys):
    again = ds.checks.practice("07-values", 5)
    assert repr(again) == repr(ds.checks.practice("07-values", 5))
    assert len({repr(ds.checks.practice("07-values")) for _ in range(5)}) > 1
    with pytest.raises(ds.checks.CheckFailed):
        ds.checks.exercise("07-values", ..., ..., ...)
    again.check(*(right := answers("07-values", "practice set 5")))
    assert "✓ Correct" in capsys.readouterr().out
    assert f"{right[0]:g}" in repr(again.solution())
    assert "0 of 3 points" in repr(ds.checks.points({"07-values": 3}))
    with pytest.raises(ValueError, match="no pencil exercise"):
        ds.checks.practice("03-own-bar").solution()


@pytest.mark.parametrize("exercise", PAPERS)
def test_every_pencil_exercise_can_be_practiced(exercise):
    assert "<table" in ds.checks.practice(exercise, 1).solution()._repr_html_()


def test_the_points_follow_the_latest_check_of_each_exercise():
    worth = {"01-formula": 3, "01-riders": 2, "never checked": 4}
    ds.checks.exercise("01-riders", [0, 3, 1, 2, 0, 0])
    ds.checks.exercise("01-formula", 0.75, 13.5, 40.5)
    assert "5 of 9 points" in repr(ds.checks.points(worth))
    with pytest.raises(ds.checks.CheckFailed):
        ds.checks.exercise("01-formula", 0.75, 13.5, 1)
    assert "4 of 9 points" in repr(ds.checks.points(worth))
