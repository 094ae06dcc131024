"""The next-event clock: keep a list of what will happen, and always jump to the earliest entry."""

from heapq import heappop, heappush
from itertools import count
from math import inf

from desteach.engine import errors, processes
from desteach.engine.clock import TRACE_LIMIT, Clock
from desteach.engine.event import Event, Handler, unlisted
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
            if not self._stopped:
                self._loop(end)
            if not self._stopped:
                require_no_deadlock(self._watchlist.processes, has_events=self.peek() < inf)
                self.now = end if end < inf else self.now

    def _loop(self, end: float) -> None:
        """Take the earliest event, move the clock to it, and call its handler."""
        events, recorder = self._event_list, self._recorder
        while events and events[0][0] <= end:
            time, _, _, event = heappop(events)
            if event._owner is None:  # it was cancelled
                continue
            event._owner = None
            if time > self.now:
                self.now, self._due_at_once = time, 0
            if recorder:
                self._happen(event, "event")  # the same as below, with a step for the trace
            else:
                try:
                    handler, args = event.handler, event.args
                    # Spelled out, the two commonest calls are a good deal quicker.
                    if not args:
                        handler()
                    elif len(args) == 1:
                        handler(args[0])
                    else:
                        handler(*args)
                except Exception as error:
                    errors.explain_failure(error, event, time)
                    raise
            if self._stopped:
                return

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
            self._stopped = True  # so that the loop goes round only once
            self._loop(inf)
            return True

    def _prepare(self) -> None:
        """What to do before the clock moves. Event scheduling needs nothing."""

    # Changing the event list

    def schedule(self, delay: float, handler: Handler, *args: object, priority: float = 0) -> Event:
        """Call `handler(*args)` after `delay`. At a tie the lower priority goes first."""
        if not (type(delay) is float and 0.0 <= delay < inf):
            delay = errors.check_delay(delay, handler, self.now)
        if type(priority) is not int or not callable(handler):
            priority = errors.check_event(handler, priority)
        event = Event()
        event.handler, event.args = handler, args
        return self._add(event, self.now + delay, priority)

    def schedule_at(
        self, time: float, handler: Handler, *args: object, priority: float = 0
    ) -> Event:
        """Call `handler(*args)` when the clock shows `time`."""
        time = errors.check_time(time, handler, self.now)
        priority = errors.check_event(handler, priority)
        return self._add(unlisted(time, priority, handler, args), time, priority)

    def cancel(self, event: Event) -> None:
        """Take an event off the list. If it is already over, nothing changes."""
        if type(event) is not Event or event._owner not in (self, None):
            raise errors.cannot_cancel(event)
        if event.pending:
            event._owner = None
            if self._recorder:
                self._recorder.cancelled(event)

    def _add(self, event: Event, time: float, priority: float) -> Event:
        if self._pencil:
            time = self._as_time(time)
        if time == self.now and self._is_running:
            self._due_at_once += 1
            if self._due_at_once > self.instant_limit:
                raise errors.clock_is_stuck(event.name, self.now, self.instant_limit)
        event._owner, event.time, event.priority = self, time, priority
        heappush(self._event_list, (time, priority, next(self._order), event))
        if self._recorder:
            self._recorder.scheduled(event)
        return event

    # Processes, which are only a way of writing events

    process = processes.process
    timeout = processes.timeout

    def _as_time(self, time: float) -> float:
        return max(tidy(time), self.now) if self._pencil else time
