"""Matplotlib figures that need no screen and leave the user's own settings alone."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optolife.outputs.common.text import significant

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOUR_MAP = "plasma"
# Okabe and Ito's palette, which stays distinct with any colour vision.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DPI = 130
_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}
_WIDE_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "WenQuanYi Zen Hei")


def colours_of(variants: Iterable[str]) -> dict[str, str]:
    return dict(zip(variants, cycle(COLOURS)))


@contextmanager
def figure(path: Path, width: float, height: float) -> Iterator["Figure"]:
    """A figure, in inches, that is saved when the block ends."""
    import matplotlib
    from matplotlib import font_manager
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    installed = set(font_manager.get_font_names())
    fonts = ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed), "sans-serif"]
    with (
        matplotlib.rc_context({"font.family": fonts, "font.size": 9, **_SETTINGS}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        layout = ConstrainedLayoutEngine()
        drawing = Figure((width, height), DPI, layout=layout)
        FigureCanvasAgg(drawing)
        yield drawing
        _label_log_axes(drawing)
        # Left to itself, saving would draw the figure once for its layout and once more for the file.
        if drawing.get_layout_engine() is layout:
            layout.execute(drawing)
        drawing.set_layout_engine(None)
        drawing.savefig(path, dpi=DPI)


def wide_font_for(text: str) -> str | None:
    """The file of an installed font with Chinese characters, if the text goes beyond VTK's own Latin one."""
    from matplotlib import font_manager

    fonts = (font.fname for font in font_manager.fontManager.ttflist if font.name in _WIDE_FONTS)
    return next(fonts, None) if max(text, default="") > "\xff" else None


def _label_log_axes(drawing: "Figure") -> None:
    """Matplotlib's own labels are mathematical markup, which is off so that users' names stay text."""
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

    for axis in (axis for axes in drawing.axes for axis in (axes.xaxis, axes.yaxis) if axis.get_scale() == "log"):
        low, high = sorted(axis.get_view_interval())
        if high < 6 * low:
            axis.set_major_locator(MaxNLocator(6))
        elif high < 100 * low:
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda x, _: significant(x) if x < 1e9 else f"{x:.0e}"))
        axis.set_minor_formatter(NullFormatter())
