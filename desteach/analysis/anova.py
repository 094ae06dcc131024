"""One-way analysis of variance: could all these designs have the same mean?"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from desteach.analysis.comparison import Comparison
from desteach.analysis.intervals import results, spread


@dataclass(frozen=True)
class Anova:
    between: float  # the mean square between the groups
    within: float
    degrees: tuple[int, int]
    F: float
    p: float

    def __repr__(self) -> str:
        p = f"p = {self.p:.3f}" if self.p >= 0.001 else "p < 0.001"
        return (
            f"F = {self.between:.4g} between / {self.within:.4g} within = {self.F:.3g}, with "
            f"{self.degrees[0]} and {self.degrees[1]} degrees of freedom: {p}"
        )


def anova(groups: object, indicator: str | None = None) -> Anova:
    """`groups` is a comparison made with `common=False`, or a list or a dict of lists of values."""
    from scipy.special import fdtrc

    if isinstance(groups, Comparison):
        if groups.common:
            raise ValueError(
                "One-way ANOVA needs independent groups, and these share their random numbers. "
                "Compare with common=False, or use the paired difference."
            )
        groups = [groups._pick(design, indicator) for design in groups.designs]
    elif indicator is not None:
        raise TypeError("indicator= picks from a comparison. Plain lists have none: leave it out.")
    if not isinstance(groups, Iterable):
        raise TypeError("groups must be a comparison, or one list of values for each design.")
    samples = [
        results("values", g) for g in (groups.values() if isinstance(groups, Mapping) else groups)
    ]
    if len(samples) < 2:
        raise ValueError("ANOVA compares two or more groups. Give a list of values for each.")
    everything = np.concatenate(samples)
    degrees = len(samples) - 1, len(everything) - len(samples)
    between = sum(len(x) * float(x.mean() - everything.mean()) ** 2 for x in samples) / degrees[0]
    within = sum((len(x) - 1) * spread(x) ** 2 for x in samples) / degrees[1]
    if not within:
        raise ValueError("The values within each group are all equal. Does each run use its seed?")
    return Anova(
        between, within, degrees, between / within, float(fdtrc(*degrees, between / within))
    )
