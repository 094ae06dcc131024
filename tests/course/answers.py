"""Answers to every exercise, as changes to its answer cell in solutions/.

Each entry is (the slip that the check should name, or None for a right answer; the change).
A change is either code to run after the solution, or a pair (old text, new text).
"""

from tests.course import answers_machinery, answers_randomness

ANSWERS = answers_machinery.ANSWERS | answers_randomness.ANSWERS

# These stand in for solutions that take long to run.
SHORT_CUTS = {
    "01-decide": "choice, its_mean_wait = 'C', 4.72",
    "06-choose": "verdicts = dict(A='short', B='dependent', C='good', D='dependent'); shortest_period = 2**19",
    "08-decide": "best_family, chance_over_60 = 'lognormal', 0.023",
    "09-staff": "for_a_steady_day, for_the_rush = 2, 4",
}
