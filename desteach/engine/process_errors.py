"""What the engine says when a process goes wrong: the cause, and then the cure."""

import re
from collections.abc import Iterable
from inspect import isgenerator, isgeneratorfunction
from itertools import pairwise
from numbers import Integral
from reprlib import repr as brief
from typing import Any

from desteach.engine.errors import SimulationError, is_number
from desteach.engine.trace.processes import source_of, waiting_place

LISTED = 6


def not_a_generator(thing: Any) -> TypeError:
    if isgeneratorfunction(thing):
        return TypeError(
            f"process takes a generator, and '{thing.__name__}' is the function that makes one. "
            f"Call it: sim.process({thing.__name__}(...))."
        )
    if isgenerator(thing):
        return TypeError("That generator has been started already. Call its function again.")
    return TypeError(
        f"process takes a generator, but got {brief(thing)}. Only a function with yield in it "
        "makes one. Write yield in front of each sim.timeout(...)."
    )


def out_of_place(sim: Any, wanted: Any) -> SimulationError:
    if sim._active is not None:
        return forgot_yield(sim)
    return SimulationError(
        f"{wanted.call}(...) was called outside any process. If its function has no yield, it "
        "is no generator, and has run at once: write yield in front of each sim.timeout(...), and "
        "start the function with sim.process(...). In an event handler, use sim.schedule."
    )


def forgot_yield(sim: Any) -> SimulationError:
    """It looks for the line only now, because noting that of every call would be slow."""
    call, code = sim._unyielded.call, waiting_place(sim._active._generator)[0]
    cure = "yield sim.timeout(...)" if call == "timeout" else "yield turn, on the next line"
    lines = [text.partition("#")[0] for text in source_of(code, code.co_filename)]
    suspects = [
        code.co_firstlineno + k
        for k, (text, after) in enumerate(pairwise([*lines, ""]))
        if f".{call}(" in text and "yield" not in text
        if call == "timeout" or not re.fullmatch(r"\s*yield \w+\s*", after)
    ]
    place = f"on line {suspects[0]}" if len(suspects) == 1 else f"in '{code.co_name}'"
    return SimulationError(
        f"The {call}(...) {place} was never yielded, so the process did not wait "
        f"for it. Write {cure}."
    )


def cannot_wait_for(thing: object, process: object) -> TypeError:
    cure = "Yield a timeout, a request or another process."
    if is_number(thing):
        cure = f"To wait for that long, write yield sim.timeout({thing})."
    elif isgenerator(thing):
        cure = f"Start it first: yield sim.process({thing.__name__}(...))."
    return TypeError(f"{process} yielded {brief(thing)}, which is nothing to wait for. {cure}")


def never_waits(process: object) -> SimulationError:
    return SimulationError(
        f"{process} goes round and round without any time passing. Put a timeout in its loop."
    )


def check_resource(sim: Any, capacity: Any) -> tuple[Any, int]:
    if not hasattr(sim, "_unyielded"):
        raise TypeError(
            "A resource belongs to a simulation. Make it with Resource(sim, capacity=2)."
        )
    if not isinstance(capacity, Integral) or capacity < 1:
        raise ValueError(f"capacity must be a whole number from 1 up, not {brief(capacity)}.")
    return sim, int(capacity)


def cannot_release(thing: object) -> TypeError:
    return TypeError(
        f"release takes a request of this same resource, not {brief(thing)}. It is simplest to "
        "write with desk.request() as turn:, which releases by itself."
    )


def require_no_deadlock(processes: Iterable[Any], has_events: bool) -> None:
    """Strike out each process that something may yet wake. Any that are left never will be."""
    stuck = {process: ahead for process in processes if (ahead := _waits_on(process))}
    while has_events:
        free = [p for p, ahead in stuck.items() if not all(other in stuck for other in ahead)]
        if not free:
            break
        for process in free:
            del stuck[process]
    if stuck:
        lines = [_describe(process, ahead) for process, ahead in list(stuck.items())[:LISTED]]
        more = [f"and {len(stuck) - LISTED:,} more"] * (len(stuck) > LISTED)
        raise SimulationError(
            "\n  ".join(
                ["Deadlock: these processes are waiting, and nothing can wake them.", *lines, *more]
            )
            + "\nHave all of them take their resources in the same order, and release each one."
        )


def _waits_on(process: Any) -> list[Any]:
    """The processes of which one has to move before this one can."""
    wanted = process._waits_for
    if hasattr(wanted, "granted"):
        return [] if wanted.granted else [user.process for user in wanted.resource.users]
    return [wanted] if getattr(wanted, "is_alive", False) else []


def _describe(process: Any, ahead: list[Any]) -> str:
    line = waiting_place(process._generator)[1]
    if not hasattr(process._waits_for, "resource"):
        return f"{process} waits on line {line} for {ahead[0]} to end"
    holders = ", ".join(
        f"{p}{' (which ended without releasing it)' * (not p.is_alive)}" for p in ahead[:3]
    )
    resource = process._waits_for.resource.name
    return f"{process} waits on line {line} for the {resource}, held by {holders}"
