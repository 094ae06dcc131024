"""Sheet 12: warm-up and steady state."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from statistics import fmean, pvariance
from typing import Self

import numpy as np

from desteach.analysis import autocorrelation, theory
from desteach.analysis.intervals import Interval
from desteach.checks.choices import sorting
from desteach.checks.functions import function
from desteach.checks.numeric import number
from desteach.checks.reading import read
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
    listed,
)
from desteach.checks.sheets.t_intervals import half_width, judge_half_width, working
from desteach.checks.slips import Slip
from desteach.checks.verdict import CheckFailed, together
from desteach.randomness import Gamma

Values = list[float]


def check_kind(needs_warm_up: object) -> str:
    sorting(
        needs_warm_up,
        {
            "bakery": ("no", "How does the real bakery start its day?"),
            "emergency ward": ("yes", "Is the real ward ever empty, as the model is at first?"),
            "concert": ("no", "It has a natural start and end, and the start is what matters."),
            "router": ("yes", "The question is about the long run."),
        },
        name="needs_warm_up",
    )
    return "Drop the start only where the real system has no such start."


@dataclass(frozen=True)
class ShortRun(Problem):
    waits: Wholes = (0, 1, 3, 7, 8, 9, 12, 11, 10, 6, 5, 7)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        """The batch means are whole numbers."""
        waits = [0, dice.whole(1, 2), dice.whole(2, 4)]
        for level in dice.wholes(3, 6, 14):
            waits += [level + step for step in dice.shuffled([-1, 0, 1])]
        return cls(tuple(waits))

    def is_instructive(self) -> bool:
        return len({sum(self.waits[k : k + 3]) for k in (3, 6, 9)}) == 3

    def statement(self) -> Statement:
        return Statement(f"The waits are {listed(self.waits)}.")


def check_by_hand(means: object, its_half_width: object, *, given: ShortRun) -> str:
    kept = given.waits[3:]
    right = [fmean(kept[k : k + 3]) for k in (0, 3, 6)]
    with together():
        number(
            means,
            right,
            [
                Slip(
                    "warm-up kept",
                    [fmean(given.waits[k : k + 4]) for k in (0, 4, 8)],
                    "Drop three first.",
                ),
                Slip(
                    "dealt out",
                    [fmean(kept[k::3]) for k in range(3)],
                    "A batch is a stretch of neighbors.",
                ),
            ],
            name="means",
            item="batch",
            hint="Drop the first three, and take the rest in threes.",
        )
        naive = Slip(
            "naive",
            half_width(kept),
            "That treats the nine waits as independent. Use the three means.",
        )
        advice = "Treat the three batch means as three runs."
        nine = "Here n is the number of batches, and not of waits. Divide by its square root."
        slips = [naive, Slip("n for its root", half_width(right) / 3**0.5, nine)]
        judge_half_width(its_half_width, right, slips, advice)
    return "It is wide, and honestly so: there are only three nearly independent numbers here."


def check_mser(best_cut: object, *, rng: Random) -> str:
    def with_score(
        score: Callable[[Values], float], share: float = 0.5, first: int = 0
    ) -> Callable[[Values], float]:
        def cut(values: Values) -> float:
            cuts = range(first, min(int(share * len(values)) + 1, len(values) - 1))
            return min(cuts, key=lambda d: score(values[d:]))

        return cut

    def right(kept: Values) -> float:
        return pvariance(kept) / len(kept)

    cases: list[Case] = [
        ([0, 2, 9, 11, 10, 9, 12, 10],),
        ([30, 5, 7, 4, 6, 5],),
        ([5, 7, 4, 6, 6, 5],),
    ]
    cases += [([6, 5, 7, 4, 6, 6, 5, 7],), ([0, 1, 2, 9, 10, 9],)]
    for rise in range(24):
        noise = draws(rng, 20, 0, 6, 0.01)
        cases.append(([round(x + 9 * min(i / (rise % 8 + 1), 1), 2) for i, x in enumerate(noise)],))
    function(
        best_cut,
        with_score(right),
        cases,
        [
            Slip(
                "variance only",
                with_score(pvariance),
                "That is the cut with the least variance. Divide by the square of the number kept.",
            ),
            Slip(
                "not divided",
                with_score(lambda kept: pvariance(kept) * len(kept)),
                "A sum of squares always falls as you drop values. Divide by the count squared.",
            ),
            Slip("zero not tried", with_score(right, first=1), "Try dropping nothing, too."),
            Slip("half not tried", with_score(right, 0.499), "Try d = `len(values) // 2` too."),
            Slip("second half", with_score(right, 1), "Look for the cut in the first half only."),
            Slip(
                "score for cut",
                lambda values: right(values[int(with_score(right)(values)) :]),
                "That is the least score. Return the cut that has it.",
            ),
        ],
        name="best_cut",
        hint="For each d from 0 to half the length, score the values kept by their own mean.",
    )
    return "On means of five observations, that is MSER-5."


def check_lag_one(lag_one: object, *, rng: Random) -> str:
    def products(values: Values, center: float) -> tuple[float, float]:
        x = np.array(values) - center
        return float(x[:-1] @ x[1:]), float(x @ x)

    cases: list[Case] = [([1, 2, 3, 4],), ([1, 5, 1, 5, 1],)]
    cases += [(draws(rng, 9, 0, 20),) for _ in range(5)]
    function(
        lag_one,
        lambda values: autocorrelation(values, 1)[1],
        cases,
        [
            Slip("not centered", lambda x: np.divide(*products(x, 0)), "Subtract the mean first."),
            Slip("not scaled", lambda x: products(x, fmean(x))[0], "Divide by the sum of squares."),
            Slip(
                "wrapped round",
                lambda x: np.divide(products([*x, x[0]], fmean(x))[0], products(x, fmean(x))[1]),
                "The last value is paired with the first. In Python, index -1 is the end.",
            ),
            Slip(
                "two means",
                lambda x: np.corrcoef(x[:-1], x[1:])[0, 1],
                "That is close for a long series, but use the sheet's formula, with one mean.",
            ),
        ],
        name="lag_one",
        hint="There are n − 1 products on top, and n squares underneath.",
    )
    return "Near 0, neighbors tell nothing of each other. For waits in a busy queue it is near 1."


def check_batches(batch_means: object, *, rng: Random) -> str:
    def stretches(values: Values, size: int) -> Values:
        return [fmean(values[k : k + size]) for k in range(0, len(values), size)]

    cases: list[Case] = [([1, 2, 3, 10, 11, 12], 2)]
    cases += [(draws(rng, 12, 0, 20), batches) for batches in (2, 3, 4, 6)]
    function(
        batch_means,
        lambda values, batches: stretches(values, len(values) // batches),
        cases,
        [
            unmended(
                lambda values, batches: [fmean(values[k::batches]) for k in range(batches)],
                "Which values end up in the first batch?",
            ),
            Slip("count for size", stretches, "`batches` is how many there are, not how long."),
            Slip(
                "overlapping",
                lambda x, batches: [fmean(x[k : k + len(x) // batches]) for k in range(batches)],
                "Your batches overlap. Each starts where the last one ended.",
            ),
        ],
        name="batch_means",
        valid=lambda values, batches: len(values) % batches == 0,
        hint="Each batch is one unbroken stretch, of `len(values) // batches` values.",
    )
    return "Dealt out like cards, every batch got a share of every rush, so they all looked alike."


def check_long_run(result: object) -> str:
    exact = theory.mg1(1, Gamma(mean=0.9, sd=0.6)).Wq
    form = "what `batch_means` or `confidence_interval` gives"
    result = read(result, Interval, name="result", form=form)
    if result.n > 2000:
        raise CheckFailed(
            f"It treats {result.n:,} values as independent, and successive waits are not.", "naive"
        )
    if result.level != 0.95 or result.n < 5:
        raise CheckFailed("Make it a 95% interval, from at least five batches or runs.", "form")
    if result.half_width > 0.3:
        raise CheckFailed(f"The half-width is {result.half_width:.3f}. Simulate more.", "too short")
    if result.half_width < 0.002 * result.mean:
        raise CheckFailed("It is too narrow to be true. Are its values independent?", "too narrow")
    if result.warning:
        raise CheckFailed(result.warning, "batches too short")
    if abs(result.mean - exact) > max(3 * result.half_width, 0.45):
        if result.mean < exact and result.n >= 20:
            raise CheckFailed(
                "It is too low. Is each run long, and is its warm-up dropped?", "biased"
            )
        raise CheckFailed(
            "It is far from the truth. Check the model, and that the batches are stretches."
        )
    missed = " Yours misses it, as one in 20 does by luck. If it is low, check your warm-up."
    return f"Pollaczek and Khinchine's formula gives {exact:.2f}.{missed * (exact not in result)}"


def paper_by_hand(given: ShortRun) -> Paper:
    means = [fmean(given.waits[k : k + 3]) for k in (3, 6, 9)]
    return Paper(
        "Batch means",
        "Drop the first three waits of this short run as a warm-up, and cut the rest into three "
        "batches. For 2 degrees of freedom, t = 4.303.",
        {
            "What are the batch means?": means,
            "What is the half-width of the 95% interval?": half_width(means),
        },
        working(means),
    )


EXERCISES: dict[str, Callable[..., str | None]] = {
    "12-kind": check_kind,
    "12-by-hand": check_by_hand,
    "12-lag-one": check_lag_one,
    "12-mser": check_mser,
    "12-batches": check_batches,
    "12-long-run": check_long_run,
}
PAPERS = {"12-by-hand": paper_by_hand}
