"""An entity is a thing that a model follows one by one: a car, a patient, a pump."""

from typing import TYPE_CHECKING, Any


class Entity:
    """Make one with `sim.create("car", arrived=sim.now)`. You can add attributes at any time."""

    __slots__ = ("__dict__", "_destroyed_at", "_name", "_sets")

    def __init__(self, name: str, attributes: dict[str, object]) -> None:
        self._name = name
        self._sets: list[str] = []  # the names of those that hold it
        self._destroyed_at: float | None = None
        self.__dict__.update(attributes)

    def _destroy(self, now: float) -> None:
        if self._destroyed_at is not None:
            raise ValueError(f"Cannot destroy {self} again. {self._is_gone()}")
        if self._sets:
            raise ValueError(
                f"Cannot destroy {self}: it is still in the set '{self._sets[0]}'. Remove it first."
            )
        self._destroyed_at = now
        self.__dict__.clear()

    def _is_gone(self) -> str:
        return (
            f"It was destroyed at t={self._destroyed_at:g}. If an event notice still pointed to "
            "it, cancel that event when the entity leaves. Or else destroy it later."
        )

    def __getattr__(self, name: str) -> Any:
        """Python comes here only for an attribute that the entity does not have."""
        if name.startswith("_"):
            raise AttributeError(name)
        if self._destroyed_at is not None:
            raise AttributeError(f"Cannot read '{name}' of {self}. {self._is_gone()}")
        known = ", ".join(self.__dict__) or "none"
        raise AttributeError(
            f"{self} has no attribute '{name}' (it has: {known}). Check the spelling, or give it "
            f"one when it is created, as in sim.create(..., {name}=...)."
        )

    if TYPE_CHECKING:

        def __setattr__(self, name: str, value: Any) -> None: ...

    def __repr__(self) -> str:
        return self._name
