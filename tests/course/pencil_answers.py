"""The answers to each personal problem, worked out from the text that the student sees.

They use SimPy, scipy or plain arithmetic, and nothing of the checks.
"""

import re
from itertools import accumulate, count
from math import exp, factorial, log, sqrt
from statistics import fmean, stdev

import simpy
from scipy import stats

import desteach as ds


def waits(n):
    free, result = 0, []
    for time, repair in zip(accumulate(n[6:12]), n[12:], strict=True):
        result.append(max(free - time, 0))
        free = time + result[-1] + repair
    return [result]


def formula(n):
    spring, summer = (round(riders * n[2] / 60, 2) for riders in n[:2])
    return spring, *(rho / (1 - rho) * n[2] for rho in (spring, summer))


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


def evening(n):
    arrivals, leaves = [round(t, 1) for t in accumulate(n[6:12])], []
    for time, service in zip(arrivals[:5], n[12:17], strict=True):
        leaves.append(round(max([time, *leaves]) + service, 1))
    return arrivals, leaves


def matinee(n):
    (arrivals, leaves), rows = evening(n), []
    for t in sorted(arrivals[:5] + leaves):
        came, left = (sum(time <= t for time in times) for times in (arrivals[:5], leaves))
        event, due = "departure" if t in leaves else "arrival", leaves[left] if came > left else "-"
        rows.append(f"{event} {t} {came} {left} {came - left} {arrivals[came]} {due}")
    return ["\n".join(rows)]


def indicators(n):
    arrivals, leaves = evening(n)
    total = sum(leaves) - sum(arrivals[:5])
    return total / 5, leaves[-1] - 8, total / leaves[-1]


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


def generator(n):
    a, c, m, *xs = n
    for _ in range(6):
        xs.append((a * xs[-1] + c) % m)
    tail = next(k for k, x in enumerate(xs) if xs.count(x) > 1)
    return xs[1:], tail, xs.index(xs[tail], tail + 1) - tail


def inversions(n):
    low, high, u1, per_hour, u2, divisor, _, _, u3 = n
    return low + u1 * (high - low), -60 / per_hour * log(1 - u2), sqrt(2 * divisor * u3)


def help_desk(n):
    none, two = (n[0] * minutes / 60 for minutes in n[2:])
    return 60 / n[0], round(exp(-none), 3), round(stats.poisson.pmf(2, two), 3)


def thinning(n):
    rates = n[0], n[3], n[5]
    return [[t for t, u in zip(n[8:14], n[14:], strict=True) if u * n[7] < rates[int(t)]]]


def clinic(n):
    rate = n[0] * (1 - n[1] / 100) / 60
    return n[2] / rate, round(n[2] - rate * n[3], 2)


def pooling(n):
    rho = n[0] * n[1] / 60
    last = (3 * rho) ** 3 / 6 / (1 - rho)
    chance = last / (last + sum((3 * rho) ** k / factorial(k) for k in range(3)))
    return rho / (1 - rho) * n[1], chance * n[1] / (3 - 3 * rho), round(chance, 3)


def interval(values, t):
    return fmean(values), round(t * round(stdev(values), 2) / sqrt(len(values)), 2)


def batches(n):
    means = [fmean(n[k : k + 3]) for k in (3, 6, 9)]
    return means, interval(means, 4.303)[1]


def effects(n):
    neither, kiosk, clerk, both = n
    signs = (-1, -1, 1, 1), (-1, 1, -1, 1), (1, -1, -1, 1)
    return [(a * neither + b * kiosk + c * clerk + d * both) / 2 for a, b, c, d in signs]


def discs(n):
    env, ends = simpy.Environment(), [0] * 3
    channel = simpy.PriorityResource(env)

    def file(k):
        yield env.timeout(n[3 + k] + n[9 + k])
        with channel.request(priority=n[6 + k]) as turn:
            yield turn
            yield env.timeout(n[12 + k])
        ends[k] = env.now

    for k in range(3):
        env.process(file(k))
    env.run()
    return [ends]


def reviews(n):
    s, top, position, orders = *n[:3], []
    for demand in n[5:]:
        position -= demand
        orders.append(top - position if position < s else 0)
        position += orders[-1]
    return [orders]


SOLVERS = {
    "01-waits": waits,
    "01-formula": formula,
    "02-table": timers,
    "02-count-work": work,
    "03-table": matinee,
    "03-indicators": indicators,
    "04-table": three_phases,
    "05-by-hand": cars,
    "06-digits": lambda n: [[1 + sum(d >= cut for cut in accumulate(n[12:])) for d in n[:8]]],
    "06-by-hand": generator,
    "07-by-hand": inversions,
    "08-moments": lambda n: (fmean(n[:3]), sqrt(n[3]) * n[4], stats.gamma.std(n[5], scale=n[6])),
    "09-calculate": help_desk,
    "09-thin": thinning,
    "10-little": clinic,
    "10-pooling": pooling,
    "11-by-hand": lambda n: interval(n[5:], 2.776),
    "11-runs": lambda n: [n[0] * (n[1] / n[2]) ** 2],
    "12-by-hand": batches,
    "14-paired": lambda n: interval([b - a for a, b in zip(n[5:10], n[10:], strict=True)], 2.776),
    "14-effects": effects,
    "15-discs": discs,
    "15-stock": reviews,
    "16-read": lambda n: [[sum(n[3 : 4 + k]) + n[6 + k] for k in range(3)]],
    "17-estimate": lambda n: (
        round(n[0] * n[1] / n[2], 3),
        max(k for k in range(99) if k * n[1] < n[2]),
    ),
}


def answers(exercise, student):
    text = repr(ds.checks.problem(exercise.replace("indicators", "table"), student))
    numbers = re.findall(r"[0-9]+(?:\.[0-9]+)?", text.partition("\n")[2])
    return SOLVERS[exercise]([float(number) for number in numbers])
