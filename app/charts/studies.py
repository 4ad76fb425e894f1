"""The charts of a record, a comparison, a forecast, a compression curve and a sweep."""

from itertools import cycle
from typing import Any

import numpy as np

import softground as sg

from ...inputs.arrays import Array
from ...inputs.presentation.units import LENGTH, STRESS, as_written, shown
from .figures import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    OTHERS,
    Figure,
    Trace,
    against_time,
    axis,
    band,
    dots,
    figure,
    line,
    numbers,
    settlement_axis,
    time_axis,
)
from .history import under_loads

_MOST_CURVES = 12  # of a sweep, that can be told apart


def _readings(name: str, record: sg.Record, values: Array, look: Trace, used: object = True, **more: object) -> Trace:
    known = np.isfinite(values) & np.asarray(used)
    return against_time(name, record.time[known], values[known], look, record.start_date, **more)  # type: ignore[arg-type]


def record_chart(record: sg.Record) -> Figure:
    """What was read, with the load above it."""
    traces, upper = [], axis("", visible=False)
    if record.settlement is not None:
        lower = settlement_axis()
        traces.append(_readings("Settlement", record, record.settlement, dots(INK)))
    else:
        assert record.pore_pressure is not None
        lower = axis(STRESS.heading("Pore pressure"))
        traces.append(_readings("Pore pressure", record, record.pore_pressure, dots(INK), kind=STRESS))
    loads = {"Fill": (record.fill, LENGTH), "Load": (record.load, STRESS), "Vacuum": (record.vacuum, STRESS)}
    for name, (values, kind) in loads.items():
        if values is not None:
            look = {**line(GREY), "fill": "tozeroy", "fillcolor": f"{GREY}22", "yaxis": "y2"}
            traces.append(_readings(name, record, values, look, kind=kind))
            upper = axis(kind.heading(name), nticks=4)
            break
    axes = {"yaxis": {**lower, "domain": [0, 0.7]}, "yaxis2": {**upper, "domain": [0.76, 1]}}
    return figure(traces, "record", xaxis=time_axis(record.start_date, anchor="y"), **axes)


def comparison_chart(comparison: sg.Comparison, before: sg.Comparison | None, logarithmic: bool) -> Figure:
    """The plate, or failing that the piezometer. With `before`, the comparison is that of a fit."""
    series, start = comparison.settlement or comparison.pore_pressure, comparison.case.start_date
    assert series is not None
    more = {} if comparison.settlement else {"kind": STRESS}
    name = "Fitted" if before else "Computed"
    traces = [
        against_time(name, series.curve_time, series.curve, line(BLUE, 2.5), start, **more),
        against_time("Measured", series.time, series.measured, dots(INK), start, **more),
    ]
    if before and (given := before.settlement or before.pore_pressure):
        look = line(ORANGE, dash="dash")
        traces.append(against_time("As given", given.curve_time, given.curve, look, start, **more))
    chart = under_loads(traces, comparison.case, float(series.curve_time[-1]), logarithmic)
    if not comparison.settlement:
        chart["layout"]["yaxis"] = axis(STRESS.heading("Excess pore pressure"), domain=[0, 0.75])
    return chart


def forecast_chart(forecast: sg.Forecast, logarithmic: bool) -> Figure:
    record, curve, start = forecast.record, forecast.curve, forecast.record.start_date
    assert record.settlement is not None
    used = record.time <= forecast.now
    traces = [
        *band("90 % prediction interval", curve.time, curve.low, curve.high, start),
        against_time("Likeliest", curve.time, curve.settlement, line(BLUE, 2.5), start),
        _readings("Readings", record, record.settlement, dots(INK), used),
    ]
    if not used.all():
        traces.append(_readings("Later, not used", record, record.settlement, dots(ORANGE), ~used))
    return figure(traces, f"forecast {logarithmic}", xaxis=time_axis(start, logarithmic), yaxis=settlement_axis())


def compression_chart(curve: Any) -> Figure:
    """An oedometer's compression curve, with its preconsolidation stress. Laboratory results are in metric units."""
    loaded, hover = curve.stress > 0, "e = %{y:.4~r} at %{x:.4~r} kPa<extra></extra>"
    points = {"x": numbers(curve.stress[loaded]), "y": numbers(curve.void_ratio[loaded]), "hovertemplate": hover}
    traces = [{"name": "Measured", **points, **line(BLUE), "mode": "lines+markers"}]
    if yields := curve.preconsolidation:
        span = numbers([curve.void_ratio.min(), curve.void_ratio.max()])
        name = f"Preconsolidation stress, {yields:.3g} kPa"
        traces.append({"name": name, "x": [yields] * 2, "y": span, **line(ORANGE, dash="dash"), "hoverinfo": "skip"})
    stress = axis("Effective stress (kPa)", type="log", dtick=1, minor={"showgrid": True, "gridcolor": "#f3f5f7"})
    return figure(traces, "compression", xaxis=stress, yaxis=axis("Void ratio"))


def sweep_chart(sweep: sg.Sweep, percentiles: Array, units: dict[str, str], logarithmic: bool) -> Figure:
    """Each run if they are few, and otherwise their 5, 50 and 95 % `percentiles`. `units` are the parameters'."""
    start = sweep.case.start_date
    if len(sweep) > _MOST_CURVES:
        low, median, high = percentiles
        traces = band("5 to 95 % of the runs", sweep.time, low, high, start)
        traces.append(against_time("Median", sweep.time, median, line(BLUE, 2.5), start))
    else:
        kinds = {
            path: shown("") if "*" in path else as_written(sweep.case.value(path), unit) for path, unit in units.items()
        }
        traces = []
        for run, colour in zip(range(len(sweep)), cycle((BLUE, ORANGE, *OTHERS)), strict=False):
            name = ", ".join(kind.text(sweep.parameters[path][run]) for path, kind in kinds.items())
            traces.append(against_time(name, sweep.time, sweep.settlement[run], line(colour), start))
    return figure(traces, f"sweep {logarithmic}", xaxis=time_axis(start, logarithmic), yaxis=settlement_axis())
