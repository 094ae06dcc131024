"""Exercises whose numbers come from the student's ID."""

import re

import pytest

import desteach as ds
from tests.checks.sheets.harness import CLASS, answers


def test_case_spaces_and_quotes_make_no_difference():
    def shown(student):
        return repr(ds.checks.problem("03-table", student))

    assert shown(" AB 12 ") == shown("ab12") != shown("ab13")
    assert shown(1234) == shown("1234")
    first, second, other = (ds.checks.random_for("ab12", e).random() for e in ("a", "a", "b"))
    assert first == second != other


def test_an_id_stays_text_and_a_bad_one_is_explained():
    assert "<i>" not in ds.checks.problem("01-waits", "<i>$x$")._repr_html_()
    for bad in (..., None, 1.5, "x" * 101):
        with pytest.raises(ValueError, match="Write your ID in quotes"):
            ds.checks.problem("01-waits", bad)
    with pytest.raises(ValueError, match="no numbers of its own"):
        ds.checks.problem("01-method")


@pytest.mark.parametrize(
    ("exercise", "student", "given", "slip", "words"),
    [
        ("01-waits", "ab12", [[0, 3, 1, 2, 0, 0]], "numbers of no ID", "to see your own"),
        ("01-formula", "", [0.75, 13.3, 40.5], "rounding", "Round only at the very end"),
        ("09-calculate", "", [4, 0.018, 0.257], "past counted", "is 0.018. "),
        ("17-estimate", "", [1.25, 15], "leg for round trip", "is 1.25. "),
        ("12-by-hand", "", [[8, 11, 6], 3.61], "n for its root", "number of batches"),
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
