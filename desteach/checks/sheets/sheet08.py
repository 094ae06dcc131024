"""Sheet 08: choosing a distribution."""

from collections.abc import Callable
from dataclasses import dataclass
from math import exp, log, sqrt
from random import Random
from statistics import NormalDist, fmean
from typing import Self

import numpy as np

from desteach.checks.choices import choice, sorting
from desteach.checks.functions import function
from desteach.checks.numeric import number, probability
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
    rows_of,
)
from desteach.checks.slips import Slip
from desteach.checks.verdict import together
from desteach.randomness import Lognormal

FAMILIES = (
    "exponential",
    "gamma",
    "Weibull",
    "lognormal",
    "hyperexponential",
    "Pareto",
    "normal",
    "uniform",
)


def check_match(family: object) -> str:
    sorting(
        family,
        {
            "flats": ("Poisson", "Is it a time or a count? Does it have an upper limit?"),
            "chain": ("Weibull", "Which one can say that an old part fails sooner than a new one?"),
            "new job": ("triangular", "There is no data, only three guesses."),
            "tubes": ("binomial", "It is a count, out of a fixed number of trials."),
            "next rider": ("exponential", "It is the time between independent arrivals."),
        },
        name="family",
    )
    return "How a quantity comes about often tells you its family before you see any data."


@dataclass(frozen=True)
class Parameters(Problem):
    guesses: Wholes = (10, 15, 50)
    stages: int = 4
    stage_mean: int = 3
    shape: int = 16
    scale: float = 2.5

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        guesses = dice.whole(5, 12), dice.whole(14, 20), dice.whole(40, 70, 5)
        shape, scale = dice.whole(2, 6) ** 2, dice.whole(3, 9) / 2
        return cls(guesses, dice.whole(3, 9), dice.whole(2, 6), shape, scale)

    def is_instructive(self) -> bool:
        return abs(sqrt(self.stages) * self.stage_mean - sqrt(self.shape) * self.scale) > 0.5

    def statement(self) -> Statement:
        best, likely, worst = self.guesses
        return Statement(
            f"`guess_mean`: the mean of the triangular distribution for a job of **{best}** "
            f"minutes at best, probably **{likely}**, and **{worst}** at worst.\n"
            f"`stages_sd`: the sd of a job that has **{self.stages} independent stages** in a row, "
            f"**each** exponential with a mean of **{self.stage_mean}** minutes.\n"
            f'`gamma_sd`: the sd of a job that a book describes as "gamma, with **shape '
            f'{self.shape}** and **scale {self.scale:g}**".'
        )


def check_moments(
    guess_mean: object, stages_sd: object, gamma_sd: object, *, given: Parameters
) -> str:
    (best, likely, worst), k, stage = given.guesses, given.stages, given.stage_mean
    shape, scale = given.shape, given.scale
    number(
        guess_mean,
        (best + likely + worst) / 3,
        [
            Slip(
                "mode for mean",
                likely,
                "That is the likeliest value. The long side pulls the mean.",
            ),
            Slip(
                "midpoint",
                (best + worst) / 2,
                "That is the middle of the range, which ignores the likeliest value.",
            ),
        ],
        name="guess_mean",
        hint="Make the distribution, and ask it for its `mean`.",
    )
    number(
        stages_sd,
        stage * k**0.5,
        [
            Slip("sds added", stage * k, "Variances add up. Standard deviations do not."),
            Slip("variance for sd", stage**2 * k, "That is the variance."),
            Slip(
                "stage for sum",
                stage / k**0.5,
                "`Erlang`'s mean is that of all the stages together.",
            ),
        ],
        name="stages_sd",
        hint="Each stage is exponential, so its sd equals its mean. The job is their sum.",
    )
    number(
        gamma_sd,
        shape**0.5 * scale,
        [
            Slip("variance for sd", shape * scale**2, "That is the variance."),
            Slip("mean for sd", shape * scale, "That is the mean."),
            Slip(
                "scale under the root",
                (shape * scale) ** 0.5,
                "The scale stands outside the square root.",
            ),
        ],
        name="gamma_sd",
        hint="The lesson gives a gamma's mean and sd in terms of its shape and scale.",
    )
    return "Always check which parameters a book or a library means."


def check_aic(exponential_aic: object, *, rng: Random) -> str:
    def likelihood(data: list[float], mean: float) -> float:
        return sum(-log(mean) - x / mean for x in data)

    def best(data: list[float]) -> float:
        return likelihood(data, fmean(data))

    cases: list[Case] = [([1, 3],), ([2, 2, 11],), ([0.5],)]
    cases += [(draws(rng, 8, 0.25, 30),) for _ in range(5)]
    function(
        exponential_aic,
        lambda data: 2 - 2 * best(data),
        cases,
        [
            Slip("likelihood only", best, "That is the log-likelihood. One step is left."),
            Slip("no penalty", lambda data: -2 * best(data), "Add the price of the parameter."),
            Slip("wrong sign", lambda data: 2 + 2 * best(data), "A likelier fit has a lower AIC."),
            Slip(
                "values for parameters",
                lambda data: 2 * len(data) - 2 * best(data),
                "k counts the parameters, and not the values.",
            ),
            Slip(
                "two parameters",
                lambda data: 4 - 2 * best(data),
                "How many numbers does it take to name an exponential?",
            ),
            Slip(
                "rate for mean",
                lambda data: 2 - 2 * likelihood(data, 1 / fmean(data)),
                "The data's mean stands where the rate should, or the other way round.",
            ),
        ],
        name="exponential_aic",
        hint="Take the data's own mean, add up the logarithms of the density, and use the formula.",
    )
    return "Alone it means nothing. It is for comparing candidates on the same data."


def check_distance(distance: object, *, rng: Random) -> str:
    def gaps(data: list[float], mean: float, offset: int, order: bool = True) -> list[float]:
        values = sorted(data) if order else data
        return [(i + offset) / len(data) - 1 + exp(-x / mean) for i, x in enumerate(values)]

    def largest(*offsets: int, order: bool = True) -> Callable[[list[float], float], float]:
        return lambda data, mean: max(abs(g) for k in offsets for g in gaps(data, mean, k, order))

    cases: list[Case] = [([9, 10], 2), ([0.5, 0.25], 8), ([6, 1, 3], 3)]
    cases += [(draws(rng, 6, 0.25, 12), rng.choice([2, 5, 12])) for _ in range(8)]
    function(
        distance,
        largest(0, 1),
        cases,
        [
            unmended(largest(1), "Sketch the staircase for this data. Where is the gap widest?"),
            Slip("foot only", largest(0), "Now it misses the top of each step. Look at both."),
            Slip("not sorted", largest(0, 1, order=False), "The staircase needs sorted data."),
            Slip("wrong step", largest(1, 2), "The foot of a step lies 1 / n below its top."),
        ],
        name="distance",
        hint="At the i-th smallest of n values, the staircase jumps from (i − 1) / n to i / n.",
    )
    return "That is the Kolmogorov-Smirnov distance, which `ds.fit` tests."


def check_read(repairs_timed: object, mean_seconds: object) -> str:
    seconds = [260, 725, 190, 468, 535, 362, 301]
    with together():
        number(
            repairs_timed,
            len(seconds),
            [Slip("missing counted", len(seconds) + 1, "One row has no time. Read the warning.")],
            name="repairs_timed",
            hint="How many values does `read_times` give?",
        )
        right = fmean(seconds)
        number(
            mean_seconds,
            right,
            [
                Slip(
                    "hours for minutes", 60 * right, "Does a repair of 4:20 take over four hours?"
                ),
                Slip("minutes for seconds", right / 60, "That is in minutes. Give it in seconds."),
                Slip("sum for mean", sum(seconds), "That is their sum."),
                Slip("missing as zero", right * 7 / 8, "A missing value is not a zero."),
            ],
            name="mean_seconds",
            hint="Have you read the column of repair times? The message lists the columns.",
        )
    return "The reader asked twice, because either guess could have been wrong without a sign."


def check_decide(best_family: object, chance_over_60: object) -> str:
    data = Lognormal(mean=20, sd=18).sample(150, seed=8).round(1)  # as printed on the sheet
    look = "in `ds.fit(overhauls)`. Which candidate has the lowest AIC, and passes the test?"
    slips = [
        Slip("wrong family", name, f"Look at the line for the {name} {look}") for name in FAMILIES
    ]
    with together():
        choice(best_family, "lognormal", FAMILIES, slips, name="best_family")
        right = 1 - NormalDist(np.log(data).mean(), np.log(data).std()).cdf(log(60))
        probability(
            chance_over_60,
            right,
            [
                Slip("wrong side", 1 - right, "The cdf gives the chance of 60 minutes or less."),
                Slip(
                    "data for model",
                    float(np.mean(data > 60)),
                    "That is the data's share. Ask the fit.",
                ),
            ],
            name="chance_over_60",
            hint="Ask the fitted distribution for its cdf at 60. Keep three decimals.",
            within=0.025,
        )
    normal = 1 - NormalDist(data.mean(), data.std()).cdf(60)
    return (
        f"A normal with the same mean and sd would say {normal:.3f}. The family decides the tail."
    )


def paper_moments(given: Parameters) -> Paper:
    values = [
        sum(given.guesses) / 3,
        given.stage_mean * sqrt(given.stages),
        sqrt(given.shape) * given.scale,
    ]
    formulas = ["(low + mode + high) / 3", "√stages × the mean of one", "√shape × scale"]
    return Paper(
        "From parameters to means and sds",
        "Give each in minutes.",
        dict(zip(("`guess_mean`", "`stages_sd`", "`gamma_sd`"), values, strict=True)),
        rows_of({"formula": formulas, "value": values}),
    )


EXERCISES: dict[str, Callable[..., str | None]] = {
    "08-match": check_match,
    "08-moments": check_moments,
    "08-read": check_read,
    "08-aic": check_aic,
    "08-distance": check_distance,
    "08-decide": check_decide,
}
PAPERS = {"08-moments": paper_moments}
