"""Sheet 09: arrival processes."""

from collections.abc import Callable
from math import exp, log
from random import Random
from statistics import fmean

import numpy as np

from desteach.checks.answers import Known, as_numbers, number, probability, require_attempt
from desteach.checks.behavior import Case, behaves_like, draws, unmended
from desteach.checks.calling import call_repeatedly
from desteach.checks.problems.randomness import Candidates, HelpDesk
from desteach.checks.processes import Process, judge_process
from desteach.checks.verdict import CheckFailed, Verdict

Uniforms = Callable[[], float]


def check_calculate(
    mean_gap: object, chance_of_none: object, chance_of_two: object, *, given: HelpDesk
) -> str:
    rate = given.per_hour / 60
    few, more = rate * given.for_none, rate * given.for_two  # the calls to expect
    number(
        "mean_gap",
        mean_gap,
        1 / rate,
        [
            Known("rate for mean", rate, "That is the rate per minute."),
            Known("hours for minutes", 1 / given.per_hour, "That is in hours."),
        ],
        f"How many minutes are there for each of the {given.per_hour} calls?",
    )
    probability(
        "chance_of_none",
        chance_of_none,
        exp(-few),
        [
            Known("wrong side", 1 - exp(-few), "That is the chance of at least one call."),
            Known(
                "past counted",
                exp(-few - rate * given.quiet),
                "The quiet minutes that are over do not count.",
            ),
            Known("one minute", exp(-rate), "That is for one minute only."),
        ],
        f"How many calls are expected in {given.for_none} minutes? Keep three decimals.",
    )
    two = exp(-more) * more**2 / 2
    probability(
        "chance_of_two",
        chance_of_two,
        two,
        [
            Known("at most", exp(-more) * (1 + more) + two, "That is the chance of at most two."),
            Known(
                "wrong window",
                exp(-few) * few**2 / 2,
                f"That is for {given.for_none} minutes, not for {given.for_two}.",
            ),
            Known("factorial left out", 2 * two, "Divide by k!."),
        ],
        "The count is Poisson, with the mean that you expect in that time. Keep three decimals.",
    )
    return "The quiet minutes made no difference: a Poisson process has no memory."


def check_thin(kept: object, *, given: Candidates) -> str:
    def keeping(rule: Callable[[float, float], bool]) -> list[float]:
        pairs = zip(given.times, given.uniforms, strict=True)
        return [t for t, u in pairs if rule(u, given.rates[int(t)])]

    require_attempt("kept", kept)
    times = as_numbers(kept)
    if times is None or not set(times) <= set(given.times):
        raise CheckFailed("`kept` should be a list of some of the candidates' times.", "form")
    right = keeping(lambda u, rate: u < rate / given.ceiling)
    if sorted(times) == right:
        return "Where the rate is at the ceiling, every candidate is kept."
    for slip in (
        Known(
            "kept the misses",
            keeping(lambda u, rate: u >= rate / given.ceiling),
            "A small u means keep.",
        ),
        Known("not divided", keeping(lambda u, rate: u < rate), "Compare u with rate ÷ ceiling."),
        Known(
            "share of the total",
            keeping(lambda u, rate: u < rate / sum(given.rates)),
            "Divide by the ceiling.",
        ),
    ):
        if sorted(times) == slip.leads_to:
            raise CheckFailed(f"Those are not the ones. {slip.reason}", slip.name)
    if not (wrong := set(times) ^ set(right)):
        raise CheckFailed("List each time once only.", "form")
    raise CheckFailed(f"Look again at the candidate at {min(wrong)}. What is the rate just then?")


def _with_gaps(
    gap: Callable[[Uniforms, float], float], until: float, random: Uniforms
) -> list[float]:
    """`gap(random, t)` is the gap that follows time t."""
    times = [0.0]
    while (t := times[-1] + gap(random, times[-1])) <= until:
        times.append(t)
    return times[1:]


def check_arrivals(arrival_times: object, *, rng: Random) -> str:
    def upside_down(random: Uniforms, rate: float, until: float) -> list[float]:
        return _with_gaps(lambda r, _: -rate * log(1 - r()), until, random)

    slips: list[Known[Process]] = [
        Known("rate for mean", upside_down, "The mean gap is 1 / rate, and not the rate itself.")
    ]
    rate, until = rng.choice([2, 2.5, 4]), rng.choice([10, 12])
    judge_process(
        "arrival_times", arrival_times, (rate, until), until, lambda t: rate * t, rng, slips
    )
    # A second, rough look at other arguments, which fixed numbers in the function cannot pass.
    sizes = [len(day) for day in _days(arrival_times, rng, 0.2, 5)]
    if abs(fmean(sizes) - 1) > 0.3 or 0 not in sizes:
        raise CheckFailed(
            f"With a rate of 0.2 and until = 5 it gives {fmean(sizes):.1f} arrivals on average. "
            "It should give 1, and often none. Does it use both arguments?",
            "fixed numbers",
        )
    return "Exponential gaps, added up: the counts come out Poisson by themselves."


def _days(f: object, rng: Random, rate: float, until: float) -> list[list[float]]:
    occasion = f"`arrival_times(random, {rate}, {until})`"
    advice = "A day may have no arrival at all."
    results = call_repeatedly("arrival_times", f, (rng.random, rate, until), 500, occasion, advice)
    return [as_numbers(result) or [] for result in results]


def check_counts(counts: object, *, rng: Random) -> str:
    def right(times: list[float], window: float, until: float) -> list[float]:
        places = [int(t / window) for t in times]
        return [places.count(k) for k in range(round(until / window))]

    def used(times: list[float], window: float, until: float) -> list[float]:
        return right(times, window, until)[: int(max(times, default=-window) / window) + 1]

    cases: list[Case] = [([0.5, 1.5, 4.5], 2, 8), ([], 5, 10), ([2.5, 2.75], 1, 3)]
    cases += [(sorted(t + 0.125 for t in draws(rng, 9, 0, 11)), w, 12) for w in (0.5, 2, 3, 4)]
    behaves_like(
        "counts",
        counts,
        right,
        cases,
        [
            Known(
                "empty windows left out",
                lambda *case: [count for count in right(*case) if count],
                "A window with no arrival has a count too: zero.",
            ),
            Known(
                "stopped early", used, "The windows go on to `until`, also after the last arrival."
            ),
            Known(
                "running total",
                lambda *case: np.cumsum(right(*case)).tolist(),
                "Those are running totals. Count each window by itself.",
            ),
            Known(
                "a window too many", lambda *case: [*right(*case), 0], "There is a window too many."
            ),
        ],
        "There are `until / window` windows, and time t falls in number `int(t / window)`, from 0.",
    )
    return "The empty windows matter: without them the mean count would be too high."


def _rate(t: float) -> float:
    return 30 if 3 <= t < 4 else 2


def check_rush(one_day: object, *, rng: Random) -> str:
    def thinned(ceiling: float, keep: Callable[[float, float], bool]) -> Process:
        def day(random: Uniforms) -> list[float]:
            times = _with_gaps(lambda r, _: -log(1 - r()) / ceiling, 8, random)
            return [t for t in times if keep(random(), _rate(t) / ceiling)]

        return day

    def by_the_rate_now(random: Uniforms) -> list[float]:
        return _with_gaps(lambda r, t: -log(1 - r()) / _rate(t), 8, random)

    planted = unmended(by_the_rate_now, "Suppose that t is 2.9. Which rate makes the next gap?")
    slips: list[Known[Process]] = [
        planted,
        Known("not thinned", thinned(30, lambda u, chance: True), "Every candidate is kept."),
        Known(
            "kept the misses", thinned(30, lambda u, chance: u > chance), "A small u means keep."
        ),
        Known(
            "thinned twice",
            lambda random: [t for t in by_the_rate_now(random) if random() < _rate(t) / 30],
            "The candidates have to come at the ceiling's rate all day.",
        ),
    ]
    judge_process(
        "one_day", one_day, (), 8, lambda t: 2 * t + 28 * np.clip(t - 3, 0, 1), rng, slips
    )
    return "The rush now starts on time, with its full 30 riders."


def check_staff(for_a_steady_day: object, for_the_rush: object) -> str:
    number(
        "for_a_steady_day",
        for_a_steady_day,
        2,
        [
            Known("too few", 1, "Is the mean wait under 8 minutes with that many?"),
            Known("too many", 3, "That is enough, but so are fewer."),
        ],
        "Make the arrivals with `ds.sampling.poisson_process`, and try 1, 2, 3 and so on.",
    )
    number(
        "for_the_rush",
        for_the_rush,
        4,
        [
            Known(
                "steady for rush", 2, "That was the steady day. Make these arrivals by thinning."
            ),
            Known("too few", 3, "Is the mean wait under 8 minutes with that many?"),
            Known("too many", 5, "That is enough, but so are fewer."),
        ],
        "Make the arrivals with `ds.sampling.thinning`, and try 1, 2, 3 and so on.",
    )
    return "The same riders in a day need twice the staff. Noor might hire for the rush hour only."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "09-calculate": check_calculate,
    "09-thin": check_thin,
    "09-arrivals": check_arrivals,
    "09-counts": check_counts,
    "09-rush": check_rush,
    "09-staff": check_staff,
}
