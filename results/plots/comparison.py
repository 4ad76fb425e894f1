"""The plot of a field record beside a case."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...cases.checks.case_warnings import pore_pressure_note
from ...cases.vertical import vertical_of
from ...inputs.presentation.rows.comparison import UNITS, has_many
from ...inputs.presentation.units import LENGTH, STRESS
from .figures import BLUE, GREY, ORANGE, RED, downward, log_axis, measure, new_figure, plain, styled
from .loads import draw_loads, time_label

if TYPE_CHECKING:
    from ..comparison import Comparison, Series


@styled()
def draw_comparison(comparison: "Comparison", before: "Comparison | None" = None) -> Figure:
    if has_many(comparison):
        return _draw_instruments(comparison, before)
    case, plate, piezometer = comparison.case, comparison.settlement, comparison.pore_pressure
    rows = [["load", "errors"]]
    if plate:
        rows += [["linear", "log"], ["linear", "log"]]
    if piezometer:
        rows += [["water", "water"]]
    figure = new_figure(11, 1 + 1.8 * len(rows), case.title)
    panels = figure.subplot_mosaic([[*row] for row in rows])
    first = plate or piezometer
    assert first is not None
    draw_loads(panels["load"], case, 1.02 * first.curve_time[-1])
    panels["errors"].axhline(0, color=GREY, linewidth=0.8)
    panels["errors"].plot(first.time, first.error, "o", color=RED)
    panels["errors"].set_title(f"Computed − measured: RMS {UNITS[first.kind].text(first.rmse, '.3g')}")
    measure(panels["errors"].yaxis, "Error", UNITS[first.kind])
    if plate:
        panels["linear"].sharex(panels["load"])
        for name in ("linear", "log"):
            _draw_series(panels[name], plate, before.settlement if before else None, logarithmic=name == "log")
            panels[name].set_xlabel(time_label(case))
        panels["linear"].legend()
    if piezometer:
        _draw_series(panels["water"], piezometer, before.pore_pressure if before else None)
        panels["water"].set_xlabel(time_label(case))
        panels["water"].legend()
        figure.supxlabel(pore_pressure_note(vertical_of(case)), x=0.99, ha="right", fontsize=8, color=GREY)
    return figure


def _draw_instruments(comparison: "Comparison", before: "Comparison | None") -> Figure:
    """The loads, and then a panel for each instrument."""
    case, every = comparison.case, comparison.instruments
    across = 2 if len(every) < 6 else 3
    down = len(every) // across + 1
    figure = new_figure(11, 0.6 + 2.4 * down, case.title)
    loads, *panels = figure.subplots(down, across, sharex=True).ravel()
    draw_loads(loads, case, 1.02 * max(series.time[-1] for series in every.values()))
    for axes in panels[len(every) :]:
        axes.set_visible(False)
    for axes, (name, series) in zip(panels, every.items(), strict=False):
        _draw_series(axes, series, before.instruments[name] if before else None)
        rmse = UNITS[series.kind].text(series.rmse, ".3g")
        axes.set_title(plain(f"{name} at {LENGTH.text(series.depth)}: RMS {rmse}"))
    for axes in [loads, *panels[: len(every)]][-across:]:
        axes.set_xlabel(time_label(case))
        axes.tick_params(labelbottom=True)
    panels[0].legend()
    return figure


def _draw_series(axes: Axes, series: "Series", before: "Series | None", logarithmic: bool = False) -> None:
    earliest = min(series.time[series.time > 0], default=1.0) / 2 if logarithmic else 0.0
    shown, read = series.curve_time >= earliest, series.time >= earliest
    if before:
        axes.plot(before.curve_time[shown], before.curve[shown], color=ORANGE, linestyle="--", label="As given")
    axes.plot(series.curve_time[shown], series.curve[shown], color=BLUE, label="Fitted" if before else "Computed")
    axes.plot(series.time[read], series.measured[read], "o", color="black", fillstyle="none", label="Measured")
    if logarithmic:
        log_axis(axes)
    if series.kind == "plate":
        downward(axes)
    else:
        measure(axes.yaxis, "Excess pore pressure", STRESS)
