"""Sheets 15 to 17."""

ANSWERS = {
    "15-discs": [
        (None, "finish_times = (7.0, 14.0, 10.0)"),
        ("in order of asking", "finish_times = [7, 11, 14]"),
        ("no channel queue", "finish_times = [7, 7, 8]"),
    ],
    "15-stock": [
        (None, "orders = [o and 50 - p for o, p in zip([0, 1, 0, 1], [32, 12, 42, 15])]"),
        ("level for position", "orders = [0, 38, 46, 35]"),
        ("fixed amount", "orders = [0, 30, 0, 30]"),
    ],
    "15-nearest": [
        (
            None,
            "def nearest_first(h, c):\n    if not c: return []\n    n = sorted(c, key=lambda x: (x - h) ** 2)\n    return n[:1] + nearest_first(n[0], n[1:])",
        ),
        ("head not moved", "def nearest_first(h, c): return sorted(c, key=lambda x: abs(x - h))"),
        ("signed distance", ("abs(cylinder - head)", "cylinder - head")),
    ],
    "15-costs": [
        (
            None,
            "def stock_cost(x, m): return sum(max(a, -5 * a) * b for a, b in zip(x, m)) / sum(m)",
        ),
        ("negative cost", ("5 * max(-level, 0) for", "5 * min(level, 0) for")),
        ("total", ("zip(costs, months)) / sum(months)", "zip(costs, months))")),
    ],
    "15-rule": [
        (None, "its_cost = 124"),
        ("too little", "choice = 'A'"),
        ("old lead time", "its_cost = 145"),
    ],
    "16-read": [
        (None, "finished = (8, 10, 11)"),
        ("no waiting", "finished = [8, 7, 4]"),
        ("washer kept", "finished = [8, 15, 19]"),
    ],
    "16-patient": [
        (
            None,
            "def patient(sim, desk, doctors, a, b, log):\n    for r, t in ((desk, a), (doctors, b)):\n        turn = r.request()\n        yield turn\n        yield sim.timeout(t)\n        r.release(turn)\n    log.append(sim.now)",
        ),
        (
            "desk kept",
            "def patient(sim, desk, doctors, a, b, log):\n    with desk.request() as x:\n        yield x\n        yield sim.timeout(a)\n        with doctors.request() as y:\n            yield y\n            yield sim.timeout(b)\n    log.append(sim.now)",
        ),
        (
            "doctors not requested",
            ("with doctors.request() as turn:\n        yield turn", "if True:"),
        ),
        ("crash", ("yield sim.timeout(at_desk)", "sim.timeout(at_desk)")),
    ],
    "16-yield": [
        (None, ("yield sim.process(cleaning())", "yield from cleaning()")),
        ("not waited for", ("yield sim.process", "sim.process")),
        ("no cooling", ("yield sim.timeout(2)", "pass")),
    ],
    "16-deadlock": [
        (
            None,
            (
                "range(2):\n        sim.process(mechanic(sim, stand, wrench",
                "range(2):\n        sim.process(mechanic(sim, wrench, stand",
            ),
        ),
        ("tools not held", ("ds.Resource(sim, name", "ds.Resource(sim, 2, name")),
        (
            "first tool put down",
            "def mechanic(sim, a, b, fetch, work, log):\n    for r, t in ((a, fetch), (b, work)):\n        with r.request() as turn:\n            yield turn\n            yield sim.timeout(t)\n    log.append(sim.now)",
        ),
    ],
    "16-repairers": [
        (None, "share_running = 78.7"),
        ("too few", "repairers = 2"),
        ("share down", "share_running = 0.212"),
    ],
    "17-estimate": [
        (None, "channel_load = '62.5%'"),
        ("one passage", "channel_load = 0.31"),
        ("load of one", "most_ferries = 16"),
    ],
    "17-overlap": [
        (
            None,
            "def most_at_once(s, e): return max(sum(a <= t for a in s) - sum(b <= t for b in e) for t in s)",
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
