"""Start, back, next, play and a slider: the controls of anything that moves in steps."""

import asyncio
from collections.abc import Callable

import ipywidgets as w

from desteach.widgets.drawing.explorer import WHOLE_LABEL, Explorer, control_row


class Player:
    """`pace(position)` gives the seconds until the next frame, and how far that frame moves."""

    def __init__(
        self,
        explorer: Explorer,
        label: str,
        last: int,
        position: int,
        draw: Callable[[], None],
        pace: Callable[[int], tuple[float, int]],
    ) -> None:
        self._pace = pace
        self._timer: asyncio.TimerHandle | None = None
        self.slider = explorer._add(
            w.IntSlider(
                position,
                max=last,
                description=label,
                style=WHOLE_LABEL,
                layout={"flex": "1 1 260px"},
            ),
            draw,
        )
        self._play = explorer._add(
            w.ToggleButton(description="Play", icon="play", layout={"width": "84px"}), self._toggle
        )
        self.row = control_row(
            explorer._button("Start", lambda: self.go_to(0), icon="fast-backward"),
            explorer._button("Back", lambda: self.go_to(self.position - 1), icon="step-backward"),
            explorer._button(
                "Next",
                lambda: self.go_to(self.position + 1),
                icon="step-forward",
                button_style="primary",
            ),
            self._play,
            self.slider,
        )
        self.slider.layout.margin = "2px 2px 2px 14px"

    @property
    def position(self) -> int:
        return int(self.slider.value)

    def go_to(self, position: int) -> None:
        self._play.value = False
        self.slider.value = position  # the slider keeps it within its range

    def end_at(self, last: int) -> None:
        """Take a new length and show its finish, from which Play starts again."""
        with self.slider.hold_sync(), self.slider.hold_trait_notifications():
            self.slider.max = last
            self.go_to(last)

    def _toggle(self) -> None:
        playing = self._play.value
        self._play.description, self._play.icon = (
            ("Pause", "pause") if playing else ("Play", "play")
        )
        if self._timer:
            self._timer.cancel()
        if playing:
            if self.position == self.slider.max:
                self.slider.value = 0
            self._wait()

    def _wait(self) -> None:
        # The next frame is asked for only once this one is drawn, so no backlog can build up.
        seconds, stride = self._pace(self.position)
        self._timer = asyncio.get_running_loop().call_later(seconds, self._frame, stride)

    def _frame(self, stride: int) -> None:
        self.slider.value = self.position + stride
        if self.position < self.slider.max:
            self._wait()
        else:
            self._play.value = False
