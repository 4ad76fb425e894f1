"""What every chart shares."""

import html
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...inputs.measures import midnight
from ...inputs.presentation.units import SETTLEMENT, DisplayUnit

Figure = dict[str, Any]
Trace = dict[str, Any]

BLUE, ORANGE, GREEN, RED, PURPLE, GREY, INK = (
    "#1f5fa8",
    "#c9701a",
    "#2e8b6b",
    "#b83b3b",
    "#7a5aa6",
    "#6b7280",
    "#1f2933",
)
PALE_BLUE = "rgba(31, 95, 168, 0.16)"
OTHERS = (PURPLE, GREEN, RED, GREY, "#0e8a9c", "#a8831f")
_LAST_DATED_DAY = 1e6


def literal(text: str) -> str:
    """A user's text, kept from being read as Plotly's markup or as a template."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def numbers(values: ArrayLike, kind: DisplayUnit | None = None) -> Any:
    """As lists, with None for a gap."""
    array = np.asarray(values, float) * (kind.scale if kind else 1.0)
    return np.where(np.isfinite(array), array, np.array(None)).tolist()


def figure(traces: Iterable[Trace], view: str, **layout: Any) -> Figure:
    """The user's zoom is kept for as long as `view` stays the same."""
    return {
        "data": list(traces),
        "layout": {
            "font": {"family": "Roboto, system-ui, sans-serif", "size": 12, "color": INK},
            "margin": {"l": 58, "r": 14, "t": 30, "b": 42},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 11}},
            "hoverlabel": {"bgcolor": "white", "bordercolor": "#c7ced6", "font": {"color": INK}, "namelength": 40},
            "modebar": {"orientation": "v"},
            "uirevision": f"{view} {SETTLEMENT.unit}",
            **layout,
        },
        "config": {"displaylogo": False, "modeBarButtons": [["resetScale2d", "toImage"]], "showTips": False},
    }


def axis(title: str, **more: Any) -> dict[str, Any]:
    lines = {"gridcolor": "#e9edf1", "zerolinecolor": "#c7ced6", "linecolor": "#c7ced6", "showline": True}
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 12}},
        "exponentformat": "none",
        "automargin": True,
        **lines,
        **more,
    }


def settlement_axis(**more: Any) -> dict[str, Any]:
    return axis(SETTLEMENT.heading("Settlement"), autorange="reversed", rangemode="tozero", **more)


def time_axis(start: date | None, logarithmic: bool = False, **more: Any) -> dict[str, Any]:
    title = f"Days since {start}" if start else "Time (days)"
    scale = {"type": "log", "dtick": 1} if logarithmic else {"type": "linear"}
    return axis(title, hoverformat=".5~r", **scale, **more)


def line(colour: str, width: float = 1.5, dash: str = "solid") -> Trace:
    return {"mode": "lines", "line": {"color": colour, "width": width, "dash": dash}}


def dots(colour: str, symbol: str = "circle-open") -> Trace:
    return {"mode": "markers", "marker": {"color": colour, "symbol": symbol, "size": 6}}


def against_time(
    name: str,
    time: ArrayLike,
    values: ArrayLike,
    look: Mapping[str, Any],
    start: date | None = None,
    kind: DisplayUnit = SETTLEMENT,
) -> Trace:
    """With the `start` of a calendar, the date shows on hover too."""
    days = numbers(time)
    trace = {"name": literal(name), "x": days, "y": numbers(values, kind), **look}
    hover = f"%{{y:.4~r}} {kind.unit} on day %{{x:.5~r}}"
    if start and days and max(map(abs, days)) < _LAST_DATED_DAY:
        trace["customdata"] = [(midnight(start) + timedelta(days=day)).date().isoformat() for day in days]
        hover += " (%{customdata})"
    return {**trace, "hovertemplate": hover}


def band(name: str, time: ArrayLike, low: ArrayLike, high: ArrayLike, start: date | None = None) -> list[Trace]:
    edge = {**line(PALE_BLUE, 0.5), "legendgroup": name}
    return [
        against_time(name, time, low, {**edge, "showlegend": False}, start),
        against_time(name, time, high, {**edge, "fill": "tonexty", "fillcolor": PALE_BLUE}, start),
    ]
