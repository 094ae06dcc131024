"""Sheet 03: the event list by hand."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise
from math import inf
from random import Random
from statistics import fmean

from desteach import models
from desteach.checks.answers import Known, as_number, number, require_attempt
from desteach.checks.behavior import Case, Function, behaves_like, draws, unmended
from desteach.checks.problems.machinery import Matinee
from desteach.checks.tables import judge_table
from desteach.checks.verdict import CheckFailed, Verdict
from desteach.engine.trace import require_trace
from desteach.models.queue_result import QueueResult

Times = list[float]

GALA_GAPS = [0.4, 0.9, 0.5, 1.6, 0.3, 1.1, 0.6, 1.3, 0.7, 1.2, 0.5, 1.4, 0.9, 1.0]
GALA_SERVICES = [1.3, 0.9, 1.6, 1.1, 1.8, 0.7, 1.5, 1.2, 1.4, 1.0, 1.7, 0.8, 1.1, 1.3]


def check_table(table: object, *, given: Matinee) -> Verdict:
    return judge_table(table, require_trace(given.run()))


def check_indicators(
    mean_time_inside: object, overtime: object, mean_number_inside: object, *, given: Matinee
) -> str:
    run = given.run()
    area = float(run.times_in_system.sum())
    counts = [float(str(n)) for n in require_trace(run).column("n")]
    plain = "That is the plain mean of the column n. Weight each value by how long it lasts."
    number(
        "mean_time_inside",
        mean_time_inside,
        run.mean_time_in_system,
        [
            Known("wait only", run.mean_wait, "That is the wait alone. Include the service."),
            Known(
                "service only",
                run.mean_time_in_system - run.mean_wait,
                "That is the service alone. Include the wait.",
            ),
            Known("total for mean", area, "That is the total. Divide by the number of customers."),
            Known("counted the latecomer", area / (run.arrivals + 1), "Count only those let in."),
        ],
        "Pair the first departure with the first arrival, the second with the second, and so on.",
    )
    number(
        "overtime",
        overtime,
        run.overtime,
        [
            Known("end for overtime", run.end_time, "That is when he finishes. How long after T?"),
            Known(
                "last arrival",
                sum(given.gaps) - given.close_at,
                "He does not wait for someone who comes too late. Use the last departure.",
            ),
        ],
        "Compare the time of your last row with T.",
    )
    number(
        "mean_number_inside",
        mean_number_inside,
        area / run.end_time,
        [
            Known("plain mean", fmean(counts), plain),
            Known("plain mean", fmean(counts[1:]), plain),
            Known(
                "divided by T",
                area / given.close_at,
                "Divide by the whole time, up to the last departure.",
            ),
            Known("queue only", run.mean_queue_length, "Count the one being served as well."),
            Known("area for mean", area, "That is the area. Divide it by the length of the run."),
        ],
        "Multiply each n by the time until the next row, add up, and divide by the whole time.",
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
    behaves_like(
        "time_average",
        time_average,
        lambda times, levels, end: area(times, levels, end) / end,
        cases,
        [
            Known(
                "plain mean",
                lambda times, levels, end: fmean(levels),
                "That is the plain mean of the levels. One that lasts longer must count for more.",
            ),
            Known(
                "last stretch left out",
                lambda times, levels, end: area(times, levels, times[-1]) / end,
                "The last level lasts too: from the last change until `end`.",
            ),
            Known(
                "weighted by the stretch before",
                lambda times, levels, end: area(times, [*levels[1:], 0], end) / end,
                "You weight each level by the stretch before it. It holds from its time onward.",
            ),
            Known("area for mean", area, "That is the area. Divide it by the length of the run."),
        ],
        "Sketch the steps, and add up width × height for each, the last one ending at `end`.",
        "There may be only one level, and the run lasts until `end`, not until the last time.",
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
    behaves_like(
        "small_bar",
        small_bar,
        _departures,
        cases,
        [
            *(
                Known[Function](slip, partial(_departures, slip=slip), why)
                for slip, why in reasons.items()
            ),
            Known(
                "room ignored",
                lambda gaps, services, room: _departures(gaps, services, inf),
                "Everyone gets in. Someone who finds the bar full should change nothing.",
            ),
            Known(
                "one too many",
                lambda gaps, services, room: _departures(gaps, services, room + 1),
                "One person too many gets in. `room` counts the one being served as well.",
            ),
            Known(
                "forgot the next arrival",
                lambda gaps, services, room: [gaps[0] + services[0]],
                "Only one customer ever comes. Every arrival has to schedule the next.",
            ),
            Known(
                "empty", lambda *_: [], "No departure is recorded. Add `sim.now` to `departures`."
            ),
        ],
        "Print `sim.trace` for this case, and find the first row that you disagree with.",
        "Check that `bar.n` goes up and down, and that a service starts only when Rico is free and "
        "has a customer.",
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
    behaves_like(
        "customer_waits",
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
            Known(
                "wait equals the clock",
                starts,
                "Each wait equals the clock, as if everyone had come at time 0. Store the time of "
                "arrival.",
            ),
            Known(
                "time in system",
                lambda gaps, services: models.queue(gaps, services).times_in_system.tolist(),
                "That includes the service. A wait ends when the service starts.",
            ),
        ],
        "A wait is the clock when the service starts, minus the clock when that customer arrived. "
        "And customers are served in order of arrival.",
    )
    return "A duration had been stored where a clock time belongs."


def check_closing_time(closing_time: object, customers_served: object) -> str:
    def gala(close_at: float) -> QueueResult:
        return models.rico(gaps=GALA_GAPS, services=GALA_SERVICES, close_at=close_at, trace=False)

    best = max(close_at for close_at in range(1, 13) if gala(close_at).end_time <= 12)
    require_attempt("closing_time", closing_time)
    chosen = as_number(closing_time)
    if chosen is None or chosen not in range(1, 13):
        raise CheckFailed("`closing_time` should be a whole number from 1 to 12.", "form")
    if chosen > best:
        raise CheckFailed(
            f"If he closes at {chosen:g}, he is still serving when the bell goes. Those inside at "
            "closing time have to be served too: look at `end_time`.",
            "too late",
        )
    if chosen < best:
        raise CheckFailed(
            f"If he closes at {chosen:g} he finishes in time, but he could stay open longer.",
            "too early",
        )
    number(
        "customers_served",
        customers_served,
        gala(best).arrivals,
        [Known("counted the latecomers", len(GALA_GAPS), "Not all of them get in before closing.")],
        "The closing time is right. How many get in before it?",
    )
    return "That is right for this one evening. Another evening might call for another time."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "03-table": check_table,
    "03-indicators": check_indicators,
    "03-time-average": check_time_average,
    "03-small-bar": check_small_bar,
    "03-waits": check_waits,
    "03-closing-time": check_closing_time,
}
