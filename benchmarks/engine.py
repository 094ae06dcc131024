"""The engine against SimPy and Ciw, how it scales, and the time to import it.

python -m benchmarks.engine
"""

import compileall
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path
from statistics import median

import numpy as np

import desteach
from benchmarks import queues

CUSTOMERS, ROUNDS = 100_000, 7
OURS = {
    "event scheduling": queues.by_events,
    "processes": queues.by_processes,
    "models.queue": queues.by_models_queue,
}
FLOORS = {"event scheduling": 4, "processes": 1.4, "models.queue": 40}  # above these, clarity wins


def least_times(works, rounds=ROUNDS):
    """The works take turns, so that a busy spell of the machine hits all alike."""
    times = {name: [] for name in works}
    for _ in range(rounds):
        for name, (function, *arguments) in works.items():
            start = time.process_time()
            function(*arguments)
            times[name].append(time.process_time() - start)
    return {name: min(found) for name, found in times.items()}


def speed():
    for title, system in queues.SYSTEMS.items():
        right = queues.by_simpy(system, CUSTOMERS)
        assert all(np.allclose(model(system, CUSTOMERS), right) for model in OURS.values())
        assert np.allclose(queues.by_ciw(system, CUSTOMERS), right, rtol=0.15)
        models = OURS | {"SimPy": queues.by_simpy, "Ciw": queues.by_ciw}
        times = least_times({name: (model, system, CUSTOMERS) for name, model in models.items()})
        print(f"{title}, {CUSTOMERS:,} customers. SimPy takes {times['SimPy']:.2f} s.")
        for name in OURS:
            simpy, ciw = (times[peer] / times[name] for peer in ("SimPy", "Ciw"))
            print(f"  {name:17} {simpy:5.1f} times SimPy's speed, {ciw:5.1f} times Ciw's")
            if simpy < FLOORS[name]:
                print(f"  That is below its floor of {FLOORS[name]}.")


def peak_memory(model, *arguments):
    tracemalloc.start()
    model(*arguments)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def growth():
    print("With ten times the customers:")
    system, sizes = queues.SYSTEMS["M/M/2"], (CUSTOMERS, 10 * CUSTOMERS)
    for name, model in OURS.items():
        short, long = least_times({size: (model, system, size) for size in sizes}).values()
        small, large = (peak_memory(model, system, size) for size in sizes)
        print(f"  {name:17} {long / short:5.1f} times the time, {large / small:5.2f} the memory")


def importing():
    compileall.compile_dir(Path(desteach.__file__).parent, quiet=1)  # as installing it does
    times = {"numpy": [], "desteach": []}
    for _ in range(21):
        for module, found in times.items():
            code = f"from time import perf_counter as t; s = t(); import {module}; print(t() - s)"
            found.append(float(subprocess.check_output([sys.executable, "-c", code])))
    ratio = median(times["desteach"]) / median(times["numpy"])
    print(f"import desteach takes {ratio:.2f} times as long as import numpy")


if __name__ == "__main__":
    speed()
    growth()
    importing()
