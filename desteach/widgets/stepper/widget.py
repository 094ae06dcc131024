"""The stepper: any trace, one step at a time."""

from desteach.engine.trace import Trace, require_trace
from desteach.widgets.drawing.explorer import Explorer
from desteach.widgets.drawing.player import Player
from desteach.widgets.stepper.screen import Screen


def stepper(trace: Trace, *, start: int = 0, unit: str = "time units") -> Explorer:
    """Step through a trace, beginning at step `start`. `unit` labels the time axis."""
    trace = require_trace(trace)
    if not isinstance(start, int) or not -len(trace) <= start < len(trace):
        raise ValueError(f"start must be a step from 0 to {len(trace) - 1}, but it is {start!r}.")
    return Stepper(Screen(trace, unit), start % len(trace))


class Stepper(Explorer):
    def __init__(self, screen: Screen, start: int) -> None:
        super().__init__()
        self._screen = screen
        pace = screen.seconds, 1
        self._player = Player(self, "Step", screen.last, start, self._draw, lambda _: pace)
        self._lay_out(self._player.row, self._view)
        self._draw()

    def _draw(self) -> None:
        index = self._player.position
        frame, html = self._screen.at(index)
        self._show(frame, html, f"Stepper at step {index} of {self._screen.last}. {frame.sentence}")
