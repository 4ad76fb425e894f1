"""What every plot shares: the style, text that stays text, fonts for Japanese, and saving."""

import io
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any

import matplotlib
from matplotlib import font_manager, rcsetup, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from ...inputs.errors import InputError
from ...inputs.files import PathLike
from ...inputs.outputs import check_writable, replacing
from ...inputs.presentation.units import SETTLEMENT, DisplayUnit

BLUE, ORANGE, GREEN, RED, PURPLE, GREY = "#1f5fa8", "#d9822b", "#2e8b6b", "#b83b3b", "#7a5aa6", "#666666"
SOIL_COLOURS = ("#f1e9d8", "#e3e8ec")

_FORMATS = ("png", "pdf", "svg")
_JAPANESE_FONTS = re.compile(r"Noto Sans (CJK )?JP|Noto Sans CJK|IPA(ex|P)?Gothic|Hiragino|Yu Gothic|Meiryo|MS Gothic")


@cache
def _style() -> dict[Any, Any]:
    japanese = sorted({font.name for font in font_manager.fontManager.ttflist if _JAPANESE_FONTS.match(font.name)})
    return {
        "font.family": ["DejaVu Sans", *japanese[:1]],
        "font.size": 9,
        "axes.prop_cycle": rcsetup.cycler(color=[BLUE, ORANGE, GREEN, RED, PURPLE, GREY]),
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": 10,
        "axes.titlelocation": "left",
        "axes.edgecolor": GREY,
        "grid.color": "#dddddd",
        "grid.linewidth": 0.6,
        "legend.fontsize": 8,
        "legend.edgecolor": "#dddddd",
        "lines.markersize": 4,
        "savefig.dpi": 150,
        "svg.hashsalt": "softground",
    }


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the house style. It serves as a decorator too: `@styled()`."""
    with matplotlib.rc_context(_style()):
        yield


class _Displayed(Figure):
    """A notebook shows a plain figure only after pyplot has been used."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        render(self, image, "png")
        return image.getvalue()


def new_figure(width: float, height: float, title: str = "") -> Figure:
    """A figure of this size in inches, which pyplot does not track."""
    figure = _Displayed(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(plain(title), x=0.01, ha="left", fontsize=13, wrap=True)
    return figure


def plain(text: str) -> str:
    """A user's text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def log_axis(axes: Axes, which: str = "x") -> None:
    """A logarithmic axis labelled with ordinary numbers."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.LogFormatter(minor_thresholds=(1, 0.4)))


def legend_below(axes: Axes) -> None:
    """A legend under the axis's label, where it can cover nothing."""
    drop = ScaledTranslation(0, -0.45, axes.figure.dpi_scale_trans)  # inches: the ticks and the label
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=axes.transAxes + drop, ncols=2)


class _RoundWhenShown(ticker.AutoLocator):
    def __init__(self, scale: float) -> None:
        super().__init__()
        self._scale = scale

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        return [tick / self._scale for tick in super().tick_values(vmin * self._scale, vmax * self._scale)]


def measure(axis: Axis, name: str, kind: DisplayUnit) -> None:
    """Label a linear axis, and mark it in the units that are being read. What is drawn stays in m, day and kPa."""
    axis.set_label_text(kind.heading(name))
    if (scale := kind.scale) != 1:
        axis.set_major_locator(_RoundWhenShown(scale))
        axis.set_major_formatter(lambda value, _: ticker.Formatter.fix_minus(f"{value * scale:z.10g}"))


def downward(axes: Axes, label: str | None = None) -> None:
    """Make the vertical axis grow downward. Without a label it is that of settlement."""
    if label is None:
        measure(axes.yaxis, "Settlement", SETTLEMENT)
    else:
        axes.set_ylabel(label)
    axes.yaxis.set_inverted(True)


def check_plot_path(path: PathLike) -> str:
    """The format that a plot's file name asks for."""
    check_writable(path)
    if (kind := Path(path).suffix.lower().lstrip(".")) not in _FORMATS:
        raise InputError(f"a plot's name must end in one of: {', '.join('.' + each for each in _FORMATS)}", file=path)
    return kind


def finish(figure: Figure, path: PathLike | None) -> Figure:
    """Save the figure, if there is a path."""
    if path is not None:
        kind = check_plot_path(path)
        with replacing(path) as temporary:
            render(figure, temporary, kind)
    return figure


def render(figure: Figure, target: Path | IO[bytes], kind: str) -> None:
    with styled(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(target, format=kind, metadata={"Date": None} if kind == "svg" else None)
    for warning in caught:
        if re.search(r"missing from (current )?font", str(warning.message)):
            _warn_of_font()
        else:
            warnings.warn(warning.message, stacklevel=2)


@cache
def _warn_of_font() -> None:
    logging.getLogger("softground").warning(
        "Some characters have no font here and are drawn as boxes. For Japanese, install Noto Sans CJK JP or "
        "IPAexGothic, and delete matplotlib's font list in %s.",
        matplotlib.get_cachedir(),
    )
