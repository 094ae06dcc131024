from itertools import accumulate

import numpy as np

from tests.checks.sheets.harness import SheetTests, first_below

ANSWERS = {
    "02-table": [
        (
            None,
            "table = '\\n'.join(';'.join(r.split()).replace('-', '') for r in table.splitlines())",
        ),
        ("timer left at zero", ("3   3        4", "3   0        4")),
        ("timer left at zero", ("7   2        -", "7   2        0")),
        ("counted down too soon", ("3   3        4", "3   3        3")),
        ("swapped cells", ("3   3        4    -", "3 3 - 4")),
        ("skipped a row", ("5   1        2    -\n", "")),
    ],
    "02-count-work": [
        (None, "steps, calculations, wasted_steps = 60 / 0.5, 360.0, 92"),
        ("step of one", "steps = 60"),
        ("a timer left out", "calculations = 240"),
        ("useful steps", "wasted_steps = 28"),
        ("changes for steps", "wasted_steps = 77"),
    ],
    "02-noticed-at": [
        (None, "def noticed_at(x, h): return x + -x % h"),
        ("rounded down", ("ceil", "floor")),
        ("rounded to nearest", ("math.ceil", "round")),
        ("late on a tick", "def noticed_at(x, h): return (x // h + 1) * h"),
        ("steps for time", (") * step", ")")),
    ],
    "02-next-event": [
        (
            "endless",
            "def clock_times(ps, u): return [k / 4 for k in range(1, int(4 * u) + 1) if any(k / 4 % p == 0 for p in ps)]",
        ),
        (
            None,
            "def clock_times(ps, u): yield from "
            "sorted({p * k for p in ps for k in range(1, 99) if p * k <= u})",
        ),
        ("end left out", ("<= until", "< until")),
        ("start included", ("list(periods), []", "list(periods), [0]")),
        ("past the end", ("while min(due) <= until", "t = 0\n    while t < until")),
        (
            "tie visited twice",
            "def clock_times(ps, u): return sorted(p * k for p in ps for k in range(1, 99) if p * "
            "k <= u)",
        ),
        ("endless", ("time + period if", "time if")),
    ],
    "02-drift": [
        ("bug still there", ("left += gaps", "left = gaps")),
        (
            None,
            "def noticed_calls(g, h): return [-(-sum(g[:i+1]) // h) * h for i in range(len(g))]",
        ),
        ("one call per step", ("while left <= 0", "if left <= 0")),
        ("true times", ("noticed.append(t)", "noticed.append(t + left)")),
    ],
    "02-choose-step": [
        (None, "best_step, steps_taken = 1 / 10, 480 / 0.1"),
        ("too coarse", "best_step = 0.25"),
        ("too fine", "best_step = 0.05"),
        ("calculations for steps", "steps_taken = 14400"),
    ],
    "02-step": [
        (None, "best_step, its_error = 1 / 4, f'{its_error:.2%}'"),
        ("divided by sliced", (") / exact", ") / sliced")),
        ("figure not from the function", "best_step = 0.1"),
    ],
    "02-clock-times": [
        (None, ""),
        ("end left out", ("<= until", "< until")),
    ],
}


def timers(n):
    gaps, lengths, rows = iter(n[5:10]), iter(n[10:]), []
    left = [next(gaps), 0, 0]
    for t in range(1, 13):
        left = [max(minutes - 1, 0) for minutes in left]
        if not left[0]:
            left[left.index(0, 1)], left[0] = next(lengths), next(gaps)
        rows.append(" ".join(f"{v:g}" if v else "-" for v in (t, *left)))
    return ["\n".join(rows)]


def work(n):
    gap, _, length, step, until = n
    steps = round(until / step)
    return steps, 3 * steps, steps - until // gap - (until - length) // gap


def slicing_error(step, gaps, services):
    def mean_time(tick):
        free, total = [0, 0], 0
        for came in zip(accumulate(gaps), services, strict=True):
            end = tick(max(tick(came[0]), min(free)) + came[1])
            free, total = [end, max(free)], total + end - tick(came[0])
        return total / len(gaps)

    return mean_time(lambda t: np.ceil(t / step - 1e-9) * step) / mean_time(float) - 1


def step(n):
    errors = {size: slicing_error(size, n.given.gaps, n.given.services) for size in n[:5]}
    return slicing_error, *first_below(errors, n[5])


SOLVERS = {
    "02-step": step,
    "02-table": timers,
    "02-count-work": work,
}


class TestSheet(SheetTests):
    pass
