"""Sheet 13: the blocking system."""

from collections.abc import Callable
from itertools import accumulate
from math import factorial, log
from random import Random

import numpy as np

from desteach import models
from desteach.analysis import theory
from desteach.checks.calling import call
from desteach.checks.choices import choice
from desteach.checks.functions import function
from desteach.checks.numeric import number
from desteach.checks.reading import read
from desteach.checks.samplers import sampler
from desteach.checks.sheets.cases import NOT_ATTEMPTED, Case, Sampler, draws
from desteach.checks.sheets.t_intervals import judge_interval
from desteach.checks.slips import Slip
from desteach.checks.verdict import CheckFailed, together
from desteach.randomness import Erlang, Exponential, Hyperexponential, Pareto

Times = list[float]
BURSTY = Hyperexponential(probabilities=[0.8, 0.2], rates=[0.8333, 5])
DRAWS = 50_000
ERLANG = Erlang(mean=1, k=2)


def check_erlang_b(erlang_b: object, *, rng: Random) -> str:
    def with_terms(first: int, beyond: int) -> Callable[[int, float], float]:
        return lambda c, load: (
            load**c / factorial(c) / sum(load**k / factorial(k) for k in range(first, c + beyond))
        )

    cases: list[Case] = [(10, 8), (1, 1), (3, 2), (2, 0.5)]
    cases += [(servers := rng.randint(2, 20), servers + rng.random()) for _ in range(5)]
    function(
        erlang_b,
        theory.erlang_b,
        cases,
        [
            Slip(
                "sum stops early",
                with_terms(0, 0),
                "The sum underneath stops one term early. `range(n)` ends at n − 1.",
            ),
            Slip("sum starts late", with_terms(1, 1), "The sum underneath starts at k = 0."),
            Slip(
                "one server short",
                lambda c, load: theory.erlang_b(c - 1, load),
                "That is for one server fewer.",
            ),
            Slip(
                "percent",
                lambda c, load: 100 * theory.erlang_b(c, load),
                "Give a share, from 0 to 1.",
            ),
        ],
        name="erlang_b",
        hint="The top is the last term of the sum underneath.",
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
    function(
        blocked_fraction,
        right,
        cases,
        [
            Slip(
                "count for share",
                lambda g, *rest: len(g) * right(g, *rest),
                "That is a count. Divide it.",
            ),
            Slip(
                "share served", lambda *case: 1 - right(*case), "That is the share that is served."
            ),
            Slip(
                "blocked per served",
                lambda *case: right(*case) / (1 - right(*case)),
                "Divide by all the arrivals, and not by those who were served.",
            ),
            Slip(
                "a server too many",
                lambda g, s, c: right(g, s, c + 1),
                "It lets one too many in. Check `<` and `<=`.",
            ),
            Slip("a waiting room", lambda g, s, c: right(g, s, c, room=1), "Nobody may wait."),
            Slip(
                "never freed", lambda g, s, c: 1 - c / len(g), "No server ever becomes free again."
            ),
            Slip(
                "gaps for times", variant("gaps"), "A gap is used as a clock time. Add the gaps up."
            ),
            Slip(
                "duration for time",
                variant("duration"),
                "A service ends at its arrival time plus its length.",
            ),
            Slip(
                "services slide",
                variant("skipped"),
                "`services[i]` belongs to customer i, also if an earlier one was blocked.",
            ),
        ],
        name="blocked_fraction",
        hint="Follow this case on paper. A customer is blocked if every server is busy at that "
        "moment.",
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
    means = Slip[Sampler](
        "rate for mean",
        lambda r: -log(1 - r()) * (0.8333 if r() < 0.8 else 5),
        "0.8333 and 5 are rates, and you used them as means.",
    )
    with together() as part:
        sampler(poisson_gap, Exponential(mean=1), seed=rng, name="poisson_gap")
        sampler(erlang_gap, ERLANG, seed=rng, name="erlang_gap")
        sampler(bursty_gap, BURSTY, [means], seed=rng, name="bursty_gap")
        with part():
            for k in (2.05, 1.05):
                sampler(
                    pareto_service, Pareto(mean=8, k=k), seed=rng, name="pareto_service", args=(k,)
                )
        with part():
            _require_a_mean_of_eight(own_service, rng)
    return (
        "All five have the right shape, which no single figure for the blocking could have shown."
    )


def _require_a_mean_of_eight(own_service: object, rng: Random) -> None:
    occasion = "`own_service(random)`"
    values = call(own_service, rng.random, name="own_service", shown=occasion, times=DRAWS)
    if any(value is None for value in values):
        raise CheckFailed(f"{occasion} can return nothing. End it with `return`.", "no return")
    x = np.array([read(value, float, name="own_service(random)") for value in values])
    if not np.isfinite(x).all():
        raise CheckFailed(f"{occasion} should always give a finite number.", "form")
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


def check_interval(interval: object, *, rng: Random) -> str:
    judge_interval("interval", interval, rng)
    return "With 10 runs the factor is 2.26, and not 1.96."


def check_seeds(inputs: object) -> str:
    def uniforms(run: int, customers: int = 20) -> list[Times]:
        def plain(random: Callable[[], float]) -> float:
            return random()

        occasion = f"`inputs(gap, service, {run}, {customers})`"
        result = call(
            inputs, plain, lambda r: -plain(r), run, customers, name="inputs", shown=occasion
        )
        pair = (
            [read(part, list, name=f"inputs(...)[{k}]") for k, part in enumerate(result)]
            if isinstance(result, tuple | list)
            else []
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


def _require_fair_intervals(results: object) -> None:
    erlang_b = theory.erlang_b(10, 8)
    exact = dict.fromkeys(("exponential", "constant", "Pareto 2.05", "own"), erlang_b)
    exact |= {"Erlang": theory.takacs(10, ERLANG, 8), "bursty": theory.takacs(10, BURSTY, 8)}
    exact["Pareto 1.05"] = 0.002  # what a correct run of this length gives, and not its limit
    form = f"a dict with the keys {', '.join(exact)}"
    if set(results := read(results, dict, name="results", form=form)) != set(exact):
        raise CheckFailed(f"`results` should be {form}.", "form")
    for case, value in exact.items():
        ends = read(results[case], list, name=f'results["{case}"]', form="an interval, (low, high)")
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


def check_results(results: object, typical_mean: object, reason: object) -> str:
    objections = {
        "a": "Erlang B does hold, for any service time with a finite mean.",
        "b": "Your sampler passed its check, with the very same k.",
        "d": "More runs would only close the interval more tightly around the same value.",
    }
    slips = [Slip(f"reason {k}", k, f"It is not that. {why}") for k, why in objections.items()]
    with together() as part:
        with part():
            _require_fair_intervals(results)
        number(
            typical_mean,
            3.4,
            [Slip("true mean", 8, "That is the true mean. What do 10,000 values usually average?")],
            name="typical_mean",
            hint="Take the mean of each of 21 samples, and then the median of those means.",
            within=0.3,
        )
        choice(reason, "c", ("a", "b", "c", "d"), slips, name="reason")
    return "The program is right, and the interval narrow. No interval can see what never came."


EXERCISES: dict[str, Callable[..., str | None]] = {
    "13-erlang-b": check_erlang_b,
    "13-system": check_system,
    "13-samplers": check_samplers,
    "13-interval": check_interval,
    "13-seeds": check_seeds,
    "13-results": check_results,
}
