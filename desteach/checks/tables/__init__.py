"""Marking an event table that was worked out by hand."""

from desteach.checks.tables.any_model import mark_any_model
from desteach.checks.tables.key import Key
from desteach.checks.tables.reader import read_table
from desteach.checks.tables.report import verdict_on
from desteach.checks.tables.single_server import mark_single_server
from desteach.checks.verdict import NOT_ATTEMPTED, Verdict, deliver, verdict_of
from desteach.engine.trace import Trace, require_trace


def event_table(text: str, trace: Trace) -> None:
    """Check a typed or pasted event table against a trace, and name the first slip in it."""
    trace = require_trace(trace)
    deliver(verdict_of(lambda: judge_table(text, trace)))


def judge_table(text: object, trace: Trace, given: int = 0, every_tick: bool = False) -> Verdict:
    """`given` is the number of rows, after the start, that the sheet has already filled in.

    Under time slicing, the wasted steps may be left out unless `every_tick` is set.
    """
    key = Key(trace, every_tick)
    table = read_table(text, key)
    mark = mark_single_server if key.single_server else mark_any_model
    marking = mark(table.rows, key)
    if marking.unfinished and not marking.slips and marking.count("right") <= given:
        return Verdict("Add your rows to the table, and run its cell again.", NOT_ATTEMPTED)
    return verdict_on(marking, table)
