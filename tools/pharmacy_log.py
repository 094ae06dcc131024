"""Generate lesson 20's log: `python -m tools.pharmacy_log`. No real pharmacy was observed."""

from collections.abc import Iterator
from itertools import accumulate, takewhile
from pathlib import Path

import desteach as ds

PATH = Path(__file__).resolve().parent.parent / "lessons/data/pharmacy.csv"
VAN, UNPACKING = 180, 25


def lines() -> Iterator[str]:
    yield "day,arrival,start,end\n"
    for day in range(1, 31):
        gaps = ds.Exponential(mean=5).stream(day, "log's gaps")
        services = ds.Gamma(mean=3.5, sd=1.75).stream(day, "log's services")
        free, van_is_due = 0.0, True
        for arrival in takewhile(lambda t: t < 480, (round(t, 2) for t in accumulate(gaps))):
            if van_is_due and max(arrival, free) >= VAN:
                free, van_is_due = max(free, VAN) + UNPACKING, False
            start = max(arrival, free)
            free = round(start + next(services), 2)
            yield f"{day},{arrival:.2f},{start:.2f},{free:.2f}\n"


if __name__ == "__main__":
    PATH.write_text("".join(lines()), encoding="utf-8", newline="\n")
