"""Batch means: how long a batch must be before the interval can be trusted."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from desteach import models
from desteach.analysis import autocorrelation
from desteach.randomness import Exponential, Floats
from desteach.widgets.drawing.chart import THIRD, Chart
from desteach.widgets.drawing.explorer import Explorer, control_row
from desteach.widgets.drawing.markup import panel, row, say
from desteach.widgets.explorers.coverage import SHOWN, Intervals, draw_intervals, t_intervals

CUSTOMERS, EXACT, LAGS = 20_000, 16, 8
SIZES = (1, 5, 20, 50, 100, 200, 500, 1000, 2000)


@dataclass(frozen=True)
class Batched:
    intervals: Intervals
    correlations: Floats  # of the batch means, at each lag, averaged over the runs
    sentence: str


@cache
def _waits() -> Floats:
    gaps, services = Exponential(mean=5), Exponential(mean=4)
    runs = (models.queue(gaps, services, customers=CUSTOMERS + 500, seed=s) for s in range(SHOWN))
    return np.array([run.waits[500:] for run in runs])


@cache
def batched(size: int) -> Batched:
    means = _waits().reshape(SHOWN, -1, size).mean(axis=2)
    intervals = t_intervals(means, 0.95, EXACT)
    correlations = np.mean([autocorrelation(run, LAGS) for run in means], axis=0)
    sentence = (
        f"Each run's {CUSTOMERS:,} waits are cut into {CUSTOMERS // size:,} batches of {size:,}. "
        f"Neighboring batch means have a correlation of {correlations[1]:.2f}. Of {SHOWN} "
        f"intervals that claim 95%, {intervals.hits()} hold the true mean."
    )
    return Batched(intervals, correlations, sentence)


def batches(size: int = 1) -> Explorer:
    """100 long runs of Ada's cart, each with an interval from batches of this `size`."""
    return Batches(size)


class Batches(Explorer):
    def __init__(self, size: int) -> None:
        super().__init__()
        self._size = self._notches("Customers in a batch", SIZES, size, self._draw)
        self._lay_out(control_row(self._size), self._view)
        self._draw()

    def _draw(self) -> None:
        data = batched(self._size.value)
        lags = Chart(
            (THIRD, 290),
            (0.5, LAGS + 0.5),
            (-0.2, 1),
            ("lag (batches apart)", "correlation"),
            whole_x=True,
        )
        for lag in range(1, LAGS + 1):
            lags.line([lag, lag], [0, data.correlations[lag]])
        lags.dots(np.arange(1, LAGS + 1), data.correlations[1:], size=8)
        runs = Chart((540, 290), (0, SHOWN + 1), (10, 24), ("run", "mean wait (minutes)"))
        draw_intervals(runs, data.intervals)
        runs.legend(("ds-guide", "true mean"), ("ds-miss", "misses it"))
        view = row(
            panel("Autocorrelation", lags.html("The correlation of batch means at each lag.")),
            panel("Each run's interval", runs.html(data.sentence), style="flex-grow:6"),
        )
        self._show(data, say(data.sentence) + view, f"Batch means. {data.sentence}")
