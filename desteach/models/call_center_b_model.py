"""Call center B: a router and two specialists, written in three phases.

The example is from Stewart Robinson, *Simulation* (2004).
"""

from collections import deque
from dataclasses import dataclass, field
from math import inf

from desteach.engine import ThreePhase, Trace
from desteach.models.inputs import clock_time, duration, mean


@dataclass
class Call:
    kind: str
    number: int
    arrived: float

    def __str__(self) -> str:
        return f"{self.kind}{self.number}"


@dataclass
class Desk:
    """One server and the queue in front of it."""

    minutes: float
    queue: deque[Call] = field(default_factory=deque)
    call: Call | None = None

    def can_start(self) -> bool:
        return bool(self.queue) and self.call is None

    def release(self) -> Call:
        call, self.call = self.call, None
        assert call is not None
        return call

    def everyone(self) -> list[Call | None]:
        return [self.call, *self.queue]


@dataclass(frozen=True, repr=False)
class CallCenterBResult:
    done_x: int
    done_y: int
    mean_time_x: float  # from arrival to the end of the call, for those that are done
    mean_time_y: float
    still_inside: int
    trace: Trace | None

    def __repr__(self) -> str:
        return (
            f"X calls: {self.done_x} done, mean time {self.mean_time_x:.2f}\n"
            f"Y calls: {self.done_y} done, mean time {self.mean_time_y:.2f}"
            + f"\nNot done, and not counted in any mean: {self.still_inside}"
            * bool(self.still_inside)
        )


def call_center_b(
    until: float = 18,
    *,
    x_gap: float = 5,
    y_gap: float = 10,
    routing: float = 1,
    x_service: float = 4,
    y_service: float = 7,
    trace: bool = True,
) -> CallCenterBResult:
    """X and Y calls pass one router. Operator 1 takes the X calls and operator 2 the Y calls."""
    if clock_time("until", until) == inf:
        raise ValueError("This run would never end. Give until= a finite time.")
    center = CallCenterB(
        ThreePhase(trace, pencil=True),
        gaps={"X": duration("x_gap", x_gap), "Y": duration("y_gap", y_gap)},
        router=Desk(duration("routing", routing)),
        op1=Desk(duration("x_service", x_service)),
        op2=Desk(duration("y_service", y_service)),
    )
    center.sim.run(until)
    x, y = center.times["X"], center.times["Y"]
    inside = sum(center.arrived.values()) - len(x) - len(y)
    return CallCenterBResult(len(x), len(y), mean(x), mean(y), inside, center.sim.trace)


class CallCenterB:
    def __init__(
        self, sim: ThreePhase, gaps: dict[str, float], router: Desk, op1: Desk, op2: Desk
    ) -> None:
        self.sim, self.gaps = sim, gaps
        self.router, self.op1, self.op2 = router, op1, op2
        self.arrived = {"X": 0, "Y": 0}
        self.times: dict[str, list[float]] = {"X": [], "Y": []}

        sim.schedule(gaps["X"], self.B1_X_arrives)
        sim.schedule(gaps["Y"], self.B2_Y_arrives)
        sim.conditional(self.C1_router_starts, when=router.can_start)
        sim.conditional(self.C2_op1_starts, when=op1.can_start)
        sim.conditional(self.C3_op2_starts, when=op2.can_start)

        sim.watch(qR=router.queue, router=lambda: router.call)
        sim.watch(q1=op1.queue, op1=lambda: op1.call, q2=op2.queue, op2=lambda: op2.call)
        sim.watch(doneX=lambda: len(self.times["X"]), doneY=lambda: len(self.times["Y"]))
        for name, desk in (("router", router), ("operator 1", op1), ("operator 2", op2)):
            sim.watch_queue(desk.everyone, name=name)

    # B events: each is bound to happen at a known time. None of them starts anything.

    def B1_X_arrives(self) -> None:
        self.router.queue.append(self.new_call("X"))
        self.sim.schedule(self.gaps["X"], self.B1_X_arrives)

    def B2_Y_arrives(self) -> None:
        self.router.queue.append(self.new_call("Y"))
        self.sim.schedule(self.gaps["Y"], self.B2_Y_arrives)

    def B3_router_ends(self) -> None:
        call = self.router.release()
        (self.op1 if call.kind == "X" else self.op2).queue.append(call)

    def B4_op1_ends(self) -> None:
        self.times["X"].append(self.sim.now - self.op1.release().arrived)

    def B5_op2_ends(self) -> None:
        self.times["Y"].append(self.sim.now - self.op2.release().arrived)

    # C events: each starts some work, and schedules the B event that ends it.

    def C1_router_starts(self) -> None:
        self.router.call = self.router.queue.popleft()
        self.sim.schedule(self.router.minutes, self.B3_router_ends)

    def C2_op1_starts(self) -> None:
        self.op1.call = self.op1.queue.popleft()
        self.sim.schedule(self.op1.minutes, self.B4_op1_ends)

    def C3_op2_starts(self) -> None:
        self.op2.call = self.op2.queue.popleft()
        self.sim.schedule(self.op2.minutes, self.B5_op2_ends)

    def new_call(self, kind: str) -> Call:
        self.arrived[kind] += 1
        return Call(kind, self.arrived[kind], self.sim.now)
