"""The animation: a run in motion, drawn in the browser."""

from importlib.resources import files
from typing import Any

import anywidget
import traitlets

from desteach.engine.trace import Trace, require_trace
from desteach.widgets.drawing.explorer import STYLE
from desteach.widgets.stepper.scene import scene_of

SCRIPT = files(__package__).joinpath("animation.js").read_text(encoding="utf-8")


def animation(trace: Trace, *, unit: str = "") -> "Animation":
    """Entities move through the queues of this trace. `unit` follows the time on its clock."""
    return Animation(require_trace(trace), unit)


class Animation(anywidget.AnyWidget):  # type: ignore[misc]
    _esm = SCRIPT
    _css = STYLE.removeprefix("<style>").removesuffix("</style>")
    scene = traitlets.Dict().tag(sync=True)

    def __init__(self, trace: Trace, unit: str) -> None:
        super().__init__(scene=scene_of(trace, unit))
        self.trace = trace[:]

    def __repr__(self) -> str:
        names = ", ".join(station["name"] for station in self.scene["stations"])
        return (
            f"An animation of {names}, from time {self.scene['start']:g} to {self.scene['end']:g}."
        )

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options)
        return data | {"text/plain": repr(self)}, metadata
