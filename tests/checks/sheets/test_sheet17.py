import numpy as np

import desteach as ds
from tests.checks.sheets.harness import SheetTests, cells, namespace_after

ANSWERS = {
    "17-estimate": [
        (None, "channel_load = '62.5%'"),
        ("one passage", "channel_load = 0.31"),
        ("load of one", "most_ferries = 16"),
    ],
    "17-overlap": [
        (
            None,
            "def most_at_once(s, e): return max(sum(a <= t for a in s) - sum(b <= t for b in e) "
            "for t in s)",
        ),
        ("start left out", ("start <= t < end", "start < t < end")),
        ("wrong end open", ("start <= t < end", "start < t <= end")),
    ],
    "17-rule": [
        (
            None,
            "def incoming_first(w): return max(w, key=lambda f: (not f.leaving, f.kind, -f.since))",
        ),
        ("trains last", ("!=", "==")),
        ("leaving first", ("(ferry.leaving", "(not ferry.leaving")),
    ],
    "17-effect": [
        (None, "change = ds.confidence_interval([-0.02, -0.025] * 6)"),
        ("wrong way round", "change = ds.confidence_interval([0.02, 0.025] * 6)"),
        ("too few runs", "change = ds.confidence_interval([-0.02, -0.025])"),
    ],
    "17-recommend": [
        (None, "claim = 'B'"),
        ("too tight", "best_leg = 80"),
        ("claim a", "claim = 'a'"),
    ],
    "17-own-terminal": [
        ("rule left out", ("not booked[car]", "0")),
        ("rule left out", ("schedule(2,", "schedule(0,")),
        ("wrong", ("min(port.line, key=lambda car: not booked[car])", "port.line[-1]")),
    ],
    "17-change": [
        (None, ("factor * next(ferry.sailings)", "next(ferry.sailings) / (1 / factor)")),
        ("change 1 missing", ("0.95", "1")),
        ("change 2 missing", ("1.3", "0")),
        ("wrong", ("> 3", "> 6")),
    ],
    "17-timetable": [
        (None, "evidence = [100 * end for end in evidence]"),
        ("interval not from the function", "evidence = ds.confidence_interval([0.96, 0.98] * 5)"),
        ("warm-up kept", ("len(delays) // 2", "0")),
        ("misses the target", ("= 92", "= 88")),
    ],
}
NEEDS = {"17-timetable": ["17-change"]}
SHORT_CUTS = {
    "17-effect": "",
    "17-recommend": "best_leg, evidence, claim = 84, ds.confidence_interval([0.975, 0.99] * 5), 'b'",
}


def changed(n):
    """The lesson's code, as it is on the blank sheet, with this student's two changes made in it."""
    ferries, _, late, percent, _, pause = n
    code, factor = cells("17-change", is_blank=True)["17-change-answer"], 1 - percent / 100
    sails = f"next(ferry.sailings) * ({factor} if getattr(ferry, 'late', 0) > {late} else 1)"
    loads = f"next(ferry.loadings) * ({factor} if ferry.due - sim.now < {late} else 1)"
    frees = "setattr(harbor, 'free_berths', harbor.free_berths + 1) or hand_out_channel(harbor)"
    for word, old, new in (
        ("faster", "next(ferry.sailings)", sails),
        ("faster", "ferry.due += leg", "ferry.late, ferry.due = delays[-1], ferry.due + leg"),
        ("crew", "next(ferry.loadings)", loads),
        (
            "waves",
            "free_channel(harbors[ferry.side])\n        sail",
            f"sim.schedule({pause}, free_channel, harbors[ferry.side])\n        sail",
        ),
        ("inspected", "harbor.free_berths += 1", f"sim.schedule({pause}, lambda: {frees})"),
    ):
        code = code.replace(old, new) if word in n.given.text else code
    return namespace_after("17-change", code) | {"ferries": int(ferries)}


def timetable(n):
    names = changed(n)

    def on_time(seed, leg):
        delays = names["route"](*names["inputs"](names["ferries"], seed), 1, leg, 28 * 1440)
        return np.mean(np.array(delays[len(delays) // 2 :]) <= 5)

    for leg in (leg for leg in range(72, 133, 4) if on_time(0, leg) > 0.7):
        if (found := ds.confidence_interval([on_time(seed, leg) for seed in range(10)])).low > 0.9:
            return on_time, leg, found
    raise AssertionError("No leg will do.")


SOLVERS = {
    "17-change": lambda n: [changed(n)["route"]],
    "17-timetable": timetable,
    "17-estimate": lambda n: (
        round(n[0] * n[1] / n[2], 3),
        max(k for k in range(99) if k * n[1] < n[2]),
    ),
}


class TestSheet(SheetTests):
    pass
