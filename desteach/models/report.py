"""What a model reports: figures that print themselves, and who did what when."""

from dataclasses import fields
from typing import NamedTuple

from desteach.engine import Simulation

LEFT_OUT = {
    "still_waiting": "  (when the run ended: their waits are not counted in any mean)",
    "still_in_service": "  (when the run ended: their whole times are not counted in any mean)",
    "still_inside": "  (when the run ended: their whole times are not counted in any mean)",
    "overdue": "  (departures not made when the run ended: not counted in any mean or share)",
}


class Report:
    """For a dataclass: one line for each of its numbers."""

    def __repr__(self) -> str:
        values = {f.name: getattr(self, f.name) for f in fields(self)}  # type: ignore[arg-type]
        return lines({n: v for n, v in values.items() if isinstance(v, int | float)})


def lines(numbers: dict[str, float]) -> str:
    """Those whom the end of the run caught halfway are shown only if there are any."""
    width = max(20, *map(len, numbers))
    return "\n".join(
        f"{name:<{width}} {value:,{'d' if isinstance(value, int) else '.3f'}}"
        + LEFT_OUT.get(name, "")
        for name, value in numbers.items()
        if value or name not in LEFT_OUT
    )


class Span(NamedTuple):
    """From `start` to `end`, the disc or ferry with the number `who` was doing one thing."""

    who: int
    doing: str
    start: float
    end: float
    about: str  # the file, or the harbor


class Spans:
    """A record of who does what, for timelines and for checks. Spans of no length are left out."""

    def __init__(self, sim: Simulation) -> None:
        self._sim = sim
        self._closed: list[Span] = []
        self._open: dict[int, Span] = {}

    def note(self, who: int, doing: str | None, about: str) -> None:
        now = self._sim.now
        if (last := self._open.pop(who, None)) and now > last.start:
            self._closed.append(Span(who, last.doing, last.start, now, last.about))
        if doing:
            self._open[who] = Span(who, doing, now, now, about)

    def all(self) -> list[Span]:
        cut = [
            s._replace(end=self._sim.now) for s in self._open.values() if self._sim.now > s.start
        ]
        return sorted(self._closed + cut, key=lambda span: span.start)
