"""The answer key: what a trace expects of a typed table."""

import re
from difflib import get_close_matches
from math import inf, isnan

from desteach.checks.tables.cells import Cell, squeeze
from desteach.engine.trace import Step, Trace, Value
from desteach.engine.trace.formats import rounding_for
from desteach.models.queue_rules import QueueRules

EVENT, TIME = "event", "t"
UNCHECKED = ""  # a column that may be there, such as a row number

OTHER_NAMES = {
    EVENT: "eventtype eventname type case what",
    TIME: "time clock now simtime",
    "NA": "arrivals arrived",
    "ND": "departures departed",
    "n": "present inside insystem",
    "tA": "nextarrival",
    "tD": "nextdeparture",
    "T": "close closing closingtime closeat",
    UNCHECKED: "# row step no nr index phase scheduled cancelled eventlist note notes comment",
}
QUEUE_EVENTS = {"a": "arrival", "d": "departure", "leave": "departure", "leaves": "departure"}
START_WORDS = re.compile(r"start|begin|init.*|open(ing|s)?|setup")
END_WORDS = re.compile(r"finish(ed)?|end|stop|done|clos(e|es|ed|ing)")
SUM_WORDS = re.compile(r"totals?|sum|mean|average")


class Key:
    def __init__(self, trace: Trace, every_tick: bool = False) -> None:
        self.trace = trace
        self._no_row_needed = {"start", "outside", "A", "rest", *([] if every_tick else ["idle"])}
        self.columns = [TIME, *(name for name in trace.columns if name not in (EVENT, TIME))]
        values = {name: trace.column(name) for name in self.columns}
        self.numeric = {
            name
            for name, column in values.items()
            if all(v is None or type(v) in (int, float) for v in column)
        }
        self.sometimes_empty = {name for name in self.columns if {None, (), inf} & {*values[name]}}
        self.rules = trace._model if isinstance(trace._model, QueueRules) else None
        # A column that never changes tests nothing, so it may be left out.
        constant = {name for name in self.columns[1:] if len(set(values[name])) == 1}
        optional = constant & {"T", "NB"} if self.rules else constant
        self.required = [name for name in self.columns if name not in optional]

        for_times, shown = trace._decimals()
        enough = rounding_for(step.time for step in trace)
        self.decimals = {name: min(d, enough) for name, d in (shown | {TIME: for_times}).items()}
        self.is_sliced = any(step.kind in ("tick", "idle") for step in trace)
        self.events = sorted(
            {step.event for step in trace if step.kind not in ("tick", "instant")}
            | {part.event for step in trace for part in step.parts}
            | {notice.name for step in trace for notice in step.scheduled}
            | ({"arrival", "departure", "after hours"} if self.rules else set())
        )

    @property
    def single_server(self) -> QueueRules | None:
        """The rules, if this is the classic table: one server, FIFO and room for everyone."""
        rules = self.rules
        plain = rules and (rules.servers, rules.capacity) == (1, inf) and rules.is_fifo
        return rules if plain and self.trace[0].kind == "start" else None

    def needs_row(self, step: Step) -> bool:
        return step.kind not in self._no_row_needed

    def value(self, step: Step, column: str) -> Value:
        return step.time if column == TIME else step.state.get(column)

    def agrees(self, column: str, cell: Cell, value: Value) -> bool:
        if isinstance(value, bool) or not isinstance(value, int | float):
            return cell.says(value)
        if self.rules and column == "tA" and value >= self.rules.close_at and cell.is_never:
            return True  # nobody will be let in, so "never" is as good as the time
        if value == inf:
            return cell.is_never
        if isnan(value):
            return cell.is_nothing or squeeze(cell.text) == "nan"
        return cell.is_rounding_of(value, self.decimals[column])

    def column_called(self, heading: str) -> list[str]:
        """The columns that a heading may mean, likeliest first. Both t and T squeeze to "t"."""
        for text in (heading, re.sub(r"[(\[].*", "", heading)):  # "t (min)"
            found = [c for c in (EVENT, *self.columns) if squeeze(c) == squeeze(text)]
            found += [
                column
                for column, names in OTHER_NAMES.items()
                if column in (EVENT, UNCHECKED, *self.columns) and squeeze(text) in names.split()
            ]
            if found:
                return found
        return []

    def event_called(self, text: str) -> str | None:
        """The event that a word stands for: "arr", "Arrive" and "arrival 3" all mean arrival."""
        names = {squeeze(name): name for name in self.events}
        whole = squeeze(text)
        stem = squeeze(re.sub(r"\(.*|[\s#]*\d+$", "", text))
        for word in (whole, squeeze(re.sub(r"\(.*", "", text))):
            if word in names:
                return names[word]
        if self.rules and stem in QUEUE_EVENTS:
            return QUEUE_EVENTS[stem]
        if "start" in self.events and START_WORDS.fullmatch(whole):
            return "start"
        first = squeeze((text.split() or [""])[0])
        for found in (
            [name for name in self.events if squeeze((name.split() or [""])[0]) == first],
            [names[name] for name in names if whole and name.startswith(whole)],
            [names[name] for name in names if stem and name.startswith(stem)],
            [names[name] for name in names if len(stem) >= 4 and name[:4] == stem[:4]],
            [names[name] for name in get_close_matches(stem, names, cutoff=0.8)],
        ):
            if len(found) == 1:
                return found[0]
        return None
