"""An event is a note to the future: at this time, call this function."""

from collections.abc import Callable

Handler = Callable[..., object]


class Event:
    """One entry of the event list. `schedule` returns it, so that it can be cancelled."""

    __slots__ = ("_owner", "args", "handler", "priority", "time")

    def __init__(
        self,
        owner: object,
        time: float,
        priority: float,
        handler: Handler,
        args: tuple[object, ...],
    ) -> None:
        self._owner: object = owner  # the simulation that it waits in; None once it is over
        self.time = time
        self.priority = priority
        self.handler = handler
        self.args = args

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


def name_of(handler: object) -> str:
    """An event is named after its handler: `after_hours` becomes "after hours"."""
    function = getattr(handler, "func", handler)  # look inside a functools.partial
    name: str = getattr(function, "__name__", type(function).__name__)
    return "unnamed" if name == "<lambda>" else name.replace("_", " ").strip() or name
