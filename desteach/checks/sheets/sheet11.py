"""Sheet 11: one run is not an answer."""

from collections.abc import Callable
from math import isnan, nan
from random import Random
from statistics import fmean

from desteach import models
from desteach.analysis.intervals import t_quantile
from desteach.checks import intervals
from desteach.checks.answers import Known, as_number, number, option, require_attempt
from desteach.checks.behavior import Case, behaves_like, draws, unmended
from desteach.checks.calling import call
from desteach.checks.intervals import judge_half_width, judge_interval
from desteach.checks.problems.statistics import Days, Precision
from desteach.checks.verdict import CheckFailed, Verdict
from desteach.models.queue_result import QueueResult
from desteach.randomness import Exponential, Gamma

CHANCE_OF_A_BAD_DAY = 0.175  # from 2,000,000 days of a separate recursion


def check_by_hand(estimate: object, half_width: object, *, given: Days) -> str:
    number("estimate", estimate, fmean(given.waits), [], "It is the plain mean of the five.")
    right = intervals.half_width(given.waits)
    whole = Known("whole width", 2 * right, "That is the whole width.")
    advice = "It is t × s / √n, where s is the sd of the five."
    judge_half_width(half_width, given.waits, [whole], advice)
    low, high = fmean(given.waits) - right, fmean(given.waits) + right
    return f"Five days say little: the true mean could be anywhere from {low:.0f} to {high:.0f}."


def check_runs(runs_in_all: object, *, given: Precision) -> str:
    factor = given.half_width / given.wanted
    usual = given.runs * factor**2  # by the rule of thumb
    most = 1.05 * usual  # rounded up
    least = usual * (1.96 / t_quantile(0.95, given.runs - 1)) ** 2  # with the t of many runs
    number(
        "runs_in_all",
        runs_in_all,
        (least + most) / 2,
        [
            Known(
                "not squared",
                given.runs * factor,
                "The half-width falls with the square root of n only.",
            ),
            Known("factor only", factor**2, "That is the factor. How many runs does it make?"),
        ],
        "By what factor must the half-width shrink, and what does that take?",
        within=(most - least) / (most + least) + 0.015,
    )
    return f"{factor:.0f} times the precision takes about {factor**2:.0f} times the runs."


def check_interval(interval: object, *, rng: Random) -> str:
    judge_interval("interval", interval, rng, levels=(0.95, 0.9, 0.99))
    return "It is just what `ds.confidence_interval` does."


def _late_shift(seed: int) -> QueueResult:
    return models.queue(Exponential(mean=40), Gamma(mean=15, sd=8), close_at=60, seed=seed)


def check_indicator(longest_stay: object, *, rng: Random) -> str:
    seeds = [rng.randrange(10**6) for _ in range(60)]
    found = [
        call(
            "longest_stay",
            longest_stay,
            (seed,),
            f"`longest_stay({seed})`",
            "`times_in_system` is a NumPy array, which may be empty: ask for its `len`.",
        )
        for seed in seeds
    ]
    runs = [_late_shift(seed) for seed in seeds]
    if all(value is None for value in found):
        raise CheckFailed("`longest_stay` returns nothing. End it with `return`.", "no return")
    values = [nan if value is None else as_number(value) for value in found]
    if None in values:
        raise CheckFailed("`longest_stay` should give one number, or `nan`.", "form")
    if len({value for value in values if value == value}) < 3:
        raise CheckFailed(
            "It gives the same each time. Pass the seed on to `late_shift`.", "seed unused"
        )

    def agrees(measure: Callable[[QueueResult], float]) -> bool:
        pairs = zip(values, runs, strict=True)
        return all(abs((value or 0) - measure(run)) < 0.006 for value, run in pairs if run.arrivals)

    if not agrees(lambda run: run.times_in_system.max()):
        if agrees(lambda run: run.waits.max()):
            raise CheckFailed(
                "That is the longest wait. A stay includes the repair.", "wait for stay"
            )
        if agrees(lambda run: run.mean_time_in_system):
            raise CheckFailed("That is the mean stay, and not the longest.", "mean for longest")
        raise CheckFailed("Take the largest of the `times_in_system` of `late_shift(seed)`.")
    if not all(
        isnan(value or 0) for value, run in zip(values, runs, strict=True) if not run.arrivals
    ):
        raise CheckFailed(
            "An empty shift has no longest stay. Return `nan`, not a number.", "empty as zero"
        )
    return "Now `ds.replicate` can count the empty shifts, and keep them out of the mean."


def check_pooled(mean_stay: object, *, rng: Random) -> str:
    def pooled(shifts: list[list[float]]) -> float:
        return fmean(stay for shift in shifts for stay in shift)

    cases: list[Case] = [([[10], [], [20, 30, 40]],), ([[5, 7], [12]],)]
    cases += [([draws(rng, rng.randint(0, 4), 5, 40) for _ in range(5)] + [[9]],) for _ in range(6)]
    behaves_like(
        "mean_stay",
        mean_stay,
        pooled,
        cases,
        [
            unmended(
                lambda shifts: fmean(fmean(shift) if shift else 0 for shift in shifts),
                "What does an empty shift add to the mean?",
            ),
            Known(
                "shifts for riders",
                lambda shifts: fmean(fmean(shift) for shift in shifts if shift),
                "The zeros are gone. But a shift with one rider still counts for as much as a "
                "shift with several, and the question is about riders.",
            ),
            Known(
                "per shift",
                lambda shifts: sum(map(sum, shifts)) / len(shifts),
                "Divide by the number of riders, and not of shifts.",
            ),
        ],
        "Every rider should count once, whichever shift they came in.",
    )
    return "The mean over riders and the mean over shifts answer two different questions."


def check_promise(low: object, high: object, verdict: object) -> str:
    chance = CHANCE_OF_A_BAD_DAY
    ends = []
    for name, answer in (("low", low), ("high", high)):
        require_attempt(name, answer)
        if (value := as_number(answer)) is None:
            raise CheckFailed(f"`{name}` should be one number.", "form")
        ends.append(value / 100 if value > 1 else value)
    middle, half = fmean(ends), (ends[1] - ends[0]) / 2
    if half <= 0:
        raise CheckFailed("`low` should be below `high`.", "form")
    if abs(middle - chance) > max(2.3 * half, 0.02):
        slip = "wrong side" if abs(1 - middle - chance) < 0.05 else "wrong"
        raise CheckFailed(
            "Let each run give 1 if the day's longest wait is over 25, and else 0.", slip
        )
    if half > 0.01005:
        raise CheckFailed(f"The half-width is {half:.3f}. Make more runs.", "too few runs")
    if half < 0.002:
        raise CheckFailed("That is narrower than 100,000 runs give. Is it 95%?", "too narrow")
    if option("verdict", verdict, ("yes", "no", "cannot tell")) != "no":
        raise CheckFailed("Where does your whole interval lie, compared with 0.15?", "verdict")
    return "A few dozen days could have said either. A share is a mean too, of ones and zeros."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "11-by-hand": check_by_hand,
    "11-runs": check_runs,
    "11-interval": check_interval,
    "11-indicator": check_indicator,
    "11-pooled": check_pooled,
    "11-promise": check_promise,
}
