"""The plot of a plan: contours over the loads and the boreholes."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from ...cases.vertical import vertical_of
from ...inputs.arrays import Array
from ...inputs.presentation.units import LENGTH, SETTLEMENT
from .figures import GREEN, ORANGE, RED, measure, new_figure, plain, styled
from .ground import HALO, load_name

if TYPE_CHECKING:
    from ..plan import Plan, PlanSummary

_LEAST_RANGE = 1e-3  # m, between the lowest and the highest contour
_MOST_NAMED = 30  # boreholes: more would hide the contours, and are drawn as dots
_LETTERS = 12  # of a title, to an inch
_MOST_DISTORTED = 6  # a grid that is longer than this, over its width, is not drawn to scale


@styled()
def draw_plan(plan: "Plan", summary: "PlanSummary") -> Figure:
    first, last = summary["residual_from_day"], summary["residual_to_day"]
    maps = {f"Settlement at day {plan.end:g}": plan.settlement_at()}
    if (first, last) != (0, plan.end):
        maps[f"Residual settlement, day {first:g} to {last:g}"] = plan.residual_settlement(first, last)
    shape = float(np.clip(np.ptp(plan.y) / np.ptp(plan.x), 1 / _MOST_DISTORTED, _MOST_DISTORTED))
    width = min(7, 4.5 / shape)
    rows, columns = (len(maps), 1) if shape < 0.8 else (1, len(maps))
    width = min(width, 9.5 / columns)
    figure = new_figure(max(columns * (width + 1.9), 7), rows * (width * shape + 0.8) + 0.5, plan.title)
    for axes, (title, values) in zip(figure.subplots(rows, columns, squeeze=False).flat, maps.items(), strict=True):
        _draw_contours(axes, plan, SETTLEMENT.of(values))
        _draw_site(axes, plan)
        measure(axes.xaxis, "x", LENGTH)
        measure(axes.yaxis, "y", LENGTH)
        axes.set(xlim=plan.x[[0, -1]], ylim=plan.y[[0, -1]], box_aspect=shape)
        largest = SETTLEMENT.text(np.nanmax(values), ".3f").replace(" ", "\N{NO-BREAK SPACE}")
        axes.set_title(textwrap.fill(f"{title}: up to {largest}", int(_LETTERS * (width + 0.5))))
        axes.grid(visible=False)
    return figure


def _draw_contours(axes: Axes, plan: "Plan", values: Array) -> None:
    low, high = min(np.nanmin(values), 0), max(np.nanmax(values), SETTLEMENT.of(_LEAST_RANGE))
    low = 0 if low > -1e-3 * high else low  # too little heave to give a band to
    levels = np.asarray(ticker.MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    values, limit = np.maximum(values, low), 1.4 * abs(levels).max()
    bands = axes.contourf(plan.x, plan.y, values, levels, cmap="RdBu", vmin=-limit, vmax=limit)
    lines = axes.contour(plan.x, plan.y, values, levels[1:], colors="#33475b", linewidths=0.4)
    for label in axes.clabel(lines, levels[1::2], fontsize=7, fmt="%g", inline=False):
        label.set_path_effects(list(HALO))
        shares = (
            (at - axis[0]) / np.ptp(axis) for at, axis in zip(label.get_position(), (plan.x, plan.y), strict=True)
        )
        label.set_visible(all(0.03 < share < 0.97 for share in shares))  # at an edge it would be cut
    axes.figure.colorbar(
        bands, cax=axes.inset_axes((1.02, 0, 0.025, 1)), label=SETTLEMENT.heading("Settlement"), format="%g"
    )
    if plan.failed.any():
        x, y = np.meshgrid(plan.x, plan.y)
        axes.plot(x[plan.failed], y[plan.failed], "x", color=RED, label="Failed")
        axes.legend(loc="lower right")


def _beyond(axis: Array) -> tuple[float, float]:
    """Out of sight, at each end."""
    return axis[0] - np.ptp(axis), axis[-1] + np.ptp(axis)


def _draw_site(axes: Axes, plan: "Plan") -> None:
    case, names = plan.case, dict[tuple[float, float], list[str]]()
    beyond = _beyond(plan.y)
    for load in vertical_of(case).loads:
        if (corners := load.boundary()) is None:
            continue
        is_long = not np.isfinite(corners).all()
        corners[:, 1] = np.nan_to_num(corners[:, 1], neginf=beyond[0], posinf=beyond[1])
        axes.add_patch(Polygon(corners, fill=False, edgecolor="black", linewidth=1.1))
        if is_long:
            along: dict[str, Any] = {"rotation": 90, "ha": "left", "va": "center", "fontsize": 8, "path_effects": HALO}
            axes.annotate(
                load_name(load),
                (corners[0, 0], corners[:, 1].mean()),
                (2, 0),
                textcoords="offset points",
                **along,
            )
            continue
        middle = corners.mean(axis=0)
        if load.given.footprint and load.given.footprint.corners:  # its middle may be under another load, or outside it
            middle = corners[0] + 0.12 * (middle - corners[0])
        x, y = middle.round(1)
        names.setdefault((x, y), []).append(load_name(load))
    for place, together in names.items():
        axes.annotate("\n".join(together[:4]), place, ha="center", va="center", fontsize=8, path_effects=HALO)
    for name, zone, colour in (("Drains", case.drains, GREEN), ("Columns", case.columns, ORANGE)):
        if zone and zone.given("from_x", "to_x", "from_y", "to_y"):
            (left, right), (near, far) = (
                np.clip(np.array(zone._zone(axis)), *_beyond(getattr(plan, axis))) for axis in "xy"
            )
            round_it = [left, right, right, left, left], [near, near, far, far, near]
            axes.plot(*round_it, color=colour, linestyle=":", linewidth=2, label=name)
            axes.legend(loc="lower right")
    if len(case.boreholes) > _MOST_NAMED:
        axes.plot(*np.transpose([(hole.x, hole.y) for hole in case.boreholes]), ".", color="black", markersize=2)
        return
    for index, hole in enumerate(case.boreholes):
        place, name = (hole.x, hole.y), plain(hole.name or f"Borehole {index}")
        axes.plot(*place, "o", color="black", markerfacecolor="white", markersize=6)
        east, north = (1 if at < axis.mean() else -1 for at, axis in zip(place, (plan.x, plan.y), strict=True))
        side = {"ha": "left" if east > 0 else "right", "va": "bottom" if north > 0 else "top"}
        axes.annotate(
            name, place, (4 * east, 4 * north), textcoords="offset points", fontsize=8, path_effects=HALO
        ).set(**side)
