"""The three-phase executive: advance the clock (A), run bound events (B), try conditions (C)."""

from collections.abc import Callable

from desteach.engine import errors
from desteach.engine.clock import TRACE_LIMIT
from desteach.engine.event import Event, Handler, name_of
from desteach.engine.simulation import Simulation

Condition = Callable[[], object]


class ThreePhase(Simulation):
    """A simulation that also has C events. Whatever you `schedule` is a B event.

    `step()` makes one whole round of A, B and C, and `stop()` pauses at the end of the round.
    """

    def __init__(
        self, trace: bool = False, *, pencil: bool = False, trace_limit: int = TRACE_LIMIT
    ) -> None:
        super().__init__(trace, pencil=pencil, trace_limit=trace_limit)
        self._conditionals: list[tuple[Condition, Handler]] = []

    def conditional(self, handler: Handler, *, when: Condition) -> None:
        """Add a C event: call `handler()` whenever `when()` is true. Earlier ones go first."""
        if not callable(handler):
            raise errors.not_a_function(handler, "conditional(start, when=...)", "start")
        if not callable(when):
            raise errors.not_a_condition(when)
        self._conditionals.append((when, handler))
        if self._recorder:
            self._recorder.trace.conditionals += (name_of(handler),)

    def _loop(self, end: float, once: bool = False) -> None:
        while self.peek() <= end and not self._stopped:
            self._a_phase()
            self._b_phase()
            self._c_phase()
            if once:
                break

    def _a_phase(self) -> None:
        """Move the clock to the earliest event."""
        self._now = self.peek()
        self._record("A", "advance")

    def _b_phase(self) -> None:
        """Run every event that is due now."""
        while self.peek() == self.now:
            self._happen(self._take_earliest(), "B")
            self._record("B")

    def _c_phase(self) -> None:
        """Start the first C event that can start, then look again from the top."""
        started = 0
        while handler := self._first_that_can_start():
            started += 1
            if started > self.instant_limit:
                raise errors.c_event_never_stops(name_of(handler), self.now, self.instant_limit)
            self._happen(Event(self.now, 0, handler), "C")
            self._record("C")
        self._record("rest", "none can start")

    def _record(self, kind: str, name: str = "") -> None:
        if self._recorder:
            self._recorder.record(kind, self.now, name)

    def _first_that_can_start(self) -> Handler | None:
        for place, (condition, handler) in enumerate(self._conditionals):
            try:
                can_start = condition()
            except Exception as error:
                errors.explain_condition(error, handler, self.now)
                raise
            if can_start:
                if self._recorder:
                    self._recorder.conditional = place
                return handler
        return None

    def _prepare(self) -> None:
        """Work that is waiting at the outset starts at once, not at the first B event."""
        if self.peek() > self.now and self._first_that_can_start():
            self._c_phase()
