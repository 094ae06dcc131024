"""One queue in front of one or more servers."""

import warnings
from math import inf

import numpy as np

from desteach.engine import Simulation
from desteach.models.inputs import Durations, Times
from desteach.models.queue_events import Queue
from desteach.models.queue_recursion import by_recursion
from desteach.models.queue_result import QueueResult
from desteach.models.queue_rules import QueueRules
from desteach.randomness.streams import Seed, is_source


def queue(
    interarrival: Durations,
    service: Durations,
    servers: int = 1,
    capacity: int | None = None,
    discipline: str = "fifo",
    customers: int | None = None,
    until: float | None = None,
    close_at: float | None = None,
    seed: Seed = None,
    trace: bool = False,
    *,
    priorities: Durations | None = None,
    warm_up: float = 0,
) -> QueueResult:
    """Simulate a queue that starts empty at time 0.

    `interarrival` and `service` are distributions, or lists to replay (`service[i]` belongs to
    customer i). `capacity` counts those in service too. `discipline` is "fifo", "lifo" or
    "shortest". `priorities` gives each customer a class: the lowest is served first, and the
    discipline decides within a class. A service is never interrupted.

    `customers` limits the arrivals. `until` stops the clock. `close_at` refuses arrivals from that
    time on, and serves whoever is inside. At a tie, a departure goes before an arrival. The
    statistics leave out the time before `warm_up`, and those who arrived in it.

    `seed` may be a generator such as an LCG. Its uniforms then go to the first gap, the first
    service, the second gap, and so on.
    """
    rules = QueueRules.checked(
        Times("interarrival", interarrival),
        Times("service", service),
        servers=servers,
        capacity=capacity,
        discipline=discipline,
        customers=customers,
        until=until,
        close_at=close_at,
        priorities=priorities,
        warm_up=warm_up,
    )
    _warn_if_unstable(rules)
    _warn_if_a_log_is_misread(rules)
    return simulate(rules, seed, trace)


def simulate(rules: QueueRules, seed: Seed, trace: bool) -> QueueResult:
    needs_events = trace or is_source(seed) or Simulation._is_recorded
    quick = by_recursion(rules, seed) if rules.is_fifo and not needs_events else None
    return quick or Queue(rules, seed, trace).run()


def _warn_if_unstable(rules: QueueRules) -> None:
    gaps, services = rules.gaps.distribution, rules.services.distribution
    if not (gaps and services and gaps.mean) or min(rules.capacity, rules.close_at) < inf:
        return
    load = services.mean / gaps.mean / rules.servers
    if load > 1 + 1e-9 or (load > 1 - 1e-9 and gaps.sd + services.sd > 0):
        warnings.warn(
            f"This queue is unstable: work arrives {load:.3g} times as fast as the servers can do "
            "it. The line grows without end, so the averages depend on how long you run. Add "
            "servers, or check that no rate stands for a mean.",
            RuntimeWarning,
            stacklevel=3,
        )


def _warn_if_a_log_is_misread(rules: QueueRules) -> None:
    """These are the two obvious ways to replay a log, and each gives a wrong wait."""
    gaps, services = np.array(rules.gaps.replayed), rules.services.replayed
    law, cure = rules.services.distribution, "ds.read_log(path).replay() does that for you."
    service = law.mean if law else np.mean(services or [0])
    steps = np.diff(gaps)
    if (steps > 0).sum() >= 5 and (steps >= 0).all() and gaps.mean() > 2 * service / rules.servers:
        said = (
            "Every gap in interarrival is longer than the one before. If these are arrival times, "
            f"pass their differences: numpy.diff(times, prepend=times[0]). {cure}"
        )
    elif 0 < len(gaps) < len(services) and min(rules.customers, rules.until, rules.close_at) == inf:
        said = (
            f"interarrival lists {len(gaps):,} gaps, and service {len(services):,} times, so only "
            f"{len(gaps):,} customers come. The first gap is the time until the first customer. If "
            f"you took the gaps between arrival times, put a 0 in front of them. {cure}"
        )
    else:
        return
    warnings.warn(said, RuntimeWarning, stacklevel=3)
