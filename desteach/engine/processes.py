"""A process is a generator that tells one entity's story. Each `yield` becomes an event.

The spellings are SimPy's. For interrupts, conditions, stores and the rest, use SimPy.
"""

import sys
from collections import deque
from collections.abc import Generator
from math import inf
from types import GeneratorType
from typing import TYPE_CHECKING, Any

from desteach.engine import process_errors as errors
from desteach.engine.errors import check_delay

if TYPE_CHECKING:
    from desteach.engine.simulation import Simulation


def start(process: "Process") -> None:
    process._run_on(None)


def resume(process: "Process") -> None:
    process._run_on(process._waits_for.value)  # type: ignore[union-attr]


class Process:
    """Make one with `sim.process(generator)`. Yield it to wait for its end, and get its `value`."""

    __slots__ = ("_followers", "_generator", "_number", "_sim", "_waits_for", "is_alive", "value")

    def __init__(self, sim: "Simulation", generator: Generator[Any, Any, Any]) -> None:
        if type(generator) is not GeneratorType or generator.gi_suspended or not generator.gi_frame:
            raise errors.not_a_generator(generator)
        self._sim, self._generator = sim, generator
        self._number = sim._created[generator.__name__] = sim._created[generator.__name__] + 1
        self._waits_for: Timeout | Request | Process | None = None
        self._followers: list[Process] = []
        self.is_alive, self.value = True, None
        sim._watchlist.processes[self] = None
        sim._add(sim.now, -1, start, (self,))

    def _run_on(self, value: object) -> None:
        """Run the generator up to the next thing that it really has to wait for."""
        sim = self._sim
        sim._active = self
        try:
            for _ in range(sim.instant_limit):
                wanted = self._generator.send(value)
                if sim._unyielded is not None and sim._unyielded is not wanted:
                    raise errors.forgot_yield(sim._unyielded)
                sim._unyielded, self._waits_for = None, wanted
                if type(wanted) is Timeout:
                    sim._add(max(wanted.due, sim.now), 0, resume, (self,))
                    return
                if type(wanted) is Request:
                    if not wanted.granted:
                        return
                elif type(wanted) is not Process:
                    raise errors.cannot_wait_for(wanted, self)
                elif wanted.is_alive:
                    wanted._followers.append(self)
                    return
                value = wanted.value
            raise errors.never_waits(self)
        except StopIteration as end:
            self._finish(end.value)
        finally:
            sim._active = sim._unyielded = None

    def _finish(self, value: Any) -> None:
        sim = self._sim
        if sim._unyielded is not None:
            raise errors.forgot_yield(sim._unyielded) from None
        self.is_alive, self.value, self._waits_for = False, value, None
        del sim._watchlist.processes[self]
        for follower in self._followers:
            sim._add(sim.now, 0, resume, (follower,))

    def __repr__(self) -> str:
        return f"{self._generator.__name__} {self._number}"


def _must_be_yielded(sim: "Simulation", wanted: "Timeout | Request") -> int:
    """Note that the active process owes a `yield`. Returns the line that asked for it."""
    if sim._active is None:
        raise errors.outside_a_process(wanted)
    if sim._unyielded is not None:
        raise errors.forgot_yield(sim._unyielded)
    sim._unyielded = wanted
    return sys._getframe(3).f_lineno


class Timeout:
    __slots__ = ("due", "line", "value")
    call = "timeout(...)"

    def __init__(self, sim: "Simulation", delay: float, value: object) -> None:
        if not (type(delay) is float and 0.0 <= delay < inf):
            delay = check_delay(delay, resume, sim.now)
        self.due, self.value = sim.now + delay, value
        self.line = _must_be_yielded(sim, self)


class Request:
    """A claim on a resource. As a `with` block ends, the claim is given up."""

    __slots__ = ("granted", "line", "process", "resource")
    call, value = "request()", None

    def __init__(self, resource: "Resource") -> None:
        self.line = _must_be_yielded(resource._sim, self)
        self.resource, self.process, self.granted = resource, resource._sim._active, False

    def __enter__(self) -> "Request":
        return self

    def __exit__(self, kind: type | None, *_: object) -> None:
        if kind is not GeneratorExit:  # which only means that Python is clearing up
            self.resource.release(self)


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
        request = Request(self)
        request.granted = len(self.users) < self.capacity
        (self.users if request.granted else self.queue).append(request)
        return request

    def release(self, request: Request) -> None:
        if type(request) is not Request or request.resource is not self:
            raise errors.cannot_release(request)
        if request in self.users:
            self.users.remove(request)
            if self.queue:
                self.users.append(first := self.queue.popleft())
                first.granted = True
                if first.process and first.process._waits_for is first:
                    self._sim._add(self._sim.now, 0, resume, (first.process,))
        elif request in self.queue:
            self.queue.remove(request)

    def _watched(self) -> int:
        """A trace shows how many are there, in service or waiting."""
        return self.count + len(self.queue)
