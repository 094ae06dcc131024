"""Sheet 17: a whole study."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import permutations
from random import Random
from statistics import fmean
from types import SimpleNamespace
from typing import Any, Self

from desteach import models
from desteach.analysis.intervals import Interval
from desteach.checks.calling import call
from desteach.checks.choices import choice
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

Times = list[float]
Key = Callable[[Any], object]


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


def check_estimate(channel_load: object, most_ferries: object, *, given: LargerFerries) -> str:
    load, full = given.ferries * given.passage / given.leg, given.leg // given.passage
    with together():
        probability(
            channel_load,
            load,
            [
                Slip("one passage", load / 2, "Each call uses the channel twice."),
                Slip(
                    "leg for round trip",
                    2 * load,
                    "A ferry is back at the same harbor after two legs.",
                ),
            ],
            name="channel_load",
            hint="How often does a ferry call at one harbor, and for how long does it use the "
            "channel?",
        )
        number(
            most_ferries,
            full - 1,
            [
                Slip(
                    "load of one",
                    full,
                    "That fills the channel completely, and no queue is stable then.",
                )
            ],
            name="most_ferries",
            hint="The load grows in proportion to the ferries, and has to stay below 1.",
        )
    return f"No simulation was needed to rule out {full}. One is needed to say how well fewer do."


def check_overlap(most_at_once: object, *, rng: Random) -> str:
    def with_test(inside: Callable[[float, float, float], bool]) -> Callable[[Times, Times], float]:
        return lambda starts, ends: max(
            sum(inside(a, t, b) for a, b in zip(starts, ends, strict=True)) for t in starts
        )

    cases: list[Case] = [([0, 4, 8], [4, 8, 12]), ([0, 1, 2], [9, 3, 4]), ([5, 0], [6, 2])]
    for _ in range(8):
        starts = draws(rng, 6, 0, 12, 1)
        cases.append((starts, [t + rng.randint(1, 4) for t in starts]))
    function(
        most_at_once,
        with_test(lambda start, t, end: start <= t < end),
        cases,
        [
            unmended(
                with_test(lambda start, t, end: start <= t <= end),
                "Is a ferry still in the channel at the instant at which it leaves?",
            ),
            Slip(
                "start left out",
                with_test(lambda start, t, end: start < t < end),
                "Now a ferry is not even counted at the instant at which it enters.",
            ),
            Slip(
                "wrong end open",
                with_test(lambda start, t, end: start < t <= end),
                "It is the start that counts as inside, and the end that does not.",
            ),
        ],
        name="most_at_once",
        hint="A span holds its start, and not its end.",
    )
    return "A check that fails is not always right. It has to be verified too."


def _incoming_first(ferry: Any) -> tuple[bool, bool, float]:
    return ferry.leaving, ferry.kind != "train", ferry.since


def check_rule(incoming_first: object, *, rng: Random) -> str:
    fleet = [
        SimpleNamespace(kind=kind, leaving=leaving, since=float(since), due=rng.uniform(0, 90))
        for kind in ("car", "train")
        for leaving in (False, True)
        for since in (rng.sample(range(50), 1)[0], 50 + rng.sample(range(50), 1)[0])
    ]
    for place, ferry in enumerate(fleet):
        ferry.since += place / 100
    groups = [
        [fleet[0]],
        *map(list, permutations(fleet, 2)),
        *(rng.sample(fleet, 4) for _ in range(9)),
    ]
    picks = [
        call(incoming_first, list(g), name="incoming_first", shown="`incoming_first(waiting)`")
        for g in groups
    ]
    if not all(any(pick is ferry for ferry in fleet) for pick in picks):
        raise CheckFailed("`incoming_first` should return one of the ferries in the list.", "form")

    def follows(key: Any) -> bool:
        return all(pick is min(group, key=key) for pick, group in zip(picks, groups, strict=True))

    if follows(_incoming_first):
        return "One small function has changed the policy, and the model was not touched."
    slips: list[Slip[Key]] = [
        Slip(
            "leaving first",
            lambda f: (not f.leaving, *_incoming_first(f)[1:]),
            "Those that are leaving still go first.",
        ),
        Slip(
            "trains last",
            lambda f: (f.leaving, f.kind, f.since),
            "The car ferries go before the trains.",
        ),
        Slip(
            "kind ignored", lambda f: _incoming_first(f)[::2], "In each direction, trains go first."
        ),
        Slip(
            "kind before direction",
            lambda f: (f.kind != "train", f.leaving, f.since),
            "A car ferry that is coming in has to go before a train ferry that is leaving.",
        ),
    ]
    for slip in slips:
        if follows(slip.leads_to):
            raise CheckFailed(slip.reason, slip.name)
    raise CheckFailed("Compare by direction, then by kind, and then by the earliest `since`.")


@cache
def _on_time(berths: int, leg: float, new_rule: bool = False) -> float:
    rule: dict[str, Any] = (
        {"rule": lambda waiting: min(waiting, key=_incoming_first)} if new_rule else {}
    )
    runs = (
        models.ferries(12, berths, leg=leg, until=15 * 1440, warm_up=1440, seed=seed, **rule)
        for seed in range(6)
    )
    return fmean(run.on_time for run in runs)


def _interval(name: str, answer: object, truth: float, widest: float, advice: str) -> Interval:
    answer = read(answer, Interval, name=name, form="an interval, as the toolkit gives it")
    if abs(answer.mean) > 1:  # in percent, as in the lesson
        answer = Interval(
            answer.mean / 100, answer.low / 100, answer.high / 100, answer.level, answer.n
        )
    if answer.level != 0.95:
        raise CheckFailed(f"`{name}` should be a 95% interval.", "form")
    is_far = abs(abs(answer.mean) - abs(truth)) > 2 * answer.half_width + 0.1
    if not is_far and (answer.n < 10 or answer.half_width > widest):
        raise CheckFailed(
            f"Make at least 10 runs, and enough for a half-width of {widest}.", "too few runs"
        )
    if abs(answer.mean - truth) > 2 * answer.half_width + 0.008:
        if abs(answer.mean + truth) < 2 * answer.half_width + 0.008:
            raise CheckFailed("Take the new rule minus the present one.", "wrong way round")
        raise CheckFailed(f"`{name}` lies around {answer.mean:.3f}, which is not right. {advice}")
    return answer


def check_effect(change: object) -> str:
    truth = _on_time(3, 75, new_rule=True) - _on_time(3, 75)
    _interval("change", change, truth, 0.01, "Use 12 ferries, 3 berths and `on_time`.")
    return "The fuel would be saved at the price of the promise. That is for the manager to weigh."


def check_recommend(best_leg: object, evidence: object, claim: object) -> str:
    slips: list[Slip[float]] = [
        *(
            Slip("too tight", leg, "With that leg the promise is not kept.")
            for leg in (75.0, 78.0, 80.0)
        ),
        Slip("too slack", 90, "It is kept, but a shorter leg keeps it too."),
    ]
    objections = {
        "a": "The interval is for the mean over weeks. A single week may fall outside it.",
        "c": "Twelve departures every 84 minutes, against ten every 75: work out both rates.",
    }
    claims = [
        Slip(f"claim {k}", k, f"Your results do not support that. {why}")
        for k, why in objections.items()
    ]
    with together() as part:
        number(
            best_leg, 84, slips, name="best_leg", hint="It should be one of the five legs on offer."
        )
        with part():
            _interval(
                "evidence", evidence, _on_time(2, 84), 0.05, "It is for `on_time` with that leg."
            )
        choice(claim, "b", ("a", "b", "c"), claims, name="claim")
    return (
        "Two more ferries for 7% more departures: the third berth may be the better buy after all."
    )


def paper_estimate(given: LargerFerries) -> Paper:
    each = given.passage / given.leg
    return Paper(
        "On the back of an envelope",
        "Ferries go back and forth between two harbors. A leg is the time from one departure to "
        "the next. Each harbor has one channel, which a ferry passes on its way in and again on "
        "its way out.",
        {
            "For what share of the time is one channel in use?": given.ferries * each,
            "What is the most ferries for which that stays below 100%?": given.leg // given.passage
            - 1,
        },
        [
            {
                "minutes in it, each round trip": 2 * given.passage,
                "a round trip": 2 * given.leg,
                "share for one ferry": each,
            }
        ],
    )


EXERCISES: dict[str, Callable[..., str | None]] = {
    "17-estimate": check_estimate,
    "17-overlap": check_overlap,
    "17-rule": check_rule,
    "17-effect": check_effect,
    "17-recommend": check_recommend,
}
PAPERS = {"17-estimate": paper_estimate}
