"""The plot of a run: load, settlement and isochrones."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...cases.case import Case
from ...cases.cautions import pore_pressure_note
from ...cases.packing import probes
from ...cases.solving import solve_case
from ...inputs.arrays import Array
from ...inputs.presentation.units import LENGTH, SETTLEMENT, STRESS
from ...solver.records import Detail, Reading
from ..data.breakdown import primary_part
from ..data.history import HistoryData
from .column import draw_strength
from .figures import BLUE, GREY, ORANGE, SOIL_COLOURS, downward, log_axis, measure, new_figure, plain, styled
from .loads import draw_loads, time_label


@styled()
def draw_history(history: HistoryData, with_strength: bool = True) -> Figure:
    """The curves are solved again at close times, so that they are smooth however few times were asked for."""
    case = history.case
    time = np.union1d(case.spread_times(history.time[-1]), history.time[:: 1 + len(history.time) // 500])
    time = np.union1d(time, [(1 - 1e-9) * day for day in case.events if day <= time[-1]])  # so that jumps are upright
    lifts = sum(layer.is_placed for layer in case.layers)
    bed = [(Reading.LAYER_TOP, lifts, 0.0)] * (0 < lifts < len(case.layers))
    readings = solve_case(case, time, probes(*bed)).readings[0]
    settlement = readings[:, 0]
    primary = primary_part(case, time, settlement)

    heights = {"load": 1, **({"thickness": 2} if lifts else {}), "linear": 2, "log": 2}
    profiles = ["water", "strength"] if with_strength and history.strength else ["water"]
    figure = new_figure(7.5 + 3.5 * len(profiles), 2.4 + sum(heights.values()), case.title)
    mosaic: Any = [[name, *profiles] for name in heights]
    panels = figure.subplot_mosaic(mosaic, width_ratios=[1.7] + [1] * len(profiles), height_ratios=[*heights.values()])
    if "strength" in panels:
        draw_strength(panels["strength"], history)
    draw_loads(panels["load"], case, time[-1])
    if "thickness" in panels:
        panels["thickness"].sharex(panels["load"])
        _draw_thickness(panels["thickness"], case, time, readings)
    panels["linear"].sharex(panels["load"])
    for name in ("linear", "log"):
        axes, shown = panels[name], time >= (2e-5 * time[-1] if name == "log" else 0)
        axes.plot(time[shown], settlement[shown], color=BLUE, linewidth=2, label="Total")
        if primary is not settlement:
            axes.plot(time[shown], primary[shown], color=ORANGE, linestyle="--", label="Primary (without creep)")
        if len(history.time) <= 40:
            asked = history.time > 0
            axes.plot(history.time[asked], history.settlement[asked], "o", color=BLUE, label="Output times")
        axes.set_xlabel(time_label(case))
        downward(axes)
    panels["linear"].set_title(f"Settlement: {SETTLEMENT.text(history.settlement[-1])} at day {time[-1]:g}")
    panels["linear"].legend(loc="upper right")
    log_axis(panels["log"])
    _draw_isochrones(panels["water"], case, time, primary if np.isfinite(primary).all() else settlement)
    figure.supxlabel(pore_pressure_note(case), x=0.99, ha="right", fontsize=8, color=GREY)
    return figure


def _draw_thickness(axes: Axes, case: Case, time: Array, readings: Array) -> None:
    """`readings` are the settlement of the surface and, if there is one, of the bed under the placed layers."""
    placed = case.depths[sum(layer.is_placed for layer in case.layers)] - case._surface(time)
    thickness = placed - readings[:, 0] + readings[:, 1:].sum(axis=1)
    axes.plot(time, placed, color=GREY, linestyle="--", label="As placed")
    axes.plot(time, thickness, color=BLUE, linewidth=2, label="After consolidation")
    measure(axes.yaxis, "Thickness", LENGTH)
    axes.set(ylim=(0, None), xlabel=time_label(case))
    axes.set_title(f"Placed soil: {LENGTH.text(thickness[-1])} thick at day {time[-1]:g}")
    axes.legend(loc="lower right", ncols=2)


def _draw_isochrones(axes: Axes, case: Case, time: Array, primary: Array) -> None:
    """At times spread through consolidation, from a finer grid than the run's, so that the lines are smooth."""
    progress = np.maximum.accumulate(np.abs(primary))
    reached = time[np.searchsorted(progress, np.array([0.05, 0.2, 0.4, 0.6, 0.8, 0.95]) * progress[-1])]
    days = np.unique([*(min(float(f"{day:.2g}"), time[-1]) for day in reached), time[-1]])
    solution = solve_case(case, days, probes(), Detail.PROFILES)
    depth = solution.cells[0]
    for day, pressure, colour in zip(
        days, solution.profiles[1], colormaps["viridis"](np.linspace(0, 0.9, len(days))), strict=True
    ):
        placed = depth > case._surface(day)
        axes.plot(pressure[placed], depth[placed], color=colour, label=f"{day:g}")
    for index, (top, base) in enumerate(pairwise(case.depths)):
        axes.axhspan(top, base, color=SOIL_COLOURS[index % 2], alpha=0.6, zorder=0, linewidth=0)
        if base - top > 0.025 * case.depths[-1]:
            place = {"transform": axes.get_yaxis_transform(), "va": "center", "color": GREY}
            axes.text(1.02, (top + base) / 2, plain(case.layers[index].name[:24]), **place)  # type: ignore[arg-type]
    axes.set(ylim=(case.depths[-1], 0), title="Isochrones")
    measure(axes.xaxis, "Excess pore pressure", STRESS)
    measure(axes.yaxis, "Initial depth", LENGTH)
    axes.legend(title="Day", loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=4, frameon=False, columnspacing=1)
