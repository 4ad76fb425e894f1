"""The picture of a site's forecasts: what each plate has still to settle, and its readings with their forecast."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...inputs.presentation.units import SETTLEMENT
from ..data.forecast import ForecastData
from ..data.plates import SiteForecastData
from .figures import BLUE, GREY, RED, downward, measure, new_figure, plain, styled

_ACROSS, _MOST_PANELS = 4, 24  # about a page


@styled()
def draw_plates(site: SiteForecastData) -> Figure:
    days = len(site.at)
    plates = [site._entries[first : first + days] for first in range(0, len(site._entries), days)]
    latest = [max(own, key=lambda each: -np.inf if isinstance(each[1], str) else each[1].at) for own in plates]
    shown = latest[:_MOST_PANELS]
    across = min(_ACROSS, len(shown))
    down = math.ceil(len(shown) / across)
    more = f"; the first {len(shown)} are drawn below" * (len(shown) < len(latest))
    figure = new_figure(11, 3.4 + 2 * down, f"Forecasts for {len(latest)} plate{'s' * (len(latest) > 1)}{more}")
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=[3, 2 * down]).ravel()
    _draw_to_come(top.subplots(), site)
    panels = bottom.subplots(down, across, squeeze=False, sharey=True).ravel()
    for index, axes in enumerate(panels):
        if index >= len(shown):
            axes.set_visible(False)
            continue
        _draw_plate(axes, *shown[index])
        if index % across == 0:
            downward(axes)
    return figure


def _draw_to_come(axes: Axes, site: SiteForecastData) -> None:
    plates, days = site.summary()["plates"], len(site.at)
    for index, at in enumerate(site.at):
        own = plates[index::days]
        low, likeliest, high = (
            np.array([each[f"residual_{end}m"] for each in own], float) for end in ("low_", "", "high_")
        )
        x = np.arange(len(own)) + 0.5 * (index - (days - 1) / 2) / days
        label = f"By day {at:g}" if isinstance(at, int | float) else plain(f"By {at}")
        (points,) = axes.plot(x, likeliest, "o", markersize=6, label=label)
        axes.vlines(x, low, high, color=points.get_color())
    own = plates[::days]
    for index in range(len(own)):
        if all(each["settlement_m"] is None for each in plates[index * days : (index + 1) * days]):
            place = axes.get_xaxis_transform()
            axes.text(index, 0.5, "no forecast", color=RED, rotation=90, ha="center", va="center", transform=place)
    axes.set_xticks(range(len(own)), [plain(each["plate"][:20]) for each in own], rotation=90 * (len(own) > 12))
    axes.set(xlim=(-0.5, len(own) - 0.5), title="Settlement still to come, with its 90 % band")
    axes.axhline(0, color=GREY, linewidth=0.8)
    measure(axes.yaxis, "To come", SETTLEMENT)
    axes.legend()


def _draw_plate(axes: Axes, name: str, forecast: ForecastData | str) -> None:
    axes.set_title(plain(name[:30]))
    if isinstance(forecast, str) or forecast.settlement is None:
        axes.text(0.95, 0.9, "no forecast", color=RED, ha="right", va="top", transform=axes.transAxes)
    if isinstance(forecast, str):
        axes.set_xticks([])
        return
    record, found = forecast.record, forecast._prediction
    assert record.settlement is not None
    used = record.time <= forecast.now
    axes.plot(record.time[used], record.settlement[used], ".", color="black", markersize=3)
    axes.plot(record.time[~used], record.settlement[~used], ".", color=GREY, markersize=3, alpha=0.5)
    if not isinstance(found, str):
        ahead = (found.days >= forecast.now) & (found.days <= forecast.at)
        low, likeliest, high = found.settlement[:, ahead]
        axes.fill_between(found.days[ahead], low, high, color=BLUE, alpha=0.18, linewidth=0)
        axes.plot(found.days[ahead], likeliest, color=BLUE)
    axes.set_xlabel(f"Days since {record.start_date:%Y-%m-%d}" if record.start_date else "Time (days)")
    axes.locator_params(nbins=4)
