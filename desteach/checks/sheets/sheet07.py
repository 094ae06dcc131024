"""Sheet 07: inverse transform."""

from collections.abc import Callable
from itertools import chain
from math import exp, inf, log, sqrt
from random import Random

from desteach.checks.answers import Known, as_number, is_near, number, require_attempt
from desteach.checks.behavior import unmended
from desteach.checks.calling import call
from desteach.checks.problems.randomness import Inversions
from desteach.checks.samplers import Sampler, judge_sampler
from desteach.checks.verdict import CheckFailed, Verdict
from desteach.randomness import Beta, Density, Discrete

CEILINGS = (0.1, 0.125, 0.16, 0.25, 1)


def _inverted(
    name: str,
    answer: object,
    inverse: Callable[[float], float],
    u: float,
    slips: list[Known[float]],
    otherwise: str,
) -> None:
    """Using 1 - u in place of u is just as right."""
    value = as_number(answer)
    if value is None or not is_near(value, inverse(1 - u)):
        number(name, answer, float(inverse(u)), slips, otherwise)


def check_by_hand(walk: object, gap: object, load: object, *, given: Inversions) -> str:
    low, width, mean, top = given.low, given.high - given.low, 60 / given.per_hour, given.top
    u1, u2, u3 = given.uniforms
    _inverted(
        "walk",
        walk,
        lambda u: low + width * u,
        u1,
        [
            Known(
                "high for width",
                low + given.high * u1,
                "Stretch u by the width of the range, not its top.",
            ),
            Known("not shifted", width * u1, "That is how far it lies above the low end."),
        ],
        f"Go {u1:.0%} of the way from the low end to the high end.",
    )
    _inverted(
        "gap",
        gap,
        lambda u: -mean * log(1 - u),
        u2,
        [
            *(
                Known(
                    "rate for mean",
                    -log(v) / given.per_hour,
                    "That is in hours. Give it in minutes.",
                )
                for v in (1 - u2, u2)
            ),
            *(
                Known(
                    "rate for mean",
                    -given.per_hour * log(v),
                    "You used the rate. What is the mean gap?",
                )
                for v in (1 - u2, u2)
            ),
            Known(
                "log to base 10",
                -mean * log(1 - u2, 10),
                "Is your logarithm the natural one?",
            ),
            Known(
                "wrong sign", mean * log(1 - u2), "The logarithm of a number below 1 is negative."
            ),
        ],
        "Find the mean gap in minutes, and then use the lesson's formula.",
    )
    _inverted(
        "load",
        load,
        lambda u: top * sqrt(u),
        u3,
        [
            Known("density inverted", top**2 / 2 * u3, "You solved f(x) = u. Integrate f first."),
            Known("cdf for inverse", (u3 / top) ** 2, "That is F(u). Solve F(x) = u for x."),
            Known("half lost", sqrt(top**2 / 2 * u3), "The integral of x is x² / 2."),
            Known("root not taken", top**2 * u3, "That is x², and one step is left."),
        ],
        f"Integrate f from 0 to x to get F(x). As a test, F({top}) has to be 1.",
    )
    return "Three distributions, one method."


def check_repair(repair_time: object, *, rng: Random) -> str:
    return judge_sampler(
        "repair_time",
        repair_time,
        Beta(alpha=3, beta=1, low=0, high=2),
        rng,
        [
            Known(
                "square root",
                lambda r: 2 * sqrt(r()),
                "The cdf has x³ in it, so it takes a cube root.",
            )
        ],
    )


def check_table(party_size: object, *, rng: Random) -> str:
    sizes = Discrete(values=[1, 2, 4, 6], probabilities=[0.2, 0.45, 0.25, 0.1])
    return judge_sampler("party_size", party_size, sizes, rng)


def _darts(ceiling: float, keep_under: bool = True, give_height: bool = False) -> Sampler:
    def draw(random: Callable[[], float]) -> float:
        while True:
            x, y = random(), ceiling * random()
            if (y < 12 * x**2 * (1 - x)) == keep_under:
                return y if give_height else x

    return draw


def check_rejection(share_sold: object, *, rng: Random) -> str:
    low = "The peak is cut off. The darts' heights must reach the highest value of f."
    over = "You keep the darts that land over the curve. Keep those under it."
    height = "Those are the heights of the darts. Return where the dart landed along the x axis."
    verdict = judge_sampler(
        "share_sold",
        share_sold,
        Beta(alpha=3, beta=2),
        rng,
        [
            *(Known("ceiling too low", _darts(top), low) for top in (2 / 3, 1, 1.25, 1.5)),
            *(Known("kept the misses", _darts(top, keep_under=False), over) for top in (1.8, 2)),
            *(Known("height returned", _darts(top, give_height=True), height) for top in (1.8, 2)),
        ],
    )
    if _always_keeps(share_sold, 0.63, rng):  # too slight a cut for the sample to show
        raise CheckFailed(f"It is close, but not exact. {low}", "ceiling too low")
    return verdict


def _always_keeps(f: object, x: float, rng: Random) -> bool:
    """Is a dart at x kept both at the very top of the box and at the very bottom?"""

    def keeps(*first: float) -> bool:
        script = chain(first, iter(rng.random, None))
        return as_number(call("share_sold", f, (script.__next__,), "`share_sold(random)`")) == x

    heights = (0.0001, 0.9999)
    return all(keeps(x, u) for u in heights) or all(keeps(u, x) for u in heights)


def check_mixture(job_time: object, *, rng: Random) -> str:
    def quick(random: Callable[[], float]) -> float:
        return -2 * log(1 - random())

    def long(random: Callable[[], float]) -> float:
        return 10 + 10 * random()

    def one_u(random: Callable[[], float]) -> float:
        u = random()
        return (quick if u < 0.7 else long)(lambda: u)

    planted: Known[Sampler] = unmended(
        lambda r: 0.7 * quick(r) + 0.3 * long(r), "Can one job be of both kinds?"
    )
    return judge_sampler(
        "job_time",
        job_time,
        Density(lambda x: 0.35 * exp(-x / 2) + 0.03 * (10 < x < 20), low=0, high=inf),
        rng,
        [
            planted,
            Known(
                "shares swapped",
                lambda r: quick(r) if r() < 0.3 else long(r),
                "Most of your jobs are long ones. Which way does your comparison go?",
            ),
            Known(
                "uniform used twice",
                one_u,
                "The uniform that picks the kind also sets the time. Draw a fresh one for each.",
            ),
            Known(
                "weights kept",
                lambda r: 0.7 * quick(r) if r() < 0.7 else 0.3 * long(r),
                "The 0.7 and the 0.3 decide which kind it is. They do not scale its time.",
            ),
        ],
    )


def check_ceiling(best_ceiling: object, uniforms_per_value: object) -> str:
    peak, width = 0.006 * 5 * 5, 10
    best = min(ceiling for ceiling in CEILINGS if ceiling >= peak)
    require_attempt("best_ceiling", best_ceiling)
    chosen = as_number(best_ceiling)
    if chosen is None or chosen not in CEILINGS:
        raise CheckFailed(
            f"`best_ceiling` should be one of {', '.join(map(str, CEILINGS))}.", "form"
        )
    if chosen < best:
        raise CheckFailed("That is quick, but wrong: how high is the peak of f?", "ceiling too low")
    if chosen > best:
        raise CheckFailed("That works, but a lower one does too, with less waste.", "wasteful")
    number(
        "uniforms_per_value",
        uniforms_per_value,
        2 * best * width,
        [
            Known("darts for uniforms", best * width, "Those are darts. Each takes two uniforms."),
            Known("share kept", 1 / (best * width), "That is the share of darts that is kept."),
            Known("width left out", 2 * best, "The box is not 1 wide here."),
        ],
        "The area under f is 1. What is the area of the box, and how many darts does a hit take?",
        within=0.04,
    )
    return "Inversion would take just one, which is a reason to prefer it where you can."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "07-by-hand": check_by_hand,
    "07-repair": check_repair,
    "07-table": check_table,
    "07-rejection": check_rejection,
    "07-mixture": check_mixture,
    "07-ceiling": check_ceiling,
}
