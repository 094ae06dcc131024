"""Marking an event table that was worked out by hand."""

from desteach.checks.tables.any_model import mark_any_model
from desteach.checks.tables.key import Key
from desteach.checks.tables.reader import read_table
from desteach.checks.tables.report import verdict_on
from desteach.checks.tables.single_server import mark_single_server
from desteach.checks.verdict import Verdict, deliver
from desteach.engine.trace import Trace, require_trace


def event_table(text: str, trace: Trace) -> None:
    """Check a typed or pasted event table against a trace, and name the first slip in it."""
    trace = require_trace(trace)
    deliver(lambda: judge_table(text, trace))


def judge_table(text: object, trace: Trace) -> Verdict:
    key = Key(trace)
    table = read_table(text, key)
    mark = mark_single_server if key.single_server else mark_any_model
    return verdict_on(mark(table.rows, key), table)
