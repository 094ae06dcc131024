"""What all explorers share: controls -> plain function -> data -> drawing."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import ipywidgets as w

STYLE = f"<style>{files(__package__).joinpath('style.css').read_text(encoding='utf-8')}</style>"
WHOLE_LABEL = {"description_width": "initial"}


class Explorer(w.VBox):  # type: ignore[misc]
    """A box of controls and a view.

    `_controls` holds every control by its label, and `_data` what the view shows, so that tests
    can move the one and read the other.
    """

    def __init__(self) -> None:
        super().__init__()
        self.add_class("ds-explorer")
        self._controls: dict[str, Any] = {}
        self._data: Any = None
        self._summary = ""  # stands in for the explorer where there are no widgets
        self._view = w.HTML()

    def _lay_out(self, *parts: Any) -> None:
        self.children = (w.HTML(STYLE, layout={"display": "none"}), *parts)

    def _show(self, data: object, html: str, summary: str) -> None:
        self._data, self._summary = data, summary
        self._view.value = f'<div class="ds-view">{html}</div>'

    def _add(self, control: Any, on_change: Callable[[], None] | None = None) -> Any:
        self._controls[control.description] = control
        if on_change:
            control.observe(lambda _: on_change(), "value")
        return control

    def _button(self, label: str, action: Callable[[], None], **options: Any) -> Any:
        button = self._add(w.Button(description=label, layout={"width": "auto"}, **options))
        button.on_click(lambda _: action())
        return button

    def __repr__(self) -> str:
        return self._summary

    def _repr_mimebundle_(self, **kwargs: object) -> dict[str, object]:
        return {**super()._repr_mimebundle_(**kwargs), "text/plain": self._summary}


def control_row(*controls: Any) -> Any:
    return w.HBox(controls).add_class("ds-controls")
