"""The charts of many verticals: a section's trough, and a plan's contours."""

import numpy as np

import softground as sg

from ...inputs.presentation.units import LENGTH, SETTLEMENT
from .figures import BLUE, GREY, INK, ORANGE, Figure, axis, dots, figure, line, numbers, settlement_axis


def section_chart(section: sg.Section, index: int) -> Figure:
    """At one of its times."""
    is_across = section.along == "x"
    places, listed = (section.trough_x, section.x) if is_across else (section.trough_y, section.y)
    hover = {"hovertemplate": f"%{{y:.4~r}} {SETTLEMENT.unit} at %{{x:.4~r}} {LENGTH.unit}"}
    along, trough = {"x": numbers(places, LENGTH), **hover}, section.trough
    verticals = {"x": numbers(listed, LENGTH), **hover}
    first, last = np.searchsorted(section.time, section.period)
    residual = trough[:, last] - trough[:, first]
    traces = [
        {
            "name": "At the end",
            "y": numbers(trough[:, np.searchsorted(section.time, section.end)], SETTLEMENT),
            **along,
            **line(GREY, 1),
        },
        {
            "name": f"Day {section.time[index]:.5g}",
            "y": numbers(trough[:, index], SETTLEMENT),
            **along,
            **line(BLUE, 2.5),
        },
        {
            "name": "Verticals",
            "y": numbers(section.settlement[:, index], SETTLEMENT),
            **verticals,
            **dots(BLUE, "circle"),
        },
        {"name": "Residual", "y": numbers(residual, SETTLEMENT), **along, **line(ORANGE, dash="dash")},
    ]
    return figure(traces, section.along, xaxis=axis(LENGTH.heading(section.along)), yaxis=settlement_axis())


def plan_chart(plan: sg.Plan, index: int, is_residual: bool) -> Figure:
    """The colours span the whole run, so that they mean the same on every day."""
    whole = plan.residual_settlement() if is_residual else plan.settlement
    values = whole if is_residual else whole[..., index]
    contours = {
        "type": "contour",
        "x": numbers(plan.x, LENGTH),
        "y": numbers(plan.y, LENGTH),
        "z": numbers(values, SETTLEMENT),
        "zmin": SETTLEMENT.of(min(float(np.nanmin(whole)), 0.0)),
        "zmax": SETTLEMENT.of(max(float(np.nanmax(whole)), 1e-3)),
        "colorscale": [[0, "#fbfcfd"], [0.5, "#9cc0e2"], [1, "#3b78bd"]],
        "contours": {"showlabels": True, "labelfont": {"size": 10, "color": INK}},
        "line": {"color": "#33475b", "width": 0.4},
        "colorbar": {"title": {"text": SETTLEMENT.heading("Settlement"), "side": "right"}, "thickness": 10},
        "hovertemplate": f"%{{z:.4~r}} {SETTLEMENT.unit} at x = %{{x:.5~r}}, y = %{{y:.5~r}}<extra></extra>",
    }
    x, y = (axis(LENGTH.heading(name), constrain="domain") for name in "xy")
    return figure([contours], "plan", xaxis=x, yaxis={**y, "scaleanchor": "x"})
