"""The smallest explorer: it shows that controls and pictures work."""

import ipywidgets as w

from desteach.engine.trace import QueueView
from desteach.widgets.drawing.explorer import WHOLE_LABEL, Explorer, control_row
from desteach.widgets.drawing.markup import panel, row, say
from desteach.widgets.stepper.queue_drawing import queue_picture


def ready() -> Explorer:
    """A slider that fills a queue."""
    return Ready()


class Ready(Explorer):
    def __init__(self) -> None:
        super().__init__()
        self._customers = self._add(
            w.IntSlider(
                3, max=7, description="Customers", style=WHOLE_LABEL, layout={"width": "380px"}
            ),
            self._draw,
        )
        self._lay_out(control_row(self._customers), self._view)
        self.add_class("ds-small")
        self._draw()

    def _draw(self) -> None:
        present = self._customers.value
        queue = QueueView("server", (1 if present else None,), tuple(range(2, present + 1)))
        sentence = (
            f"{present} present: {min(present, 1)} being served and {len(queue.waiting)} waiting."
        )
        picture = row(panel("Waiting → in service", queue_picture((queue,), (queue,))))
        self._show(queue, say(sentence) + picture, f"Widget check. {sentence}")
