"""The plot of the ground: its layers, with their stress and strain at the end of a run."""

from itertools import pairwise

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...cases.vertical import Vertical
from ...inputs.presentation.units import LENGTH, STRESS
from ..derived.details import DepthCurves
from ..derived.strength import Strength
from .figures import BLUE, GREY, ORANGE, RED, SOIL_COLOURS, legend_below, measure, new_figure, plain, styled

_MOST_STAGES = 8  # whose strengths can be told apart


@styled()
def draw_column(vertical: Vertical, curves: DepthCurves) -> Figure:
    base, drains_depth, water_depth = float(vertical.base), float(vertical.drains_depth), float(vertical.water_depth)
    figure = new_figure(9, 4.2)
    column, stress, strain = figure.subplots(1, 3, sharey=True)
    for index, (top, bottom) in enumerate(pairwise(map(float, vertical.depths))):
        for axes in (column, stress, strain):
            axes.axhspan(
                top, bottom, color=SOIL_COLOURS[index % 2], alpha=1 if axes is column else 0.5, linewidth=0, zorder=0
            )
        if bottom - top > 0.04 * base:
            label = plain(f"{vertical.layers[index].name[:24]}, {LENGTH.text(bottom - top)}")
            backing = {"color": SOIL_COLOURS[index % 2], "pad": 1}
            column.text(0.04, (top + bottom) / 2, label, va="center", bbox=backing)
    if drains_depth:
        column.vlines([0.75, 0.83, 0.91], 0, min(drains_depth, base), color=GREY, label="Drains")
    if columns_depth := float(vertical.columns_depth):
        column.bar([0.56, 0.66], min(columns_depth, base), 0.05, color=GREY, alpha=0.5, label="Columns")
    if 0 <= water_depth <= base:
        column.axhline(water_depth, color=BLUE, linestyle="--", label="Water table")
    column.set(xlim=(0, 1), xticks=[], ylim=(base, -0.01 * base))
    measure(column.yaxis, "Initial depth", LENGTH)
    column.set(title=f"Top {vertical.drainage.top}, base {vertical.drainage.bottom}")
    column.grid(visible=False)
    if column.get_legend_handles_labels()[0]:
        column.legend(loc="upper center", bbox_to_anchor=(0.5, -0.01), ncols=2, frameon=False)
    _draw_stresses(stress, curves)
    strain.plot(100 * curves.final_strain, curves.depth, color=BLUE)
    strain.set(
        xlabel="Strain at the end (%)",
        xlim=(min(0, 110 * curves.final_strain.min()), max(110 * curves.final_strain.max(), 0.1)),
    )
    return figure


def _draw_stresses(axes: Axes, curves: DepthCurves) -> None:
    axes.plot(curves.initial_stress, curves.depth, color=GREY, label="At the start")
    if np.isfinite(curves.preconsolidation).any():
        axes.plot(curves.preconsolidation, curves.depth, color=RED, linestyle="--", label="Preconsolidation")
    if (curves.largest_stress > 1.01 * curves.final_stress).any():
        axes.plot(curves.largest_stress, curves.depth, color=ORANGE, linestyle=":", label="Largest reached")
    axes.plot(curves.final_stress, curves.depth, color=BLUE, label="At the end")
    measure(axes.xaxis, "Effective stress", STRESS)
    legend_below(axes)


def shade_layers(axes: Axes, vertical: Vertical) -> None:
    """As the background of a plot against depth."""
    for index, (top, base) in enumerate(pairwise(map(float, vertical.depths))):
        axes.axhspan(top, base, color=SOIL_COLOURS[index % 2], alpha=0.6, zorder=0, linewidth=0)
    axes.set_ylim(float(vertical.base), 0)
    measure(axes.yaxis, "Initial depth", LENGTH)


def draw_strength(axes: Axes, vertical: Vertical, strength: Strength) -> None:
    stages = np.unique(np.linspace(0, len(strength.day) - 1, _MOST_STAGES).round().astype(int))
    for stage, colour in zip(stages, colormaps["viridis"](np.linspace(0, 0.9, len(stages))), strict=True):
        label = f"{'At' if stage == stages[-1] else 'Before'} day {strength.day[stage]:g}"
        axes.plot(strength.su[stage], strength.depth, color=colour, label=label)
    shade_layers(axes, vertical)
    axes.set(xlim=(0, None), title="Strength (no stability check)")
    measure(axes.xaxis, "Undrained strength", STRESS)
    legend_below(axes)


@styled()
def draw_strength_alone(vertical: Vertical, strength: Strength) -> Figure:
    figure = new_figure(9, 4.4)
    draw_strength(figure.subplots(), vertical, strength)
    return figure
