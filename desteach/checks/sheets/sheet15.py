"""Sheet 15: larger models."""

from collections.abc import Callable
from random import Random

from desteach import models
from desteach.checks.answers import Known, number, numbers, option
from desteach.checks.behavior import Case, behaves_like, draws, unmended
from desteach.checks.problems.studies import Files, Reviews
from desteach.checks.verdict import CheckFailed, Verdict
from desteach.randomness import Uniform

Values = list[float]
RULES = {"A": (20, 60), "B": (40, 60), "C": (60, 100), "D": (100, 140)}


def check_discs(finish_times: object, *, given: Files) -> str:
    right = given.finish_times(given.discs)
    alone = [ask + time for ask, time in zip(given.asked, given.channel, strict=True)]
    numbers(
        "finish_times",
        finish_times,
        right,
        [
            Known(
                "in order of asking",
                given.finish_times(given.asked),
                "The channel goes to the lowest disc number.",
            ),
            Known("no channel queue", alone, "Only one disc can hold the channel at a time."),
            Known(
                "in order of finishing", sorted(right), "Give the times in the order of the files."
            ),
        ],
        "file",
        "When does each ask for the channel? Whenever it is free, who gets it?",
    )
    return "One file asked before another, and was overtaken because its disc has a higher number."


def check_stock(orders: object, *, given: Reviews) -> str:
    first, second, third, fourth = given.demands
    early, late, fixed = first + second, third + fourth, given.S - given.s
    numbers(
        "orders",
        orders,
        [0, early, 0, late],
        [
            Known(
                "level for position",
                [0, early, early + third, 0],
                "The order that is on its way counts too.",
            ),
            Known(
                "level for position",
                [0, early, early + third, late],
                "The order that is on its way counts too.",
            ),
            Known("fixed amount", [0, fixed, 0, fixed], "Order up to S. That is more than S − s."),
        ],
        "review",
        "At each review, add what is on order to the level, and compare the sum with s.",
    )
    return "At month 3 the shelf was below s, and it was still right to order nothing."


def check_nearest(nearest_first: object, *, rng: Random) -> str:
    def right(head: float, cylinders: Values) -> Values:
        left, order = list(cylinders), [head]
        while left:
            order.append(min(left, key=lambda cylinder: abs(cylinder - order[-1])))
            left.remove(order[-1])
        return order[1:]

    cases: list[Case] = [(50, [10, 60, 38, 75]), (5, [])]
    while len(cases) < 10:
        head, *cylinders = rng.sample(range(200), 7)
        if right(head, list(cylinders)) == right(head, list(cylinders[::-1])):  # so no tie decides
            cases.append((head, cylinders))
    behaves_like(
        "nearest_first",
        nearest_first,
        right,
        cases,
        [
            Known(
                "head not moved",
                lambda head, cylinders: sorted(cylinders, key=lambda c: abs(c - head)),
                "The head moves. Measure each distance from the cylinder that was served last.",
            ),
            Known(
                "signed distance",
                lambda head, cylinders: sorted(cylinders),
                "That is simply the lowest first. A distance needs `abs`.",
            ),
        ],
        "Take the nearest, move the head there, remove it from those that are left, and repeat.",
    )
    return "No ranked set could do this, since the ranks would change with every move."


def check_costs(stock_cost: object, *, rng: Random) -> str:
    def with_price(price: Callable[[float], float]) -> Callable[[Values, Values], float]:
        return lambda levels, months: (
            sum(price(level) * length for level, length in zip(levels, months, strict=True))
            / sum(months)
        )

    def right(level: float) -> float:
        return max(level, 0) + 5 * max(-level, 0)

    cases: list[Case] = [([10, -10], [1, 1]), ([30, 5, -4], [0.5, 1, 2.5])]
    cases += [(draws(rng, 5, -20, 40, 1), draws(rng, 5, 0.25, 2)) for _ in range(6)]
    behaves_like(
        "stock_cost",
        stock_cost,
        with_price(right),
        cases,
        [
            unmended(
                lambda *case: right(with_price(float)(*case)),
                "Does a shortage in one month undo the cost of a surplus in another?",
            ),
            Known(
                "negative cost",
                with_price(lambda level: level if level > 0 else 5 * level),
                "A backlog comes out as a gain. Its size is minus the level.",
            ),
            Known(
                "plain mean",
                lambda levels, months: sum(map(right, levels)) / len(levels),
                "Weight each level's cost by how long it lasts.",
            ),
            Known(
                "total",
                lambda levels, months: with_price(right)(levels, months) * sum(months),
                "That is the total. Give the cost per month.",
            ),
        ],
        "Work out the cost of each level first, and average those over time.",
    )
    return "It is the flaw of averages again: the cost of the mean is not the mean cost."


def check_rule(choice: object, its_cost: object) -> str:
    if (chosen := option("choice", choice, tuple(RULES))) != "C":
        slip = "too much" if chosen == "D" else "too little"
        raise CheckFailed("Another rule is cheaper. Have you set the new `lead_time`?", slip)
    leads = Uniform(low=1.75, high=2.25)
    cost = models.inventory(*RULES["C"], lead_time=leads, until=2400, seed=1).total_cost
    advice = "Take `total_cost`, over at least 1,200 months in all."
    slips = [Known("old lead time", 144.5, "That is its cost with the old supplier.")]
    number("its_cost", its_cost, cost, slips, advice, within=0.04)
    return "The stock has to cover the demand until the next order can arrive."


EXERCISES: dict[str, Callable[..., str | Verdict]] = {
    "15-discs": check_discs,
    "15-stock": check_stock,
    "15-nearest": check_nearest,
    "15-costs": check_costs,
    "15-rule": check_rule,
}
