"""Sheet 17: a whole study."""

from collections.abc import Callable
from functools import cache
from itertools import permutations
from random import Random
from statistics import fmean
from types import SimpleNamespace
from typing import Any

from desteach import models
from desteach.analysis.intervals import Interval
from desteach.checks.answers import Known, number, option, probability, require_attempt
from desteach.checks.behavior import Case, behaves_like, draws, unmended
from desteach.checks.calling import call
from desteach.checks.problems.studies import LargerFerries
from desteach.checks.verdict import CheckFailed, Verdict

Times = list[float]
Key = Callable[[Any], object]


def check_estimate(channel_load: object, most_ferries: object, *, given: LargerFerries) -> str:
    load, full = given.ferries * given.passage / given.leg, given.leg // given.passage
    probability(
        "channel_load",
        channel_load,
        load,
        [
            Known("one passage", load / 2, "Each call uses the channel twice."),
            Known(
                "leg for round trip", 2 * load, "A ferry is back at the same harbor after two legs."
            ),
        ],
        "How often does a ferry call at one harbor, and for how long does it use the channel?",
    )
    number(
        "most_ferries",
        most_ferries,
        full - 1,
        [
            Known(
                "load of one",
                full,
                "That fills the channel completely, and no queue is stable then.",
            )
        ],
        "The load grows in proportion to the ferries, and has to stay below 1.",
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
    behaves_like(
        "most_at_once",
        most_at_once,
        with_test(lambda start, t, end: start <= t < end),
        cases,
        [
            unmended(
                with_test(lambda start, t, end: start <= t <= end),
                "Is a ferry still in the channel at the instant at which it leaves?",
            ),
            Known(
                "start left out",
                with_test(lambda start, t, end: start < t < end),
                "Now a ferry is not even counted at the instant at which it enters.",
            ),
            Known(
                "wrong end open",
                with_test(lambda start, t, end: start < t <= end),
                "It is the start that counts as inside, and the end that does not.",
            ),
        ],
        "A span holds its start, and not its end.",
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
        call("incoming_first", incoming_first, (list(g),), "`incoming_first(waiting)`")
        for g in groups
    ]
    if not all(any(pick is ferry for ferry in fleet) for pick in picks):
        raise CheckFailed("`incoming_first` should return one of the ferries in the list.", "form")

    def follows(key: Any) -> bool:
        return all(pick is min(group, key=key) for pick, group in zip(picks, groups, strict=True))

    if follows(_incoming_first):
        return "One small function has changed the policy, and the model was not touched."
    slips: list[Known[Key]] = [
        Known(
            "leaving first",
            lambda f: (not f.leaving, *_incoming_first(f)[1:]),
            "Those that are leaving still go first.",
        ),
        Known(
            "trains last",
            lambda f: (f.leaving, f.kind, f.since),
            "The car ferries go before the trains.",
        ),
        Known(
            "kind ignored", lambda f: _incoming_first(f)[::2], "In each direction, trains go first."
        ),
        Known(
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
    require_attempt(name, answer)
    if not isinstance(answer, Interval):
        raise CheckFailed(f"`{name}` should be an interval, as the toolkit gives it.", "form")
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
    slips: list[Known[float]] = [
        *(
            Known("too tight", leg, "With that leg the promise is not kept.")
            for leg in (75.0, 78.0, 80.0)
        ),
        Known("too slack", 90, "It is kept, but a shorter leg keeps it too."),
    ]
    number("best_leg", best_leg, 84, slips, "It should be one of the five legs on offer.")
    _interval("evidence", evidence, _on_time(2, 84), 0.05, "It is for `on_time` with that leg.")
    objections = {
        "a": "The interval is for the mean over weeks. A single week may fall outside it.",
        "c": "Twelve departures every 84 minutes, against ten every 75: work out both rates.",
    }
    if (chosen := option("claim", claim, ("a", "b", "c"))) in objections:
        raise CheckFailed(
            f"Your results do not support that. {objections[chosen]}", f"claim {chosen}"
        )
    return (
        "Two more ferries for 7% more departures: the third berth may be the better buy after all."
    )


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "17-estimate": check_estimate,
    "17-overlap": check_overlap,
    "17-rule": check_rule,
    "17-effect": check_effect,
    "17-recommend": check_recommend,
}
