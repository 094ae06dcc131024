"""The numbers of sheets 15 to 17."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from desteach.checks.problems.parts import Dice, Problem, Statement, Wholes, counted, listed


@dataclass(frozen=True)
class Files(Problem):
    discs: Wholes = (2, 3, 1)
    positioning: Wholes = (2, 2, 3)
    channel: Wholes = (5, 4, 3)
    arrivals = (0, 1, 2)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls(dice.shuffled([1, 2, 3]), dice.wholes(3, 1, 6), dice.wholes(3, 2, 8))

    @property
    def asked(self) -> list[int]:
        """When each file asks for the channel."""
        return [a + p for a, p in zip(self.arrivals, self.positioning, strict=True)]

    def finish_times(self, ranks: Sequence[int]) -> list[int]:
        """If the channel goes to the waiting file with the lowest rank."""
        now, ends = 0, [0, 0, 0]
        while left := [file for file in range(3) if not ends[file]]:
            now = max(now, min(self.asked[file] for file in left))
            file = min((f for f in left if self.asked[f] <= now), key=lambda f: ranks[f])
            now = ends[file] = now + self.channel[file]
        return ends

    def is_instructive(self) -> bool:
        """One file overtakes another, and no two things happen at one time."""
        ends = self.finish_times(self.discs)
        return ends != self.finish_times(self.asked) and len({*ends, *self.asked}) == 6

    def statement(self) -> Statement:
        return Statement(
            rows={
                "File": counted(self.discs),
                "Arrives at": self.arrivals,
                "Disc": self.discs,
                "Positioning takes": self.positioning,
                "Then needs the channel for": self.channel,
            }
        )


@dataclass(frozen=True)
class Reviews(Problem):
    s: int = 20
    S: int = 50
    demands: Wholes = (18, 20, 8, 27)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls(dice.whole(15, 25, 5), dice.whole(45, 60, 5), dice.wholes(4, 4, 30))

    def is_instructive(self) -> bool:
        """It orders in months 2 and 4. In month 3 the level is below s, and the position is not."""
        first, second, third, fourth = self.demands
        room = self.S - self.s
        return (
            max(first, third) < room < min(first + second, third + fourth)
            and first + second + third < self.S
        )

    def statement(self) -> Statement:
        return Statement(
            f"The store has **s = {self.s}** and **S = {self.S}**, and starts with {self.S} items. "
            f"The demand in months 1 to 4 is **{listed(self.demands)}**."
        )


@dataclass(frozen=True)
class Laundry(Problem):
    washing: Wholes = (3, 4, 2)
    drying: Wholes = (5, 3, 2)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls(dice.wholes(3, 2, 7), dice.wholes(3, 2, 9))

    def is_instructive(self) -> bool:
        """Two are drying at once."""
        return self.washing[1] < self.drying[0]

    def statement(self) -> Statement:
        rows = {"washing": self.washing, "drying": self.drying}
        return Statement("", {"Student": counted(self.washing), **rows})


@dataclass(frozen=True)
class LargerFerries(Problem):
    passage: int = 5
    leg: int = 80
    ferries: int = 10

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        """The leg is a multiple of the passage, so that some fleet gives a load of exactly 1."""
        passage = dice.whole(4, 8)
        return cls(passage, passage * dice.whole(11, 25), dice.whole(7, 14))

    def is_instructive(self) -> bool:
        return 70 <= self.leg <= 130 and 0.45 <= self.ferries * self.passage / self.leg <= 0.85

    def statement(self) -> Statement:
        return Statement(
            f"There would be **{self.ferries} ferries**. Each needs **{self.passage} minutes** to "
            f"pass the channel, and a leg of **{self.leg} minutes**."
        )


PROBLEMS: dict[str, type[Problem]] = {
    "15-discs": Files,
    "15-stock": Reviews,
    "16-read": Laundry,
    "17-estimate": LargerFerries,
}
