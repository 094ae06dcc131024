"""A process is a generator that tells one entity's story. Each `yield` becomes an event.

The spellings are SimPy's. For interrupts, conditions, stores and the rest, use SimPy.
"""

from collections import deque
from collections.abc import Generator
from heapq import heappush
from math import inf
from types import GeneratorType
from typing import TYPE_CHECKING, Any

from desteach.engine import process_errors as errors
from desteach.engine.errors import check_delay
from desteach.engine.event import Event

if TYPE_CHECKING:
    from desteach.engine.simulation import Simulation


# Like Event, these three have no __init__, for speed. The function that makes one fills it in.


class Process(Event):
    """Make one with `sim.process(generator)`. Yield it to wait for its end, and get its `value`.

    It waits for one thing at a time, so it can be its own entry on the event list.
    """

    __slots__ = ("_followers", "_generator", "_number", "_sim", "_waits_for", "is_alive", "value")
    is_alive: bool
    value: Any
    _sim: "Simulation"
    _generator: "GeneratorType[Any, Any, Any]"
    _number: int
    _waits_for: "Timeout | Request | Process | None"
    _followers: "tuple[Process, ...]"  # those that wait for its end

    def __repr__(self) -> str:
        return f"{self._generator.__name__} {self._number}"

    _watched = __repr__


class Timeout:
    __slots__ = ("due", "value")
    call = "timeout"
    due: float
    value: object


class Request:
    """A claim on a resource. As a `with` block ends, the claim is given up."""

    __slots__ = ("granted", "process", "resource")
    call, value = "request", None
    resource: "Resource"
    process: Process
    granted: bool

    def __enter__(self) -> "Request":
        return self

    def __exit__(self, kind: type | None, error: object, traceback: object) -> None:
        if kind is not GeneratorExit:  # which only means that Python is clearing up
            self.resource.release(self)


def process(sim: "Simulation", generator: Generator[Any, Any, Any]) -> Process:
    """Start a process now, as in `sim.process(customer(sim))`."""
    if type(generator) is not GeneratorType or generator.gi_suspended or not generator.gi_frame:
        raise errors.not_a_generator(generator)
    new, name = Process(), generator.__name__
    new._sim, new._generator, new._followers = sim, generator, ()
    new.is_alive, new.value, new._waits_for = True, None, None
    new._number = sim._created[name] = sim._created.get(name, 0) + 1
    sim._watchlist.processes[new] = None
    new.handler, new.args = start, (new,)
    sim._add(new, sim.now, -1)
    return new


def timeout(sim: "Simulation", delay: float, value: object = None) -> Timeout:
    """In a process, `yield sim.timeout(delay)` waits for that long."""
    if not (type(delay) is float and 0.0 <= delay < inf):
        delay = check_delay(delay, resume, sim.now)
    if sim._active is None or sim._unyielded is not None:
        raise errors.out_of_place(sim, Timeout)
    new = sim._unyielded = Timeout()  # the process now owes a `yield`
    new.due, new.value = sim.now + delay, value
    return new


def start(process: Process) -> None:
    process.handler = resume
    resume(process)


def resume(process: Process) -> None:
    """Run the generator up to the next thing that it really has to wait for."""
    sim, wanted, rounds = process._sim, process._waits_for, 0
    sim._active = process
    try:
        while True:
            wanted = process._waits_for = process._generator.send(wanted and wanted.value)
            if sim._unyielded is not wanted and sim._unyielded is not None:
                raise errors.forgot_yield(sim)
            if type(wanted) is Timeout:
                if wanted.due > sim.now and not sim._recorder and not sim._pencil:
                    # What `_add` comes down to then. This is the busiest line of a process model.
                    process._owner = sim
                    heappush(sim._event_list, (wanted.due, 0, next(sim._order), process))
                else:
                    sim._add(process, max(wanted.due, sim.now), 0)
                return
            if type(wanted) is Request:
                if not wanted.granted:
                    return
            elif type(wanted) is not Process:
                raise errors.cannot_wait_for(wanted, process)
            elif wanted.is_alive:
                wanted._followers += (process,)
                return
            sim._unyielded, rounds = None, rounds + 1
            if rounds > sim.instant_limit:
                raise errors.never_waits(process)
    except StopIteration as end:
        if sim._unyielded is not None:
            raise errors.forgot_yield(sim) from None
        process.is_alive, process.value, process._waits_for = False, end.value, None
        del sim._watchlist.processes[process], process.args
        for follower in process._followers:
            sim._add(follower, sim.now, 0)
    finally:
        sim._active = sim._unyielded = None


class Resource:
    """`capacity` like servers, with one FIFO `queue` of requests. `count` of them are in use."""

    def __init__(self, sim: "Simulation", capacity: int = 1, *, name: str = "resource") -> None:
        self._sim, self.capacity = errors.check_resource(sim, capacity)
        self.name = str(name)
        self.users: list[Request] = []
        self.queue: deque[Request] = deque()

    @property
    def count(self) -> int:
        return len(self.users)

    def request(self) -> Request:
        sim = self._sim
        if sim._active is None or sim._unyielded is not None:
            raise errors.out_of_place(sim, Request)
        request = sim._unyielded = Request()
        request.resource, request.process = self, sim._active
        request.granted = len(self.users) < self.capacity
        (self.users if request.granted else self.queue).append(request)
        return request

    def release(self, request: Request) -> None:
        if type(request) is not Request or request.resource is not self:
            raise errors.cannot_release(request)
        try:
            (self.users if request.granted else self.queue).remove(request)
        except ValueError:  # it was released before
            return
        if request.granted and self.queue:
            self.users.append(first := self.queue.popleft())
            first.granted = True
            if first.process._waits_for is first:
                self._sim._add(first.process, self._sim.now, 0)

    def _watched(self) -> int:
        """A trace shows how many are there, in service or waiting."""
        return self.count + len(self.queue)
