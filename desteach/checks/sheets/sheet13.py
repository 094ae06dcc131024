"""Sheet 13: the blocking system."""

from collections.abc import Callable, Mapping
from itertools import accumulate
from math import factorial, log
from random import Random

import numpy as np

from desteach import models
from desteach.analysis import theory
from desteach.checks.answers import Known, as_numbers, number, option, require_attempt
from desteach.checks.behavior import Case, behaves_like, draws
from desteach.checks.calling import call, call_repeatedly
from desteach.checks.intervals import judge_interval
from desteach.checks.samplers import DRAWS, as_sample, judge_sampler
from desteach.checks.verdict import NOT_ATTEMPTED, CheckFailed, Verdict
from desteach.randomness import Erlang, Exponential, Hyperexponential, Pareto

Times = list[float]
BURSTY = Hyperexponential(probabilities=[0.8, 0.2], rates=[0.8333, 5])
ERLANG = Erlang(mean=1, k=2)


def check_erlang_b(erlang_b: object, *, rng: Random) -> str:
    def with_terms(first: int, beyond: int) -> Callable[[int, float], float]:
        return lambda c, load: (
            load**c / factorial(c) / sum(load**k / factorial(k) for k in range(first, c + beyond))
        )

    cases: list[Case] = [(10, 8), (1, 1), (3, 2), (2, 0.5)]
    cases += [(servers := rng.randint(2, 20), servers + rng.random()) for _ in range(5)]
    behaves_like(
        "erlang_b",
        erlang_b,
        theory.erlang_b,
        cases,
        [
            Known(
                "sum stops early",
                with_terms(0, 0),
                "The sum underneath stops one term early. `range(n)` ends at n − 1.",
            ),
            Known("sum starts late", with_terms(1, 1), "The sum underneath starts at k = 0."),
            Known(
                "one server short",
                lambda c, load: theory.erlang_b(c - 1, load),
                "That is for one server fewer.",
            ),
            Known(
                "percent",
                lambda c, load: 100 * theory.erlang_b(c, load),
                "Give a share, from 0 to 1.",
            ),
        ],
        "The top is the last term of the sum underneath.",
    )
    return "This is the value that your simulation has to find."


def check_system(blocked_fraction: object, *, rng: Random) -> str:
    def right(gaps: Times, services: Times, servers: int, room: int = 0) -> float:
        return models.queue(gaps, services, servers, servers + room).blocked_fraction

    def variant(slip: str) -> Callable[[Times, Times, int], float]:
        def fraction(gaps: Times, services: Times, servers: int) -> float:
            free, blocked, own = [0.0] * servers, 0, iter(services)
            for now, service in zip(
                gaps if slip == "gaps" else accumulate(gaps), services, strict=True
            ):
                if min(free) > now:
                    blocked += 1
                else:
                    lasts = next(own) if slip == "skipped" else service
                    free[free.index(min(free))] = lasts + now * (slip != "duration")
            return blocked / len(gaps)

        return fraction

    cases: list[Case] = [([1, 1, 1, 3], [3.5, 5, 1, 1], 2), ([1, 1, 1], [0.5, 2.5, 1], 1)]
    cases += [
        (draws(rng, 25, 0.25, 1.5), [s + 0.1 for s in draws(rng, 25, 0.25, 2 * c)], c)
        for c in (1, 2, 3, 4) * 2
    ]
    behaves_like(
        "blocked_fraction",
        blocked_fraction,
        right,
        cases,
        [
            Known(
                "count for share",
                lambda g, *rest: len(g) * right(g, *rest),
                "That is a count. Divide it.",
            ),
            Known(
                "share served", lambda *case: 1 - right(*case), "That is the share that is served."
            ),
            Known(
                "blocked per served",
                lambda *case: right(*case) / (1 - right(*case)),
                "Divide by all the arrivals, and not by those who were served.",
            ),
            Known(
                "a server too many",
                lambda g, s, c: right(g, s, c + 1),
                "It lets one too many in. Check `<` and `<=`.",
            ),
            Known("a waiting room", lambda g, s, c: right(g, s, c, room=1), "Nobody may wait."),
            Known(
                "never freed", lambda g, s, c: 1 - c / len(g), "No server ever becomes free again."
            ),
            Known(
                "gaps for times", variant("gaps"), "A gap is used as a clock time. Add the gaps up."
            ),
            Known(
                "duration for time",
                variant("duration"),
                "A service ends at its arrival time plus its length.",
            ),
            Known(
                "services slide",
                variant("skipped"),
                "`services[i]` belongs to customer i, also if an earlier one was blocked.",
            ),
        ],
        "Follow this case on paper. A customer is blocked if every server is busy at that moment.",
    )
    return "That is the whole model. From here on only its inputs change."


def check_samplers(
    poisson_gap: object,
    erlang_gap: object,
    bursty_gap: object,
    pareto_service: object,
    own_service: object,
    *,
    rng: Random,
) -> str:
    judge_sampler("poisson_gap", poisson_gap, Exponential(mean=1), rng)
    judge_sampler("erlang_gap", erlang_gap, ERLANG, rng)
    means = Known(
        "rate for mean",
        lambda r: -log(1 - r()) * (0.8333 if r() < 0.8 else 5),
        "0.8333 and 5 are rates, and you used them as means.",
    )
    judge_sampler("bursty_gap", bursty_gap, BURSTY, rng, [means])
    for k in (2.05, 1.05):
        judge_sampler("pareto_service", pareto_service, Pareto(mean=8, k=k), rng, more=(k,))
    occasion = "`own_service(random)`"
    x = as_sample(
        call_repeatedly("own_service", own_service, (rng.random,), DRAWS, occasion), occasion
    )
    if x.min() < 0:
        raise CheckFailed(f"{occasion} gave {x.min():.3g}, and no service is negative.", "negative")
    if not np.ptp(x):
        raise CheckFailed(f"{occasion} is constant. Choose something that varies.", "constant")
    if x.std() > 24:
        raise CheckFailed(f"The sd of {occasion} is {x.std():.3g}. Keep it under 24.", "too wild")
    if abs(x.mean() - 8) > 5 * x.std() / DRAWS**0.5 + 0.04:
        raise CheckFailed(
            f"{occasion} has a mean of {x.mean():.3g}, and it should be 8.", "wrong mean"
        )
    return (
        "All five have the right shape, which no single figure for the blocking could have shown."
    )


def check_interval(interval: object, *, rng: Random) -> str:
    judge_interval("interval", interval, rng)
    return "With 10 runs the factor is 2.26, and not 1.96."


def check_seeds(inputs: object) -> str:
    def uniforms(run: int, customers: int = 20) -> list[Times]:
        def plain(random: Callable[[], float]) -> float:
            return random()

        occasion = f"`inputs(gap, service, {run}, {customers})`"
        result = call("inputs", inputs, (plain, lambda r: -plain(r), run, customers), occasion)
        pair = (
            [as_numbers(part) or [] for part in result] if isinstance(result, tuple | list) else []
        )
        if [len(part) for part in pair] != [customers] * 2 or not min(pair[0]) >= 0 >= max(pair[1]):
            raise CheckFailed(
                f"{occasion} should give the gaps and the services, {customers} of each.", "form"
            )
        return [pair[0], [-u for u in pair[1]]]

    runs = [uniforms(run) for run in range(70)]
    if runs[0][0] == runs[0][1] and runs[1][1] == runs[2][0]:
        reason = "It behaves just as it did on the blank sheet. Which two seeds does run 0 have?"
        raise CheckFailed(reason, NOT_ATTEMPTED)
    if uniforms(3) != runs[3]:
        raise CheckFailed(
            "The same run gives other numbers each time. Seed it from `run`.", "not repeatable"
        )
    owners: dict[float, tuple[int, str]] = {}
    for run, pair in enumerate(runs):
        for what, values in zip(("gaps", "services"), pair, strict=True):
            for u in values:
                if u in owners:
                    other, theirs = owners[u]
                    raise CheckFailed(
                        f"The {what} of run {run} use the same uniforms as the {theirs} of run "
                        f"{other}. Give each run one seed, and each purpose a named stream.",
                        "shared in a run" if other == run else "shared between runs",
                    )
                owners[u] = run, what
    return "The runs are now independent, which is what the interval assumes."


def check_results(results: object, typical_mean: object, reason: object) -> str:
    erlang_b = theory.erlang_b(10, 8)
    exact = dict.fromkeys(("exponential", "constant", "Pareto 2.05", "own"), erlang_b)
    exact |= {"Erlang": theory.takacs(10, ERLANG, 8), "bursty": theory.takacs(10, BURSTY, 8)}
    exact["Pareto 1.05"] = 0.002  # what a correct run of this length gives, and not its limit
    require_attempt("results", results)
    if not isinstance(results, Mapping) or set(results) != set(exact):
        raise CheckFailed(f"`results` should be a dict with the keys {', '.join(exact)}.", "form")
    for case, value in exact.items():
        ends = as_numbers(results[case]) or []
        if len(ends) != 2 or not ends[0] <= ends[1]:
            raise CheckFailed(f'`results["{case}"]` should be an interval, (low, high).', "form")
        if abs(sum(ends) / 2 - value) > (0.02 if case == "own" else 0.013):
            aside = " Report what your program gives, not the theory." * (case == "Pareto 1.05")
            raise CheckFailed(
                f'The interval for "{case}" lies around {sum(ends) / 2:.4f}, which a correct '
                f"program does not give. Has it the right samplers, in the right order?{aside}",
                case,
            )
        if ends[1] - ends[0] > 0.03:
            raise CheckFailed(
                f'The interval for "{case}" is too wide for 10 runs of 10,000.', "too wide"
            )
    number(
        "typical_mean",
        typical_mean,
        3.4,
        [Known("true mean", 8, "That is the true mean. What do 10,000 values usually average?")],
        "Take the mean of each of 21 samples, and then the median of those means.",
        within=0.3,
    )
    objections = {
        "a": "Erlang B does hold, for any service time with a finite mean.",
        "b": "Your sampler passed its check, with the very same k.",
        "d": "More runs would only close the interval more tightly around the same value.",
    }
    if (chosen := option("reason", reason, ("a", "b", "c", "d"))) in objections:
        raise CheckFailed(f"It is not that. {objections[chosen]}", f"reason {chosen}")
    return "The program is right, and the interval narrow. No interval can see what never came."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "13-erlang-b": check_erlang_b,
    "13-system": check_system,
    "13-samplers": check_samplers,
    "13-interval": check_interval,
    "13-seeds": check_seeds,
    "13-results": check_results,
}
