"""A check's verdict as a value, with nothing shown or raised."""

import desteach as ds
from desteach.checks.verdict import verdict_of


def judged(check, *arguments, **options):
    return verdict_of(lambda: check(*arguments, **options))


def judge_table(text, trace):
    return judged(ds.checks.event_table, text, trace)
