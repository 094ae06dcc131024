"""Who holds each disc and the channel, over time."""

from functools import lru_cache

from desteach import models
from desteach.models.disc_unit_model import DiscUnitResult
from desteach.widgets.drawing.chart import FULL
from desteach.widgets.drawing.explorer import Explorer, control_row, within
from desteach.widgets.drawing.markup import (
    Scale,
    element,
    label,
    numbered,
    panel,
    row,
    say,
    svg,
    x_axis,
)

DISCS, RATES, STARTS = (1, 6, 1), (20, 150, 10), (0, 2000, 20)
SHOWN, UNTIL, LANE = 200, 30_000, 32
LOOKS = {"positioning": "ds-card", "waiting": "ds-late", "transmitting": "ds-solid"}
MEANINGS = ("moving the head", "waiting for the channel", "holding the channel")


@lru_cache(maxsize=8)
def unit(discs: int, rate: int) -> DiscUnitResult:
    return models.disc_unit(discs=discs, arrival_rate=rate / 1000, until=UNTIL, seed=1)


def disc_timeline(discs: int = 3, rate: int = 110) -> Explorer:
    """The disc unit, with `rate` files arriving in a second."""
    return DiscTimeline(within("discs", discs, DISCS), within("rate", rate, RATES))


class DiscTimeline(Explorer):
    def __init__(self, discs: float, rate: float) -> None:
        super().__init__()
        self._discs = self._slider("Discs", discs, DISCS, self._draw)
        self._rate = self._slider("Files per second", rate, RATES, self._draw)
        self._start = self._slider("Show from (ms)", 200, STARTS, self._draw)
        self._lay_out(control_row(self._discs, self._rate), control_row(self._start), self._view)
        self._draw()

    def _draw(self) -> None:
        run = unit(self._discs.value, self._rate.value)
        sentence = (
            f"Over {UNTIL // 1000} seconds a disc is busy {run.disc_utilization:.0%} of the "
            f"time, and the channel {run.channel_utilization:.0%}. A file takes "
            f"{run.mean_time:.0f} ms on average."
        )
        if is_swamped := run.arrived - run.finished > 40:
            sentence += (
                f" The unit cannot keep up: {run.arrived - run.finished:,} files are left over."
            )
        picture = _lanes(run, self._discs.value, self._start.value)
        view = row(panel("Each number is a file", picture))
        self._show(run, say(sentence, is_swamped) + view, f"Disc unit. {sentence}")


def _lanes(run: DiscUnitResult, discs: int, start: int) -> str:
    x, bottom = Scale(start, start + SHOWN, 62, FULL - 12), 30 + LANE * (discs + 1)
    parts = x_axis(bottom, x, numbered(x.ticks(10)), "t (milliseconds)")
    for place, (css, meaning) in enumerate(zip(LOOKS.values(), MEANINGS, strict=True)):
        parts.append(element("rect", css=css, x=62 + 200 * place, y=2, width=16, height=12))
        parts.append(label(84 + 200 * place, 8, meaning, "start", "ds-soft"))
    for lane, name in enumerate([*(f"disc {k + 1}" for k in range(discs)), "channel"]):
        parts.append(label(54, 39 + LANE * lane, name, "end", "ds-strong" * (lane == discs)))
    for span in (s for s in run.spans if s.end > x.low and s.start < x.high):
        left, right = x(max(span.start, x.low)), x(min(span.end, x.high))
        for lane in (span.who - 1, *[discs] * (span.doing == "transmitting")):
            slim = 7 * (span.doing == "waiting")  # so that it differs in shape as well as color
            top = 27 + LANE * lane + slim
            parts.append(
                element(
                    "rect",
                    css=LOOKS[span.doing],
                    x=left,
                    y=top,
                    width=right - left,
                    height=24 - 2 * slim,
                )
            )
            if right - left > 20 and not slim:
                parts.append(
                    label((left + right) / 2, top + 12, span.about.split()[-1], css="ds-tiny")
                )
    return svg(
        FULL, bottom + 34, "A timeline with one lane for each disc, and one for the channel.", parts
    )
