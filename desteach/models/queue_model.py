"""One queue in front of one or more servers."""

from collections import deque
from dataclasses import dataclass
from heapq import heappop, heappush
from math import inf, nan

import numpy as np

from desteach.engine import Simulation, TimeWeighted, Trace
from desteach.engine.pencil import tidy
from desteach.models.inputs import Durations, Times
from desteach.models.queue_result import QueueResult
from desteach.models.queue_rules import QueueRules


def queue(
    interarrival: Durations,
    service: Durations,
    servers: int = 1,
    capacity: int | None = None,
    discipline: str = "fifo",
    customers: int | None = None,
    until: float | None = None,
    close_at: float | None = None,
    seed: int | None = None,
    trace: bool = False,
) -> QueueResult:
    """Simulate a queue that starts empty at time 0.

    `interarrival` and `service` are distributions, or lists to replay (`service[i]` belongs to
    customer i). `capacity` counts those in service too. `discipline` is "fifo" or "lifo".

    `customers` limits the arrivals. `until` stops the clock. `close_at` refuses arrivals from that
    time on, and serves whoever is inside. At a tie, a departure goes before an arrival.
    """
    rules = QueueRules.checked(
        Times("interarrival", interarrival),
        Times("service", service),
        servers=servers,
        capacity=capacity,
        discipline=discipline,
        customers=customers,
        until=until,
        close_at=close_at,
    )
    return Queue(rules, seed, trace).run()


@dataclass(slots=True)
class Customer:
    number: int
    arrived: float
    service: float | None  # None if the replayed list is too short


class Queue:
    def __init__(self, rules: QueueRules, seed: int | None, trace: bool) -> None:
        self.rules = rules
        self.pencil = not (rules.gaps.is_continuous and rules.services.is_continuous)
        self.sim = Simulation(trace, pencil=self.pencil)
        self.gaps = rules.gaps.stream(seed, "interarrival")
        self.services = rules.services.stream(seed, "service")

        self.waiting: deque[Customer] = deque()
        self.serving: dict[int, Customer] = {}  # by server
        self.idle = list(range(rules.servers))  # a heap: the lowest number is tried first
        self.ends: list[tuple[float, int, int]] = []  # a heap of (time, customer, server)
        self.next_arrival = inf

        self.arrivals = self.blocked = 0
        self.waits: dict[int, float] = {}
        self.stays: dict[int, float] = {}
        self.queue_length = TimeWeighted(self.sim)
        self.busy = TimeWeighted(self.sim)
        self.gaps_seen: list[float] = []  # for the trace only
        self.services_seen: list[float] = []
        self.tracing = trace

    # Events

    def arrival(self) -> None:
        """A customer comes in, and is served, joins the queue or finds no room."""
        self.arrivals += 1
        customer = Customer(self.arrivals, self.sim.now, next(self.services, None))
        if self.tracing and customer.service is not None:
            self.services_seen.append(customer.service)
        self.expect_next_customer()
        if self.idle:
            self.start_service(customer)
        elif self.present < self.rules.capacity:
            self.waiting.append(customer)
            self.queue_length.value += 1
        else:
            self.blocked += 1

    def departure(self) -> None:
        """A customer leaves, and the server turns to the next one, if any."""
        _, _, server = heappop(self.ends)
        customer = self.serving.pop(server)
        self.stays[customer.number] = self.time_since(customer.arrived)
        heappush(self.idle, server)
        self.busy.value -= 1
        if self.waiting:
            self.queue_length.value -= 1
            first_come = self.rules.discipline == "fifo"
            self.start_service(self.waiting.popleft() if first_come else self.waiting.pop())

    def after_hours(self) -> None:
        """A departure once the door is closed."""
        self.departure()

    # What the events share

    def expect_next_customer(self) -> None:
        gap = next(self.gaps, inf) if self.arrivals < self.rules.customers else inf
        if self.tracing and gap < inf:
            self.gaps_seen.append(gap)
        self.next_arrival = self.time_after(gap)
        if self.next_arrival < self.rules.close_at:
            self.sim.schedule(gap, self.arrival, priority=1)

    def start_service(self, customer: Customer) -> None:
        if customer.service is None:
            raise self.rules.services.ran_out(customer.number)
        server = heappop(self.idle)
        self.serving[server] = customer
        self.busy.value += 1
        self.waits[customer.number] = self.time_since(customer.arrived)
        end = self.time_after(customer.service)
        heappush(self.ends, (end, customer.number, server))
        leave = self.departure if end < self.rules.close_at else self.after_hours
        self.sim.schedule(customer.service, leave)

    def time_after(self, duration: float) -> float:
        time = self.sim.now + duration
        return tidy(time) if self.pencil else time

    def time_since(self, time: float) -> float:
        duration = self.sim.now - time
        return tidy(duration, self.sim.now) if self.pencil else duration

    @property
    def present(self) -> int:
        return len(self.serving) + len(self.waiting)

    # Running and reporting

    def run(self) -> QueueResult:
        rules, sim = self.rules, self.sim
        if self.tracing:
            self.watch()
        self.expect_next_customer()
        sim.run(until=rules.until)
        if sim.now < rules.close_at < rules.until == inf and self.arrivals < rules.customers:
            sim.run(until=rules.close_at)  # empty, but open until closing time
        return QueueResult(
            waits=np.array([wait for _, wait in sorted(self.waits.items())]),
            times_in_system=np.array([stay for _, stay in sorted(self.stays.items())]),
            arrivals=self.arrivals,
            blocked_fraction=self.blocked / self.arrivals if self.arrivals else nan,
            mean_queue_length=self.queue_length.mean,
            utilization=self.busy.mean / rules.servers,
            end_time=sim.now,
            overtime=max(self.time_since(rules.close_at), 0.0) if rules.close_at < inf else 0.0,
            trace=self.finished_trace(),
        )

    def watch(self) -> None:
        """The columns of the classic event table."""
        rules, sim = self.rules, self.sim
        sim.watch(NA=lambda: self.arrivals, ND=lambda: len(self.stays))
        if rules.capacity < inf:
            sim.watch(NB=lambda: self.blocked)
        sim.watch(n=lambda: self.present, tA=lambda: self.next_arrival)
        sim.watch(tD=lambda: self.ends[0][0] if self.ends else inf)
        if rules.close_at < inf:
            sim.watch(T=lambda: rules.close_at)
        sim.watch_queue(self.everyone, rules.servers)

    def everyone(self) -> list[int | None]:
        served = [self.serving.get(server) for server in range(self.rules.servers)]
        return [customer.number if customer else None for customer in (*served, *self.waiting)]

    def finished_trace(self) -> Trace | None:
        trace = self.sim.trace
        if trace is not None:
            trace._model = self.rules.replaying(self.gaps_seen, self.services_seen)
        return trace
