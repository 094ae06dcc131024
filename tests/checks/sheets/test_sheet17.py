from tests.checks.sheets.harness import SheetTests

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
}
SHORT_CUTS = {
    "17-effect": "",
    "17-recommend": "best_leg, evidence, claim = 84, ds.confidence_interval([0.975, 0.99] * 5), 'b'",
}


SOLVERS = {
    "17-estimate": lambda n: (
        round(n[0] * n[1] / n[2], 3),
        max(k for k in range(99) if k * n[1] < n[2]),
    ),
}


class TestSheet(SheetTests):
    pass
