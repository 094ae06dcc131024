"""Answers to every exercise, as changes to its answer cell in solutions/.

Each entry is (the slip that the check should name, or None for a right answer; the change).
A change is either code to run after the solution, or a pair (old text, new text).
"""

from tests.course import answers_machinery, answers_randomness, answers_statistics, answers_studies

PARTS = (answers_machinery, answers_randomness, answers_statistics, answers_studies)
ANSWERS = {exercise: answers for part in PARTS for exercise, answers in part.ANSWERS.items()}

# These stand in for solutions that take long to run.
SHORT_CUTS = {
    "01-decide": "choice, its_mean_wait = 'C', 4.72",
    "06-choose": "verdicts = dict(A='short', B='dependent', C='good', D='dependent'); shortest_period = 2**19",
    "08-decide": "best_family, chance_over_60 = 'lognormal', 0.023",
    "05-forecourt": "places, its_mean_wait = 3, 3.95",
    "10-agents": "for_the_mean, for_nine_in_ten = 8, 9",
    "11-promise": "low, high, verdict = 0.167, 0.185, 'no'",
    "13-results": "results = {k: (v - 0.004, v + 0.004) for k, v in zip(['exponential', 'Erlang', 'bursty', 'constant', 'Pareto 2.05', 'Pareto 1.05', 'own'], [0.12, 0.093, 0.139, 0.122, 0.118, 0.003, 0.122])}; typical_mean, reason = 3.2, 'c'",
    "14-cheapest": "choice, its_change = 'C', -9.5",
    "15-rule": "choice, its_cost = 'C', 123",
    "16-repairers": "repairers, share_running = 3, 0.788",
    "17-effect": "",
    "17-recommend": "best_leg, evidence, claim = 84, ds.confidence_interval([0.975, 0.99] * 5), 'b'",
    "09-staff": "for_a_steady_day, for_the_rush = 2, 4",
}
