"""Plots of a grading, and of a borehole's gradings against depth."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...results.plots.figures import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    downward,
    legend_below,
    log_axis,
    new_figure,
    plain,
    styled,
)
from .classification import COARSE_ABOVE, FINE_BELOW, LIQUEFIABLE

if TYPE_CHECKING:
    from .estimate import GradingEstimate
    from .profile import GradedSample


@styled()
def draw_grading(estimate: "GradingEstimate") -> Figure:
    if not estimate.behaviour:
        return draw_gradings({"Measured": estimate})
    figure, sizes = new_figure(9, 4, f"Grading: behaves as {estimate.behaviour}"), estimate.sizes
    curve, flow = figure.subplots(1, 2, width_ratios=[3, 2])
    if sizes.curve:
        curve.plot(*zip(*sizes.curve, strict=True), "o-", color=BLUE, label="Measured")
    curve.plot([sizes.d10, sizes.d50, sizes.d60], [10, 50, 60], "s", color=ORANGE, label="d10, d50, d60")
    curve.axvline(estimate.dc, color=GREEN, linestyle="--", label=f"dc = {estimate.dc:.2g} mm")
    log_axis(curve)
    curve.set(xlabel="Size (mm)", ylabel="Passing (%)", ylim=(0, 102))
    legend_below(curve)
    fukuda = {"Fukuda": estimate.k, "Unsaturated": estimate.k_unsaturated}
    for name, k in fukuda.items():
        if k:
            flow.errorbar([name], [k], yerr=[[0.9 * k], [9 * k]], fmt="o", color=BLUE, capsize=3)
    flow.plot(["Hazen", "Creager"], [estimate.k_hazen, estimate.k_creager], "D", color=GREY)
    flow.set(yscale="log", ylabel="k (m/s)", title="Permeability, ± one order", xmargin=0.2)
    return figure


@styled()
def draw_gradings(estimates: Mapping[str, "GradingEstimate"]) -> Figure:
    figure = new_figure(9, 4.5 + 0.1 * len(estimates), "Gradings")
    axes = figure.subplots()
    for name, estimate in estimates.items():
        found = f"dc = {estimate.dc:.2g} mm" if estimate.behaviour else "no d10 without the hydrometer readings"
        axes.plot(*zip(*estimate.sizes.curve, strict=True), "o-", label=f"{plain(name)}: {found}")
    log_axis(axes)
    axes.set(xlabel="Size (mm)", ylabel="Passing (%)", ylim=(0, 102))
    legend_below(axes)
    return figure


@styled()
def draw_profile(samples: Sequence["GradedSample"]) -> Figure:
    holes = sorted({sample.borehole for sample in samples})
    figure = new_figure(9, 5.5, f"Estimates from grading: {holes[0] if len(holes) == 1 else f'{len(holes)} boreholes'}")
    estimates = [(sample.depth, sample.estimate) for sample in samples if sample.estimate]
    has_constants = any(estimate.k and estimate.friction_angle for _, estimate in estimates)
    size, *constants = figure.subplots(1, 3 if has_constants else 1, sharey=True, squeeze=False)[0]
    for depth, estimate in estimates:
        extended = estimate.sizes.curve[0][1] > 10
        face = "white" if extended else BLUE
        size.plot(estimate.dc, depth, "o", color=BLUE, mfc=face)
        if (k := estimate.k) and estimate.friction_angle:
            flow, friction = constants
            flow.errorbar(k, depth, xerr=[[0.9 * k], [9 * k]], fmt="o", color=BLUE, mfc=face, lw=0.8)
            friction.errorbar(estimate.friction_angle, depth, xerr=5, fmt="o", color=BLUE, mfc=face, lw=0.8)
    _mark_classes(size)
    if has_constants:
        flow, friction = constants
        flow.set_xscale("log")
        flow.locator_params(axis="x", numticks=5)
        flow.set(xlabel="k (m/s)", title="Permeability, ± one order")
        friction.set(xlabel="φ′ (°)", title="Friction angle, ±5°")
    downward(size, "Depth (m)")
    size.set_ylim(top=0)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def _mark_classes(axes: Axes) -> None:
    axes.axvspan(FINE_BELOW, COARSE_ABOVE, color=GREY, alpha=0.15, lw=0, label="Between fine and coarse")
    axes.axvspan(*LIQUEFIABLE, color=ORANGE, alpha=0.2, lw=0, label="Liquefiable gradings")
    axes.plot([], [], "o", color=BLUE, mfc="white", label="d10 extrapolated")
    axes.set(xscale="log", xlabel="dc (mm)", title="Characteristic size")
