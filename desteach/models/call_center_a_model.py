"""Call center A: two operators and one line of calls, under either clock.

The example is from Stewart Robinson, *Simulation* (2004).
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from desteach.engine import Simulation, TimeSlicing, Trace
from desteach.engine.clock import Clock
from desteach.models.inputs import Durations, Times, clock_time, mean
from desteach.models.report import lines
from desteach.randomness import Constant
from desteach.randomness.streams import Seed

OPERATORS = (1, 2)


@dataclass
class Call:
    """The times are those at which the clock noticed each thing."""

    number: int
    arrived: float
    operator: int | None = None
    started: float | None = None
    finished: float | None = None


@dataclass(frozen=True, repr=False)
class CallCenterAResult:
    calls: list[Call]
    steps: int  # moves of the clock
    wasted_steps: int  # moves after which nothing had changed
    calculations: int  # timers looked at, or events run
    trace: Trace | None

    @property
    def completed(self) -> tuple[int, ...]:
        """The calls that each operator has finished."""
        done = [call.operator for call in self.calls if call.finished is not None]
        return tuple(done.count(operator) for operator in OPERATORS)

    @property
    def state_changes(self) -> int:
        """Arrivals, starts and completions."""
        return sum(t is not None for c in self.calls for t in (c.arrived, c.started, c.finished))

    @property
    def mean_time_in_system(self) -> float:
        return mean(c.finished - c.arrived for c in self.calls if c.finished is not None)

    @property
    def still_inside(self) -> int:
        return sum(call.finished is None for call in self.calls)

    def __repr__(self) -> str:
        names = ("steps", "wasted_steps", "calculations", "state_changes", "completed")
        counts = [f"{name:<20} {getattr(self, name)}" for name in names]
        means = {name: getattr(self, name) for name in ("mean_time_in_system", "still_inside")}
        return "\n".join([*counts, lines(means)])


def call_center_a(
    step: float | None = None,
    *,
    gaps: Durations | None = None,
    services: Durations | None = None,
    until: float | None = None,
    seed: Seed = None,
    trace: bool = True,
) -> CallCenterAResult:
    """Run the center by time slicing with this `step`, or from event to event if there is none.

    By default a call comes every 3 minutes and lasts 5. Unless you give `until`, a list of gaps
    runs until its last call is over, and a distribution until minute 24.
    """
    arrivals = Times("gaps", Constant(3) if gaps is None else gaps)
    lengths = Times("services", Constant(5) if services is None else services)
    arrivals.require_progress()
    end = clock_time("until", 24 if until is None and arrivals.is_endless else until)
    if end == inf and arrivals.is_endless:
        raise ValueError("This run would never end. Give until= a finite time.")
    center = EventCenter(trace) if step is None else SlicedCenter(step, trace)
    return center.run(arrivals, lengths, seed, end)


class CallCenter(ABC):
    """The rules, the same under both clocks. At a tie, calls finish before one arrives."""

    clock: Clock
    gaps: Iterator[float]

    def __init__(self) -> None:
        self.calls: list[Call] = []
        self.waiting: deque[Call] = deque()
        self.talking: dict[int, Call | None] = dict.fromkeys(OPERATORS)

    def arrive(self) -> None:
        call = Call(len(self.calls) + 1, arrived=self.clock.now)
        self.calls.append(call)
        self.waiting.append(call)
        self.expect_next_call()
        self.answer_calls()

    def finish(self, operator: int) -> None:
        if call := self.talking[operator]:
            call.finished = self.clock.now
        self.talking[operator] = None
        self.answer_calls()

    def answer_calls(self) -> None:
        """Idle operators take waiting calls. Operator 1 is tried first."""
        for operator in OPERATORS:
            if self.waiting and self.talking[operator] is None:
                call = self.talking[operator] = self.waiting.popleft()
                call.operator, call.started = operator, self.clock.now
                length = next(self.services, None)
                if length is None:
                    raise self.lengths.ran_out(call.number)
                self.finish_after(length, operator)

    def expect_next_call(self) -> None:
        gap = next(self.gaps, None)
        if gap is not None:
            self.arrive_after(gap)

    def run(self, gaps: Times, lengths: Times, seed: Seed, end: float) -> CallCenterAResult:
        self.lengths = lengths
        self.gaps = gaps.stream(seed, "interarrival")
        self.services = lengths.stream(seed, "service")
        self.clock.watch(waiting=lambda: len(self.waiting))
        self.clock.watch_queue(
            lambda: [call and call.number for call in (*self.talking.values(), *self.waiting)],
            servers=len(OPERATORS),
            name="operator",
        )
        self.expect_next_call()
        return CallCenterAResult(self.calls, *self.run_clock(end), self.clock.trace)

    @abstractmethod
    def arrive_after(self, gap: float) -> None: ...
    @abstractmethod
    def finish_after(self, length: float, operator: int) -> None: ...
    @abstractmethod
    def run_clock(self, end: float) -> tuple[int, int, int]:
        """Run, and report the steps, the wasted steps and the calculations."""


class SlicedCenter(CallCenter):
    """Three timers count down: one to the next call, and one for each operator."""

    clock: TimeSlicing

    def __init__(self, step: float, trace: bool) -> None:
        super().__init__()
        self.clock = TimeSlicing(step, trace)
        self.next_call = self.clock.timer(self.arrive, priority=1)
        self.timers = {operator: self.clock.timer(self.finish, operator) for operator in OPERATORS}
        self.clock.watch(arrival=lambda: self.next_call.left)
        self.clock.watch(op1=lambda: self.timers[1].left, op2=lambda: self.timers[2].left)

    def arrive_after(self, gap: float) -> None:
        self.next_call.repeat(gap)  # callers do not wait for our clock to notice the last one

    def finish_after(self, length: float, operator: int) -> None:
        self.timers[operator].start(length)

    def run_clock(self, end: float) -> tuple[int, int, int]:
        self.clock.run(end)
        return self.clock.steps, self.clock.wasted_steps, self.clock.calculations


class EventCenter(CallCenter):
    """The same three facts, kept as entries of an event list."""

    clock: Simulation

    def __init__(self, trace: bool) -> None:
        super().__init__()
        self.clock = Simulation(trace, pencil=True)

    def arrive_after(self, gap: float) -> None:
        self.clock.schedule(gap, self.arrive, priority=1)

    def finish_after(self, length: float, operator: int) -> None:
        self.clock.schedule(length, self.finish, operator)

    def run_clock(self, end: float) -> tuple[int, int, int]:
        self.clock.run(end)
        events = [t for call in self.calls for t in (call.arrived, call.finished) if t is not None]
        return len(set(events) - {0.0}), 0, len(events)
