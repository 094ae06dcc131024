"""From a column of a file to the values that are fitted, and a word on how it was read."""

from dataclasses import dataclass

import numpy as np

from desteach.data.files import Series, Settings
from desteach.data.files.problems import quoted
from desteach.randomness import Floats


@dataclass(frozen=True)
class Observations:
    values: Floats
    unit: str
    reading: str


def observations(series: Series, settings: Settings) -> Observations:
    """Durations as they are, and arrival times as the gaps between them."""
    unit = "seconds" if series.in_seconds else "units of the file"
    what = f"Column {quoted(series.name)}" + (
        f", {quoted(settings.where)}" if settings.where else ""
    )
    if series.kind == "durations":
        return Observations(series.values, unit, f"{what}: read as durations, in {unit}.")
    doubt = ' If they are durations that were sorted, say kind="durations".' * (not settings.kind)
    gaps = np.diff(np.sort(series.values))
    noise = 4 * np.spacing(abs(series.values).max())  # what the subtraction leaves in the last bits
    gaps = np.round(gaps, -int(np.ceil(np.log10(noise))) - 1) if gaps.any() else gaps
    said = f"{what}: read as arrival times. The fit is of the gaps between them, in {unit}.{doubt}"
    is_break = (
        gaps > max(3600, 30 * np.quantile(gaps, 0.9, method="lower")) if len(gaps) else gaps > 0
    )
    if series.in_seconds and is_break.any():
        said += (
            f" Left out as breaks in the observation: {is_break.sum():,} gap(s) of over "
            f"{int(gaps[is_break].min() // 3600)} hour(s), far longer than the rest."
        )
        gaps = gaps[~is_break]
    return Observations(gaps, unit, said)
