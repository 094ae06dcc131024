"""Feedback on an answer. A check shows its verdict, and raises `CheckFailed` on a wrong answer."""

from desteach.checks.problems import problem
from desteach.checks.problems.parts import random_for
from desteach.checks.samplers import sampler
from desteach.checks.sheets import exercise
from desteach.checks.tables import event_table
from desteach.checks.verdict import CheckFailed

__all__ = ["CheckFailed", "event_table", "exercise", "problem", "random_for", "sampler"]
