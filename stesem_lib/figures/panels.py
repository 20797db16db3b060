"""Empty figures in the book's style, which show themselves in a notebook without pyplot."""

import base64
import io
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from PIL import Image

from . import colors
from .summary import summarize

WIDTH = 7.2  # inches
ROW_HEIGHT = 3.3
DPI = 150
COLORS = (colors.incident, colors.reflected, colors.transmitted, "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.facecolor": "white",
    "axes.labelsize": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


class Panel(Axes):
    """Axes that carry the part of the style that is read late, so that `rcParams` can stay the reader's."""

    def _ipython_display_(self) -> None:
        # A plot function returns its axes, and a cell that ends with one should show the picture.
        from IPython.display import display

        display(self.figure)

    def legend(self, *args: Any, **kwargs: Any) -> Legend:
        return super().legend(*args, **{"frameon": False, **kwargs})

    def set_title(self, label: str, *args: Any, **kwargs: Any) -> Text:
        if "size" not in kwargs:
            kwargs.setdefault("fontsize", 11)
        return super().set_title(label, *args, **kwargs)


class BookFigure(Figure):
    """A figure whose notebook output is a picture and a numeric summary of its data."""

    def _ipython_display_(self) -> None:
        # This hook outranks the formatters that pyplot's inline backend registers for every Figure.
        from IPython.display import display

        data, metadata = notebook_output(rasterize(self), summarize(self))
        display(data, metadata=metadata, raw=True)


def panels(
    columns: int = 1, rows: int = 1, *, height: float | None = None, widths: Sequence[float] | None = None
) -> tuple[Figure, Any]:
    """Make an empty figure in the book's style.

    End a notebook cell with the figure to show it. In a script, call its ``savefig``.

    Parameters
    ----------
    columns, rows : int
        The number of panels across and down.
    height : float, optional
        The height of the whole figure in inches, by default 3.3 for each row. The width is 7.2.
    widths : sequence of float, optional
        The relative widths of the columns.

    Returns
    -------
    figure : matplotlib.figure.Figure
    axes : matplotlib.axes.Axes or array of them
        One Axes, a row of them or a grid, as from ``matplotlib.pyplot.subplots``.
    """
    size = (WIDTH, ROW_HEIGHT * rows if height is None else height)
    with mpl.rc_context(_STYLE):
        figure = BookFigure(figsize=size, dpi=DPI, layout="constrained", facecolor="white")
        FigureCanvasAgg(figure)
        axes = figure.subplots(rows, columns, width_ratios=widths, subplot_kw={"axes_class": Panel})
    return figure, axes


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax must be one Matplotlib Axes, such as an item of panels(2)[1], got {ax!r}")
    return panels(height=4)[1] if ax is None else ax


def rasterize(figure: Figure, dpi: float = DPI) -> Image.Image:
    """Draw the whole figure."""
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.frombytes("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert("RGB")


def notebook_output(picture: Image.Image, summary: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata of a cell's output. A palette keeps stored notebooks small."""
    png = io.BytesIO()
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(png, "PNG")
    data = {"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": summary}
    return data, {"image/png": {"width": round(100 * picture.width / DPI)}}
