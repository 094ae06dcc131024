"""Fit distributions to data, which may be uploaded, and look at each fit."""

from dataclasses import replace
from typing import Any

import ipywidgets as w

from desteach.data.files import DataError, Settings, read_series
from desteach.data.files.settings import CHOICES
from desteach.data.fitting import Fit, fit
from desteach.data.observations import observations
from desteach.randomness import Gamma
from desteach.widgets.drawing.explorer import WHOLE_LABEL, Explorer, control_row, set_visible
from desteach.widgets.drawing.markup import say
from desteach.widgets.explorers.fitting.drawing import draw_fit

UNCHOSEN = "choose…"
QUESTIONS = {
    "sheet": "Sheet",
    "column": "Column",
    "where": "Rows",
    "clock": "12:30 means",
    "dates": "Order of a date",
    "decimal": "Decimal mark",
    "kind": "Values are",
}


def fitting(data: object = None, *, unit: str = "value", counts: bool = False) -> Explorer:
    """Fit `data`, or a file that is uploaded. `unit` labels the axes."""
    if data is None:
        generated = Gamma(mean=4, sd=2).sample(120, seed=1).round(1)
        return Fitting(fit(generated), "minutes", "Generated example. ")
    return Fitting(data if isinstance(data, Fit) else fit(data, counts=counts), unit, "")


class Fitting(Explorer):
    def __init__(self, first: Fit, unit: str, source: str) -> None:
        super().__init__()
        self._fit: Fit | None = None
        self._content, self._settings = b"", Settings()
        self._is_filling = False  # while a dropdown is being given new options
        self._upload = self._add(w.FileUpload(description="Your file"), self._open)
        self._candidate = self._add(
            w.Dropdown(description="Candidate", style=WHOLE_LABEL, layout={"width": "240px"}),
            self._draw,
        )
        self._bars = self._slider("Bars", 10, (3, 40, 1), self._draw, 200)
        self._questions = {name: self._question(name, text) for name, text in QUESTIONS.items()}
        self._lay_out(
            control_row(self._candidate, self._bars, self._upload),
            control_row(*self._questions.values()),
            self._view,
        )
        self._first = first, unit, source
        self._reset()

    def _reset(self) -> None:
        self._upload.value, self._bars.value = (), self._starts["Bars"]
        for dropdown in self._questions.values():
            set_visible(dropdown, False)
        self._take(*self._first, [])

    def _question(self, name: str, text: str) -> Any:
        dropdown = w.Dropdown(description=text, style=WHOLE_LABEL, layout={"width": "260px"})
        set_visible(dropdown, False)
        return self._add(dropdown, lambda: self._answer(name))

    def _fill(self, dropdown: Any, options: list[str], value: str) -> None:
        self._is_filling = True
        dropdown.options = options
        dropdown.value = value
        self._is_filling = False
        set_visible(dropdown, True)

    def _open(self) -> None:
        if self._upload.value:
            self._content, self._settings = bytes(self._upload.value[0]["content"]), Settings()
            for dropdown in self._questions.values():
                set_visible(dropdown, False)
            self._read()

    def _answer(self, name: str) -> None:
        """What depends on this answer is asked anew."""
        if self._is_filling:
            return
        value = self._questions[name].value
        changes: dict[str, Any] = {name: None if value == UNCHOSEN else value}
        for later in list(QUESTIONS)[list(QUESTIONS).index(name) + 1 :]:
            if name in ("sheet", "column") or later == "kind":
                changes[later] = None
                set_visible(self._questions[later], False)
        self._settings = replace(self._settings, **changes)
        self._read()

    def _read(self) -> None:
        try:
            series = read_series(self._content, self._settings)
            if series.groups:
                raise DataError("The column seems to hold several series.", "where", series.groups)
            self._fill(self._questions["kind"], list(CHOICES["kind"]), series.kind)
            observed = observations(series, replace(self._settings, kind=series.kind))
            self._take(fit(observed.values), observed.unit, f"{observed.reading} ", series.notes)
        except ValueError as error:
            self._fit, message = None, str(error)
            if isinstance(error, DataError) and error.setting:
                self._fill(self._questions[error.setting], [UNCHOSEN, *error.choices], UNCHOSEN)
                cause = message.split(" Choose with")[0]
                message = f"{cause} Choose above, beside “{QUESTIONS[error.setting]}”."
            self._show(None, say(message, wrong=True), f"Fitting. {message}")

    def _take(self, result: Fit, unit: str, source: str, remarks: list[str]) -> None:
        self._fit, self._unit, self._source, self._remarks = result, unit, source, remarks
        names = [each.name for each in result.candidates]
        self._fill(self._candidate, names, (result.best or result.candidates[0]).name)
        self._draw()

    def _draw(self) -> None:
        if self._is_filling or self._fit is None:
            return
        chosen = self._fit[self._candidate.value]
        sentence = f"{self._source}{self._fit.summary}"
        view = draw_fit(self._fit, chosen, self._bars.value, self._unit, self._remarks)
        summary = f"Fitting. {sentence} {self._fit.conclusion}"
        self._show(chosen, say(sentence, brief=True) + view, summary)
