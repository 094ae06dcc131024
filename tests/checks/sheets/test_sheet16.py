from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "16-read": [
        (None, "finished = (8, 10, 11)"),
        ("no waiting", "finished = [8, 7, 4]"),
        ("washer kept", "finished = [8, 15, 19]"),
    ],
    "16-patient": [
        (
            None,
            "def patient(sim, desk, doctors, a, b, log):\n    for r, t in ((desk, a), (doctors, "
            "b)):\n        turn = r.request()\n        yield turn\n        yield sim.timeout(t)\n "
            "       r.release(turn)\n    log.append(sim.now)",
        ),
        (
            "desk kept",
            "def patient(sim, desk, doctors, a, b, log):\n    with desk.request() as x:\n        "
            "yield x\n        yield sim.timeout(a)\n        with doctors.request() as y:\n        "
            "    yield y\n            yield sim.timeout(b)\n    log.append(sim.now)",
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
            "def mechanic(sim, a, b, fetch, work, log):\n    for r, t in ((a, fetch), (b, "
            "work)):\n        with r.request() as turn:\n            yield turn\n            "
            "yield sim.timeout(t)\n    log.append(sim.now)",
        ),
    ],
    "16-repairers": [
        (None, "share_running = 78.7"),
        ("too few", "repairers = 2"),
        ("share down", "share_running = 0.212"),
    ],
    "16-own-clinic": [
        ("one too many", (">= 3", "> 3")),
        ("rule left out", ("yield env.timeout(2)", "yield env.timeout(0)")),
    ],
    "16-booths": [
        (None, "fewest_booths, its_share = float(fewest_booths), round(its_share, 3)"),
        ("figure not from the function", "fewest_booths = 5"),
        ("function not right", "def my_center(*case): return case[0]"),
    ],
}
NEEDS = {"16-booths": ["16-own-clinic"]}
SHORT_CUTS = {
    "16-repairers": "repairers, share_running = 3, 0.788",
}


SOLVERS = {
    "16-read": lambda n: [[sum(n[3 : 4 + k]) + n[6 + k] for k in range(3)]],
}


class TestSheet(SheetTests):
    pass
