"""Two more solutions of the shuttle and of the print shop: one with no event list, one in SimPy."""

from contextlib import suppress
from math import inf

import simpy


def _fill(bus, sizes, stop, aboard):
    """Who gets in now, and whether the bus then leaves at once."""
    new = []
    for i in stop[:]:
        if sum(sizes[j] for j in aboard + new) + sizes[i] <= bus.seats:
            new.append(i)
            stop.remove(i)
        elif not bus.skips:
            break
    aboard += new
    taken = sum(sizes[i] for i in aboard)
    return new, taken == bus.seats or taken >= bus.enough or (bus.leaves_if_refused and bool(stop))


def shuttle_by_scanning(bus, c):
    arrivals, left = c["arrivals"], [None] * len(c["arrivals"])
    now, back_at, due, stop, aboard = -1, 0, inf, [], []
    while True:
        moments = [*arrivals, *(arrivals[i] + bus.patience for i in stop), back_at, due]
        if (now := min([t for t in moments if t > now], default=inf)) == inf:
            return left
        stop[:] = [i for i in stop if arrivals[i] + bus.patience > now]
        if now in arrivals and len(stop) < bus.line:
            stop.append(arrivals.index(now))
        if now >= back_at:
            new, at_once = _fill(bus, c["sizes"], stop, aboard)
            if new and (bus.restarts or due == inf):
                due = now + bus.delay
            if at_once or due == now:
                left = [now + bus.trip if i in aboard else t for i, t in enumerate(left)]
                back_at, due, aboard = now + bus.trip + bus.back, inf, []


def shuttle_in_simpy(bus, c):
    env, left, stop = simpy.Environment(), [None] * len(c["arrivals"]), []
    news = [env.event()]

    def tell():
        news[0].succeed()
        news[0] = env.event()

    def group(i):
        yield env.timeout(c["arrivals"][i])
        if len(stop) < bus.line:
            stop.append(i)
            tell()
            yield env.timeout(min(bus.patience, 1e9))
            if i in stop:
                stop.remove(i)
                tell()

    def driver():
        while True:
            aboard, timer = [], env.event()
            while not timer.processed:
                new, at_once = _fill(bus, c["sizes"], stop, aboard)
                if at_once:
                    break
                if new and (bus.restarts or new == aboard):
                    timer = env.timeout(bus.delay)
                yield news[0] | timer
            yield env.timeout(bus.trip)
            for i in aboard:
                left[i] = env.now
            yield env.timeout(bus.back)

    env.process(driver())
    for i in range(len(left)):
        env.process(group(i))
    env.run()
    return left


def line_by_scanning(shop, c):
    everyone = range(len(c["arrivals"]))
    state, until, left = ["coming"] * len(everyone), list(c["arrivals"]), [None] * len(everyone)
    since, now, stop_from = {}, -1, shop.stop_at

    def among(*states):
        return sorted((i for i in everyone if state[i] in states), key=lambda i: since.get(i, 0))

    while True:
        moments = [*until, stop_from, stop_from + shop.stop_for]
        if (now := min([t for t in moments if t > now], default=inf)) == inf:
            return left
        for i in (i for i in everyone if until[i] == now):
            since[i] = now
            if state[i] == "coming" and (c["urgent"][i] or len(among("waiting")) < shop.line):
                state[i], until[i] = "waiting", inf if c["urgent"][i] else now + shop.patience
            elif state[i] == "printing" and c["extras"][i]:
                state[i] = "blocked"
            else:
                state[i], left[i] = "gone", now if state[i] in ("printing", "binding") else None
        for i in among("binding") if now == shop.stop_at else ():
            if shop.stop == "waits":
                stop_from = until[i]
            else:
                work = until[i] - now if shop.stop == "resumes" else c["extras"][i]
                until[i] = now + shop.stop_for + work
        for _ in range(3):
            if not among("binding") and not stop_from <= now < stop_from + shop.stop_for:
                for i in among("table")[:1]:
                    state[i], until[i] = "binding", now + c["extras"][i]
            if len(among("table", *["binding"] * shop.keeps_place)) < shop.places:
                for i in among("blocked")[:1]:
                    state[i] = "table"
            if among("waiting") and len(among("printing", "blocked")) < shop.servers:
                pressing = [i for i in among("waiting") if c["urgent"][i] and shop.urgent_first]
                i = (pressing or among("waiting"))[0]
                state[i], until[i] = "printing", now + c["services"][i]


def line_in_simpy(shop, c):
    """With the patterns of lesson 19."""
    env, left = simpy.Environment(), [None] * len(c["arrivals"])
    printer, binder = simpy.PriorityResource(env, shop.servers), simpy.PreemptiveResource(env)
    table = simpy.Resource(env, shop.places)

    def bind(minutes, place):
        remaining, priority = minutes, 2
        while remaining:
            with binder.request(priority=priority, preempt=False) as turn:
                yield turn
                if not shop.keeps_place:
                    table.release(place)
                started, priority = env.now, 1
                with suppress(simpy.Interrupt):
                    yield env.timeout(remaining)
                    break
                remaining -= (env.now - started) * (shop.stop == "resumes")
        table.release(place)

    def job(i):
        yield env.timeout(c["arrivals"][i])
        is_rush = c["urgent"][i]
        if not is_rush and len(printer.queue) >= shop.line:
            return
        with printer.request(priority=not (is_rush and shop.urgent_first)) as turn:
            if turn not in (yield turn | env.timeout(1e9 if is_rush else min(shop.patience, 1e9))):
                return
            yield env.timeout(c["services"][i])
            if c["extras"][i]:
                yield (place := table.request())
        if c["extras"][i]:
            yield env.process(bind(c["extras"][i], place))
        left[i] = env.now

    def stop():
        yield env.timeout(min(shop.stop_at, 1e9))
        with binder.request(priority=0, preempt=shop.stop != "waits") as turn:
            yield turn
            yield env.timeout(shop.stop_for)

    env.process(stop())
    for i in range(len(left)):
        env.process(job(i))
    env.run()
    return left
