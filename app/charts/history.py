"""The charts of a run: settlement against time under its loads, and the profiles on one day."""

from collections.abc import Sequence
from itertools import cycle
from math import log10
from typing import Any

import numpy as np

import softground as sg

from ...inputs.presentation.units import LENGTH, SETTLEMENT, STRESS, DisplayUnit
from ..workspace import Pin, Run
from .figures import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    OTHERS,
    Figure,
    Trace,
    against_time,
    axis,
    dots,
    figure,
    line,
    literal,
    numbers,
    settlement_axis,
    time_axis,
)
from .ground import layer_bands

_DECADES = 4  # on a logarithmic axis
_PERCENT = DisplayUnit("m/m", "%", "%")


def settlement_chart(run: Run, pins: Sequence[Pin], logarithmic: bool) -> Figure:
    history, start = run.history, run.history.case.start_date
    traces = [against_time("Total", run.time, run.settlement, line(BLUE, 2.5), start)]
    is_listed = history.case.analysis.times is not None
    if is_listed:
        traces.append(against_time("Output times", history.time, history.settlement, dots(BLUE, "circle"), start))
    if not np.array_equal(history.primary, history.settlement):
        look = dots(ORANGE) if is_listed else line(ORANGE, dash="dash")
        traces.append(against_time("Primary", history.time, history.primary, look, start))
    if history.immediate.any():
        look = dots(GREY) if is_listed else line(GREY, dash="dot")
        traces.append(against_time("Immediate", history.time, history.immediate, look, start))
    for pin, colour in zip(pins, cycle(OTHERS), strict=False):
        traces.append(against_time(pin.label, pin.time, pin.settlement, line(colour), start))
    return under_loads(traces, history.case, float(run.time[-1]), logarithmic)


def under_loads(traces: list[Trace], case: sg.Case, end: float, logarithmic: bool) -> Figure:
    """Curves of settlement, with the case's loads above them."""
    loading, shapes = case.loading(end), []
    for curve, colour in zip(loading.curves, cycle((GREY, GREEN, *OTHERS)), strict=False):
        look = {**line(colour), "fill": "tozeroy", "fillcolor": f"{colour}22", "yaxis": "y2"}
        look["showlegend"] = len(loading.curves) > 1
        traces.append(against_time(curve.label, loading.time, curve.stress, look, case.start_date, STRESS))
    for period in loading.periods:
        place = {"x0": period.start, "x1": period.end, "yref": "y2 domain", "y0": 0, "y1": 1}
        shapes.append({"type": "rect", **place, "fillcolor": f"{ORANGE}33", "line": {"color": ORANGE, "width": 1}})
    decades = {"range": [log10(end) - _DECADES, log10(end) + 0.02]} if logarithmic and end > 0 else {}
    return figure(
        traces,
        f"log {end}" if logarithmic else "linear",
        xaxis=time_axis(case.start_date, logarithmic, anchor="y", **decades),
        yaxis=settlement_axis(domain=[0, 0.75]),
        yaxis2=axis(STRESS.heading("Load"), domain=[0.8, 1], rangemode="tozero", nticks=4),
        shapes=shapes,
        showlegend=True,
    )


def profile_chart(history: sg.History, index: int) -> Figure:
    """Each axis spans the whole run, so that it stays still while the day changes."""
    panels = (
        ("Excess pore<br>pressure", history.excess_pore_pressure, STRESS),
        ("Effective<br>stress", history.effective_stress, STRESS),
        ("Strain<br>", history.strain, _PERCENT),
        ("Settlement<br>", history.displacement, SETTLEMENT),
    )
    depth, traces, axes = numbers(history.depth, LENGTH), [], dict[str, Any]()
    for number, (name, values, kind) in enumerate(panels, 1):
        hover = f"%{{x:.4~r}} {kind.unit} at %{{y:.3~r}} {LENGTH.unit}"
        place = {"y": depth, "xaxis": f"x{number}", "hovertemplate": hover, "showlegend": number == 2}
        if number == 2:
            initial = numbers(history.initial_effective_stress, kind)
            traces.append({"name": "At the start", "x": initial, **place, **line(GREY, 1, "dot")})
        traces.append({"name": "At the end", "x": numbers(values[-1], kind), **place, **line(GREY, 1)})
        day = literal(f"Day {history.time[index]:.5g}")
        traces.append({"name": day, "x": numbers(values[index], kind), **place, **line(BLUE, 2.5)})
        low, high = kind.of(min(float(np.nanmin(values)), 0)), kind.of(max(float(np.nanmax(values)), 1e-6))
        span, domain = [low - 0.04 * (high - low), high + 0.04 * (high - low)], [number / 4 - 0.23, number / 4]
        title = kind.heading(name).replace("<br> ", "<br>")
        axes[f"xaxis{number}".removesuffix("1")] = axis(title, domain=domain, range=span, nticks=4, tickangle=0)
    downward = axis(LENGTH.heading("Initial depth"), range=[LENGTH.of(history.case.depths[-1]), 0])
    return figure(traces, "profiles", yaxis=downward, shapes=layer_bands(history.case, 1, 0.35), **axes)
