"""The plot of oedometer stages: root time beside log time."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...results.plots.figures import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    downward,
    legend_below,
    log_axis,
    new_figure,
    plain,
    styled,
)
from .constructions import TAYLOR, Readings

if TYPE_CHECKING:
    from .stage import Stage

_MM = 1e3


@styled()
def draw_stages(stages: Mapping[str, "Stage"], solved: Mapping[str, Readings]) -> Figure:
    """`solved` holds the solver's curve for each stage that has a fit."""
    several = len(stages) > 1
    figure = new_figure(10, 0.6 + 4.2 * len(stages), "Oedometer stages" if several else "Oedometer stage")
    for (name, stage), row in zip(stages.items(), figure.subplots(len(stages), 2, squeeze=False), strict=True):
        left, right = row
        _root_time(left, stage)
        _log_time(right, stage, solved.get(name))
        summary, lead = stage.summary(), f"{plain(name)}. " if several else ""
        by_root, by_log = summary["cv_root_time_m2_per_year"], summary["cv_log_time_m2_per_year"]
        for axes, method, cv in ((left, "Root", by_root), (right, "Log", by_log)):
            axes.set_title(f"{lead}{method} time: " + (f"cv = {cv:.3g} m²/year" if cv else "no cv"))
            downward(axes, "Compression (mm)")
            legend_below(axes)
    return figure


def _root_time(axes: Axes, stage: "Stage") -> None:
    root, (time, compression) = stage.root_time, stage.readings
    shown, used = time <= 4 * root.t90, stage.readings.within(root.window)
    axes.plot(np.sqrt(time[shown]), _MM * compression[shown], "o", color=BLUE, fillstyle="none", label="Readings")
    axes.plot(np.sqrt(time[used]), _MM * compression[used], "o", color=BLUE, label="Straight part")
    x = np.array([0, np.sqrt(root.t90)])
    axes.plot(x, _MM * root.line.at(x), color=ORANGE, linewidth=1)
    axes.plot(TAYLOR * x, _MM * root.line.at(x), "--", color=ORANGE, linewidth=1, label="1.15 times as wide")
    axes.plot(x[1], _MM * root.line.at(x[1] / TAYLOR), "s", color=RED, label=f"t90 = {root.t90:.3g} min")
    axes.set(xlabel="Root of time (√min)", xlim=(0, None))


def _log_time(axes: Axes, stage: "Stage", solved: Readings | None) -> None:
    (time, compression), zero = stage.readings, stage.root_time.line.intercept
    axes.plot(time, _MM * compression, "o", color=BLUE, fillstyle="none", label="Readings")
    axes.axhline(_MM * zero, color=GREY, linestyle=":", label="Corrected zero")
    if solved:
        axes.plot(solved.time, _MM * solved.compression, color=GREEN, label=f"Solver: cv = {stage.cv:.3g} m²/year")
    if late := stage.secondary:
        used, ends = stage.readings.within(late.window), np.array([stage.root_time.t90 / 2, time[-1]])
        axes.plot(time[used], _MM * compression[used], "o", color=BLUE, label=f"Secondary: α = {stage.alpha:.3g}")
        axes.plot(ends, _MM * late.line.at(np.log10(ends)), color=ORANGE, linewidth=1)
        if log := stage.log_time:
            x = np.array([np.log10(log.t50) - 0.3, log.tangent.meets(late.line) + 0.15])
            axes.plot(10**x, _MM * log.tangent.at(x), color=ORANGE, linewidth=1)
            axes.plot(log.t50, _MM * (zero + log.end_of_primary) / 2, "s", color=RED, label=f"t50 = {log.t50:.3g} min")
    axes.set_xlabel("Time (min)")
    log_axis(axes)
