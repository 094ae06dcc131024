"""Sheet 01: why simulate."""

from collections.abc import Callable
from random import Random
from statistics import fmean

from desteach import models
from desteach.checks.answers import (
    Known,
    as_number,
    number,
    numbers,
    option,
    require_attempt,
    sorting,
)
from desteach.checks.behavior import Case, behaves_like, draws, unmended
from desteach.checks.problems.machinery import Riders, Seasons
from desteach.checks.verdict import CheckFailed, Verdict

Times = list[float]


def check_waits(rider_waits: object, *, given: Riders) -> str:
    gaps, services = given.gaps, given.services
    run = models.queue(gaps, services)
    right = run.waits.tolist()
    arrivals = [sum(gaps[: i + 1]) for i in range(len(gaps))]
    leaves = (run.times_in_system + arrivals).tolist()
    numbers(
        "rider_waits",
        rider_waits,
        right,
        [
            Known(
                "time in system",
                run.times_in_system.tolist(),
                "You have included each rider's own repair. A wait ends when the repair begins.",
            ),
            Known(
                "start times",
                (run.waits + arrivals).tolist(),
                "These are the times at which the repairs start. A wait is counted from arrival.",
            ),
            Known(
                "negative wait",
                [0, *(left - came for left, came in zip(leaves, arrivals[1:], strict=False))],
                "A wait cannot be negative. If the mechanic is free early, it is she who waits.",
            ),
            Known(
                "no backlog",
                [0, *(max(s - g, 0) for s, g in zip(services, gaps[1:], strict=False))],
                "The rider ahead had to wait too, so their repair did not start when they arrived. "
                "Keep track of when the mechanic is really free.",
            ),
        ],
        "rider",
        "Find when that rider arrives (add up the gaps) and when the one before is finished.",
    )
    return "Notice how one rider's wait is passed on to the next, until Noor catches up."


def check_formula(
    utilization: object, wait_now: object, wait_in_summer: object, *, given: Seasons
) -> str:
    service = given.service
    now, summer = given.spring * service / 60, given.summer * service / 60
    percent = as_number(utilization) == round(100 * now)
    number(
        "utilization",
        now if percent else utilization,
        now,
        [
            Known("upside down", 1 / now, "That is upside down: it is service time over gap."),
            Known(
                "rate for mean",
                service / given.spring,
                "Riders an hour is a rate, not a gap. How many minutes lie between two riders?",
            ),
        ],
        "Turn the riders per hour into a mean gap in minutes first.",
    )
    for name, answer, load in (
        ("wait_now", wait_now, now),
        ("wait_in_summer", wait_in_summer, summer),
    ):
        ratio = load / (1 - load)
        number(
            name,
            answer,
            ratio * service,
            [
                Known("time in system", (ratio + 1) * service, "That includes the repair itself."),
                Known(
                    "no service time", ratio, "That is counted in repairs. Turn it into minutes."
                ),
                Known(
                    "in proportion",
                    summer / (1 - now) * service,
                    "Waits do not grow in proportion to demand. Work out the new utilization, and "
                    "use the formula again.",
                ),
            ],
            "Put the utilization and the mean service time into the lesson's formula.",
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
    behaves_like(
        "idle_time",
        idle_time,
        right,
        cases,
        [
            Known(
                "first gap left out",
                lambda gaps, services: right(gaps, services) - gaps[0],
                "The mechanic is there from time 0, so she is idle until the first rider comes.",
            ),
            Known(
                "riders' waits",
                lambda gaps, services: models.queue(gaps, services).waits.sum(),
                "That is the time for which riders wait. The mechanic is idle in the opposite "
                "case: when she is free before the next one arrives.",
            ),
            Known(
                "totals only",
                lambda gaps, services: sum(gaps) - sum(services),
                "The totals are not enough: the day ends at the last departure, not the last "
                "arrival. Go through the riders one by one.",
            ),
            Known(
                "no backlog",
                pairs_only,
                "You compare each gap with the repair before it, but that repair may have started "
                "late. Keep track of the time at which the mechanic is free.",
            ),
        ],
        "Work this case on paper, and print your variables in the loop to see where they differ.",
    )
    return "Idle minutes cannot be saved up for the rush, which is why a queue forms at all."


def check_averages(mean_profit: object, *, rng: Random) -> str:
    def right(stock: float, demands: Times) -> float:
        return fmean(5 * min(stock, demand) - 2 * stock for demand in demands)

    cases: list[Case] = [(10, [2, 7, 18]), (3, [5, 9, 7])]
    cases += [(rng.randint(8, 14), draws(rng, 6, 0, 24, unit=1)) for _ in range(8)]
    behaves_like(
        "mean_profit",
        mean_profit,
        right,
        cases,
        [
            unmended(
                lambda stock, demands: 5 * min(stock, fmean(demands)) - 2 * stock,
                "Work out each day's profit on paper, and compare.",
            ),
            Known(
                "sold more than the stock",
                lambda stock, demands: 5 * fmean(demands) - 2 * stock,
                "On a good day she cannot sell more than she has.",
            ),
            Known(
                "total for mean",
                lambda stock, demands: right(stock, demands) * len(demands),
                "That is the total over all the days. Divide by their number.",
            ),
            Known(
                "leftovers for free",
                lambda stock, demands: fmean(3 * min(stock, demand) for demand in demands),
                "She pays for every sandwich, sold or not.",
            ),
        ],
        "Work out each day's profit on paper: takings minus what all the stock cost. A bad day "
        "can make a loss.",
    )
    return "Average the results, not the inputs."


def check_decide(choice: object, its_mean_wait: object) -> str:
    require_attempt("its_mean_wait", its_mean_wait)
    chosen = option("choice", choice, ["A", "B", "C", "D"])
    objections = {
        "A": ("misses the target", "Simulate it: how long do riders wait with that one?"),
        "B": (
            "judged by the mean",
            "It is quick on average, but look at its standard deviation, and simulate it.",
        ),
        "D": ("not the cheapest", "It meets the target, but so does a cheaper one."),
    }
    if chosen in objections:
        slip, reason = objections[chosen]
        raise CheckFailed(f"Not stand {chosen}. {reason}", slip)
    mean, sd, gap = 3.6, 0.5, 5
    wait = (mean**2 + sd**2) / (2 * (gap - mean))  # Pollaczek and Khinchine
    number(
        "its_mean_wait",
        its_mean_wait,
        wait,
        [
            Known("time in system", wait + mean, "That includes the repair. Give the wait alone."),
            Known(
                "one seed twice",
                3.92,  # the mean of 20 such runs
                "Did you draw the gaps and the repairs with the same seed? Then every long repair "
                "comes with a long gap. Give each `sample` its own seed.",
            ),
            Known("mean repair time", mean, "That is the mean repair time. Simulate the wait."),
            Known(
                "formula misapplied",
                mean**2 / (gap - mean),
                "The lesson's formula is for exponential repair times only. Simulate it.",
            ),
        ],
        "The stand is right. Check the means and the sd, and that you ran 100,000 riders.",
        within=0.08,  # a run of that length has a standard deviation of 1.9%
    )
    return "Stand C is slower than B on average, and wins because it is steady."


def check_method(method: object) -> str:
    sorting(
        "method",
        method,
        {
            "sign": ("try", "What would a trial cost? And who could write rules for passers-by?"),
            "airport": ("simulate", "It does not exist yet, and it is far from one simple queue."),
            "hotline": ("formula", "Hold it against the assumptions of the lesson's formula."),
            "ward": ("simulate", "Who bears the cost if a trial goes badly? Does a formula fit?"),
        },
    )
    return "Simulation is for when a trial costs too much and no formula fits."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "01-waits": check_waits,
    "01-formula": check_formula,
    "01-idle-time": check_idle_time,
    "01-averages": check_averages,
    "01-decide": check_decide,
    "01-method": check_method,
}
