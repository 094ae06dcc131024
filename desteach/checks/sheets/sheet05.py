"""Sheet 05: entities, sets and events."""

from collections.abc import Callable
from itertools import accumulate
from random import Random

from desteach import models
from desteach.checks.answers import Known, number, sorting
from desteach.checks.behavior import Case, behaves_like, draws, unmended
from desteach.checks.calling import call
from desteach.checks.problems.machinery import Cars
from desteach.checks.verdict import CheckFailed, Verdict
from desteach.engine import Set, Simulation
from desteach.randomness import Exponential, Uniform

Times = list[float]


def check_terms(role: object) -> str:
    sorting(
        "role",
        role,
        {
            "a rider": ("temporary entity", "Is it a thing, and is it there for the whole run?"),
            "Noor": ("permanent entity", "Is it a thing, and is it there for the whole run?"),
            "repair time": ("attribute", "It describes one rider."),
            "the line": ("set", "It holds riders, in an order."),
            "a repair ends": ("event", "It happens at an instant, and changes the state."),
        },
    )
    return "Those five kinds of thing are enough to describe any discrete-event model."


def check_by_hand(turned_away: object, reneged: object, mean_wait: object, *, given: Cars) -> str:
    def too_many(room: int) -> int:
        return len(given.gaps) - sum(map(len, given.fates(room)))

    (starts, gave_up), arrivals = given.fates(), list(accumulate(given.gaps))
    waits = [start - arrivals[car] for car, start in starts.items()]
    in_vain = sum(given.patience[car] for car in gave_up)
    # Their notices would come due while they are at the pump.
    stale = sum(arrivals[c] + given.patience[c] < t + given.fueling[c] for c, t in starts.items())
    number(
        "turned_away",
        turned_away,
        too_many(2),
        [
            Known(
                "pump counted",
                too_many(1),
                "Count neither the car at the pump nor any that gave up.",
            )
        ],
        "At each arrival, count the cars that are queueing. One that has given up is gone.",
    )
    number(
        "reneged",
        reneged,
        len(gave_up),
        [
            Known(
                "not cancelled",
                len(gave_up) + stale,
                "Reaching the pump cancels the notice to give up.",
            )
        ],
        "A car gives up at its arrival time plus its patience, unless it is at the pump by then.",
    )
    number(
        "mean_wait",
        mean_wait,
        sum(waits) / len(waits),
        [
            Known(
                "all cars",
                sum(waits) / len(arrivals),
                "Average over the cars that reach the pump only.",
            ),
            Known(
                "zero waits left out",
                sum(waits) / sum(map(bool, waits)),
                "A car that finds the pump free has waited 0.",
            ),
            Known(
                "reneging counted",
                (sum(waits) + in_vain) / (len(waits) + len(gave_up)),
                "Leave out the cars that gave up.",
            ),
        ],
        "List the cars that reach the pump, each with its arrival and its start.",
    )
    return "Each car that queued had a notice to give up, which was cancelled or came due."


def check_ranked(make_queue: object, *, rng: Random) -> str:
    sim = Simulation()
    queue = call("make_queue", make_queue, (sim,), "`make_queue(sim)`")
    if not isinstance(queue, Set):
        raise CheckFailed("`make_queue(sim)` should return a `ds.Set`.", "form")
    kinds = [(False, 3), (True, 8), (False, 1), (True, 2), (False, 3), (False, 5000), (True, 9000)]
    kinds += [(rng.random() < 0.4, rng.randint(1, 6)) for _ in range(12)]
    jobs = [sim.create("job", urgent=urgent, minutes=minutes) for urgent, minutes in kinds]
    for job in jobs:
        call("make_queue", queue.add, (job,), "Filing a job in your set")
    found = list(queue)
    if found == sorted(jobs, key=lambda job: (not job.urgent, job.minutes)):
        return "A tuple ranks by its first part, and then by its second."
    for slip in (
        Known("not ranked", jobs, "They come out in order of arrival. Give the set a `rank`."),
        Known(
            "urgent last",
            sorted(jobs, key=lambda job: (job.urgent, job.minutes)),
            "The urgent jobs come last. The lowest rank is first, and False is lower than True.",
        ),
        Known(
            "urgency ignored", sorted(jobs, key=lambda job: job.minutes), "Urgency plays no part."
        ),
        Known(
            "length ignored",
            sorted(jobs, key=lambda job: not job.urgent),
            "The urgent jobs come first, but not the shortest among them.",
        ),
    ):
        if found == slip.leads_to:
            raise CheckFailed(slip.reason, slip.name)
    first = ", ".join(f"{'urgent ' * job.urgent}{job.minutes}" for job in found)
    raise CheckFailed(f"The order is not right. It is: {first}. Equal jobs go by arrival.")


def _cases(rng: Random) -> list[Case]:
    cases: list[Case] = [([1, 1, 1], [4, 2, 2]), ([2, 5], [1, 1])]
    return cases + [
        (draws(rng, 8, 0.25, 3), [s + 0.01 for s in draws(rng, 8, 0.5, 5)]) for _ in range(8)
    ]


def _starts(gaps: Times, services: Times) -> Times:
    return list(models.queue(gaps, services).customers.started)


def check_arrival_time(waits: object, *, rng: Random) -> str:
    def right(gaps: Times, services: Times) -> Times:
        return list(models.queue(gaps, services).waits)

    def since_the_latest(gaps: Times, services: Times) -> Times:
        times = list(accumulate(gaps))
        return [start - max(t for t in times if t <= start) for start in _starts(gaps, services)]

    behaves_like(
        "waits",
        waits,
        right,
        _cases(rng),
        [
            unmended(
                since_the_latest, "Whose arrival does `shop.arrived` hold when a repair starts?"
            ),
            Known(
                "wait equals the clock",
                _starts,
                "Each wait equals the clock. Store the time of arrival when the rider arrives.",
            ),
            Known(
                "stamped at the start",
                lambda gaps, services: [0] * len(gaps),
                "Every wait is 0: the time of arrival is being noted when the repair starts.",
            ),
            Known(
                "time in system",
                lambda gaps, services: list(models.queue(gaps, services).times_in_system),
                "Those include the repair. A wait ends when the repair starts.",
            ),
        ],
        "Each rider has to carry their own time of arrival.",
    )
    return "What belongs to one rider has to travel with that rider."


def check_reneging(lost_riders: object, *, rng: Random) -> str:
    def right(gaps: Times, services: Times, patience: float) -> float:
        run = models.gas_station(gaps=gaps, fueling=services, patience=[patience] * 9, max_queue=9)
        return len(gaps) - run.served

    def without_leaving(gaps: Times, services: Times, patience: float) -> float:
        return int((models.queue(gaps, services).waits > patience).sum())

    cases = [(*case, patience) for case in _cases(rng) for patience in (2.505, 4.255)]
    cases = [([1, 1, 1], [4, 2, 2], 2.5), *cases]
    behaves_like(
        "lost_riders",
        lost_riders,
        right,
        cases,
        [
            unmended(lambda *_: 0, "It gives 0. Is giving up scheduled, and is it counted?"),
            Known(
                "still served",
                without_leaving,
                "Those who give up are counted, but stay in the line and are served. Remove them.",
            ),
            Known(
                "served counted",
                lambda gaps, *rest: len(gaps) - right(gaps, *rest),
                "That is the number served.",
            ),
        ],
        "Is the notice due after a delay of `patience`, and cancelled when the repair starts?",
        "Give every rider a notice on joining the line, and cancel it when the repair starts.",
    )
    return "The notice points to the rider, and the rider keeps the notice to cancel it."


def check_forecourt(places: object, its_mean_wait: object) -> str:
    number(
        "places",
        places,
        3,
        [
            Known("too few", 2, "With that many, more than 10% of the cars drive on."),
            Known(
                "too many", 4, "That meets the target, but so do fewer. `max_queue` counts no pump."
            ),
        ],
        "Print `turned_away_fraction` for each `max_queue` from 1 up.",
    )
    gaps, fueling = Exponential(mean=4), Uniform(low=2, high=5)
    wait = models.queue(gaps, fueling, capacity=4, customers=300_000, seed=1).mean_wait
    number(
        "its_mean_wait",
        its_mean_wait,
        wait,
        [Known("wait of today", 2.6129, "That is the wait with two places.")],
        "Take `mean_wait` from the same run, of at least 20,000 cars.",
        within=0.08,
    )
    return (
        "Fewer cars are lost, and those who stay wait half as long again. Room is no faster pump."
    )


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "05-terms": check_terms,
    "05-by-hand": check_by_hand,
    "05-ranked": check_ranked,
    "05-arrival-time": check_arrival_time,
    "05-reneging": check_reneging,
    "05-forecourt": check_forecourt,
}
