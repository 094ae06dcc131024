from statistics import fmean

import simpy

from tests.checks.sheets.harness import SheetTests

ANSWERS = {
    "05-terms": [
        (None, "role['Noor'] = 'Permanent Entity'"),
        ("Noor", "role['Noor'] = 'temporary entity'"),
        ("the line", "role['the line'] = 'attribute'"),
    ],
    "05-cars": [
        (None, "mean_wait = '1,25'"),
        ("not cancelled", "reneged = 3"),
        ("all cars", "mean_wait = 0.71"),
        ("reneging counted", "mean_wait = (0 + 4 + 4.5 + 1.5 + 1 + 0) / 6"),
    ],
    "05-ranked": [
        (
            None,
            "def make_queue(sim): return ds.Set(sim, rank=lambda j: j.minutes - 1e9 * j.urgent)",
        ),
        ("urgent last", ("not job.urgent", "job.urgent")),
        ("urgency ignored", ("not job.urgent, ", "")),
        ("not ranked", "def make_queue(sim): return ds.Set(sim)"),
        ("crash", ("job.minutes", "job.time")),
    ],
    "05-arrival-time": [
        ("forbidden call", "def waits(g, s): return ds.models.queue(g, s).waits"),
        (None, ("arrived=sim.now", "arrived=sum(gaps[: len(result) + len(line) + 1])")),
        ("wait equals the clock", ("arrived=sim.now", "arrived=0")),
        (
            "stamped at the start",
            ("rider = line.pop()\n", "rider = line.pop()\n            rider.arrived = sim.now\n"),
        ),
        ("time in system", ("- rider.arrived", "- rider.arrived + rider.minutes")),
    ],
    "05-reneging": [
        (
            None,
            (
                "        line.remove(rider)\n        shop.lost += 1",
                "        shop.lost += rider in line\n        line.remove(rider)",
            ),
        ),
        ("crash", ("sim.cancel(rider.notice)", "pass")),
        ("still served", ("line.remove(rider)", "pass")),
        ("served counted", ("return shop.lost", "return len(gaps) - shop.lost")),
    ],
    "05-forecourt": [
        (None, "its_mean_wait = 4.1"),
        ("too few", "places = 2"),
        ("too many", "places = 4"),
    ],
    "05-own-station": [
        ("order", ('"line")', '"line", discipline="lifo")')),
        ("crash", ("sim.cancel(car.notice)", "pass")),
        ("wrong", ("< places", "<= places")),
    ],
    "05-places": [
        (None, "fewest_places, its_share = float(fewest_places), round(its_share, 3)"),
        ("figure not from the function", "fewest_places = 1"),
        ("function not right", "def my_station(*case): return case[0]"),
    ],
}
NEEDS = {"05-places": ["05-own-station"]}
SHORT_CUTS = {
    "05-forecourt": "places, its_mean_wait = 3, 3.95",
}


def cars(n):
    env, result = simpy.Environment(), []
    pump = simpy.Resource(env)

    def car(time, fueling, patience):
        yield env.timeout(time)
        if len(pump.queue) == 2:
            return result.append("full")
        with pump.request() as turn:
            if turn not in (yield turn | env.timeout(patience)):
                return result.append("gone")
            result.append(env.now - time)
            yield env.timeout(fueling)

    for times in zip(n[7:14], n[14:21], n[21:], strict=True):
        env.process(car(*times))
    env.run()
    served = [wait for wait in result if not isinstance(wait, str)]
    return result.count("full"), result.count("gone"), round(fmean(served), 2)


SOLVERS = {
    "05-cars": cars,
}


class TestSheet(SheetTests):
    pass
