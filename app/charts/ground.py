"""The ground to scale, with its water, drains and fill, beside its initial stresses."""

from itertools import pairwise
from typing import Any

import softground as sg

from ...inputs.presentation.units import LENGTH, STRESS
from .figures import BLUE, GREEN, GREY, INK, RED, Figure, Trace, axis, figure, line, literal, numbers

_SOILS = ("#cfd8c4", "#c8b8a4", "#c5d0da", "#ddd2c0", "#b4c2ba", "#d5c8d2")
_SAND, _FILL, _SURCHARGE, _DUG = "#f3e7b3", "#e5bd85", "#f5e1c3", "#ffffffbb"
_COLUMN = 0.46  # of the chart's width
_THINNEST_NAMED = 0.03  # of its height


def _colour(case: sg.Case, index: int) -> str:
    return _SAND if case.layers[index].free_draining else _SOILS[index % len(_SOILS)]


def layer_bands(case: sg.Case, width: float, opacity: float) -> list[dict[str, Any]]:
    """The layers as the background of a chart against depth."""
    across = {"type": "rect", "xref": "paper", "x0": 0, "x1": width, "layer": "below", "line": {"width": 0}}
    return [
        {**across, "y0": top, "y1": base, "fillcolor": _colour(case, index), "opacity": opacity}
        for index, (top, base) in enumerate(pairwise(numbers(case.depths, LENGTH)))
    ]


def ground_chart(case: sg.Case, history: sg.History | None) -> Figure:
    """The stresses are drawn once there is a run."""
    profile = case.profile
    bodies = [
        (layer.name, top, base, _colour(case, index))
        for index, (layer, (top, base)) in enumerate(zip(case.layers, pairwise(case.depths), strict=True))
    ]
    for each in profile.earthworks:
        colour = _DUG if each.is_removal else _SURCHARGE if each.comes_off else _FILL
        bodies.append((each.name, each.top, each.base, colour))
    highest, lowest = min(0.0, profile.water_depth, *(top for _, top, _, _ in bodies)), case.depths[-1]
    height = lowest - highest
    traces = [_body(*body) for body in bodies if body[2] > body[1]]
    names = [
        _name(name, (top + base) / 2)
        for index, (name, top, base, _) in enumerate(bodies)
        if base - top > _THINNEST_NAMED * height
        and not any(other[1] < (top + base) / 2 < other[2] for other in bodies[index + 1 :])
    ]
    if profile.drains_depth:
        traces.append(_installed("Drains", (0.8, 0.87, 0.94), min(profile.drains_depth, lowest), line(GREEN, 1.2)))
    if profile.columns_depth:
        traces.append(_installed("Columns", (0.72, 0.9), min(profile.columns_depth, lowest), line(GREY, 6)))
    water = {"x": [0, 0.5, 1], "y": [LENGTH.of(profile.water_depth)] * 3, "name": "Water table"}
    traces.append({**water, **line(BLUE, 1.5, "dash"), "hovertemplate": f"at %{{y:.4~r}} {LENGTH.unit}"})
    span = [LENGTH.of(lowest), LENGTH.of(highest - 0.02 * height)]
    return figure(
        traces + (_stresses(history) if history else []),
        "ground",
        xaxis={"domain": [0, _COLUMN], "range": [0, 1], "visible": False, "fixedrange": True},
        xaxis2=axis(STRESS.heading("Stress"), domain=[_COLUMN + 0.04, 1], rangemode="tozero", nticks=4, tickangle=0),
        yaxis=axis(LENGTH.heading("Depth"), range=span),
        annotations=names,
        margin={"l": 44, "r": 10, "t": 8, "b": 40},
        legend={"orientation": "h", "x": 0, "xref": "container", "y": 0, "yref": "container", "font": {"size": 11}},
    )


def _body(name: str, top: float, base: float, colour: str) -> Trace:
    return {
        "x": [0, 1, 1, 0, 0],
        "y": numbers([top, top, base, base, top], LENGTH),
        **line("#8d867b", 0.6),
        "fill": "toself",
        "fillcolor": colour,
        "text": f"{literal(name)}: {LENGTH.text(base - top)} thick",
        "hoverinfo": "text",
        "hoveron": "fills",
        "showlegend": False,
    }


def _name(name: str, depth: float) -> dict[str, Any]:
    text = literal(name if len(name) < 15 else f"{name[:13]}…")
    place = {"x": 0.02, "y": LENGTH.of(depth), "xanchor": "left"}
    return {"text": text, **place, "showarrow": False, "font": {"size": 11, "color": INK}}


def _installed(name: str, places: tuple[float, ...], depth: float, look: Trace) -> Trace:
    x = [each for place in places for each in (place, place, None)]
    hover = f"to {LENGTH.text(depth)}"
    return {"name": name, "x": x, "y": [0, LENGTH.of(depth), None] * len(places), **look, "hovertemplate": hover}


def _stresses(history: sg.History) -> list[Trace]:
    state = history.initial_state
    hover = f"%{{x:.4~r}} {STRESS.unit} at %{{y:.3~r}} {LENGTH.unit}"
    place = {"y": numbers(state.depth, LENGTH), "xaxis": "x2", "hovertemplate": hover}
    traces = [{"name": "Initial σ′", "x": numbers(state.effective_stress, STRESS), **place, **line(INK)}]
    yields = numbers(state.preconsolidation, STRESS)
    if any(each is not None for each in yields):
        traces.append({"name": "Preconsolidation σp", "x": yields, **place, **line(RED, dash="dash")})
    return traces
