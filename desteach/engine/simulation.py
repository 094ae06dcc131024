"""The next-event clock: keep a list of what will happen, and always jump to the earliest entry."""

from collections.abc import Generator
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Any

from desteach.engine import errors
from desteach.engine.clock import TRACE_LIMIT, Clock
from desteach.engine.event import Event, Handler, name_of
from desteach.engine.pencil import tidy
from desteach.engine.process_errors import require_no_deadlock
from desteach.engine.processes import Process, Request, Timeout


class Simulation(Clock):
    """An event list and the loop that works through it.

    `trace=True` records every event in `sim.trace`. `pencil=True` adds decimal times as you would
    on paper, so that 0.1 + 0.2 ties with 0.3.
    """

    def __init__(
        self, trace: bool = False, *, pencil: bool = False, trace_limit: int = TRACE_LIMIT
    ) -> None:
        super().__init__(trace, trace_limit)
        self._pencil = pencil
        # A heap keeps its smallest entry in front, and tuples compare from the left:
        # by time, then by priority, then by the order of scheduling.
        self._event_list: list[tuple[float, float, int, Event]] = []
        self._order = count()
        self._due_at_once = 0  # events scheduled for this instant, during this instant
        self._active: Process | None = None
        self._unyielded: Timeout | Request | None = None

    # The event loop

    def run(self, until: float | None = None) -> None:
        """Run events in order until none is left, `stop()` is called or time `until` has passed.

        Events at exactly `until` are included. Call `run` again to go on from where it paused.
        """
        end = inf if until is None else self._as_time(errors.check_until(until, self.now))
        with self._running():
            self._prepare()
            while not self._stopped and (time := self.peek()) <= end and time < inf:
                self._advance()
            if not self._stopped:
                require_no_deadlock(self._watchlist.processes, has_events=self.peek() < inf)
                self.now = end if end < inf else self.now

    def _advance(self) -> None:
        self._move_clock()
        self._run_next_event("event")

    def _move_clock(self) -> None:
        time = self.peek()
        if time > self.now:
            self.now = time
            self._due_at_once = 0

    def _run_next_event(self, kind: str) -> None:
        event = heappop(self._event_list)[-1]
        event._owner = None
        self._happen(event, kind)

    def peek(self) -> float:
        """The time of the next event, or infinity if there is none."""
        events = self._event_list
        while events and events[0][-1]._owner is None:  # cancelled: drop it now that it is in front
            heappop(events)
        return events[0][0] if events else inf

    def step(self) -> bool:
        """Run the next event only. Returns False if there was none."""
        with self._running():
            self._prepare()
            if self.peek() == inf:
                return False
            self._advance()
            return True

    def _prepare(self) -> None:
        """What to do before the clock moves. Event scheduling needs nothing."""

    # Changing the event list

    def schedule(self, delay: float, handler: Handler, *args: object, priority: float = 0) -> Event:
        """Call `handler(*args)` after `delay`. At a tie the lower priority goes first."""
        if not (type(delay) is float and 0.0 <= delay < inf):
            delay = errors.check_delay(delay, handler, self.now)
        return self._add(self.now + delay, priority, handler, args)

    def schedule_at(
        self, time: float, handler: Handler, *args: object, priority: float = 0
    ) -> Event:
        """Call `handler(*args)` when the clock shows `time`."""
        return self._add(errors.check_time(time, handler, self.now), priority, handler, args)

    def cancel(self, event: Event) -> None:
        """Take an event off the list. If it is already over, nothing changes."""
        if not isinstance(event, Event) or event._owner not in (self, None):
            raise errors.cannot_cancel(event)
        if event.pending:
            event._owner = None
            if self._recorder:
                self._recorder.cancelled(event)

    def _add(
        self, time: float, priority: float, handler: Handler, args: tuple[object, ...]
    ) -> Event:
        if not callable(handler):
            raise errors.not_a_function(handler)
        if type(priority) is not int:
            priority = errors.check_priority(priority)
        if self._pencil:
            time = self._as_time(time)
        if time == self.now and self._is_running:
            self._due_at_once += 1
            if self._due_at_once > self.instant_limit:
                raise errors.clock_is_stuck(name_of(handler), self.now, self.instant_limit)
        event = Event(self, time, priority, handler, args)
        heappush(self._event_list, (time, priority, next(self._order), event))
        if self._recorder:
            self._recorder.scheduled(event)
        return event

    # Processes, which are only a way of writing events

    def process(self, generator: Generator[Any, Any, Any]) -> Process:
        """Start a process now, as in `sim.process(customer(sim))`."""
        return Process(self, generator)

    def timeout(self, delay: float, value: object = None) -> Timeout:
        """In a process, `yield sim.timeout(delay)` waits for that long."""
        return Timeout(self, delay, value)

    def _as_time(self, time: float) -> float:
        return max(tidy(time), self.now) if self._pencil else time
