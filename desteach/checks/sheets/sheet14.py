"""Sheet 14: comparing designs."""

from collections.abc import Callable, Mapping
from math import hypot
from random import Random
from statistics import fmean, pvariance, variance

from desteach.analysis import anova
from desteach.checks.answers import Known, as_number, number, option
from desteach.checks.behavior import Case, behaves_like, draws
from desteach.checks.calling import call
from desteach.checks.intervals import half_width, judge_half_width
from desteach.checks.problems.statistics import Pairs, TicketOffice
from desteach.checks.verdict import NOT_ATTEMPTED, CheckFailed, Verdict

Groups = list[list[float]]


def check_paired(change: object, its_half_width: object, *, given: Pairs) -> str:
    changes = [new - old for old, new in zip(given.old, given.new, strict=True)]
    reverse = Known("wrong way round", -fmean(changes), "Take the new minus the old.")
    number(
        "change",
        change,
        fmean(changes),
        [reverse],
        "Take new minus old for each seed, and the mean.",
    )
    apart = "That treats the two rows as independent. Make one interval from the five differences."
    unpaired = hypot(half_width(given.old), half_width(given.new))
    slips = [
        *(Known("unpaired", value, apart) for value in (unpaired, unpaired * 2.306 / 2.776)),
        Known("half-widths subtracted", half_width(given.old) - half_width(given.new), apart),
    ]
    judge_half_width(its_half_width, changes, slips, "Treat the five differences as five runs.")
    return "The two rows' own intervals overlap widely, and yet the gain is clear."


def check_effects(
    clerk_effect: object, kiosk_effect: object, interaction: object, *, given: TicketOffice
) -> str:
    neither, clerk, kiosk, both = given.neither, given.clerk, given.kiosk, given.both
    for name, answer, alone, beside in (
        ("clerk_effect", clerk_effect, clerk - neither, both - kiosk),
        ("kiosk_effect", kiosk_effect, kiosk - neither, both - clerk),
    ):
        slips: list[Known[float]] = [
            Known("one at a time", alone, "That is its effect without the other one only."),
            Known("not averaged", alone + beside, "Take the mean of the two changes."),
            Known(
                "wrong way round",
                -(alone + beside) / 2,
                "An effect is the wait with it, minus the wait without it.",
            ),
        ]
        number(
            name, answer, (alone + beside) / 2, slips, "Average its change in both rows or columns."
        )
    twice = (both - kiosk) - (clerk - neither)
    slips = [
        Known("not halved", twice, "It is half the difference between the two changes."),
        Known("wrong way round", -twice / 2, "Take the change with the kiosk, minus that without."),
    ]
    number(
        "interaction",
        interaction,
        twice / 2,
        slips,
        "How much does the kiosk alter the clerk's effect?",
    )
    return "Either one helps less once you have the other."


def check_differences(differences: object, *, rng: Random) -> str:
    seen: dict[str, list[object]] = {"a": [], "b": []}
    offset = rng.randint(2000, 9000)

    def design(name: str, extra: int) -> Callable[[int], float]:
        def run(seed: int) -> float:
            seen[name].append(seed)
            return seed % 1000 * (1 + extra) - extra * offset

        return run

    occasion = "`differences(run_a, run_b, 6)`"
    result = call("differences", differences, (design("a", 0), design("b", 1), 6), occasion)
    found = [as_number(value) for value in result] if hasattr(result, "__iter__") else []
    if len(found) != 6 or None in found:
        raise CheckFailed(f"{occasion} should give a list of 6 numbers.", "form")
    if set(seen["a"]) != set(seen["b"]):
        raise CheckFailed(
            "The two designs get different seeds, so the runs are not pairs.", "not common"
        )
    if len(set(seen["a"])) < 6:
        raise CheckFailed("Each pair needs a seed of its own.", "seed repeated")
    right = sorted(int(str(seed)) % 1000 - offset for seed in set(seen["a"]))
    if sorted(-(value or 0) for value in found) == right:
        raise CheckFailed("Take B minus A, and keep its sign.", "wrong way round")
    if sorted(value or 0 for value in found) != right:
        raise CheckFailed("Each entry should be B's result minus A's, for one and the same seed.")
    return "`ds.confidence_interval` of that list is the paired interval."


def check_f_ratio(f_ratio: object, *, rng: Random) -> str:
    def right(groups: Groups) -> float:
        return anova(groups).F

    def means(groups: Groups) -> list[float]:
        return [fmean(group) for group in groups]

    cases: list[Case] = [([[1, 3], [5, 7], [6, 8]],)]
    cases += [
        ([draws(rng, n, k, 9 + k) for k in range(count)],) for n, count in ((4, 2), (5, 3), (3, 4))
    ]
    behaves_like(
        "f_ratio",
        f_ratio,
        right,
        cases,
        [
            Known(
                "upside down",
                lambda g: 1 / (right(g) or 1),
                "Between goes on top, and within underneath.",
            ),
            Known(
                "n left out",
                lambda g: right(g) / len(g[0]),
                "Means vary less than single runs. Multiply their variance by the runs in a group.",
            ),
            Known(
                "groups for runs",
                lambda g: right(g) / len(g[0]) * len(g),
                "n is the number of runs in one group.",
            ),
            Known(
                "divide by n",
                lambda g: len(g[0]) * pvariance(means(g)) / fmean(map(pvariance, g)),
                "Both variances divide by one less than their count.",
            ),
            Known(
                "all runs together",
                lambda g: (
                    len(g[0]) * variance(means(g)) / variance([x for group in g for x in group])
                ),
                "Take the variance inside each group, and then the mean of those.",
            ),
        ],
        "Follow the lesson's cell, with n the number of runs in one group.",
    )
    return "If the designs do not differ, it comes out near 1."


def check_in_step(riders: object, *, rng: Random) -> str:
    for seed in (rng.randrange(1000) for _ in range(3)):
        days: list[Mapping[float, float]] = []
        for stands, own_seed in ((1, seed), (9, seed), (9, seed + 1)):
            occasion = f"`riders({own_seed}, {stands})`"
            day = call("riders", riders, (own_seed, stands), occasion)
            if not isinstance(day, Mapping) or not day:
                raise CheckFailed(
                    f"{occasion} should give a dict, from arrival to repair time.", "form"
                )
            days.append(day)
        few, many, other = days
        if not len(few) < 0.9 * len(many):
            raise CheckFailed(
                "With one stand, riders who find it busy must still be lost.", "model changed"
            )
        if len(set(many.values())) < len(many) / 2:
            raise CheckFailed(
                "The repair times repeat. Make the streams once, before the loop.", "model changed"
            )
        if many == other:
            raise CheckFailed("Every seed gives the same day.", "seed unused")
        if not set(few) <= set(many):
            raise CheckFailed(
                "The riders still arrive at other times when the number of stands changes. What "
                "else takes numbers from the gaps' stream?",
                NOT_ATTEMPTED,
            )
        if any(many[time] != repair for time, repair in few.items()):
            raise CheckFailed(
                "The arrival times now agree, but the same rider gets another repair time. A rider "
                "who is lost has to use up a repair time too.",
                "drawn only if served",
            )
        times = sorted(many)
        gaps = {round((b - a) / 10, 6) for a, b in zip([0, *times], times, strict=False)}
        if len(gaps & {round(repair / 12, 6) for repair in many.values()}) > 5:
            raise CheckFailed(
                "Gaps and repairs use the same uniforms. Name the streams apart.", "shared stream"
            )
    return "Each rider is now the same person in both designs."


def check_cheapest(choice: object, its_change: object) -> str:
    objections = {
        "A": ("misses the target", "Is its mean wait under 8 hours?"),
        "B": ("misses the target", "Is its mean wait under 8 hours?"),
        "D": ("not the cheapest", "It meets the target, but so does a cheaper one."),
    }
    if (chosen := option("choice", choice, ("A", "B", "C", "D"))) in objections:
        raise CheckFailed(objections[chosen][1], objections[chosen][0])
    number(
        "its_change",
        its_change,
        -10.0,
        [
            Known(
                "wrong way round", 10.0, "Take the option minus the present. A gain is negative."
            ),
            Known("days for hours", -10.0 / 24, "That is in days."),
        ],
        "Take its paired difference from the present, over 20 runs or more.",
        within=0.27,
    )
    return (
        "Shorter stays do as much as a bed. And a risk bed saves lives, but lengthens this queue."
    )


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "14-paired": check_paired,
    "14-effects": check_effects,
    "14-differences": check_differences,
    "14-f-ratio": check_f_ratio,
    "14-in-step": check_in_step,
    "14-cheapest": check_cheapest,
}
