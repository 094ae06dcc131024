"""Same means, growing variability: what it does to the waits at one server."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from desteach import models
from desteach.randomness import Constant, Distribution, Floats, Gamma
from desteach.widgets.drawing.chart import THIRD, Chart
from desteach.widgets.drawing.explorer import Explorer, control_row
from desteach.widgets.drawing.markup import panel, row, say

MEAN_GAP = 5
CUSTOMERS, SHOWN = 10_000, 300
EDGES = np.arange(0, 15.01, 0.5) - 0.25  # of the bars: each is centered on a half minute
CEILINGS = (10, 25, 50, 100, 250, 500, 1000, 2500)


@dataclass(frozen=True)
class Outcome:
    shares: Floats  # of the service times, in percent, for each bar
    waits: Floats
    sentence: str


def durations(mean: float, spread: float) -> Distribution:
    return Gamma(mean=mean, sd=spread * mean) if spread else Constant(mean)


@lru_cache(maxsize=64)
def outcome(spread: float, mean_service: float, seed: int) -> Outcome:
    service = durations(mean_service, spread)
    waits = models.queue(durations(MEAN_GAP, spread), service, customers=CUSTOMERS, seed=seed).waits
    sentence = (
        f"A customer every {MEAN_GAP} minutes and {mean_service:g} minutes of service, on average: "
        f"the server is busy {mean_service / MEAN_GAP:.0%} of the time. Of {CUSTOMERS:,} "
        f"customers, {np.mean(waits > 0):.0%} have to wait. The mean wait is {waits.mean():.1f} "
        f"minutes, and the longest is {waits.max():.0f}."
    )
    return Outcome(100 * np.diff(service.cdf(EDGES)), waits, sentence)


def variability(spread: float = 0.0) -> Explorer:
    """One server whose mean times stay put while their variability, sd / mean, grows."""
    if not isinstance(spread, int | float) or not 0 <= spread <= 1.5:
        raise ValueError(f"spread is sd / mean, from 0 to 1.5, but it is {spread!r}.")
    return Variability(spread)


class Variability(Explorer):
    def __init__(self, spread: float) -> None:
        super().__init__()
        self._spread = self._slider("Variability (sd ÷ mean)", spread, (0, 1.5, 0.1), self._draw)
        self._service = self._slider("Mean service (minutes)", 4, (2, 4.8, 0.1), self._draw)
        others = self._button("Other customers", self._reseed, icon="random")
        self._lay_out(control_row(self._spread), control_row(self._service, others), self._view)
        self._draw()

    def _draw(self) -> None:
        service = round(self._service.value, 1)
        data = outcome(round(self._spread.value, 2), service, self._seed)
        view = row(
            panel("Service times", _services(data, service)),
            panel(f"Waits of the first {SHOWN} customers", _waits(data), style="flex-grow:6"),
        )
        self._show(data, say(data.sentence) + view, f"Variability. {data.sentence}")


def _services(data: Outcome, mean: float) -> str:
    top = 1.2 * data.shares.max()
    chart = Chart((THIRD, 300), (EDGES[0], 15), (0, top), ("minutes", "% of customers"))
    chart.bars(EDGES, data.shares)
    chart.upright(mean, "ds-tail")
    chart.legend(("ds-tail", "mean"))
    return chart.html("A histogram of the service times, with their mean marked.")


def _waits(data: Outcome) -> str:
    first, mean = data.waits[:SHOWN], float(data.waits.mean())
    needed = 1.12 * max(first.max(), mean)
    # A scale that moves in jumps lets the eye see the waits grow.
    top = next((top for top in CEILINGS if top >= needed), needed)
    titles = ("customer, in order of arrival", "wait (minutes)")
    chart = Chart((540, 300), (0, SHOWN), (0, top), titles)
    chart.bars(np.arange(SHOWN + 1.0), first)
    chart.level(mean, "ds-tail")
    chart.legend(("ds-tail", f"mean of all {CUSTOMERS:,}"))
    return chart.html(f"The first {SHOWN} waits, which reach {first.max():.0f} minutes.")
