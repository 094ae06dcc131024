"""What the stepper shows at each step, as HTML."""

from desteach.engine.trace import Step, Trace
from desteach.widgets.drawing.markup import element, panel, row, say, scrolling, span, table
from desteach.widgets.stepper.frames import Entry, Film, Frame, Reading
from desteach.widgets.stepper.process_drawing import LINE_HEIGHT, Listing, draw_resources
from desteach.widgets.stepper.queue_drawing import level_plot, queue_picture
from desteach.widgets.stepper.world_drawing import draw_world


class Screen:
    def __init__(self, trace: Trace, unit: str) -> None:
        self._film, self._unit = Film(trace), unit
        self._listing = Listing(self._film)
        self.last = len(trace) - 1
        self.seconds = 1.2 if self.last <= 60 else 0.4  # for a step, when it plays

    def at(self, index: int) -> tuple[Frame, str]:
        frame = self._film.frame(index)
        if self._listing.lines or self._film.is_story:
            return frame, self._with_code(frame, self._film.trace[index])
        return frame, _draw(frame, self._film, self._unit)

    def _with_code(self, frame: Frame, step: Step) -> str:
        """There is room for the code, and for one row of panels below it."""
        names = {
            f"{q.name} {what}" for q in step.queues for what in ("in use", "in stock", "queue")
        }
        state = [reading for reading in frame.state if reading.name not in names]
        panels = [_clock(frame), _event_list(frame, self._film.list_lines)]
        panels += [draw_resources(step, self._film)] if step.queues else []
        panels += [_state(state)] if state or not self._film.is_story else []
        code = row(self._listing.draw(step)) if self._listing.lines else ""
        return say(frame.sentence, frame.failed) + code + row(*panels)


def _clock(frame: Frame) -> str:
    return panel("Clock", element("div", span(frame.clock), "ds-big"), "ds-narrow")


def _draw(frame: Frame, film: Film, unit: str) -> str:
    events = _event_list(frame, film.list_lines)
    pictures = []
    if frame.level:
        level = frame.level
        mean = f", mean {level.area / level.duration:.2f}" if level.duration else ""
        pictures = [
            panel(
                "Waiting → in service", queue_picture(frame.queues, frame.queues_before), "ds-wide"
            ),
            panel(
                f"Number present: area {level.area:.2f}{mean}", level_plot(level, unit), "ds-wide"
            ),
        ]
    phases = row(_phases(frame)) if film.has_phases else ""
    middle, lines = row(events, *pictures), 6 if phases else 8
    if film.has_world:  # its picture has the event list in it
        middle, lines = row(draw_world(frame, film)) + row(*pictures), 3 if pictures else lines - 2
    top = row(_clock(frame), _state(frame.state)) + phases + middle
    first = len(frame.header) - len(frame.state)
    changed = [first + i for i, reading in enumerate(frame.state) if reading.was is not None]
    growing = scrolling(table(frame.header, frame.rows, first - 1, changed), lines)
    return say(frame.sentence, frame.failed) + top + growing


def _state(readings: list[Reading]) -> str:
    chips = []
    for name, value, was in readings:
        old = "" if was is None else span(f"{was} → ", "ds-soft")
        body = f"{span(name)} = {old}{element('b', span(value))}"
        chips.append(element("span", body, "ds-chip" if was is None else "ds-chip ds-new"))
    hint = span(
        "Nothing is watched. Call sim.watch(...) before the run to see the state.", "ds-soft"
    )
    return panel(
        "What the model keeps track of", element("div", "".join(chips) or hint, "ds-chips")
    )


def _event_list(frame: Frame, lines: int) -> str:
    body = "".join(map(_entry, frame.entries))
    if frame.more_entries:
        body += element("div", span(f"and {frame.more_entries:,} more", "ds-soft"), "ds-entry")
    box = element("div", body or span("empty", "ds-soft"), style=f"height:{lines * LINE_HEIGHT}px")
    return panel("Event list", box)


def _entry(entry: Entry) -> str:
    struck = "ds-gone" if entry.status in ("done", "cancelled") else ""
    body = (
        span(entry.time, struck)
        + span(entry.event, f"ds-what {struck}".strip(), title=entry.event)
        + span(entry.status, "ds-tag")
    )
    return element("div", body, "ds-entry ds-new" if entry.status == "new" else "ds-entry")


def _phases(frame: Frame) -> str:
    def line(text: str, tag: str, lit: bool) -> str:
        body = span(text, "ds-what") + span(tag, "ds-tag")
        return element("div", body, "ds-entry ds-new" if lit else "ds-entry")

    jobs = {"A": "move the clock", "B": "run the B events due", "C": "try the C events"}
    phases = (
        line(f"{p}: {job}", "now" * (p == frame.phase), p == frame.phase) for p, job in jobs.items()
    )
    conditions = (line(name, answer, answer == "yes") for name, answer in frame.conditions)
    return panel("Phase", "".join(phases)) + panel("Can it start?", "".join(conditions))
