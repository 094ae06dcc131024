"""Sheet 10: queues."""

import re
from collections.abc import Callable
from itertools import accumulate, pairwise
from random import Random

from desteach.analysis import theory
from desteach.checks.answers import Known, number, probability, require_attempt
from desteach.checks.behavior import Case, behaves_like, draws, unmended
from desteach.checks.problems.statistics import Clinic, PostOffice
from desteach.checks.verdict import CheckFailed, Verdict
from desteach.randomness import Gamma

Times = list[float]


def check_kendall(notation: object) -> str:
    require_attempt("notation", notation)
    parts = re.sub(r"[\s_]", "", str(notation).upper()).split("/")
    parts = [part for part in parts if part not in ("FIFO", "FCFS", "INF", "∞")]
    if not isinstance(notation, str) or not 3 <= len(parts) <= 4:
        raise CheckFailed('`notation` should be text such as "E2/M/1/4".', "form")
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


def check_little(time_in_clinic: object, number_waiting: object, *, given: Clinic) -> str:
    stay = given.present / given.admitted  # in hours, like the wait
    wait = stay - given.consultation / 60
    number(
        "time_in_clinic",
        time_in_clinic,
        60 * stay,
        [
            Known("hours for minutes", stay, "That is in hours."),
            Known(
                "blocked counted",
                60 * given.present / given.per_hour,
                "Those who go away spend no time in the clinic.",
            ),
            Known("upside down", 60 / stay, "L = λW, so W is L divided by λ."),
        ],
        "Use the rate of those who get in, and Little's law.",
    )
    number(
        "number_waiting",
        number_waiting,
        given.admitted * wait,
        [
            Known(
                "number in service",
                given.admitted * (stay - wait),
                "That is the mean number with a doctor.",
            ),
            Known("blocked counted", given.per_hour * wait, "Use the rate of those who get in."),
        ],
        "How much of a patient's time is waiting? Little's law holds for the waiting room too.",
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
    behaves_like(
        "time_shares",
        time_shares,
        right,
        cases,
        [
            Known(
                "plain count",
                lambda times, levels, end: shares(levels, [1] * len(levels), len(levels)),
                "That counts how often each length is noted. Weight each by how long it lasts.",
            ),
            Known(
                "not divided",
                lambda times, levels, end: [end * share for share in right(times, levels, end)],
                "Those are durations. Divide them by the whole time.",
            ),
            Known(
                "last stretch left out",
                lambda times, levels, end: shares(levels, [b - a for a, b in pairwise(times)], end),
                "The last length lasts until `end`.",
            ),
        ],
        "Add each stretch to the entry for its length. A length can occur more than once.",
        "Start with `max(levels) + 1` zeros. The last length lasts until `end`.",
    )
    return "That is a result's `queue_length_distribution`."


def check_formula(mean_wait: object, *, rng: Random) -> str:
    def with_square(square: Callable[[float, float], float]) -> Callable[..., float]:
        return lambda rate, mean, sd: rate * square(mean, sd) / (2 * (1 - rate * mean))

    cases: list[Case] = [(0.2, 4, 4), (0.2, 4, 2), (0.1, 3, 6)]
    cases += [(0.125, *draws(rng, 2, 1, 7)) for _ in range(5)]
    behaves_like(
        "mean_wait",
        mean_wait,
        lambda rate, mean, sd: theory.mg1(rate, Gamma(mean=mean, sd=sd)).Wq,
        cases,
        [
            unmended(with_square(lambda m, s: s**2), "What does it say for a constant service?"),
            Known(
                "square of the sum",
                with_square(lambda m, s: (m + s) ** 2),
                "Square each by itself.",
            ),
            Known(
                "exponential only",
                with_square(lambda m, s: 2 * m**2),
                "That is right for exponential services only. The sd has to play a part.",
            ),
            Known(
                "doubled",
                with_square(lambda m, s: 2 * s**2),
                "Doubling mends the exponential case only. Try an sd of 0.",
            ),
        ],
        "Compare it with the lesson's formula, term by term.",
    )
    return "Even a server as steady as a clock has a queue, if the arrivals are random."


def check_pooling(
    wait_apart: object, wait_pooled: object, chance_of_waiting: object, *, given: PostOffice
) -> str:
    rate, speed = given.per_hour / 60, 1 / given.service
    apart, pooled = theory.mmc(rate, speed, 1), theory.mmc(3 * rate, speed, 3)
    for name, answer, state in (
        ("wait_apart", wait_apart, apart),
        ("wait_pooled", wait_pooled, pooled),
    ):
        number(
            name,
            answer,
            state.Wq,
            [
                Known("time in system", state.W, "That includes the service. The wait is `Wq`."),
                Known("length for wait", state.Lq, "That is a number of people. The wait is `Wq`."),
                Known("hours for minutes", state.Wq / 60, "That is in hours."),
                Known(
                    "rate not pooled",
                    theory.mmc(rate, speed, 3).Wq,
                    "That is one line's arrivals, with three clerks.",
                ),
            ],
            "Give `mmc` both rates per minute. The service rate is that of one server.",
        )
    probability(
        "chance_of_waiting",
        chance_of_waiting,
        pooled.chance_of_waiting,
        [
            Known(
                "utilization",
                rate / speed,
                "That is the utilization. With several servers they differ.",
            )
        ],
        "Take it from the same result as the pooled wait.",
    )
    return f"The same clerks and the same work, with {pooled.Wq / apart.Wq:.0%} of the wait."


def check_agents(for_the_mean: object, for_nine_in_ten: object) -> str:
    for name, answer, right in (
        ("for_the_mean", for_the_mean, 8),
        ("for_nine_in_ten", for_nine_in_ten, 9),
    ):
        number(
            name,
            answer,
            right,
            [
                Known("too few", right - 1, "With that many the target is missed."),
                Known("too many", right + 1, "That meets the target, but so do fewer."),
                Known(
                    "load for servers", 6, "Six would be busy all the time: that queue is unstable."
                ),
            ],
            "Print `mean_wait` and `wait_quantile(0.9)` for 7 to 10 agents.",
        )
    return "A promise about nearly everyone costs more than one about the average."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "10-kendall": check_kendall,
    "10-little": check_little,
    "10-pooling": check_pooling,
    "10-time-shares": check_time_shares,
    "10-formula": check_formula,
    "10-agents": check_agents,
}
