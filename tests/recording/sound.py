"""Sound models in many styles. Each is to get no finding, and to give what it gives unrecorded."""

import math
import random
from dataclasses import dataclass

import numpy as np
import simpy
from simpy.util import start_delayed

import desteach as ds

WALK = math.hypot(3, 7) / 1.3


def shop(customer, make=simpy.Resource, until=400, seed=1, engine=simpy.Environment):
    random.seed(seed)
    env, log = engine(), []
    desk = make(env, 1)

    def door():
        while True:
            yield env.timeout(random.expovariate(0.7))
            env.process(customer(env, desk, log))

    env.process(door())
    env.run(until=until)
    return log


def plain(env, desk, log):
    with desk.request() as turn:
        yield turn
        yield env.timeout(random.expovariate(1))
    log.append(env.now)


def model_with_blocks():
    return shop(plain)


def model_on_our_engine():
    return shop(plain, ds.Resource, engine=ds.Simulation)


def model_explicit_release():
    def customer(env, desk, log):
        turn = desk.request()
        try:
            yield turn
            yield env.timeout(random.random())
            log.append(env.now)
        finally:
            desk.release(turn)

    return shop(customer)


def model_yield_from_and_children():
    def customer(env, desk, log):
        yield from plain(env, desk, log)
        yield env.process(plain(env, simpy.Resource(env), log))

    return shop(customer)


def model_giving_up():
    def customer(env, desk, log):
        with desk.request() as turn:
            if turn in (yield turn | env.timeout(random.uniform(0, 2))):
                yield env.timeout(random.expovariate(0.4))
                log.append(env.now)

    return shop(customer)


def model_giving_up_by_looking():
    def customer(env, desk, log):
        turn = desk.request()
        yield env.timeout(0.5)
        if turn.triggered:
            desk.release(turn)
        else:
            turn.cancel()
        log.append(turn.triggered)

    return shop(customer)


def model_booking_ahead():
    def customer(env, desk, log):
        turn, deadline = desk.request(), env.timeout(30)
        yield env.timeout(0.3)
        yield turn
        yield env.timeout(0.2)
        desk.release(turn)
        log.append(deadline.processed)

    return shop(customer)


def model_request_when_it_is_free():
    def customer(env, desk, log):
        if desk.count < desk.capacity:
            turn = desk.request()
            yield env.timeout(1)
            desk.release(turn)
            log.append(env.now)

    return shop(customer)


def model_priorities():
    def customer(env, desk, log):
        with desk.request(priority=random.randint(1, 3)) as turn:
            yield turn
            yield env.timeout(1)
            log.append(env.now)

    return shop(customer, simpy.PriorityResource)


def model_preemption():
    def customer(env, desk, log):
        with desk.request(priority=random.randint(1, 3)) as turn:
            try:
                yield turn
                yield env.timeout(1)
            except simpy.Interrupt as interrupt:
                log.append(interrupt.cause.usage_since)

    return shop(customer, simpy.PreemptiveResource)


def model_another_process_releases():
    def cleaner(env, desk, turn):
        yield env.timeout(50)
        desk.release(turn)

    def customer(env, desk, log):
        turn = desk.request()
        yield turn
        env.process(cleaner(env, desk, turn))
        log.append(env.now)

    return shop(customer, until=10)


def model_a_callback_releases():
    def customer(env, desk, log):
        turn = desk.request()
        yield turn
        env.timeout(20).callbacks.append(lambda _: desk.release(turn))
        log.append(env.now)

    return shop(customer, until=10)


def model_request_travels_in_a_store():
    @dataclass
    class Patient:
        bed: object

    env = simpy.Environment()
    beds, ward = simpy.Resource(env, 5), simpy.Store(env)

    def admit():
        bed = beds.request()
        yield bed
        ward.put(Patient(bed))

    def doctor():
        while True:
            yield env.timeout(24)
            beds.release((yield ward.get()).bed)

    for process in (admit(), admit(), doctor()):
        env.process(process)
    env.run(10)
    return beds.count


def model_constants_with_many_digits():
    def customer(env, desk, log):
        third, patience = 1 / 3, random.random()
        yield env.timeout(third)
        yield env.timeout(WALK)
        yield env.timeout(math.pi)
        log.append(patience)

    return shop(customer)


def model_constant_beside_a_drawn_argument():
    def trip(env, drive, stay):
        yield env.timeout(drive)
        yield env.timeout(stay)

    def customer(env, desk, log):
        yield env.process(trip(env, math.sqrt(2), random.random()))
        log.append(env.now)

    return shop(customer)


def model_each_machine_has_its_own_speed():
    def machine(env, log):
        cycle = random.uniform(1, 2)
        while True:
            yield env.timeout(cycle)
            log.append(env.now)

    random.seed(1)
    env, log = simpy.Environment(), []
    for _ in range(3):
        env.process(machine(env, log))
    env.run(100)
    return log


def model_switch_with_a_mistake_that_is_off(is_faulty=False):
    def customer(env, desk, log):
        if is_faulty:
            plain(env, desk, log)
            env.timeout(1)
        else:
            yield env.process(plain(env, desk, log))

    return shop(customer, until=50)


def model_idle_workers_at_the_end():
    env, log = simpy.Environment(), []
    jobs, rework = simpy.Store(env), simpy.FilterStore(env)

    def worker(source):
        while True:
            log.append((yield source.get()))
            yield env.timeout(1)

    def maker():
        for job in range(5):
            yield env.timeout(2)
            jobs.put(job)

    for process in (worker(jobs), worker(jobs), worker(rework), maker()):
        env.process(process)
    env.run()
    return log


def model_finished_goods_pile_up():
    def customer(env, done, log):
        yield done.put(env.now)
        log.append(len(done.items))

    return shop(customer, lambda env, _: simpy.Store(env))


def model_tank_runs_dry():
    def customer(env, tank, log):
        yield tank.get(10)
        log.append(env.now)

    return shop(customer, lambda env, _: simpy.Container(env, 100, 100), until=20)


def model_sleeping_until_interrupted():
    def guard(env):
        try:
            yield env.event()
        except simpy.Interrupt:
            return

    env = simpy.Environment()
    env.process(guard(env))
    env.run()
    return env.now


def model_signal_that_is_still_to_come():
    class Airport:
        def __init__(self, env):
            self.boarding = env.event()
            start_delayed(env, self.announce(env), 100)

        def announce(self, env):
            yield env.timeout(1)
            self.boarding.succeed()

        def passenger(self):
            yield self.boarding

    env = simpy.Environment()
    env.process(Airport(env).passenger())
    env.run(50)
    return env.now


def model_signal_from_outside():
    def guest(doors):
        yield doors

    env = simpy.Environment()
    guests = env.process(guest(doors := env.event()))
    env.run()
    doors.succeed()
    env.run()
    return guests.is_alive


def model_deadlock_that_a_timeout_breaks():
    env, log = simpy.Environment(), []
    saw, drill = simpy.Resource(env), simpy.Resource(env)

    def job(first, second):
        with first.request() as one:
            yield one
            yield env.timeout(1)
            with second.request() as two:
                log.append(len((yield two | env.timeout(100)).events))

    env.process(job(saw, drill))
    env.process(job(drill, saw))
    env.run(50)
    return log


def model_everyone_comes_at_once():
    random.seed(1)
    env, log = simpy.Environment(), []
    desk = simpy.Resource(env)
    for _ in range(200):
        env.process(plain(env, desk, log))
    env.run(50)
    return log


def model_replications():
    return [shop(plain, seed=seed, until=100) for seed in range(20)]


def model_one_seed_twice():
    return shop(plain), shop(plain)


def model_common_random_numbers():
    return [shop(plain, lambda env, _, c=c: simpy.Resource(env, c)) for c in (1, 2, 30, 40, 50)]


def model_no_chance_at_all():
    def clock(env):
        for delay in (1, 2, 0.5):
            yield env.timeout(delay)

    for _ in range(5):
        env = simpy.Environment()
        env.run(env.process(clock(env)))
    return env.now


def model_own_kinds_of_resource_and_event():
    class Counted(simpy.Resource):
        def request(self):
            self.asked = self._env.now
            return super().request()

    class Pause(simpy.Timeout):
        def __init__(self, env):
            super().__init__(env, 0.5)

    def customer(env, desk, log):
        yield Pause(env)
        yield from plain(env, desk, log)

    return shop(customer, Counted)


def model_stepped_by_hand():
    def door(env):
        yield env.all_of([env.timeout(t) for t in np.random.default_rng(1).random(20)])

    env, times = simpy.Environment(), []
    env.process(door(env))
    while env.peek() < math.inf:
        env.step()
        times.append(env.now)
    return times


def model_generators_that_are_no_processes():
    def gaps():
        yield from (1, 2, 3)

    def door(env):
        for gap in gaps():
            yield env.timeout(gap)
        next(gaps())

    env = simpy.Environment()
    env.run(env.process(door(env)))
    return env.now


def model_our_queue():
    gaps, services = ds.Exponential(mean=1), ds.Exponential(mean=1.6)
    result = ds.models.queue(gaps, services, servers=2, customers=500, seed=1)
    return result.waits.tolist(), result.trace


def model_our_other_models():
    models = ds.models.hospital, ds.models.gas_station, ds.models.rico
    return [repr(model(seed=1)) for model in models]


def model_broadcast_that_needs_no_wait():
    def customer(env, pipe, log):
        yield env.timeout(1)
        env.all_of([pipe.put(1), pipe.put(2)])
        log.append(len(pipe.items))

    return shop(customer, lambda env, _: simpy.Store(env))


def model_helper_that_gets_a_draw_elsewhere():
    def hold(env, time):
        yield env.timeout(time)

    def unused(env):
        env.process(hold(env, random.random()))

    env = simpy.Environment()
    for _ in range(12):
        env.process(hold(env, math.pi / 4))
    env.run()
    return env.now


def model_designs_that_make_no_difference():
    def design(room):
        return shop(plain, until=50)

    return [design(room) for room in (10, 20, 30)]


def model_watcher_for_what_need_not_happen():
    env = simpy.Environment()
    sold_out = env.event()

    def buyer(stock):
        yield env.timeout(1)
        if not stock:
            sold_out.succeed()

    def closer():
        yield sold_out

    env.process(buyer(5))
    env.process(closer())
    env.run()
    return env.now
