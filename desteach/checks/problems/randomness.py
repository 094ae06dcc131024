"""The numbers of sheets 06 to 09."""

from dataclasses import dataclass
from itertools import accumulate
from math import log, sqrt
from typing import Self

from desteach.checks.problems.parts import Dice, Problem, Reals, Statement, Wholes, counted


@dataclass(frozen=True)
class Parties(Problem):
    shares: Wholes = (35, 40, 15, 10)  # in percent
    digits: Wholes = (34, 35, 99, 75, 0, 74, 90, 58)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        """Most of the numbers lie on a border, where the slips are made."""
        three = dice.wholes(3, 10, 45, 5)
        a, b, c = accumulate(three)
        digits = dice.shuffled([a - 1, a, 99, b, 0, b - 1, c, dice.whole(1, 98)])
        return cls((*three, 100 - c), digits)

    def is_instructive(self) -> bool:
        return 5 <= self.shares[-1] <= 30

    def statement(self) -> Statement:
        digits = "  ".join(f"{number:02}" for number in self.digits)
        shares = [f"{share}%" for share in self.shares]
        rows = {"Share of parties": shares}
        return Statement(f"The random numbers are `{digits}`.", {"Size": counted(shares), **rows})


@dataclass(frozen=True)
class Generator(Problem):
    a: int = 2
    c: int = 3
    m: int = 20
    seed: int = 4

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        m = dice.whole(12, 30)
        return cls(dice.whole(2, 9), dice.whole(1, 9), m, dice.whole(1, m - 1))

    def is_instructive(self) -> bool:
        """It has a tail, and a cycle of three or more that closes within six outputs."""
        xs = list(
            accumulate(range(6), lambda x, _: (self.a * x + self.c) % self.m, initial=self.seed)
        )
        return self.seed not in xs[1:] and xs[6] in xs[:4] and xs[6] not in xs[4:6]

    def statement(self) -> Statement:
        return Statement(
            f"Take **a = {self.a}**, **c = {self.c}**, **m = {self.m}** and the seed "
            f"**x₀ = {self.seed}**."
        )


@dataclass(frozen=True)
class Inversions(Problem):
    low: int = 3
    high: int = 8
    per_hour: int = 12
    top: int = 4  # of the load
    uniforms: Reals = (0.3, 0.9, 0.49)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        low, per_hour = dice.whole(2, 9), (4, 5, 6, 10, 12, 15, 20)[dice.whole(0, 6)]
        uniforms = dice.whole(1, 4) / 10, dice.whole(70, 95, 5) / 100, dice.whole(3, 9) ** 2 / 100
        return cls(low, low + dice.whole(3, 9), per_hour, dice.whole(4, 10, 2), uniforms)

    def is_instructive(self) -> bool:
        """The gap in hours must not pass for the one that u gives in place of 1 - u."""
        u = self.uniforms[1]
        return abs(log(1 - u) - 60 * log(u)) / self.per_hour > 0.03

    def statement(self) -> Statement:
        walk, gap, load = self.uniforms
        return Statement(
            f"`walk`: a walk takes from **{self.low} to {self.high}** minutes, uniformly. What "
            f"does **u = {walk:g}** give?\n"
            f"`gap`: gaps are exponential, and **{self.per_hour} customers** come in an hour. "
            f"What gap, in minutes, does **u = {gap:g}** give?\n"
            f"`load`: a van's load, in tons, has the density **f(x) = x / {self.top**2 // 2}** "
            f"from 0 to {self.top}. What does **u = {load:g}** give?"
        )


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


@dataclass(frozen=True)
class HelpDesk(Problem):
    per_hour: int = 15
    quiet: int = 10  # minutes, like the two windows
    for_none: int = 6
    for_two: int = 10

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        per_hour = dice.whole(6, 30, 3)  # so that the rate per minute needs no rounding
        return cls(per_hour, dice.whole(5, 15, 5), dice.whole(2, 12), dice.whole(5, 25))

    def is_instructive(self) -> bool:
        none, two = (self.per_hour * minutes / 60 for minutes in (self.for_none, self.for_two))
        return 0.8 <= none <= 1.6 and 2.3 <= two <= 4

    def statement(self) -> Statement:
        return Statement(
            f"**{self.per_hour} calls** come in an hour. It has been quiet for the last "
            f"{self.quiet} minutes.\n`mean_gap`: the mean time between two calls, in minutes.\n"
            f"`chance_of_none`: the chance that no call comes in the next **{self.for_none}** "
            "minutes.\n`chance_of_two`: the chance that exactly two come in the next "
            f"**{self.for_two}** minutes."
        )


@dataclass(frozen=True)
class Candidates(Problem):
    rates: Wholes = (4, 20, 10)  # per hour, in each hour
    times: Reals = (0.4, 0.9, 1.3, 1.8, 2.2, 2.7)
    uniforms: Reals = (0.10, 0.45, 0.95, 0.30, 0.70, 0.25)
    ceiling = 20

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        times = tuple((5 * half + dice.whole(1, 4)) / 10 for half in range(6))
        rates = dice.whole(4, 8), cls.ceiling, dice.whole(10, 16)
        return cls(rates, times, tuple((k + 2) / 100 for k in dice.wholes(6, 0, 95, 5)))

    def is_instructive(self) -> bool:
        """In the first hour and in the last, one is kept and one is dropped."""
        pairs = zip(self.times, self.uniforms, strict=True)
        kept = [u < self.rates[int(time)] / self.ceiling for time, u in pairs]
        return kept[0] != kept[1] and kept[4] != kept[5]

    def statement(self) -> Statement:
        first, second, third = self.rates
        return Statement(
            f"The rate is **{first}** per hour from time 0 to 1, then **{second}** per hour until "
            f"time 2, and then **{third}** per hour until time 3. The ceiling is "
            f"**{self.ceiling}** per hour.",
            {"Time (hours)": self.times, "u": [f"{u:.2f}" for u in self.uniforms]},
        )


PROBLEMS: dict[str, type[Problem]] = {
    "06-digits": Parties,
    "06-by-hand": Generator,
    "07-by-hand": Inversions,
    "08-moments": Parameters,
    "09-calculate": HelpDesk,
    "09-thin": Candidates,
}
