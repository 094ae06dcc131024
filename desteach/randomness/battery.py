"""Tests of whether numbers look uniform and independent."""

from collections.abc import Sized
from math import erfc, sqrt
from typing import NamedTuple

import numpy as np

from desteach.randomness import arguments
from desteach.randomness.arguments import Floats
from desteach.randomness.streams import uniforms

LEVEL = 0.001  # a good generator fails one of the six about once in 170 batteries
FEWEST, USUAL, MOST = 300, 100_000, 10_000_000


class Outcome(NamedTuple):
    statistic: float
    p: float
    asks: str

    @property
    def passed(self) -> bool:
        return self.p >= LEVEL


class Battery(dict[str, Outcome]):
    """Each test's outcome, by its name."""

    def __repr__(self) -> str:
        lines = [f"{'test':<20}{'looks at':<34}{'p':>7}"]
        for name, outcome in self.items():
            p = f"{outcome.p:.3f}" if outcome.passed else f"<{LEVEL}"
            verdict = "passes" if outcome.passed else "FAILS"
            verdict += " (too even for chance)" * (outcome.p > 1 - LEVEL and name != "runs")
            lines.append(f"{name:<20}{outcome.asks:<34}{p:>7}  {verdict}")
        return "\n".join(lines)


def battery(source: object, n: int | None = None, *, lag: int = 1) -> Battery:
    """Six tests, on a list of uniforms or on the next n (100,000) from a generator."""
    from scipy import stats

    if n is None:
        n = len(source) if isinstance(source, Sized) else USUAL
    u = uniforms(source=source)(arguments.whole_number("The count of numbers, n,", n, FEWEST, MOST))
    distance = stats.kstest(u, "uniform")
    return Battery(
        {
            "chi-square": _cells(u, 1, "counts in {} bins"),
            "Kolmogorov-Smirnov": Outcome(
                float(distance.statistic), float(distance.pvalue), "the share below each u"
            ),
            "runs": _runs(u),
            "correlation": _correlation(u, arguments.whole_number("lag", lag, 1, len(u) // 2)),
            "pairs": _cells(u, 2, "counts in {0} x {0} squares"),
            "triples": _cells(u, 3, "counts in {0} x {0} x {0} cubes"),
        }
    )


def _cells(u: Floats, dimensions: int, asks: str) -> Outcome:
    """Chi-square on tuples that do not overlap, with ten or more expected in each cell."""
    from scipy import stats

    points = u[: len(u) - len(u) % dimensions].reshape(-1, dimensions)
    side = min(int((len(points) / 10) ** (1 / dimensions) + 1e-9), 100 if dimensions == 1 else 20)
    cells = (points * side).astype(int) @ side ** np.arange(dimensions)
    test = stats.chisquare(np.bincount(cells, minlength=side**dimensions))
    return Outcome(float(test.statistic), float(test.pvalue), asks.format(side))


def _runs(u: Floats) -> Outcome:
    rises, n = np.diff(u) > 0, len(u)
    runs = 1 + int(np.sum(rises[1:] != rises[:-1]))
    z = (runs - (2 * n - 1) / 3) / sqrt((16 * n - 29) / 90)
    return Outcome(runs, two_sided(z), "turns from rising to falling")


def _correlation(u: Floats, lag: int) -> Outcome:
    r = float(np.corrcoef(u[:-lag], u[lag:])[0, 1]) if np.ptp(u[lag:]) * np.ptp(u[:-lag]) else 1.0
    other = "the next" if lag == 1 else f"that {lag} later"
    return Outcome(r, two_sided(r * sqrt(len(u) - lag)), f"each number and {other}")


def two_sided(z: float) -> float:
    """The chance that a standard normal is this far from zero."""
    return erfc(abs(z) / sqrt(2))
