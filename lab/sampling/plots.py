"""The plot of a perfect sample."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...results.plots.figures import BLUE, GREY, ORANGE, RED, downward, legend_below, new_figure, styled
from .gas import State

if TYPE_CHECKING:
    from .sample import PerfectSample


@styled()
def draw_sample(
    sample: "PerfectSample", fresh: list[State], stored: list[State], by_depth: dict[float, "PerfectSample"]
) -> Figure:
    """`fresh` and `stored` are the paths of a UU test."""
    panels = 4 if by_depth else 3
    figure = new_figure(3.1 * panels, 4, "A perfect sample of gassy clay (Okumura)")
    stress, saturation, b, *profile = figure.subplots(1, panels)
    for path, label, colour in ((fresh, "As taken", BLUE), (stored, "After storage", ORANGE)):
        cell, *series = np.reshape(path, (-1, 4)).T
        for axes, values in zip((stress, saturation, b), series, strict=True):
            axes.plot(cell, values, color=colour, label=label)
    stress.axhline(sample.sampling.airless_stress, color=GREY, linestyle="--", label="With no air")
    if sample.measured:
        stress.plot(0, sample.measured, "o", color=RED, label="Measured")
    for axes, label in ((stress, "Effective stress (kPa)"), (saturation, "Saturation (%)"), (b, "Skempton's B")):
        axes.set(title="UU test", xlabel="Cell pressure (kPa)", ylabel=label)
    legend_below(stress)
    for axes in profile:
        _draw_by_depth(axes, by_depth, sample.measured)
    return figure


def _draw_by_depth(axes: Axes, samples: dict[float, "PerfectSample"], measured: float | None) -> None:
    depths, taken = list(samples), samples.values()
    axes.plot([each.fresh.effective_stress for each in taken], depths, color=BLUE)
    axes.plot([each.stored.effective_stress if each.stored else np.nan for each in taken], depths, color=ORANGE)
    axes.plot([each.sampling.airless_stress for each in taken], depths, color=GREY, linestyle="--")
    if measured:
        axes.plot(measured, depths[-1], "o", color=RED)
    axes.set(title="By depth", xlabel="Residual effective stress (kPa)")
    downward(axes, "Depth (m)")
