"""The plot of a compression curve and its constructions."""

import warnings
from collections.abc import Mapping
from itertools import zip_longest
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
    legend_below,
    log_axis,
    new_figure,
    plain,
    styled,
)
from .preconsolidation import Yield

if TYPE_CHECKING:
    from ...constitutive.law import CompressionLaw
    from .curve import CompressionCurve

_STRESS = "Effective stress (kPa)"


@styled()
def draw_curve(curve: "CompressionCurve", standards: Mapping[str, "CompressionLaw"]) -> Figure:
    """`standards` are the published curves to set beside it, by their labels."""
    methods = _methods(curve)
    panels = len(methods) + 1 if curve.tail or standards else len(methods)
    rows, columns = (2, 2) if panels == 4 else (1, panels)
    figure = new_figure(5 * columns, 0.3 + 4.2 * rows, "Compression curve")
    for axes, method in zip_longest(figure.subplots(rows, columns, squeeze=False).flat, methods):
        if method:
            _draw_method(axes, curve, method)
        else:
            _draw_standards(axes, curve, standards)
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
