"""Same means, growing variability: what it does to the waits at one server."""

from dataclasses import dataclass
from functools import lru_cache

import ipywidgets as w
import numpy as np
from matplotlib.ticker import MaxNLocator

from desteach import models
from desteach.randomness import Constant, Distribution, Floats, Gamma
from desteach.widgets.explorer import WHOLE_LABEL, Explorer, control_row
from desteach.widgets.markup import say
from desteach.widgets.plots import BLUE, ORANGE, Plot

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
        look = {"style": WHOLE_LABEL, "readout_format": ".1f", "continuous_update": False}
        self._spread, self._service = (
            self._add(w.FloatSlider(**look, layout={"flex": "1 1 390px"}, **options), self._draw)
            for options in (
                {"value": spread, "max": 1.5, "description": "Variability (sd ÷ mean)"},
                {"value": 4, "min": 2, "max": 4.8, "description": "Mean service (minutes)"},
            )
        )
        others = self._button("Other customers", self._reseed, icon="random")

        self._plot = plot = Plot(860, 320)
        self._times = plot.axes(
            (0.07, 0.16, 0.25, 0.74), "Service times", "minutes", "% of customers"
        )
        self._waits = plot.axes(
            (0.41, 0.16, 0.57, 0.74),
            f"Waits of the first {SHOWN} customers",
            "customer, in order of arrival",
            "wait (minutes)",
        )
        self._bars = self._times.stairs(np.zeros(len(EDGES) - 1), EDGES, fill=True, color=BLUE)
        self._mean_service = self._times.axvline(
            4, color=ORANGE, linestyle="--", linewidth=2, label="mean"
        )
        self._each = self._waits.stairs(
            np.zeros(SHOWN), np.arange(SHOWN + 1), fill=True, color=BLUE
        )
        self._mean_wait = self._waits.axhline(
            0,
            color=ORANGE,
            linestyle="--",
            linewidth=2,
            label=f"mean of all {CUSTOMERS:,}",
            clip_on=False,
        )
        self._times.set_xlim(-0.25, 15)
        self._times.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        self._waits.set_xlim(0, SHOWN)
        for axes in (self._times, self._waits):
            axes.legend(loc="upper right", frameon=False)

        self._lay_out(control_row(self._spread, self._service, others), self._view)
        self._draw()

    def _draw(self) -> None:
        service = round(self._service.value, 1)
        data = outcome(round(self._spread.value, 2), service, self._seed)
        first, mean = data.waits[:SHOWN], data.waits.mean()
        self._bars.set_data(data.shares)
        self._mean_service.set_xdata([service, service])
        self._times.set_ylim(0, 1.2 * data.shares.max())
        self._each.set_data(first)
        self._mean_wait.set_ydata([mean, mean])
        # A scale that moves in jumps lets the eye see the waits grow.
        needed = 1.12 * max(first.max(), mean)
        self._waits.set_ylim(0, next((top for top in CEILINGS if top >= needed), needed))
        picture = self._plot.as_html(
            f"A histogram of the service times, and the waits of the first {SHOWN} customers, "
            f"which reach {first.max():.0f} minutes."
        )
        self._show(data, say(data.sentence) + picture, f"Variability. {data.sentence}")
