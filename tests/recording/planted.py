"""Models with one mistake each. A comment marks the line that a finding has to name."""

import random

import numpy as np
import simpy

import desteach as ds

random.seed(3)
SERVICE = random.expovariate(1)


def shop(customer, until=300, gap=1.25, capacity=1):
    random.seed(1)
    env = simpy.Environment()
    desk = simpy.Resource(env, capacity)

    def door():
        while True:
            yield env.timeout(random.expovariate(1 / gap))
            env.process(customer(env, desk))

    env.process(door())
    env.run(until)


def alone(*makers, until=None):
    env = simpy.Environment()
    for make in makers:
        env.process(make(env))
    env.run(until)


def model_timeout_not_yielded():
    def customer(env, desk):
        with desk.request() as turn:
            yield turn
            env.timeout(random.random())  # never yielded

    shop(customer)


def model_timeout_kept_in_an_unused_variable():
    def customer(env, desk):
        with desk.request() as turn:
            yield turn
            _service = env.timeout(1)  # never yielded

    shop(customer)


def model_timeout_from_a_helper():
    def serve(env):
        return env.timeout(1)

    def customer(env, desk):
        yield env.timeout(1)
        serve(env)  # never yielded

    shop(customer)


def model_request_not_yielded():
    def customer(env, desk):
        with desk.request() as _turn:  # never yielded
            yield env.timeout(1)

    shop(customer)


def model_request_only_released():
    def customer(env, desk):
        turn = desk.request()  # never yielded
        yield env.timeout(0.1)
        desk.release(turn)

    shop(customer, until=60)


def model_condition_not_yielded():
    def customer(env, desk):
        with desk.request() as turn:
            turn | env.timeout(2)  # never yielded
            yield env.timeout(1)

    shop(customer)


def model_put_into_a_full_store_not_yielded():
    def maker(env):
        shelf = simpy.Store(env, 2)
        for part in range(5):
            yield env.timeout(1)
            shelf.put(part)  # never yielded

    alone(maker)


def model_get_not_yielded():
    def user(env):
        shelf = simpy.Store(env)
        item = shelf.get()  # never yielded
        yield env.timeout(1)
        print(f"got {item}")

    alone(user)


def model_customer_not_started():
    def customer(env):
        yield env.timeout(1)

    def door(env):
        for _ in range(5):
            yield env.timeout(1)
            customer(env)  # never started

    alone(door)


def model_source_not_started():
    def door(env, gap):
        yield env.timeout(gap)

    env = simpy.Environment()
    door(env, gap=max(1, 2))  # never started
    env.run(10)


def model_method_not_started():
    class Machine:
        def __init__(self, env):
            self.env = env
            self.work()  # never started

        def work(self):
            yield self.env.timeout(1)

    env = simpy.Environment()
    Machine(env)
    env.run(10)


def model_rare_step_not_started():
    def repair(env):
        yield env.timeout(5)

    def machine(env):
        for job in range(9000):
            yield env.timeout(1)
            if job == 8000:
                repair(env)  # never started

    alone(machine)


def model_generator_yielded():
    def step(env):
        yield env.timeout(1)

    def job(env):
        yield step(env)  # never started

    alone(job)


def model_function_not_called():
    def job(env):
        yield env.timeout(1)

    simpy.Environment().process(job)  # never started


def model_no_release():
    def customer(env, desk):
        yield desk.request()  # never released
        yield env.timeout(1)

    shop(customer)


def model_no_release_on_one_path():
    def customer(env, desk):
        turn = desk.request()  # never released
        yield turn
        yield env.timeout(1)
        if random.random() < 0.02:
            return
        desk.release(turn)

    shop(customer, capacity=30)


def model_giving_up_without_cancelling():
    def customer(env, desk):
        turn = desk.request()  # never released
        if turn in (yield turn | env.timeout(1)):
            yield env.timeout(1)
            desk.release(turn)

    shop(customer)


def model_loop_without_release():
    def worker(env):
        crane = simpy.Resource(env, 2)
        while True:
            yield crane.request()  # never released
            yield env.timeout(1)

    alone(worker, until=50)


def two_tools(env, kind, ticks):
    saw, drill = kind(env), kind(env)

    def job(first, second):
        with first.request() as one:
            yield one
            yield env.timeout(1)
            with second.request() as two:
                yield two  # deadlock

    def clock():
        for _ in range(ticks):
            yield env.timeout(1)

    for process in (job(saw, drill), job(drill, saw), job(saw, drill), clock()):
        env.process(process)
    env.run(until=20)


def model_deadlock():
    two_tools(simpy.Environment(), simpy.Resource, 0)


def model_deadlock_while_others_go_on():
    two_tools(simpy.Environment(), simpy.Resource, 100)


def model_deadlock_on_our_engine():
    two_tools(ds.Simulation(), ds.Resource, 0)


def model_deadlock_with_a_child():
    def child(desk):
        with desk.request() as turn:
            yield turn  # deadlock

    def parent(env):
        desk = simpy.Resource(env)
        with desk.request() as turn:
            yield turn
            yield env.process(child(desk))

    alone(parent)


def model_event_never_triggered():
    def guest(env):
        doors_open = env.event()
        yield doors_open  # endless wait

    alone(guest)


def model_event_never_triggered_while_others_go_on():
    env = simpy.Environment()
    doors_open = env.event()

    def guest():
        yield doors_open  # endless wait

    def clock():
        while True:
            yield env.timeout(1)

    env.process(guest())
    env.process(clock())
    env.run(30)


def model_wrong_store():
    env = simpy.Environment()
    inbox, outbox = simpy.Store(env), simpy.Store(env)

    def maker():
        for part in range(5):
            yield env.timeout(1)
            yield outbox.put(part)

    def packer():
        while True:
            yield inbox.get()  # endless wait

    env.process(maker())
    env.process(packer())
    env.run()


def model_more_than_a_tank_holds():
    def truck(env):
        tank = simpy.Container(env, 100, init=100)
        yield tank.get(150)  # impossible wait

    alone(truck, until=5)


def model_lost_wake_up():
    env = simpy.Environment()
    bell = [env.event()]

    def sleeper(delay):
        yield env.timeout(delay)
        yield bell[0]  # endless wait

    def ringer():
        yield env.timeout(2)
        bell[0].succeed()
        bell[0] = env.event()

    for process in (sleeper(1), sleeper(3), ringer()):
        env.process(process)
    env.run()


def model_draw_before_the_loop():
    def door(env):
        gap = random.expovariate(1)
        for _ in range(40):
            yield env.timeout(gap)  # one draw

    alone(door)


def model_draw_in_a_global():
    def customer(env, desk):
        yield env.timeout(SERVICE)  # one draw

    shop(customer)


def model_draw_in_a_default():
    def customer(env, desk, service=random.uniform(0, 1)):  # noqa: B008
        yield env.timeout(service)  # one draw

    shop(customer)


def model_draw_in_an_attribute():
    class Bank:
        def __init__(self):
            self.service = np.random.default_rng(1).exponential(1)

        def customer(self, env, desk):
            yield env.timeout(self.service)  # one draw

    shop(Bank().customer)


def model_draw_in_an_argument():
    def door(env, gap):
        while True:
            yield env.timeout(gap)  # one draw

    env = simpy.Environment()
    env.process(door(env, random.uniform(1, 2)))
    env.run(100)


def model_draw_in_a_closure():
    service = random.gauss(1, 0.1)

    def customer(env, desk):
        yield env.timeout(service)  # one draw

    shop(customer)


def model_seeded_before_each_draw():
    def customer(env, desk):
        yield env.timeout(random.Random(7).random())  # one draw

    shop(customer)


def model_one_whole_number_for_everyone():
    service = random.randint(1, 5)

    def customer(env, desk):
        yield env.timeout(service)  # one draw

    shop(customer)


def model_one_seed():
    def door(env, rng):
        for _ in range(20):
            yield env.timeout(rng.integers(1, 9))

    for _ in range(5):
        env = simpy.Environment()
        env.process(door(env, np.random.default_rng(42)))  # one seed
        env.run()


def model_one_seed_for_our_queue():
    def run(_):
        gaps, services = ds.Exponential(mean=2), ds.Exponential(mean=1)
        return ds.models.queue(gaps, services, customers=50, seed=1).mean_wait  # one seed

    ds.replicate(run, 4)


def model_rate_for_a_mean():
    def customer(env, desk):
        with desk.request() as turn:  # growing queue
            yield turn
            yield env.timeout(random.expovariate(0.5))

    shop(customer, until=1000)


def model_pile_in_a_store():
    env = simpy.Environment()
    jobs = simpy.Store(env)

    def maker():
        while True:
            yield env.timeout(1)
            yield jobs.put("job")  # growing queue

    def worker():
        while True:
            yield jobs.get()
            yield env.timeout(2)

    env.process(maker())
    env.process(worker())
    env.run(200.5)
