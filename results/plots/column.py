"""The plot of the ground: its layers, with their stress and strain at the end of a run."""

from itertools import pairwise

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...inputs.presentation.units import LENGTH, STRESS
from ...solver.records import Profile, Seated
from ..data.history import HistoryData
from ..data.stresses import layer_cells
from .figures import BLUE, GREY, ORANGE, RED, SOIL_COLOURS, legend_below, measure, new_figure, plain, styled

_MOST_STAGES = 8  # whose strengths can be told apart


@styled()
def draw_column(history: HistoryData) -> Figure:
    case, base = history.case, history.case.depths[-1]
    figure = new_figure(9, 4.2)
    column, stress, strain = figure.subplots(1, 3, sharey=True)
    for index, (top, bottom) in enumerate(pairwise(case.depths)):
        for axes in (column, stress, strain):
            axes.axhspan(
                top, bottom, color=SOIL_COLOURS[index % 2], alpha=1 if axes is column else 0.5, linewidth=0, zorder=0
            )
        if bottom - top > 0.04 * base:
            label = plain(f"{case.layers[index].name[:24]}, {LENGTH.text(bottom - top)}")
            backing = {"color": SOIL_COLOURS[index % 2], "pad": 1}
            column.text(0.04, (top + bottom) / 2, label, va="center", bbox=backing)
    if case._drains_depth:
        column.vlines([0.75, 0.83, 0.91], 0, min(case._drains_depth, base), color=GREY, label="Drains")
    if 0 <= case._water_depth <= base:
        column.axhline(case._water_depth, color=BLUE, linestyle="--", label="Water table")
    column.set(xlim=(0, 1), xticks=[], ylim=(base, -0.01 * base))
    measure(column.yaxis, "Initial depth", LENGTH)
    column.set(title=f"Top {case.drainage.top}, base {case.drainage.bottom}")
    column.grid(visible=False)
    if column.get_legend_handles_labels()[0]:
        column.legend(loc="upper center", bbox_to_anchor=(0.5, -0.01), ncols=2, frameon=False)
    _draw_stresses(stress, history)
    strain.plot(100 * history.strain[-1], history.depth, color=BLUE)
    strain.set(
        xlabel="Strain at the end (%)",
        xlim=(min(0, 110 * history.strain[-1].min()), max(110 * history.strain[-1].max(), 0.1)),
    )
    return figure


def _draw_stresses(axes: Axes, history: HistoryData) -> None:
    found = history._stresses
    depth, present = found.cells[Seated.DEPTH], found.present(history.case, found.days[-1])
    final, largest = (
        np.where(present, each[-1], np.nan) for each in (found.profiles[Profile.EFFECTIVE_STRESS], found.largest)
    )
    remembers = np.zeros(len(depth), bool)
    for layer, cells in zip(history.case.layers, layer_cells(history.case, depth), strict=True):
        remembers[cells] = bool(layer.compression and layer.compression.remembers)
    axes.plot(found.cells[Seated.INITIAL_STRESS], depth, color=GREY, label="At the start")
    if remembers.any():
        yielding = np.where(remembers, found.cells[Seated.PRECONSOLIDATION], np.nan)
        axes.plot(yielding, depth, color=RED, linestyle="--", label="Preconsolidation")
    if (largest > 1.01 * final).any():
        axes.plot(largest, depth, color=ORANGE, linestyle=":", label="Largest reached")
    axes.plot(final, depth, color=BLUE, label="At the end")
    measure(axes.xaxis, "Effective stress", STRESS)
    legend_below(axes)


def draw_strength(axes: Axes, history: HistoryData) -> None:
    strength, depths = history.strength, history.case.depths
    assert strength is not None
    stages = np.unique(np.linspace(0, len(strength.day) - 1, _MOST_STAGES).round().astype(int))
    for stage, colour in zip(stages, colormaps["viridis"](np.linspace(0, 0.9, len(stages))), strict=True):
        label = f"{'At' if stage == stages[-1] else 'Before'} day {strength.day[stage]:g}"
        axes.plot(strength.su[stage], strength.depth, color=colour, label=label)
    for index, (top, base) in enumerate(pairwise(depths)):
        axes.axhspan(top, base, color=SOIL_COLOURS[index % 2], alpha=0.6, zorder=0, linewidth=0)
    axes.set(xlim=(0, None), ylim=(depths[-1], 0), title="Strength (no stability check)")
    measure(axes.xaxis, "Undrained strength", STRESS)
    measure(axes.yaxis, "Initial depth", LENGTH)
    legend_below(axes)


@styled()
def draw_strength_alone(history: HistoryData) -> Figure:
    figure = new_figure(9, 4.4)
    draw_strength(figure.subplots(), history)
    return figure
