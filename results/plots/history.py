"""The plot of a run: load, settlement and isochrones."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...cases.checks.case_warnings import pore_pressure_note
from ...cases.vertical import Vertical, vertical_of
from ...inputs.presentation.units import LENGTH, SETTLEMENT, STRESS
from ..derived.details import DepthCurves, Details
from ..derived.stages import Curves
from .column import draw_strength, shade_layers
from .figures import BLUE, GREY, ORANGE, downward, log_axis, measure, new_figure, plain, styled
from .loads import draw_loads, time_label

if TYPE_CHECKING:
    from ..history import History

_FEW_TIMES = 40  # output times that are worth marking


@styled()
def draw_history(history: "History", details: Details) -> Figure:
    case, vertical, (time, settlement, primary, _, immediate) = history.case, vertical_of(history.case), details.curves
    lifts = vertical.layers[0].is_placed
    heights = {"load": 1, **({"thickness": 2} if lifts else {}), "linear": 2, "log": 2}
    profiles = ["water", "strength"] if details.strength else ["water"]
    figure = new_figure(7.5 + 3.5 * len(profiles), 2.4 + sum(heights.values()), case.title)
    mosaic: Any = [[name, *profiles] for name in heights]
    panels = figure.subplot_mosaic(mosaic, width_ratios=[1.7] + [1] * len(profiles), height_ratios=[*heights.values()])
    if details.strength:
        draw_strength(panels["strength"], vertical, details.strength)
    draw_loads(panels["load"], case, time[-1])
    if "thickness" in panels:
        panels["thickness"].sharex(panels["load"])
        _draw_thickness(panels["thickness"], vertical, details.curves)
        panels["thickness"].set_xlabel(time_label(case))
    panels["linear"].sharex(panels["load"])
    for name in ("linear", "log"):
        axes, shown = panels[name], time >= (2e-5 * time[-1] if name == "log" else 0)
        axes.plot(time[shown], settlement[shown], color=BLUE, linewidth=2, label="Total")
        if not np.array_equal(primary, settlement):
            label = "Primary" if immediate.any() else "Primary (without creep)"
            axes.plot(time[shown], primary[shown], color=ORANGE, linestyle="--", label=label)
        if immediate.any():
            axes.plot(time[shown], immediate[shown], color=GREY, linestyle=":", label="Immediate")
        if len(history.time) <= _FEW_TIMES:
            asked = history.time > 0
            axes.plot(history.time[asked], history.settlement[asked], "o", color=BLUE, label="Output times")
        axes.set_xlabel(time_label(case))
        downward(axes)
    panels["linear"].set_title(f"Settlement: {SETTLEMENT.text(history.settlement[-1])} at day {time[-1]:g}")
    panels["linear"].legend(loc="upper right")
    log_axis(panels["log"])
    _draw_isochrones(panels["water"], vertical, details.depth_curves)
    figure.supxlabel(pore_pressure_note(vertical), x=0.99, ha="right", fontsize=8, color=GREY)
    return figure


def _draw_thickness(axes: Axes, vertical: Vertical, curves: Curves) -> None:
    time, thickness = curves.time, curves.placed_thickness
    placed = vertical.depths[sum(layer.is_placed for layer in vertical.layers)] - vertical.surface_depth(time)
    axes.plot(time, placed, color=GREY, linestyle="--", label="As placed")
    axes.plot(time, thickness, color=BLUE, linewidth=2, label="After consolidation")
    measure(axes.yaxis, "Thickness", LENGTH)
    axes.set_ylim(0, None)
    axes.set_title(f"Placed soil: {LENGTH.text(thickness[-1])} thick at day {time[-1]:g}")
    axes.legend(loc="lower right", ncols=2)


def _draw_isochrones(axes: Axes, vertical: Vertical, curves: DepthCurves) -> None:
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(curves.day)))
    for day, pressure, colour in zip(curves.day, curves.isochrones, colours, strict=True):
        axes.plot(pressure, curves.depth, color=colour, label=f"{day:g}")
    shade_layers(axes, vertical)
    if 0 < (tips := float(vertical.columns_depth)) < vertical.base:
        axes.axhline(tips, color=GREY, linestyle=":")
        axes.text(
            0.98, tips, "Tips of the columns", transform=axes.get_yaxis_transform(), ha="right", va="bottom", color=GREY
        )
    for layer, (top, base) in zip(vertical.layers, pairwise(map(float, vertical.depths)), strict=True):
        if base - top > 0.025 * vertical.base:
            name, beside = plain(layer.name[:24]), axes.get_yaxis_transform()
            axes.text(1.02, (top + base) / 2, name, transform=beside, va="center", color=GREY)
    axes.set_title("Isochrones")
    measure(axes.xaxis, "Excess pore pressure", STRESS)
    axes.legend(title="Day", loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=4, frameon=False, columnspacing=1)
