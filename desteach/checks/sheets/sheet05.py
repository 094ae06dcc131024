"""Sheet 05: entities, sets and events."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from random import Random
from typing import Self

from desteach import models
from desteach.checks.calling import call
from desteach.checks.choices import sorting
from desteach.checks.functions import function
from desteach.checks.numeric import number
from desteach.checks.sheets.cases import (
    Case,
    draws,
    unmended,
)
from desteach.checks.sheets.problems import (
    Dice,
    Paper,
    Problem,
    Reals,
    Statement,
    Wholes,
    counted,
)
from desteach.checks.slips import Slip
from desteach.checks.verdict import CheckFailed, together
from desteach.engine import Set, Simulation
from desteach.randomness import Exponential, Uniform

Times = list[float]


def check_terms(role: object) -> str:
    sorting(
        role,
        {
            "a rider": ("temporary entity", "Is it a thing, and is it there for the whole run?"),
            "Noor": ("permanent entity", "Is it a thing, and is it there for the whole run?"),
            "repair time": ("attribute", "It describes one rider."),
            "the line": ("set", "It holds riders, in an order."),
            "a repair ends": ("event", "It happens at an instant, and changes the state."),
        },
        name="role",
    )
    return "Those five kinds of thing are enough to describe any discrete-event model."


@dataclass(frozen=True)
class Cars(Problem):
    gaps: Wholes = (1, 1, 1, 1, 3, 1, 4)
    fueling: Wholes = (5, 3, 4, 2, 3, 2, 2)
    patience: Reals = (9, 6, 4.5, 9, 1.5, 5, 9)

    @classmethod
    def draw(cls, dice: Dice) -> Self:
        patience = tuple(minutes + 0.5 for minutes in dice.wholes(7, 1, 9))  # so it never ties
        return cls(dice.wholes(7, 1, 4), dice.wholes(7, 2, 8), patience)

    def fates(self, room: int = 2) -> tuple[dict[int, int], list[int]]:
        """When each car that reaches the pump does so, and the cars that give up."""
        starts: dict[int, int] = {}
        gone: dict[int, float] = {}  # when each of the cars that queue stops queueing
        free = 0
        for car, time in enumerate(accumulate(self.gaps)):
            if sum(until > time for until in gone.values()) < room:
                gone[car] = min(max(free, time), time + self.patience[car])
                if gone[car] >= free:
                    starts[car] = max(free, time)
                    free = starts[car] + self.fueling[car]
        return starts, [car for car in gone if car not in starts]

    def is_instructive(self) -> bool:
        """Each fate is met, and no car comes just as another leaves the pump."""
        (starts, reneged), arrivals = self.fates(), list(accumulate(self.gaps))
        ends = {start + self.fueling[car] for car, start in starts.items()}
        waited = any(start > arrivals[car] for car, start in starts.items())
        return waited and 0 < len(reneged) < 7 - len(starts) and not ends & {*arrivals}

    def statement(self) -> Statement:
        return Statement(
            rows={
                "Car": counted(self.gaps),
                "Arrives at": list(accumulate(self.gaps)),
                "Fueling takes": self.fueling,
                "Patience": self.patience,
            }
        )


def check_by_hand(turned_away: object, reneged: object, mean_wait: object, *, given: Cars) -> str:
    def too_many(room: int) -> int:
        return len(given.gaps) - sum(map(len, given.fates(room)))

    (starts, gave_up), arrivals = given.fates(), list(accumulate(given.gaps))
    waits = [start - arrivals[car] for car, start in starts.items()]
    in_vain = sum(given.patience[car] for car in gave_up)
    # Their notices would come due while they are at the pump.
    stale = sum(arrivals[c] + given.patience[c] < t + given.fueling[c] for c, t in starts.items())
    with together():
        number(
            turned_away,
            too_many(2),
            [
                Slip(
                    "pump counted",
                    too_many(1),
                    "Count neither the car at the pump nor any that gave up.",
                )
            ],
            name="turned_away",
            hint="At each arrival, count the cars that are queueing. One that has given up is "
            "gone.",
        )
        number(
            reneged,
            len(gave_up),
            [
                Slip(
                    "not cancelled",
                    len(gave_up) + stale,
                    "Reaching the pump cancels the notice to give up.",
                )
            ],
            name="reneged",
            hint="A car gives up at its arrival time plus its patience, unless it is at the pump "
            "by then.",
        )
        number(
            mean_wait,
            sum(waits) / len(waits),
            [
                Slip(
                    "all cars",
                    sum(waits) / len(arrivals),
                    "Average over the cars that reach the pump only.",
                ),
                Slip(
                    "zero waits left out",
                    sum(waits) / sum(map(bool, waits)),
                    "A car that finds the pump free has waited 0.",
                ),
                Slip(
                    "reneging counted",
                    (sum(waits) + in_vain) / (len(waits) + len(gave_up)),
                    "Leave out the cars that gave up.",
                ),
            ],
            name="mean_wait",
            hint="List the cars that reach the pump, each with its arrival and its start.",
        )
    return "Each car that queued had a notice to give up, which was cancelled or came due."


def check_ranked(make_queue: object, *, rng: Random) -> str:
    sim = Simulation()
    queue = call(make_queue, sim, name="make_queue", shown="`make_queue(sim)`")
    if not isinstance(queue, Set):
        raise CheckFailed("`make_queue(sim)` should return a `ds.Set`.", "form")
    kinds = [(False, 3), (True, 8), (False, 1), (True, 2), (False, 3), (False, 5000), (True, 9000)]
    kinds += [(rng.random() < 0.4, rng.randint(1, 6)) for _ in range(12)]
    jobs = [sim.create("job", urgent=urgent, minutes=minutes) for urgent, minutes in kinds]
    for job in jobs:
        call(queue.add, job, name="make_queue", shown="Filing a job in your set")
    found = list(queue)
    if found == sorted(jobs, key=lambda job: (not job.urgent, job.minutes)):
        return "A tuple ranks by its first part, and then by its second."
    for slip in (
        Slip("not ranked", jobs, "They come out in order of arrival. Give the set a `rank`."),
        Slip(
            "urgent last",
            sorted(jobs, key=lambda job: (job.urgent, job.minutes)),
            "The urgent jobs come last. The lowest rank is first, and False is lower than True.",
        ),
        Slip(
            "urgency ignored", sorted(jobs, key=lambda job: job.minutes), "Urgency plays no part."
        ),
        Slip(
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

    function(
        waits,
        right,
        _cases(rng),
        [
            unmended(
                since_the_latest, "Whose arrival does `shop.arrived` hold when a repair starts?"
            ),
            Slip(
                "wait equals the clock",
                _starts,
                "Each wait equals the clock. Store the time of arrival when the rider arrives.",
            ),
            Slip(
                "stamped at the start",
                lambda gaps, services: [0] * len(gaps),
                "Every wait is 0: the time of arrival is being noted when the repair starts.",
            ),
            Slip(
                "time in system",
                lambda gaps, services: list(models.queue(gaps, services).times_in_system),
                "Those include the repair. A wait ends when the repair starts.",
            ),
        ],
        name="waits",
        entry="rider {} waits {}",
        hint="Each rider has to carry their own time of arrival.",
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
    function(
        lost_riders,
        right,
        cases,
        [
            unmended(lambda *_: 0, "It gives 0. Is giving up scheduled, and is it counted?"),
            Slip(
                "still served",
                without_leaving,
                "Those who give up are counted, but stay in the line and are served. Remove them.",
            ),
            Slip(
                "served counted",
                lambda gaps, *rest: len(gaps) - right(gaps, *rest),
                "That is the number served.",
            ),
        ],
        name="lost_riders",
        hint="Is the notice due after a delay of `patience`, and cancelled when the repair starts?",
        crash_hint="Give every rider a notice on joining the line, and cancel it when the repair "
        "starts.",
    )
    return "The notice points to the rider, and the rider keeps the notice to cancel it."


def check_forecourt(places: object, its_mean_wait: object) -> str:
    with together():
        number(
            places,
            3,
            [
                Slip("too few", 2, "With that many, more than 10% of the cars drive on."),
                Slip(
                    "too many",
                    4,
                    "That meets the target, but so do fewer. `max_queue` counts no pump.",
                ),
            ],
            name="places",
            hint="Print `turned_away_fraction` for each `max_queue` from 1 up.",
        )
        gaps, fueling = Exponential(mean=4), Uniform(low=2, high=5)
        wait = models.queue(gaps, fueling, capacity=4, customers=300_000, seed=1).mean_wait
        number(
            its_mean_wait,
            wait,
            [Slip("wait of today", 2.6129, "That is the wait with two places.")],
            name="its_mean_wait",
            hint="Take `mean_wait` from the same run, of at least 20,000 cars.",
            within=0.08,
        )
    return (
        "Fewer cars are lost, and those who stay wait half as long again. Room is no faster pump."
    )


def paper_by_hand(given: Cars) -> Paper:
    (starts, gave_up), arrivals = given.fates(), list(accumulate(given.gaps))
    waits = {car: start - arrivals[car] for car, start in starts.items()}
    fates = {**dict.fromkeys(starts, "is served"), **dict.fromkeys(gave_up, "gives up")}
    return Paper(
        "Seven cars",
        "A gas station has one pump, and room for two cars to queue. A car that finds no room "
        "drives on. A driver who has queued for as long as their patience gives up.",
        {
            "How many cars drive on for lack of room?": len(arrivals) - len(fates),
            "How many give up?": len(gave_up),
            "What is the mean wait of those that reach the pump?": sum(waits.values()) / len(waits),
        },
        [
            {
                "car": k + 1,
                "it": fates.get(k, "drives on"),
                "starts": starts.get(k),
                "waits": waits.get(k),
            }
            for k in range(len(arrivals))
        ],
    )


EXERCISES: dict[str, Callable[..., str | None]] = {
    "05-terms": check_terms,
    "05-by-hand": check_by_hand,
    "05-ranked": check_ranked,
    "05-arrival-time": check_arrival_time,
    "05-reneging": check_reneging,
    "05-forecourt": check_forecourt,
}
PAPERS = {"05-by-hand": paper_by_hand}
