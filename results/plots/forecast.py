"""The plot of a forecast: its band, how it has moved, its models, and each classical method's construction."""

from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...inputs.presentation.units import LENGTH, SETTLEMENT, STRESS, reworded
from ...inputs.records.loading import FILL_WEIGHT, as_fill
from ..data.forecast import Construction, ForecastData
from .figures import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, downward, measure, new_figure, plain, styled
from .loads import draw_loads

TITLES = {"asaoka": "Asaoka", "hyperbolic": "Hyperbolic", "hoshino": "Hoshino", "log_t": "log t"}


@styled()
def draw_forecast(forecast: ForecastData) -> Figure:
    record, found = forecast.record, forecast._prediction
    figure = new_figure(11, 10, f"Forecast from {Path(record.name).name or 'the record'}")
    mosaic: Any = [["fill"] * 4, ["main"] * 4, ["trail"] * 2 + ["models"] * 2, list(TITLES)]
    panels = figure.subplot_mosaic(mosaic, height_ratios=[0.8, 3, 1.6, 1.6])
    axes, end = panels["main"], max(forecast.at, record.time[-1])
    panels["fill"].sharex(axes)
    _draw_loading(panels["fill"], forecast, end)
    if isinstance(found, str):
        axes.set_title(plain(f"No forecast: {reworded(found)}"))
    else:
        shown = found.days <= end
        low, likeliest, high = found.settlement[:, shown]
        axes.fill_between(found.days[shown], low, high, color=BLUE, alpha=0.18, linewidth=0, label="90 % band")
        axes.plot(found.days[shown], likeliest, color=BLUE, linewidth=2, label="Recommended")
        least, value, most = found.settlement[:, np.searchsorted(found.days, forecast.at)]
        axes.set_title(f"Day {forecast.at:g}: {SETTLEMENT.text(value, '.3f')} ({SETTLEMENT.span(least, most, '.3f')})")
    assert record.settlement is not None
    used = record.time <= forecast.now
    axes.plot(record.time[used], record.settlement[used], "o", color="black", label="Readings")
    if np.isfinite(record.settlement[~used]).any():
        axes.plot(
            record.time[~used], record.settlement[~used], "o", color=GREY, fillstyle="none", label="Later, not used"
        )
    for (name, construction), colour in zip(forecast._classical.items(), (ORANGE, GREEN, RED, PURPLE), strict=True):
        _draw_construction(panels[name], TITLES[name], construction, colour)
        if not isinstance(construction, str):
            days = np.linspace(forecast.now, end, 100)
            label = TITLES[name] + ", if the load stayed" * bool(forecast._change < forecast.at)
            axes.plot(days, construction.curve(days), color=colour, linestyle="--", linewidth=1, label=label)
    axes.set_xlabel(f"Days since {record.start_date}" if record.start_date else "Time (days)")
    downward(axes)
    axes.legend(ncols=2, loc="upper right")
    _draw_trail(panels["trail"], forecast)
    _draw_models(panels["models"], forecast)
    return figure


def _draw_trail(axes: Axes, forecast: ForecastData) -> None:
    axes.set(title=f"The forecast for day {forecast.at:g}, as readings came in", xlabel="Readings used, to day")
    if forecast.settlement is None:
        axes.set(xticks=[], yticks=[])
        return
    days, low, likeliest, high = forecast._trail.T
    axes.fill_between(days, low, high, color=BLUE, alpha=0.18, linewidth=0)
    axes.plot(days, likeliest, "o-", color=BLUE)
    downward(axes)


def _draw_models(axes: Axes, forecast: ForecastData) -> None:
    models = {name: each for name, each in forecast.summary()["models"].items() if each["weight"]}
    axes.set_title(f"The models at day {forecast.at:g}, and their weights")
    if forecast.settlement is None or forecast.low is None or forecast.high is None:
        axes.set(xticks=[], yticks=[])
        return
    labels = [f"{name.replace('_', ' ').capitalize()}, {100 * each['weight']:.0f} %" for name, each in models.items()]
    values, weights = (np.array([each[key] for each in models.values()]) for key in ("settlement_m", "weight"))
    axes.axvspan(forecast.low, forecast.high, color=BLUE, alpha=0.18, linewidth=0)
    axes.axvline(forecast.settlement, color=BLUE)
    axes.scatter(values, np.arange(len(labels)), 10 + 150 * weights, color="black", zorder=3)
    axes.set(yticks=[], ylim=(len(labels) - 0.5, -0.5))
    for row, label in enumerate(labels):
        axes.text(0.01, row, label, va="center", fontsize=8, transform=axes.get_yaxis_transform())
    left, right = axes.get_xlim()
    axes.set_xlim(left - 0.6 * (right - left), right)  # room for the names
    measure(axes.xaxis, "Settlement", SETTLEMENT)


def _draw_loading(axes: Axes, forecast: ForecastData, end: float) -> None:
    """The case's loads, or else the record's fill."""
    record = forecast.record
    axes.axvspan(forecast.hold_from, forecast.now, color=ORANGE, alpha=0.2, linewidth=0, label="Hold")
    if forecast._case:
        case, origin = forecast._case
        draw_loads(axes, case, 1.02 * end + origin, origin)
        return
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


def _draw_construction(axes: Axes, title: str, found: Construction | str, colour: str) -> None:
    if isinstance(found, str):
        axes.text(0.5, 0.5, fill(f"Not supported: {reworded(found)}", 30), ha="center", va="center", color=GREY)
        axes.set(title=title, xticks=[], yticks=[])
        return
    across, up = (SETTLEMENT.scale**power for power in found.powers)
    ends = np.array([found.x.min(), found.x.max()])
    if title == "Asaoka" and found.final is not None:
        ends[1] = found.final
        axes.plot(across * ends, up * ends, color=GREY, linewidth=0.8)
    axes.plot(across * ends, up * (found.intercept + found.slope * ends), color=colour)
    axes.plot(across * found.x, up * found.y, "o", color="black")
    final = "" if found.final is None else f": final {SETTLEMENT.text(found.final, '.3f')}"
    xlabel, ylabel = (label.format(unit=SETTLEMENT.unit) for label in found.labels)
    axes.set(title=title + final, xlabel=xlabel, ylabel=ylabel)
    axes.locator_params(nbins=4)
