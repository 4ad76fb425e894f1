"""The plots of compression curves and of load stages, with their constructions."""

import warnings
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...inputs.errors import RangeWarning
from ...results.plots.figures import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    downward,
    legend_below,
    log_axis,
    new_figure,
    plain,
    styled,
)
from .constructions import TAYLOR, Readings
from .preconsolidation import Yield

if TYPE_CHECKING:
    from ...constitutive.law import CompressionLaw
    from .curve import CompressionCurve
    from .stage import Stage

_MOST_MODULI = 30  # increments that are drawn
_STRESS = "Effective stress (kPa)"
_MM = 1e3


@styled()
def draw_curve(curve: "CompressionCurve", standards: Mapping[str, "CompressionLaw"]) -> Figure:
    """`standards` are the published curves to set beside it, by their labels."""
    panels = [partial(_draw_method, name=method) for method in _methods(curve)]
    panels += [partial(_draw_standards, laws=standards)] if curve.tail or standards else []
    panels += [partial(_draw_moduli)] if curve._moduli else []
    rows = 2 if len(panels) > 3 else 1
    columns = -(-len(panels) // rows)
    figure = new_figure(5 * columns, 0.3 + 4.2 * rows, "Compression curve")
    for number, draw in enumerate(panels, 1):
        draw(figure.add_subplot(rows, columns, number), curve)
    return figure


@styled()
def draw_curves(curves: Mapping[str, "CompressionCurve"]) -> Figure:
    figure = new_figure(12, 0.4 + 4 * len(curves), "Compression curves")
    for (name, curve), part in zip(curves.items(), figure.subfigures(len(curves), squeeze=False).flat, strict=True):
        part.suptitle(plain(name))
        methods = _methods(curve)
        for axes, method in zip(part.subplots(1, len(methods), squeeze=False).flat, methods, strict=True):
            _draw_method(axes, curve, method)
    return figure


def _methods(curve: "CompressionCurve") -> list[str]:
    """The constructions that gave a stress. Casagrande's panel is the curve itself, so it is always drawn."""
    return list(dict.fromkeys(["casagrande", *curve.constructions]))


def _draw_method(axes: Axes, curve: "CompressionCurve", name: str) -> None:
    if name == "becker":
        axes.set(xlabel=_STRESS, ylabel="Work (kJ/m³)")
    else:
        loaded = curve.stress > 0
        voids = curve.void_ratio[loaded]
        y, label = (voids, "Void ratio") if name == "casagrande" else (np.log1p(voids), "ln(1 + e)")
        axes.plot(curve.stress[loaded], y, "o-", color=BLUE, linewidth=0.8, label="Measured")
        axes.set(xlabel=_STRESS, ylabel=label)
        log_axis(axes)
    found = curve.constructions.get(name)
    axes.set_title(f"{name.title()}: " + (f"{found.stress:.4g} kPa" if found else "no preconsolidation stress"))
    if found:
        _draw_construction(axes, found, name)


def _draw_construction(axes: Axes, found: Yield, name: str) -> None:
    ends = found.x[[0, -1]]
    if name == "becker":
        near = found.x <= max(5 * found.stress, found.x[found.x > found.stress][0])
        axes.plot(found.x[near], found.y[near], "o", color=BLUE, label="First loading")
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    x = ends if name == "becker" else 10**ends
    if found.bend is None:
        axes.plot(x, found.before.at(ends), color=GREEN, label="Before yield")
    else:
        onward = np.array([found.bend, ends[1]])
        axes.plot(10**onward, found.before.at(onward), "s-", markevery=[0], color=GREEN, label="Bisector at the bend")
    axes.plot(x, found.after.at(ends), color=ORANGE, label="Virgin line")
    axes.axvline(found.stress, color=RED, linestyle=":")
    legend_below(axes)


def _draw_moduli(axes: Axes, curve: "CompressionCurve") -> None:
    """A logger's close points are taken several at a time, since their scatter would hide the modulus."""
    stress, strain = curve._first_loading_strain
    kept = np.unique(np.linspace(0, len(stress) - 1, _MOST_MODULI + 1).round().astype(int))
    rises, falls = np.diff(stress[kept]), np.diff(strain[kept])
    measured = np.divide(rises, falls, out=np.full(len(rises), np.nan), where=falls > 0)
    axes.stairs(measured, stress[kept], baseline=None, color=BLUE, label="Measured, over each increment")
    fine = np.geomspace(stress[0], stress[-1], 400)
    for (name, found), colour in zip(curve._moduli.items(), (ORANGE, GREEN), strict=False):
        axes.plot(fine[1:], np.diff(fine) / np.diff(found.strain(fine)), color=colour, linewidth=1, label=name.title())
    axes.set(xlabel=_STRESS, ylabel="Constrained modulus (kPa)", title="Tangent modulus", yscale="log")
    log_axis(axes)
    legend_below(axes)


def _draw_standards(axes: Axes, curve: "CompressionCurve", laws: Mapping[str, "CompressionLaw"]) -> None:
    loaded = curve.stress > 0
    stress = np.geomspace(curve.stress[loaded].min(), curve.stress.max(), 100)
    axes.plot(curve.stress[loaded], curve.void_ratio[loaded], "o-", color=BLUE, linewidth=0.8, label="Measured")
    if curve.tail:
        c, f10 = curve.tail
        label = f"Tail: C = {c:.3f}, f10 = {f10:.2f}"
        axes.plot(stress, f10 * np.exp(-c * np.log10(stress / 10)) - 1, "--", color=GREY, label=label)
    for (label, law), colour in zip(laws.items(), (ORANGE, GREEN, RED, PURPLE), strict=False):
        low, high = law.valid_stresses
        if len(valid := stress[(stress >= low) & (stress <= high)]):
            with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the result has them already
                axes.plot(valid, law.void_ratio(valid), color=colour, linewidth=1, label=label)
    title = f"Standard curves for wL = {curve.liquid_limit:g} %" if laws else "Tsuchida's line through the tail"
    axes.set(xlabel=_STRESS, ylabel="Void ratio", title=title)
    log_axis(axes)
    legend_below(axes)


@styled()
def draw_stages(stages: Mapping[str, "Stage"], solved: Mapping[str, Readings]) -> Figure:
    """`solved` holds the solver's curve for each stage that has a fit."""
    several = len(stages) > 1
    figure = new_figure(10, 0.6 + 4.2 * len(stages), "Oedometer stages" if several else "Oedometer stage")
    rows = figure.subplots(len(stages), 2, squeeze=False)
    for (name, stage), (left, right) in zip(stages.items(), rows, strict=True):
        _draw_root_time(left, stage)
        _draw_log_time(right, stage, solved.get(name))
        summary, lead = stage.summary(), f"{plain(name)}. " if several else ""
        by_root, by_log = summary["cv_root_time_m2_per_year"], summary["cv_log_time_m2_per_year"]
        for axes, method, cv in ((left, "Root", by_root), (right, "Log", by_log)):
            axes.set_title(f"{lead}{method} time: " + (f"cv = {cv:.3g} m²/year" if cv else "no cv"))
            downward(axes, "Compression (mm)")
            legend_below(axes)
    return figure


def _draw_root_time(axes: Axes, stage: "Stage") -> None:
    root, (time, compression) = stage.root_time, stage.readings
    shown, used = time <= 4 * root.t90, stage.readings.within(root.window)
    axes.plot(np.sqrt(time[shown]), _MM * compression[shown], "o", color=BLUE, fillstyle="none", label="Readings")
    axes.plot(np.sqrt(time[used]), _MM * compression[used], "o", color=BLUE, label="Straight part")
    x = np.array([0, np.sqrt(root.t90)])
    axes.plot(x, _MM * root.line.at(x), color=ORANGE, linewidth=1)
    axes.plot(TAYLOR * x, _MM * root.line.at(x), "--", color=ORANGE, linewidth=1, label="1.15 times as wide")
    axes.plot(x[1], _MM * root.line.at(x[1] / TAYLOR), "s", color=RED, label=f"t90 = {root.t90:.3g} min")
    axes.set(xlabel="Root of time (√min)", xlim=(0, None))


def _draw_log_time(axes: Axes, stage: "Stage", solved: Readings | None) -> None:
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
