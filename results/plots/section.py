"""The plot of a section: the ground with its loads, and the troughs beneath."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...inputs.arrays import Array
from ...inputs.presentation.rows.site import FLAT, one_in
from ...inputs.presentation.units import LENGTH, SETTLEMENT
from .figures import BLUE, ORANGE, RED, downward, measure, new_figure, styled
from .ground import BESIDE, Line, draw_ground

if TYPE_CHECKING:
    from ..section import Section, SectionSummary

_WIDTH = 8.0  # inches, about, that the axes have
_LOWEST, _TALLEST = 1.8, 5.5  # inches, for the ground
_STRETCHES = (1, 2, 5, 10, 20, 50, 100)
_POINTS = 1200
_SHARES = (0.25, 0.5, 0.75, 0.9)  # of the largest settlement: when earlier troughs are drawn


@styled()
def draw_section(section: "Section", summary: "SectionSummary") -> Figure:
    """To scale, unless the ground would be too thin to read: then the title says how much levels are stretched."""
    figure = new_figure(11, 8, section.title)
    ground, troughs = figure.subplots(2, sharex=True)
    x, y = (np.linspace(each[0], each[-1], _POINTS) for each in (section.trough_x, section.trough_y))
    line = Line(x, y, section.along)
    final = section.trough[:, np.searchsorted(section.time, section.end)]
    draw_ground(ground, section.case, line, np.interp(line.places, section._trough_places, final), section.end)
    _draw_troughs(troughs, section, summary)
    troughs.set_xlim(line.places[0], line.places[-1])

    true_shape = np.ptp(ground.get_ylim()) / np.ptp(line.places)
    stretch = next((each for each in _STRETCHES if each * true_shape * _WIDTH >= _LOWEST), _STRETCHES[-1])
    stretch = min(stretch, _TALLEST / (true_shape * _WIDTH))
    scale = "to scale" if stretch == 1 else f"vertical scale {stretch:.2g} times the horizontal"
    other, at = ("y", y[0]) if section.along == "x" else ("x", x[0])
    ground.set_title(f"Section at {other} = {LENGTH.text(at, 'g')}, {scale}")
    ground.set_box_aspect(stretch * true_shape)
    ground.tick_params(labelbottom=True)
    # A little too tall, so that the width is what binds, and the two panels stay in line.
    height = 1.2 * stretch * true_shape * _WIDTH
    ground.get_gridspec().set_height_ratios([height, 2.8])
    figure.set_figheight(height + 4.2)
    return figure


def _earlier(section: "Section") -> Array:
    """The indices of a few times, spread through the settlement."""
    end = np.searchsorted(section.time, section.end)
    reached = np.maximum.accumulate(np.nanmax(abs(section.trough[:, : end + 1]), axis=0))
    chosen = np.unique(np.searchsorted(reached, np.array(_SHARES) * reached[-1]))
    return np.asarray(chosen[chosen < end])


def _draw_troughs(axes: Axes, section: "Section", summary: "SectionSummary") -> None:
    x, trough, earlier = section._trough_places, section.trough, _earlier(section)
    for index, colour in zip(earlier, colormaps["Blues"](np.linspace(0.35, 0.7, len(earlier))), strict=True):
        axes.plot(x, trough[:, index], color=colour, linewidth=1.1, label=f"Day {section.time[index]:g}")
    final = trough[:, np.searchsorted(section.time, section.end)]
    axes.plot(x, final, color=BLUE, linewidth=2, label=f"Day {section.end:g}")
    axes.plot(section._places, section.settlement_at(), "o", color=BLUE, markersize=3, label="Verticals")
    first, last = np.searchsorted(section.time, [summary["residual_from_day"], summary["residual_to_day"]])
    if (section.time[first], section.time[last]) != (0, section.end):
        label = f"Residual, day {section.time[first]:g} to {section.time[last]:g}"
        axes.plot(x, trough[:, last] - trough[:, first], color=ORANGE, linestyle="--", label=label)
    if np.isnan(final).any():
        axes.plot(x[np.isnan(final)], np.zeros(np.isnan(final).sum()), "x", color=RED, label="Failed")
    title = f"Largest settlement {SETTLEMENT.text(np.nanmax(final), '.3f')}"
    if (slope := summary["slope_over_length"]) and slope > FLAT:
        title += f"; steepest slope {one_in(slope)}, over {LENGTH.text(summary['slope_length_m'], '.3g')}"
    axes.set_title(title)
    measure(axes.xaxis, section.along, LENGTH)
    axes.update_datalim([(x[0], 0)])
    downward(axes)
    axes.legend(**BESIDE)
