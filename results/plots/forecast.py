"""The plot of a forecast: its interval, how it has moved, its models, and each classical method's construction."""

from collections.abc import Sequence
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...inputs.arrays import Array
from ...inputs.notices import Notice
from ...inputs.presentation.rows.forecast import CLASSICAL
from ...inputs.presentation.units import LENGTH, SETTLEMENT, STRESS, displayed
from ...inputs.records.loading import FILL_WEIGHT, as_fill
from .figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, downward, measure, new_figure, plain, styled
from .loads import draw_loads

if TYPE_CHECKING:
    from ..forecast import Construction, Forecast, Prediction, Workings


@styled()
def draw_forecast(forecast: "Forecast", workings: "Workings", earlier: "Sequence[Forecast]") -> Figure:
    record, found = forecast.record, workings.prediction
    figure = new_figure(11, 10, f"Forecast from {Path(record.name).name or 'the record'}")
    panels = figure.subplot_mosaic(
        [["fill"] * 4, ["main"] * 4, ["earlier", "earlier", "models", "models"], [*CLASSICAL]],
        height_ratios=[0.8, 3, 1.6, 1.6],
    )
    axes, end = panels["main"], max(forecast.at, record.time[-1])
    panels["fill"].sharex(axes)
    panels["fill"].axvspan(forecast.hold_from, forecast.now, color=ORANGE, alpha=0.2, linewidth=0, label="Hold")
    if workings.case:
        draw_loads(panels["fill"], workings.case, 1.02 * end + workings.offset, workings.offset)
    else:
        _draw_recorded_loads(panels["fill"], forecast)
    panels["earlier"].set_title(f"The forecast for day {forecast.at:g}, as readings came in")
    panels["earlier"].set_xlabel("Readings used, to day")
    panels["models"].set_title(f"The models at day {forecast.at:g}, and their weights")
    if isinstance(found, Notice):
        axes.set_title(plain(f"No forecast: {displayed(found)}"))
        for name in ("earlier", "models"):
            panels[name].set(xticks=[], yticks=[])
    else:
        shown = found.days <= end
        draw_band(axes, found.days[shown], found.settlement[:, shown], width=2)
        low, value, high = found.at(forecast.at)
        axes.set_title(f"Day {forecast.at:g}: {SETTLEMENT.text(value, '.3f')} ({SETTLEMENT.span(low, high, '.3f')})")
        _draw_earlier(panels["earlier"], [*earlier, forecast])
        _draw_models(panels["models"], found, low, value, high)
    assert record.settlement is not None
    used = record.time <= forecast.now
    axes.plot(record.time[used], record.settlement[used], "o", color="black", label="Readings")
    if np.isfinite(record.settlement[~used]).any():
        axes.plot(record.time[~used], record.settlement[~used], "o", color=GREY, mfc="none", label="Later, not used")
    for (name, construction), colour in zip(workings.classical.items(), (ORANGE, GREEN, RED, PURPLE), strict=True):
        _draw_construction(panels[name], name, construction, colour)
        if not isinstance(construction, Notice):
            days = np.linspace(forecast.now, end, 100)
            label = f"{CLASSICAL[name]}, if the load stayed" if workings.load_changes else CLASSICAL[name]
            axes.plot(days, construction.curve(days), color=colour, linestyle="--", linewidth=1, label=label)
    axes.set_xlabel(f"Days since {record.start_date}" if record.start_date else "Time (days)")
    downward(axes)
    axes.legend(ncols=2, loc="upper right")
    return figure


def draw_band(axes: Axes, days: Array, band: Array, width: float | None = None, marker: str = "") -> None:
    """`band` is [low, likeliest, high]."""
    axes.fill_between(days, band[0], band[2], color=BLUE, alpha=0.18, linewidth=0, label="90 % prediction interval")
    axes.plot(days, band[1], color=BLUE, linewidth=width, marker=marker, label="Recommended")


def _draw_earlier(axes: Axes, forecasts: "Sequence[Forecast]") -> None:
    rows = np.array([(each.now, each.low, each.settlement, each.high) for each in forecasts], float)
    draw_band(axes, rows[:, 0], rows[:, 1:].T, marker="o")
    downward(axes)


def _draw_models(axes: Axes, found: "Prediction", low: float, likeliest: float, high: float) -> None:
    models = {name: each for name, each in found.models.items() if each["weight"]}
    labels = [f"{name.replace('_', ' ').capitalize()}, {100 * each['weight']:.0f} %" for name, each in models.items()]
    values, weights = np.array([(each["settlement_m"], each["weight"]) for each in models.values()]).T
    axes.axvspan(low, high, color=BLUE, alpha=0.18, linewidth=0)
    axes.axvline(likeliest, color=BLUE)
    axes.scatter(values, np.arange(len(labels)), 10 + 150 * weights, color="black", zorder=3)
    axes.set(yticks=[], ylim=(len(labels) - 0.5, -0.5))
    for row, label in enumerate(labels):
        axes.text(0.01, row, label, va="center", fontsize=8, transform=axes.get_yaxis_transform())
    left, right = axes.get_xlim()
    axes.set_xlim(left - 0.6 * (right - left), right)  # space for the names
    measure(axes.xaxis, "Settlement", SETTLEMENT)


def _draw_recorded_loads(axes: Axes, forecast: "Forecast") -> None:
    record = forecast.record
    if pressures := {key: values for key in ("load", "vacuum") if (values := getattr(record, key)) is not None}:
        for key, values in pressures.items():
            axes.plot(record.time, values, ".", markersize=2, label=key.capitalize())
        total = as_fill(record, forecast.now).fill
        if total is not None:
            axes.plot(record.time, FILL_WEIGHT * total, color=GREY, label="In all, as used")
        measure(axes.yaxis, "Load", STRESS)
    elif record.fill is not None:
        known = np.isfinite(record.fill)
        axes.plot(record.time[known], record.fill[known], ".-", color=GREY)
        measure(axes.yaxis, "Fill", LENGTH)
    else:
        axes.text(0.01, 0.5, "The record has no fill column", color=GREY, va="center", transform=axes.transAxes)
        axes.set_yticks([])
    axes.legend(loc="lower right")


def _draw_construction(axes: Axes, name: str, found: "Construction | Notice", colour: str) -> None:
    title = CLASSICAL[name]
    if isinstance(found, Notice):
        axes.text(0.5, 0.5, fill(f"Not supported: {displayed(found)}", 30), ha="center", va="center", color=GREY)
        axes.set(title=title, xticks=[], yticks=[])
        return
    across, up = (SETTLEMENT.scale**power for power in found.powers)
    ends = np.array([found.x.min(), found.x.max()])
    if name == "asaoka" and found.final is not None:
        ends[1] = found.final
        axes.plot(across * ends, up * ends, color=GREY, linewidth=0.8)
    axes.plot(across * ends, up * (found.intercept + found.slope * ends), color=colour)
    axes.plot(across * found.x, up * found.y, "o", color="black")
    final = "" if found.final is None else f": final {SETTLEMENT.text(found.final, '.3f')}"
    xlabel, ylabel = (label.format(unit=SETTLEMENT.unit) for label in found.labels)
    axes.set(title=title + final, xlabel=xlabel, ylabel=ylabel)
    axes.locator_params(nbins=4)
