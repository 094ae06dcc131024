"""Sheet 02: two clocks."""

from collections.abc import Callable
from itertools import accumulate
from math import ceil, floor
from random import Random

from desteach import models
from desteach.checks.answers import Known, as_number, number, require_attempt
from desteach.checks.behavior import Case, behaves_like, draws, unmended
from desteach.checks.problems.machinery import Calls, Slices
from desteach.checks.tables import judge_table
from desteach.checks.verdict import CheckFailed, Verdict
from desteach.randomness import Constant, Exponential, Uniform

Times = list[float]
STEPS = (2, 1, 0.5, 0.25, 0.1, 0.05)


def check_table(table: object, *, given: Calls) -> Verdict:
    return judge_table(table, given.trace(), every_tick=True)


def check_count_work(
    steps: object, calculations: object, wasted_steps: object, *, given: Slices
) -> str:
    gaps, services, step = Constant(given.gap), Constant(given.service), given.step
    run = models.call_center_a(step, gaps=gaps, services=services, until=given.until, trace=False)
    useful = run.steps - run.wasted_steps
    number(
        "steps",
        steps,
        run.steps,
        [
            Known("step of one", given.until, "That would be right for a step of one minute."),
            Known(
                "multiplied by the step",
                given.until * step,
                "A smaller step needs more steps, not fewer.",
            ),
            Known("counted the start", run.steps + 1, "Time 0 is the start. It is not a step."),
        ],
        "How many steps are there in one minute?",
    )
    number(
        "calculations",
        calculations,
        run.calculations,
        [Known("a timer left out", 2 * run.steps, "There is a timer for the next call as well.")],
        "Every timer is looked at in every step, running or not.",
    )
    number(
        "wasted_steps",
        wasted_steps,
        run.wasted_steps,
        [
            Known("useful steps", useful, "Those are the steps in which something does happen."),
            Known(
                "changes for steps",
                run.steps - run.state_changes,
                "You subtracted state changes, but a call arrives and is answered in one step.",
            ),
            Known(
                "completions left out",
                run.steps - len(run.calls),
                "A step in which a call ends is not wasted either.",
            ),
            Known(
                "past the end",
                run.steps - 2 * len(run.calls),
                "Not every call that arrives is over by the end of the run.",
            ),
        ],
        "List the times at which calls arrive and those at which they end, up to the end.",
    )
    return f"A next-event clock would do the same job in {useful} moves."


def _noticed_at(time: float, step: float) -> float:
    return ceil(time / step) * step


def check_noticed_at(noticed_at: object, *, rng: Random) -> str:
    cases: list[Case] = [(7.25, 2), (6, 2), (4.25, 2), (0.75, 0.5), (3, 0.25)]
    cases += [(time, rng.choice([0.5, 1, 2, 5])) for time in draws(rng, 12, 0.25, 30)]
    behaves_like(
        "noticed_at",
        noticed_at,
        _noticed_at,
        cases,
        [
            Known(
                "rounded down",
                lambda time, step: floor(time / step) * step,
                "That tick comes before the event, when there is nothing to notice yet.",
            ),
            Known(
                "rounded to nearest",
                lambda time, step: round(time / step) * step,
                "The nearest tick may come before the event, and a clock cannot see ahead.",
            ),
            Known(
                "late on a tick",
                lambda time, step: (floor(time / step) + 1) * step,
                "An event that falls exactly on a tick is noticed at that tick.",
            ),
            Known(
                "steps for time",
                lambda time, step: ceil(time / step),
                "That is the number of the step. What does the clock show then?",
            ),
        ],
        "Write down the ticks, step, 2 × step and so on, and find the first that is not too early.",
    )
    return "Always late and never early: that is why the errors of slicing do not cancel."


def _through(times: Times, until: float) -> Times:
    return times[: sum(time < until for time in times) + 1]


def check_clock_times(clock_times: object, *, rng: Random) -> str:
    def alarms(periods: Times, until: float) -> Times:
        return [period * k for period in periods for k in range(1, floor(until / period) + 1)]

    def right(periods: Times, until: float) -> Times:
        return sorted(set(alarms(periods, until)))

    cases: list[Case] = [([2, 3], 8), ([4], 9), ([1.5, 2.5], 7.5), ([5, 7], 4)]
    cases += [(draws(rng, 3, 1, 6), rng.randint(8, 14)) for _ in range(8)]
    behaves_like(
        "clock_times",
        clock_times,
        right,
        cases,
        [
            Known(
                "tie visited twice",
                lambda periods, until: sorted(alarms(periods, until)),
                "When two machines are due together, the clock stops there only once.",
            ),
            Known(
                "end left out",
                lambda periods, until: [t for t in right(periods, until) if t < until],
                "An event at exactly `until` still counts.",
            ),
            Known(
                "past the end",
                lambda periods, until: right(periods, until + 9)[: len(right(periods, until)) + 1],
                "The last time is past `until`. Look at the next time before you move to it.",
            ),
            Known(
                "past the end",
                lambda periods, until: _through(right(periods, until + 9), until),
                "The last time is past `until`. Look at the next time before you move to it.",
            ),
            Known(
                "start included",
                lambda periods, until: [0, *right(periods, until)],
                "Leave out time 0: nothing is due then.",
            ),
            Known(
                "never rescheduled",
                lambda periods, until: sorted({p for p in periods if p <= until}),
                "Each machine is due only once here. When one is seen to, schedule its next turn.",
            ),
            Known(
                "whole minutes only",
                lambda periods, until: [t for t in right(periods, until) if t % 1 == 0],
                "You look at whole minutes only, which is time slicing. Jump to the next due time.",
            ),
        ],
        "Print your variables at each jump. Do the periods stay as they were? `due = periods` "
        "makes no copy, but `due = list(periods)` does.",
    )
    return "That is a next-event clock, and it never needed a step size."


def check_drift(noticed_calls: object, *, rng: Random) -> str:
    def right(gaps: Times, step: float) -> Times:
        return [_noticed_at(time, step) for time in accumulate(gaps)]

    def one_per_step(gaps: Times, step: float) -> Times:
        return list(accumulate(right(gaps, step), lambda last, time: max(time, last + step)))

    cases: list[Case] = [([3, 3, 3, 3], 2), ([2.5, 0.25, 0.25, 4], 2), ([1, 2], 1)]
    cases += [(draws(rng, 6, 0.25, 5), rng.choice([0.5, 1, 2])) for _ in range(8)]
    behaves_like(
        "noticed_calls",
        noticed_calls,
        right,
        cases,
        [
            unmended(
                lambda gaps, step: list(accumulate(_noticed_at(gap, step) for gap in gaps)),
                "Follow `left` on paper: what is it when the first call is "
                "noticed, and how long is it really until the second?",
            ),
            Known(
                "one call per step",
                one_per_step,
                "The drift is gone, but two calls can fall into one step, and the clock should "
                "notice both in that step.",
            ),
            Known(
                "true times",
                lambda gaps, step: list(accumulate(gaps)),
                "Those are the true times. The function should tell when the clock notices them.",
            ),
        ],
        "Add up the gaps for each call's true time. It is noticed at the first tick from then on.",
    )
    return "Each call is now less than one step late, however long the run."


def check_choose_step(best_step: object, steps_taken: object) -> str:
    gaps, services = Exponential(mean=3), Uniform(low=2, high=7)
    exact, *sliced = (
        models.call_center_a(step, gaps=gaps, services=services, until=480, seed=2, trace=False)
        for step in (None, *STEPS)
    )
    errors = [run.mean_time_in_system / exact.mean_time_in_system - 1 for run in sliced]
    best, run = next((s, r) for s, r, e in zip(STEPS, sliced, errors, strict=True) if abs(e) < 0.05)
    require_attempt("best_step", best_step)
    chosen = as_number(best_step)
    if chosen is None or chosen not in STEPS:
        raise CheckFailed(f"`best_step` should be one of {', '.join(map(str, STEPS))}.", "form")
    if chosen > best:
        raise CheckFailed(
            f"A step of {chosen:g} is too coarse. Its error is (sliced − exact) / exact, where "
            "exact comes from `step=None`, and it has to stay under 0.05.",
            "too coarse",
        )
    if chosen < best:
        raise CheckFailed(
            f"A step of {chosen:g} is accurate enough, but so is a larger one, for less work.",
            "too fine",
        )
    number(
        "steps_taken",
        steps_taken,
        run.steps,
        [Known("calculations for steps", run.calculations, "Those are calculations, not steps.")],
        "The step is right. How many of them fill the day?",
    )
    return f"The next-event clock needs {exact.steps} moves for the same day, and makes no error."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "02-table": check_table,
    "02-count-work": check_count_work,
    "02-noticed-at": check_noticed_at,
    "02-clock-times": check_clock_times,
    "02-drift": check_drift,
    "02-choose-step": check_choose_step,
}
