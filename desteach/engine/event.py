"""An event is a note to the future: at this time, call this function."""

from collections.abc import Callable

Handler = Callable[..., object]


class Event:
    """One entry of the event list. `schedule` returns it, so that it can be cancelled."""

    __slots__ = ("_owner", "args", "handler", "priority", "time")

    # There is no __init__, because calling one would be a large part of an event's cost.
    time: float
    priority: float
    handler: Handler
    args: tuple[object, ...]
    _owner: object  # the simulation that it waits in; None once it is over

    @property
    def name(self) -> str:
        return name_of(self.handler)

    @property
    def pending(self) -> bool:
        """True until the event happens or is cancelled."""
        return self._owner is not None

    def _watched(self) -> str:
        return f"{self.name} at {self.time:.4g}"

    def __repr__(self) -> str:
        return f"<{self.name} at {self.time:g}>"


def unlisted(time: float, priority: float, handler: Handler, args: tuple[object, ...]) -> Event:
    """An event that is on no list yet. A timer's, or a C event, never will be."""
    event = Event()
    event.time, event.priority, event.handler, event.args = time, priority, handler, args
    event._owner = None
    return event


def name_of(handler: object) -> str:
    """An event is named after its handler: `after_hours` becomes "after hours"."""
    function = getattr(handler, "func", handler)  # look inside a functools.partial
    name: str = getattr(function, "__name__", type(function).__name__)
    return "unnamed" if name == "<lambda>" else name.replace("_", " ").strip() or name
