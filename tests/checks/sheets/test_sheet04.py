from itertools import count

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "04-b-or-c": [
        (None, "kind = {event: letter.lower() for event, letter in kind.items()}"),
        ("the night shift begins", "kind['the night shift begins'] = 'C'"),
        ("unloading starts", "kind['unloading starts'] = 'B'"),
    ],
    "04-table": [
        (None, "table = table.lower().replace(' - ', ' idle ')"),
        ("swapped cells", ("6   X2  Y1", "6   Y1  X2")),
        ("stopped within an instant", ("6   X2  Y1", "6   Y1, X2  -")),
        ("stopped within an instant", ("5   -   -       -   X1", "5 - - X1 -")),
        ("skipped a row", ("11  -   X3      -   X2   -   -    1      1\n", "")),
    ],
    "04-c-phase": [
        (
            None,
            "def c_phase(cs):\n"
            "    for can, act in cs:\n"
            "        if can():\n"
            "            print(act.__name__, act())\n"
            "            return c_phase(cs)",
        ),
        ("stopped too soon", ("started = True\n                break", "pass")),
        ("not from the top", ("                break\n", "")),
        ("action not called", "def c_phase(cs): [act for can, act in cs if can()]"),
        ("condition not tested", "def c_phase(cs): [act() for can, act in cs if can]"),
    ],
    "04-garage": [
        (
            None,
            (
                "len(shop.queue) > 0 and shop.free_mechanics > 0 and shop.free_lifts > 0",
                "all([shop.queue, shop.free_mechanics, shop.free_lifts])",
            ),
        ),
        ("lifts ignored", (" and shop.free_lifts > 0", "")),
        ("mechanics ignored", ("shop.free_mechanics -= 1", "pass")),
        (
            "end never scheduled",
            ("sim.schedule(shop.queue.pop(0), end_repair)", "shop.queue.pop(0)"),
        ),
        ("lift counted twice", ("pop(0), end", "pop(0) + 2, end")),
        ("empty", ("return len(", "len(")),
        ("endless", ("queue.pop(0)", "queue[0]")),
    ],
    "04-car-wash": [
        (None, ("site.wet > 0 and not site.dryer_busy", "not (site.dryer_busy or site.wet == 0)")),
        ("waits for both", ("not site.dryer_busy", "not site.dryer_busy and not site.washer_busy")),
        ("dryer never busy", (" and not site.dryer_busy", "")),
    ],
    "04-upgrade": [
        (None, "upgrade, new_mean_time = 'Router', 6.98"),
        ("biggest saving", "upgrade = 'op1'"),
        ("wrong path", "upgrade = 'op2'"),
        ("before the upgrade", "new_mean_time = 16.98"),
    ],
    "04-own-shop": [
        ("order", ("lambda job: repairs", "lambda job: -repairs")),
        ("rule left out", ("schedule(2,", "schedule(0,")),
    ],
    "04-benches": [
        (None, "fewest_benches, its_mean_time = float(fewest_benches), round(its_mean_time, 3)"),
        ("figure not from the function", "fewest_benches = 1"),
        ("function not right", "def my_workshop(*case): return case[0]"),
    ],
}
NEEDS = {"04-benches": ["04-own-shop"]}


def three_phases(n):
    gap, takes = {"X": n[0], "Y": n[2]}, [n[4], n[6], n[8]]
    queues, busy, done, numbers = [[], [], []], [None] * 3, [0, 0], {k: count(1) for k in gap}
    events, rows = [(gap["X"], "X"), (gap["Y"], "Y")], []
    while (t := min(time for time, _ in events)) <= 12:
        for event in [e for e in events if e[0] == t]:
            events.remove(event)
            if (what := event[1]) in gap:
                queues[0].append(f"{what}{next(numbers[what])}")
                events.append((t + gap[what], what))
                continue
            if what == 0:
                queues[1 + (busy[0][0] == "Y")].append(busy[0])
            else:
                done[what - 1] += 1
            busy[what] = None
        for k in range(3):
            if queues[k] and not busy[k]:
                busy[k] = queues[k].pop(0)
                events.append((t + takes[k], k))
        cells = [c or "-" for k in range(3) for c in (",".join(queues[k]), busy[k])]
        rows.append(" ".join([f"{t:g}", *cells, *map(str, done)]))
    assert len(rows) == 1 + n[-1]
    return ["\n".join(rows)]


SOLVERS = {
    "04-table": three_phases,
}


class TestSheet(SheetTests):
    pass
