"""A matplotlib figure that is reused for every redraw, and shown in an image widget."""

import io

import ipywidgets as w
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

BLUE, ORANGE, GRAY = "#0072B2", "#D55E00", "#555555"
DOTS_PER_INCH = 100


class Plot:
    """It stays outside pyplot, so no figure is ever left open. Its paper is white in any theme."""

    def __init__(self, width: int, height: int) -> None:
        size = (width / DOTS_PER_INCH, height / DOTS_PER_INCH)
        self.figure = Figure(figsize=size, dpi=DOTS_PER_INCH, facecolor="white")
        self._canvas = FigureCanvasAgg(self.figure)
        self.image = w.Image(format="png", layout={"width": "100%", "max_width": f"{width}px"})

    def axes(self, box: tuple[float, float, float, float], title: str, x: str, y: str) -> Axes:
        axes = self.figure.add_axes(box, xlabel=x, ylabel=y)
        axes.set_title(title, loc="left", fontsize=11, fontweight="bold")
        axes.spines[["top", "right"]].set_visible(False)
        return axes

    def show(self, alt: str) -> None:
        png = io.BytesIO()
        self._canvas.print_png(png, pil_kwargs={"compress_level": 1})  # type: ignore[no-untyped-call]
        with self.image.hold_sync():
            self.image.value, self.image.tooltip = png.getvalue(), alt
