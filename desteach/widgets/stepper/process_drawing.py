"""Each process at the line of its own code where it waits, beside what will wake it."""

from desteach.engine.trace import Step
from desteach.engine.trace.steps import ProcessView
from desteach.widgets.drawing.markup import clip, element, panel, span
from desteach.widgets.stepper.frames import Film

MOST_LINES, MOST_CHIPS = 15, 2
Source = tuple[str, ...]


def listing(film: Film) -> list[tuple[Source, int]]:
    """The lines to show. If all are too many, only each def and where a process ever waits."""
    stops: dict[Source, set[int]] = {}
    for step in film.trace:
        for view in step.world.processes if step.world else ():
            stops.setdefault(view.source, {0}).add(view.line)
    lines = [(source, k) for source in stops for k, text in enumerate(source) if text.strip()]
    if len(lines) > MOST_LINES:
        lines = [(source, k) for source, k in lines if k in stops[source]]
    return lines[: 2 * MOST_LINES]


def status(view: ProcessView, step: Step, film: Film) -> str:
    if view.waits_for:
        return f"waits for {view.waits_for}"
    notice = next((n for n in step.event_list if n.args == (view.name,)), None)
    return f"{notice.name}s at {film.write('t', notice.time)}" if notice else "has failed"


def draw_processes(index: int, film: Film, lines: list[tuple[Source, int]]) -> str:
    step = film.trace[index]
    views = step.world.processes if step.world else ()
    rows = []
    for source, number in lines:
        here = [view for view in views if (view.source, view.line) == (source, number)]
        here.sort(key=lambda view: (view.name,) != step.args)
        chips = [
            span(
                f"{clip(v.name, 24)} {status(v, step, film)}",
                "ds-chip" + " ds-new" * ((v.name,) == step.args),
            )
            for v in here[:MOST_CHIPS]
        ]
        chips += [span(f"+{len(here) - MOST_CHIPS:,}", "ds-soft")] * (len(here) > MOST_CHIPS)
        text = span(source[number], "ds-source", title=source[number].strip())
        rows.append(element("div", text + "".join(chips), "ds-line" + " ds-stop" * bool(here)))
    return panel("Each process, at the line where it waits", "".join(rows), style="flex-basis:100%")
