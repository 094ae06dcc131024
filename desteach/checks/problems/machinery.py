"""The numbers of sheets 01 to 05."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Self

from desteach import models
from desteach.checks.problems.parts import Dice, Problem, Reals, Statement, Wholes, counted
from desteach.engine.trace import Trace, require_trace
from desteach.models.queue_result import QueueResult


@dataclass(frozen=True)
class Riders(Problem):
    gaps: Wholes = (2, 1, 5, 1, 6, 2)
    services: Wholes = (4, 3, 2, 4, 1, 2)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls(dice.wholes(6, 1, 7), dice.wholes(6, 1, 6))

    def is_instructive(self) -> bool:
        """A wait is passed on, and later somebody finds Noor free."""
        waits = models.queue(self.gaps, self.services).waits
        return any(a and b for a, b in pairwise(waits)) and not waits[2:].all() and waits[1] > 0

    def statement(self) -> Statement:
        rows = {"Gap before this rider": self.gaps, "Repair time": self.services}
        return Statement("", {"Rider": counted(self.gaps), **rows})


@dataclass(frozen=True)
class Seasons(Problem):
    spring: int = 10  # riders an hour
    summer: int = 12
    service: float = 4.5

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        rates = (3, 4, 5, 6, 8, 10, 12, 15, 16, 20, 24, 25, 30)  # each gives a gap that ends
        place = dice.whole(0, len(rates) - 3)
        return cls(rates[place], rates[place + dice.whole(1, 2)], dice.whole(15, 150) / 10)

    def is_instructive(self) -> bool:
        """Both utilizations are whole percentages, so that rounding them does no harm."""
        now, later = (round(n * self.service / 0.6, 6) for n in (self.spring, self.summer))
        return now % 1 == later % 1 == 0 and 50 <= now <= 80 <= later <= 96

    def statement(self) -> Statement:
        return Statement(
            f"In spring **{self.spring} riders an hour** come, and in summer **{self.summer}**. "
            f"A repair takes **{self.service:g} minutes** on average."
        )


@dataclass(frozen=True)
class Calls(Problem):
    gaps: Wholes = (3, 3, 3, 3, 3)  # the first is in the sheet's start row
    services: Wholes = (4, 4, 4, 4, 4)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls((3, *dice.wholes(4, 2, 4)), dice.wholes(5, 2, 6))

    def trace(self) -> Trace:
        run = models.call_center_a(1, gaps=self.gaps, services=self.services, until=12)
        return require_trace(run)

    def is_instructive(self) -> bool:
        """Operator 2 is needed, nobody has to wait, and the last call is still to come at 12."""
        waits = models.queue(self.gaps, self.services, servers=2).waits
        return self.services[0] > self.gaps[1] and not waits.any() and sum(self.gaps) > 12

    def statement(self) -> Statement:
        rows = {"Gap before this call": self.gaps, "The call takes": self.services}
        return Statement("", {"Call": counted(self.gaps), **rows})


@dataclass(frozen=True)
class Slices(Problem):
    gap: int = 4
    service: int = 6
    step: float = 0.5
    until: int = 60

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        gap, step = dice.whole(3, 8), (0.5, 0.25, 0.2, 0.1)[dice.whole(0, 3)]
        return cls(gap, dice.whole(gap + 1, 2 * gap - 1), step, dice.whole(40, 90, 5))

    def statement(self) -> Statement:
        return Statement(
            f"A call arrives **every {self.gap} minutes**, the first at {self.gap}, and takes "
            f"**{self.service} minutes**. The center is sliced with a **step of {self.step:g}**, "
            f"up to and including **minute {self.until}**."
        )


@dataclass(frozen=True)
class Matinee(Problem):
    gaps: Reals = (1.2, 0.6, 0.9, 3.1, 1.4, 1.5)  # the first is in the sheet's start row
    services: Reals = (1.9, 0.8, 0.5, 2.0, 1.3, 1.0)
    close_at = 8

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls((1.2, *dice.parts(5, 3, 32, of=10)), dice.parts(6, 4, 26, of=10))

    def run(self, trace: bool = True) -> QueueResult:
        return models.rico(
            gaps=self.gaps, services=self.services, close_at=self.close_at, trace=trace
        )

    def is_instructive(self) -> bool:
        """A queue, an idle spell, a latecomer and overtime, and no two things at one time."""
        *_, last_in, too_late = (round(time, 1) for time in accumulate(self.gaps))
        if not last_in < self.close_at < too_late:
            return False
        run = self.run(trace=False)
        times = {*run.customers.arrived, *run.customers.left, too_late, self.close_at}
        is_mixed = run.waits.any() and not run.waits[1:].all()
        return bool(is_mixed and run.overtime and len(times) == 12)

    def statement(self) -> Statement:
        rows = {"Gap": self.gaps, "Service": self.services}
        written = {name: [f"{time:.1f}" for time in times] for name, times in rows.items()}
        return Statement("", {"Customer": counted(self.gaps), **written})


@dataclass(frozen=True)
class Center(Problem):
    y_gap: int = 6
    routing: int = 2
    x_service: int = 4
    y_service: int = 3
    x_gap = 3  # it is in the rows that the sheet fills in

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls(dice.whole(4, 7), dice.whole(1, 3), dice.whole(2, 7), dice.whole(1, 4))

    def trace(self) -> Trace:
        return require_trace(models.call_center_b(12, x_gap=self.x_gap, **vars(self))).by_instant()

    def is_instructive(self) -> bool:
        """Somebody queues for the router, and a call of each kind is finished."""
        trace = self.trace()
        return any(trace.column("qR")) and all(trace.column(n)[-1] for n in ("doneX", "doneY"))

    def statement(self) -> Statement:
        return Statement(
            f"X calls come **every {self.x_gap}** minutes, from {self.x_gap} on, and Y calls "
            f"**every {self.y_gap}**, from {self.y_gap} on. The router takes **{self.routing}**, "
            f"operator 1 takes **{self.x_service}**, and operator 2 takes **{self.y_service}**.\n"
            f"After the row for minute 3 the event list holds B2 at {self.y_gap}, B1 at 6 and B3 "
            f"at {3 + self.routing}, added in that order. You need {len(self.trace()) - 2} more "
            "rows."
        )


@dataclass(frozen=True)
class Cars(Problem):
    gaps: Wholes = (1, 1, 1, 1, 3, 1, 4)
    fueling: Wholes = (5, 3, 4, 2, 3, 2, 2)
    patience: Reals = (9, 6, 4.5, 9, 1.5, 5, 9)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        patience = tuple(minutes + 0.5 for minutes in dice.wholes(7, 1, 9))  # so it never ties
        return cls(dice.wholes(7, 1, 4), dice.wholes(7, 2, 8), patience)

    def fates(self, room: int = 2) -> tuple[dict[int, int], list[int]]:
        """When each car that reaches the pump does so, and the cars that give up."""
        starts: dict[int, int] = {}
        gone: dict[int, float] = {}  # when each of the cars that queue stops queueing
        free = 0
        for car, time in enumerate(accumulate(self.gaps)):
            if sum(until > time for until in gone.values()) < room:
                gone[car] = min(max(free, time), time + self.patience[car])
                if gone[car] >= free:
                    starts[car] = max(free, time)
                    free = starts[car] + self.fueling[car]
        return starts, [car for car in gone if car not in starts]

    def is_instructive(self) -> bool:
        """Each fate is met, and no car comes just as another leaves the pump."""
        (starts, reneged), arrivals = self.fates(), list(accumulate(self.gaps))
        ends = {start + self.fueling[car] for car, start in starts.items()}
        waited = any(start > arrivals[car] for car, start in starts.items())
        return waited and 0 < len(reneged) < 7 - len(starts) and not ends & {*arrivals}

    def statement(self) -> Statement:
        return Statement(
            rows={
                "Car": counted(self.gaps),
                "Arrives at": list(accumulate(self.gaps)),
                "Fueling takes": self.fueling,
                "Patience": self.patience,
            }
        )


PROBLEMS: dict[str, type[Problem]] = {
    "01-waits": Riders,
    "01-formula": Seasons,
    "02-table": Calls,
    "02-count-work": Slices,
    "03-table": Matinee,
    "04-table": Center,
    "05-by-hand": Cars,
}
