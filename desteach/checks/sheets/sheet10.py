"""Sheet 10: queues."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, pairwise
from random import Random
from typing import Self

from desteach.analysis import theory
from desteach.checks.functions import function
from desteach.checks.numeric import number, probability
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
)
from desteach.checks.slips import Slip
from desteach.checks.verdict import CheckFailed, together
from desteach.randomness import Gamma

Times = list[float]


def check_kendall(notation: object) -> str:
    form = 'text such as "E2/M/1/4"'
    text = read(notation, str, name="notation", form=form)
    parts = re.sub(r"[\s_]", "", text.upper()).split("/")
    parts = [part for part in parts if part not in ("FIFO", "FCFS", "INF", "∞")]
    if not 3 <= len(parts) <= 4:
        raise CheckFailed(f"`notation` should be {form}.", "form")
    if parts[:2] == ["D", "M"]:
        raise CheckFailed("The arrivals come first, and the services second.", "swapped")
    for place, (right, nudge) in enumerate(
        (
            ("M", "Which letter stands for the gaps of a Poisson process?"),
            ("D", "Every wash takes the same time. There is a letter for just that."),
            ("2", "The third part is the number of servers."),
        )
    ):
        if parts[place] != right:
            raise CheckFailed(f"Look at part {place + 1}. {nudge}", f"part {place + 1}")
    if parts[3:] != ["7"]:
        slip = "waiting room only" if parts[3:] == ["5"] else "capacity"
        raise CheckFailed(
            "The fourth part counts every car there is room for, washing or not.", slip
        )
    return (
        "Some books count only the waiting room in the fourth part, so always say which you mean."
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


def check_little(time_in_clinic: object, number_waiting: object, *, given: Clinic) -> str:
    stay = given.present / given.admitted  # in hours, like the wait
    wait = stay - given.consultation / 60
    with together():
        number(
            time_in_clinic,
            60 * stay,
            [
                Slip("hours for minutes", stay, "That is in hours."),
                Slip(
                    "blocked counted",
                    60 * given.present / given.per_hour,
                    "Those who go away spend no time in the clinic.",
                ),
                Slip("upside down", 60 / stay, "L = λW, so W is L divided by λ."),
            ],
            name="time_in_clinic",
            hint="Use the rate of those who get in, and Little's law.",
        )
        number(
            number_waiting,
            given.admitted * wait,
            [
                Slip(
                    "number in service",
                    given.admitted * (stay - wait),
                    "That is the mean number with a doctor.",
                ),
                Slip("blocked counted", given.per_hour * wait, "Use the rate of those who get in."),
            ],
            name="number_waiting",
            hint="How much of a patient's time is waiting? Little's law holds for the waiting "
            "room too.",
        )
    return "You needed to know nothing of the distributions, nor how many doctors there are."


def check_time_shares(time_shares: object, *, rng: Random) -> str:
    def shares(levels: list[int], weights: Times, total: float) -> Times:
        lasting = list(zip(levels, weights, strict=False))
        return [sum(w for n, w in lasting if n == k) / total for k in range(max(levels) + 1)]

    def right(times: Times, levels: list[int], end: float) -> Times:
        return shares(levels, [b - a for a, b in pairwise([*times, end])], end)

    cases: list[Case] = [([0, 1, 2], [0, 2, 1], 10), ([0], [1], 5)]
    for _ in range(6):
        *times, end = accumulate([0, *draws(rng, 7, 0.25, 4)])
        cases.append((times, [rng.randint(0, 3) for _ in times], end))
    function(
        time_shares,
        right,
        cases,
        [
            Slip(
                "plain count",
                lambda times, levels, end: shares(levels, [1] * len(levels), len(levels)),
                "That counts how often each length is noted. Weight each by how long it lasts.",
            ),
            Slip(
                "not divided",
                lambda times, levels, end: [end * share for share in right(times, levels, end)],
                "Those are durations. Divide them by the whole time.",
            ),
            Slip(
                "last stretch left out",
                lambda times, levels, end: shares(levels, [b - a for a, b in pairwise(times)], end),
                "The last length lasts until `end`.",
            ),
        ],
        name="time_shares",
        hint="Add each stretch to the entry for its length. A length can occur more than once.",
        crash_hint="Start with `max(levels) + 1` zeros. The last length lasts until `end`.",
    )
    return "That is a result's `queue_length_distribution`."


def check_formula(mean_wait: object, *, rng: Random) -> str:
    def with_square(square: Callable[[float, float], float]) -> Callable[..., float]:
        return lambda rate, mean, sd: rate * square(mean, sd) / (2 * (1 - rate * mean))

    cases: list[Case] = [(0.2, 4, 4), (0.2, 4, 2), (0.1, 3, 6)]
    cases += [(0.125, *draws(rng, 2, 1, 7)) for _ in range(5)]
    function(
        mean_wait,
        lambda rate, mean, sd: theory.mg1(rate, Gamma(mean=mean, sd=sd)).Wq,
        cases,
        [
            unmended(with_square(lambda m, s: s**2), "What does it say for a constant service?"),
            Slip(
                "square of the sum",
                with_square(lambda m, s: (m + s) ** 2),
                "Square each by itself.",
            ),
            Slip(
                "exponential only",
                with_square(lambda m, s: 2 * m**2),
                "That is right for exponential services only. The sd has to play a part.",
            ),
            Slip(
                "doubled",
                with_square(lambda m, s: 2 * s**2),
                "Doubling mends the exponential case only. Try an sd of 0.",
            ),
        ],
        name="mean_wait",
        hint="Compare it with the lesson's formula, term by term.",
    )
    return "Even a server as steady as a clock has a queue, if the arrivals are random."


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


def check_pooling(
    wait_apart: object, wait_pooled: object, chance_of_waiting: object, *, given: PostOffice
) -> str:
    rate, speed = given.per_hour / 60, 1 / given.service
    apart, pooled = theory.mmc(rate, speed, 1), theory.mmc(3 * rate, speed, 3)
    with together():
        for name, answer, state in (
            ("wait_apart", wait_apart, apart),
            ("wait_pooled", wait_pooled, pooled),
        ):
            number(
                answer,
                state.Wq,
                [
                    Slip("time in system", state.W, "That includes the service. The wait is `Wq`."),
                    Slip(
                        "length for wait", state.Lq, "That is a number of people. The wait is `Wq`."
                    ),
                    Slip("hours for minutes", state.Wq / 60, "That is in hours."),
                    Slip(
                        "rate not pooled",
                        theory.mmc(rate, speed, 3).Wq,
                        "That is one line's arrivals, with three clerks.",
                    ),
                ],
                name=name,
                hint="Give `mmc` both rates per minute. The service rate is that of one server.",
            )
        probability(
            chance_of_waiting,
            pooled.chance_of_waiting,
            [
                Slip(
                    "utilization",
                    rate / speed,
                    "That is the utilization. With several servers they differ.",
                )
            ],
            name="chance_of_waiting",
            hint="Take it from the same result as the pooled wait.",
        )
    return f"The same clerks and the same work, with {pooled.Wq / apart.Wq:.0%} of the wait."


def check_agents(for_the_mean: object, for_nine_in_ten: object) -> str:
    with together():
        for name, answer, right in (
            ("for_the_mean", for_the_mean, 8),
            ("for_nine_in_ten", for_nine_in_ten, 9),
        ):
            number(
                answer,
                right,
                [
                    Slip("too few", right - 1, "With that many the target is missed."),
                    Slip("too many", right + 1, "That meets the target, but so do fewer."),
                    Slip(
                        "load for servers",
                        6,
                        "Six would be busy all the time: that queue is unstable.",
                    ),
                ],
                name=name,
                hint="Print `mean_wait` and `wait_quantile(0.9)` for 7 to 10 agents.",
            )
    return "A promise about nearly everyone costs more than one about the average."


def paper_little(given: Clinic) -> Paper:
    stay = 60 * given.present / given.admitted
    wait = stay - given.consultation
    return Paper(
        "Little's law",
        "This is a walk-in clinic.",
        {
            "How many minutes does a patient spend there, on average?": stay,
            "What is the mean number in the waiting room?": given.admitted * wait / 60,
        },
        [
            {
                "let in per hour": given.admitted,
                "W = L / λ, in minutes": stay,
                "of that, waiting": wait,
            }
        ],
    )


EXERCISES: dict[str, Callable[..., str | None]] = {
    "10-kendall": check_kendall,
    "10-little": check_little,
    "10-pooling": check_pooling,
    "10-time-shares": check_time_shares,
    "10-formula": check_formula,
    "10-agents": check_agents,
}
PAPERS = {"10-little": paper_little}
