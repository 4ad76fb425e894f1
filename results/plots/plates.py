"""The picture of a site's forecasts: what each plate has still to settle, and its readings with their forecast."""

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...inputs.notices import Notice
from ...inputs.presentation.units import SETTLEMENT
from .figures import GREY, RED, downward, measure, new_figure, plain, styled
from .forecast import draw_band

if TYPE_CHECKING:
    from ..forecast import Forecast
    from ..plates import Plates, SiteForecast

_ACROSS, _MOST_PANELS = 4, 24  # about a page


@styled()
def draw_plates(site: "SiteForecast", plates: "Plates") -> Figure:
    shown = list(plates)[:_MOST_PANELS]
    across = min(_ACROSS, len(shown))
    down = math.ceil(len(shown) / across)
    title = f"Forecasts for {len(plates)} plates" if len(plates) > 1 else "Forecast for 1 plate"
    more = f"; the first {len(shown)} are drawn below" if len(shown) < len(plates) else ""
    figure = new_figure(11, 3.4 + 2 * down, title + more)
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=[3, 2 * down]).ravel()
    _draw_to_come(top.subplots(), site, list(plates))
    panels = bottom.subplots(down, across, squeeze=False, sharey=True)
    for axes, name in zip(panels.flat, shown, strict=False):
        latest = max(plates[name], key=lambda each: -np.inf if isinstance(each, Notice) else each.at)
        _draw_plate(axes, name, latest)
    for axes in panels.flat[len(shown) :]:
        axes.set_visible(False)
    for axes in panels[:, 0]:
        downward(axes)
    return figure


def _draw_to_come(axes: Axes, site: "SiteForecast", names: list[str]) -> None:
    days = len(site.at)
    rows = [(each["residual_low_m"], each["residual_m"], each["residual_high_m"]) for each in site.summary()["plates"]]
    to_come = np.array(rows, float).reshape(len(names), days, 3)
    for index, at in enumerate(site.at):
        low, likeliest, high = to_come[:, index].T
        places = np.arange(len(names)) + 0.5 * (index - (days - 1) / 2) / days
        label = f"By day {at:g}" if isinstance(at, int | float) else plain(f"By {at}")
        (points,) = axes.plot(places, likeliest, "o", markersize=6, label=label)
        axes.vlines(places, low, high, color=points.get_color())
    for x in np.flatnonzero(np.isnan(to_come).all(axis=(1, 2))).tolist():
        place = axes.get_xaxis_transform()
        axes.text(x, 0.5, "no forecast", color=RED, rotation=90, ha="center", va="center", transform=place)
    axes.set_xticks(range(len(names)), [plain(name[:20]) for name in names], rotation=90 if len(names) > 12 else 0)
    axes.set(xlim=(-0.5, len(names) - 0.5), title="Settlement still to come, with its 90 % prediction interval")
    axes.axhline(0, color=GREY, linewidth=0.8)
    measure(axes.yaxis, "To come", SETTLEMENT)
    axes.legend()


def _draw_plate(axes: Axes, name: str, forecast: "Forecast | Notice") -> None:
    axes.set_title(plain(name[:30]))
    if isinstance(forecast, Notice) or forecast.settlement is None:
        axes.text(0.95, 0.9, "no forecast", color=RED, ha="right", va="top", transform=axes.transAxes)
    if isinstance(forecast, Notice):
        axes.set_xticks([])
        return
    record, found = forecast.record, forecast._workings.prediction
    assert record.settlement is not None
    used = record.time <= forecast.now
    axes.plot(record.time[used], record.settlement[used], ".", color="black", markersize=3)
    axes.plot(record.time[~used], record.settlement[~used], ".", color=GREY, markersize=3, alpha=0.5)
    if not isinstance(found, Notice):
        ahead = (found.days >= forecast.now) & (found.days <= forecast.at)
        draw_band(axes, found.days[ahead], found.settlement[:, ahead])
    axes.set_xlabel(f"Days since {record.start_date:%Y-%m-%d}" if record.start_date else "Time (days)")
    axes.locator_params(nbins=4)
