"""Figures of one style, in which lines differ by more than colour and names stay text."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure as Canvas

from myogauge._core.recording import Marker

from .parts import Figure

BLUE, ORANGE, GREY, BAND = "#0b5cad", "#b84a00", "#444444", "#d5e2f0"

_WIDTH_IN, _NARROW_IN = 7.2, 4.0
_MOST_POINTS = 1500
_LONGEST_NAME = 32
_MOST_MARKERS = 30
_STYLE: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "myogauge",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.columnspacing": 0.8,
    "legend.handlelength": 1.6,
    "legend.handletextpad": 0.5,
    "lines.markersize": 4,
}


class _NotebookCanvas(Canvas):
    """A notebook shows it once, and pyplot does not keep it alive."""

    def _repr_png_(self) -> bytes:
        png = io.BytesIO()
        self.savefig(png, format="png", dpi=110)
        return png.getvalue()


@contextmanager
def style() -> Iterator[None]:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        # The browser draws the text, with fonts of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def panels(count: int = 1, columns: int = 2, height_in: float = 2.5) -> list[Any]:
    columns = min(columns, count)
    rows = -(-count // columns)
    canvas = _NotebookCanvas((_WIDTH_IN, rows * height_in + 0.3), layout="constrained")
    return [canvas.add_subplot(rows, columns, k + 1) for k in range(count)]


def label(name: str, longest: int = _LONGEST_NAME) -> str:
    """Short enough for a panel, and without the control characters that SVG forbids."""
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return name if len(name) <= longest else name[: longest - 1] + "…"


def floats(values: Any) -> Any:
    """None becomes NaN, which leaves a gap in a line."""
    return np.array(values, dtype=float)


def line(axes: Any, x: Any, y: Any, form: str = "-", color: str = BLUE, **more: Any) -> None:
    """A long series keeps each stretch's least and greatest value, so that no peak is lost."""
    x, y = floats(x), floats(y)
    if len(x) > 2 * _MOST_POINTS:
        starts = np.linspace(0, len(x), _MOST_POINTS, endpoint=False).astype(int)
        y = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)]).ravel()
        x = x[starts].repeat(2)
    axes.plot(x, y, form, color=color, **{"linewidth": 1.2, **more})


def band(axes: Any, x: Any, low: Any, high: Any, name: str) -> None:
    every = len(x) // _MOST_POINTS + 1
    axes.fill_between(*(floats(v)[::every] for v in (x, low, high)), color=BAND, label=name)


def markers(axes: Any, marked: Sequence[Marker]) -> None:
    for marker in marked[:_MOST_MARKERS]:
        axes.axvline(marker.t_s, color=GREY, linestyle=":", linewidth=0.8)


def count_along(axes: Any) -> None:
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)


def finish(drawn: Sequence[Any], name: str, title: str, caption: str) -> Figure:
    """The first panel's labels become the legend."""
    canvas = drawn[0].figure
    handles, labels = drawn[0].get_legend_handles_labels()
    if handles:
        canvas.legend(handles, labels, loc="outside upper center", ncols=len(handles))
    return Figure(name, title, caption, canvas)


def svg_of(figure: Figure) -> bytes:
    svg, unstated = io.BytesIO(), dict.fromkeys(("Date", "Creator", "Format", "Type"))
    figure.canvas.savefig(svg, format="svg", metadata=unstated)
    return svg.getvalue()


def narrow_svg_of(figure: Figure) -> bytes:
    """For a phone, on which the wide figure's text would be too small."""
    figure.canvas.set_figwidth(_NARROW_IN)
    try:
        return svg_of(figure)
    finally:
        figure.canvas.set_figwidth(_WIDTH_IN)
