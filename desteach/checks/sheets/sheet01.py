"""Sheet 01: why simulate."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from random import Random
from statistics import fmean
from typing import Self

from desteach import models
from desteach.checks.choices import choice, sorting
from desteach.checks.functions import function
from desteach.checks.numeric import number
from desteach.checks.sheets.cases import (
    Case,
    draws,
    unmended,
)
from desteach.checks.sheets.problems import (
    Dice,
    Paper,
    Problem,
    Statement,
    Wholes,
    counted,
    rows_of,
)
from desteach.checks.slips import Slip
from desteach.checks.verdict import together

Times = list[float]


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


def check_waits(rider_waits: object, *, given: Riders) -> str:
    gaps, services = given.gaps, given.services
    run = models.queue(gaps, services)
    right = run.waits.tolist()
    arrivals = [sum(gaps[: i + 1]) for i in range(len(gaps))]
    leaves = (run.times_in_system + arrivals).tolist()
    number(
        rider_waits,
        right,
        [
            Slip(
                "time in system",
                run.times_in_system.tolist(),
                "You have included each rider's own repair. A wait ends when the repair begins.",
            ),
            Slip(
                "start times",
                (run.waits + arrivals).tolist(),
                "These are the times at which the repairs start. A wait is counted from arrival.",
            ),
            Slip(
                "negative wait",
                [0, *(left - came for left, came in zip(leaves, arrivals[1:], strict=False))],
                "A wait cannot be negative. If the mechanic is free early, it is she who waits.",
            ),
            Slip(
                "no backlog",
                [0, *(max(s - g, 0) for s, g in zip(services, gaps[1:], strict=False))],
                "The rider ahead had to wait too, so their repair did not start when they arrived. "
                "Keep track of when the mechanic is really free.",
            ),
        ],
        name="rider_waits",
        item="rider",
        hint="Find when that rider arrives (add up the gaps) and when the one before is finished.",
    )
    return "Notice how one rider's wait is passed on to the next, until Noor catches up."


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


def check_formula(
    utilization: object, wait_now: object, wait_in_summer: object, *, given: Seasons
) -> str:
    service = given.service
    now, summer = given.spring * service / 60, given.summer * service / 60
    with together():
        number(
            utilization,
            now,
            [
                Slip("upside down", 1 / now, "That is upside down: it is service time over gap."),
                Slip(
                    "rate for mean",
                    service / given.spring,
                    "Riders an hour is a rate, not a gap. How many minutes lie between two riders?",
                ),
            ],
            name="utilization",
            also=[round(100 * now)],
            hint="Turn the riders per hour into a mean gap in minutes first.",
        )
        for name, answer, load in (
            ("wait_now", wait_now, now),
            ("wait_in_summer", wait_in_summer, summer),
        ):
            ratio = load / (1 - load)
            number(
                answer,
                ratio * service,
                [
                    Slip(
                        "time in system", (ratio + 1) * service, "That includes the repair itself."
                    ),
                    Slip(
                        "no service time",
                        ratio,
                        "That is counted in repairs. Turn it into minutes.",
                    ),
                    Slip(
                        "in proportion",
                        summer / (1 - now) * service,
                        "Waits do not grow in proportion to demand. Work out the new utilization, "
                        "and use the formula again.",
                    ),
                ],
                name=name,
                hint="Put the utilization and the mean service time into the lesson's formula.",
            )
    growth = summer / (1 - summer) / (now / (1 - now))
    return f"{summer / now - 1:.0%} more riders, and {growth:.2g} times the wait."


def check_idle_time(idle_time: object, *, rng: Random) -> str:
    def right(gaps: Times, services: Times) -> float:
        return models.queue(gaps, services).end_time - sum(services)

    def pairs_only(gaps: Times, services: Times) -> float:
        return gaps[0] + sum(max(g - s, 0) for g, s in zip(gaps[1:], services, strict=False))

    cases: list[Case] = [([2, 1, 12], [5, 3, 1]), ([1, 1, 1], [5, 5, 5]), ([3], [2])]
    cases += [(draws(rng, 6, 0.5, 8), draws(rng, 6, 0.5, 6)) for _ in range(8)]
    function(
        idle_time,
        right,
        cases,
        [
            Slip(
                "first gap left out",
                lambda gaps, services: right(gaps, services) - gaps[0],
                "The mechanic is there from time 0, so she is idle until the first rider comes.",
            ),
            Slip(
                "riders' waits",
                lambda gaps, services: models.queue(gaps, services).waits.sum(),
                "That is the time for which riders wait. The mechanic is idle in the opposite "
                "case: when she is free before the next one arrives.",
            ),
            Slip(
                "totals only",
                lambda gaps, services: sum(gaps) - sum(services),
                "The totals are not enough: the day ends at the last departure, not the last "
                "arrival. Go through the riders one by one.",
            ),
            Slip(
                "no backlog",
                pairs_only,
                "You compare each gap with the repair before it, but that repair may have started "
                "late. Keep track of the time at which the mechanic is free.",
            ),
        ],
        name="idle_time",
        hint="Work this case on paper, and print your variables in the loop to see where they "
        "differ.",
    )
    return "Idle minutes cannot be saved up for the rush, which is why a queue forms at all."


def check_averages(mean_profit: object, *, rng: Random) -> str:
    def right(stock: float, demands: Times) -> float:
        return fmean(5 * min(stock, demand) - 2 * stock for demand in demands)

    cases: list[Case] = [(10, [2, 7, 18]), (3, [5, 9, 7])]
    cases += [(rng.randint(8, 14), draws(rng, 6, 0, 24, unit=1)) for _ in range(8)]
    function(
        mean_profit,
        right,
        cases,
        [
            unmended(
                lambda stock, demands: 5 * min(stock, fmean(demands)) - 2 * stock,
                "Work out each day's profit on paper, and compare.",
            ),
            Slip(
                "sold more than the stock",
                lambda stock, demands: 5 * fmean(demands) - 2 * stock,
                "On a good day she cannot sell more than she has.",
            ),
            Slip(
                "total for mean",
                lambda stock, demands: right(stock, demands) * len(demands),
                "That is the total over all the days. Divide by their number.",
            ),
            Slip(
                "leftovers for free",
                lambda stock, demands: fmean(3 * min(stock, demand) for demand in demands),
                "She pays for every sandwich, sold or not.",
            ),
        ],
        name="mean_profit",
        hint="Work out each day's profit on paper: takings minus what all the stock cost. A bad "
        "day can make a loss.",
    )
    return "Average the results, not the inputs."


def check_decide(stand: object, its_mean_wait: object) -> str:
    objections = [
        Slip(
            "misses the target",
            "A",
            "Not stand A. Simulate it: how long do riders wait with that one?",
        ),
        Slip(
            "judged by the mean",
            "B",
            "Not stand B. It is quick on average, but look at its standard deviation, and simulate "
            "it.",
        ),
        Slip(
            "not the cheapest", "D", "Not stand D. It meets the target, but so does a cheaper one."
        ),
    ]
    with together():
        choice(stand, "C", ["A", "B", "C", "D"], objections, name="choice")
        mean, sd, gap = 3.6, 0.5, 5
        wait = (mean**2 + sd**2) / (2 * (gap - mean))  # Pollaczek and Khinchine
        number(
            its_mean_wait,
            wait,
            [
                Slip(
                    "time in system", wait + mean, "That includes the repair. Give the wait alone."
                ),
                Slip(
                    "one seed twice",
                    3.92,  # the mean of 20 such runs
                    "Did you draw the gaps and the repairs with the same seed? Then every long "
                    "repair comes with a long gap. Give each `sample` its own seed.",
                ),
                Slip("mean repair time", mean, "That is the mean repair time. Simulate the wait."),
                Slip(
                    "formula misapplied",
                    mean**2 / (gap - mean),
                    "The lesson's formula is for exponential repair times only. Simulate it.",
                ),
            ],
            name="its_mean_wait",
            hint="The stand is right. Check the means and the sd, and that you ran 100,000 riders.",
            within=0.08,
        )
    return "Stand C is slower than B on average, and wins because it is steady."


def check_method(method: object) -> str:
    sorting(
        method,
        {
            "sign": ("try", "What would a trial cost? And who could write rules for passers-by?"),
            "airport": ("simulate", "It does not exist yet, and it is far from one simple queue."),
            "hotline": ("formula", "Hold it against the assumptions of the lesson's formula."),
            "ward": ("simulate", "Who bears the cost if a trial goes badly? Does a formula fit?"),
        },
        name="method",
    )
    return "Simulation is for when a trial costs too much and no formula fits."


def paper_waits(given: Riders) -> Paper:
    run = models.queue(given.gaps, given.services)
    times = {"arrives": run.customers.arrived, "starts": run.customers.started}
    times |= {"leaves": run.customers.left, "waits": run.waits}
    return Paper(
        "Six riders",
        "One mechanic repairs bicycles in order of arrival. She opens at time 0, and the first "
        "rider comes one gap later. Times are in minutes.",
        {"How long does each rider wait before the repair begins?": run.waits.tolist()},
        rows_of({"rider": counted(given.gaps)} | {name: t.tolist() for name, t in times.items()}),
    )


def paper_formula(given: Seasons) -> Paper:
    loads = [riders * given.service / 60 for riders in (given.spring, given.summer)]
    waits = [load / (1 - load) * given.service for load in loads]
    return Paper(
        "A busier summer",
        "Riders come to one mechanic. The gaps between them and the repair times are exponential.",
        {
            "For what share of the time is she busy in spring?": loads[0],
            "What is the mean wait in spring, in minutes?": waits[0],
            "What is the mean wait in summer?": waits[1],
        },
        rows_of({"season": ["spring", "summer"], "ρ": loads, "ρ / (1 − ρ) × repair time": waits}),
    )


EXERCISES: dict[str, Callable[..., str | None]] = {
    "01-waits": check_waits,
    "01-formula": check_formula,
    "01-idle-time": check_idle_time,
    "01-averages": check_averages,
    "01-decide": check_decide,
    "01-method": check_method,
}
PAPERS = {"01-waits": paper_waits, "01-formula": paper_formula}
