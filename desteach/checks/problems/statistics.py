"""The numbers of sheets 10 to 14."""

from dataclasses import dataclass
from typing import Self

from desteach.checks.problems.parts import (
    Dice,
    Problem,
    Reals,
    Statement,
    Wholes,
    counted,
    listed,
)


@dataclass(frozen=True)
class Clinic(Problem):
    per_hour: int = 10
    percent_lost: int = 20
    present: int = 6
    consultation: int = 15

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        lost, minutes = dice.whole(10, 40, 5), dice.whole(8, 20, 2)
        return cls(dice.whole(8, 30), lost, dice.whole(4, 12), minutes)

    @property
    def admitted(self) -> float:
        """In an hour."""
        return self.per_hour * (100 - self.percent_lost) / 100

    def is_instructive(self) -> bool:
        stay = 60 * self.present / self.admitted
        with_a_doctor = self.admitted * self.consultation / 60  # "all but one wait" must be wrong
        is_plain = self.admitted % 1 == stay % 0.5 == 0
        return is_plain and stay >= 2.5 * self.consultation and with_a_doctor >= 1.5

    def statement(self) -> Statement:
        return Statement(
            f"**{self.per_hour} people an hour** come, but **{self.percent_lost}%** of them find "
            f"the clinic full and go away. On average there are **{self.present} patients** in "
            f"it, and a consultation takes **{self.consultation} minutes**."
        )


@dataclass(frozen=True)
class PostOffice(Problem):
    per_hour: int = 9  # for each line
    service: float = 5

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls(dice.whole(4, 20), dice.whole(8, 40) / 4)

    def is_instructive(self) -> bool:
        return 39 <= self.per_hour * self.service <= 54

    def statement(self) -> Statement:
        return Statement(
            f"Each line gets **{self.per_hour} customers an hour**, and the mean service takes "
            f"**{self.service:g} minutes**."
        )


@dataclass(frozen=True)
class Days(Problem):
    waits: Reals = (6.0, 9.5, 4.0, 12.5, 8.0)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls(dice.parts(5, 8, 32, of=2))

    def is_instructive(self) -> bool:
        return 5 <= max(self.waits) - min(self.waits) <= 9

    def statement(self) -> Statement:
        waits = [f"{wait:.1f}" for wait in self.waits]
        return Statement(rows={"Day": counted(waits), "Mean wait": waits})


@dataclass(frozen=True)
class Precision(Problem):
    runs: int = 20
    half_width: float = 1.5
    wanted: float = 0.5

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        wanted = dice.whole(2, 6)
        return cls(dice.whole(20, 60, 5), dice.whole(2, 10) * wanted / 10, wanted / 10)

    def statement(self) -> Statement:
        return Statement(
            f"**{self.runs} runs** gave a half-width of **{self.half_width:g}** minutes, and Noor "
            f"wants **{self.wanted:g}**."
        )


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


@dataclass(frozen=True)
class Pairs(Problem):
    old: Wholes = (12, 20, 8, 25, 15)
    new: Wholes = (10, 16, 7, 21, 11)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        old = dice.wholes(5, 10, 32)
        return cls(old, tuple(wait - dice.whole(1, 8) for wait in old))

    def is_instructive(self) -> bool:
        """The gain is clear from the pairs, and lost in the spread of the rows."""
        gains = [old - new for old, new in zip(self.old, self.new, strict=True)]
        spread = max(gains) - min(gains)
        return 2 <= spread <= sum(gains) / 5 and max(self.old) - min(self.old) >= 15

    def statement(self) -> Statement:
        return Statement(rows={"Seed": counted(self.old), "Old": self.old, "New": self.new})


@dataclass(frozen=True)
class TicketOffice(Problem):
    neither: int = 20
    clerk: int = 8
    kiosk: int = 14
    both: int = 6

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        return cls(dice.whole(18, 32), dice.whole(7, 11), dice.whole(12, 20), dice.whole(3, 6))

    def is_instructive(self) -> bool:
        """Either one helps less once there is the other."""
        return (self.neither - self.clerk) - (self.kiosk - self.both) >= 2

    def statement(self) -> Statement:
        return Statement(
            rows={
                "Kiosk": ("no", "yes"),
                "One clerk": (self.neither, self.kiosk),
                "Two clerks": (self.clerk, self.both),
            }
        )


PROBLEMS: dict[str, type[Problem]] = {
    "10-little": Clinic,
    "10-pooling": PostOffice,
    "11-by-hand": Days,
    "11-runs": Precision,
    "12-by-hand": ShortRun,
    "14-paired": Pairs,
    "14-effects": TicketOffice,
}
