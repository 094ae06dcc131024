"""The settings that were tried, each with its intervals as numbers and as bars."""

from collections.abc import Sequence

from desteach.analysis.intervals import Interval
from desteach.widgets.drawing.markup import Scale, clip, element, path, span, svg
from desteach.widgets.explorers.what_if.trials import Trial

BAR = 110


def label_of(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return clip(str(getattr(value, "__name__", value)), 30)


def written(interval: Interval | None) -> str:
    return "{} ({} to {})".format(*interval.written()) if interval else "-"


def history(trials: Sequence[Trial], current: Trial, indicators: Sequence[str]) -> str:
    """One table for each indicator. All its bars are on one scale."""
    tables = []
    for name in indicators:
        intervals = [trial.interval(name) for trial in trials]
        ends = [end for each in intervals if each for end in each] or [0]
        scale = Scale(min(ends), max(ends), 5, BAR - 5)
        heads = [
            *current.settings,
            "runs",
            f"{name} (95% interval)",
            "as a picture",
            "change from the first",
        ]
        rows = []
        for trial, interval in zip(trials, intervals, strict=True):
            change = None if trial is trials[0] else trial.interval(name, trials[0])
            runs = "failed" if trial.error else str(interval.n if interval else len(trial.outcomes))
            texts = [*map(label_of, trial.settings.values()), runs, written(interval)]
            verdict = "" if not change else " unclear" * (0 in change and change.half_width > 0)
            cells = [
                *map(span, texts),
                _bar(interval, scale),
                span(written(change)) + span(verdict, "ds-soft"),
            ]
            rows.append(
                element(
                    "tr", "".join(element("td", c) for c in cells), "ds-now" * (trial is current)
                )
            )
        head = element("tr", "".join(element("th", span(text)) for text in heads))
        table = element("table", element("thead", head) + element("tbody", "".join(rows)))
        tables.append(element("div", table, "ds-sheet", style="margin-bottom:6px;overflow-x:auto"))
    return "".join(tables)


def _bar(interval: Interval | None, scale: Scale) -> str:
    if not interval:
        return ""
    line = path([(scale(interval.low), 8), (scale(interval.high), 8)], "ds-curve")
    dot = element("circle", css="ds-dot", cx=float(scale(interval.estimate)), cy=8, r=3.5)
    return element("div", svg(BAR, 16, written(interval), [line, dot]), style=f"width:{BAR}px")
