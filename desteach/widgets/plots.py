"""A matplotlib figure that is reused for every redraw."""

import io
from base64 import b64encode
from html import escape

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

BLUE, ORANGE = "#0072B2", "#E69F00"
DOTS_PER_INCH = 100


class Plot:
    """It stays outside pyplot, so no figure is ever left open. Its paper is white in any theme."""

    def __init__(self, width: int, height: int) -> None:
        size = (width / DOTS_PER_INCH, height / DOTS_PER_INCH)
        self.figure = Figure(figsize=size, dpi=DOTS_PER_INCH, facecolor="white")
        self._canvas = FigureCanvasAgg(self.figure)

    def axes(self, box: tuple[float, float, float, float], title: str, x: str, y: str) -> Axes:
        axes = self.figure.add_axes(box, xlabel=x, ylabel=y)
        axes.set_title(title, loc="left", fontsize=11, fontweight="bold")
        axes.spines[["top", "right"]].set_visible(False)
        return axes

    def as_html(self, alt: str) -> str:
        """An <img> tag, since ipywidgets.Image has no alt text and fails if given a tooltip."""
        png = io.BytesIO()
        self._canvas.print_png(png, pil_kwargs={"compress_level": 3})  # type: ignore[no-untyped-call]
        width, height = self._canvas.get_width_height()
        return (
            f'<img alt="{escape(alt)}" width="{width}" height="{height}" decoding="sync" '
            f'src="data:image/png;base64,{b64encode(png.getvalue()).decode()}">'
        )
