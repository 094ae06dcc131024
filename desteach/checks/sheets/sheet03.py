"""Sheet 03: the event list by hand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise
from math import inf
from random import Random
from statistics import fmean
from typing import Self

from desteach import models
from desteach.checks.choices import choice
from desteach.checks.functions import function
from desteach.checks.numeric import number
from desteach.checks.sheets.cases import (
    Case,
    Function,
    draws,
    unmended,
)
from desteach.checks.sheets.problems import (
    Dice,
    Paper,
    Problem,
    Reals,
    Statement,
    counted,
    rows_of,
    steps_of,
)
from desteach.checks.slips import Slip
from desteach.checks.tables import event_table
from desteach.checks.verdict import together
from desteach.engine.trace import require_trace
from desteach.models.queue_result import QueueResult

Times = list[float]

GALA_GAPS = [0.4, 0.9, 0.5, 1.6, 0.3, 1.1, 0.6, 1.3, 0.7, 1.2, 0.5, 1.4, 0.9, 1.0]
GALA_SERVICES = [1.3, 0.9, 1.6, 1.1, 1.8, 0.7, 1.5, 1.2, 1.4, 1.0, 1.7, 0.8, 1.1, 1.3]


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


def check_table(table: object, *, given: Matinee) -> None:
    event_table(table, require_trace(given.run()), own_columns=True)


def check_indicators(
    mean_time_inside: object, overtime: object, mean_number_inside: object, *, given: Matinee
) -> str:
    run = given.run()
    area = float(run.times_in_system.sum())
    counts = [float(str(n)) for n in require_trace(run).column("n")]
    plain = "That is the plain mean of the column n. Weight each value by how long it lasts."
    with together():
        number(
            mean_time_inside,
            run.mean_time_in_system,
            [
                Slip("wait only", run.mean_wait, "That is the wait alone. Include the service."),
                Slip(
                    "service only",
                    run.mean_time_in_system - run.mean_wait,
                    "That is the service alone. Include the wait.",
                ),
                Slip(
                    "total for mean", area, "That is the total. Divide by the number of customers."
                ),
                Slip(
                    "counted the latecomer", area / (run.arrivals + 1), "Count only those let in."
                ),
            ],
            name="mean_time_inside",
            hint="Pair the first departure with the first arrival, the second with the second, "
            "and so on.",
        )
        number(
            overtime,
            run.overtime,
            [
                Slip(
                    "end for overtime", run.end_time, "That is when he finishes. How long after T?"
                ),
                Slip(
                    "last arrival",
                    sum(given.gaps) - given.close_at,
                    "He does not wait for someone who comes too late. Use the last departure.",
                ),
            ],
            name="overtime",
            hint="Compare the time of your last row with T.",
        )
        number(
            mean_number_inside,
            area / run.end_time,
            [
                Slip("plain mean", fmean(counts), plain),
                Slip("plain mean", fmean(counts[1:]), plain),
                Slip(
                    "divided by T",
                    area / given.close_at,
                    "Divide by the whole time, up to the last departure.",
                ),
                Slip("queue only", run.mean_queue_length, "Count the one being served as well."),
                Slip(
                    "area for mean", area, "That is the area. Divide it by the length of the run."
                ),
            ],
            name="mean_number_inside",
            hint="Multiply each n by the time until the next row, add up, and divide by the whole "
            "time.",
        )
    return "The area under n(t) and the sum of the times inside are the same number."


def check_time_average(time_average: object, *, rng: Random) -> str:
    def area(times: Times, levels: Times, end: float) -> float:
        spans = pairwise([*times, end])
        return sum(level * (b - a) for level, (a, b) in zip(levels, spans, strict=True))

    cases: list[Case] = [([0, 1, 4], [0, 2, 1], 10), ([0], [3], 5), ([0, 2, 2], [1, 5, 0], 4)]
    for _ in range(8):
        *times, end = accumulate([0, *draws(rng, 5, 0.25, 4)])
        cases.append((times, draws(rng, 5, 0, 6, unit=1), end))
    function(
        time_average,
        lambda times, levels, end: area(times, levels, end) / end,
        cases,
        [
            Slip(
                "plain mean",
                lambda times, levels, end: fmean(levels),
                "That is the plain mean of the levels. One that lasts longer must count for more.",
            ),
            Slip(
                "last stretch left out",
                lambda times, levels, end: area(times, levels, times[-1]) / end,
                "The last level lasts too: from the last change until `end`.",
            ),
            Slip(
                "weighted by the stretch before",
                lambda times, levels, end: area(times, [*levels[1:], 0], end) / end,
                "You weight each level by the stretch before it. It holds from its time onward.",
            ),
            Slip("area for mean", area, "That is the area. Divide it by the length of the run."),
        ],
        name="time_average",
        hint="Sketch the steps, and add up width × height for each, the last one ending at `end`.",
        crash_hint="There may be only one level, and the run lasts until `end`, not until the "
        "last time.",
    )
    return "This is what `ds.TimeWeighted` does, one change at a time."


def _departures(gaps: Times, services: Times, room: float, slip: str = "") -> Times:
    """The small bar's departures, or those of a student who makes this slip."""
    departures: Times = []
    for customer, arrival in enumerate(accumulate(gaps)):
        inside = sum(time > arrival for time in departures)
        if inside >= room:
            if slip == "stops when full":
                break
            continue
        if inside and slip == "queue never served":
            break
        start = arrival if slip == "all at once" else max([arrival, *departures])
        service = services[customer if slip == "service used up" else len(departures)]
        departures.append(start + service + (start if slip == "time for delay" else 0))
    return sorted(departures)


def check_small_bar(small_bar: object, *, rng: Random) -> str:
    cases: list[Case] = [([1, 1, 1, 4], [3.5, 1, 2, 0.5], 2), ([1, 1, 4], [2.5, 1, 3], 1)]
    for _ in range(10):
        # Arrivals fall on quarters and departures never do, so no rule for ties is needed.
        services = [service + 0.0101 for service in draws(rng, 8, 0.5, 4)]
        cases.append((draws(rng, 8, 0.25, 3), services, rng.randint(1, 3)))
    reasons = {
        "all at once": "Every arrival starts a service, even while Rico is busy with someone else.",
        "queue never served": "Those who wait are never served. What should a departure do if "
        "somebody is left?",
        "stops when full": "Once one customer is turned away, no more come. Every arrival has to "
        "schedule the next, even when the bar is full.",
        "service used up": "Someone who is turned away uses up a service time. Take one only when "
        "a service starts.",
        "time for delay": "`schedule` takes a delay, and adds `sim.now` to it by itself.",
    }
    function(
        small_bar,
        _departures,
        cases,
        [
            *(
                Slip[Function](slip, partial(_departures, slip=slip), why)
                for slip, why in reasons.items()
            ),
            Slip(
                "room ignored",
                lambda gaps, services, room: _departures(gaps, services, inf),
                "Everyone gets in. Someone who finds the bar full should change nothing.",
            ),
            Slip(
                "one too many",
                lambda gaps, services, room: _departures(gaps, services, room + 1),
                "One person too many gets in. `room` counts the one being served as well.",
            ),
            Slip(
                "forgot the next arrival",
                lambda gaps, services, room: [gaps[0] + services[0]],
                "Only one customer ever comes. Every arrival has to schedule the next.",
            ),
            Slip(
                "empty", lambda *_: [], "No departure is recorded. Add `sim.now` to `departures`."
            ),
        ],
        name="small_bar",
        entry="departure {} is at {}",
        hint="Print `sim.trace` for this case, and find the first row that you disagree with.",
        crash_hint="Check that `bar.n` goes up and down, and that a service starts only when Rico "
        "is free and has a customer.",
    )
    return "Two short handlers, and the engine does the rest."


def check_waits(customer_waits: object, *, rng: Random) -> str:
    def right(gaps: Times, services: Times) -> Times:
        return [float(wait) for wait in models.queue(gaps, services).waits]

    def starts(gaps: Times, services: Times) -> Times:
        return [
            wait + time for wait, time in zip(right(gaps, services), accumulate(gaps), strict=True)
        ]

    cases: list[Case] = [([2, 1, 1], [4, 3, 2]), ([1, 5], [2, 2])]
    cases += [(draws(rng, 6, 0.25, 4), draws(rng, 6, 0.5, 4)) for _ in range(8)]
    function(
        customer_waits,
        right,
        cases,
        [
            unmended(
                lambda gaps, services: [
                    start - gap for start, gap in zip(starts(gaps, services), gaps, strict=True)
                ],
                "Print the trace, and compare what the line holds with the clock.",
            ),
            Slip(
                "wait equals the clock",
                starts,
                "Each wait equals the clock, as if everyone had come at time 0. Store the time of "
                "arrival.",
            ),
            Slip(
                "time in system",
                lambda gaps, services: models.queue(gaps, services).times_in_system.tolist(),
                "That includes the service. A wait ends when the service starts.",
            ),
        ],
        name="customer_waits",
        entry="customer {} waits {}",
        hint="A wait is the clock when the service starts, minus the clock when that customer "
        "arrived. And customers are served in order of arrival.",
    )
    return "A duration had been stored where a clock time belongs."


def check_closing_time(closing_time: object, customers_served: object) -> str:
    def gala(close_at: float) -> QueueResult:
        return models.rico(gaps=GALA_GAPS, services=GALA_SERVICES, close_at=close_at, trace=False)

    best = max(close_at for close_at in range(1, 13) if gala(close_at).end_time <= 12)
    late = (
        "he is still serving when the bell goes. Those inside at closing time have to be served "
        "too: look at `end_time`."
    )
    early = "he finishes in time, but he could stay open longer."
    slips = [Slip("too late", t, f"If he closes at {t}, {late}") for t in range(best + 1, 13)]
    slips += [Slip("too early", t, f"If he closes at {t}, {early}") for t in range(1, best)]
    with together():
        choice(closing_time, best, range(1, 13), slips, name="closing_time")
        number(
            customers_served,
            gala(best).arrivals,
            [
                Slip(
                    "counted the latecomers",
                    len(GALA_GAPS),
                    "Not all of them get in before closing.",
                )
            ],
            name="customers_served",
            hint="The closing time is right. How many get in before it?",
        )
    return "That is right for this one evening. Another evening might call for another time."


def paper_table(given: Matinee) -> Paper:
    return Paper(
        "An event table",
        f"One server works in order of arrival. Nobody enters from T = {given.close_at} on, but "
        "those inside are served. Write one row for each event, until the last customer has "
        "left. NA and ND count the arrivals and the departures, and n the customers inside. tA "
        "and tD are the times of the next arrival and the next departure. Write ∞ for never.",
        {},
        steps_of(require_trace(given.run()), "event", "t", "NA", "ND", "n", "tA", "tD"),
        grid=12,
    )


def paper_indicators(given: Matinee) -> Paper:
    run = given.run()
    times = {"arrives": run.customers.arrived, "leaves": run.customers.left}
    times |= {"time inside": run.times_in_system}
    return Paper(
        "The indicators of one evening",
        f"One server works in order of arrival. Nobody enters from T = {given.close_at} on, but "
        "those inside are served.",
        {
            "What is the customers' mean time from arrival to departure?": run.mean_time_in_system,
            "How long does the server work past closing time?": run.overtime,
            "What is the mean number inside, from time 0 until the last one leaves?": run.L,
        },
        rows_of(
            {"customer": counted(run.waits.tolist())} | {n: t.tolist() for n, t in times.items()}
        ),
    )


EXERCISES: dict[str, Callable[..., str | None]] = {
    "03-table": check_table,
    "03-indicators": check_indicators,
    "03-time-average": check_time_average,
    "03-small-bar": check_small_bar,
    "03-waits": check_waits,
    "03-closing-time": check_closing_time,
}
PAPERS = {"03-table": paper_table, "03-indicators": paper_indicators}
