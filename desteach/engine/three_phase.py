"""The three-phase executive: advance the clock (A), run bound events (B), try conditions (C)."""

from collections.abc import Callable
from heapq import heappop
from math import inf

from desteach.engine import errors
from desteach.engine.clock import TRACE_LIMIT
from desteach.engine.event import Handler, name_of, unlisted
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

    def _loop(self, end: float) -> None:
        while (time := self.peek()) <= end and time < inf:
            if time > self.now:  # A
                self.now, self._due_at_once = time, 0
            if self._recorder:
                self._recorder.record("A", self.now, "advance")
            while self.peek() == self.now:  # B
                event = heappop(self._event_list)[-1]
                event._owner = None
                self._happen(event, "B")
            self._c_phase()  # C
            if self._stopped:
                return

    def _c_phase(self) -> None:
        """Start the first C event that can start, then look again from the top."""
        started = 0
        while handler := self._first_that_can_start():
            started += 1
            if started > self.instant_limit:
                raise errors.c_event_never_stops(name_of(handler), self.now, self.instant_limit)
            self._happen(unlisted(self.now, 0, handler, ()), "C")
        if self._recorder:
            self._recorder.record("rest", self.now, "none can start")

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
