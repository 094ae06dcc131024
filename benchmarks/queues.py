"""One queue, written for each engine. All but Ciw's get the same customers, from the same streams.

Each function returns the mean wait and the share that is blocked.
"""

from collections import deque
from dataclasses import dataclass
from math import inf

import ciw
import simpy

import desteach as ds


@dataclass(frozen=True)
class System:
    mean_gap: float
    mean_service: float
    servers: int
    capacity: int | None = None

    def laws(self):
        return ds.Exponential(mean=self.mean_gap), ds.Exponential(mean=self.mean_service)

    def streams(self):
        gaps, services = self.laws()
        return gaps.stream(1, "interarrival"), services.stream(1, "service")


SYSTEMS = {"M/M/2": System(1, 1.6, 2), "blocking system": System(1, 8, 10, 10)}


def by_events(system, customers):
    sim, line, (gaps, services) = ds.Simulation(), deque(), system.streams()
    servers, capacity = system.servers, system.capacity or inf
    arrived = present = blocked = waited = 0

    def arrive():
        nonlocal arrived, present, blocked
        arrived += 1
        if arrived < customers:
            sim.schedule(next(gaps), arrive)
        service = next(services)
        if present >= capacity:
            blocked += 1
            return
        present += 1
        if present <= servers:
            sim.schedule(service, depart)
        else:
            line.append((sim.now, service))

    def depart():
        nonlocal present, waited
        present -= 1
        if line:
            since, service = line.popleft()
            waited += sim.now - since
            sim.schedule(service, depart)

    sim.schedule(next(gaps), arrive)
    sim.run()
    return waited / (customers - blocked), blocked / customers


def by_processes(system, customers, Simulation=ds.Simulation, Resource=ds.Resource):
    sim, (gaps, services) = Simulation(), system.streams()
    desk, capacity = Resource(sim, capacity=system.servers), system.capacity
    blocked = waited = 0

    def customer(service):
        nonlocal waited
        since = sim.now
        with desk.request() as turn:
            yield turn
            waited += sim.now - since
            yield sim.timeout(service)

    def source():
        nonlocal blocked
        for _ in range(customers):
            yield sim.timeout(next(gaps))
            service = next(services)
            if capacity and desk.count + len(desk.queue) >= capacity:
                blocked += 1
            else:
                sim.process(customer(service))

    sim.process(source())
    sim.run()
    return waited / (customers - blocked), blocked / customers


def by_simpy(system, customers):
    return by_processes(system, customers, simpy.Environment, simpy.Resource)


def by_models_queue(system, customers):
    run = ds.models.queue(
        *system.laws(), system.servers, system.capacity, customers=customers, seed=1
    )
    return run.mean_wait, run.blocked_fraction


def by_ciw(system, customers):
    ciw.seed(1)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(1 / system.mean_gap)],
        service_distributions=[ciw.dists.Exponential(1 / system.mean_service)],
        number_of_servers=[system.servers],
        queue_capacities=[(system.capacity or inf) - system.servers],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_customers(customers, method="Arrive")
    waits = [record.waiting_time for record in run.get_all_records(only=["service"])]
    return sum(waits) / len(waits), len(run.get_all_records(only=["rejection"])) / customers
